"""What the search asks the nester of true shapes. It calls it by address, so that the two are compiled apart."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sheetshop_solver.kernels.runtime.jit import Records
from sheetshop_solver.kernels.state.data import record

# What the nester is to do.
RECALL, FILL, SQUEEZE, GATHER, LEARN = range(5)
# Its answers, besides the number of a layout in its book.
NO, HOPED = 0, -1

WANTED = record(shape="i4", count="i4")
QUESTION = record(
    function="i8",  # the addresses of the nester and of its arrays
    nest="i8",
    way="i8",
    count="i8",  # of what is wanted
    length="f8",  # within the margin, with one gap added
    width="f8",
    base="i8",  # a layout that has most of the parts, or NO
    most_effort="i8",  # to squeeze with
    # While a move is made, it takes some sheets on trust. They are laid out only if it is to be kept.
    hope="f8",  # parts that were never tried are hoped to fit up to this share of the room; with 0 they are tried
    daring="f8",  # those that filling has failed on are hoped to fit from this promise on; with 1 none are
    usual_hope="f8",
    may_squeeze="?",
    filled="i8",  # the effort of each since the draft was decoded
    squeezed="i8",
)
TRUST = record(  # as in the nester's parameters
    filling_share="f8",
    packing_filling_share="f8",
    squeezing_share="f8",
    packing_squeezing_share="f8",
    first_hope="f8",
    least_hope="f8",
    hope_step="f8",
    hope_spread="f8",
    dare="f8",
    daring_bias="f8",
)


class Link(NamedTuple):
    """From a draft to its nester. Without true shapes, all are empty."""

    question: Records  # one record
    trust: Records  # one record
    wanted: Records
    shapes: NDArray[np.int32]  # by job
    layouts: NDArray[np.int32]  # by sheet, as of the last move that was kept; NO if the nester has none


NO_LINK = Link(
    np.zeros(0, QUESTION), np.zeros(0, TRUST), np.zeros(0, WANTED), np.zeros(0, np.int32), np.zeros(0, np.int32)
)
