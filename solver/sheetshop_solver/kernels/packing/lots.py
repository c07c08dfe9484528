"""Put lots on sheets and take them off. Nothing here touches a machine."""

from sheetshop_solver.kernels.packing.fit import area_of, choose_type, first_type_from, fits, holds, set_type
from sheetshop_solver.kernels.runtime.jit import inline, routine
from sheetshop_solver.kernels.state.chance import below, chance, distance, uniform
from sheetshop_solver.kernels.state.data import NONE, Data
from sheetshop_solver.kernels.state.draft import Draft, edit_lot, edit_sheet, push_loose
from sheetshop_solver.parameters import PARAMETERS

SHEET_MOVES = PARAMETERS.sheet_moves


@routine
def put_on(data: Data, draft: Draft, sheet_index: int, lot_index: int) -> None:
    sheet, lot, sides = edit_sheet(draft, sheet_index), edit_lot(draft, lot_index), data.lots[lot_index]
    lot.sheet, lot.next_on_sheet, sheet.first_lot = sheet_index, sheet.first_lot, lot_index
    sheet.lot_count += 1
    sheet.load += lot.area
    sheet.long_side, sheet.short_side = max(sheet.long_side, sides.long_side), max(sheet.short_side, sides.short_side)


@routine
def take_off(data: Data, draft: Draft, leaver: int) -> None:
    """The lot still names the sheet, as the place near which to look for another."""
    lot = draft.lots[leaver]
    sheet = edit_sheet(draft, lot.sheet)
    if sheet.first_lot == leaver:
        sheet.first_lot = lot.next_on_sheet
    sheet.lot_count -= 1
    sheet.load -= lot.area
    sheet.long_side = sheet.short_side = 0.0
    other = sheet.first_lot
    while other != NONE:
        if draft.lots[other].next_on_sheet == leaver:
            edit_lot(draft, other).next_on_sheet = lot.next_on_sheet
        sheet.long_side = max(sheet.long_side, data.lots[other].long_side)
        sheet.short_side = max(sheet.short_side, data.lots[other].short_side)
        other = draft.lots[other].next_on_sheet
    draft.state[0].effort += 2 + sheet.lot_count // 2


@inline
def loosen(data: Data, draft: Draft, lot: int) -> None:
    take_off(data, draft, lot)
    push_loose(draft, lot)


@routine
def set_quantity(data: Data, draft: Draft, index: int, quantity: int) -> None:
    """For a lot that is on no sheet."""
    lot = edit_lot(draft, index)
    lot.quantity, lot.area = quantity, area_of(data.parts[data.lots[index].job], quantity)


@inline
def is_divisible(data: Data, lot: int) -> bool:
    return bool(data.rules[0].divides and data.parts[data.lots[lot].job].divisible)


@routine
def carve(data: Data, draft: Draft, lot: int, quantity: int) -> int:
    """Move some parts of a lot that is on no sheet to an empty lot of its job. Returns that lot, or NONE."""
    other = data.jobs[data.lots[lot].job].first_lot
    while other != NONE and draft.lots[other].quantity:
        other = data.lots[other].next_of_job
    if other != NONE:
        set_quantity(data, draft, lot, draft.lots[lot].quantity - quantity)
        set_quantity(data, draft, other, quantity)
        draft.lots[other].sheet = draft.lots[lot].sheet
    return int(other)


@inline
def any_lot_on(draft: Draft, sheet: int) -> int:
    lot = draft.sheets[sheet].first_lot
    for _ in range(below(draft, draft.sheets[sheet].lot_count)):
        lot = draft.lots[lot].next_on_sheet
    return int(lot)


@routine
def sheet_near(data: Data, draft: Draft, sheet: int, spread: int) -> int:
    """A sheet in use of the same family, most likely within `spread` turns of this one; or NONE."""
    family = data.lots[sheet].family
    first, count = data.families[family].first_lot, draft.sheets_in_use[family]
    turn = min(draft.sheets[sheet].turn, count)
    for _ in range(4):
        away = distance(draft, count) + below(draft, min(spread, count))
        other = turn + away if chance(draft, 0.5) else turn - away
        if 0 <= other < count and draft.sheets[draft.lineup[first + other]].lot_count:
            return int(draft.lineup[first + other])
    return NONE


@inline
def empty_sheet(data: Data, draft: Draft, family_index: int) -> int:
    """A sheet that is not in use, or NONE."""
    family = data.families[family_index]
    for place in range(family.first_lot + draft.sheets_in_use[family_index], family.end_lot):
        if draft.sheets[draft.lineup[place]].lot_count == 0:
            return int(draft.lineup[place])
    return NONE


@routine
def force_on(data: Data, draft: Draft, sheet: int, lot: int) -> bool:
    """Put a lot on a sheet, and loosen others at random until it fits. Fails if it does not even fit alone."""
    while not fits(data, draft, sheet, lot):
        if draft.sheets[sheet].lot_count == 0:
            return False
        loosen(data, draft, any_lot_on(draft, sheet))
    put_on(data, draft, sheet, lot)
    return True


@routine
def merge_lots(data: Data, draft: Draft, sheet: int) -> None:
    """Leave each job one lot on a sheet."""
    lot = draft.sheets[sheet].first_lot
    while lot != NONE:
        other = draft.lots[lot].next_on_sheet if is_divisible(data, lot) else NONE
        while other != NONE and data.lots[other].job != data.lots[lot].job:
            other = draft.lots[other].next_on_sheet
        if other == NONE:
            lot = draft.lots[lot].next_on_sheet
            continue
        take_off(data, draft, lot)
        take_off(data, draft, other)
        set_quantity(data, draft, lot, draft.lots[lot].quantity + draft.lots[other].quantity)
        set_quantity(data, draft, other, 0)
        put_on(data, draft, sheet, lot)


@inline
def _take_any_type(data: Data, draft: Draft, sheet: int) -> None:
    family = data.families[data.lots[sheet].family]
    start = family.first_type + below(draft, family.end_type - family.first_type)
    set_type(data, draft, sheet, first_type_from(data, draft, sheet, start, True))


@routine
def retype_changed_sheets(data: Data, draft: Draft) -> bool:
    """All give their type back first, so that they can trade what is short in stock.

    A dearer type may be there sooner, or waste less. Where that matters, sheets at times keep theirs or take any.
    """
    pick = uniform(draft) if data.sheet_rules[0].picks_types else 1.0
    for index in range(draft.state[0].saved_sheets):
        sheet = draft.sheets[draft.saved_sheets[index].id]
        if data.rules[0].divides:
            merge_lots(data, draft, sheet.id)
        keeps = pick < SHEET_MOVES.keep_type_below and sheet.lot_count and sheet.type != NONE
        if not (keeps and holds(data, draft, sheet.id, sheet.type)):
            set_type(data, draft, sheet.id, NONE)
    for index in range(draft.state[0].saved_sheets):
        saved = draft.saved_sheets[index]
        sheet, as_hinted = draft.sheets[saved.id], data.rules[0].hinted and chance(draft, SHEET_MOVES.same_type)
        if sheet.lot_count and SHEET_MOVES.keep_type_below <= pick < SHEET_MOVES.any_type_below:
            _take_any_type(data, draft, saved.id)
        if sheet.lot_count and sheet.type == NONE and not choose_type(data, draft, saved.id, saved.type, as_hinted):
            return False
    return True
