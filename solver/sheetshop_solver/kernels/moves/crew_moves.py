"""Moves that change who does a task, or who is served first. Each returns whether it could be made; if not, undo it."""

from sheetshop_solver.kernels.moves.reorder import change_slot
from sheetshop_solver.kernels.runtime.jit import inline, routine
from sheetshop_solver.kernels.state.chance import below, chance, distance
from sheetshop_solver.kernels.state.data import NONE, Data
from sheetshop_solver.kernels.state.draft import LIFTED, SLOTS_PER_TASK, Draft
from sheetshop_solver.kernels.timing.duties import duty_on, is_duty, move_duty
from sheetshop_solver.kernels.timing.stale import mark_stale
from sheetshop_solver.kernels.timing.times import sources
from sheetshop_solver.parameters import PARAMETERS

CREWS = PARAMETERS.crews


@inline
def _is_able(data: Data, duty: int, unit: int) -> bool:
    for place in range(data.needs[duty].first_able, data.needs[duty].end_able):  # noqa: SIM110 (numba has no generator expressions)
        if data.able[place] == unit:
            return True
    return False


@inline
def _hand_over(data: Data, draft: Draft, duty: int) -> bool:
    """To another unit. If the task has that one for another need, the two change roles."""
    need, own = data.needs[duty], draft.roster.duties[duty].unit
    unit = data.able[need.first_able + below(draft, need.end_able - need.first_able)]
    other = duty_on(data, draft, need.task, unit)
    if other == duty or (other != NONE and not _is_able(data, other, own)):
        return False
    draft.roster.state[0].reassigns = False
    if other != NONE:
        move_duty(data, draft, other, own)
    move_duty(data, draft, duty, unit)
    mark_stale(draft, need.task, True)
    return True


@inline
def _jump_queue(data: Data, draft: Draft, duty: int) -> bool:
    """Serve a task before another, by a sooner slot for the one or a later for the other."""
    task, other = data.needs[duty].task, duty
    for _ in range(distance(draft, CREWS.farthest)):
        if is_duty(data, draft.roster.duties[other].before):
            other = draft.roster.duties[other].before
    rival, slot = data.needs[other].task, draft.roster.duties[other].slot
    if chance(draft, CREWS.any_rival):  # who has not this unit, but may leave it another
        slot = draft.tasks[task].slot - SLOTS_PER_TASK * distance(draft, CREWS.farthest)
        while slot > 0 and draft.slots[slot] == NONE:
            slot -= 1
        rival = draft.slots[slot] if slot > 0 else task
    if rival == task:
        return False
    earliest = max(sources(data, draft, task)[1], draft.tasks[draft.tasks[task].before].slot)
    if earliest < slot and chance(draft, 0.5):
        return change_slot(data, draft, task, max(earliest, slot - SLOTS_PER_TASK // 2))
    return change_slot(data, draft, rival, draft.tasks[task].slot)


@routine
def change_crew(data: Data, draft: Draft, task: int) -> bool:
    step = data.steps[task]
    if step.first_duty == step.end_duty or draft.tasks[task].slot == LIFTED:
        return False
    duty = step.first_duty + below(draft, step.end_duty - step.first_duty)
    return _hand_over(data, draft, duty) if chance(draft, CREWS.hand_over) else _jump_queue(data, draft, duty)
