"""The study's repair and evaluation, compiled. All of it is in this file, so numba sees when its cache is stale."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sheetshop_solver.kernels.runtime.jit import Records, kernel, routine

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


class Matrices(NamedTuple):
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


class Assignment(NamedTuple):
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
    matrices: Matrices,
    starts: Reals,
    flags: Reals,
    draws: Reals,
    assignments: Assignment,
    scores: Records,
    scratch: Scratch,
) -> None:
    """Repair each individual's two matrices in place, and score it. `draws` are random numbers, one for each job."""
    for one in range(len(scores)):
        assignment, score = (
            Assignment(assignments.sheets[one], assignments.types[one], assignments.slots[one]),
            scores[one],
        )
        moved = _one_sheet_each(flags[one], draws[one], assignment.sheets)
        _order_jobs(matrices, starts[one], assignment.sheets, scratch)
        _retime(matrices, assignment, scratch, score)
        retimed = _write_starts(matrices, assignment, starts[one])
        score.repaired = moved or retimed


@routine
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


@routine
def _order_jobs(matrices: Matrices, starts: Reals, sheets: Integers, scratch: Scratch) -> None:
    """Sheets by the earliest first start among their jobs, and a sheet's jobs by the start of their last operation."""
    sheet_starts, order = scratch.sheet_starts, scratch.order
    for sheet in range(len(sheets)):
        sheet_starts[sheet] = np.inf
    for job in range(len(sheets)):
        sheet_starts[sheets[job]] = min(sheet_starts[sheets[job]], starts[job, matrices.routes[job, 0]])
    for job in range(len(sheets)):
        place = job
        while place and _precedes(matrices, starts, sheets, sheet_starts, job, order[place - 1]):
            order[place] = order[place - 1]
            place -= 1
        order[place] = job


@routine
def _precedes(matrices: Matrices, starts: Reals, sheets: Integers, sheet_starts: Reals, job: int, other: int) -> bool:
    ours, theirs = sheets[job], sheets[other]
    if ours == theirs:
        last, their_last = (
            matrices.routes[job, matrices.jobs[job].steps - 1],
            matrices.routes[other, matrices.jobs[other].steps - 1],
        )
        return bool(starts[job, last] < starts[other, their_last])
    return bool(
        ours < theirs if sheet_starts[ours] == sheet_starts[theirs] else sheet_starts[ours] < sheet_starts[theirs]
    )


@routine
def _retime(matrices: Matrices, assignment: Assignment, scratch: Scratch, score: Records) -> None:
    """Every machine takes its work in that one order, each task as early as it can."""
    order, ready = scratch.order, scratch.ready
    for machine in range(len(scratch.free)):
        scratch.free[machine], scratch.class_from[machine] = 0, NONE
    for job in range(len(order)):
        ready[job] = matrices.jobs[job].release
    score.area = score.tardiness = score.violation = 0.0
    first = 0
    while first < len(order):
        leader, end = order[first], first + 1
        while end < len(order) and assignment.sheets[order[end]] == assignment.sheets[leader]:
            end += 1
        _load_sheet(matrices, assignment, order[first:end], score)
        for index in range(matrices.jobs[leader].sheet_steps):
            _append_task(matrices, assignment, scratch, first, end, matrices.routes[leader, index])
        for place in range(first, end):
            job = matrices.jobs[order[place]]
            for index in range(job.sheet_steps, job.steps):
                _append_task(matrices, assignment, scratch, place, place + 1, matrices.routes[order[place], index])
            score.tardiness += job.weight * max(0.0, ready[order[place]] - job.due)
        first = end


@routine
def _load_sheet(matrices: Matrices, assignment: Assignment, members: Integers, score: Records) -> None:
    """Take the smallest type that holds the jobs. Area and material are not repaired: they count as violation."""
    load, room = 0, 0
    for job in members:
        load = min(FULLEST, load + matrices.jobs[job].lot)
        score.violation += matrices.jobs[job].family != matrices.jobs[members[0]].family
    for kind in range(len(matrices.areas)):
        suits = True
        for job in members:
            suits &= matrices.fits[job, kind] != 0
        if suits and load <= matrices.capacities[kind]:
            assignment.types[assignment.sheets[members[0]]] = kind
            score.area += matrices.areas[kind]
            return
        if suits:
            room = max(room, matrices.capacities[kind])
    score.violation += (load - room) / room if room else 1.0


@routine
def _append_task(
    matrices: Matrices, assignment: Assignment, scratch: Scratch, first: int, end: int, center: int
) -> None:
    """One task for the jobs from `first` to `end` in the order, on the machine that is free first."""
    members, machine = scratch.order[first:end], matrices.first_machine[center]
    for other in range(machine + 1, matrices.first_machine[center + 1]):
        if scratch.free[other] < scratch.free[machine]:
            machine = other
    leader, previous = members[0], scratch.class_from[machine]
    setup = matrices.first_setups[machine, leader] if previous == NONE else matrices.setups[center, previous, leader]
    start, length = scratch.free[machine], setup
    for job in members:
        start = max(start, scratch.ready[job])
        length += matrices.work[job, center]
    for job in members:
        slot = assignment.slots[job, center]
        slot.machine, slot.start, slot.end, slot.setup, slot.turn = machine, start, start + length, setup, first
        scratch.ready[job] = start + length
    scratch.free[machine] = start + length
    if matrices.has_class[leader, center]:
        scratch.class_from[machine] = leader


@routine
def _write_starts(matrices: Matrices, assignment: Assignment, starts: Reals) -> bool:
    """As shares of the horizon. A centre outside a job's route keeps the slot's initial 0."""
    changed = False
    for job in range(starts.shape[0]):
        for center in range(starts.shape[1]):
            share = min(1.0, assignment.slots[job, center].start / matrices.horizon)
            changed |= starts[job, center] != share
            starts[job, center] = share
    return changed
