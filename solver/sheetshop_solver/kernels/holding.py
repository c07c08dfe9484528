"""Deliberate waiting: hold a task back, so that a job is not early, a machine idles less, or work keeps its time."""

import numpy as np
from numpy.typing import NDArray

from sheetshop_solver.kernels.aiming import last_task
from sheetshop_solver.kernels.borrowing import borrow
from sheetshop_solver.kernels.chance import below, chance, distance, uniform
from sheetshop_solver.kernels.jit import inline, kernel, step
from sheetshop_solver.kernels.plan import TOTALS, Plan, begin_move, edit_task, is_task, undo_move
from sheetshop_solver.kernels.sequencing import lift_job
from sheetshop_solver.kernels.shop import NEVER, NONE, Shop
from sheetshop_solver.kernels.tallying import tally
from sheetshop_solver.kernels.task_moves import FARTHEST
from sheetshop_solver.kernels.tidying import tidy
from sheetshop_solver.kernels.timing import hinted_operation, mark_stale, retime, start_time


@inline
def _hold(shop: Shop, plan: Plan, task: int, until: int) -> None:
    if shop.times[task].pinned_end == NONE:
        edit_task(plan, task)
        plan.details[task].hold = max(0, min(until, shop.rules[0].longest_hold))
        mark_stale(plan, task, True)


@inline
def _shift_chain(shop: Shop, plan: Plan, task: int, shift: int) -> None:
    """Start a task so much later or sooner, along with some of the tasks that it directly follows."""
    for _ in range(distance(plan, FARTHEST) - 1 if shift > 0 else FARTHEST):
        start, record = start_time(shop, plan, task), plan.tasks[task]
        cause = record.before if plan.tasks[record.before].end == start else record.source
        if not is_task(shop, cause) or plan.tasks[cause].slot < 0:
            break
        if plan.tasks[cause].end + (cause != record.before) * plan.details[task].transfer != start:
            break
        _hold(shop, plan, task, min(plan.details[task].hold, start + shift))
        task = cause
    _hold(shop, plan, task, start_time(shop, plan, task) + shift)


@step
def change_holds(shop: Shop, plan: Plan, task: int) -> bool:
    rules = shop.rules[0]
    if plan.details[task].hold and chance(plan, 0.15):
        _hold(shop, plan, task, 0)
        return True
    if rules.counts_earliness and (not rules.counts_energy or chance(plan, 0.5)):
        job = below(plan, len(shop.jobs))
        task = last_task(shop, plan, job)
        if task == NONE or shop.jobs[job].due == NEVER:
            return False
        shift = shop.jobs[job].due - plan.tasks[task].end
        if not shop.operations[task].on_sheet and chance(plan, 0.3):  # just in time, wherever that is on the machine
            _hold(shop, plan, task, shop.jobs[job].due - plan.tasks[task].work)
            lift_job(shop, plan, task)
            return True
    else:
        after = plan.tasks[task].after
        shift = start_time(shop, plan, after) - plan.tasks[task].end if is_task(shop, after) else 0
    if shift == 0:
        shift = int((2 * uniform(plan) - 1) ** 3 * 4 * rules.typical_duration)
    elif chance(plan, 0.3):
        shift = int(shift * uniform(plan))
    _shift_chain(shop, plan, task, shift)
    return bool(shift != 0)


@kernel
def keep_hinted_times(shop: Shop, plan: Plan, guarded: NDArray[np.bool_]) -> None:
    """Hold each task until its start in the hint, unless that makes one of the `guarded` totals worse."""
    shop, plan = borrow(shop), borrow(plan)
    for place in range(plan.state[0].task_count - 1, -1, -1):  # from the back, so that each finds room
        task = plan.order[place]
        own = hinted_operation(shop, plan, task)
        if own == NONE or start_time(shop, plan, task) >= shop.times[own].hinted_start:
            continue
        begin_move(plan)
        _hold(shop, plan, task, shop.times[own].hinted_start)
        retime(shop, plan)
        tally(shop, plan)
        for total in range(TOTALS):
            if guarded[total] and plan.totals[total] > plan.totals_before[total] + 1e-7:
                undo_move(shop, plan)
                break
    tidy(shop, plan)
