"""Bin packing: find sheets in use for the loose lots, by exchanging them for lots that are easier to place.

An exchange is of one or two loose lots against up to two on a sheet. It is accepted by annealing, and sought near a
lot's last sheet first, so that few lots move far in time.
"""

import math

from sheetshop_solver.kernels.packing.fit import fits
from sheetshop_solver.kernels.packing.lots import carve, is_divisible, put_on, set_quantity, sheet_near, take_off
from sheetshop_solver.kernels.runtime.jit import inline, routine
from sheetshop_solver.kernels.state.chance import below, chance, uniform
from sheetshop_solver.kernels.state.data import NONE, Data
from sheetshop_solver.kernels.state.draft import Draft, push_loose
from sheetshop_solver.parameters import PARAMETERS

PACKING = PARAMETERS.packing


@inline
def _capacity(data: Data, draft: Draft, sheet: int) -> int:
    """That of its family's largest type; with limited stock, of its own."""
    if data.rules[0].limited and draft.sheets[sheet].type != NONE:
        return int(data.sheet_types[draft.sheets[sheet].type].capacity)
    return int(data.sheet_types[data.families[data.lots[sheet].family].end_type - 1].most_capacity)


@inline
def _area(draft: Draft, lot: int) -> int:
    return 0 if lot == NONE else int(draft.lots[lot].area)


@inline
def _burden(draft: Draft, lot: int, capacity: int) -> float:
    """How hard a loose lot is to place."""
    share = _area(draft, lot) / capacity
    return share * (1 + PACKING.size_burden * share)


@inline
def _room_cost(data: Data, room: int, capacity: int) -> float:
    """Concave, so that spare room gathers on a few sheets and the rest stay full."""
    return (PACKING.room_cost_nested if data.sheet_rules[0].rectangles else PACKING.room_cost) * math.sqrt(
        room / capacity
    )


@inline
def _least_to_loosen(draft: Draft, sheet: int, needed: int, same: int) -> tuple[int, int]:
    """The one or two lots with the least area that is at least `needed`, or NONE. Not one of the `same` area."""
    least, best_one, best_other = draft.sheets[sheet].load + 1, NONE, NONE
    one = draft.sheets[sheet].first_lot
    while one != NONE:
        area = draft.lots[one].area
        if needed <= area < least and area != same:
            least, best_one, best_other = area, one, NONE
        other = draft.lots[one].next_on_sheet if draft.sheets[sheet].lot_count <= PACKING.pairs_up_to else NONE
        while other != NONE:
            if needed <= area + draft.lots[other].area < least:
                least, best_one, best_other = area + draft.lots[other].area, one, other
            other = draft.lots[other].next_on_sheet
        one = draft.lots[one].next_on_sheet
    draft.state[0].effort += draft.sheets[sheet].lot_count // 2
    return best_one, best_other


@inline
def _any_loose(draft: Draft) -> int:
    return NONE if draft.state[0].loose == 0 else int(draft.loose[below(draft, draft.state[0].loose)])


@inline
def _settle(draft: Draft, lot: int) -> None:
    """Strike a lot off the loose ones."""
    state, index = draft.state[0], 0
    while draft.loose[index] != lot:
        index += 1
    state.loose -= 1
    draft.loose[index] = draft.loose[state.loose]


@routine
def _fill_up(data: Data, draft: Draft, sheet: int, lot: int) -> None:
    """Put as many parts of a loose lot on a sheet as it takes."""
    total, room = draft.lots[lot].quantity, _capacity(data, draft, sheet) - draft.sheets[sheet].load
    count = int(min(total - 1, room / max(draft.lots[lot].area, 1) * total + 1e-9))
    some = carve(data, draft, lot, count) if count > 0 else NONE
    if some == NONE:
        return
    while count and not fits(data, draft, sheet, some):
        count = count * 2 // 3
        set_quantity(data, draft, some, count)
    set_quantity(data, draft, lot, total - count)
    if count:
        put_on(data, draft, sheet, some)


