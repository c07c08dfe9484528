"""Deal sheets to deliveries: of each type, the sheet in the n-th slot is the n-th to arrive.

So a draft's releases follow from its order. A sheet that moves ahead of others takes the earliest of their deliveries,
and no move has to know of them.
"""

from sheetshop_solver.kernels.moves.links import inherit_times
from sheetshop_solver.kernels.runtime.jit import inline, routine
from sheetshop_solver.kernels.state.data import NONE, Data
from sheetshop_solver.kernels.state.draft import Draft, begin_move, edit_sheet
from sheetshop_solver.kernels.timing.stale import mark_stale
from sheetshop_solver.kernels.timing.times import retime
from sheetshop_solver.kernels.timing.totals import tally


@inline
def inherit_sheet_times(data: Data, draft: Draft, task: int) -> None:
    """Those of its lots, and for its first task the arrival of the sheet itself."""
    inherit_times(data, draft, task)
    if data.operations[task].leads:
        draft.tasks[task].release = max(draft.tasks[task].release, draft.sheets[data.operations[task].owner].arrival)


@inline
def _deliveries_of(data: Data, draft: Draft, sheet: int) -> tuple[int, int]:
    if draft.sheets[sheet].type == NONE:
        family = data.families[data.lots[sheet].family]
        return family.first_delivery, family.end_delivery
    kind = data.sheet_types[draft.sheets[sheet].type]
    return kind.first_delivery, kind.end_delivery


@inline
def _sort_queue(draft: Draft, first: int, end: int, step: int) -> None:
    """Shell's sort. After a move the queue is nearly in order, and a step of 1 is quickest."""
    queue = draft.workspace.queue
    while step:
        for index in range(first + step, end):
            slot, sheet, place = queue[index].slot, queue[index].sheet, index
            while place >= first + step and queue[place - step].slot > slot:
                queue[place] = queue[place - step]
                place -= step
            queue[place].slot, queue[place].sheet = slot, sheet
        step = (step + 1) // 3


@routine
def _deal(data: Data, draft: Draft, first: int, end: int, step: int) -> None:
    queue, dealt = draft.workspace.queue, draft.workspace.dealt
    for place in range(first, end):
        sheet = queue[place].sheet
        queue[place].slot = len(draft.slots)
        if draft.sheets[sheet].lot_count:
            queue[place].slot = draft.tasks[data.lots[sheet].first_operation].slot
            stock, last = _deliveries_of(data, draft, sheet)
            if stock < last:
                dealt[stock].count, dealt[stock].delivery = 0, stock
    _sort_queue(draft, first, end, step)
    for place in range(first, end):
        if queue[place].slot == len(draft.slots):
            break
        sheet, arrival = queue[place].sheet, 0
        stock, last = _deliveries_of(data, draft, sheet)
        if stock < last:
            so_far = dealt[stock]
            so_far.count += 1
            # A sheet beyond the last delivery is a shortage, which its type has counted.
            while so_far.delivery + 1 < last and so_far.count > data.deliveries[so_far.delivery].total:
                so_far.delivery += 1
            arrival = data.deliveries[so_far.delivery].time
        if arrival != draft.sheets[sheet].arrival:
            edit_sheet(draft, sheet).arrival = arrival
            inherit_sheet_times(data, draft, data.lots[sheet].first_operation)
            mark_stale(draft, data.lots[sheet].first_operation, True)
    draft.state[0].effort += (end - first) // 4


@routine
def deal_all(data: Data, draft: Draft) -> None:
    """Every task must have its slot."""
    count = len(draft.workspace.queue)
    first = 0
    while first < count:
        end = data.families[data.lots[draft.workspace.queue[first].sheet].family].end_queued
        _deal(data, draft, first, end, max(1, (end - first) // 3))
        first = end


@routine
def deal_after_tidying(data: Data, draft: Draft) -> None:
    """The slots are now in order of start. Every sheet is still there in time, and some could start sooner."""
    begin_move(draft)
    deal_all(data, draft)
    retime(data, draft)
    tally(data, draft)


@inline
def _deal_group_of(data: Data, draft: Draft, sheet: int, last_dealt: int) -> int:
    family = data.families[data.lots[sheet].family]
    if family.first_queued == family.end_queued or family.first_queued == last_dealt:
        return last_dealt
    _deal(data, draft, family.first_queued, family.end_queued, 1)
    return int(family.first_queued)


@routine
def deal_after_move(data: Data, draft: Draft) -> None:
    """Wherever a sheet has a new type or a new slot."""
    state, last_dealt = draft.state[0], NONE
    for index in range(state.saved_sheets):
        saved = draft.saved_sheets[index]
        if saved.type != draft.sheets[saved.id].type:
            last_dealt = _deal_group_of(data, draft, saved.id, last_dealt)
    for index in range(state.saved_tasks):
        task = draft.saved_tasks[index].id
        if task < len(data.operations) and draft.saved_tasks[index].slot != draft.tasks[task].slot:
            operation = data.operations[task]
            if operation.on_sheet and operation.leads:
                last_dealt = _deal_group_of(data, draft, operation.owner, last_dealt)
