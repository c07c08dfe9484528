"""Move one job operation and leave every other task in its place on its machine, as job-shop neighbourhoods do."""

from sheetshop_solver.kernels.moves.links import likely_start, splice, unlink
from sheetshop_solver.kernels.moves.turns import slot_in_time
from sheetshop_solver.kernels.runtime.jit import inline, routine
from sheetshop_solver.kernels.state.data import NEXT_OPERATION, NONE, Data
from sheetshop_solver.kernels.state.draft import LIFTED, Draft, edit_task, task_of
from sheetshop_solver.kernels.timing.duties import drop_duties, take_up_duties
from sheetshop_solver.kernels.timing.stale import mark_stale
from sheetshop_solver.kernels.timing.times import sources
from sheetshop_solver.parameters import PARAMETERS

TASK_MOVES = PARAMETERS.task_moves


@inline
def _take_slot_after(data: Data, draft: Draft, task: int, slot: int) -> bool:
    slot += 1
    while slot < len(draft.slots) - 1 and draft.slots[slot] != NONE:
        slot += 1
    if slot >= len(draft.slots) - 1:
        return False
    draft.slots[slot], edit_task(draft, task).slot = task, slot
    mark_stale(draft, task, True)
    if data.rules[0].staffed:
        take_up_duties(data, draft, task, draft.roster.state[0].reassigns)
    return True


@inline
def _give_up_slot(data: Data, draft: Draft, task: int) -> None:
    draft.slots[draft.tasks[task].slot], edit_task(draft, task).slot = NONE, LIFTED
    if data.rules[0].staffed:
        drop_duties(data, draft, task)


@routine
def _in_time(data: Data, draft: Draft, index: int, slot: int, start: int) -> int:
    """A slot from `slot` on to go after, for a task that will start at about that time. It passes no successor."""
    edit_task(draft, index)
    draft.roster.timings[index].start, limit = start, len(draft.slots) - 1
    following = index + 1 if data.operations[index].hands_to == NEXT_OPERATION else draft.tasks[index].after
    for successor in (draft.tasks[index].after + 0, following + 0):
        if draft.tasks[successor].slot > slot:
            limit = min(limit, draft.tasks[successor].slot)
    return slot_in_time(data, draft, start, slot + 1, limit) - 1


@inline
def _dependent_before(data: Data, draft: Draft, job: int, slot: int) -> int:
    for index in range(data.jobs[job].first_dependent, data.jobs[job].end_dependent):
        dependent = task_of(data, draft, data.dependents[index])
        if dependent != NONE and draft.tasks[dependent].slot < slot:
            return dependent
    return NONE


@inline
def _successor_out_of_turn(data: Data, draft: Draft, task: int) -> int:
    """A task that waits for this one and yet has an earlier slot, or NONE."""
    slot, operation = draft.tasks[task].slot, data.operations[task]
    if draft.tasks[draft.tasks[task].after].slot < slot:
        return int(draft.tasks[task].after)
    if operation.hands_to == NEXT_OPERATION:
        return task + 1 if draft.tasks[task + 1].slot < slot else NONE
    if not operation.on_sheet:
        return _dependent_before(data, draft, operation.owner, slot)
    lot = draft.sheets[operation.owner].first_lot
    while lot != NONE:
        following = data.lots[lot].next_task + 0
        following = _dependent_before(data, draft, data.lots[lot].job, slot) if following == NONE else following
        if following != NONE and draft.tasks[following].slot < slot:
            return int(following)
        lot = draft.lots[lot].next_on_sheet
    return NONE


@routine
def _postpone_successors(data: Data, draft: Draft, moved: int) -> bool:
    """Give later slots to all that waits for a moved task, depth first. Fails on a cycle, or if that is too much.

    Sheets have moves of their own, but for their turn with people.
    """
    draft.spare[0], depth, postponed, staffed = moved, 1, 0, data.rules[0].staffed
    while depth:
        task = draft.spare[depth - 1]
        successor = _successor_out_of_turn(data, draft, task)
        if successor == NONE:
            depth -= 1
            continue
        postponed += 1
        if (
            successor == moved
            or postponed > TASK_MOVES.most_postponed
            or (data.operations[successor].on_sheet and not staffed)
        ):
            return False
        _give_up_slot(data, draft, successor)
        slot = draft.tasks[task].slot + 0
        if staffed:
            slot = _in_time(data, draft, successor, slot, draft.roster.timings[task].start + draft.tasks[task].work)
        if not _take_slot_after(data, draft, successor, slot):
            return False
        draft.spare[depth] = successor
        depth += 1
    draft.state[0].effort += 4 + postponed
    return True


@routine
def reorder(data: Data, draft: Draft, index: int, before: int) -> bool:
    """Move a job operation behind `before`. No job may be loose."""
    unlink(data, draft, index)
    splice(data, draft, index, before)
    earliest = max(sources(data, draft, index)[1], draft.tasks[before].slot)
    if data.rules[0].staffed:
        earliest = _in_time(data, draft, index, earliest, likely_start(data, draft, index, before))
    return _take_slot_after(data, draft, index, earliest) and _postpone_successors(data, draft, index)


@routine
def change_slot(data: Data, draft: Draft, index: int, slot: int) -> bool:
    """Put a task after a slot, and leave its place on its machine. All that it waits for must come before that."""
    start = draft.roster.timings[draft.slots[slot]].start if draft.slots[slot] != NONE else 0
    _give_up_slot(data, draft, index)
    draft.roster.timings[index].start = max(start, draft.roster.timings[index].start)
    return _take_slot_after(data, draft, index, slot) and _postpone_successors(data, draft, index)
