"""Bin packing: find sheets in use for the loose lots, by exchanging them for lots that are easier to place.

An exchange is of one or two loose lots against up to two on a sheet. It is accepted by annealing, and sought near a
lot's last sheet first, so that few lots move far in time.
"""

import math

from sheetshop_solver.kernels.batching import carve, is_divisible, put_on, set_quantity, sheet_near, take_off
from sheetshop_solver.kernels.chance import below, chance, uniform
from sheetshop_solver.kernels.fitting import fits
from sheetshop_solver.kernels.jit import inline, step
from sheetshop_solver.kernels.plan import Plan, push_loose
from sheetshop_solver.kernels.shop import NONE, Shop

TEMPERATURE = 0.003  # in sheets; each attempt takes its own, up to twice this
PAIRS_UP_TO = 12  # on sheets with more lots, single lots offer choice enough


@inline
def _capacity(shop: Shop, plan: Plan, sheet: int) -> int:
    """That of its family's largest type; with limited stock, of its own."""
    if shop.rules[0].limited and plan.sheets[sheet].type != NONE:
        return int(shop.sheet_types[plan.sheets[sheet].type].capacity)
    return int(shop.sheet_types[shop.families[shop.lots[sheet].family].end_type - 1].capacity)


@inline
def _area(plan: Plan, lot: int) -> int:
    return 0 if lot == NONE else int(plan.lots[lot].area)


@inline
def _burden(plan: Plan, lot: int, capacity: int) -> float:
    """How hard a loose lot is to place. One large lot is harder than two of half its size."""
    share = _area(plan, lot) / capacity
    return share * (1 + 0.03 * share)


@inline
def _room_cost(shop: Shop, room: int, capacity: int) -> float:
    """Concave, so that spare room gathers on a few sheets and the rest stay full. Rectangles always leave some."""
    return (0.05 if shop.rules[0].rectangles else 0.3) * math.sqrt(room / capacity)


@inline
def _least_to_loosen(plan: Plan, sheet: int, needed: int, same: int) -> tuple[int, int]:
    """The one or two lots with the least area that is at least `needed`, or NONE. Not one of the `same` area."""
    least, best_one, best_other = plan.sheets[sheet].load + 1, NONE, NONE
    one = plan.sheets[sheet].first_lot
    while one != NONE:
        area = plan.lots[one].area
        if needed <= area < least and area != same:
            least, best_one, best_other = area, one, NONE
        other = plan.lots[one].next_on_sheet if plan.sheets[sheet].lot_count <= PAIRS_UP_TO else NONE
        while other != NONE:
            if needed <= area + plan.lots[other].area < least:
                least, best_one, best_other = area + plan.lots[other].area, one, other
            other = plan.lots[other].next_on_sheet
        one = plan.lots[one].next_on_sheet
    plan.state[0].effort += plan.sheets[sheet].lot_count // 2
    return best_one, best_other


@inline
def _any_loose(plan: Plan) -> int:
    return NONE if plan.state[0].loose == 0 else int(plan.loose[below(plan, plan.state[0].loose)])


@inline
def _settle(plan: Plan, lot: int) -> None:
    """Strike a lot off the loose ones."""
    state, index = plan.state[0], 0
    while plan.loose[index] != lot:
        index += 1
    state.loose -= 1
    plan.loose[index] = plan.loose[state.loose]


@step
def _fill_up(shop: Shop, plan: Plan, sheet: int, lot: int) -> None:
    """Put as many parts of a loose lot on a sheet as it takes."""
    total, room = plan.lots[lot].quantity, _capacity(shop, plan, sheet) - plan.sheets[sheet].load
    count = int(min(total - 1, room / max(plan.lots[lot].area, 1) * total + 1e-9))
    some = carve(shop, plan, lot, count) if count > 0 else NONE
    if some == NONE:
        return
    while count and not fits(shop, plan, sheet, some):
        count = count * 2 // 3
        set_quantity(shop, plan, some, count)
    set_quantity(shop, plan, lot, total - count)
    if count:
        put_on(shop, plan, sheet, some)


