"""The study's repair and evaluation, compiled. All of it is in this file, so numba sees when its cache is stale."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sheetshop_solver.kernels.jit import Records, kernel, step

Integers = NDArray[np.int64]
Reals = NDArray[np.float64]

NONE = -1
FULLEST = 2**62  # a load stops growing here, far above any capacity, so that it cannot overflow

JOB = np.dtype(
    [(name, np.int64) for name in ("family", "lot", "release", "sheet_steps", "steps")]
    + [("due", np.float64), ("weight", np.float64)]
)
SLOT = np.dtype([(name, np.int64) for name in ("machine", "start", "end", "setup", "turn")])
SCORE = np.dtype([(name, np.float64) for name in ("area", "tardiness", "violation", "repaired")])


class Shop(NamedTuple):
    """Times count from the problem's start. Sheet types stand by rising area."""

    jobs: Records
    routes: Integers  # job, step -> centre
    work: Integers  # job, centre
    has_class: Integers  # job, centre
    first_machine: Integers  # centre; one more marks the end
    first_setups: Integers  # machine, job: while the machine has its initial class
    setups: Integers  # centre, the job whose class the machine has, job
    fits: Integers  # job, type
    capacities: Integers  # type
    areas: Reals  # type
    horizon: float


class Plan(NamedTuple):
    """What an individual stands for."""

    sheets: Integers  # job
    types: Integers  # sheet
    slots: Records  # job, centre


class Scratch(NamedTuple):
    sheet_starts: Reals  # sheet
    order: Integers  # jobs, sheet by sheet
    ready: Integers  # job
    free: Integers  # machine
    class_from: Integers  # machine -> job


@kernel
def repair_all(
    shop: Shop, starts: Reals, flags: Reals, draws: Reals, plans: Plan, scores: Records, scratch: Scratch
) -> None:
    """Repair each individual's two matrices in place, and score it. `draws` are random numbers, one for each job."""
    for one in range(len(scores)):
        plan, score = Plan(plans.sheets[one], plans.types[one], plans.slots[one]), scores[one]
        moved = _one_sheet_each(flags[one], draws[one], plan.sheets)
        _order_jobs(shop, starts[one], plan.sheets, scratch)
        _retime(shop, plan, scratch, score)
        retimed = _write_starts(shop, plan, starts[one])
        score.repaired = moved or retimed


@step
def _one_sheet_each(flags: Reals, draws: Reals, sheets: Integers) -> bool:
    """A job keeps a random one of the sheets that it is on. If it is on none, it gets any."""
    changed = False
    for job in range(len(sheets)):
        count = 0
        for sheet in range(len(sheets)):
            count += flags[job, sheet] >= 0.5
        changed |= count != 1
        skip = int(draws[job] * (count if count else len(sheets)))
        for sheet in range(len(sheets)):
            is_candidate = count == 0 or flags[job, sheet] >= 0.5
            flags[job, sheet] = is_candidate and skip == 0
            if flags[job, sheet]:
                sheets[job] = sheet
            skip -= is_candidate
    return changed


@step
def _order_jobs(shop: Shop, starts: Reals, sheets: Integers, scratch: Scratch) -> None:
    """Sheets by the earliest first start among their jobs, and a sheet's jobs by the start of their last operation."""
    sheet_starts, order = scratch.sheet_starts, scratch.order
    for sheet in range(len(sheets)):
        sheet_starts[sheet] = np.inf
    for job in range(len(sheets)):
        sheet_starts[sheets[job]] = min(sheet_starts[sheets[job]], starts[job, shop.routes[job, 0]])
    for job in range(len(sheets)):
        place = job
        while place and _precedes(shop, starts, sheets, sheet_starts, job, order[place - 1]):
            order[place] = order[place - 1]
            place -= 1
        order[place] = job


@step
def _precedes(shop: Shop, starts: Reals, sheets: Integers, sheet_starts: Reals, job: int, other: int) -> bool:
    ours, theirs = sheets[job], sheets[other]
    if ours == theirs:
        last, their_last = shop.routes[job, shop.jobs[job].steps - 1], shop.routes[other, shop.jobs[other].steps - 1]
        return bool(starts[job, last] < starts[other, their_last])
    return bool(
        ours < theirs if sheet_starts[ours] == sheet_starts[theirs] else sheet_starts[ours] < sheet_starts[theirs]
    )


@step
def _retime(shop: Shop, plan: Plan, scratch: Scratch, score: Records) -> None:
    """Every machine takes its work in that one order, each task as early as it can."""
    order, ready = scratch.order, scratch.ready
    for machine in range(len(scratch.free)):
        scratch.free[machine], scratch.class_from[machine] = 0, NONE
    for job in range(len(order)):
        ready[job] = shop.jobs[job].release
    score.area = score.tardiness = score.violation = 0.0
    first = 0
    while first < len(order):
        leader, end = order[first], first + 1
        while end < len(order) and plan.sheets[order[end]] == plan.sheets[leader]:
            end += 1
        _load_sheet(shop, plan, order[first:end], score)
        for index in range(shop.jobs[leader].sheet_steps):
            _append_task(shop, plan, scratch, first, end, shop.routes[leader, index])
        for place in range(first, end):
            job = shop.jobs[order[place]]
            for index in range(job.sheet_steps, job.steps):
                _append_task(shop, plan, scratch, place, place + 1, shop.routes[order[place], index])
            score.tardiness += job.weight * max(0.0, ready[order[place]] - job.due)
        first = end


@step
def _load_sheet(shop: Shop, plan: Plan, members: Integers, score: Records) -> None:
    """Take the smallest type that holds the jobs. Area and material are not repaired: they count as violation."""
    load, room = 0, 0
    for job in members:
        load = min(FULLEST, load + shop.jobs[job].lot)
        score.violation += shop.jobs[job].family != shop.jobs[members[0]].family
    for kind in range(len(shop.areas)):
        suits = True
        for job in members:
            suits &= shop.fits[job, kind] != 0
        if suits and load <= shop.capacities[kind]:
            plan.types[plan.sheets[members[0]]] = kind
            score.area += shop.areas[kind]
            return
        if suits:
            room = max(room, shop.capacities[kind])
    score.violation += (load - room) / room if room else 1.0


@step
def _append_task(shop: Shop, plan: Plan, scratch: Scratch, first: int, end: int, center: int) -> None:
    """One task for the jobs from `first` to `end` in the order, on the machine that is free first."""
    members, machine = scratch.order[first:end], shop.first_machine[center]
    for other in range(machine + 1, shop.first_machine[center + 1]):
        if scratch.free[other] < scratch.free[machine]:
            machine = other
    leader, previous = members[0], scratch.class_from[machine]
    setup = shop.first_setups[machine, leader] if previous == NONE else shop.setups[center, previous, leader]
    start, length = scratch.free[machine], setup
    for job in members:
        start = max(start, scratch.ready[job])
        length += shop.work[job, center]
    for job in members:
        slot = plan.slots[job, center]
        slot.machine, slot.start, slot.end, slot.setup, slot.turn = machine, start, start + length, setup, first
        scratch.ready[job] = start + length
    scratch.free[machine] = start + length
    if shop.has_class[leader, center]:
        scratch.class_from[machine] = leader


@step
def _write_starts(shop: Shop, plan: Plan, starts: Reals) -> bool:
    """As shares of the horizon. A centre outside a job's route keeps the slot's initial 0."""
    changed = False
    for job in range(starts.shape[0]):
        for center in range(starts.shape[1]):
            share = min(1.0, plan.slots[job, center].start / shop.horizon)
            changed |= starts[job, center] != share
            starts[job, center] = share
    return changed
