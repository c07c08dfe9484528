"""From any genes to a timed plan, repairing what must be repaired. Each step returns whether it had to."""

from sheetshop_solver.kernels.batching import put_on, set_quantity, take_off
from sheetshop_solver.kernels.borrowing import borrow
from sheetshop_solver.kernels.fitting import choose_type, fits, holds, in_stock, set_type, share_machines
from sheetshop_solver.kernels.genes import Genes, alone_gene, choice, machine_gene
from sheetshop_solver.kernels.jit import inline, kernel, step
from sheetshop_solver.kernels.plan import (
    LIFTED,
    TOTALS,
    VIOLATION,
    Plan,
    begin_move,
    edit_task,
    forget_stale,
    head,
    task_of,
)
from sheetshop_solver.kernels.sequencing import allowed_machine, inherit_times, work_on
from sheetshop_solver.kernels.shop import NONE, Shop
from sheetshop_solver.kernels.tallying import idle_energy, tally
from sheetshop_solver.kernels.tidying import give_slots, sort_by_key, tidy
from sheetshop_solver.kernels.timing import mark_stale, retime, sources
from sheetshop_solver.units import MOST_UNITS

NEIGHBOURS_TRIED = 40  # lots on either side whose sheets a lot tries to join
JUST_AFTER = 1e-12


@step
def _clear(shop: Shop, plan: Plan) -> None:
    state = plan.state[0]
    state.move = state.task_count = state.first_stale = state.idle_energy = 0
    state.last_stale = len(plan.slots) - 1
    forget_stale(plan)
    for total in range(TOTALS):
        plan.totals[total] = 0
    for index in range(len(plan.stock_used)):
        plan.stock_used[index] = 0
    for slot in range(len(plan.slots)):
        plan.slots[slot] = NONE
    for index in range(len(plan.tasks)):
        task, detail = plan.tasks[index], plan.details[index]
        task.id, task.slot, task.leaves_class = index, LIFTED, NONE
        task.saved_in = task.end = task.release = 0
        detail.transfer = detail.hold = detail.length = detail.overrun = detail.movement = 0
    for index in range(len(shop.operations)):
        task, operation = plan.tasks[index], shop.operations[index]
        task.machine = shop.centers[operation.center].first_machine
        task.source = len(plan.tasks) - 1 if operation.leads or operation.joins else index - 1
    plan.tasks[len(plan.tasks) - 1].slot = 0
    for machine in range(len(shop.machines)):
        first, last = plan.tasks[head(shop, machine)], plan.tasks[head(shop, machine) + 1]
        first.machine, first.slot, first.after = machine, 0, last.id
        last.machine, last.slot, last.before = machine, len(plan.slots) - 1, first.id
        first.end, first.leaves_class = shop.machines[machine].free_time, shop.machines[machine].initial_class
    for index in range(len(shop.jobs)):
        job, known = plan.jobs[index], shop.jobs[index]
        job.id, job.saved_in, job.completion = index, 0, known.floor
        plan.totals[VIOLATION] += max(0, known.floor - known.deadline)
    for index in range(len(shop.lots)):
        lot, sheet = plan.lots[index], plan.sheets[index]
        lot.id, lot.sheet, lot.saved_in = index, NONE, 0
        sheet.id, sheet.first_lot, sheet.type = index, NONE, NONE
        sheet.load = sheet.lot_count = sheet.saved_in = sheet.long_side = sheet.short_side = 0


@step
def _divide_job(shop: Shop, plan: Plan, genes: Genes, job: int) -> bool:
    """As the genes say if that adds up and each lot fits a sheet, else in the plainest way."""
    part, total, sound, lot = shop.parts[job], 0, True, shop.jobs[job].first_lot
    while lot != NONE:
        if not shop.families[shop.lots[lot].family].locked:
            quantity = round(genes[shop.rules[0].first_quantity_gene + lot] * part.quantity)
            set_quantity(shop, plan, lot, quantity)
            total, sound = total + quantity, sound and (quantity <= part.most_per_sheet or fits(shop, plan, lot, lot))
        lot = shop.lots[lot].next_of_job
    if sound and total == part.to_cut:
        return False
    lot = shop.jobs[job].first_lot
    while lot != NONE:
        set_quantity(shop, plan, lot, shop.lots[lot].quantity)
        lot = shop.lots[lot].next_of_job
    return True


@inline
def _leader(shop: Shop, operation: int) -> int:
    """The operation that holds the turn of a first operation: for all lots of a fixed sheet, that of the first."""
    if shop.operations[operation].on_sheet:
        family = shop.families[shop.lots[shop.operations[operation].owner].family]
        if family.locked:
            return int(shop.lots[family.first_lot].first_operation)
    return operation


