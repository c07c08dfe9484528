"""The arrays that the packer of rectangles works in."""

from typing import NamedTuple

from sheetshop_solver.kernels.runtime.jit import Records
from sheetshop_solver.kernels.state.data import record

MOST_SPACES = 400  # more are dropped, which can only make a layout fail

ITEM = record(length="f8", width="f8", count="i8", key="f8", rank="i4", turnable="?")
SPACE = record(x="f8", y="f8", end_x="f8", end_y="f8")
BLOCK = record(x="f8", y="f8", length="f8", width="f8", columns="i8", rows="i8", turnable="?", rotated="?")


class Workspace(NamedTuple):
    """Room to nest in. A draft has the same fields."""

    state: Records  # with an effort
    items: Records  # with one to spare
    spaces: Records  # twice MOST_SPACES
    blocks: Records  # the layout, as far as there is room for it
