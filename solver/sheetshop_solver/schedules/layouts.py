"""Sheets with a place for every part, from the compiled packer."""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sheetshop_solver.instance import capacity
from sheetshop_solver.instance.instance import Lot
from sheetshop_solver.kernels.packing import patterns
from sheetshop_solver.kernels.packing import rectangles as packer
from sheetshop_solver.kernels.packing.spaces import free_spaces
from sheetshop_solver.kernels.state.workspace import SPACE, Workspace, new_workspace
from sheetshop_solver.model.problem import Job, Nesting, SheetType
from sheetshop_solver.model.schedule import Part, Placement, Rectangle, Sheet

Lots = Sequence[Lot]
Items = tuple[tuple[float, float, bool, int], ...]  # length and width with a gap, whether it may turn, and how many
Box = tuple[float, float, float, float]  # two opposite corners

_SLIVER_MM = 1e-4
_DIGITS = 7  # of a millimetre: enough to drop the noise of a sum, and too few to eat into a gap
_REMEMBERED = 4096  # layouts; the schedules of a front have many sheets in common
_FILL_FOR_END_STRIP, _FILL_FOR_SIDE_STRIP = 0.9, 0.6  # on a fuller sheet there is nothing worth keeping
_SIDE_STRIP_GAIN = 1.25
_GATHERING_STEPS = 6
_PIECES_TRIED = 8  # for one that a guillotine can cut out


class Block(NamedTuple):
    """Equal parts in a grid, as the packer's record has them."""

    x: float
    y: float
    length: float
    width: float
    columns: int
    rows: int
    turnable: bool
    rotated: bool

    @property
    def end(self) -> tuple[float, float]:
        along, across = (self.width, self.length) if self.rotated else (self.length, self.width)
        return self.x + self.columns * along, self.y + self.rows * across


def _workspace(items: int, blocks: int) -> Workspace:
    return new_workspace(np.zeros(1, np.int64), items, blocks)


def _shape(job: Job, nesting: Nesting) -> tuple[float, float, bool]:
    return job.part_length_mm + nesting.gap_mm, job.part_width_mm + nesting.gap_mm, not job.grain_locked


def _items(lots: Lots, nesting: Nesting) -> Items:
    return tuple((*_shape(job, nesting), count) for job, count in lots)


def _pack(items: Items, length: float, width: float, cuts: bool, most_blocks: int) -> tuple[Workspace, int]:
    workspace = _workspace(len(items), most_blocks)
    workspace.items[:-1] = [(along, across, count, 0, 0, turnable) for along, across, turnable, count in items]
    return workspace, packer.lay_out(workspace, len(items), float(length), float(width), cuts)


def in_pattern(job: Job, kind: SheetType, nesting: Nesting) -> int:
    sides = (*_shape(job, nesting)[:2], *capacity.inner_sides(kind, nesting))
    return _in_pattern(*map(float, sides), nesting.guillotine)


@lru_cache(_REMEMBERED)
def _in_pattern(along: float, across: float, length: float, width: float, cuts: bool) -> int:
    return patterns.in_pattern(_workspace(0, 0), along, across, length, width, cuts)


def _blocks(items: Items, length: float, width: float, cuts: bool) -> list[Block]:
    """None if there is no layout."""
    workspace, count = _pack(items, length, width, cuts, sum(item[-1] for item in items))
    return list(map(Block._make, workspace.blocks[:count].tolist()))


@lru_cache(_REMEMBERED)
def _gathered(items: Items, length: float, width: float, cuts: bool) -> list[Block]:
    """A layout that leaves a strip at the far end of the sheet, or along its side if that is clearly larger."""
    sides, best, widest = (length, width), _blocks(items, length, width, cuts), 0.0
    first, fill = best, sum(along * across * count for along, across, _, count in items) / (length * width)
    for axis in range(2 if fill < _FILL_FOR_SIDE_STRIP else int(fill < _FILL_FOR_END_STRIP)):
        blocks, low, high = first, fill * sides[axis], max(block.end[axis] for block in first)
        for step in range(_GATHERING_STEPS):
            if high - low < _SLIVER_MM:
                break
            side = (low + high) / 2 if step else low  # a perfect fit is common, and bisection would never find it
            if shorter := _blocks(items, *((length, side) if axis else (side, width)), cuts):
                blocks, high = shorter, max(block.end[axis] for block in shorter)
            else:
                low = side
        if (strip := 1 - high / sides[axis]) > widest * _SIDE_STRIP_GAIN:
            best, widest = blocks, strip
    return best


