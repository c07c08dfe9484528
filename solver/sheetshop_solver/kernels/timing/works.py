"""Time one task with people and tools, suppliers and overlap."""

from sheetshop_solver.kernels.runtime.jit import inline, routine
from sheetshop_solver.kernels.state.data import NONE, Data
from sheetshop_solver.kernels.state.draft import Draft, edit_duty, edit_task, fixed_setup
from sheetshop_solver.kernels.state.works import share_of
from sheetshop_solver.kernels.timing.crew_hours import advance, keeps_machines_hours, opening, worked
from sheetshop_solver.kernels.timing.duties import (
    duty_on,
    hinted_resource,
    is_duty,
    last_duty_before,
    mark_next,
    move_duty,
    pass_on,
    set_strays,
)
from sheetshop_solver.kernels.timing.stale import mark_ahead
from sheetshop_solver.parameters import PARAMETERS

CREWS = PARAMETERS.crews
INSERTION = PARAMETERS.insertion
SNUG = 1e-9  # of two units that do equally well, the one that has idled less is taken


@inline
def _cost_on(data: Data, draft: Draft, duty: int, before: int, after: int, ready: int, length: int) -> float:
    """Of a duty between two others: when it would end, and what that does to the next."""
    duties, need = draft.roster.duties, data.needs[duty]
    start = max(ready, duties[before].release)
    end = start + length
    if not need.alike:
        own, duties[duty].unit = duties[duty].unit, duties[before].unit
        end = advance(data, draft, need.task, True, start, length)
        duties[duty].unit = own
    cost = end - ready + SNUG * (start - duties[before].release)
    if data.rules[0].hinted and data.units[duties[before].unit].resource == hinted_resource(data, draft, duty):
        cost -= CREWS.loyalty * data.rules[0].typical_duration
    if is_duty(data, after):
        task = data.needs[after].task
        each = draft.roster.state[0].push_cost if data.times[task].pinned_end == NONE else INSERTION.pin_factor
        cost += each * max(0, end - draft.roster.timings[task].start)
    return float(cost)


@routine
def _choose_unit(data: Data, draft: Draft, index: int, ready: int, length: int) -> None:
    duties, need = draft.roster.duties, data.needs[index]
    duty = duties[index]
    least, best = _cost_on(data, draft, index, duty.before, duty.after, ready, length), NONE
    enough = length + 1 if need.alike and not data.rules[0].hinted else 0  # it neither waits nor makes another wait
    for place in range(need.first_able, need.end_able):
        unit = data.able[place]
        if least < enough:
            break
        draft.state[0].effort += place & 1
        if duty_on(data, draft, need.task, unit) == NONE:
            before = last_duty_before(data, draft, unit, duty.slot)
            cost = _cost_on(data, draft, index, before, duties[before].after, ready, length)
            if cost < least:
                least, best = cost, unit
    if best != NONE:
        move_duty(data, draft, index, best)


@inline
def _crew_ready(data: Data, draft: Draft, task: int, ready: int, setup: int, work: int) -> int:
    """When its units are free too. Those that are yet to be chosen are chosen on the way."""
    duties, timing, start = draft.roster.duties, draft.roster.timings[task], ready
    timing.blocker = NONE
    for index in range(data.steps[task].first_duty, data.steps[task].end_duty):
        duty, need = duties[index], data.needs[index]
        length = setup if need.setup_only else setup + work
        hinders = duties[duty.before].release > start or not need.alike
        if (
            length
            and need.first_able + 1 < need.end_able
            and (duty.is_open or (hinders and draft.roster.state[0].reassigns))
        ):
            _choose_unit(data, draft, index, start, length)
        if duty.is_open:
            edit_duty(draft, index).is_open = False
        if length and duties[duty.before].release > start:
            start = duties[duty.before].release
            holder = duty.before
            while is_duty(data, holder) and duties[holder].until != start:
                holder = duties[holder].before
            timing.blocker = data.needs[holder].task if is_duty(data, holder) else NONE
    return start


@inline
def _hold_units(data: Data, draft: Draft, task: int, start: int, setup_end: int, end: int) -> None:
    duties = draft.roster.duties
    for index in range(data.steps[task].first_duty, data.steps[task].end_duty):
        duty, until = duties[index], setup_end if data.needs[index].setup_only else end
        if data.rules[0].hinted:
            hinted = hinted_resource(data, draft, index)
            set_strays(data, draft, index, hinted != NONE and hinted != data.units[duty.unit].resource)
        edit_duty(draft, index)
        duty.until = until if until > start else 0
        change = pass_on(data, draft, index, start)
        if change != 0:
            mark_next(data, draft, index, change < 0)


@inline
def _least_end(data: Data, draft: Draft, task: int, work: int) -> int:
    """If its parts come in batches, the last of them must be through."""
    step = data.steps[task]
    if not step.batch_before:
        return 0
    there = draft.tasks[task - 1].end + draft.details[task].transfer if step.last_batch == NONE else step.last_batch
    return advance(data, draft, task, False, there, share_of(work, step.batch_before, step.ordered))


@inline
def _machine_ready(data: Data, draft: Draft, index: int) -> int:
    """A supplier takes any number at once. But in a re-plan they go out in turn, so that their order is known."""
    task = draft.tasks[index]
    if not data.steps[index].outside:
        return int(draft.tasks[task.before].end)
    return int(
        max(data.machines[task.machine].free_time, draft.roster.timings[task.before].start * data.rules[0].hinted)
    )


@routine
def end_in_works(data: Data, draft: Draft, index: int, ready: int, length: int) -> int:
    """A task's end. Its details, its timing and its duties are brought up to date on the way."""
    task, detail, timing, step = (
        edit_task(draft, index),
        draft.details[index],
        draft.roster.timings[index],
        data.steps[index],
    )
    work, pinned_end = task.work - fixed_setup(data, draft, index), data.times[index].pinned_end
    setup = length - work
    start = _crew_ready(data, draft, index, max(ready, _machine_ready(data, draft, index)), setup, work)
    least_end = _least_end(data, draft, index, work)
    if pinned_end == NONE and not length:
        start = max(start, least_end)
    elif pinned_end == NONE and not keeps_machines_hours(data, draft, index):
        start = opening(data, draft, index, setup > 0, start)
    while True:
        setup_end = advance(data, draft, index, True, start, setup)
        end = advance(data, draft, index, False, setup_end, work)
        if end >= least_end or pinned_end != NONE:
            break
        start = advance(data, draft, index, False, start, max(1, worked(data, draft, index, end, least_end)))
        start = opening(data, draft, index, setup > 0, start)
    detail.length = length
    detail.overrun = max(0, end - data.rules[0].horizon) if len(data.shifts) else 0
    if pinned_end != NONE:
        detail.length = setup + worked(data, draft, index, setup_end, pinned_end)
        detail.overrun = start - task.release + max(0, length - detail.length, setup_end - pinned_end)
        detail.overrun += max(0, least_end - pinned_end)
        end = max(pinned_end, start)  # so that what follows a pin never starts before it
    _hold_units(data, draft, index, start, min(setup_end, end), end)
    if step.batch:
        handover = advance(data, draft, index, False, setup_end, share_of(work, step.batch, step.ordered))
        if handover != timing.handover:
            mark_ahead(draft, index + 1, handover < timing.handover)
        timing.handover = handover
    if step.outside and start != timing.start:
        mark_ahead(draft, task.after, start < timing.start)
    timing.start = start
    if end + data.times[index].tail > draft.roster.state[0].latest_end:
        draft.roster.state[0].is_lost = True
    draft.state[0].effort += 2
    return int(end)
