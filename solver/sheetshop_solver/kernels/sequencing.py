"""Take tasks off their machines and put them back at a given place."""

import math

from sheetshop_solver.kernels.chance import below, chance
from sheetshop_solver.kernels.jit import inline, step
from sheetshop_solver.kernels.plan import LIFTED, SLOTS_PER_TASK, Plan, edit_task, head, is_task, push_loose, task_of
from sheetshop_solver.kernels.shop import CUSTOMER, NEXT_OPERATION, NONE, Shop, duration_on
from sheetshop_solver.kernels.timing import complete, job_done, mark_stale, sources, time_new_task

TURNS_TRIED = 10


@step
def _work_on_sheet(shop: Shop, plan: Plan, task: int, machine: int) -> int:
    sheet = shop.operations[task].owner
    stage, lot = task - shop.lots[sheet].first_operation, plan.sheets[sheet].first_lot
    whole, shares = 0, 0.0
    while lot != NONE:
        duration = duration_on(shop, shop.lots[lot].first_operation + stage, machine)
        if duration == NONE:
            return NONE
        if shop.rules[0].divides:
            quantity = shop.parts[shop.lots[lot].job].quantity
            duration, rest = divmod(duration * plan.lots[lot].quantity, quantity)
            shares += rest / quantity
        whole += duration
        lot = plan.lots[lot].next_on_sheet
    return whole + (math.ceil(shares - 1e-9) if shares else 0)


@inline
def work_on(shop: Shop, plan: Plan, task: int, machine: int) -> int:
    """A task's length on a machine without the changeover, or NONE if the machine may not do it."""
    operation = shop.operations[task]
    work = _work_on_sheet(shop, plan, task, machine) if operation.on_sheet else duration_on(shop, task, machine)
    return NONE if work == NONE else work + int(shop.centers[operation.center].setup)


@inline
def inherit_times(shop: Shop, plan: Plan, task: int) -> None:
    """Give a sheet's task the latest release and the longest transfer among its lots."""
    sheet = shop.operations[task].owner
    release, transfer, lot = 0, 0, plan.sheets[sheet].first_lot
    while lot != NONE:
        times = shop.times[shop.lots[lot].first_operation + task - shop.lots[sheet].first_operation]
        release, transfer, lot = (
            max(release, times.release),
            max(transfer, times.transfer),
            plan.lots[lot].next_on_sheet,
        )
    edit_task(plan, task).release, plan.details[task].transfer = release, transfer


@step
def allowed_machine(shop: Shop, plan: Plan, task: int, preferred: int) -> int:
    """The first machine from `preferred` on, round its centre, that may do a task."""
    center = shop.centers[shop.operations[task].center]
    machine = preferred
    for _ in range(center.end_machine - center.first_machine - 1):
        if work_on(shop, plan, task, machine) != NONE:
            break
        machine = machine + 1 if machine + 1 < center.end_machine else center.first_machine
    return machine


@step
def any_machine(shop: Shop, plan: Plan, task: int) -> int:
    operation = shop.operations[task]
    if operation.first_option < operation.end_option and not operation.on_sheet:
        option = operation.first_option + below(plan, operation.end_option - operation.first_option)
        other = operation.first_option + below(plan, operation.end_option - operation.first_option)
        if shop.options[other].duration < shop.options[option].duration and chance(plan, 0.7):
            option = other
        return int(shop.options[option].machine)
    center = shop.centers[operation.center]
    machine = center.first_machine + below(plan, center.end_machine - center.first_machine)
    return allowed_machine(shop, plan, task, machine)


