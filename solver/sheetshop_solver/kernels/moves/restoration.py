"""Moves that take a change back. Each returns whether it could be made; if not, undo it."""

from sheetshop_solver.kernels.moves.links import hinted_place, last_before, place_task, work_on
from sheetshop_solver.kernels.moves.reorder import reorder
from sheetshop_solver.kernels.packing.exchanges import place_loose_lots
from sheetshop_solver.kernels.packing.lots import empty_sheet, loosen, put_on, take_off
from sheetshop_solver.kernels.runtime.jit import routine
from sheetshop_solver.kernels.state.chance import below, chance
from sheetshop_solver.kernels.state.data import NONE, Data
from sheetshop_solver.kernels.state.draft import Draft
from sheetshop_solver.parameters import PARAMETERS

PACKING = PARAMETERS.packing


@routine
def restore_task(data: Data, draft: Draft) -> bool:
    """Move a task back to its machine and its place in the hint."""
    count = draft.state[0].moved_count
    task = draft.moved_tasks[below(draft, count)] if count else NONE
    if task == NONE or not draft.tasks[task].moved:
        return False
    operation, machine = data.operations[task], data.centers[data.operations[task].center].first_machine
    while data.machines[machine].last_turn < draft.tasks[task].turn:
        machine += 1
    if work_on(data, draft, task, machine) == NONE:
        return False
    before = hinted_place(data, draft, task, last_before(data, draft, machine, draft.tasks[task].slot))
    if not operation.on_sheet and chance(draft, 0.5):
        return reorder(data, draft, task, before)
    return place_task(data, draft, task, before)


@routine
def lost_lot(data: Data, draft: Draft) -> int:
    """A lot of a sheet of the hint that is no longer as it was, or NONE."""
    count = len(data.hinted_sheets)
    start = below(draft, count)
    for index in range(start, start + min(count, PARAMETERS.sheet_moves.sheets_scanned)):
        lot = data.hinted_sheets[index % count].first_lot
        if draft.lots[lot].quantity and draft.sheets[draft.lots[lot].sheet].hinted == NONE:
            for _ in range(below(draft, data.hinted_sheets[index % count].lot_count)):
                lot = data.lots[lot].hinted_mate
            return int(lot) if draft.lots[lot].quantity else NONE
    return NONE


@routine
def restore_sheet(data: Data, draft: Draft, lot: int) -> bool:
    """Gather a lot's mates from the hint on its sheet. Strangers go where one of those was, or to a new sheet."""
    sheet, vacancy, other = draft.lots[lot].sheet, NONE, draft.sheets[draft.lots[lot].sheet].first_lot
    while other != NONE:
        following = draft.lots[other].next_on_sheet
        if data.lots[other].hinted_sheet != data.lots[lot].hinted_sheet:
            loosen(data, draft, other)
        other = following
    mate = lot
    for _ in range(data.hinted_sheets[data.lots[lot].hinted_sheet].lot_count):
        if draft.lots[mate].quantity != data.lots[mate].hinted_quantity:
            return False
        if draft.lots[mate].sheet != sheet:
            vacancy = draft.lots[mate].sheet
            take_off(data, draft, mate)
            put_on(data, draft, sheet, mate)
        mate = data.lots[mate].hinted_mate
    if vacancy == NONE and chance(draft, 0.5):
        vacancy = empty_sheet(data, draft, data.lots[lot].family)
    return place_loose_lots(data, draft, vacancy, NONE, PACKING.transfer_steps)
