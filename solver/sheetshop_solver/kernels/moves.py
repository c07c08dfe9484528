"""The moves of the local search. Each returns whether it could be made; a failed one must be undone."""

from sheetshop_solver.kernels.batching import (
    any_job_on,
    empty_sheet,
    fits,
    force_on,
    loosen,
    put_on,
    sheet_near,
    take_off,
)
from sheetshop_solver.kernels.chance import below, chance, distance, uniform
from sheetshop_solver.kernels.jit import inline, step
from sheetshop_solver.kernels.packing import place_loose_jobs
from sheetshop_solver.kernels.plan import LIFTED, Plan, edit_task, is_task
from sheetshop_solver.kernels.sequencing import (
    any_machine,
    follow_source,
    last_before,
    lift_job,
    place_sheet,
    place_task,
    sheet_release,
    unlink,
    work_on,
)
from sheetshop_solver.kernels.shop import NONE, Shop
from sheetshop_solver.kernels.timing import complete, mark_stale

FARTHEST = 100  # places on a machine that one move may cross


@inline
def _walk(shop: Shop, plan: Plan, task: int, steps: int) -> int:
    """The task so many places later on the machine, or earlier; it stops at the last task and at the head."""
    for _ in range(steps):
        if is_task(shop, plan.tasks[task].after):
            task = plan.tasks[task].after
    for _ in range(-steps):
        if is_task(shop, task):
            task = plan.tasks[task].before
    return task


@inline
def _place_near(shop: Shop, plan: Plan, task: int) -> int:
    """A task or head to go behind: on any machine that may do `task`, and most likely at about the same time."""
    machine = any_machine(shop, plan, task)
    steps = distance(plan, FARTHEST) + chance(plan, 0.3) * below(plan, 6)
    if machine == plan.tasks[task].machine:
        return _walk(shop, plan, task, steps if chance(plan, 0.5) else -steps - 1)
    level = last_before(shop, plan, machine, plan.tasks[task].slot)
    return _walk(shop, plan, level, steps - 1 if chance(plan, 0.5) else -steps)


@step
def shift_tasks(shop: Shop, plan: Plan, task: int) -> bool:
    """Move a task, at times with those behind it, to another place or machine."""
    before = _place_near(shop, plan, task)
    if before == task or before == plan.tasks[task].before:
        return False
    machine = plan.tasks[before].machine
    for _ in range(1 if chance(plan, 0.7) else 1 + distance(plan, 12)):
        following = plan.tasks[task].after
        if not place_task(shop, plan, task, before):
            return False
        before, task = task, following
        if not is_task(shop, task) or plan.tasks[task].slot == LIFTED or plan.tasks[task].after == before:
            break
        if work_on(shop, plan, task, machine) == NONE:
            break
    return True


@step
def swap_tasks(shop: Shop, plan: Plan, task: int) -> bool:
    """Let two tasks of a work centre change places."""
    other = _place_near(shop, plan, task)
    if not is_task(shop, other) or shop.operations[other].job == shop.operations[task].job:
        return False
    if work_on(shop, plan, other, plan.tasks[task].machine) == NONE:
        return False
    vacancy = plan.tasks[task].before
    if vacancy == other or not place_task(shop, plan, task, other):
        return False
    return plan.tasks[vacancy].slot != LIFTED and place_task(shop, plan, other, vacancy)


@step
def replan_jobs(shop: Shop, plan: Plan, task: int) -> bool:
    """Lift the jobs of a few neighbours on a machine, to be put back where they fit best."""
    for _ in range(distance(plan, 4)):
        following = plan.tasks[task].after
        whole = chance(plan, 0.6)
        lift_job(shop, plan, shop.jobs[shop.operations[task].job].first_job_operation if whole else task)
        task = following
        if not is_task(shop, task) or plan.tasks[task].slot == LIFTED:
            break
    return True


@step
def transfer_job(shop: Shop, plan: Plan, job: int) -> bool:
    """Move a job to another sheet. Those that must make way go to its old sheet, or further."""
    source = plan.lots[job].sheet
    target = sheet_near(shop, plan, source, 0)
    if target == NONE or target == source:
        return False
    take_off(shop, plan, job)
    if chance(plan, 0.25):
        loosen(shop, plan, any_job_on(plan, target))
    force_on(shop, plan, target, job)
    return place_loose_jobs(shop, plan, source if chance(plan, 0.85) else NONE, 4)