@step
def last_before(shop: Shop, plan: Plan, machine: int, slot: int) -> int:
    """A machine's last task up to a slot, or its head."""
    task = head(shop, machine)
    for stretch in range(slot // plan.state[0].slots_per_landmark, -1, -1):
        landmark = plan.landmarks[stretch * len(shop.machines) + machine]
        if plan.tasks[landmark].machine == machine and plan.tasks[landmark].slot != LIFTED:
            task = landmark
            break
    while plan.tasks[task].slot > slot:
        task = plan.tasks[task].before
    while plan.tasks[plan.tasks[task].after].slot <= slot:
        task = plan.tasks[task].after
    return task


@step
def unlink(plan: Plan, index: int) -> None:
    """Take a task off its machine, if it is on one."""
    if plan.tasks[index].slot == LIFTED:
        return
    task = edit_task(plan, index)
    edit_task(plan, task.before).after = task.after
    edit_task(plan, task.after).before = task.before
    mark_stale(plan, task.after, True)
    plan.slots[task.slot] = NONE
    task.slot = LIFTED


@step
def lift_job(shop: Shop, plan: Plan, first: int) -> None:
    """Take a job's operations off their machines, from `first` on. The job is loose until they are put back."""
    job = shop.operations[first].owner
    end = shop.jobs[job].end_operation
    if plan.tasks[end - 1].slot != LIFTED:
        push_loose(plan, job)
    for task in range(first, end):
        unlink(plan, task)
    complete(shop, plan, job, 0)


@step
def make_way(shop: Shop, plan: Plan, job: int) -> bool:
    """Lift the jobs that come after one but now stand before its end. Fails if that would take a sheet."""
    slot = job_done(shop, plan, job)[1]
    for index in range(shop.jobs[job].first_dependent, shop.jobs[job].end_dependent):
        task = task_of(shop, plan, shop.dependents[index])
        if task != NONE and LIFTED < plan.tasks[task].slot <= slot:
            if shop.operations[task].on_sheet:
                return False
            lift_job(shop, plan, task)
    return True


@step
def link(shop: Shop, plan: Plan, index: int, before: int) -> bool:
    """Put a lifted task behind `before`, or as soon after as its sources allow. Fails if no slot is free there."""
    task, source_slot = edit_task(plan, index), sources(shop, plan, index)[1]
    while plan.tasks[plan.tasks[before].after].slot <= source_slot:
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
    time_new_task(shop, plan, index)
    plan.state[0].effort += 4
    operation = shop.operations[index]
    return not shop.rules[0].assemblies or operation.hands_to != CUSTOMER or make_way(shop, plan, operation.owner)


@step
def follow_source(shop: Shop, plan: Plan, index: int) -> None:
    """After a job operation's source has moved, lift the rest of the job if it must or is likely to gain by it."""
    task, job = plan.tasks[index], shop.operations[index].owner
    if task.slot == LIFTED:
        return
    source_end, source_slot = sources(shop, plan, index)
    likely = source_end > task.end - task.work or task.end > shop.times[index].latest_end
    if task.slot < source_slot or chance(
        plan, 0.85 if likely or plan.jobs[job].completion > shop.jobs[job].due else 0.05
    ):
        lift_job(shop, plan, index)
    else:
        mark_stale(plan, index, True)


@inline
def follow_sheet(shop: Shop, plan: Plan, lot: int) -> bool:
    """After a lot's sheet has moved, or the lot to another, let what comes after it follow."""
    if shop.lots[lot].next_task != NONE:
        follow_source(shop, plan, shop.lots[lot].next_task)
        return True
    return not shop.rules[0].assemblies or make_way(shop, plan, shop.lots[lot].job)


@step
def place_sheet(shop: Shop, plan: Plan, first: int, before: int) -> bool:
    """Move a sheet task behind `before`. The sheet's later tasks take their turn, and its jobs follow."""
    sheet = shop.operations[first].owner
    end = shop.lots[sheet].end_operation
    while first <= before < end:  # a route may visit a machine twice
        before = plan.tasks[before].before
    for task in range(first, end):
        unlink(plan, task)
    for task in range(first, end):
        if task > first:
            machine = allowed_machine(shop, plan, task, plan.tasks[task].machine)
            if chance(plan, 0.3):
                machine = any_machine(shop, plan, task)
            before = _in_turn(shop, plan, machine, plan.tasks[task - 1].slot)
        if not link(shop, plan, task, before):
            return False
    lot = plan.sheets[sheet].first_lot
    while lot != NONE:
        if not follow_sheet(shop, plan, lot):
            return False
        lot = plan.lots[lot].next_on_sheet
    return True


@inline
def _in_turn(shop: Shop, plan: Plan, machine: int, source_slot: int) -> int:
    """The last task on a machine whose source comes before `source_slot`: first come, first served."""
    before = last_before(shop, plan, machine, source_slot)
    for _ in range(TURNS_TRIED):
        after = plan.tasks[before].after
        if not is_task(shop, after) or plan.tasks[plan.tasks[after].source].slot > source_slot:
            break
        before = after
    return before


@step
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
