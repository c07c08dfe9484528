"""Start every task as early as the machine orders allow, re-timing only what a move has touched."""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from sheetshop_solver.kernels.runtime.jit import inline, routine
from sheetshop_solver.kernels.state.data import CUSTOMER, NEVER, NEXT_OPERATION, NO_CLASS, NONE, Data, changeover
from sheetshop_solver.kernels.state.draft import (
    DRIFT,
    EARLINESS,
    TARDINESS,
    VIOLATION,
    Draft,
    edit_job,
    edit_task,
    forget_stale,
    save_task,
    task_of,
)
from sheetshop_solver.kernels.timing.shifts import finish_time, has_shifts, worked_until
from sheetshop_solver.kernels.timing.stale import mark_ahead, mark_stale
from sheetshop_solver.kernels.timing.works import end_in_works


@inline
def _sheets_done(data: Data, draft: Draft, job: int) -> tuple[int, int]:
    """The end and the slot of the last task on any of a job's sheets."""
    end, slot, lot = 0, 0, data.jobs[job].first_lot
    while lot != NONE:
        task = task_of(data, draft, data.lots[lot].end_operation - 1)
        if task != NONE:
            end, slot = max(end, draft.tasks[task].end), max(slot, draft.tasks[task].slot)
        lot = data.lots[lot].next_of_job
    return end, slot


@routine
def job_done(data: Data, draft: Draft, job: int) -> tuple[int, int]:
    """The end and the slot of a job's last task."""
    if data.jobs[job].first_operation == data.jobs[job].end_operation:
        return _sheets_done(data, draft, job)
    last = draft.tasks[data.jobs[job].end_operation - 1]
    return last.end, last.slot + 0


@routine
def _joined_sources(data: Data, draft: Draft, task: int) -> tuple[int, int]:
    operation = data.operations[task]
    if not operation.leads:
        return _sheets_done(data, draft, operation.owner)
    end, slot = 0, 0
    lot = draft.sheets[operation.owner].first_lot if operation.on_sheet else 0
    while lot != NONE:
        times = data.times[data.lots[lot].first_operation if operation.on_sheet else task]
        for index in range(times.first_predecessor, times.end_predecessor):
            done, done_slot = job_done(data, draft, data.predecessors[index])
            end, slot = max(end, done), max(slot, done_slot)
        lot = draft.lots[lot].next_on_sheet if operation.on_sheet else NONE
    return end, slot


@inline
def sources(data: Data, draft: Draft, task: int) -> tuple[int, int]:
    """The latest end and the latest slot among the tasks that hand a task its work."""
    if data.operations[task].joins:
        return _joined_sources(data, draft, task)
    source = draft.tasks[draft.tasks[task].source]
    return source.end, source.slot + 0


@inline
def ready_time(data: Data, draft: Draft, task: int) -> int:
    """When the sheet or job is there, and no longer held back."""
    if data.rules[0].plain:
        return int(max(draft.tasks[task].release, draft.tasks[draft.tasks[task].source].end))
    detail = draft.details[task]
    if data.rules[0].works and data.steps[task].batch_before and data.steps[task].last_batch == NONE:
        there = draft.roster.timings[task - 1].handover
    else:
        there = sources(data, draft, task)[0]
    return int(max(draft.tasks[task].release, detail.hold, there + detail.transfer))


@inline
def start_time(data: Data, draft: Draft, task: int) -> int:
    """When it would start if its machine were open."""
    if data.rules[0].works:
        return int(draft.roster.timings[task].start)
    return int(max(ready_time(data, draft, task), draft.tasks[draft.tasks[task].before].end))


@inline
def complete(data: Data, draft: Draft, index: int, time: int) -> None:
    """Count a job as complete at a time."""
    job, before = data.jobs[index], draft.jobs[index].completion
    time = max(time, job.floor)
    if time == before:
        return
    edit_job(draft, index).completion = time
    draft.totals[TARDINESS] += job.weight * (max(time, job.due) - max(before, job.due))
    if data.rules[0].hinted:
        draft.totals[DRIFT] += max(time, job.hinted_end) - max(before, job.hinted_end)
    if not data.rules[0].plain:
        draft.totals[EARLINESS] += job.early_weight * (min(before, job.due) - min(time, job.due))
        draft.totals[VIOLATION] += max(time, job.deadline) - max(before, job.deadline)


