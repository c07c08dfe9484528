"""Take tasks off their machines and put them back elsewhere."""

import math

from sheetshop_solver.kernels.chance import below, chance, pop_loose, uniform
from sheetshop_solver.kernels.jit import inline, step
from sheetshop_solver.kernels.plan import LIFTED, SLOTS_PER_TASK, Plan, edit_task, head, is_task, push_loose
from sheetshop_solver.kernels.shop import NEXT_OPERATION, NO_CLASS, NONE, Shop, changeover, duration_on
from sheetshop_solver.kernels.timing import complete, mark_stale, ready_time, time_task

GAPS_TRIED = 10  # on each machine, when a task looks for a place
MACHINES_TRIED = 4


@inline
def work_on(shop: Shop, plan: Plan, task: int, machine: int) -> int:
    """A task's length on a machine without the changeover, or NONE if the machine may not do it."""
    operation = shop.operations[task]
    work = int(shop.centers[operation.center].setup)
    stage = task - shop.jobs[operation.job].first_operation
    job = plan.sheets[operation.job].first_job if operation.on_sheet else operation.job
    while job != NONE:
        duration = duration_on(shop, shop.jobs[job].first_operation + stage, machine)
        if duration == NONE:
            return NONE
        work += duration
        job = plan.lots[job].next_on_sheet if operation.on_sheet else NONE
    return work


@inline
def sheet_release(shop: Shop, plan: Plan, sheet: int) -> int:
    release, job = 0, plan.sheets[sheet].first_job
    while job != NONE:
        release, job = max(release, shop.jobs[job].release), plan.lots[job].next_on_sheet
    return release


@inline
def allowed_machine(shop: Shop, plan: Plan, task: int, preferred: int) -> int:
    """The first machine from `preferred` on, round its centre, that may do a task."""
    center = shop.centers[shop.operations[task].center]
    machine = preferred
    for _ in range(center.end_machine - center.first_machine - 1):
        if work_on(shop, plan, task, machine) != NONE:
            break
        machine = machine + 1 if machine + 1 < center.end_machine else center.first_machine
    return machine


@inline
def any_machine(shop: Shop, plan: Plan, task: int) -> int:
    operation = shop.operations[task]
    if operation.first_option < operation.end_option and not operation.on_sheet:
        option = operation.first_option + below(plan, operation.end_option - operation.first_option)
        return int(shop.options[option].machine)
    center = shop.centers[operation.center]
    machine = center.first_machine + below(plan, center.end_machine - center.first_machine)
    return allowed_machine(shop, plan, task, machine)


