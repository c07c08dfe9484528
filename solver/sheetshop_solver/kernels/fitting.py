"""Whether lots fit a sheet, and of which type."""

import numpy as np

from sheetshop_solver.kernels.jit import Records, inline, step
from sheetshop_solver.kernels.mixing import GOLDEN, mixed
from sheetshop_solver.kernels.nesting import pack
from sheetshop_solver.kernels.plan import AREA, VIOLATION, Plan, edit_lot, edit_sheet
from sheetshop_solver.kernels.shop import NONE, Shop, duration_on
from sheetshop_solver.units import FORGIVEN_MM, MOST_UNITS, UNITS_PER_MM2

SHORTAGE = 20  # a sheet beyond the stock is a violation of this many typical durations


@inline
def area_of(part: Records, quantity: int) -> int:
    """In capacity units."""
    return round(min(part.area * quantity * UNITS_PER_MM2, MOST_UNITS))


@inline
def _holds_whole_job(shop: Shop, part: Records, kind: Records) -> bool:
    if area_of(part, part.quantity) > kind.capacity:
        return False
    if not shop.rules[0].rectangles:
        return True
    length, width = part.length + shop.rules[0].gap, part.width + shop.rules[0].gap
    room_x, room_y = kind.inner_length + FORGIVEN_MM, kind.inner_width + FORGIVEN_MM
    turned = (room_x // width) * (room_y // length) if part.turnable else 0.0
    return bool(max((room_x // length) * (room_y // width), turned) >= part.quantity)


@inline
def _can_be_laid_out(shop: Shop, plan: Plan, first: int, kind: Records) -> bool:
    question, count, lot = mixed(kind.index + 1) * np.uint64(GOLDEN), 0, first
    while lot != NONE:
        part, item = shop.parts[shop.lots[lot].job], plan.items[count]
        question += part.shape * np.uint64(plan.lots[lot].quantity)
        item.length, item.width = part.length + shop.rules[0].gap, part.width + shop.rules[0].gap
        item.count, item.turnable = plan.lots[lot].quantity, part.turnable
        count, lot = count + 1, plan.lots[lot].next_on_sheet
    question = mixed(question) | np.uint64(1)  # the last bit is for the answer
    place = np.int64(question >> np.uint64(32)) % len(plan.layouts)
    plan.state[0].effort += 2
    if plan.layouts[place] | np.uint64(1) != question:
        found = pack(plan, count, kind.inner_length, kind.inner_width) > 0
        plan.layouts[place] = question if found else question ^ np.uint64(1)
    return bool(plan.layouts[place] == question)


@step
def _keeps_plant_rules(shop: Shop, plan: Plan, first: int, type_index: int) -> bool:
    """For the lots from `first` on, whose area fits: grain, no needless division, and a layout."""
    kind, lot = shop.sheet_types[type_index], first
    while lot != NONE:
        part = shop.parts[shop.lots[lot].job]
        if not part.turnable and (max(part.length - kind.inner_length, part.width - kind.inner_width) > FORGIVEN_MM):
            return False
        if plan.lots[lot].quantity < part.quantity and not part.splittable and _holds_whole_job(shop, part, kind):
            return False
        lot = plan.lots[lot].next_on_sheet
    return not shop.rules[0].rectangles or _can_be_laid_out(shop, plan, first, kind)


@inline
def _type_holds(shop: Shop, plan: Plan, index: int, first: int, load: int, long_side: float, short_side: float) -> bool:
    kind = shop.sheet_types[index]
    if load > kind.capacity or long_side > kind.long_side or short_side > kind.short_side:
        return False
    return shop.rules[0].plain or _keeps_plant_rules(shop, plan, first, index)


@step
def holds(shop: Shop, plan: Plan, sheet_index: int, type_index: int) -> bool:
    sheet = plan.sheets[sheet_index]
    return _type_holds(shop, plan, type_index, sheet.first_lot, sheet.load, sheet.long_side, sheet.short_side)


@inline
def in_stock(shop: Shop, plan: Plan, type_index: int) -> bool:
    return bool(plan.stock_used[shop.sheet_types[type_index].index] < shop.sheet_types[type_index].stock)


@step
def share_machines(shop: Shop, plan: Plan, first: int) -> bool:
    """Whether each sheet operation has a machine that may do it for all lots from `first` on."""
    for stage in range(shop.lots[first].end_operation - shop.lots[first].first_operation):
        center = shop.centers[shop.operations[shop.lots[first].first_operation + stage].center]
        lot = first
        for machine in range(center.first_machine, center.end_machine):
            lot = first
            while lot != NONE and duration_on(shop, shop.lots[lot].first_operation + stage, machine) != NONE:
                lot = plan.lots[lot].next_on_sheet
            if lot == NONE:
                break
        if lot != NONE:
            return False
    return True


@step
def fits(shop: Shop, plan: Plan, sheet_index: int, lot_index: int) -> bool:
    """Whether a loose lot can join a sheet, of its present type or of one in stock. An empty one may be of any."""
    sheet, lot, family = plan.sheets[sheet_index], shop.lots[lot_index], shop.families[shop.lots[lot_index].family]
    load = sheet.load + plan.lots[lot_index].area
    long_side, short_side = max(sheet.long_side, lot.long_side), max(sheet.short_side, lot.short_side)
    if family.restricted or not shop.rules[0].plain:
        edit_lot(plan, lot_index).next_on_sheet = sheet.first_lot  # so that one walk covers it and the sheet
    for index in range(family.end_type - 1, family.first_type - 1, -1):
        if shop.rules[0].limited and sheet.lot_count and index != sheet.type and not in_stock(shop, plan, index):
            continue
        if _type_holds(shop, plan, index, lot_index, load, long_side, short_side):
            return not family.restricted or share_machines(shop, plan, lot_index)
    return False


@step
def set_type(shop: Shop, plan: Plan, sheet_index: int, type_index: int) -> None:
    sheet = edit_sheet(plan, sheet_index)
    for index, change in ((sheet.type + 0, -1), (type_index, 1)):
        if index != NONE:
            kind = shop.sheet_types[index]
            short_before = max(0, plan.stock_used[kind.index] - kind.stock)
            plan.stock_used[kind.index] += change
            shorter = max(0, plan.stock_used[kind.index] - kind.stock) - short_before
            plan.totals[VIOLATION] += shorter * SHORTAGE * shop.rules[0].typical_duration
            plan.totals[AREA] += change * kind.area
    sheet.type = type_index


@step
def choose_type(shop: Shop, plan: Plan, sheet: int) -> bool:
    """Give a sheet without a type the smallest that holds it: in stock if possible. Fails if none does."""
    family = shop.families[shop.lots[sheet].family]
    for wanted_in_stock in (True, False):
        for index in range(family.first_type, family.end_type):
            if in_stock(shop, plan, index) == wanted_in_stock and holds(shop, plan, sheet, index):
                set_type(shop, plan, sheet, index)
                return True
    return False
