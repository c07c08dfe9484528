"""From any genes to a timed draft, repairing what must be repaired. Each routine returns whether it had to."""

from sheetshop_solver.kernels.batching import clear_sheets, divide_jobs, fill_sheets
from sheetshop_solver.kernels.moves.deliveries import deal_all
from sheetshop_solver.kernels.moves.links import allowed_machine, inherit_times, work_on
from sheetshop_solver.kernels.runtime.jit import inline, kernel, routine
from sheetshop_solver.kernels.runtime.pointers import borrow
from sheetshop_solver.kernels.state.data import NEVER, NONE, Data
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
from sheetshop_solver.kernels.state.genes import ANY_UNIT, Genes, choice, machine_gene
from sheetshop_solver.kernels.timing.duties import duty_on, thread_duties
from sheetshop_solver.kernels.timing.slots import give_slots, sort_by_key, tidy
from sheetshop_solver.kernels.timing.stale import mark_stale
from sheetshop_solver.kernels.timing.times import retime, sources
from sheetshop_solver.kernels.timing.totals import idle_energy, tally

JUST_AFTER = 1e-12


@inline
def _clear_roster(draft: Draft) -> None:
    state = draft.roster.state[0]
    state.reassigns = state.is_lost = False
    state.push_cost, state.latest_end = 0.0, NEVER
    for index in range(len(draft.roster.timings)):
        timing = draft.roster.timings[index]
        timing.start, timing.handover, timing.blocker = 0, 0, NONE
    for index in range(len(draft.roster.duties)):
        duty = draft.roster.duties[index]
        duty.id, duty.slot, duty.saved_in, duty.until = index, LIFTED, 0, 0
        duty.is_open = duty.strays = False


@routine
def _clear(data: Data, draft: Draft) -> None:
    state = draft.state[0]
    state.move = state.task_count = state.first_stale = state.idle_energy = 0
    state.last_stale = len(draft.slots) - 1
    forget_stale(draft)
    for total in range(TOTALS):
        draft.totals[total] = 0
    for slot in range(len(draft.slots)):
        draft.slots[slot] = NONE
    for index in range(len(draft.tasks)):
        task, detail = draft.tasks[index], draft.details[index]
        task.id, task.slot, task.leaves_class, task.turn = index, LIFTED, NONE, NONE
        task.saved_in = task.moved = task.end = task.release = 0
        detail.transfer = detail.hold = detail.length = detail.overrun = detail.charge = 0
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
    _clear_roster(draft)
    for index in range(len(data.jobs)):
        job, known = draft.jobs[index], data.jobs[index]
        job.id, job.saved_in, job.completion = index, 0, known.floor
        draft.totals[VIOLATION] += max(0, known.floor - known.deadline)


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
def _give_units(data: Data, draft: Draft, genes: Genes) -> bool:
    """As the genes say, unless a task would have a unit twice. Then the best are chosen when it is timed."""
    duties, repaired = draft.roster.duties, False
    for task in range(len(data.operations)):
        first, end, is_open = data.steps[task].first_duty, data.steps[task].end_duty, False
        for duty in range(first, end):
            gene, need = genes[data.rules[0].first_unit_gene + duty], data.needs[duty]
            duties[duty].unit = data.able[choice(gene, need.first_able, need.end_able)]
            is_open |= gene == ANY_UNIT or duty_on(data, draft, task, duties[duty].unit) != duty
        for duty in range(first, end if is_open else first):
            duties[duty].unit, duties[duty].is_open = data.needs[duty].usual, True
        repaired |= is_open and draft.tasks[task].slot != LIFTED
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
    clear_sheets(data, draft)
    begin_move(draft)
    for operation in range(len(data.operations)):
        draft.keys[operation] = genes[operation]
    repaired = divide_jobs(data, draft, genes)
    if data.rules[0].assemblies:
        repaired |= _follow_predecessors(data, draft)
    repaired |= fill_sheets(data, draft, genes)
    repaired |= _order_tasks(data, draft, genes)
    give_slots(draft)
    for place in range(draft.state[0].task_count):
        task = draft.tasks[draft.order[place]]
        last = draft.tasks[head(data, task.machine) + 1]
        task.before, task.after, task.end = last.before, last.id, 0
        draft.tasks[last.before].after = task.id
        last.before = task.id
        mark_stale(draft, task.id, True)
    if data.rules[0].staffed:
        repaired |= _give_units(data, draft, genes)
        thread_duties(data, draft)
    deal_all(data, draft)
    retime(data, draft)
    if not data.rules[0].plain:
        tally(data, draft)
        draft.state[0].idle_energy = idle_energy(data, draft)  # for the metrics, even if it is no objective
    tidy(data, draft)
    return repaired
