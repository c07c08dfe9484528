"""Empty a few sheets of a family, and fill new ones with their lots, one at a time and the largest lots first."""

from sheetshop_solver.kernels.packing.fit import choose_type, first_type_from, fits_type, in_stock, set_type
from sheetshop_solver.kernels.packing.lots import carve, is_divisible, loosen, put_on, set_quantity, take_off
from sheetshop_solver.kernels.runtime.jit import inline, routine
from sheetshop_solver.kernels.state.chance import below, chance, distance, uniform
from sheetshop_solver.kernels.state.data import NONE, Data
from sheetshop_solver.kernels.state.draft import Draft
from sheetshop_solver.kernels.state.trial import Trial
from sheetshop_solver.parameters import PARAMETERS

REPACKING = PARAMETERS.repacking


@inline
def _any_sheet(data: Data, draft: Draft, family_index: int) -> int:
    """That of any lot, so perhaps one that has just been emptied."""
    family = data.families[family_index]
    lot = family.first_lot + below(draft, family.end_lot - family.first_lot)
    while not draft.lots[lot].quantity:
        lot = lot + 1 if lot + 1 < family.end_lot else family.first_lot
    return int(draft.lots[lot].sheet)


@inline
def _waste(data: Data, draft: Draft, index: int) -> float:
    sheet = draft.sheets[index]
    return -1.0 if sheet.type == NONE else float(1 - sheet.load / data.sheet_types[sheet.type].capacity)


@routine
def _empty(data: Data, draft: Draft, sheet: int) -> None:
    while draft.sheets[sheet].lot_count:
        loosen(data, draft, draft.sheets[sheet].first_lot)
    set_type(data, draft, sheet, NONE)


@routine
def empty_some(data: Data, draft: Draft, family_index: int, whole: bool) -> None:
    """Wasteful sheets are the likelier. At times the other sheets of a divided job go too."""
    family = data.families[family_index]
    for sheet in range(family.first_lot, family.end_lot if whole else 0):
        if draft.sheets[sheet].lot_count:
            _empty(data, draft, sheet)
    for number in range(0 if whole else 1 + below(draft, REPACKING.most_sheets)):
        sheet, most_drawn = _any_sheet(data, draft, family_index), family.end_lot - family.first_lot
        drawn = int(min(most_drawn, REPACKING.most_drawn) ** uniform(draft)) if chance(draft, 1 / (1 + number)) else 0
        for _ in range(drawn):
            other = _any_sheet(data, draft, family_index)
            sheet = other if _waste(data, draft, other) > _waste(data, draft, sheet) else sheet
        draft.state[0].effort += drawn // 2
        _empty(data, draft, sheet)
    lot = draft.loose[below(draft, draft.state[0].loose)]
    if is_divisible(data, lot) and chance(draft, REPACKING.whole_job):
        lot, most = data.jobs[data.lots[lot].job].first_lot, draft.state[0].saved_sheets + REPACKING.most_siblings
        while lot != NONE and draft.state[0].saved_sheets < most:
            if data.lots[lot].family == family_index and draft.lots[lot].quantity:
                _empty(data, draft, draft.lots[lot].sheet)
            lot = data.lots[lot].next_of_job


