"""Moves that change which lots share a sheet. Each returns whether it could be made; if not, undo it."""

from sheetshop_solver.kernels.moves.deliveries import inherit_sheet_times
from sheetshop_solver.kernels.moves.links import (
    any_machine,
    follow_sheet,
    last_before,
    place_sheet,
    unlink,
    work_on,
)
from sheetshop_solver.kernels.moves.task_moves import walk
from sheetshop_solver.kernels.moves.trust import dare
from sheetshop_solver.kernels.packing.exchanges import place_loose_lots
from sheetshop_solver.kernels.packing.fit import fits
from sheetshop_solver.kernels.packing.lots import (
    any_lot_on,
    carve,
    empty_sheet,
    force_on,
    is_divisible,
    loosen,
    put_on,
    set_quantity,
    sheet_near,
    take_off,
)
from sheetshop_solver.kernels.packing.outlines import has_nester
from sheetshop_solver.kernels.runtime.jit import inline, routine
from sheetshop_solver.kernels.state.chance import below, chance, distance, uniform
from sheetshop_solver.kernels.state.data import NONE, Data
from sheetshop_solver.kernels.state.draft import LIFTED, Draft, edit_sheet, edit_task, is_task
from sheetshop_solver.kernels.timing.stale import mark_stale
from sheetshop_solver.kernels.timing.times import deliver, sources
from sheetshop_solver.parameters import PARAMETERS

PACKING = PARAMETERS.packing
SHEET_MOVES = PARAMETERS.sheet_moves
TASK_MOVES = PARAMETERS.task_moves


@inline
def is_movable(data: Data, draft: Draft, lot: int) -> bool:
    return bool(draft.lots[lot].quantity > 0 and not data.families[data.lots[lot].family].locked)


@inline
def _some_parts(draft: Draft, lot: int) -> int:
    """At least one and not all: any number, or just a few."""
    most = draft.lots[lot].quantity - 1
    return 1 + below(draft, most) if chance(draft, 0.5) else distance(draft, most)


@routine
def _take_lot_or_part(data: Data, draft: Draft, lot: int) -> int:
    """Take a lot off its sheet, or at times only some of its parts. Returns the lot that is off."""
    take_off(data, draft, lot)
    if is_divisible(data, lot) and draft.lots[lot].quantity > 1 and chance(draft, SHEET_MOVES.some_parts):
        some = carve(data, draft, lot, _some_parts(draft, lot))
        if some != NONE:
            put_on(data, draft, draft.lots[lot].sheet, lot)
            return some
    return lot


@inline
def _shift_parts(data: Data, draft: Draft, lot: int) -> int:
    """Give some or all parts of a lot to another of its job. Returns that one, off its sheet; or NONE."""
    other, seen, sibling = NONE, 0, data.jobs[data.lots[lot].job].first_lot
    while sibling != NONE:
        if sibling != lot and is_movable(data, draft, sibling):
            seen += 1
            other = sibling if below(draft, seen) == 0 else other
        sibling = data.lots[sibling].next_of_job
    if other != NONE:
        quantity = draft.lots[lot].quantity
        count = _some_parts(draft, lot) if quantity > 1 and chance(draft, SHEET_MOVES.not_all) else quantity
        take_off(data, draft, lot)
        take_off(data, draft, other)
        set_quantity(data, draft, lot, quantity - count)
        set_quantity(data, draft, other, draft.lots[other].quantity + count)
        if count < quantity:
            put_on(data, draft, draft.lots[lot].sheet, lot)
    return other


@routine
def transfer_lot(data: Data, draft: Draft, lot: int) -> bool:
    """Move a lot to another sheet. Those that must make way go to its old sheet, or further."""
    source, mate = draft.lots[lot].sheet, data.lots[lot].hinted_mate
    mover = (
        _shift_parts(data, draft, lot) if is_divisible(data, lot) and chance(draft, SHEET_MOVES.to_sibling) else NONE
    )
    if mover != NONE:
        target = draft.lots[mover].sheet
    else:
        goes_home = (
            mate != NONE
            and draft.lots[mate].quantity
            and draft.lots[mate].sheet != source
            and chance(draft, SHEET_MOVES.home)
        )
        target = draft.lots[mate].sheet if goes_home else sheet_near(data, draft, source, 0)
        if target == NONE or target == source:
            return False
        mover = _take_lot_or_part(data, draft, lot)
        if chance(draft, SHEET_MOVES.make_room):
            loosen(data, draft, any_lot_on(draft, target))
    vacancy = source if chance(draft, SHEET_MOVES.vacancy) else NONE
    return force_on(data, draft, target, mover) and place_loose_lots(data, draft, vacancy, NONE, PACKING.transfer_steps)


@routine
def split_sheet(data: Data, draft: Draft, lot: int) -> bool:
    """Open a sheet for a lot, and for some of those beside it that are due sooner, or later."""
    source, sheet = draft.lots[lot].sheet, empty_sheet(data, draft, data.lots[lot].family)
    if sheet == NONE:
        return False
    mover = _take_lot_or_part(data, draft, lot)
    if draft.sheets[source].lot_count == 0 or not force_on(data, draft, sheet, mover):
        return False
    sooner, share, due = chance(draft, 0.5), 2 * uniform(draft), data.times[data.lots[lot].first_operation].latest_end
    other = draft.sheets[source].first_lot
    while other != NONE and draft.sheets[source].lot_count > 1:
        following = draft.lots[other].next_on_sheet
        if (data.times[data.lots[other].first_operation].latest_end < due) == sooner and chance(draft, share):
            take_off(data, draft, other)
            put_on(data, draft, sheet if fits(data, draft, sheet, other) else source, other)
        other = following
    return True


