"""The problem as read-only arrays. Times are seconds from the problem's start, and ranges leave out their end."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sheetshop_solver.kernels.jit import Records, inline

NONE = -1
NO_CLASS = 0
NEVER = 2**60  # the due time of a job that has none

# Who gets the work when an operation ends.
NEXT_OPERATION, JOBS_ON_SHEET, CUSTOMER = 0, 1, 2

JOB = np.dtype(
    [
        ("release", "i8"),
        ("due", "i8"),
        ("weight", "f8"),
        ("area", "i8"),  # of the lot, in capacity units
        ("long_side", "f8"),
        ("short_side", "f8"),
        ("family", "i4"),  # NONE without a sheet
        ("first_operation", "i4"),
        ("first_job_operation", "i4"),  # where its sheet operations end
        ("end_operation", "i4"),
    ],
    align=True,
)
OPERATION = np.dtype(
    [
        ("duration", "i8"),  # the shortest, if it has options
        ("tail", "i8"),  # the least time that the rest of the route takes
        ("job", "i4"),
        ("center", "i4"),
        ("setup_class", "i4"),
        ("first_option", "i4"),  # without options, every machine of the centre may do it
        ("end_option", "i4"),
        ("hands_to", "i2"),
        ("on_sheet", "?"),
    ],
    align=True,
)
OPTION = np.dtype([("machine", "i8"), ("duration", "i8")], align=True)
CENTER = np.dtype(
    [
        ("setup", "i8"),
        ("default_changeover", "i8"),
        ("first_machine", "i4"),
        ("end_machine", "i4"),
        ("first_changeover", "i4"),
        ("listed_classes", "i4"),  # classes below this number have a row and a column in the changeover table
    ],
    align=True,
)
FAMILY = np.dtype(
    [
        ("least_area", "i8"),  # a lower bound on the area of its sheets, in mm²
        ("first_type", "i4"),
        ("end_type", "i4"),
        ("first_job", "i4"),
        ("end_job", "i4"),
        ("restricted", "?"),  # some sheet operation allows only certain machines
    ],
    align=True,
)
SHEET_TYPE = np.dtype(
    [
        ("area", "i8"),  # in mm²
        ("capacity", "i8"),
        ("long_side", "f8"),
        ("short_side", "f8"),
        ("index", "i8"),  # in the problem
    ],
    align=True,
)


class Shop(NamedTuple):
    jobs: Records  # by family, those without one last
    operations: Records  # by job, in route order
    options: Records
    centers: Records
    changeovers: NDArray[np.int32]
    initial_classes: NDArray[np.int32]  # by machine
    families: Records
    sheet_types: Records  # for each family those that serve it, smallest first


@inline
def changeover(shop: Shop, center_index: int, previous: int, current: int) -> int:
    center = shop.centers[center_index]
    listed = center.listed_classes
    if previous < listed and current < listed:
        return int(shop.changeovers[center.first_changeover + previous * listed + current])
    differs = previous != current and previous != NO_CLASS and current != NO_CLASS
    return int(center.default_changeover) if differs else 0


@inline
def duration_on(shop: Shop, operation_index: int, machine: int) -> int:
    """NONE if the machine may not do it."""
    operation = shop.operations[operation_index]
    if operation.first_option == operation.end_option:
        return int(operation.duration)
    for option in range(operation.first_option, operation.end_option):
        if shop.options[option].machine == machine:
            return int(shop.options[option].duration)
    return NONE


@inline
def smallest_type(shop: Shop, family_index: int, load: int, long_side: float, short_side: float) -> int:
    """The type that holds a load with the least waste, or NONE."""
    family = shop.families[family_index]
    for index in range(family.first_type, family.end_type):
        kind = shop.sheet_types[index]
        if load <= kind.capacity and long_side <= kind.long_side and short_side <= kind.short_side:
            return index
    return NONE
