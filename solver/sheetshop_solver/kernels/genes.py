"""Between a plan and the real-valued genes that differential evolution varies.

Every operation has a *turn*, which orders all tasks, and a *machine* gene. Every job has an *alone* gene. Jobs of a
family whose first turns are equal share a sheet. Any other job gets a sheet of its own if its alone gene is set, and
else joins the sheet nearest in turn. All genes lie between 0 and 1. Every schedule without needless idle time can
be written so.
"""

import numpy as np
from numpy.typing import NDArray

from sheetshop_solver.kernels.batching import fits, put_on
from sheetshop_solver.kernels.borrowing import borrow
from sheetshop_solver.kernels.jit import inline, kernel, step
from sheetshop_solver.kernels.plan import LIFTED, Plan, begin_move, forget_stale, head
from sheetshop_solver.kernels.sequencing import allowed_machine, sheet_release, work_on
from sheetshop_solver.kernels.shop import NONE, Shop
from sheetshop_solver.kernels.tidying import give_slots, sort_by_key, tidy
from sheetshop_solver.kernels.timing import mark_stale, retime

Genes = NDArray[np.float64]

NEIGHBOURS_TRIED = 40  # jobs on either side whose sheets a job tries to join


def gene_count(shop: Shop) -> int:
    return 2 * len(shop.operations) + len(shop.jobs)


@inline
def _machine_gene(shop: Shop, operation: int) -> int:
    return len(shop.operations) + operation


@inline
def _alone_gene(shop: Shop, job: int) -> int:
    return 2 * len(shop.operations) + job


@step
def encode(shop: Shop, plan: Plan, genes: Genes) -> None:
    for index in range(len(shop.operations)):
        operation, task = shop.operations[index], index
        if operation.on_sheet:
            sheet = plan.lots[operation.job].sheet
            task += shop.jobs[sheet].first_operation - shop.jobs[operation.job].first_operation
        center = shop.centers[operation.center]
        genes[index] = plan.tasks[task].slot / len(plan.slots)
        machine = plan.tasks[task].machine - center.first_machine
        genes[_machine_gene(shop, index)] = (machine + 0.5) / (center.end_machine - center.first_machine)
    for job in range(len(shop.jobs)):
        sheet = plan.lots[job].sheet
        genes[_alone_gene(shop, job)] = 0.75 if sheet != NONE and plan.sheets[sheet].job_count == 1 else 0.25
    plan.state[0].effort += len(shop.operations) // 2


@inline
def _clear(shop: Shop, plan: Plan) -> None:
    state = plan.state[0]
    state.tardiness = state.area = state.move = state.task_count = state.first_stale = 0
    state.last_stale = len(plan.slots) - 1
    forget_stale(plan)
    for slot in range(len(plan.slots)):
        plan.slots[slot] = NONE
    for index in range(len(plan.tasks)):
        task = plan.tasks[index]
        task.id, task.slot, task.source, task.leaves_class = index, LIFTED, head(shop, 0), NONE
        task.saved_in = task.end = task.release = 0
    for machine in range(len(shop.initial_classes)):
        first, last = plan.tasks[head(shop, machine)], plan.tasks[head(shop, machine) + 1]
        first.machine, first.slot, first.after = machine, 0, last.id
        last.machine, last.slot, last.before = machine, len(plan.slots) - 1, first.id
        first.leaves_class = shop.initial_classes[machine]
    for job in range(len(shop.jobs)):
        lot, sheet = plan.lots[job], plan.sheets[job]
        lot.id, lot.sheet, lot.tardiness, lot.saved_in = job, NONE, 0.0, 0
        sheet.id, sheet.first_job = job, NONE
        sheet.load = sheet.area = sheet.job_count = sheet.saved_in = sheet.long_side = sheet.short_side = 0


@inline
def _sheet_to_join(shop: Shop, plan: Plan, place: int, count: int) -> int:
    """The sheet nearest in turn that has room for the job at `place` in the order, or NONE."""
    for away in range(1, NEIGHBOURS_TRIED + 1):
        for other in (place - away, place + away):
            sheet = plan.lots[plan.order[other]].sheet if 0 <= other < count else NONE
            if sheet != NONE and fits(shop, plan, sheet, plan.order[place]):
                return int(sheet)
    return NONE


