"""Find the tasks that make jobs late."""

from sheetshop_solver.kernels.chance import below, chance
from sheetshop_solver.kernels.jit import inline, step
from sheetshop_solver.kernels.plan import Plan, is_task, task_of
from sheetshop_solver.kernels.shop import NONE, Shop
from sheetshop_solver.kernels.timing import ready_time

LONGEST_PATH = 64


@inline
def last_task(shop: Shop, plan: Plan, job: int) -> int:
    """Or NONE. Of a divided job that ends on its sheets, that of its first lot."""
    if shop.jobs[job].first_operation < shop.jobs[job].end_operation:
        return int(shop.jobs[job].end_operation - 1)
    return task_of(shop, plan, shop.lots[shop.jobs[job].first_lot].end_operation - 1)


@inline
def _late_job(plan: Plan) -> int:
    """Or NONE."""
    count = plan.state[0].late_count
    return int(plan.late_jobs[below(plan, count)]) if count else NONE


@inline
def late_lot(shop: Shop, plan: Plan) -> int:
    """Or NONE."""
    job = _late_job(plan)
    return NONE if job == NONE else int(shop.jobs[job].first_lot)


@inline
def _latest_source(shop: Shop, plan: Plan, task: int) -> int:
    found, times = plan.tasks[task].source + 0, shop.times[task]
    if shop.operations[task].joins and not shop.operations[task].on_sheet:
        for index in range(times.first_predecessor, times.end_predecessor):
            other = last_task(shop, plan, shop.predecessors[index])
            if other != NONE and plan.tasks[other].end + below(plan, 2) > plan.tasks[found].end:
                found = other
    return int(found)


@inline
def cause_of(shop: Shop, plan: Plan, task: int) -> int:
    """The task, or the machine's head, that a task waits for longest."""
    before = plan.tasks[task].before
    wait = plan.tasks[before].end - ready_time(shop, plan, task)
    return before if wait > 0 or (wait == 0 and chance(plan, 0.5)) else _latest_source(shop, plan, task)


@step
def critical_task(shop: Shop, plan: Plan) -> int:
    """A job operation on a late job's critical path, the chain in which each task waits for the one before. Or NONE."""
    job, most = _late_job(plan), min(len(plan.spare), LONGEST_PATH)
    task, length = NONE if job == NONE else last_task(shop, plan, job), 0
    while task != NONE and is_task(shop, task) and not shop.operations[task].on_sheet and length < most:
        plan.spare[length] = task
        length += 1
        task = cause_of(shop, plan, task)
    plan.state[0].effort += length // 2
    return int(plan.spare[below(plan, length)]) if length else NONE