@routine
def deliver(data: Data, draft: Draft, job: int, hopeful: bool) -> None:
    """Pass on a change in when a job is complete."""
    complete(data, draft, job, job_done(data, draft, job)[0])
    for index in range(data.jobs[job].first_dependent, data.jobs[job].end_dependent):
        task = task_of(data, draft, data.dependents[index])
        if task != NONE:
            mark_stale(draft, task, hopeful)


@routine
def _end_by_all_rules(data: Data, draft: Draft, index: int, length: int) -> int:
    """A task's end with shifts and pins. Its details are brought up to date on the way."""
    task, detail, pinned_end = edit_task(draft, index), draft.details[index], data.times[index].pinned_end
    start = start_time(data, draft, index)
    if pinned_end == NONE:
        end = finish_time(data, task.machine, start, length)
        detail.length = length
        detail.overrun = max(0, end - data.rules[0].horizon) if has_shifts(data, task.machine) else 0
    else:
        end = max(pinned_end, start)  # so that what follows a pin never starts before it
        detail.length = worked_until(data, task.machine, pinned_end) - worked_until(data, task.machine, task.release)
        detail.overrun = start - task.release + max(0, length - detail.length)
    draft.state[0].effort += 1
    return int(end)


@inline
def _time_task(data: Data, draft: Draft, index: int, plain: bool) -> None:
    """Time one task from those that it waits for, and pass on any change."""
    task, operation = draft.tasks[index], data.operations[index]
    before = draft.tasks[task.before]
    length = changeover(data, operation.center, before.leaves_class, operation.setup_class) + task.work
    if plain:
        end = max(task.release, draft.tasks[task.source].end, before.end) + length
    elif data.rules[0].works:
        end = end_in_works(data, draft, index, ready_time(data, draft, index), length)
    else:
        end = _end_by_all_rules(data, draft, index, length)
    leaves_class = before.leaves_class if operation.setup_class == NO_CLASS else operation.setup_class
    if end == task.end and leaves_class == task.leaves_class:
        return
    hopeful = (end < task.end) | (leaves_class != task.leaves_class)
    save_task(draft, index)  # its details, if it has any, have just been saved
    task.end, task.leaves_class = end, leaves_class
    mark_ahead(draft, task.after, hopeful)
    if operation.hands_to == NEXT_OPERATION:
        mark_ahead(draft, index + 1, hopeful)
    elif operation.hands_to == CUSTOMER and plain:
        complete(data, draft, operation.owner, end)
    elif operation.hands_to == CUSTOMER:
        deliver(data, draft, operation.owner, hopeful)
    else:
        lot = draft.sheets[operation.owner].first_lot
        while lot != NONE:
            if data.lots[lot].next_task != NONE:
                mark_stale(draft, data.lots[lot].next_task, hopeful)
            elif plain:
                complete(data, draft, data.lots[lot].job, end)
            else:
                deliver(data, draft, data.lots[lot].job, hopeful)
            lot = draft.lots[lot].next_on_sheet


@inline
def time_new_task(data: Data, draft: Draft, index: int) -> None:
    """Time a task that has just got its slot."""
    draft.state[0].first_stale = min(draft.state[0].first_stale, draft.tasks[index].slot)
    _time_task(data, draft, index, data.rules[0].plain)


@inline
def _retime(data: Data, draft: Draft, most_tardiness: float, count: int, plain: bool) -> bool:
    state, word, timed = draft.state[0], draft.state[0].first_stale >> 6, 0
    while word <= state.last_stale >> 6:
        bits = draft.stale[word]
        if bits == 0:
            word += 1
            continue
        slot = (word << 6) + np.int64(trailing_zeros(bits))
        if slot > state.last_hopeful and draft.totals[TARDINESS] > most_tardiness:
            break
        if not plain and draft.roster.state[0].is_lost:
            break
        if timed == count:
            state.effort, state.first_stale = state.effort + timed, slot
            return False
        draft.stale[word] = bits & (bits - np.uint64(1))
        if draft.slots[slot] != NONE:
            _time_task(data, draft, draft.slots[slot], plain)
            timed += 1
    state.effort += timed
    forget_stale(draft)
    return True


@routine
def retime_some(data: Data, draft: Draft, most_tardiness: float, count: int) -> bool:
    """Time up to `count` stale tasks, in slot order. True once all are timed, or the tardiness must pass the limit."""
    # Most of the search's time is spent here, so a plain draft gets a loop compiled without the other rules.
    if data.rules[0].plain:
        return _retime(data, draft, most_tardiness, count, True)
    return _retime(data, draft, most_tardiness, count, False)


@inline
def retime(data: Data, draft: Draft) -> None:
    retime_some(data, draft, np.inf, NEVER)
