"""The records of people and tools, suppliers and overlap. A problem without those rules has none of them.

A resource is as many *units* as its count. A task has a *claim* for each need that it holds. Each unit's claims form a
linked list between a head and a tail, always in the order of their tasks' slots. So the slots decide who is served
first, and no choice of units can make a cycle. A task's claims are on different units.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sheetshop_solver.kernels.runtime.jit import Records, inline
from sheetshop_solver.kernels.state.data import Data, record

STEP = record(  # by operation
    ordered="i8",  # the parts of its job
    batch="i8",  # the parts that it sends ahead at a time, or 0
    batch_before="i8",  # those of the step before
    last_batch="i8",  # when that step hands over its last parts, if it is a fact; else NONE
    first_claim="i4",
    end_claim="i4",
    outside="?",
)
NEED = record(  # by claim
    task="i4",
    first_able="i4",
    end_able="i4",
    usual="i4",  # a unit; those of one task differ
    hinted="i4",  # a resource, or NONE
    setup_only="?",
    alike="?",  # all that are able have the same hours
)
UNIT = record(free_time="i8", first_shift="i4", end_shift="i4", resource="i4")

TIMING = record(  # by task, and saved with it
    start="i8",
    handover="i8",  # when its first batch is done
    blocker="i8",  # the task that has the unit for which it waits longest, or NONE
)
CLAIM = record(
    until="i8",  # when its task lets go; 0 if the task holds it for no time at all
    release="i8",  # when the unit is free after it
    unit="i4",
    slot="i4",
    before="i4",  # its neighbours on the unit
    after="i4",
    id="i4",
    saved_in="i4",
    is_open="?",  # the best unit is yet to be chosen
    strays="?",  # from its resource in the hint, as the totals have it
)
ROSTER_STATE = record(
    saved_claims="i8",
    slots_per_landmark="i8",
    reassigns="?",  # in this move, a task that waits for its unit takes another
    push_cost="f8",  # in choosing one: of a second that the unit's next task is delayed, in seconds of its own
)


class Roster(NamedTuple):
    state: Records  # one record
    timings: Records
    claims: Records  # then each unit's head and tail
    saved_timings: Records
    saved_claims: Records
    landmarks: NDArray[np.int32]  # for each stretch of slots and each unit, a claim to start walking from


def new_roster(data: Data, tasks: int, slots: int, slots_per_task: int) -> Roster:
    units, state = len(data.units), np.zeros(1, ROSTER_STATE)
    claims, timings = len(data.needs) + 2 * units, tasks if data.rules["works"][0] else 0
    state["slots_per_landmark"] = stretch = slots_per_task * max(1, units)
    return Roster(
        state=state,
        timings=np.zeros(timings, TIMING),
        claims=np.zeros(claims, CLAIM),
        saved_timings=np.zeros(timings, TIMING),
        saved_claims=np.zeros(claims, CLAIM),
        landmarks=np.zeros((slots // stretch + 1) * units, np.int32),
    )


@inline
def unit_head(data: Data, unit: int) -> int:
    return len(data.needs) + 2 * unit


@inline
def is_outside(data: Data, task: int) -> bool:
    return bool(data.rules[0].works and data.steps[task].outside)


@inline
def share_of(work: int, batch: int, ordered: int) -> int:
    """Rounded up."""
    return (work * batch + ordered - 1) // ordered
