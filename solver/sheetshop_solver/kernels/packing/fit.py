"""Whether lots fit a sheet, and of which type."""

import numpy as np

from sheetshop_solver.kernels.packing.outlines import can_be_filled, has_nester, is_known_or_hoped
from sheetshop_solver.kernels.packing.rectangles import pack
from sheetshop_solver.kernels.runtime.hashes import GOLDEN, mixed
from sheetshop_solver.kernels.runtime.jit import Records, inline, routine
from sheetshop_solver.kernels.state.changes import sheet_with_same_lots
from sheetshop_solver.kernels.state.data import NONE, Data, duration_on
from sheetshop_solver.kernels.state.draft import AREA, COST, VIOLATION, Draft, edit_lot, edit_sheet
from sheetshop_solver.model.units import FORGIVEN_MM, MOST_UNITS, UNITS_PER_MM2
from sheetshop_solver.parameters import PARAMETERS

ANNEALING = PARAMETERS.annealing
PACKING = PARAMETERS.packing


@inline
def area_of(part: Records, quantity: int) -> int:
    """In capacity units."""
    return round(min(part.area * quantity * UNITS_PER_MM2, MOST_UNITS))


@inline
def _holds_whole_job(data: Data, part: Records, kind: Records) -> bool:
    if area_of(part, part.quantity) > kind.capacity:
        return False
    if not data.sheet_rules[0].rectangles:
        return True
    length, width = part.length + data.sheet_rules[0].gap, part.width + data.sheet_rules[0].gap
    room_x, room_y = kind.inner_length + FORGIVEN_MM, kind.inner_width + FORGIVEN_MM
    turned = (room_x // width) * (room_y // length) if part.turnable else 0.0
    return bool(max((room_x // length) * (room_y // width), turned) >= part.quantity)


@inline
def _can_be_laid_out(data: Data, draft: Draft, first: int, kind: Records) -> bool:
    question, count, lot = mixed(kind.index + 1) * np.uint64(GOLDEN), 0, first
    while lot != NONE:
        part, item = data.parts[data.lots[lot].job], draft.workspace.items[count]
        question += part.shape * np.uint64(draft.lots[lot].quantity)
        item.length, item.width = part.length + data.sheet_rules[0].gap, part.width + data.sheet_rules[0].gap
        item.count, item.turnable = draft.lots[lot].quantity, part.turnable
        count, lot = count + 1, draft.lots[lot].next_on_sheet
    question = mixed(question) | np.uint64(1)  # the last bit is for the answer
    place = np.int64(question >> np.uint64(32)) % len(draft.workspace.layouts)
    draft.state[0].effort += 2
    if draft.workspace.layouts[place] | np.uint64(1) != question:
        found = pack(draft.workspace, count, kind.inner_length, kind.inner_width, data.sheet_rules[0].guillotine) > 0
        draft.workspace.layouts[place] = question if found else question ^ np.uint64(1)
    return bool(draft.workspace.layouts[place] == question)


@routine
def _keeps_plant_rules(data: Data, draft: Draft, first: int, type_index: int) -> bool:
    """For the lots from `first` on, whose area fits: grain, no needless division, and a layout."""
    kind, lot = data.sheet_types[type_index], first
    while lot != NONE:
        part = data.parts[data.lots[lot].job]
        if (
            not part.turnable
            and not has_nester(draft)
            and (max(part.length - kind.inner_length, part.width - kind.inner_width) > FORGIVEN_MM)
        ):
            return False
        if draft.lots[lot].quantity < part.quantity and not part.splittable and _holds_whole_job(data, part, kind):
            return False
        lot = draft.lots[lot].next_on_sheet
    if not data.sheet_rules[0].rectangles or is_known_or_hoped(data, draft, first, type_index):
        return True
    return _can_be_laid_out(data, draft, first, kind) or can_be_filled(data, draft, first, type_index)


@inline
def _type_holds(
    data: Data, draft: Draft, index: int, first: int, load: int, long_side: float, short_side: float
) -> bool:
    kind = data.sheet_types[index]
    if load > kind.capacity or long_side > kind.long_side or short_side > kind.short_side:
        return False
    return data.rules[0].plain or _keeps_plant_rules(data, draft, first, index)


@inline
def _hinted_type(data: Data, draft: Draft, sheet: int) -> int:
    """That of the hint's sheet with the same lots, or NONE. The hint has a layout for it, whatever the packer finds."""
    hinted = sheet_with_same_lots(data, draft, sheet)
    return NONE if hinted == NONE else int(data.hinted_sheets[hinted].type)


@routine
def holds(data: Data, draft: Draft, sheet_index: int, type_index: int) -> bool:
    sheet = draft.sheets[sheet_index]
    if _hinted_type(data, draft, sheet_index) == type_index:
        return True
    return _type_holds(data, draft, type_index, sheet.first_lot, sheet.load, sheet.long_side, sheet.short_side)


@inline
def in_stock(data: Data, draft: Draft, type_index: int) -> bool:
    return bool(draft.stock_used[data.sheet_types[type_index].index] < data.sheet_types[type_index].stock)


@routine
def share_machines(data: Data, draft: Draft, first: int) -> bool:
    """Whether each sheet operation has a machine that may do it for all lots from `first` on."""
    for stage in range(data.lots[first].end_operation - data.lots[first].first_operation):
        center = data.centers[data.operations[data.lots[first].first_operation + stage].center]
        lot = first
        for machine in range(center.first_machine, center.end_machine):
            lot = first
            while lot != NONE and duration_on(data, data.lots[lot].first_operation + stage, machine) != NONE:
                lot = draft.lots[lot].next_on_sheet
            if lot == NONE:
                break
        if lot != NONE:
            return False
    return True


@inline
def _roomy_type(
    data: Data, draft: Draft, first: int, load: int, long_side: float, short_side: float, own: int, any_type: bool
) -> int:
    """A type that holds the lots from `first` on, or NONE: their `own`, or one of the largest few in stock."""
    family, misses = data.families[data.lots[first].family], 0
    for place in range(family.first_type, family.end_type):
        index = data.sheet_types[place].by_capacity
        kind = data.sheet_types[index]
        if load > kind.capacity:
            return NONE
        draft.state[0].effort += (place - family.first_type) % 4 == 3
        if long_side > kind.long_side or short_side > kind.short_side:
            continue
        if data.rules[0].limited and not any_type and index != own and not in_stock(data, draft, index):
            continue
        if data.rules[0].plain or _keeps_plant_rules(data, draft, first, index):
            return int(index)
        own, misses = NONE if index == own else own, misses + 1
        if misses == PACKING.types_tried and not any_type:
            break
    return own if own != NONE and _type_holds(data, draft, own, first, load, long_side, short_side) else NONE


@routine
def fits(data: Data, draft: Draft, sheet_index: int, lot_index: int) -> bool:
    """Whether a loose lot can join a sheet, of its present type or of one in stock. An empty one may be of any."""
    sheet, lot, family = draft.sheets[sheet_index], data.lots[lot_index], data.families[data.lots[lot_index].family]
    load = sheet.load + draft.lots[lot_index].area
    long_side, short_side = max(sheet.long_side, lot.long_side), max(sheet.short_side, lot.short_side)
    if family.restricted or not data.rules[0].plain:
        edit_lot(draft, lot_index).next_on_sheet = sheet.first_lot  # so that one walk covers it and the sheet
    if _roomy_type(data, draft, lot_index, load, long_side, short_side, sheet.type + 0, sheet.lot_count == 0) == NONE:
        return False
    return not family.restricted or share_machines(data, draft, lot_index)


@routine
def fits_type(data: Data, draft: Draft, sheet_index: int, lot_index: int, type_index: int) -> bool:
    """Whether a loose lot can join a sheet, if that is of this type."""
    sheet, lot = draft.sheets[sheet_index], data.lots[lot_index]
    long_side, short_side = max(sheet.long_side, lot.long_side), max(sheet.short_side, lot.short_side)
    edit_lot(draft, lot_index).next_on_sheet = sheet.first_lot
    if not _type_holds(
        data, draft, type_index, lot_index, sheet.load + draft.lots[lot_index].area, long_side, short_side
    ):
        return False
    return not data.families[lot.family].restricted or share_machines(data, draft, lot_index)


@routine
def set_type(data: Data, draft: Draft, sheet_index: int, type_index: int) -> None:
    sheet = edit_sheet(draft, sheet_index)
    for index, change in ((sheet.type + 0, -1), (type_index, 1)):
        if index != NONE:
            kind = data.sheet_types[index]
            short_before = max(0, draft.stock_used[kind.index] - kind.stock)
            draft.stock_used[kind.index] += change
            shorter = max(0, draft.stock_used[kind.index] - kind.stock) - short_before
            draft.totals[VIOLATION] += shorter * ANNEALING.shortage * data.rules[0].typical_duration
            draft.totals[AREA] += change * kind.outlay
            draft.totals[COST] += change * kind.price
    sheet.type = type_index


@routine
def first_type_from(data: Data, draft: Draft, sheet: int, start: int, wanted_in_stock: bool) -> int:
    """The first type from `start` on that holds a sheet's lots, or NONE. Among many remnants it may skip some."""
    load, end = draft.sheets[sheet].load, data.families[data.lots[sheet].family].end_type
    index, high, misses = start, end, 0
    while index < high:
        middle = (index + high) >> 1
        index, high = (middle + 1, high) if data.sheet_types[middle].most_capacity < load else (index, middle)
    while index < end:
        if load <= data.sheet_types[index].capacity and in_stock(data, draft, index) == wanted_in_stock:
            if holds(data, draft, sheet, index):
                return index
            misses += 1
            index += (1 << (misses // PACKING.types_per_stride)) - 1
        index += 1
        draft.state[0].effort += index % 4 == 3 and index - start > 4
    return NONE


@routine
def choose_type(data: Data, draft: Draft, index: int, former: int, as_hinted: bool) -> bool:
    """Give a sheet without a type the hint's, or else the one of least outlay that holds it: in stock if possible."""
    sheet, first_type = draft.sheets[index], data.families[data.lots[index].family].first_type
    kind = _hinted_type(data, draft, index) if as_hinted else NONE
    if kind == NONE or not in_stock(data, draft, kind):
        kind = first_type_from(data, draft, index, first_type, True)
    skips = data.families[data.lots[index].family].end_type - first_type > PACKING.types_per_stride
    if kind == NONE and skips:
        kind = _roomy_type(data, draft, sheet.first_lot, sheet.load, sheet.long_side, sheet.short_side, former, False)
    if kind == NONE and data.rules[0].limited:
        kind = first_type_from(data, draft, index, first_type, False)
    if kind == NONE and skips and sheet.lot_count == 1:
        kind = _roomy_type(data, draft, sheet.first_lot, sheet.load, sheet.long_side, sheet.short_side, NONE, True)
    set_type(data, draft, index, kind)
    return kind != NONE
