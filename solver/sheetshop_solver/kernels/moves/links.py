"""Take tasks off their machines and put them back at a given place."""

import math

from sheetshop_solver.kernels.moves.turns import likely_ready, slot_in_time
from sheetshop_solver.kernels.runtime.jit import inline, routine
from sheetshop_solver.kernels.state.chance import below, chance
from sheetshop_solver.kernels.state.changes import count_place, forget_place, stays
from sheetshop_solver.kernels.state.data import CUSTOMER, NEXT_OPERATION, NONE, Data, duration_on
from sheetshop_solver.kernels.state.draft import (
    LIFTED,
    SLOTS_PER_TASK,
    Draft,
    edit_task,
    fixed_setup,
    head,
    is_task,
    push_loose,
    task_of,
)
from sheetshop_solver.kernels.state.works import is_outside
from sheetshop_solver.kernels.timing.duties import drop_duties, take_up_duties
from sheetshop_solver.kernels.timing.stale import mark_stale
from sheetshop_solver.kernels.timing.times import complete, job_done, sources, time_new_task
from sheetshop_solver.parameters import PARAMETERS

TASK_MOVES = PARAMETERS.task_moves


@routine
def _work_on_sheet(data: Data, draft: Draft, task: int, machine: int) -> int:
    sheet = data.operations[task].owner
    stage, lot = task - data.lots[sheet].first_operation, draft.sheets[sheet].first_lot
    whole, shares = 0, 0.0
    while lot != NONE:
        duration = duration_on(data, data.lots[lot].first_operation + stage, machine)
        if duration == NONE:
            return NONE
        if data.rules[0].divides:
            quantity = data.parts[data.lots[lot].job].ordered
            duration, rest = divmod(duration * draft.lots[lot].quantity, quantity)
            shares += rest / quantity
        whole += duration
        lot = draft.lots[lot].next_on_sheet
    return whole + (math.ceil(shares - 1e-9) if shares else 0)


@inline
def work_on(data: Data, draft: Draft, task: int, machine: int) -> int:
    """A task's length on a machine without the changeover, or NONE if the machine may not do it."""
    operation = data.operations[task]
    work = _work_on_sheet(data, draft, task, machine) if operation.on_sheet else duration_on(data, task, machine)
    return NONE if work == NONE else work + fixed_setup(data, draft, task)


@inline
def inherit_times(data: Data, draft: Draft, task: int) -> None:
    """Give a sheet's task the latest release and the longest transfer among its lots."""
    sheet = data.operations[task].owner
    release, transfer, lot = 0, 0, draft.sheets[sheet].first_lot
    while lot != NONE:
        times = data.times[data.lots[lot].first_operation + task - data.lots[sheet].first_operation]
        release, transfer, lot = (
            max(release, times.release),
            max(transfer, times.transfer),
            draft.lots[lot].next_on_sheet,
        )
    edit_task(draft, task).release, draft.details[task].transfer = release, transfer


@routine
def allowed_machine(data: Data, draft: Draft, task: int, preferred: int) -> int:
    """The first machine from `preferred` on, round its centre, that may do a task."""
    center = data.centers[data.operations[task].center]
    machine = preferred
    for _ in range(center.end_machine - center.first_machine - 1):
        if work_on(data, draft, task, machine) != NONE:
            break
        machine = machine + 1 if machine + 1 < center.end_machine else center.first_machine
    return machine


@routine
def any_machine(data: Data, draft: Draft, task: int) -> int:
    operation = data.operations[task]
    if operation.first_option < operation.end_option and not operation.on_sheet:
        option = operation.first_option + below(draft, operation.end_option - operation.first_option)
        other = operation.first_option + below(draft, operation.end_option - operation.first_option)
        if data.options[other].duration < data.options[option].duration and chance(draft, TASK_MOVES.quicker_machine):
            option = other
        return int(data.options[option].machine)
    center = data.centers[operation.center]
    machine = center.first_machine + below(draft, center.end_machine - center.first_machine)
    return allowed_machine(data, draft, task, machine)