@inline
def last_before(shop: Shop, plan: Plan, machine: int, slot: int) -> int:
    """A machine's last task up to a slot, or its head."""
    task = head(shop, machine)
    for stretch in range(slot // plan.state[0].slots_per_landmark, -1, -1):
        landmark = plan.landmarks[stretch * len(shop.initial_classes) + machine]
        if plan.tasks[landmark].machine == machine and plan.tasks[landmark].slot != LIFTED:
            task = landmark
            break
    while plan.tasks[task].slot > slot:
        task = plan.tasks[task].before
    while plan.tasks[plan.tasks[task].after].slot <= slot:
        task = plan.tasks[task].after
    return task


@inline
def unlink(plan: Plan, index: int) -> None:
    task = edit_task(plan, index)
    edit_task(plan, task.before).after = task.after
    edit_task(plan, task.after).before = task.before
    mark_stale(plan, task.after, True)
    plan.slots[task.slot] = NONE
    task.slot = LIFTED


@step
def link(shop: Shop, plan: Plan, index: int, before: int) -> bool:
    """Put a lifted task behind `before`, or as soon after as its source allows. Fails if no slot is free there."""
    task = edit_task(plan, index)
    source_slot = plan.tasks[task.source].slot
    while plan.tasks[plan.tasks[before].after].slot < source_slot:
        before = plan.tasks[before].after
    after = plan.tasks[before].after
    lowest, limit = max(source_slot, plan.tasks[before].slot) + 1, plan.tasks[after].slot
    slot = lowest + min(SLOTS_PER_TASK, limit - lowest) // 2
    while slot < limit and plan.slots[slot] != NONE:
        slot += 1
    if slot >= limit:
        return False
    plan.slots[slot] = index
    task.slot, task.before, task.after, task.machine = slot, before, after, plan.tasks[before].machine
    edit_task(plan, before).after = index
    edit_task(plan, after).before = index
    task.work = work_on(shop, plan, index, task.machine)
    task.leaves_class = NONE  # so that timing sees a change and passes it on
    time_task(shop, plan, index)
    plan.state[0].effort += 4
    return True


@step
def lift_job(shop: Shop, plan: Plan, first: int) -> None:
    """Take a job's operations off their machines, from `first` on. The job is loose until they are put back."""
    job = shop.operations[first].job
    end = shop.jobs[job].end_operation
    if plan.tasks[end - 1].slot != LIFTED:
        push_loose(plan, job)
    for task in range(first, end):
        if plan.tasks[task].slot != LIFTED:
            unlink(plan, task)
    complete(shop, plan, job, 0)


@inline
def follow_source(shop: Shop, plan: Plan, index: int) -> None:
    """After a job operation's source has moved, lift the rest of the job if it must or is likely to gain by it."""
    task = plan.tasks[index]
    if task.slot == LIFTED:
        return
    source = plan.tasks[task.source]
    if source.end > task.end - task.work:
        worth = 0.85
    else:
        worth = 0.85 if plan.lots[shop.operations[index].job].tardiness > 0 else 0.05
    if task.slot < source.slot or chance(plan, worth):
        lift_job(shop, plan, index)
    else:
        mark_stale(plan, index, True)


@step
def place_sheet(shop: Shop, plan: Plan, first: int, before: int) -> bool:
    """Move a sheet task behind `before`. The sheet's later tasks take their turn, and its jobs follow."""
    sheet = shop.operations[first].job
    end = shop.jobs[sheet].first_job_operation
    while first <= before < end:  # a route may visit a machine twice
        before = plan.tasks[before].before
    for task in range(first, end):
        if plan.tasks[task].slot != LIFTED:
            unlink(plan, task)
    for task in range(first, end):
        if task > first:
            machine = allowed_machine(shop, plan, task, plan.tasks[task].machine)
            if chance(plan, 0.3):
                machine = any_machine(shop, plan, task)
            before = _in_turn(shop, plan, machine, plan.tasks[task - 1].slot)
        if not link(shop, plan, task, before):
            return False
    job = plan.sheets[sheet].first_job
    while job != NONE:
        if shop.jobs[job].first_job_operation < shop.jobs[job].end_operation:
            follow_source(shop, plan, shop.jobs[job].first_job_operation)
        job = plan.lots[job].next_on_sheet
    return True


@inline
def _in_turn(shop: Shop, plan: Plan, machine: int, source_slot: int) -> int:
    """The last task on a machine whose source comes before `source_slot`: first come, first served."""
    before = last_before(shop, plan, machine, source_slot)
    for _ in range(GAPS_TRIED):
        after = plan.tasks[before].after
        if not is_task(shop, after) or plan.tasks[plan.tasks[after].source].slot > source_slot:
            break
        before = after
    return before


@inline
def place_task(shop: Shop, plan: Plan, task: int, before: int) -> bool:
    """Move any task behind `before`."""
    if shop.operations[task].on_sheet:
        return place_sheet(shop, plan, task, before)
    unlink(plan, task)
    if not link(shop, plan, task, before):
        return False
    if shop.operations[task].hands_to == NEXT_OPERATION:
        follow_source(shop, plan, task + 1)
    return True


@inline
def _best_gap(shop: Shop, plan: Plan, index: int, machine: int, push_cost: float) -> tuple[float, int]:
    """The place on a machine where a lifted task seems to cost least: its own lateness, and the push to the next."""
    operation = shop.operations[index]
    job = shop.jobs[operation.job]
    ready, work = ready_time(plan, index), work_on(shop, plan, index, machine)
    before = last_before(shop, plan, machine, plan.tasks[plan.tasks[index].source].slot)
    least, best = math.inf, before
    if work == NONE:
        return least, best
    while is_task(shop, plan.tasks[before].after) and plan.tasks[plan.tasks[before].after].end <= ready:
        before = plan.tasks[before].after
    for _ in range(GAPS_TRIED):
        previous = plan.tasks[before]
        setup = changeover(shop, operation.center, previous.leaves_class, operation.setup_class)
        end = max(ready, previous.end) + setup + work
        cost = job.weight * max(0, end + operation.tail - job.due) + 0.02 * push_cost * (end - ready)
        if cost >= least:
            break
        after = previous.after
        if is_task(shop, after):
            leaves_class = previous.leaves_class if operation.setup_class == NO_CLASS else operation.setup_class
            next_setup = changeover(shop, operation.center, leaves_class, shop.operations[after].setup_class)
            cost += push_cost * max(0, end + next_setup + plan.tasks[after].work - plan.tasks[after].end)
        if cost < least:
            least, best = cost, before
        if not is_task(shop, after):
            break
        before = after
    plan.state[0].effort += 4
    return least, best


@inline
def bound_loose_jobs(shop: Shop, plan: Plan) -> None:
    """Count each lifted job as complete at the earliest time that it could be."""
    for index in range(plan.state[0].loose_jobs):
        job = plan.loose[index]
        task = shop.jobs[job].first_job_operation
        while plan.tasks[task].slot != LIFTED:
            task += 1
        operation = shop.operations[task]
        least = shop.centers[operation.center].setup + operation.duration + operation.tail
        complete(shop, plan, job, ready_time(plan, task) + least)


@step
def put_back_loose_jobs(shop: Shop, plan: Plan, typical_weight: float) -> bool:
    """Put each lifted operation where it seems to cost least."""
    while plan.state[0].loose_jobs:
        job = shop.jobs[pop_loose(plan)]
        push_cost = typical_weight * (0.1 + 4 * uniform(plan) ** 2)
        for task in range(job.first_job_operation, job.end_operation):
            if plan.tasks[task].slot != LIFTED:
                continue
            center = shop.centers[shop.operations[task].center]
            machines = center.end_machine - center.first_machine
            least, best = math.inf, NONE
            for turn in range(min(machines, MACHINES_TRIED)):
                machine = center.first_machine + turn if machines <= MACHINES_TRIED else any_machine(shop, plan, task)
                cost, before = _best_gap(shop, plan, task, machine, push_cost)
                if cost < least:
                    least, best = cost, before
            if not link(shop, plan, task, best):
                return False
    return True