def can_lay_out(lots: Lots, kind: SheetType, nesting: Nesting) -> bool:
    # The packer's own first test, which here spares the call.
    gap, (length, width) = nesting.gap_mm, capacity.inner_sides(kind, nesting)
    boxes = sum((job.part_length_mm + gap) * (job.part_width_mm + gap) * count for job, count in lots)
    has_room = boxes <= (length + _SLIVER_MM) * (width + _SLIVER_MM)
    return has_room and _pack(_items(lots, nesting), length, width, nesting.guillotine, 0)[1] > 0


def laid_out(name: str, lots: Lots, kind: SheetType, nesting: Nesting) -> Sheet:
    """The lots must be ones that can be laid out."""
    blocks = _gathered(tuple(sorted(_items(lots, nesting))), *capacity.inner_sides(kind, nesting), nesting.guillotine)
    places, margin = defaultdict[tuple[float, float, bool], list[Placement]](list), nesting.margin_mm
    for x, y, length, width, columns, rows, turnable, rotated in blocks:
        along, across = (width, length) if rotated else (length, width)
        places[length, width, turnable] += [
            Placement(round(margin + x + column * along, _DIGITS), round(margin + y + row * across, _DIGITS), rotated)
            for column in range(columns)
            for row in range(rows)
        ]
    parts = []
    for job, quantity in lots:
        equals = places[_shape(job, nesting)]
        parts.append(Part(job.id, quantity, equals[:quantity]))
        del equals[:quantity]
    return Sheet(name, kind.id, parts, reusable([job for job, _ in lots], parts, kind, nesting))


def reusable(jobs: Sequence[Job], parts: Sequence[Part], kind: SheetType, nesting: Nesting) -> Rectangle | None:
    """The largest rectangle within the margin that is a gap clear of every part, if it is at least 1 mm wide.

    With a guillotine, it is one that can be cut out.
    """
    boxes, gap, margin = [], nesting.gap_mm, nesting.margin_mm
    for job, part in zip(jobs, parts, strict=True):
        length, width, _ = _shape(job, nesting)
        for at in part.placements:
            x, y = at.x_mm - margin, at.y_mm - margin
            boxes.append((x, y, x + (width if at.rotated else length), y + (length if at.rotated else width)))
    workspace, sides = _workspace(0, 0), capacity.inner_sides(kind, nesting)
    count = free_spaces(workspace, np.array(boxes, SPACE), float(sides[0]), float(sides[1]), gap + 1.0)
    spaces = sorted(
        workspace.spaces[:count].tolist(), key=lambda box: -(box[2] - box[0] - gap) * (box[3] - box[1] - gap)
    )
    for place, (x, y, end_x, end_y) in enumerate(spaces):
        is_strip = max(x, y) > 0 == min(x, y) and (end_x, end_y) == sides
        if not nesting.guillotine or is_strip or (place < _PIECES_TRIED and _can_be_parted([*boxes, spaces[place]])):
            return Rectangle(*(round(value, 6) for value in (x + margin, y + margin, end_x - x - gap, end_y - y - gap)))
    return None


def _can_be_parted(boxes: Sequence[Box]) -> bool:
    piles = [(list(boxes), 0, False)]  # each with the way to cut it, and whether the other way has failed
    while piles:
        pile, axis, is_last = piles.pop()
        strips, reach = list[list[Box]](), -1.0
        for box in sorted(pile, key=lambda box: box[axis]):
            if box[axis] > reach - _SLIVER_MM:
                strips.append([])
            strips[-1].append(box)
            reach = max(reach, box[axis + 2])
        if len(strips) == 1 and is_last:
            return False
        piles += [(strip, 1 - axis, True) for strip in strips if len(strip) > 1]
    return True


def is_free(piece: Rectangle, jobs: Sequence[Job], parts: Sequence[Part], kind: SheetType) -> bool:
    """Whether a piece lies on the sheet and under no part."""
    x, y, end_x, end_y = piece.x_mm, piece.y_mm, piece.x_mm + piece.length_mm, piece.y_mm + piece.width_mm
    for job, part in zip(jobs, parts, strict=True):
        for at in part.placements:
            along, across = (job.part_length_mm, job.part_width_mm)[:: -1 if at.rotated else 1]
            if min(end_x - at.x_mm, at.x_mm + along - x, end_y - at.y_mm, at.y_mm + across - y) > _SLIVER_MM:
                return False
    return 0 <= x < end_x <= kind.length_mm + _SLIVER_MM and 0 <= y < end_y <= kind.width_mm + _SLIVER_MM