@routine
def _exchange(data: Data, draft: Draft, sheet: int, leavers: tuple[int, int], newcomers: tuple[int, int]) -> None:
    """Unless the newcomers turn out not to fit, for a reason other than area."""
    for leaver in leavers:
        if leaver != NONE:
            take_off(data, draft, leaver)
    lot, second = newcomers
    fitted = fits(data, draft, sheet, lot)
    if fitted:
        put_on(data, draft, sheet, lot)
        fitted = second == NONE or fits(data, draft, sheet, second)
        if not fitted:
            take_off(data, draft, lot)
    if fitted:
        _settle(draft, lot)
        if second != NONE:
            _settle(draft, second)
            put_on(data, draft, sheet, second)
    for leaver in leavers:
        if leaver != NONE and fitted:
            push_loose(draft, leaver)
        elif leaver != NONE:
            put_on(data, draft, sheet, leaver)


@inline
def _try_exchange(data: Data, draft: Draft, sheet: int, lot: int, temperature: float) -> bool:
    second = _any_loose(draft) if chance(draft, 0.5) else NONE
    second = NONE if second == lot else second
    capacity, incoming = _capacity(data, draft, sheet), _area(draft, lot) + _area(draft, second)
    needed = draft.sheets[sheet].load + incoming - capacity
    if data.sheet_rules[0].rectangles:  # room by area may not be room enough
        needed = max(needed, 0) + int(uniform(draft) * (incoming - max(needed, 0)))
    one, other = _least_to_loosen(draft, sheet, needed, incoming if second == NONE else NONE)
    harder = _burden(draft, one, capacity) + _burden(draft, other, capacity)
    harder -= _burden(draft, lot, capacity) + _burden(draft, second, capacity)
    room = max(0, capacity - draft.sheets[sheet].load)
    room_left = max(0, room + _area(draft, one) + _area(draft, other) - incoming)
    harder += _room_cost(data, room_left, capacity) - _room_cost(data, room, capacity)
    if one == NONE or harder == 0 or harder > 20 * temperature or harder > -temperature * math.log(1 - uniform(draft)):
        return False
    _exchange(data, draft, sheet, (one, other), (lot, second))
    return True


@inline
def _loose_area(draft: Draft) -> float:
    area = 0.0
    for index in range(draft.state[0].loose):
        area += draft.lots[draft.loose[index]].area
    return area


@routine
def place_loose_lots(data: Data, draft: Draft, vacancy: int, reserve: int, steps: int) -> bool:
    """True if no lot is loose within so many steps.

    Lots try the `vacancy` first. The `reserve` stays empty until it has room for all that is loose: with a sheet's
    worth more to choose from, exchanges fill the others far better (Buljubašić and Vasquez 2016). Either may be NONE.
    """
    state, temperature = draft.state[0], PACKING.temperature * 2 ** uniform(draft)
    most_effort = state.effort + PACKING.least_effort_per_step * steps + PACKING.effort_per_lot * state.loose
    loose_area = _loose_area(draft)
    for done in range(steps + state.loose):
        if state.loose == 0 or state.effort > most_effort:
            break
        state.effort += 3
        if reserve != NONE and loose_area <= _capacity(data, draft, reserve):
            vacancy, reserve = reserve, NONE
        lot, sheet = _any_loose(draft), vacancy
        if sheet == NONE or not fits(data, draft, sheet, lot):
            sheet = sheet_near(data, draft, draft.lots[lot].sheet, done // PACKING.steps_per_turn)
        if sheet == NONE:
            continue
        if fits(data, draft, sheet, lot):
            _settle(draft, lot)
            put_on(data, draft, sheet, lot)
        elif is_divisible(data, lot) and chance(draft, 0.5):
            _fill_up(data, draft, sheet, lot)
        elif not _try_exchange(data, draft, sheet, lot, temperature):
            continue
        loose_area = _loose_area(draft)
    return bool(state.loose == 0)
