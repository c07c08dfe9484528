"""Keep each unit's duties in the order of the slots."""

from sheetshop_solver.kernels.runtime.jit import inline, routine
from sheetshop_solver.kernels.state.data import NEVER, NONE, Data
from sheetshop_solver.kernels.state.draft import DRIFT, LIFTED, Draft, edit_duty
from sheetshop_solver.kernels.state.works import unit_head
from sheetshop_solver.kernels.timing.stale import mark_stale
from sheetshop_solver.parameters import PARAMETERS

CREWS = PARAMETERS.crews


@inline
def is_duty(data: Data, duty: int) -> bool:
    """False for a unit's head or tail."""
    return duty < len(data.needs)


@inline
def mark_next(data: Data, draft: Draft, duty: int, hopeful: bool) -> None:
    after = draft.roster.duties[duty].after
    if is_duty(data, after):
        mark_stale(draft, data.needs[after].task, hopeful)


@inline
def last_duty_before(data: Data, draft: Draft, unit: int, slot: int) -> int:
    """A unit's last duty up to a slot, or its head."""
    duties, duty = draft.roster.duties, unit_head(data, unit)
    for stretch in range(slot // draft.roster.state[0].slots_per_landmark, -1, -1):
        landmark = draft.roster.landmarks[stretch * len(data.units) + unit]
        if duties[landmark].unit == unit and duties[landmark].slot != LIFTED:
            duty = landmark
            break
    while duties[duty].slot > slot:
        duty = duties[duty].before
    while duties[duties[duty].after].slot <= slot:
        duty = duties[duty].after
    return duty


@inline
def hinted_resource(data: Data, draft: Draft, duty: int) -> int:
    """Or NONE. A sheet has one only while it equals a sheet of the hint."""
    task = data.needs[duty].task
    if not data.rules[0].hinted:
        return NONE
    if data.operations[task].on_sheet:
        sheet = data.operations[task].owner
        if draft.sheets[sheet].hinted == NONE:
            return NONE
        theirs = data.lots[data.hinted_sheets[draft.sheets[sheet].hinted].first_lot].first_operation
        duty += data.steps[theirs].first_duty - data.steps[data.lots[sheet].first_operation].first_duty
    return int(data.needs[duty].hinted)


@inline
def set_strays(data: Data, draft: Draft, duty: int, strays: bool) -> None:
    """Another person on a task is no change, but counts as drift, so that it is not done for nothing."""
    if strays != draft.roster.duties[duty].strays:
        draft.totals[DRIFT] += (1 if strays else -1) * CREWS.stray_drift * data.rules[0].typical_duration
        edit_duty(draft, duty).strays = strays


@inline
def _unlink(data: Data, draft: Draft, index: int) -> None:
    duty = edit_duty(draft, index)
    mark_next(data, draft, index, True)
    edit_duty(draft, duty.before).after = duty.after
    edit_duty(draft, duty.after).before = duty.before
    duty.slot = LIFTED
    set_strays(data, draft, index, False)


@inline
def _link(data: Data, draft: Draft, index: int, unit: int, slot: int) -> None:
    duty, before = edit_duty(draft, index), last_duty_before(data, draft, unit, slot)
    after = draft.roster.duties[before].after
    duty.unit, duty.slot, duty.before, duty.after = unit, slot, before, after
    duty.release = NONE  # so that it counts as changed
    edit_duty(draft, before).after = index
    edit_duty(draft, after).before = index


@routine
def drop_duties(data: Data, draft: Draft, task: int) -> None:
    """Of a task that gives up its slot."""
    for duty in range(data.steps[task].first_duty, data.steps[task].end_duty):
        if draft.roster.duties[duty].slot != LIFTED:
            _unlink(data, draft, duty)


@routine
def take_up_duties(data: Data, draft: Draft, task: int, is_open: bool) -> None:
    """Of a task that has just got a slot, on the units that it had."""
    for duty in range(data.steps[task].first_duty, data.steps[task].end_duty):
        _link(data, draft, duty, draft.roster.duties[duty].unit, draft.tasks[task].slot)
        draft.roster.duties[duty].is_open |= is_open


@routine
def move_duty(data: Data, draft: Draft, duty: int, unit: int) -> None:
    slot = draft.roster.duties[duty].slot
    _unlink(data, draft, duty)
    _link(data, draft, duty, unit, slot)


@inline
def duty_on(data: Data, draft: Draft, task: int, unit: int) -> int:
    """That of a task's duties which is on a unit, or NONE."""
    for duty in range(data.steps[task].first_duty, data.steps[task].end_duty):
        if draft.roster.duties[duty].unit == unit:
            return duty
    return NONE


@inline
def pass_on(data: Data, draft: Draft, index: int, start: int) -> int:
    """Work out when a duty's unit is free after it. Returns -1 if any of that is sooner than it was, 1 if only later.

    Of a pool it takes the member that has idled least.
    """
    duty, members, width = draft.roster.duties[index], draft.roster.members, draft.roster.state[0].width
    count, before, own = data.units[duty.unit].count, duty.before * width, index * width
    release = max(duty.until, draft.roster.duties[duty.before].release)
    sooner = later = False
    if count > 1:
        taken = 0 if duty.until else count
        while taken + 1 < count and members[before + taken + 1] <= start:
            taken += 1
        for member in range(count):
            time = members[before + member]
            if member >= taken:  # the rest move up until its own time has its place
                following = members[before + member + 1] if member + 1 < count else NEVER
                time = min(following, max(time, duty.until))
            sooner, later = sooner | (time < members[own + member]), later | (time > members[own + member])
            members[own + member] = time
        release = members[own]
    sooner, later = sooner | (release < duty.release), later | (release > duty.release)
    duty.release = release
    return -1 if sooner else 1 if later else 0


@routine
def thread_duties(data: Data, draft: Draft) -> None:
    """Build the lists and their landmarks afresh, between moves. The order must hold the tasks."""
    duties, units, stretch_length = draft.roster.duties, len(data.units), draft.roster.state[0].slots_per_landmark
    width, member = draft.roster.state[0].width, 0
    for unit in range(units):
        first, last = duties[unit_head(data, unit)], duties[unit_head(data, unit) + 1]
        first.unit, first.slot, first.after, first.release = unit, 0, last.id, data.unit_free_times[member]
        for place in range(data.units[unit].count if width > 1 else 0):
            draft.roster.members[first.id * width + place] = data.unit_free_times[member + place]
        member += data.units[unit].count
        last.unit, last.slot, last.before = unit, len(draft.slots) - 1, first.id
    for place in range(draft.state[0].task_count):
        task = draft.order[place]
        for index in range(data.steps[task].first_duty, data.steps[task].end_duty):
            duty, last = duties[index], duties[unit_head(data, duties[index].unit) + 1]
            duty.slot, duty.before, duty.after = draft.tasks[task].slot, last.before, last.id
            pass_on(data, draft, index, draft.roster.timings[task].start)
            duties[last.before].after = index
            last.before = index
    for unit in range(units):
        index = unit_head(data, unit)
        for stretch in range(len(draft.roster.landmarks) // units):
            middle = min(stretch * stretch_length + stretch_length // 2, len(draft.slots) - 1)
            while duties[duties[index].after].slot < middle:
                index = duties[index].after
            draft.roster.landmarks[stretch * units + unit] = index
