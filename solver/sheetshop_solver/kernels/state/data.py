"""The work still to plan, as read-only arrays. Times are seconds from the problem's start; ranges leave out their end.

A *lot* is those parts of a job that lie on one sheet. It has its own copy of the job's sheet operations. A job that may
be divided has several lots, some of them empty.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sheetshop_solver.kernels.runtime.jit import Records, inline

NONE = -1
NO_CLASS = 0
NEVER = 2**60  # a due time, deadline or stock that there is none of

# Who gets the work when an operation ends.
NEXT_OPERATION, JOBS_ON_SHEET, CUSTOMER = 0, 1, 2


def record(**fields: str) -> np.dtype[np.void]:
    return np.dtype(list(fields.items()), align=True)


RULES = record(  # which rules are in play, so that the others cost nothing
    plain="?",  # none of those below, nor calendars, transfers, deadlines or fixed work
    limited="?",  # stock
    divides="?",
    assemblies="?",
    works="?",  # people and tools, suppliers or overlap
    staffed="?",  # people and tools
    sheet_setups="?",  # some sheet operation has a setup of its own
    hinted="?",  # changes from the hint are counted
    focused="?",  # aimed moves go for the jobs that are new, not for those that are late
    typed="?",  # sheets have a gene for their type
    counts_earliness="?",
    counts_energy="?",
    counts_makespan="?",
    waits="?",  # an objective can gain by holding a task back
    horizon="i8",  # where the table of shifts ends
    longest_hold="i8",  # a power of two, so that a hold's gene is exact
    typical_duration="i8",
    first_quantity_gene="i8",
    first_type_gene="i8",
    first_unit_gene="i8",
    first_hold_gene="i8",
)
JOB = record(
    due="i8",
    deadline="i8",
    floor="i8",  # any earlier completion counts as this one
    hinted_end="i8",
    weight="f8",
    early_weight="f8",
    urgency="f8",  # its weight for placing it, with that of its deadline and of the jobs that come after it
    first_operation="i4",  # of those after its sheets
    end_operation="i4",
    first_lot="i4",
    first_dependent="i4",
    end_dependent="i4",
    is_new="?",  # the hint has no place for some of its work
)
OPERATION = record(
    duration="i4",  # for the whole job; the shortest, if it has options
    setup="i4",  # its centre's and its own
    owner="i4",  # a lot if it is on a sheet, else a job
    center="i4",
    setup_class="i4",
    first_option="i4",  # without options, every machine of the centre may do it
    end_option="i4",
    hands_to="i1",
    on_sheet="?",
    leads="?",  # the first of its lot, or of a job that has none
    joins="?",  # it may wait for more than one task
)
TIMES = record(  # by operation, apart from it because re-timing a plain draft needs none of them
    release="i8",
    transfer="i8",  # the wait between its source and it
    tail="i8",  # the least time that the rest of the route takes
    latest_end="i8",  # for its job and those after it to be on time
    pinned_end="i8",  # or NONE; a pin starts at its release
    hinted_start="i8",
    hinted_machine="i4",  # or NONE
    hinted_turn="i4",  # or NONE; its place in the hint, counted through one machine after another
    first_predecessor="i4",
    end_predecessor="i4",
)
OPTION = record(machine="i8", duration="i8")
CENTER = record(
    default_changeover="i8",
    first_machine="i4",
    end_machine="i4",
    first_changeover="i4",
    listed_classes="i4",  # classes below this number have a row and a column in the changeover table
)
MACHINE = record(
    free_time="i8",
    power="f8",
    idle_power="f8",
    initial_class="i4",
    first_shift="i4",  # none: it always works
    end_shift="i4",
    first_turn="i4",  # its tasks in the hint have the turns between these two
    last_turn="i4",
)
SHIFT = record(start="i8", end="i8", worked_before="i8")


class Data(NamedTuple):
    """The records of parts, lots and sheets are in `steel`, and those of steps, needs and units in `works`."""

    rules: Records  # one record
    sheet_rules: Records  # one record
    jobs: Records  # each after those that it comes after
    parts: Records
    lots: Records  # by family
    operations: Records  # those of each lot, then those of each job, in route order
    times: Records
    options: Records
    centers: Records
    changeovers: NDArray[np.int32]
    machines: Records
    shifts: Records  # each calendar's last one starts at the horizon and never ends
    steps: Records
    needs: Records
    able: NDArray[np.int32]  # units
    units: Records
    unit_free_times: NDArray[np.int64]  # for each member of each, the soonest first
    families: Records
    sheet_types: Records  # for each family those that serve it, by rising outlay
    deliveries: Records
    queued_sheets: NDArray[np.int32]  # those that may wait for a delivery, in groups that share none
    rates: NDArray[np.float64]  # by machine: what a second costs
    predecessors: NDArray[np.int32]  # jobs
    dependents: NDArray[np.int32]  # operations
    hinted_sheets: Records  # those that can still be cut as they were


@inline
def changeover(data: Data, center_index: int, previous: int, current: int) -> int:
    center = data.centers[center_index]
    listed = center.listed_classes
    if previous < listed and current < listed:
        return int(data.changeovers[center.first_changeover + previous * listed + current])
    differs = previous != current and previous != NO_CLASS and current != NO_CLASS
    return int(center.default_changeover) if differs else 0


@inline
def duration_on(data: Data, operation_index: int, machine: int) -> int:
    """NONE if the machine may not do it."""
    operation = data.operations[operation_index]
    if operation.first_option == operation.end_option:
        return int(operation.duration)
    for option in range(operation.first_option, operation.end_option):
        if data.options[option].machine == machine:
            return int(data.options[option].duration)
    return NONE
