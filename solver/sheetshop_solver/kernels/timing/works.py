"""Time one task with people and tools, suppliers and overlap."""

from sheetshop_solver.kernels.runtime.jit import inline, routine
from sheetshop_solver.kernels.state.data import NONE, Data
from sheetshop_solver.kernels.state.draft import Draft, edit_claim, edit_task, fixed_setup
from sheetshop_solver.kernels.state.works import share_of
from sheetshop_solver.kernels.timing.claims import (
    claim_on,
    hinted_resource,
    is_claim,
    last_claim_before,
    mark_next,
    move_claim,
    set_strays,
)
from sheetshop_solver.kernels.timing.crew_hours import advance, keeps_machines_hours, opening, worked
from sheetshop_solver.kernels.timing.stale import mark_ahead
from sheetshop_solver.parameters import PARAMETERS

CREWS = PARAMETERS.crews
INSERTION = PARAMETERS.insertion
SNUG = 1e-6  # of two units that do equally well, the one that has idled less is taken


@inline
def _cost_on(data: Data, draft: Draft, claim: int, before: int, after: int, ready: int, length: int) -> float:
    """Of a claim between two others: when it would end, and what that does to the next."""
    claims, need = draft.roster.claims, data.needs[claim]
    start = max(ready, claims[before].release)
    end = start + length
    if not need.alike:
        own, claims[claim].unit = claims[claim].unit, claims[before].unit
        end = advance(data, draft, need.task, True, start, length)
        claims[claim].unit = own
    cost = end - ready + SNUG * (start - claims[before].release)
    if data.rules[0].hinted and data.units[claims[before].unit].resource == hinted_resource(data, draft, claim):
        cost -= CREWS.loyalty * data.rules[0].typical_duration
    if is_claim(data, after):
        task = data.needs[after].task
        each = draft.roster.state[0].push_cost if data.times[task].pinned_end == NONE else INSERTION.pin_factor
        cost += each * max(0, end - draft.roster.timings[task].start)
    return float(cost)


@routine
def _choose_unit(data: Data, draft: Draft, index: int, ready: int, length: int) -> None:
    claims, need = draft.roster.claims, data.needs[index]
    claim = claims[index]
    least, best = _cost_on(data, draft, index, claim.before, claim.after, ready, length), NONE
    for place in range(need.first_able, need.end_able):
        unit = data.able[place]
        if claim_on(data, draft, need.task, unit) == NONE:
            before = last_claim_before(data, draft, unit, claim.slot)
            cost = _cost_on(data, draft, index, before, claims[before].after, ready, length)
            if cost < least:
                least, best = cost, unit
    draft.state[0].effort += (need.end_able - need.first_able) // 2
    if best != NONE:
        move_claim(data, draft, index, best)


@inline
def _crew_ready(data: Data, draft: Draft, task: int, ready: int, setup: int, work: int) -> int:
    """When its units are free too. Those that are yet to be chosen are chosen on the way."""
    claims, timing, start = draft.roster.claims, draft.roster.timings[task], ready
    timing.blocker = NONE
    for index in range(data.steps[task].first_claim, data.steps[task].end_claim):
        claim, need = claims[index], data.needs[index]
        length = setup if need.setup_only else setup + work
        hinders = claims[claim.before].release > start or not need.alike
        if (
            length
            and need.first_able + 1 < need.end_able
            and (claim.is_open or (hinders and draft.roster.state[0].reassigns))
        ):
            _choose_unit(data, draft, index, start, length)
        if claim.is_open:
            edit_claim(draft, index).is_open = False
        if length and claims[claim.before].release > start:
            start = claims[claim.before].release
            timing.blocker = data.needs[claim.before].task if is_claim(data, claim.before) else NONE
    return start


@inline
def _hold_units(data: Data, draft: Draft, task: int, start: int, setup_end: int, end: int) -> None:
    claims = draft.roster.claims
    for index in range(data.steps[task].first_claim, data.steps[task].end_claim):
        claim, until = claims[index], setup_end if data.needs[index].setup_only else end
        if data.rules[0].hinted:
            hinted = hinted_resource(data, draft, index)
            set_strays(data, draft, index, hinted != NONE and hinted != data.units[claim.unit].resource)
        until = until if until > start else 0
        release = max(until, claims[claim.before].release)
        if release != claim.release:
            mark_next(data, draft, index, release < claim.release)
        if release != claim.release or until != claim.until:
            edit_claim(draft, index)
            claim.until, claim.release = until, release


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
    """A task's end. Its details, its timing and its claims are brought up to date on the way."""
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
    draft.state[0].effort += 2
    return int(end)