@step
def _exchange(shop: Shop, plan: Plan, sheet: int, leavers: tuple[int, int], newcomers: tuple[int, int]) -> None:
    """Unless the newcomers turn out not to fit, for a reason other than area."""
    for leaver in leavers:
        if leaver != NONE:
            take_off(shop, plan, leaver)
    lot, second = newcomers
    fitted = fits(shop, plan, sheet, lot)
    if fitted:
        put_on(shop, plan, sheet, lot)
        fitted = second == NONE or fits(shop, plan, sheet, second)
        if not fitted:
            take_off(shop, plan, lot)
    if fitted:
        _settle(plan, lot)
        if second != NONE:
            _settle(plan, second)
            put_on(shop, plan, sheet, second)
    for leaver in leavers:
        if leaver != NONE and fitted:
            push_loose(plan, leaver)
        elif leaver != NONE:
            put_on(shop, plan, sheet, leaver)


@inline
def _try_exchange(shop: Shop, plan: Plan, sheet: int, lot: int, temperature: float) -> bool:
    second = _any_loose(plan) if chance(plan, 0.5) else NONE
    second = NONE if second == lot else second
    capacity, incoming = _capacity(shop, plan, sheet), _area(plan, lot) + _area(plan, second)
    needed = plan.sheets[sheet].load + incoming - capacity
    if shop.rules[0].rectangles:  # room by area may not be room enough
        needed = max(needed, 0) + int(uniform(plan) * (incoming - max(needed, 0)))
    one, other = _least_to_loosen(plan, sheet, needed, incoming if second == NONE else NONE)
    harder = _burden(plan, one, capacity) + _burden(plan, other, capacity)
    harder -= _burden(plan, lot, capacity) + _burden(plan, second, capacity)
    room = max(0, capacity - plan.sheets[sheet].load)
    room_left = max(0, room + _area(plan, one) + _area(plan, other) - incoming)
    harder += _room_cost(shop, room_left, capacity) - _room_cost(shop, room, capacity)
    if one == NONE or harder == 0 or harder > 20 * temperature or harder > -temperature * math.log(1 - uniform(plan)):
        return False
    _exchange(shop, plan, sheet, (one, other), (lot, second))
    return True


@inline
def _loose_area(plan: Plan) -> float:
    area = 0.0
    for index in range(plan.state[0].loose):
        area += plan.lots[plan.loose[index]].area
    return area


@step
def place_loose_lots(shop: Shop, plan: Plan, vacancy: int, reserve: int, steps: int) -> bool:
    """True if no lot is loose within so many steps.

    Lots try the `vacancy` first. The `reserve` stays empty until it has room for all that is loose: with a sheet's
    worth more to choose from, exchanges fill the others far better (Buljubašić and Vasquez 2016). Either may be NONE.
    """
    state, temperature = plan.state[0], TEMPERATURE * 2 ** uniform(plan)
    most_effort = state.effort + 8 * steps + 400 * state.loose
    loose_area = _loose_area(plan)
    for done in range(steps + state.loose):
        if state.loose == 0 or state.effort > most_effort:
            break
        state.effort += 3
        if reserve != NONE and loose_area <= _capacity(shop, plan, reserve):
            vacancy, reserve = reserve, NONE
        lot, sheet = _any_loose(plan), vacancy
        if sheet == NONE or not fits(shop, plan, sheet, lot):
            sheet = sheet_near(shop, plan, plan.lots[lot].sheet, done // 16)
        if sheet == NONE:
            continue
        if fits(shop, plan, sheet, lot):
            _settle(plan, lot)
            put_on(shop, plan, sheet, lot)
        elif is_divisible(shop, lot) and chance(plan, 0.5):
            _fill_up(shop, plan, sheet, lot)
        elif not _try_exchange(shop, plan, sheet, lot, temperature):
            continue
        loose_area = _loose_area(plan)
    return bool(state.loose == 0)