@routine
def _sort_loose(draft: Draft) -> None:
    """By their keys, falling. Shell's sort."""
    count, loose = draft.state[0].loose, draft.loose
    step = max(1, count // 3)
    while step:
        for index in range(step, count):
            lot, place = loose[index], index
            while place >= step and draft.keys[loose[place - step]] < draft.keys[lot]:
                loose[place] = loose[place - step]
                place -= step
            loose[place] = lot
        step = (step + 1) // 3
        draft.state[0].effort += count // 4


@routine
def _line_up(data: Data, draft: Draft) -> None:
    """Leave each job one loose lot, and put the larger ones first, give or take."""
    state, loose, kept = draft.state[0], draft.loose, 0
    for index in range(state.loose):
        draft.chain[data.lots[loose[index]].job] = NONE
    for index in range(state.loose):
        lot, job = loose[index], data.lots[loose[index]].job
        if draft.chain[job] == NONE:
            draft.chain[job], loose[kept], kept = lot, lot, kept + 1
        else:
            set_quantity(
                data, draft, draft.chain[job], draft.lots[draft.chain[job]].quantity + draft.lots[lot].quantity
            )
            set_quantity(data, draft, lot, 0)
    state.loose, noise, measure = kept, REPACKING.most_noise * uniform(draft) ** 2, below(draft, 4)
    for index in range(kept):
        lot, sides = draft.lots[loose[index]], data.lots[loose[index]]
        size = float(lot.area) / (lot.quantity if measure == 0 else 1)
        if measure == 1 and data.sheet_rules[0].rectangles:
            size = sides.long_side**2 * sides.short_side**0.5
        draft.keys[lot.id] = size * (1 + noise * uniform(draft)) ** 2
    _sort_loose(draft)


@routine
def _add(data: Data, draft: Draft, sheet: int, lot: int, kind: int, may_divide: bool) -> bool:
    """Put a loose lot on a sheet of this type, or as many of its parts as fit. True if it is no longer loose."""
    if fits_type(data, draft, sheet, lot, kind):
        put_on(data, draft, sheet, lot)
        return True
    total, room = draft.lots[lot].quantity, data.sheet_types[kind].capacity - draft.sheets[sheet].load
    sure, most = 0, int(min(total - 1, room / max(draft.lots[lot].area, 1) * total + 1e-9))
    some = carve(data, draft, lot, 1) if may_divide and most > 0 and is_divisible(data, lot) else NONE
    if some == NONE:
        return False
    count = 1
    while sure < most:
        set_quantity(data, draft, some, count)
        sure, most = (count, most) if fits_type(data, draft, sheet, some, kind) else (sure, count - 1)
        count = (sure + most + 1) // 2
    set_quantity(data, draft, some, sure)
    set_quantity(data, draft, lot, total - sure)
    if sure:
        put_on(data, draft, sheet, some)
    return False


@routine
def _snuggest_type(data: Data, draft: Draft, sheet: int, lot: int, quantity: int) -> int:
    """The first in stock that holds so many parts of a loose lot, or NONE."""
    total = draft.lots[lot].quantity
    set_quantity(data, draft, lot, quantity)
    put_on(data, draft, sheet, lot)
    kind = first_type_from(data, draft, sheet, data.families[data.lots[lot].family].first_type, True)
    take_off(data, draft, lot)
    set_quantity(data, draft, lot, total)
    return kind


@inline
def _any_type(data: Data, draft: Draft, family_index: int) -> int:
    """The largest are the likeliest, so that thousands of remnants do not crowd out the few formats."""
    family = data.families[family_index]
    count = family.end_type - family.first_type
    place = below(draft, count) if count <= REPACKING.few_types else distance(draft, count) - 1
    return int(data.sheet_types[family.first_type + place].by_capacity)


@routine
def _open(data: Data, draft: Draft, sheet: int, lot: int, wished: int) -> int:
    """Put some or all of a lot on an empty sheet. Returns the type for which to fill it, or NONE."""
    family = data.families[data.lots[lot].family]
    if wished == NONE:
        single = is_divisible(data, lot) and chance(draft, 0.5)
        wished = _snuggest_type(data, draft, sheet, lot, 1 if single else draft.lots[lot].quantity)
    tried = min(family.end_type - family.first_type, REPACKING.few_types)
    for place in range(-1, 2 * tried):  # then the largest in stock, and last any
        kind = wished if place < 0 else data.sheet_types[family.first_type + place % tried].by_capacity
        if kind != NONE and in_stock(data, draft, kind) == (place < tried):
            _add(data, draft, sheet, lot, kind, True)
            if draft.sheets[sheet].lot_count:
                return int(kind)
    return NONE


@routine
def refill(data: Data, draft: Draft, trial: Trial, family_index: int, most_effort: int) -> bool:
    """False if a lot is left loose."""
    state, family, sheet = draft.state[0], data.families[family_index], draft.saved_sheets[0].id + 0
    _line_up(data, draft)
    wished, keeps_wish, divides = _any_type(data, draft, family_index), chance(draft, 0.5), chance(draft, 0.5)
    while state.loose and state.effort < most_effort and not trial.stop[0]:
        while draft.sheets[sheet].lot_count:
            sheet = sheet + 1 if sheet + 1 < family.end_lot else family.first_lot
        wished = wished if keeps_wish else _any_type(data, draft, family_index)
        snug = family.end_type - family.first_type > 1 and chance(draft, REPACKING.snug) and not keeps_wish
        kind = _open(data, draft, sheet, draft.loose[0], NONE if snug else wished)
        if kind == NONE:
            return False
        kept, misses = int(draft.sheets[sheet].first_lot != draft.loose[0]), 0
        for index in range(1, state.loose):
            lot, room = draft.loose[index], data.sheet_types[kind].capacity - draft.sheets[sheet].load
            has_room = draft.lots[lot].area <= room or (divides and is_divisible(data, lot))
            if has_room and misses <= index * REPACKING.misses // state.loose + REPACKING.misses:
                if _add(data, draft, sheet, lot, kind, divides):
                    continue
                misses += 1
            draft.loose[kept], kept = lot, kept + 1
        state.effort, state.loose = state.effort + 4 + state.loose // 2, kept
        if not choose_type(data, draft, sheet, kind, False):
            set_type(data, draft, sheet, kind)
    return bool(state.loose == 0)