@inline
def _last_turn(shop: Shop, plan: Plan, job: int) -> float:
    """The latest turn among a job's first operations."""
    lot = shop.jobs[job].first_lot
    turn = plan.keys[shop.jobs[job].first_operation] if lot == NONE else 0.0
    while lot != NONE:
        if plan.lots[lot].quantity:
            turn = max(turn, plan.keys[_leader(shop, shop.lots[lot].first_operation)])
        lot = shop.lots[lot].next_of_job
    return float(turn)


@step
def _follow_predecessors(shop: Shop, plan: Plan) -> bool:
    """Give each job a later first turn than those it comes after. No batching by equal turns can then be a cycle."""
    repaired, changed = False, True
    while changed:  # a second time only if a fixed sheet ties jobs together
        changed = False
        for job in range(len(shop.jobs)):
            turn = _last_turn(shop, plan, job)
            for index in range(shop.jobs[job].first_dependent, shop.jobs[job].end_dependent):
                operation = _leader(shop, shop.dependents[index])
                if plan.keys[operation] <= turn:
                    plan.keys[operation], changed, repaired = turn + JUST_AFTER, True, True
    return repaired


@step
def _give_type(shop: Shop, plan: Plan, genes: Genes, sheet: int) -> bool:
    """Whether a sheet's lots can share it. If so it gets the type that its gene names, or else the best there is."""
    family = shop.families[shop.lots[sheet].family]
    if family.restricted and not share_machines(shop, plan, plan.sheets[sheet].first_lot):
        return False
    if shop.rules[0].limited:
        wanted = choice(genes[shop.rules[0].first_type_gene + sheet], family.first_type, family.end_type)
        if in_stock(shop, plan, wanted) and holds(shop, plan, sheet, wanted):
            set_type(shop, plan, sheet, wanted)
            return True
    return choose_type(shop, plan, sheet)


@inline
def _sheet_to_join(shop: Shop, plan: Plan, place: int, count: int) -> int:
    """The sheet nearest in turn that has room for the lot at `place` in the order, or NONE."""
    first = plan.order[place]
    job, times = shop.jobs[shop.lots[shop.operations[first].owner].job], shop.times[first]
    if job.first_dependent < job.end_dependent or times.first_predecessor < times.end_predecessor:
        return NONE  # its turn must not change
    for away in range(1, NEIGHBOURS_TRIED + 1):
        for other in (place - away, place + away):
            sheet = plan.lots[shop.operations[plan.order[other]].owner].sheet if 0 <= other < count else NONE
            if sheet != NONE and fits(shop, plan, sheet, shop.operations[first].owner):
                return int(sheet)
    return NONE


@step
def _batch_family(shop: Shop, plan: Plan, genes: Genes, family: int) -> bool:
    """Put a family's lots on sheets, each named after the lot that opens it."""
    count, repaired = 0, False
    for lot in range(shop.families[family].first_lot, shop.families[family].end_lot):
        if shop.families[family].locked:
            put_on(shop, plan, shop.families[family].first_lot, lot)
        elif plan.lots[lot].quantity:
            plan.order[count] = shop.lots[lot].first_operation
            count += 1
    sort_by_key(plan, count)
    place = 0
    while place < count:
        sheet, end = shop.operations[plan.order[place]].owner, place + 1
        while end < count and plan.keys[plan.order[end]] == plan.keys[plan.order[place]]:
            end += 1
        if end > place + 1 or genes[alone_gene(shop, sheet)] >= 0.5:
            # All at once: the packer may lay out a set of lots and yet fail on some of them.
            for member in range(place, end):
                if plan.sheets[sheet].load <= MOST_UNITS:
                    put_on(shop, plan, sheet, shop.operations[plan.order[member]].owner)
            while not _give_type(shop, plan, genes, sheet):
                lot, repaired = plan.sheets[sheet].first_lot, True
                take_off(shop, plan, lot)
                plan.lots[lot].sheet = NONE
        place = end
    for place in range(count):
        lot = shop.operations[plan.order[place]].owner
        if plan.lots[lot].sheet == NONE:
            sheet = _sheet_to_join(shop, plan, place, count)
            repaired |= sheet == NONE
            sheet = lot if sheet == NONE else sheet
            put_on(shop, plan, sheet, lot)
            set_type(shop, plan, sheet, NONE)
            _give_type(shop, plan, genes, sheet)
    return repaired


