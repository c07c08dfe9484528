"""Start every task as early as the machine orders allow, re-timing only what a move has touched."""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from sheetshop_solver.kernels.jit import inline, step
from sheetshop_solver.kernels.plan import (
    EARLINESS,
    TARDINESS,
    VIOLATION,
    Plan,
    edit_job,
    edit_task,
    forget_stale,
    is_task,
    save_task,
    task_of,
)
from sheetshop_solver.kernels.shifts import finish_time, has_shifts, opening_time, worked_until
from sheetshop_solver.kernels.shop import CUSTOMER, NEVER, NEXT_OPERATION, NO_CLASS, NONE, Shop, changeover


@inline
def _sheets_done(shop: Shop, plan: Plan, job: int) -> tuple[int, int]:
    """The end and the slot of the last task on any of a job's sheets."""
    end, slot, lot = 0, 0, shop.jobs[job].first_lot
    while lot != NONE:
        task = task_of(shop, plan, shop.lots[lot].end_operation - 1)
        if task != NONE:
            end, slot = max(end, plan.tasks[task].end), max(slot, plan.tasks[task].slot)
        lot = shop.lots[lot].next_of_job
    return end, slot


@step
def job_done(shop: Shop, plan: Plan, job: int) -> tuple[int, int]:
    """The end and the slot of a job's last task."""
    if shop.jobs[job].first_operation == shop.jobs[job].end_operation:
        return _sheets_done(shop, plan, job)
    last = plan.tasks[shop.jobs[job].end_operation - 1]
    return last.end, last.slot + 0


@step
def _joined_sources(shop: Shop, plan: Plan, task: int) -> tuple[int, int]:
    operation = shop.operations[task]
    if not operation.leads:
        return _sheets_done(shop, plan, operation.owner)
    end, slot = 0, 0
    lot = plan.sheets[operation.owner].first_lot if operation.on_sheet else 0
    while lot != NONE:
        times = shop.times[shop.lots[lot].first_operation if operation.on_sheet else task]
        for index in range(times.first_predecessor, times.end_predecessor):
            done, done_slot = job_done(shop, plan, shop.predecessors[index])
            end, slot = max(end, done), max(slot, done_slot)
        lot = plan.lots[lot].next_on_sheet if operation.on_sheet else NONE
    return end, slot


@inline
def sources(shop: Shop, plan: Plan, task: int) -> tuple[int, int]:
    """The latest end and the latest slot among the tasks that hand a task its work."""
    if shop.operations[task].joins:
        return _joined_sources(shop, plan, task)
    source = plan.tasks[plan.tasks[task].source]
    return source.end, source.slot + 0


@inline
def ready_time(shop: Shop, plan: Plan, task: int) -> int:
    """When the sheet or job is there, and no longer held back."""
    if shop.rules[0].plain:
        return int(max(plan.tasks[task].release, plan.tasks[plan.tasks[task].source].end))
    detail = plan.details[task]
    return int(max(plan.tasks[task].release, detail.hold, sources(shop, plan, task)[0] + detail.transfer))


@inline
def start_time(shop: Shop, plan: Plan, task: int) -> int:
    """When it would start if its machine were open."""
    return int(max(ready_time(shop, plan, task), plan.tasks[plan.tasks[task].before].end))


@inline
def _mark_ahead(plan: Plan, task: int, hopeful: bool) -> None:
    """`mark_stale` for a task that comes after one which is known to be stale."""
    state, slot = plan.state[0], plan.tasks[task].slot
    if 0 < slot < len(plan.slots) - 1:
        plan.stale[slot >> 6] |= np.uint64(1) << np.uint64(slot & 63)
        state.last_stale = max(state.last_stale, slot)
        state.last_hopeful = max(state.last_hopeful, slot * hopeful)


@inline
def mark_stale(plan: Plan, task: int, hopeful: bool) -> None:
    """Have a task re-timed. It is `hopeful` unless it can only get later."""
    if plan.tasks[task].slot > 0:
        plan.state[0].first_stale = min(plan.state[0].first_stale, plan.tasks[task].slot)
        _mark_ahead(plan, task, hopeful)


@inline
def complete(shop: Shop, plan: Plan, index: int, time: int) -> None:
    """Count a job as complete at a time."""
    job, before = shop.jobs[index], plan.jobs[index].completion
    time = max(time, job.floor)
    if time == before:
        return
    edit_job(plan, index).completion = time
    plan.totals[TARDINESS] += job.weight * (max(time, job.due) - max(before, job.due))
    if not shop.rules[0].plain:
        plan.totals[EARLINESS] += job.early_weight * (min(before, job.due) - min(time, job.due))
        plan.totals[VIOLATION] += max(time, job.deadline) - max(before, job.deadline)


@step
def deliver(shop: Shop, plan: Plan, job: int, hopeful: bool) -> None:
    """Pass on a change in when a job is complete."""
    complete(shop, plan, job, job_done(shop, plan, job)[0])
    for index in range(shop.jobs[job].first_dependent, shop.jobs[job].end_dependent):
        task = task_of(shop, plan, shop.dependents[index])
        if task != NONE:
            mark_stale(plan, task, hopeful)


@inline
def hinted_operation(shop: Shop, plan: Plan, task: int) -> int:
    """The operation whose hint counts for a task: on a sheet, that of its lowest lot which has one. Or NONE."""
    if not is_task(shop, task):
        return NONE
    if not shop.operations[task].on_sheet:
        return task if shop.times[task].hinted_machine != NONE else NONE
    sheet = shop.operations[task].owner
    found, lot = NONE, plan.sheets[sheet].first_lot
    while lot != NONE:
        operation = shop.lots[lot].first_operation + task - shop.lots[sheet].first_operation
        if shop.times[operation].hinted_machine != NONE and (found == NONE or operation < found):
            found = operation
        lot = plan.lots[lot].next_on_sheet
    return found


