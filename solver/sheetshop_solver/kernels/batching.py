"""Put lots on sheets and take them off. Nothing here touches a machine."""

from sheetshop_solver.kernels.chance import below, chance, distance
from sheetshop_solver.kernels.fitting import area_of, choose_type, fits, set_type
from sheetshop_solver.kernels.jit import inline, step
from sheetshop_solver.kernels.plan import Plan, edit_lot, edit_sheet, push_loose
from sheetshop_solver.kernels.shop import NONE, Shop


@step
def put_on(shop: Shop, plan: Plan, sheet_index: int, lot_index: int) -> None:
    sheet, lot, sides = edit_sheet(plan, sheet_index), edit_lot(plan, lot_index), shop.lots[lot_index]
    lot.sheet, lot.next_on_sheet, sheet.first_lot = sheet_index, sheet.first_lot, lot_index
    sheet.lot_count += 1
    sheet.load += lot.area
    sheet.long_side, sheet.short_side = max(sheet.long_side, sides.long_side), max(sheet.short_side, sides.short_side)


@step
def take_off(shop: Shop, plan: Plan, leaver: int) -> None:
    """The lot still names the sheet, as the place near which to look for another."""
    lot = plan.lots[leaver]
    sheet = edit_sheet(plan, lot.sheet)
    if sheet.first_lot == leaver:
        sheet.first_lot = lot.next_on_sheet
    sheet.lot_count -= 1
    sheet.load -= lot.area
    sheet.long_side = sheet.short_side = 0.0
    other = sheet.first_lot
    while other != NONE:
        if plan.lots[other].next_on_sheet == leaver:
            edit_lot(plan, other).next_on_sheet = lot.next_on_sheet
        sheet.long_side = max(sheet.long_side, shop.lots[other].long_side)
        sheet.short_side = max(sheet.short_side, shop.lots[other].short_side)
        other = plan.lots[other].next_on_sheet
    plan.state[0].effort += 2 + sheet.lot_count // 2


@inline
def loosen(shop: Shop, plan: Plan, lot: int) -> None:
    take_off(shop, plan, lot)
    push_loose(plan, lot)


@step
def set_quantity(shop: Shop, plan: Plan, index: int, quantity: int) -> None:
    """For a lot that is on no sheet."""
    lot = edit_lot(plan, index)
    lot.quantity, lot.area = quantity, area_of(shop.parts[shop.lots[index].job], quantity)


@inline
def is_divisible(shop: Shop, lot: int) -> bool:
    return bool(shop.rules[0].divides and shop.parts[shop.lots[lot].job].divisible)


@step
def carve(shop: Shop, plan: Plan, lot: int, quantity: int) -> int:
    """Move some parts of a lot that is on no sheet to an empty lot of its job. Returns that lot, or NONE."""
    other = shop.jobs[shop.lots[lot].job].first_lot
    while other != NONE and plan.lots[other].quantity:
        other = shop.lots[other].next_of_job
    if other != NONE:
        set_quantity(shop, plan, lot, plan.lots[lot].quantity - quantity)
        set_quantity(shop, plan, other, quantity)
        plan.lots[other].sheet = plan.lots[lot].sheet
    return int(other)


@inline
def any_lot_on(plan: Plan, sheet: int) -> int:
    lot = plan.sheets[sheet].first_lot
    for _ in range(below(plan, plan.sheets[sheet].lot_count)):
        lot = plan.lots[lot].next_on_sheet
    return int(lot)


@step
def sheet_near(shop: Shop, plan: Plan, sheet: int, spread: int) -> int:
    """A sheet in use of the same family, most likely within `spread` turns of this one; or NONE."""
    family = shop.lots[sheet].family
    first, count = shop.families[family].first_lot, plan.sheets_in_use[family]
    turn = min(plan.sheets[sheet].turn, count)
    for _ in range(4):
        away = distance(plan, count) + below(plan, min(spread, count))
        other = turn + away if chance(plan, 0.5) else turn - away
        if 0 <= other < count and plan.sheets[plan.lineup[first + other]].lot_count:
            return int(plan.lineup[first + other])
    return NONE


@inline
def empty_sheet(shop: Shop, plan: Plan, family_index: int) -> int:
    """A sheet that is not in use, or NONE."""
    family = shop.families[family_index]
    for place in range(family.first_lot + plan.sheets_in_use[family_index], family.end_lot):
        if plan.sheets[plan.lineup[place]].lot_count == 0:
            return int(plan.lineup[place])
    return NONE


@step
def force_on(shop: Shop, plan: Plan, sheet: int, lot: int) -> bool:
    """Put a lot on a sheet, and loosen others at random until it fits. Fails if it does not even fit alone."""
    while not fits(shop, plan, sheet, lot):
        if plan.sheets[sheet].lot_count == 0:
            return False
        loosen(shop, plan, any_lot_on(plan, sheet))
    put_on(shop, plan, sheet, lot)
    return True


@step
def merge_lots(shop: Shop, plan: Plan, sheet: int) -> None:
    """Leave each job one lot on a sheet."""
    lot = plan.sheets[sheet].first_lot
    while lot != NONE:
        other = plan.lots[lot].next_on_sheet if is_divisible(shop, lot) else NONE
        while other != NONE and shop.lots[other].job != shop.lots[lot].job:
            other = plan.lots[other].next_on_sheet
        if other == NONE:
            lot = plan.lots[lot].next_on_sheet
            continue
        take_off(shop, plan, lot)
        take_off(shop, plan, other)
        set_quantity(shop, plan, lot, plan.lots[lot].quantity + plan.lots[other].quantity)
        set_quantity(shop, plan, other, 0)
        put_on(shop, plan, sheet, lot)


@step
def retype_changed_sheets(shop: Shop, plan: Plan) -> bool:
    """All give their type back first, so that they can trade what is short in stock."""
    for index in range(plan.state[0].saved_sheets):
        set_type(shop, plan, plan.saved_sheets[index].id, NONE)
    for index in range(plan.state[0].saved_sheets):
        sheet = plan.saved_sheets[index].id
        if shop.rules[0].divides:
            merge_lots(shop, plan, sheet)
        if plan.sheets[sheet].lot_count and not choose_type(shop, plan, sheet):
            return False
    return True
