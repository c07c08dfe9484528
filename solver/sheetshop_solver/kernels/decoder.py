"""From any genes to a timed draft, repairing what must be repaired. Each routine returns whether it had to."""

from sheetshop_solver.kernels.moves.links import allowed_machine, inherit_times, work_on
from sheetshop_solver.kernels.packing.fit import choose_type, fits, holds, in_stock, set_type, share_machines
from sheetshop_solver.kernels.packing.lots import put_on, set_quantity, take_off
from sheetshop_solver.kernels.runtime.jit import inline, kernel, routine
from sheetshop_solver.kernels.runtime.pointers import borrow
from sheetshop_solver.kernels.state.changes import equal_sheet, set_hinted
from sheetshop_solver.kernels.state.data import NONE, Data
from sheetshop_solver.kernels.state.draft import (
    LIFTED,
    TOTALS,
    VIOLATION,
    Draft,
    begin_move,
    edit_task,
    forget_stale,
    head,
    task_of,
)
from sheetshop_solver.kernels.state.genes import Genes, alone_gene, choice, machine_gene
from sheetshop_solver.kernels.timing.slots import give_slots, sort_by_key, tidy
from sheetshop_solver.kernels.timing.times import mark_stale, retime, sources
from sheetshop_solver.kernels.timing.totals import idle_energy, tally
from sheetshop_solver.model.units import MOST_UNITS
from sheetshop_solver.parameters import PARAMETERS

PACKING = PARAMETERS.packing
JUST_AFTER = 1e-12


@routine
def _clear(data: Data, draft: Draft) -> None:
    state = draft.state[0]
    state.move = state.task_count = state.first_stale = state.idle_energy = 0
    state.last_stale = len(draft.slots) - 1
    forget_stale(draft)
    for total in range(TOTALS):
        draft.totals[total] = 0
    for index in range(len(draft.stock_used)):
        draft.stock_used[index] = 0
    for slot in range(len(draft.slots)):
        draft.slots[slot] = NONE
    for index in range(len(draft.tasks)):
        task, detail = draft.tasks[index], draft.details[index]
        task.id, task.slot, task.leaves_class, task.turn = index, LIFTED, NONE, NONE
        task.saved_in = task.moved = task.end = task.release = 0
        detail.transfer = detail.hold = detail.length = detail.overrun = 0
    for index in range(len(data.operations)):
        task, operation = draft.tasks[index], data.operations[index]
        task.machine = data.centers[operation.center].first_machine
        task.source = len(draft.tasks) - 1 if operation.leads or operation.joins else index - 1
        if data.rules[0].hinted and not operation.on_sheet:
            task.turn = data.times[index].hinted_turn
    draft.tasks[len(draft.tasks) - 1].slot = 0
    for machine in range(len(data.machines)):
        first, last = draft.tasks[head(data, machine)], draft.tasks[head(data, machine) + 1]
        first.machine, first.slot, first.after = machine, 0, last.id
        last.machine, last.slot, last.before = machine, len(draft.slots) - 1, first.id
        first.turn, last.turn = data.machines[machine].first_turn, data.machines[machine].last_turn
        first.end, first.leaves_class = data.machines[machine].free_time, data.machines[machine].initial_class
    for index in range(len(data.jobs)):
        job, known = draft.jobs[index], data.jobs[index]
        job.id, job.saved_in, job.completion = index, 0, known.floor
        draft.totals[VIOLATION] += max(0, known.floor - known.deadline)
    for index in range(len(data.lots)):
        lot, sheet = draft.lots[index], draft.sheets[index]
        lot.id, lot.sheet, lot.saved_in = index, NONE, 0
        sheet.id, sheet.first_lot, sheet.type, sheet.hinted = index, NONE, NONE, NONE
        sheet.load = sheet.lot_count = sheet.saved_in = sheet.long_side = sheet.short_side = 0


@routine
def _divide_job(data: Data, draft: Draft, genes: Genes, job: int) -> bool:
    """As the genes say if that adds up and each lot fits a sheet, else in the plainest way."""
    part, total, sound, lot = data.parts[job], 0, True, data.jobs[job].first_lot
    while lot != NONE:
        if not data.families[data.lots[lot].family].locked:
            quantity = round(genes[data.rules[0].first_quantity_gene + lot] * part.quantity)
            set_quantity(data, draft, lot, quantity)
            total, sound = total + quantity, sound and (quantity <= part.most_per_sheet or fits(data, draft, lot, lot))
        lot = data.lots[lot].next_of_job
    if sound and total == part.to_cut:
        return False
    lot = data.jobs[job].first_lot
    while lot != NONE:
        set_quantity(data, draft, lot, data.lots[lot].quantity)
        lot = data.lots[lot].next_of_job
    return True