@step
def _movement(shop: Shop, plan: Plan, task: int, start: int) -> float:
    """One each for another machine, another order and a stranger on its sheet; for a later start, more the later it is.

    An earlier start is free, since it is taken back at the end unless it gains something.
    """
    own = hinted_operation(shop, plan, task)
    if own == NONE:
        return 0.0
    hint, machine = shop.times[own], plan.tasks[task].machine
    delay = max(0, opening_time(shop, machine, start) - opening_time(shop, machine, hint.hinted_start))
    movement = (delay > 0) * (0.5 + delay / (8 * shop.rules[0].typical_duration))
    previous = hinted_operation(shop, plan, plan.tasks[task].before)
    movement += machine != hint.hinted_machine
    movement += previous != NONE and shop.times[previous].hinted_start > hint.hinted_start
    if shop.operations[task].on_sheet and shop.operations[task].leads:
        lot = plan.sheets[shop.operations[task].owner].first_lot
        while lot != NONE:
            times = shop.times[shop.lots[lot].first_operation]
            movement += times.hinted_machine != NONE and times.hinted_start != hint.hinted_start
            lot = plan.lots[lot].next_on_sheet
    return float(movement)


@step
def _end_by_all_rules(shop: Shop, plan: Plan, index: int, length: int) -> int:
    """A task's end with shifts and pins. Its details are brought up to date on the way."""
    task, detail, pinned_end = edit_task(plan, index), plan.details[index], shop.times[index].pinned_end
    start = start_time(shop, plan, index)
    if pinned_end == NONE:
        end = finish_time(shop, task.machine, start, length)
        detail.length = length
        detail.overrun = max(0, end - shop.rules[0].horizon) if has_shifts(shop, task.machine) else 0
    else:
        end = max(pinned_end, start)  # so that what follows a pin never starts before it
        detail.length = worked_until(shop, task.machine, pinned_end) - worked_until(shop, task.machine, task.release)
        detail.overrun = start - task.release + max(0, length - detail.length)
    if shop.rules[0].hinted:
        detail.movement = _movement(shop, plan, index, start)
    plan.state[0].effort += 1
    return int(end)


@inline
def _time_task(shop: Shop, plan: Plan, index: int, plain: bool) -> None:
    """Time one task from those that it waits for, and pass on any change."""
    task, operation = plan.tasks[index], shop.operations[index]
    before = plan.tasks[task.before]
    length = changeover(shop, operation.center, before.leaves_class, operation.setup_class) + task.work
    if plain:
        end = max(task.release, plan.tasks[task.source].end, before.end) + length
    else:
        end = _end_by_all_rules(shop, plan, index, length)
    leaves_class = before.leaves_class if operation.setup_class == NO_CLASS else operation.setup_class
    if end == task.end and leaves_class == task.leaves_class:
        return
    hopeful = (end < task.end) | (leaves_class != task.leaves_class)
    save_task(plan, index)  # its details, if it has any, have just been saved
    task.end, task.leaves_class = end, leaves_class
    _mark_ahead(plan, task.after, hopeful)
    if operation.hands_to == NEXT_OPERATION:
        _mark_ahead(plan, index + 1, hopeful)
    elif operation.hands_to == CUSTOMER and plain:
        complete(shop, plan, operation.owner, end)
    elif operation.hands_to == CUSTOMER:
        deliver(shop, plan, operation.owner, hopeful)
    else:
        lot = plan.sheets[operation.owner].first_lot
        while lot != NONE:
            if shop.lots[lot].next_task != NONE:
                mark_stale(plan, shop.lots[lot].next_task, hopeful)
            elif plain:
                complete(shop, plan, shop.lots[lot].job, end)
            else:
                deliver(shop, plan, shop.lots[lot].job, hopeful)
            lot = plan.lots[lot].next_on_sheet


@inline
def time_new_task(shop: Shop, plan: Plan, index: int) -> None:
    """Time a task that has just got its slot."""
    plan.state[0].first_stale = min(plan.state[0].first_stale, plan.tasks[index].slot)
    plan.tasks[index].leaves_class = NONE  # so that it counts as changed
    _time_task(shop, plan, index, shop.rules[0].plain)


@inline
def _retime(shop: Shop, plan: Plan, most_tardiness: float, count: int, plain: bool) -> bool:
    state, word, timed = plan.state[0], plan.state[0].first_stale >> 6, 0
    while word <= state.last_stale >> 6:
        bits = plan.stale[word]
        if bits == 0:
            word += 1
            continue
        slot = (word << 6) + np.int64(trailing_zeros(bits))
        if slot > state.last_hopeful and plan.totals[TARDINESS] > most_tardiness:
            break
        if timed == count:
            state.effort, state.first_stale = state.effort + timed, slot
            return False
        plan.stale[word] = bits & (bits - np.uint64(1))
        if plan.slots[slot] != NONE:
            _time_task(shop, plan, plan.slots[slot], plain)
            timed += 1
    state.effort += timed
    forget_stale(plan)
    return True


@step
def retime_some(shop: Shop, plan: Plan, most_tardiness: float, count: int) -> bool:
    """Time up to `count` stale tasks, in slot order. True once all are timed, or the tardiness must pass the limit."""
    # Most of the search's time is spent here, so a plain plan gets a loop compiled without the other rules.
    if shop.rules[0].plain:
        return _retime(shop, plan, most_tardiness, count, True)
    return _retime(shop, plan, most_tardiness, count, False)


@inline
def retime(shop: Shop, plan: Plan) -> None:
    retime_some(shop, plan, np.inf, NEVER)
