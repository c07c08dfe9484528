"""Moves that change the order of tasks on machines. Each returns whether it could be made; if not, undo it."""

from sheetshop_solver.kernels.chance import below, chance, distance
from sheetshop_solver.kernels.jit import step
from sheetshop_solver.kernels.plan import LIFTED, Plan, is_task
from sheetshop_solver.kernels.reordering import reorder
from sheetshop_solver.kernels.sequencing import any_machine, last_before, lift_job, place_task, work_on
from sheetshop_solver.kernels.shop import NONE, Shop
from sheetshop_solver.kernels.timing import hinted_operation

FARTHEST = 100  # places on a machine that one move may cross


@step
def walk(shop: Shop, plan: Plan, task: int, steps: int) -> int:
    """The task so many places later on the machine, or earlier; it stops at the last task and at the head."""
    for _ in range(steps):
        if is_task(shop, plan.tasks[task].after):
            task = plan.tasks[task].after
    for _ in range(-steps):
        if is_task(shop, task):
            task = plan.tasks[task].before
    return task


@step
def _place_near(shop: Shop, plan: Plan, task: int) -> int:
    """A task or head to go behind: on any machine that may do `task`, and most likely at about the same time."""
    machine = any_machine(shop, plan, task)
    steps = distance(plan, FARTHEST) + chance(plan, 0.3) * below(plan, 6)
    if chance(plan, 0.3):  # about as often 32 to 64 places as 1 to 2
        steps = 1 + below(plan, 1 << (1 + below(plan, 6)))
    if machine == plan.tasks[task].machine:
        return walk(shop, plan, task, steps if chance(plan, 0.5) else -steps - 1)
    level = last_before(shop, plan, machine, plan.tasks[task].slot)
    return walk(shop, plan, level, steps - 1 if chance(plan, 0.5) else -steps)


@step
def _move(shop: Shop, plan: Plan, task: int, before: int, keeps: bool) -> bool:
    """Unless it `keeps` all other tasks in their places, the rest of its job may be lifted and put back."""
    return reorder(shop, plan, task, before) if keeps else place_task(shop, plan, task, before)


@step
def shift_tasks(shop: Shop, plan: Plan, task: int, keeps: bool) -> bool:
    """Move a task, at times with those behind it, to another place or machine."""
    before = _place_near(shop, plan, task)
    if before == task or before == plan.tasks[task].before:
        return False
    machine = plan.tasks[before].machine
    for _ in range(1 if chance(plan, 0.7) else 1 + distance(plan, 12)):
        following = plan.tasks[task].after
        if not _move(shop, plan, task, before, keeps):
            return False
        before, task = task, following
        if not is_task(shop, task) or plan.tasks[task].slot == LIFTED or plan.tasks[task].after == before:
            break
        if work_on(shop, plan, task, machine) == NONE:
            break
    return True


@step
def swap_tasks(shop: Shop, plan: Plan, task: int, keeps: bool) -> bool:
    """Let two tasks of a work centre change places."""
    other = _place_near(shop, plan, task)
    if not is_task(shop, other) or shop.operations[other].owner == shop.operations[task].owner:
        return False
    if work_on(shop, plan, other, plan.tasks[task].machine) == NONE:
        return False
    vacancy = plan.tasks[task].before
    if vacancy == other or not _move(shop, plan, task, other, keeps):
        return False
    return min(plan.tasks[vacancy].slot, plan.tasks[other].slot) != LIFTED and _move(shop, plan, other, vacancy, keeps)


@step
def replan_jobs(shop: Shop, plan: Plan, task: int) -> bool:
    """Lift the jobs of a few neighbours on a machine, to be put back where they fit best."""
    for _ in range(distance(plan, 4)):
        following = plan.tasks[task].after
        whole = chance(plan, 0.6)
        lift_job(shop, plan, shop.jobs[shop.operations[task].owner].first_operation if whole else task)
        task = following
        if not is_task(shop, task) or plan.tasks[task].slot == LIFTED:
            break
    return True


@step
def restore_task(shop: Shop, plan: Plan, task: int) -> bool:
    """Move a task back to its machine in the hint, and to its place in the hint's order."""
    own = hinted_operation(shop, plan, task)
    if own == NONE or work_on(shop, plan, task, shop.times[own].hinted_machine) == NONE:
        return False
    start = shop.times[own].hinted_start
    before = last_before(shop, plan, shop.times[own].hinted_machine, plan.tasks[task].slot)
    for _ in range(FARTHEST):
        previous = hinted_operation(shop, plan, before)
        if not is_task(shop, before) or (
            before != task and previous != NONE and shop.times[previous].hinted_start <= start
        ):
            break
        before = plan.tasks[before].before
    after = plan.tasks[before].after
    for _ in range(FARTHEST):
        following = hinted_operation(shop, plan, after)
        if not is_task(shop, after) or (following != NONE and shop.times[following].hinted_start > start):
            break
        if after != task and (following != NONE or plan.tasks[after].end <= start):
            before = after
        after = plan.tasks[after].after
    return before != task and before != plan.tasks[task].before and place_task(shop, plan, task, before)