@inline
def _leader(data: Data, operation: int) -> int:
    """The operation that holds the turn of a first operation: for all lots of a fixed sheet, that of the first."""
    if data.operations[operation].on_sheet:
        family = data.families[data.lots[data.operations[operation].owner].family]
        if family.locked:
            return int(data.lots[family.first_lot].first_operation)
    return operation


@inline
def _last_turn(data: Data, draft: Draft, job: int) -> float:
    """The latest turn among a job's first operations."""
    lot = data.jobs[job].first_lot
    turn = draft.keys[data.jobs[job].first_operation] if lot == NONE else 0.0
    while lot != NONE:
        if draft.lots[lot].quantity:
            turn = max(turn, draft.keys[_leader(data, data.lots[lot].first_operation)])
        lot = data.lots[lot].next_of_job
    return float(turn)


@routine
def _follow_predecessors(data: Data, draft: Draft) -> bool:
    """Give each job a later first turn than those it comes after. No batching by equal turns can then be a cycle."""
    repaired, changed = False, True
    while changed:  # a second time only if a fixed sheet ties jobs together
        changed = False
        for job in range(len(data.jobs)):
            turn = _last_turn(data, draft, job)
            for index in range(data.jobs[job].first_dependent, data.jobs[job].end_dependent):
                operation = _leader(data, data.dependents[index])
                if draft.keys[operation] <= turn:
                    draft.keys[operation], changed, repaired = turn + JUST_AFTER, True, True
    return repaired


@routine
def _give_type(data: Data, draft: Draft, genes: Genes, sheet: int) -> bool:
    """Whether a sheet's lots can share it. If so it gets the type that its gene names, or else the best there is."""
    family = data.families[data.lots[sheet].family]
    if family.restricted and not share_machines(data, draft, draft.sheets[sheet].first_lot):
        return False
    if data.rules[0].typed:
        wanted = choice(genes[data.rules[0].first_type_gene + sheet], family.first_type, family.end_type)
        if in_stock(data, draft, wanted) and holds(data, draft, sheet, wanted):
            set_type(data, draft, sheet, wanted)
            return True
    return choose_type(data, draft, sheet, True)


@inline
def _sheet_to_join(data: Data, draft: Draft, place: int, count: int) -> int:
    """The sheet nearest in turn that has room for the lot at `place` in the order, or NONE."""
    first = draft.order[place]
    job, times = data.jobs[data.lots[data.operations[first].owner].job], data.times[first]
    if job.first_dependent < job.end_dependent or times.first_predecessor < times.end_predecessor:
        return NONE  # its turn must not change
    for away in range(1, PACKING.neighbours_tried + 1):
        for other in (place - away, place + away):
            sheet = draft.lots[data.operations[draft.order[other]].owner].sheet if 0 <= other < count else NONE
            if sheet != NONE and fits(data, draft, sheet, data.operations[first].owner):
                return int(sheet)
    return NONE


@routine
def _batch_family(data: Data, draft: Draft, genes: Genes, family: int) -> bool:
    """Put a family's lots on sheets, each named after the lot that opens it."""
    count, repaired = 0, False
    for lot in range(data.families[family].first_lot, data.families[family].end_lot):
        if data.families[family].locked:
            put_on(data, draft, data.families[family].first_lot, lot)
        elif draft.lots[lot].quantity:
            draft.order[count] = data.lots[lot].first_operation
            count += 1
    sort_by_key(draft, count)
    place = 0
    while place < count:
        sheet, end = data.operations[draft.order[place]].owner, place + 1
        while end < count and draft.keys[draft.order[end]] == draft.keys[draft.order[place]]:
            end += 1
        if end > place + 1 or genes[alone_gene(data, sheet)] >= 0.5:
            # All at once: the packer may lay out a set of lots and yet fail on some of them.
            for member in range(place, end):
                if draft.sheets[sheet].load <= MOST_UNITS:
                    put_on(data, draft, sheet, data.operations[draft.order[member]].owner)
            while not _give_type(data, draft, genes, sheet):
                lot, repaired = draft.sheets[sheet].first_lot, True
                take_off(data, draft, lot)
                draft.lots[lot].sheet = NONE
        place = end
    for place in range(count):
        lot = data.operations[draft.order[place]].owner
        if draft.lots[lot].sheet == NONE:
            sheet = _sheet_to_join(data, draft, place, count)
            repaired |= sheet == NONE
            sheet = lot if sheet == NONE else sheet
            put_on(data, draft, sheet, lot)
            set_type(data, draft, sheet, NONE)
            _give_type(data, draft, genes, sheet)
    return repaired


