"""Move one job operation and leave every other task in its place on its machine, as job-shop neighbourhoods do."""

from sheetshop_solver.kernels.moves.links import splice, unlink
from sheetshop_solver.kernels.runtime.jit import inline, routine
from sheetshop_solver.kernels.state.data import NEXT_OPERATION, NONE, Data
from sheetshop_solver.kernels.state.draft import LIFTED, Draft, edit_task, task_of
from sheetshop_solver.kernels.timing.times import mark_stale, sources
from sheetshop_solver.parameters import PARAMETERS

TASK_MOVES = PARAMETERS.task_moves


@inline
def _take_slot_after(draft: Draft, task: int, slot: int) -> bool:
    slot += 1
    while slot < len(draft.slots) - 1 and draft.slots[slot] != NONE:
        slot += 1
    if slot >= len(draft.slots) - 1:
        return False
    draft.slots[slot], edit_task(draft, task).slot = task, slot
    mark_stale(draft, task, True)
    return True


@inline
def _successor_out_of_turn(data: Data, draft: Draft, task: int) -> int:
    """A task that waits for this one and yet has an earlier slot, or NONE."""
    slot, operation = draft.tasks[task].slot, data.operations[task]
    if draft.tasks[draft.tasks[task].after].slot < slot:
        return int(draft.tasks[task].after)
    if operation.hands_to == NEXT_OPERATION:
        return task + 1 if draft.tasks[task + 1].slot < slot else NONE
    for index in range(data.jobs[operation.owner].first_dependent, data.jobs[operation.owner].end_dependent):
        dependent = task_of(data, draft, data.dependents[index])
        if dependent != NONE and draft.tasks[dependent].slot < slot:
            return dependent
    return NONE


@inline
def _postpone_successors(data: Data, draft: Draft, moved: int) -> bool:
    """Give later slots to all that waits for a moved task, depth first. Fails on a cycle, or if that is too much."""
    draft.spare[0], depth, postponed = moved, 1, 0
    while depth:
        task = draft.spare[depth - 1]
        successor = _successor_out_of_turn(data, draft, task)
        if successor == NONE:
            depth -= 1
            continue
        postponed += 1
        if successor == moved or postponed > TASK_MOVES.most_postponed or data.operations[successor].on_sheet:
            return False
        draft.slots[draft.tasks[successor].slot], edit_task(draft, successor).slot = NONE, LIFTED
        if not _take_slot_after(draft, successor, draft.tasks[task].slot):
            return False
        draft.spare[depth] = successor
        depth += 1
    draft.state[0].effort += 4 + postponed
    return True


@routine
def reorder(data: Data, draft: Draft, index: int, before: int) -> bool:
    """Move a job operation behind `before`. No job may be loose."""
    unlink(draft, index)
    splice(data, draft, index, before)
    earliest = max(sources(data, draft, index)[1], draft.tasks[before].slot)
    return _take_slot_after(draft, index, earliest) and _postpone_successors(data, draft, index)
