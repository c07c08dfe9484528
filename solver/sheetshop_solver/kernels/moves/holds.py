"""Deliberate waiting: hold a task back, so that a job is not early, a machine idles less, or work keeps its time."""

import numpy as np
from numpy.typing import NDArray

from sheetshop_solver.kernels.moves.links import lift_job
from sheetshop_solver.kernels.runtime.jit import inline, kernel, routine
from sheetshop_solver.kernels.runtime.pointers import borrow
from sheetshop_solver.kernels.state.chance import below, chance, distance, uniform
from sheetshop_solver.kernels.state.data import NEVER, NONE, Data
from sheetshop_solver.kernels.state.draft import TOTALS, Draft, begin_move, edit_task, is_task, undo_move
from sheetshop_solver.kernels.timing.critical_path import last_task
from sheetshop_solver.kernels.timing.slots import tidy
from sheetshop_solver.kernels.timing.stale import mark_stale
from sheetshop_solver.kernels.timing.times import retime, start_time
from sheetshop_solver.kernels.timing.totals import tally
from sheetshop_solver.parameters import PARAMETERS

HOLDS = PARAMETERS.holds
TASK_MOVES = PARAMETERS.task_moves


@inline
def _hold(data: Data, draft: Draft, task: int, until: int) -> None:
    if data.times[task].pinned_end == NONE:
        edit_task(draft, task)
        draft.details[task].hold = max(0, min(until, data.rules[0].longest_hold))
        mark_stale(draft, task, True)


@inline
def _shift_chain(data: Data, draft: Draft, task: int, shift: int) -> None:
    """Start a task so much later or sooner, along with some of the tasks that it directly follows."""
    for _ in range(distance(draft, TASK_MOVES.farthest) - 1 if shift > 0 else TASK_MOVES.farthest):
        start, record = start_time(data, draft, task), draft.tasks[task]
        cause = record.before if draft.tasks[record.before].end == start else record.source
        if not is_task(data, cause) or draft.tasks[cause].slot < 0:
            break
        if draft.tasks[cause].end + (cause != record.before) * draft.details[task].transfer != start:
            break
        _hold(data, draft, task, min(draft.details[task].hold, start + shift))
        task = cause
    _hold(data, draft, task, start_time(data, draft, task) + shift)


@routine
def change_holds(data: Data, draft: Draft, task: int) -> bool:
    rules = data.rules[0]
    if draft.details[task].hold and chance(draft, HOLDS.release):
        _hold(data, draft, task, 0)
        return True
    if rules.counts_earliness and (not rules.counts_energy or chance(draft, 0.5)):
        job = below(draft, len(data.jobs))
        task = last_task(data, draft, job)
        if task == NONE or data.jobs[job].due == NEVER:
            return False
        shift = data.jobs[job].due - draft.tasks[task].end
        if not data.operations[task].on_sheet and chance(draft, HOLDS.just_in_time):
            _hold(data, draft, task, data.jobs[job].due - draft.tasks[task].work)
            lift_job(data, draft, task)
            return True
    else:
        after = draft.tasks[task].after
        shift = start_time(data, draft, after) - draft.tasks[task].end if is_task(data, after) else 0
    if shift == 0:
        shift = int((2 * uniform(draft) - 1) ** 3 * HOLDS.reach * rules.typical_duration)
    elif chance(draft, HOLDS.partly):
        shift = int(shift * uniform(draft))
    _shift_chain(data, draft, task, shift)
    return bool(shift != 0)


@inline
def _hinted_operation(data: Data, draft: Draft, task: int) -> int:
    """The operation whose hint counts for a task: on a sheet, that of its lowest lot which has one. Or NONE."""
    if not is_task(data, task):
        return NONE
    if not data.operations[task].on_sheet:
        return task if data.times[task].hinted_machine != NONE else NONE
    sheet = data.operations[task].owner
    found, lot = NONE, draft.sheets[sheet].first_lot
    while lot != NONE:
        operation = data.lots[lot].first_operation + task - data.lots[sheet].first_operation
        if data.times[operation].hinted_machine != NONE and (found == NONE or operation < found):
            found = operation
        lot = draft.lots[lot].next_on_sheet
    return found


@kernel
def keep_hinted_times(data: Data, draft: Draft, guarded: NDArray[np.bool_]) -> None:
    """Hold each task until its start in the hint, unless that makes one of the `guarded` totals worse."""
    data, draft = borrow(data), borrow(draft)
    for place in range(draft.state[0].task_count - 1, -1, -1):  # from the back, so that each finds room
        task = draft.order[place]
        own = _hinted_operation(data, draft, task)
        if own == NONE or start_time(data, draft, task) >= data.times[own].hinted_start:
            continue
        begin_move(draft)
        _hold(data, draft, task, data.times[own].hinted_start)
        retime(data, draft)
        tally(data, draft)
        for total in range(TOTALS):
            if guarded[total] and draft.totals[total] > draft.totals_before[total] + 1e-7:
                undo_move(data, draft)
                break
    tidy(data, draft)