@routine
def last_before(data: Data, draft: Draft, machine: int, slot: int) -> int:
    """A machine's last task up to a slot, or its head."""
    task = head(data, machine)
    for stretch in range(slot // draft.state[0].slots_per_landmark, -1, -1):
        landmark = draft.landmarks[stretch * len(data.machines) + machine]
        if draft.tasks[landmark].machine == machine and draft.tasks[landmark].slot != LIFTED:
            task = landmark
            break
    while draft.tasks[task].slot > slot:
        task = draft.tasks[task].before
    while draft.tasks[draft.tasks[task].after].slot <= slot:
        task = draft.tasks[task].after
    return task


@routine
def hinted_place(data: Data, draft: Draft, task: int, start: int) -> int:
    """A task or head to go behind in the hint's order, and as near to `start` on that machine as the order allows."""
    turn, before = draft.tasks[task].turn, start
    probe = start
    while is_task(data, probe) and (probe == task or not stays(draft, probe) or draft.tasks[probe].turn > turn):
        if probe != task and stays(draft, probe):
            before = draft.tasks[probe].before
        probe = draft.tasks[probe].before
    probe = draft.tasks[before].after
    while is_task(data, probe) and (probe == task or not stays(draft, probe) or draft.tasks[probe].turn < turn):
        if probe != task and stays(draft, probe):
            before = probe
        probe = draft.tasks[probe].after
    draft.state[0].effort += 2
    return int(draft.tasks[task].before if before == task else before)


@routine
def unlink(data: Data, draft: Draft, index: int) -> None:
    """Take a task off its machine, if it is on one."""
    if draft.tasks[index].slot == LIFTED:
        return
    task = edit_task(draft, index)
    edit_task(draft, task.before).after = task.after
    edit_task(draft, task.after).before = task.before
    mark_stale(draft, task.after, True)
    forget_place(draft, index)
    if data.rules[0].staffed:
        drop_duties(data, draft, index)
    draft.slots[task.slot] = NONE
    task.slot = LIFTED


@routine
def lift_job(data: Data, draft: Draft, first: int) -> None:
    """Take a job's operations off their machines, from `first` on. The job is loose until they are put back."""
    job = data.operations[first].owner
    end = data.jobs[job].end_operation
    if draft.tasks[end - 1].slot != LIFTED:
        push_loose(draft, job)
    for task in range(first, end):
        unlink(data, draft, task)
    complete(data, draft, job, 0)


@routine
def make_way(data: Data, draft: Draft, job: int) -> bool:
    """Lift the jobs that come after one but now stand before its end. Fails if that would take a sheet."""
    slot = job_done(data, draft, job)[1]
    for index in range(data.jobs[job].first_dependent, data.jobs[job].end_dependent):
        task = task_of(data, draft, data.dependents[index])
        if task != NONE and LIFTED < draft.tasks[task].slot <= slot:
            if data.operations[task].on_sheet:
                return False
            lift_job(data, draft, task)
    return True


@inline
def splice(data: Data, draft: Draft, index: int, before: int) -> None:
    """Put a lifted task into a machine's list behind `before`. It still needs a slot."""
    task, after = edit_task(draft, index), draft.tasks[before].after
    task.before, task.after, task.machine = before, after, draft.tasks[before].machine
    task.work, task.leaves_class = work_on(data, draft, index, task.machine), NONE  # so that it counts as changed
    edit_task(draft, before).after = index
    edit_task(draft, after).before = index
    if task.turn != NONE:
        count_place(draft, index)


@routine
def likely_start(data: Data, draft: Draft, index: int, before: int) -> int:
    """Of a task behind another, if its crew is free."""
    ready = likely_ready(data, draft, index, work_on(data, draft, index, draft.tasks[before].machine))
    return ready if is_outside(data, index) else int(max(ready, draft.tasks[before].end))


@routine
def link(data: Data, draft: Draft, index: int, before: int) -> bool:
    """Put a lifted task behind `before`, or as soon after as its sources allow. Fails if no slot is free there."""
    task, source_slot = edit_task(draft, index), sources(data, draft, index)[1]
    while draft.tasks[draft.tasks[before].after].slot <= source_slot:
        before = draft.tasks[before].after
    lowest, limit = max(source_slot, draft.tasks[before].slot) + 1, draft.tasks[draft.tasks[before].after].slot
    if data.rules[0].staffed:
        lowest = slot_in_time(data, draft, likely_start(data, draft, index, before), lowest, limit)
    slot = lowest + min(SLOTS_PER_TASK, limit - lowest) // 2
    while slot < limit and draft.slots[slot] != NONE:
        slot += 1
    if slot >= limit:
        return False
    draft.slots[slot], task.slot = index, slot
    splice(data, draft, index, before)
    if data.rules[0].staffed:
        take_up_duties(data, draft, index, True)
    time_new_task(data, draft, index)
    draft.state[0].effort += 4
    operation = data.operations[index]
    return not data.rules[0].assemblies or operation.hands_to != CUSTOMER or make_way(data, draft, operation.owner)


@routine
def follow_source(data: Data, draft: Draft, index: int) -> None:
    """After a job operation's source has moved, lift the rest of the job if it must or is likely to gain by it."""
    task, job = draft.tasks[index], data.operations[index].owner
    if task.slot == LIFTED:
        return
    source_end, source_slot = sources(data, draft, index)
    likely = source_end > task.end - task.work or task.end > data.times[index].latest_end
    gains = likely or draft.jobs[job].completion > data.jobs[job].due
    if task.slot < source_slot or chance(draft, TASK_MOVES.follow_likely if gains else TASK_MOVES.follow_anyway):
        lift_job(data, draft, index)
    else:
        mark_stale(draft, index, True)


@inline
def follow_sheet(data: Data, draft: Draft, lot: int) -> bool:
    """After a lot's sheet has moved, or the lot to another, let what comes after it follow."""
    if data.lots[lot].next_task != NONE:
        follow_source(data, draft, data.lots[lot].next_task)
        return True
    return not data.rules[0].assemblies or make_way(data, draft, data.lots[lot].job)


@routine
def place_sheet(data: Data, draft: Draft, first: int, before: int) -> bool:
    """Move a sheet task behind `before`. The sheet's later tasks take their turn, and its jobs follow."""
    sheet = data.operations[first].owner
    end = data.lots[sheet].end_operation
    while first <= before < end:  # a route may visit a machine twice
        before = draft.tasks[before].before
    for task in range(first, end):
        unlink(data, draft, task)
    for task in range(first, end):
        if task > first:
            machine = allowed_machine(data, draft, task, draft.tasks[task].machine)
            if chance(draft, TASK_MOVES.other_machine):
                machine = any_machine(data, draft, task)
            before = _in_turn(data, draft, machine, draft.tasks[task - 1].slot)
        if not link(data, draft, task, before):
            return False
    lot = draft.sheets[sheet].first_lot
    while lot != NONE:
        if not follow_sheet(data, draft, lot):
            return False
        lot = draft.lots[lot].next_on_sheet
    return True


@inline
def _in_turn(data: Data, draft: Draft, machine: int, source_slot: int) -> int:
    """The last task on a machine whose source comes before `source_slot`: first come, first served."""
    before = last_before(data, draft, machine, source_slot)
    for _ in range(TASK_MOVES.turns_tried):
        after = draft.tasks[before].after
        if not is_task(data, after) or draft.tasks[draft.tasks[after].source].slot > source_slot:
            break
        before = after
    return before


@routine
def place_task(data: Data, draft: Draft, task: int, before: int) -> bool:
    """Move any task behind `before`."""
    if data.operations[task].on_sheet:
        return place_sheet(data, draft, task, before)
    unlink(data, draft, task)
    if not link(data, draft, task, before):
        return False
    if data.operations[task].hands_to == NEXT_OPERATION:
        follow_source(data, draft, task + 1)
    return True
