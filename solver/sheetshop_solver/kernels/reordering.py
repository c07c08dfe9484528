"""Move one job operation and leave every other task in its place on its machine, as job-shop neighbourhoods do."""

from sheetshop_solver.kernels.jit import inline, step
from sheetshop_solver.kernels.plan import LIFTED, Plan, edit_task, task_of
from sheetshop_solver.kernels.sequencing import unlink, work_on
from sheetshop_solver.kernels.shop import NEXT_OPERATION, NONE, Shop
from sheetshop_solver.kernels.timing import mark_stale, sources

MOST_POSTPONED = 24


@inline
def _take_slot_after(plan: Plan, task: int, slot: int) -> bool:
    slot += 1
    while slot < len(plan.slots) - 1 and plan.slots[slot] != NONE:
        slot += 1
    if slot >= len(plan.slots) - 1:
        return False
    plan.slots[slot], edit_task(plan, task).slot = task, slot
    mark_stale(plan, task, True)
    return True


@inline
def _successor_out_of_turn(shop: Shop, plan: Plan, task: int) -> int:
    """A task that waits for this one and yet has an earlier slot, or NONE."""
    slot, operation = plan.tasks[task].slot, shop.operations[task]
    if plan.tasks[plan.tasks[task].after].slot < slot:
        return int(plan.tasks[task].after)
    if operation.hands_to == NEXT_OPERATION:
        return task + 1 if plan.tasks[task + 1].slot < slot else NONE
    for index in range(shop.jobs[operation.owner].first_dependent, shop.jobs[operation.owner].end_dependent):
        dependent = task_of(shop, plan, shop.dependents[index])
        if dependent != NONE and plan.tasks[dependent].slot < slot:
            return dependent
    return NONE


@inline
def _postpone_successors(shop: Shop, plan: Plan, moved: int) -> bool:
    """Give later slots to all that waits for a moved task, depth first. Fails on a cycle, or if that is too much."""
    plan.spare[0], depth, postponed = moved, 1, 0
    while depth:
        task = plan.spare[depth - 1]
        successor = _successor_out_of_turn(shop, plan, task)
        if successor == NONE:
            depth -= 1
            continue
        postponed += 1
        if successor == moved or postponed > MOST_POSTPONED or shop.operations[successor].on_sheet:
            return False
        plan.slots[plan.tasks[successor].slot], edit_task(plan, successor).slot = NONE, LIFTED
        if not _take_slot_after(plan, successor, plan.tasks[task].slot):
            return False
        plan.spare[depth] = successor
        depth += 1
    plan.state[0].effort += 4 + postponed
    return True


@step
def reorder(shop: Shop, plan: Plan, index: int, before: int) -> bool:
    """Move a job operation behind `before`. No job may be loose."""
    unlink(plan, index)
    task, after = edit_task(plan, index), plan.tasks[before].after
    task.before, task.after, task.machine = before, after, plan.tasks[before].machine
    task.work, task.leaves_class = work_on(shop, plan, index, task.machine), NONE  # so that it counts as changed
    edit_task(plan, before).after = index
    edit_task(plan, after).before = index
    earliest = max(sources(shop, plan, index)[1], plan.tasks[before].slot)
    return _take_slot_after(plan, index, earliest) and _postpone_successors(shop, plan, index)
