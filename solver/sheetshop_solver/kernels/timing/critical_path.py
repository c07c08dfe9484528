"""Find the tasks that make jobs late."""

from sheetshop_solver.kernels.runtime.jit import inline, routine
from sheetshop_solver.kernels.state.chance import below, chance
from sheetshop_solver.kernels.state.data import NONE, Data
from sheetshop_solver.kernels.state.draft import Draft, is_task, task_of
from sheetshop_solver.kernels.state.works import is_outside
from sheetshop_solver.kernels.timing.times import ready_time
from sheetshop_solver.parameters import PARAMETERS

TASK_MOVES = PARAMETERS.task_moves


@inline
def last_task(data: Data, draft: Draft, job: int) -> int:
    """Or NONE. Of a divided job that ends on its sheets, that of its first lot."""
    if data.jobs[job].first_operation < data.jobs[job].end_operation:
        return int(data.jobs[job].end_operation - 1)
    return task_of(data, draft, data.lots[data.jobs[job].first_lot].end_operation - 1)


@inline
def _late_job(draft: Draft) -> int:
    """Or NONE."""
    count = draft.state[0].late_count
    return int(draft.late_jobs[below(draft, count)]) if count else NONE


@inline
def late_lot(data: Data, draft: Draft) -> int:
    """Or NONE."""
    job = _late_job(draft)
    return NONE if job == NONE else int(data.jobs[job].first_lot)


@inline
def _latest_source(data: Data, draft: Draft, task: int) -> int:
    found, times = draft.tasks[task].source + 0, data.times[task]
    if data.operations[task].joins and not data.operations[task].on_sheet:
        for index in range(times.first_predecessor, times.end_predecessor):
            other = last_task(data, draft, data.predecessors[index])
            if other != NONE and draft.tasks[other].end + below(draft, 2) > draft.tasks[found].end:
                found = other
    return int(found)


@inline
def cause_of(data: Data, draft: Draft, task: int) -> int:
    """The task, or the machine's head, that a task waits for longest."""
    if data.rules[0].works and draft.roster.timings[task].blocker != NONE:
        return int(draft.roster.timings[task].blocker)
    if is_outside(data, task):
        return _latest_source(data, draft, task)
    before = draft.tasks[task].before
    wait = draft.tasks[before].end - ready_time(data, draft, task)
    return before if wait > 0 or (wait == 0 and chance(draft, 0.5)) else _latest_source(data, draft, task)


@routine
def critical_task(data: Data, draft: Draft) -> int:
    """A job operation on a late job's critical path, the chain in which each task waits for the one before. Or NONE."""
    job, most = _late_job(draft), min(len(draft.spare), TASK_MOVES.longest_path)
    if job != NONE and data.rules[0].focused and chance(draft, TASK_MOVES.own_task):
        first, end = data.jobs[job].first_operation, data.jobs[job].end_operation
        return first + below(draft, end - first) if first < end else NONE
    task, length = NONE if job == NONE else last_task(data, draft, job), 0
    while task != NONE and is_task(data, task) and not data.operations[task].on_sheet and length < most:
        draft.spare[length] = task
        length += 1
        task = cause_of(data, draft, task)
    draft.state[0].effort += length // 2
    return int(draft.spare[below(draft, length)]) if length else NONE
