"""The arrays in which parts are laid out, and sheets are dealt to deliveries. No move needs to take them back."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sheetshop_solver.kernels.runtime.jit import Records
from sheetshop_solver.kernels.state.data import Data, record
from sheetshop_solver.kernels.state.question import NO_LINK, Link
from sheetshop_solver.parameters import PARAMETERS

GRIDS = 5  # in a pattern of equal parts
MOST_SPACES = 400  # more are dropped, which can only make a layout fail

ITEM = record(length="f8", width="f8", count="i8", key="f8", rank="i4", turnable="?")
SPACE = record(x="f8", y="f8", end_x="f8", end_y="f8")
BLOCK = record(x="f8", y="f8", length="f8", width="f8", columns="i8", rows="i8", turnable="?", rotated="?")
QUEUED = record(slot="i4", sheet="i4")
DEALT = record(count="i4", delivery="i4")
BEST = record(quantity="i8", sheet="i4", type="i4", slot="i4")  # of a lot, of the sheet with its number, and its turn


class Workspace(NamedTuple):
    effort: NDArray[np.int64]  # one number; in a draft, a view of its state's
    items: Records  # with one to spare
    spaces: Records  # twice MOST_SPACES
    pattern: Records  # its grids, as spaces
    blocks: Records  # the layout, as far as there is room for it
    layouts: NDArray[np.uint64]  # the packer's answers, by a hash of the question
    queue: Records  # the queued sheets, in the order in which they were last dealt
    dealt: Records  # by a type's first delivery
    best: Records  # by lot: the best that repacking has met
    link: Link = NO_LINK


def new_workspace(effort: NDArray[np.int64], items: int, blocks: int = 0, layouts: int = 0) -> Workspace:
    return Workspace(
        effort=effort,
        items=np.zeros(items + 1, ITEM),
        spaces=np.empty(2 * MOST_SPACES, SPACE),
        pattern=np.zeros(GRIDS, SPACE),
        blocks=np.zeros(blocks, BLOCK),
        layouts=np.zeros(layouts, np.uint64),
        queue=np.zeros(0, QUEUED),
        dealt=np.zeros(0, DEALT),
        best=np.zeros(0, BEST),
    )


def workspace_for(data: Data, effort: NDArray[np.int64]) -> Workspace:
    """A draft's."""
    nests, queue = data.sheet_rules["rectangles"][0], np.zeros(len(data.queued_sheets), QUEUED)
    queue["sheet"] = data.queued_sheets
    workspace = new_workspace(effort, len(data.lots) * nests, layouts=PARAMETERS.layouts.remembered * nests)
    return workspace._replace(
        queue=queue, dealt=np.zeros(len(data.deliveries), DEALT), best=np.zeros(len(data.lots), BEST)
    )