@step
def split_sheet(shop: Shop, plan: Plan, job: int) -> bool:
    """Open a sheet for a job, and for some of those beside it that are due sooner, or later."""
    source, sheet = plan.lots[job].sheet, empty_sheet(shop, plan, shop.jobs[job].family)
    if sheet == NONE or plan.sheets[source].job_count == 1:
        return False
    sooner, share = chance(plan, 0.5), 2 * uniform(plan)
    other = plan.sheets[source].first_job
    while other != NONE:
        following = plan.lots[other].next_on_sheet
        alike = (shop.jobs[other].due < shop.jobs[job].due) == sooner and chance(plan, share)
        if (other == job or alike) and plan.sheets[source].job_count > 1 and fits(shop, plan, sheet, other):
            take_off(shop, plan, other)
            put_on(shop, plan, sheet, other)
        other = following
    return True


@step
def dissolve_sheet(shop: Shop, plan: Plan, sheet: int, steps: int) -> bool:
    """Spread the jobs of a light sheet over the rest of its family."""
    family = shop.families[shop.jobs[sheet].family]
    if plan.sheets_in_use[shop.jobs[sheet].family] * shop.sheet_types[family.end_type - 1].area <= family.least_area:
        return False
    for _ in range(2):
        other = sheet_near(shop, plan, sheet, 0)
        if other != NONE and plan.sheets[other].load < plan.sheets[sheet].load:
            sheet = other
    while plan.sheets[sheet].job_count:
        loosen(shop, plan, plan.sheets[sheet].first_job)
    return place_loose_jobs(shop, plan, NONE, steps)


@inline
def _keeps_its_machines(shop: Shop, plan: Plan, sheet: int) -> bool:
    """Give a sheet's tasks the length of its present jobs. False if it is new, or one of its machines will not do."""
    for index in range(shop.jobs[sheet].first_operation, shop.jobs[sheet].first_job_operation):
        task = edit_task(plan, index)
        task.work = work_on(shop, plan, index, task.machine)
        if task.slot == LIFTED or task.work == NONE:
            return False
        mark_stale(plan, index, True)
    return True


@inline
def _place_for_sheet(shop: Shop, plan: Plan, sheet: int, near_slot: int) -> int:
    """A task or head for a sheet's first task to go behind: near its old neighbours, or in time for its first job."""
    first = shop.jobs[sheet].first_operation
    before = last_before(shop, plan, any_machine(shop, plan, first), near_slot)
    if chance(plan, 0.5):
        steps = distance(plan, FARTHEST) - 1
        before = _walk(shop, plan, before, steps if chance(plan, 0.5) else -steps - 1)
    else:
        job = shop.jobs[any_job_on(plan, sheet)]
        latest = job.due - shop.operations[job.first_operation].tail * (1 + 2 * uniform(plan))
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
    moved_lots = state.saved_lots
    for index in range(moved_lots):
        lot = plan.lots[plan.saved_lots[index].id]
        job = shop.jobs[lot.id]
        if job.first_job_operation < job.end_operation:
            edit_task(plan, job.first_job_operation).source = shop.jobs[lot.sheet].first_job_operation - 1
    for index in range(state.saved_sheets):
        sheet = plan.saved_sheets[index].id
        first = shop.jobs[sheet].first_operation
        if plan.sheets[sheet].job_count == 0:
            for task in range(first, shop.jobs[sheet].first_job_operation):
                if plan.tasks[task].slot != LIFTED:
                    unlink(plan, task)
            continue
        edit_task(plan, first).release = sheet_release(shop, plan, sheet)
        if _keeps_its_machines(shop, plan, sheet):
            continue
        if not place_sheet(shop, plan, first, _place_for_sheet(shop, plan, sheet, near_slot)):
            return False
    for index in range(moved_lots):
        lot = plan.lots[plan.saved_lots[index].id]
        job = shop.jobs[lot.id]
        if lot.sheet == plan.saved_lots[index].sheet:
            continue
        if job.first_job_operation < job.end_operation:
            follow_source(shop, plan, job.first_job_operation)
        else:
            complete(shop, plan, lot.id, plan.tasks[shop.jobs[lot.sheet].first_job_operation - 1].end)
    return True