@inline
def _lighter_sheet(data: Data, draft: Draft, sheet: int) -> int:
    for _ in range(2):
        other = sheet_near(data, draft, sheet, 0)
        if other != NONE and draft.sheets[other].load < draft.sheets[sheet].load:
            sheet = other
    return sheet


@inline
def _loosen_all(data: Data, draft: Draft, sheet: int) -> None:
    while draft.sheets[sheet].lot_count:
        loosen(data, draft, draft.sheets[sheet].first_lot)


@routine
def dissolve_sheet(data: Data, draft: Draft, sheet: int, more_steps: int) -> bool:
    """Spread the lots of a light sheet over the rest of its family."""
    family = data.families[data.lots[sheet].family]
    largest = data.sheet_types[data.sheet_types[family.first_type].by_capacity]
    if draft.sheets_in_use[data.lots[sheet].family] * largest.area <= family.least_area:
        return False
    if has_nester(draft):
        dare(draft)
    sheet, steps = _lighter_sheet(data, draft, sheet), PACKING.least_steps + more_steps
    _loosen_all(data, draft, sheet)
    reserve = (
        sheet_near(data, draft, sheet, 0) if steps > PACKING.long_steps and chance(draft, SHEET_MOVES.reserve) else NONE
    )
    if reserve != NONE:
        reserve = _lighter_sheet(data, draft, reserve)
        _loosen_all(data, draft, reserve)
    return place_loose_lots(data, draft, NONE, reserve, steps)


@inline
def trade_types(data: Data, draft: Draft, lot: int) -> bool:
    """Let a sheet choose its type again, before another one that may have what it wants."""
    other = below(draft, len(data.lots))
    edit_sheet(draft, draft.lots[lot].sheet)
    if is_movable(data, draft, other):
        edit_sheet(draft, draft.lots[other].sheet)
    return True


@inline
def _keeps_its_places(data: Data, draft: Draft, sheet: int) -> bool:
    """Give a sheet's tasks the times of its present lots. False if it is new, or one of its places will not do."""
    keeps = True
    for index in range(data.lots[sheet].first_operation, data.lots[sheet].end_operation):
        inherit_sheet_times(data, draft, index)
        task = draft.tasks[index]
        task.work = work_on(data, draft, index, task.machine)
        if task.slot == LIFTED:
            draft.details[index].hold = 0
        keeps &= task.work != NONE and task.slot > max(0, sources(data, draft, index)[1])
        mark_stale(draft, index, True)
    return keeps


@inline
def _place_for_sheet(data: Data, draft: Draft, sheet: int, near_slot: int) -> int:
    """A task or head for a sheet's first task to go behind: near its old neighbours, or in time for one of its lots."""
    first = data.lots[sheet].first_operation
    before = last_before(data, draft, any_machine(data, draft, first), near_slot)
    if chance(draft, 0.5):
        steps = distance(draft, TASK_MOVES.farthest) - 1
        return walk(data, draft, before, steps if chance(draft, 0.5) else -steps - 1)
    times = data.times[data.lots[any_lot_on(draft, sheet)].first_operation]
    latest = times.latest_end - 2 * times.tail * uniform(draft)
    for _ in range(TASK_MOVES.farthest):
        after = draft.tasks[before].after
        if is_task(data, before) and draft.tasks[before].end > latest:
            before = draft.tasks[before].before
        elif is_task(data, after) and draft.tasks[after].end <= latest:
            before = after
        else:
            break
    return before


@routine
def schedule_changed_sheets(data: Data, draft: Draft, near_slot: int) -> bool:
    """Bring the machines in line with the sheets that this move has opened, closed or changed."""
    state = draft.state[0]
    for index in range(state.saved_lots):
        lot = draft.lots[draft.saved_lots[index].id]
        if data.lots[lot.id].next_task != NONE and lot.quantity:
            edit_task(draft, data.lots[lot.id].next_task).source = data.lots[lot.sheet].end_operation - 1
    for index in range(state.saved_sheets):
        sheet = draft.saved_sheets[index].id
        first = data.lots[sheet].first_operation
        if draft.sheets[sheet].lot_count == 0:
            for task in range(first, data.lots[sheet].end_operation):
                unlink(data, draft, task)
        elif not _keeps_its_places(data, draft, sheet):
            before = _place_for_sheet(data, draft, sheet, near_slot)
            if not place_sheet(data, draft, first, before):
                return False
    for index in range(state.saved_lots):
        saved = draft.saved_lots[index]
        if draft.lots[saved.id].sheet == saved.sheet and draft.lots[saved.id].quantity == saved.quantity:
            continue
        if not follow_sheet(data, draft, saved.id):
            return False
        if data.lots[saved.id].next_task == NONE:
            deliver(data, draft, data.lots[saved.id].job, True)
    return True
