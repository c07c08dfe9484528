"""Start every task as early as the machine orders allow, re-timing only what a move has touched."""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from sheetshop_solver.kernels.jit import inline, step
from sheetshop_solver.kernels.plan import Plan, edit_lot, edit_task, forget_stale
from sheetshop_solver.kernels.shop import CUSTOMER, NEXT_OPERATION, NO_CLASS, NONE, Shop, changeover


@inline
def ready_time(plan: Plan, task: int) -> int:
    """When the sheet or job is there."""
    return int(max(plan.tasks[task].release, plan.tasks[plan.tasks[task].source].end))


@inline
def start_time(plan: Plan, task: int) -> int:
    return int(max(ready_time(plan, task), plan.tasks[plan.tasks[task].before].end))


@inline
def mark_stale(plan: Plan, task: int, hopeful: bool) -> None:
    """Have a task re-timed. It is `hopeful` unless it can only get later."""
    state, slot = plan.state[0], plan.tasks[task].slot
    if 0 < slot < len(plan.slots) - 1:
        plan.stale[slot >> 6] |= np.uint64(1) << np.uint64(slot & 63)
        state.first_stale = min(state.first_stale, slot)
        state.last_stale = max(state.last_stale, slot)
        state.last_hopeful = max(state.last_hopeful, slot * hopeful)


@inline
def complete(shop: Shop, plan: Plan, job: int, time: int) -> None:
    tardiness = shop.jobs[job].weight * max(0, time - shop.jobs[job].due)
    if tardiness != plan.lots[job].tardiness:
        lot = edit_lot(plan, job)
        plan.state[0].tardiness += tardiness - lot.tardiness
        lot.tardiness = tardiness


@inline
def time_task(shop: Shop, plan: Plan, index: int) -> None:
    """Time one task from those that it waits for, and pass on any change."""
    task, operation = plan.tasks[index], shop.operations[index]
    previous_class = plan.tasks[task.before].leaves_class
    end = start_time(plan, index) + changeover(shop, operation.center, previous_class, operation.setup_class)
    end += task.work
    leaves_class = previous_class if operation.setup_class == NO_CLASS else operation.setup_class
    if end == task.end and leaves_class == task.leaves_class:
        return
    hopeful = (end < task.end) | (leaves_class != task.leaves_class)
    edit_task(plan, index)
    task.end, task.leaves_class = end, leaves_class
    mark_stale(plan, task.after, hopeful)
    if operation.hands_to == NEXT_OPERATION:
        mark_stale(plan, index + 1, hopeful)
    elif operation.hands_to == CUSTOMER:
        complete(shop, plan, operation.job, end)
    else:
        job = plan.sheets[operation.job].first_job
        while job != NONE:
            if shop.jobs[job].first_job_operation < shop.jobs[job].end_operation:
                mark_stale(plan, shop.jobs[job].first_job_operation, hopeful)
            else:
                complete(shop, plan, job, end)
            job = plan.lots[job].next_on_sheet


@step
def retime(shop: Shop, plan: Plan, most_tardiness: float) -> bool:
    """Time all stale tasks, in slot order. Gives up once the tardiness is sure to pass the limit."""
    state = plan.state[0]
    word = state.first_stale >> 6
    while word <= state.last_stale >> 6:
        bits = plan.stale[word]
        if bits == 0:
            word += 1
            continue
        plan.stale[word] = bits & (bits - np.uint64(1))
        slot = (word << 6) + np.int64(trailing_zeros(bits))
        if state.tardiness > most_tardiness and slot > state.last_hopeful:
            return False
        if plan.slots[slot] != NONE:
            time_task(shop, plan, plan.slots[slot])
            state.effort += 1
    forget_stale(plan)
    return bool(state.tardiness <= most_tardiness)
