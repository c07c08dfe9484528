"""Moves that change which lots share a sheet. Each returns whether it could be made; if not, undo it."""

from sheetshop_solver.kernels.batching import (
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
from sheetshop_solver.kernels.chance import below, chance, distance, uniform
from sheetshop_solver.kernels.fitting import fits
from sheetshop_solver.kernels.jit import inline, step
from sheetshop_solver.kernels.packing import place_loose_lots
from sheetshop_solver.kernels.plan import LIFTED, Plan, edit_sheet, edit_task, is_task
from sheetshop_solver.kernels.sequencing import (
    any_machine,
    follow_sheet,
    inherit_times,
    last_before,
    place_sheet,
    unlink,
    work_on,
)
from sheetshop_solver.kernels.shop import NONE, Shop
from sheetshop_solver.kernels.task_moves import FARTHEST, walk
from sheetshop_solver.kernels.timing import deliver, mark_stale, sources

LONG_PACKING = 200  # steps


@inline
def is_movable(shop: Shop, plan: Plan, lot: int) -> bool:
    return bool(plan.lots[lot].quantity > 0 and not shop.families[shop.lots[lot].family].locked)


@inline
def _some_parts(plan: Plan, lot: int) -> int:
    """At least one and not all: any number, or just a few."""
    most = plan.lots[lot].quantity - 1
    return 1 + below(plan, most) if chance(plan, 0.5) else distance(plan, most)


@step
def _take_lot_or_part(shop: Shop, plan: Plan, lot: int) -> int:
    """Take a lot off its sheet, or at times only some of its parts. Returns the lot that is off."""
    take_off(shop, plan, lot)
    if is_divisible(shop, lot) and plan.lots[lot].quantity > 1 and chance(plan, 0.3):
        some = carve(shop, plan, lot, _some_parts(plan, lot))
        if some != NONE:
            put_on(shop, plan, plan.lots[lot].sheet, lot)
            return some
    return lot


@inline
def _shift_parts(shop: Shop, plan: Plan, lot: int) -> int:
    """Give some or all parts of a lot to another of its job. Returns that one, off its sheet; or NONE."""
    other, seen, sibling = NONE, 0, shop.jobs[shop.lots[lot].job].first_lot
    while sibling != NONE:
        if sibling != lot and is_movable(shop, plan, sibling):
            seen += 1
            other = sibling if below(plan, seen) == 0 else other
        sibling = shop.lots[sibling].next_of_job
    if other != NONE:
        quantity = plan.lots[lot].quantity
        count = _some_parts(plan, lot) if quantity > 1 and chance(plan, 0.8) else quantity
        take_off(shop, plan, lot)
        take_off(shop, plan, other)
        set_quantity(shop, plan, lot, quantity - count)
        set_quantity(shop, plan, other, plan.lots[other].quantity + count)
        if count < quantity:
            put_on(shop, plan, plan.lots[lot].sheet, lot)
    return other


@step
def transfer_lot(shop: Shop, plan: Plan, lot: int) -> bool:
    """Move a lot to another sheet. Those that must make way go to its old sheet, or further."""
    source, mate = plan.lots[lot].sheet, shop.lots[lot].hinted_mate
    mover = _shift_parts(shop, plan, lot) if is_divisible(shop, lot) and chance(plan, 0.3) else NONE
    if mover != NONE:
        target = plan.lots[mover].sheet
    else:
        goes_home = mate != NONE and plan.lots[mate].quantity and plan.lots[mate].sheet != source and chance(plan, 0.3)
        target = plan.lots[mate].sheet if goes_home else sheet_near(shop, plan, source, 0)
        if target == NONE or target == source:
            return False
        mover = _take_lot_or_part(shop, plan, lot)
        if chance(plan, 0.25):
            loosen(shop, plan, any_lot_on(plan, target))
    vacancy = source if chance(plan, 0.85) else NONE
    return force_on(shop, plan, target, mover) and place_loose_lots(shop, plan, vacancy, NONE, 4)


@step
def split_sheet(shop: Shop, plan: Plan, lot: int) -> bool:
    """Open a sheet for a lot, and for some of those beside it that are due sooner, or later."""
    source, sheet = plan.lots[lot].sheet, empty_sheet(shop, plan, shop.lots[lot].family)
    if sheet == NONE:
        return False
    mover = _take_lot_or_part(shop, plan, lot)
    if plan.sheets[source].lot_count == 0 or not force_on(shop, plan, sheet, mover):
        return False
    sooner, share, due = chance(plan, 0.5), 2 * uniform(plan), shop.times[shop.lots[lot].first_operation].latest_end
    other = plan.sheets[source].first_lot
    while other != NONE and plan.sheets[source].lot_count > 1:
        following = plan.lots[other].next_on_sheet
        if (shop.times[shop.lots[other].first_operation].latest_end < due) == sooner and chance(plan, share):
            take_off(shop, plan, other)
            put_on(shop, plan, sheet if fits(shop, plan, sheet, other) else source, other)
        other = following
    return True


@inline
def _lighter_sheet(shop: Shop, plan: Plan, sheet: int) -> int:
    for _ in range(2):
        other = sheet_near(shop, plan, sheet, 0)
        if other != NONE and plan.sheets[other].load < plan.sheets[sheet].load:
            sheet = other
    return sheet


@inline
def _loosen_all(shop: Shop, plan: Plan, sheet: int) -> None:
    while plan.sheets[sheet].lot_count:
        loosen(shop, plan, plan.sheets[sheet].first_lot)


@step
def dissolve_sheet(shop: Shop, plan: Plan, sheet: int, steps: int) -> bool:
    """Spread the lots of a light sheet over the rest of its family."""
    family = shop.families[shop.lots[sheet].family]
    if plan.sheets_in_use[shop.lots[sheet].family] * shop.sheet_types[family.end_type - 1].area <= family.least_area:
        return False
    sheet = _lighter_sheet(shop, plan, sheet)
    _loosen_all(shop, plan, sheet)
    reserve = sheet_near(shop, plan, sheet, 0) if steps > LONG_PACKING and chance(plan, 0.8) else NONE
    if reserve != NONE:
        reserve = _lighter_sheet(shop, plan, reserve)
        _loosen_all(shop, plan, reserve)
    return place_loose_lots(shop, plan, NONE, reserve, steps)


@inline
def trade_types(shop: Shop, plan: Plan, lot: int) -> bool:
    """Let a sheet choose its type again, before another one that may have what it wants."""
    other = below(plan, len(shop.lots))
    edit_sheet(plan, plan.lots[lot].sheet)
    if is_movable(shop, plan, other):
        edit_sheet(plan, plan.lots[other].sheet)
    return True


@inline
def _keeps_its_places(shop: Shop, plan: Plan, sheet: int) -> bool:
    """Give a sheet's tasks the times of its present lots. False if it is new, or one of its places will not do."""
    keeps = True
    for index in range(shop.lots[sheet].first_operation, shop.lots[sheet].end_operation):
        inherit_times(shop, plan, index)
        task = plan.tasks[index]
        task.work = work_on(shop, plan, index, task.machine)
        if task.slot == LIFTED:
            plan.details[index].hold = 0
        keeps &= task.work != NONE and task.slot > max(0, sources(shop, plan, index)[1])
        mark_stale(plan, index, True)
        if shop.rules[0].hinted and task.slot != LIFTED:
            mark_stale(plan, task.after, True)  # its order in the hint depends on this sheet's lots
    return keeps


@inline
def _place_for_sheet(shop: Shop, plan: Plan, sheet: int, near_slot: int) -> int:
    """A task or head for a sheet's first task to go behind: near its old neighbours, or in time for one of its lots."""
    first = shop.lots[sheet].first_operation
    before = last_before(shop, plan, any_machine(shop, plan, first), near_slot)
    if chance(plan, 0.5):
        steps = distance(plan, FARTHEST) - 1
        return walk(shop, plan, before, steps if chance(plan, 0.5) else -steps - 1)
    times = shop.times[shop.lots[any_lot_on(plan, sheet)].first_operation]
    latest = times.latest_end - 2 * times.tail * uniform(plan)
    for _ in range(FARTHEST):
        after = plan.tasks[before].after
        if is_task(shop, before) and plan.tasks[before].end > latest:
            before = plan.tasks[before].before
        elif is_task(shop, after) and plan.tasks[after].end <= latest:
            before = after
        else:
            break
    return before


@step
def schedule_changed_sheets(shop: Shop, plan: Plan, near_slot: int) -> bool:
    """Bring the machines in line with the sheets that this move has opened, closed or changed."""
    state = plan.state[0]
    for index in range(state.saved_lots):
        lot = plan.lots[plan.saved_lots[index].id]
        if shop.lots[lot.id].next_task != NONE and lot.quantity:
            edit_task(plan, shop.lots[lot.id].next_task).source = shop.lots[lot.sheet].end_operation - 1
    for index in range(state.saved_sheets):
        sheet = plan.saved_sheets[index].id
        first = shop.lots[sheet].first_operation
        if plan.sheets[sheet].lot_count == 0:
            for task in range(first, shop.lots[sheet].end_operation):
                unlink(plan, task)
        elif not _keeps_its_places(shop, plan, sheet):
            before = _place_for_sheet(shop, plan, sheet, near_slot)
            if not place_sheet(shop, plan, first, before):
                return False
    for index in range(state.saved_lots):
        saved = plan.saved_lots[index]
        if plan.lots[saved.id].sheet == saved.sheet and plan.lots[saved.id].quantity == saved.quantity:
            continue
        if not follow_sheet(shop, plan, saved.id):
            return False
        if shop.lots[saved.id].next_task == NONE:
            deliver(shop, plan, shop.lots[saved.id].job, True)
    return True