@step
def _add_tasks(shop: Shop, plan: Plan, genes: Genes, first: int, end: int) -> bool:
    """Add a sheet's or a job's tasks to the order, on their machines."""
    state, rules, repaired = plan.state[0], shop.rules[0], False
    for index in range(first, end):
        operation, task = shop.operations[index], edit_task(plan, index)
        center = shop.centers[operation.center]
        wanted = choice(genes[machine_gene(shop, index)], center.first_machine, center.end_machine)
        task.machine = allowed_machine(shop, plan, index, wanted)
        task.work = work_on(shop, plan, index, task.machine)
        if operation.on_sheet:
            inherit_times(shop, plan, index)
        else:
            task.release, plan.details[index].transfer = shop.times[index].release, shop.times[index].transfer
        if rules.waits and shop.times[index].pinned_end == NONE:
            plan.details[index].hold = int(genes[rules.first_hold_gene + index] * rules.longest_hold)
        task.end = round(plan.keys[index] * 2**50)  # its turn stands in for its end, so that `sources` finds the latest
        source_end = sources(shop, plan, index)[0]
        repaired |= task.machine != wanted or source_end > task.end
        task.end = max(task.end, source_end)
        plan.order[state.task_count], plan.keys[index] = index, task.end
        state.task_count += 1
        task.slot = 0
    return repaired


@inline
def _is_cut(shop: Shop, plan: Plan, job: int) -> bool:
    """Whether all sheets of a job are in the order."""
    lot = shop.jobs[job].first_lot
    while lot != NONE:
        task = task_of(shop, plan, shop.lots[lot].first_operation)
        if task != NONE and plan.tasks[task].slot == LIFTED:
            return False
        lot = shop.lots[lot].next_of_job
    return True


@step
def _order_tasks(shop: Shop, plan: Plan, genes: Genes) -> bool:
    """Order all tasks by turn, but none before one that it waits for."""
    count, repaired = 0, False
    for index in range(len(shop.operations)):
        operation = shop.operations[index]
        if operation.leads and (not operation.on_sheet or plan.sheets[operation.owner].lot_count):
            plan.order[count] = index
            count += 1
    sort_by_key(plan, count)
    for place in range(count):
        plan.spare[place] = plan.order[place]
    for place in range(count):
        first = plan.spare[place]
        owner = shop.operations[first].owner
        if not shop.operations[first].on_sheet:
            repaired |= _add_tasks(shop, plan, genes, first, shop.jobs[owner].end_operation)
            continue
        repaired |= _add_tasks(shop, plan, genes, first, shop.lots[owner].end_operation)
        lot = plan.sheets[owner].first_lot
        while lot != NONE:
            following, job = shop.lots[lot].next_task, shop.lots[lot].job
            if following != NONE and plan.tasks[following].slot == LIFTED and _is_cut(shop, plan, job):
                edit_task(plan, following).source = shop.lots[owner].end_operation - 1
                repaired |= _add_tasks(shop, plan, genes, following, shop.jobs[job].end_operation)
            lot = plan.lots[lot].next_on_sheet
    sort_by_key(plan, plan.state[0].task_count)
    return repaired


@kernel
def decode(shop: Shop, plan: Plan, genes: Genes) -> bool:
    """Make a timed plan from any genes. True if they had to be repaired.

    Repair divides a job anew, moves a lot off a sheet that cannot hold it, a task off a machine that may not do it, and
    a turn behind those that it waits for. Deadlines, pins and stock are not repaired: they count as a violation.
    """
    shop, plan = borrow(shop), borrow(plan)
    _clear(shop, plan)
    begin_move(plan)
    repaired = False
    for operation in range(len(shop.operations)):
        plan.keys[operation] = genes[operation]
    for lot in range(len(shop.lots)):
        set_quantity(shop, plan, lot, shop.lots[lot].quantity)
    for job in range(len(shop.jobs)):
        if shop.parts[job].divisible:
            repaired |= _divide_job(shop, plan, genes, job)
    if shop.rules[0].assemblies:
        repaired |= _follow_predecessors(shop, plan)
    for family in range(len(shop.families)):
        repaired |= _batch_family(shop, plan, genes, family)
    repaired |= _order_tasks(shop, plan, genes)
    give_slots(plan)
    for place in range(plan.state[0].task_count):
        task = plan.tasks[plan.order[place]]
        last = plan.tasks[head(shop, task.machine) + 1]
        task.before, task.after, task.end = last.before, last.id, 0
        plan.tasks[last.before].after = task.id
        last.before = task.id
        mark_stale(plan, task.id, True)
    retime(shop, plan)
    if not shop.rules[0].plain:
        tally(shop, plan)
        plan.state[0].idle_energy = idle_energy(shop, plan)  # for the metrics, even if it is no objective
    tidy(shop, plan)
    return repaired
