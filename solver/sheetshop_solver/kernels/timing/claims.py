"""Keep each unit's claims in the order of the slots."""

from sheetshop_solver.kernels.runtime.jit import inline, routine
from sheetshop_solver.kernels.state.data import NONE, Data
from sheetshop_solver.kernels.state.draft import DRIFT, LIFTED, Draft, edit_claim
from sheetshop_solver.kernels.state.works import unit_head
from sheetshop_solver.kernels.timing.stale import mark_stale
from sheetshop_solver.parameters import PARAMETERS

CREWS = PARAMETERS.crews


@inline
def is_claim(data: Data, claim: int) -> bool:
    """False for a unit's head or tail."""
    return claim < len(data.needs)


@inline
def mark_next(data: Data, draft: Draft, claim: int, hopeful: bool) -> None:
    after = draft.roster.claims[claim].after
    if is_claim(data, after):
        mark_stale(draft, data.needs[after].task, hopeful)


@inline
def last_claim_before(data: Data, draft: Draft, unit: int, slot: int) -> int:
    """A unit's last claim up to a slot, or its head."""
    claims, claim = draft.roster.claims, unit_head(data, unit)
    for stretch in range(slot // draft.roster.state[0].slots_per_landmark, -1, -1):
        landmark = draft.roster.landmarks[stretch * len(data.units) + unit]
        if claims[landmark].unit == unit and claims[landmark].slot != LIFTED:
            claim = landmark
            break
    while claims[claim].slot > slot:
        claim = claims[claim].before
    while claims[claims[claim].after].slot <= slot:
        claim = claims[claim].after
    return claim


@inline
def hinted_resource(data: Data, draft: Draft, claim: int) -> int:
    """Or NONE. A sheet has one only while it equals a sheet of the hint."""
    task = data.needs[claim].task
    if not data.rules[0].hinted:
        return NONE
    if data.operations[task].on_sheet:
        sheet = data.operations[task].owner
        if draft.sheets[sheet].hinted == NONE:
            return NONE
        theirs = data.lots[data.hinted_sheets[draft.sheets[sheet].hinted].first_lot].first_operation
        claim += data.steps[theirs].first_claim - data.steps[data.lots[sheet].first_operation].first_claim
    return int(data.needs[claim].hinted)


@inline
def set_strays(data: Data, draft: Draft, claim: int, strays: bool) -> None:
    """Another person on a task is no change, but counts as drift, so that it is not done for nothing."""
    if strays != draft.roster.claims[claim].strays:
        draft.totals[DRIFT] += (1 if strays else -1) * CREWS.stray_drift * data.rules[0].typical_duration
        edit_claim(draft, claim).strays = strays


@inline
def _unlink(data: Data, draft: Draft, index: int) -> None:
    claim = edit_claim(draft, index)
    mark_next(data, draft, index, True)
    edit_claim(draft, claim.before).after = claim.after
    edit_claim(draft, claim.after).before = claim.before
    claim.slot = LIFTED
    set_strays(data, draft, index, False)


@inline
def _link(data: Data, draft: Draft, index: int, unit: int, slot: int) -> None:
    claim, before = edit_claim(draft, index), last_claim_before(data, draft, unit, slot)
    after = draft.roster.claims[before].after
    claim.unit, claim.slot, claim.before, claim.after = unit, slot, before, after
    claim.release = NONE  # so that it counts as changed
    edit_claim(draft, before).after = index
    edit_claim(draft, after).before = index


@routine
def drop_claims(data: Data, draft: Draft, task: int) -> None:
    """Of a task that gives up its slot."""
    for claim in range(data.steps[task].first_claim, data.steps[task].end_claim):
        if draft.roster.claims[claim].slot != LIFTED:
            _unlink(data, draft, claim)


@routine
def stake_claims(data: Data, draft: Draft, task: int, is_open: bool) -> None:
    """Of a task that has just got a slot, on the units that it had."""
    for claim in range(data.steps[task].first_claim, data.steps[task].end_claim):
        _link(data, draft, claim, draft.roster.claims[claim].unit, draft.tasks[task].slot)
        draft.roster.claims[claim].is_open |= is_open


@routine
def move_claim(data: Data, draft: Draft, claim: int, unit: int) -> None:
    slot = draft.roster.claims[claim].slot
    _unlink(data, draft, claim)
    _link(data, draft, claim, unit, slot)


@inline
def claim_on(data: Data, draft: Draft, task: int, unit: int) -> int:
    """That of a task's claims which is on a unit, or NONE."""
    for claim in range(data.steps[task].first_claim, data.steps[task].end_claim):
        if draft.roster.claims[claim].unit == unit:
            return claim
    return NONE


@routine
def thread_claims(data: Data, draft: Draft) -> None:
    """Build the lists and their landmarks afresh, between moves. The order must hold the tasks."""
    claims, units, stretch_length = draft.roster.claims, len(data.units), draft.roster.state[0].slots_per_landmark
    for unit in range(units):
        first, last = claims[unit_head(data, unit)], claims[unit_head(data, unit) + 1]
        first.unit, first.slot, first.after, first.release = unit, 0, last.id, data.units[unit].free_time
        last.unit, last.slot, last.before = unit, len(draft.slots) - 1, first.id
    for place in range(draft.state[0].task_count):
        task = draft.order[place]
        for index in range(data.steps[task].first_claim, data.steps[task].end_claim):
            claim, last = claims[index], claims[unit_head(data, claims[index].unit) + 1]
            claim.slot, claim.before, claim.after = draft.tasks[task].slot, last.before, last.id
            claim.release = max(claim.until, claims[last.before].release)
            claims[last.before].after = index
            last.before = index
    for unit in range(units):
        index = unit_head(data, unit)
        for stretch in range(len(draft.roster.landmarks) // units):
            middle = min(stretch * stretch_length + stretch_length // 2, len(draft.slots) - 1)
            while claims[claims[index].after].slot < middle:
                index = claims[index].after
            draft.roster.landmarks[stretch * units + unit] = index
