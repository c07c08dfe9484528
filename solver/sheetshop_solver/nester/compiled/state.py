"""The nester's arrays.

A *form* is a shape at one angle, grown by half the gap, with its box's corner at (0, 0). Convex *pieces* cover it, and
its convex holes are *voids*. The room on a sheet is what lies within the margin, with one gap added.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sheetshop_solver.kernels.runtime.hashes import GOLDEN, fraction
from sheetshop_solver.kernels.runtime.jit import Records, inline

Numbers = NDArray[np.float64]


def record(**fields: str) -> np.dtype[np.void]:
    return np.dtype(list(fields.items()), align=True)


NONE = -1
MOST_PARTS = 1_000  # a sheet with more is laid out by boxes alone
MOST_SQUEEZED = 300  # and one with more than this is never squeezed
TOUCH_MM = 1e-5  # parts may overlap by this much, so that an exact fit is one
SPOTS = 3  # the best samples for a part that is moved, which are refined
LANES = 8  # edges that are tested at once

SHAPE = record(
    key="u8",  # a random number
    area="f8",  # at most that of a form
    size="f8",  # the root of its hull's area
    first_form="i4",
    end_plain_form="i4",  # filling tries only those before this one
    end_form="i4",
)
FORM = record(
    length="f8",
    width="f8",
    middle_x="f8",  # its centre of gravity
    middle_y="f8",
    size="f8",
    shape="i4",
    hull="i4",  # a piece
    first_piece="i4",
    end_piece="i4",  # its voids follow
    end_void="i4",
)
PIECE = record(x="f8", y="f8", end_x="f8", end_y="f8", size="f8", first="i4", end="i4")  # its box, and its corners
PLACE = record(x="f8", y="f8", end_x="f8", end_y="f8", form="i8")
ENTRY = record(  # what is known of some parts on one size of sheet
    key="u8",
    length="f8",  # that its layout takes; more than the room, while it is being squeezed
    area="f8",  # of its parts, if it has a layout
    promise="f8",  # 1 if it fits; else how well squeezing it is likely to pay, from 0 on
    first="i4",  # its places, if it has any
    end="i4",
    base="i4",  # the last layout that it was tried on
    squeezes="i4",
    is_noted="?",
)
KIND = record(rank="f8", shape="i4", count="i4", left="i4")
OBSTACLE = record(  # where a form's corner may not go: between its lower and its upper lines
    x="f8",
    y="f8",
    end_x="f8",
    end_y="f8",
    low="f8",  # at the sweep's x; infinite until it is needed
    high="f8",
    place="i4",
    fixed_piece="i4",
    moving_piece="i4",
    first_upper="i4",  # NONE until its lines are needed
    end_upper="i4",
    first_lower="i4",
    end_lower="i4",
)
LINE = record(slope="f8", height="f8")
SPOT = record(cost="f8", x="f8", y="f8", form="i8")
STATE = record(
    random="u8",
    key="u8",  # of the last question
    length="f8",  # of the room
    width="f8",
    kinds="i8",
    placed="i8",
    obstacles="i8",
    lines="i8",
    near="i8",
    work="i8",  # in about nanoseconds
    most_work="i8",
    entries="i8",
    kept_places="i8",
    noted="i8",
    notes="?",  # each layout that is given as an answer; those that are squeezed are always noted
)


class Forms(NamedTuple):
    """Read-only. A piece's corners run anticlockwise, each with the edge that follows it, and fill whole lanes."""

    shapes: Records
    forms: Records
    pieces: Records
    xs: Numbers
    ys: Numbers
    normal_xs: Numbers  # outward
    normal_ys: Numbers
    reaches: Numbers  # how far the edge lies along its normal


class Nest(NamedTuple):
    """All that one thread nests with."""

    state: Records  # one record
    effort: NDArray[np.int64]  # the caller's clock
    stop: NDArray[np.int64]
    question: Records  # one record
    wanted: Records
    shapes: Records
    forms: Records
    pieces: Records
    xs: Numbers
    ys: Numbers
    normal_xs: Numbers
    normal_ys: Numbers
    reaches: Numbers
    # The layout in hand.
    kinds: Records  # with one to spare
    places: Records
    # Filling.
    fronts: Numbers  # by a shape's form: there is no room for it left of this
    obstacles: Records
    active: NDArray[np.int32]
    lines: Records
    # Separation.
    overlaps: Numbers  # by pair of places
    weights: Numbers
    order: NDArray[np.int32]
    near: NDArray[np.int32]
    spots: Records
    least_overlapping: Records  # places
    shortest: Records
    # The book.
    slots: NDArray[np.int32]  # entries by their keys; 0 is none
    entries: Records
    kept_places: Records
    noted: NDArray[np.int32]  # entries, for the library
    # The parameters, one record each.
    filling: Records
    separation: Records
    squeezing: Records


@inline
def uniform(nest: Nest) -> float:
    nest.state[0].random += np.uint64(GOLDEN)
    return fraction(nest.state[0].random)


@inline
def below(nest: Nest, limit: int) -> int:
    return int(uniform(nest) * limit)


@inline
def put(nest: Nest, index: int, form: int, x: float, y: float) -> None:
    place = nest.places[index]
    place.form, place.x, place.y = form, x, y
    place.end_x, place.end_y = x + nest.forms[form].length, y + nest.forms[form].width


@inline
def copy_places(source: Records, first: int, target: Records, to: int, count: int) -> None:
    for index in range(count):
        target[to + index] = source[first + index]


@inline
def used_length(nest: Nest) -> float:
    length = 0.0
    for index in range(nest.state[0].placed):
        length = max(length, nest.places[index].end_x)
    return length


@inline
def is_spent(nest: Nest) -> bool:
    return bool(nest.state[0].work > nest.state[0].most_work or nest.stop[0])
