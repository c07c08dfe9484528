"""The hours that a task's machine and its units have in common."""

from sheetshop_solver.kernels.runtime.jit import inline, routine
from sheetshop_solver.kernels.state.data import NEVER, Data
from sheetshop_solver.kernels.state.draft import Draft
from sheetshop_solver.kernels.timing.shifts import finish_time, shift_after, worked_until


@inline
def keeps_machines_hours(data: Data, draft: Draft, task: int) -> bool:
    """Whether its units are there whenever its machine is open, as is usual."""
    machine = data.machines[draft.tasks[task].machine]
    for duty in range(data.steps[task].first_duty, data.steps[task].end_duty):
        unit = data.units[draft.roster.duties[duty].unit]
        if unit.first_shift < unit.end_shift and (unit.first_shift, unit.end_shift) != (
            machine.first_shift,
            machine.end_shift,
        ):
            return False
    return True


@inline
def _narrowed(data: Data, first: int, end: int, time: int, opens: int, closes: int) -> tuple[int, int]:
    if first == end:
        return opens, closes
    shift = data.shifts[shift_after(data, first, end, time)]
    return max(opens, shift.start), min(closes, shift.end)


@routine
def _walk(data: Data, draft: Draft, task: int, sets_up: bool, time: int, length: int, until: int) -> tuple[int, int]:
    """Work for so long, but no longer than `until`. Returns the time then, and the length that is left."""
    machine = data.machines[draft.tasks[task].machine]
    while time < until:
        opens, closes = _narrowed(data, machine.first_shift, machine.end_shift, time, time, until)
        for duty in range(data.steps[task].first_duty, data.steps[task].end_duty):
            if sets_up or not data.needs[duty].setup_only:
                unit = data.units[draft.roster.duties[duty].unit]
                opens, closes = _narrowed(data, unit.first_shift, unit.end_shift, time, opens, closes)
        if opens > time:
            time = opens
        elif closes - time >= length:
            return time + length, 0
        else:
            time, length = closes, length - (closes - time)
        draft.state[0].effort += 1
    return until, length


@routine
def advance(data: Data, draft: Draft, task: int, sets_up: bool, start: int, length: int) -> int:
    """When so much of a task's setup, or of its work, is done."""
    if length == 0 or keeps_machines_hours(data, draft, task):
        return finish_time(data, draft.tasks[task].machine, start, length)
    return _walk(data, draft, task, sets_up, start, length, NEVER)[0]


@inline
def opening(data: Data, draft: Draft, task: int, sets_up: bool, time: int) -> int:
    return advance(data, draft, task, sets_up, time, 1) - 1


@routine
def worked(data: Data, draft: Draft, task: int, start: int, end: int) -> int:
    """The seconds between two times in which its work can go on."""
    machine = draft.tasks[task].machine
    if keeps_machines_hours(data, draft, task):
        return max(0, worked_until(data, machine, end) - worked_until(data, machine, start))
    return NEVER - _walk(data, draft, task, False, start, NEVER, end)[1]
