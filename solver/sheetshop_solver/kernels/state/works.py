"""The records of people and tools, suppliers and overlap. A problem without those rules has none of them.

A task has a *duty* for each need that it holds, each on another *unit*. A unit is a resource, or a part of its count.
Each unit's duties form a linked list between a head and a tail, always in the order of their tasks' slots. So the slots
decide who is served first, and no choice of units can make a cycle.

A unit that meets several needs at once is a *pool*. Nothing is chosen within it: each duty knows when each member is
free after it, and passes that on to the next.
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
    first_duty="i4",
    end_duty="i4",
    outside="?",
)
NEED = record(  # by duty
    task="i4",
    first_able="i4",
    end_able="i4",
    usual="i4",  # a unit; those of one task differ
    hinted="i4",  # a resource, or NONE
    setup_only="?",
    alike="?",  # all that are able have the same hours
)
UNIT = record(count="i4", first_shift="i4", end_shift="i4", resource="i4")

TIMING = record(  # by task, and saved with it
    start="i8",
    handover="i8",  # when its first batch is done
    blocker="i8",  # the task that has the unit for which it waits longest, or NONE
)
DUTY = record(
    until="i8",  # when its task lets go; 0 if the task holds it for no time at all
    release="i8",  # when the unit is free after it; of a pool, the first member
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
    saved_duties="i8",
    slots_per_landmark="i8",
    latest_end="i8",  # of the whole draft, for the move to be worth re-timing
    is_lost="?",  # some job cannot be complete by then
    width="i8",  # the largest pool
    reassigns="?",  # in this move, a task that waits for its unit takes another
    push_cost="f8",  # in choosing one: of a second that the unit's next task is delayed, in seconds of its own
)


class Roster(NamedTuple):
    state: Records  # one record
    timings: Records
    duties: Records  # then each unit's head and tail
    members: NDArray[np.int64]  # for each duty, when each of its pool is free after it, the soonest first
    saved_timings: Records
    saved_members: NDArray[np.int64]
    saved_duties: Records
    landmarks: NDArray[np.int32]  # for each stretch of slots and each unit, a duty to start walking from


def new_roster(data: Data, tasks: int, slots: int, slots_per_task: int) -> Roster:
    units, state = len(data.units), np.zeros(1, ROSTER_STATE)
    duties, timings = len(data.needs) + 2 * units, tasks if data.rules["works"][0] else 0
    state["slots_per_landmark"] = stretch = slots_per_task * max(1, units)
    state["width"] = width = data.units["count"].max(initial=1)
    members = duties * width if width > 1 else 0
    return Roster(
        state=state,
        timings=np.zeros(timings, TIMING),
        duties=np.zeros(duties, DUTY),
        members=np.zeros(members, np.int64),
        saved_members=np.zeros(members, np.int64),
        saved_timings=np.zeros(timings, TIMING),
        saved_duties=np.zeros(duties, DUTY),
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