@inline
def _batch_family(shop: Shop, plan: Plan, genes: Genes, family: int) -> bool:
    """Put a family's jobs on sheets, each named after the job that opens it. True if that took repair."""
    first, count = shop.families[family].first_job, shop.families[family].end_job - shop.families[family].first_job
    for job in range(first, first + count):
        plan.order[job - first], plan.keys[job] = job, genes[shop.jobs[job].first_operation]
    sort_by_key(plan, count)
    repaired, sheet = False, NONE
    for place in range(count):
        job = plan.order[place]
        if sheet == NONE or plan.keys[job] != plan.keys[sheet]:
            leads_others = place + 1 < count and plan.keys[plan.order[place + 1]] == plan.keys[job]
            if not leads_others and genes[_alone_gene(shop, job)] < 0.5:
                continue
            sheet = job
        if fits(shop, plan, sheet, job):
            put_on(shop, plan, sheet, job)
        else:
            repaired = True
    for place in range(count):
        job = plan.order[place]
        if plan.lots[job].sheet == NONE:
            sheet = _sheet_to_join(shop, plan, place, count)
            repaired |= sheet == NONE
            put_on(shop, plan, job if sheet == NONE else sheet, job)
    return repaired


@inline
def _order_tasks(shop: Shop, plan: Plan, genes: Genes, on_sheet: bool) -> bool:
    """Add the sheets' or the jobs' tasks to the order, on their machines. True if that took repair."""
    state, repaired = plan.state[0], False
    for index in range(len(shop.operations)):
        operation, task = shop.operations[index], plan.tasks[index]
        job, center = shop.jobs[operation.job], shop.centers[operation.center]
        if operation.on_sheet != on_sheet:
            continue
        machines = center.end_machine - center.first_machine
        wanted = center.first_machine + min(int(genes[_machine_gene(shop, index)] * machines), machines - 1)
        task.machine = allowed_machine(shop, plan, index, wanted)
        task.work, plan.keys[index] = work_on(shop, plan, index, task.machine), genes[index]
        if index == job.first_operation:
            task.release = sheet_release(shop, plan, operation.job) if on_sheet else job.release
        elif index == job.first_job_operation:
            task.source = shop.jobs[plan.lots[operation.job].sheet].first_job_operation - 1
        else:
            task.source = index - 1
        if on_sheet and plan.sheets[operation.job].job_count == 0:
            continue
        if index != job.first_operation:
            plan.keys[index] = max(genes[index], plan.keys[task.source])
        repaired |= task.machine != wanted or plan.keys[index] != genes[index]
        plan.order[state.task_count] = index
        state.task_count += 1
    return repaired


@kernel
def decode(shop: Shop, plan: Plan, genes: Genes) -> bool:
    """Make a legal, timed plan from any genes. True if they had to be repaired.

    Repair moves a job off a sheet that cannot hold it, a task off a machine that may not do it, and a turn behind
    that of the operation before.
    """
    shop, plan = borrow(shop), borrow(plan)
    _clear(shop, plan)
    begin_move(plan)
    repaired = False
    for family in range(len(shop.families)):
        repaired |= _batch_family(shop, plan, genes, family)
    for on_sheet in (True, False):  # sheets first, so that a tie in turn never puts a job before its sheet
        repaired |= _order_tasks(shop, plan, genes, on_sheet)
    sort_by_key(plan, plan.state[0].task_count)
    give_slots(plan)
    for place in range(plan.state[0].task_count):
        task = plan.tasks[plan.order[place]]
        last = plan.tasks[head(shop, task.machine) + 1]
        task.before, task.after = last.before, last.id
        plan.tasks[last.before].after = task.id
        last.before = task.id
        mark_stale(plan, task.id, True)
    retime(shop, plan, np.inf)
    tidy(shop, plan)
    return repaired