@routine
def _add_tasks(data: Data, draft: Draft, genes: Genes, first: int, end: int) -> bool:
    """Add a sheet's or a job's tasks to the order, on their machines."""
    state, rules, repaired = draft.state[0], data.rules[0], False
    for index in range(first, end):
        operation, task = data.operations[index], edit_task(draft, index)
        center = data.centers[operation.center]
        wanted = choice(genes[machine_gene(data, index)], center.first_machine, center.end_machine)
        task.machine = allowed_machine(data, draft, index, wanted)
        task.work = work_on(data, draft, index, task.machine)
        if operation.on_sheet:
            inherit_times(data, draft, index)
        else:
            task.release, draft.details[index].transfer = data.times[index].release, data.times[index].transfer
        if rules.waits and data.times[index].pinned_end == NONE:
            draft.details[index].hold = int(genes[rules.first_hold_gene + index] * rules.longest_hold)
        task.end = round(
            draft.keys[index] * 2**50
        )  # its turn stands in for its end, so that `sources` finds the latest
        source_end = sources(data, draft, index)[0]
        repaired |= task.machine != wanted or source_end > task.end
        task.end = max(task.end, source_end)
        draft.order[state.task_count], draft.keys[index] = index, task.end
        state.task_count += 1
        task.slot = 0
    return repaired


@inline
def _is_cut(data: Data, draft: Draft, job: int) -> bool:
    """Whether all sheets of a job are in the order."""
    lot = data.jobs[job].first_lot
    while lot != NONE:
        task = task_of(data, draft, data.lots[lot].first_operation)
        if task != NONE and draft.tasks[task].slot == LIFTED:
            return False
        lot = data.lots[lot].next_of_job
    return True


@routine
def _order_tasks(data: Data, draft: Draft, genes: Genes) -> bool:
    """Order all tasks by turn, but none before one that it waits for."""
    count, repaired = 0, False
    for index in range(len(data.operations)):
        operation = data.operations[index]
        if operation.leads and (not operation.on_sheet or draft.sheets[operation.owner].lot_count):
            draft.order[count] = index
            count += 1
    sort_by_key(draft, count)
    for place in range(count):
        draft.spare[place] = draft.order[place]
    for place in range(count):
        first = draft.spare[place]
        owner = data.operations[first].owner
        if not data.operations[first].on_sheet:
            repaired |= _add_tasks(data, draft, genes, first, data.jobs[owner].end_operation)
            continue
        repaired |= _add_tasks(data, draft, genes, first, data.lots[owner].end_operation)
        lot = draft.sheets[owner].first_lot
        while lot != NONE:
            following, job = data.lots[lot].next_task, data.lots[lot].job
            if following != NONE and draft.tasks[following].slot == LIFTED and _is_cut(data, draft, job):
                edit_task(draft, following).source = data.lots[owner].end_operation - 1
                repaired |= _add_tasks(data, draft, genes, following, data.jobs[job].end_operation)
            lot = draft.lots[lot].next_on_sheet
    sort_by_key(draft, draft.state[0].task_count)
    return repaired


@kernel
def decode(data: Data, draft: Draft, genes: Genes) -> bool:
    """Make a timed draft from any genes. True if they had to be repaired.

    Repair divides a job anew, moves a lot off a sheet that cannot hold it, a task off a machine that may not do it, and
    a turn behind those that it waits for. Deadlines, pins and stock are not repaired: they count as a violation.
    """
    data, draft = borrow(data), borrow(draft)
    _clear(data, draft)
    begin_move(draft)
    repaired = False
    for operation in range(len(data.operations)):
        draft.keys[operation] = genes[operation]
    for lot in range(len(data.lots)):
        set_quantity(data, draft, lot, data.lots[lot].quantity)
    for job in range(len(data.jobs)):
        if data.parts[job].divisible:
            repaired |= _divide_job(data, draft, genes, job)
    if data.rules[0].assemblies:
        repaired |= _follow_predecessors(data, draft)
    for family in range(len(data.families)):
        repaired |= _batch_family(data, draft, genes, family)
    for sheet in range(len(data.lots) if data.rules[0].hinted else 0):
        set_hinted(data, draft, sheet, equal_sheet(data, draft, sheet))
    repaired |= _order_tasks(data, draft, genes)
    give_slots(draft)
    for place in range(draft.state[0].task_count):
        task = draft.tasks[draft.order[place]]
        last = draft.tasks[head(data, task.machine) + 1]
        task.before, task.after, task.end = last.before, last.id, 0
        draft.tasks[last.before].after = task.id
        last.before = task.id
        mark_stale(draft, task.id, True)
    retime(data, draft)
    if not data.rules[0].plain:
        tally(data, draft)
        draft.state[0].idle_energy = idle_energy(data, draft)  # for the metrics, even if it is no objective
    tidy(data, draft)
    return repaired
