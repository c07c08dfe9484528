"""Sheets with a place for every part, from the compiled packer."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from sheetshop_solver.instance import capacity
from sheetshop_solver.instance.instance import Lot
from sheetshop_solver.kernels.packing import rectangles as packer
from sheetshop_solver.kernels.state.workspace import SPACE, Workspace, new_workspace
from sheetshop_solver.model.problem import Job, Nesting, SheetType
from sheetshop_solver.model.schedule import Part, Placement, Rectangle, Sheet

Lots = Sequence[Lot]

_SLIVER_MM = 1e-4
_DIGITS = 7  # of a millimetre: enough to drop the noise of a sum, and too few to eat into a gap


def _workspace(items: int, blocks: int) -> Workspace:
    return new_workspace(np.zeros(1, np.int64), items, blocks)


def _shape(job: Job, nesting: Nesting) -> tuple[float, float, bool]:
    return job.part_length_mm + nesting.gap_mm, job.part_width_mm + nesting.gap_mm, not job.grain_locked


def _pack(lots: Lots, kind: SheetType, nesting: Nesting, most_blocks: int) -> tuple[Workspace, int]:
    workspace = _workspace(len(lots), most_blocks)
    shapes = ((_shape(job, nesting), count) for job, count in lots)
    workspace.items[:-1] = [(length, width, count, 0, 0, turnable) for (length, width, turnable), count in shapes]
    length, width = capacity.inner_sides(kind, nesting)
    return workspace, packer.lay_out(workspace, len(lots), float(length), float(width))


def can_lay_out(lots: Lots, kind: SheetType, nesting: Nesting) -> bool:
    # The packer's own first test, which here spares the call.
    gap, (length, width) = nesting.gap_mm, capacity.inner_sides(kind, nesting)
    boxes = sum((job.part_length_mm + gap) * (job.part_width_mm + gap) * count for job, count in lots)
    return boxes <= (length + _SLIVER_MM) * (width + _SLIVER_MM) and _pack(lots, kind, nesting, 0)[1] > 0


def laid_out(name: str, lots: Lots, kind: SheetType, nesting: Nesting) -> Sheet:
    """The lots must be ones that can be laid out."""
    workspace, count = _pack(lots, kind, nesting, sum(quantity for _, quantity in lots))
    places, margin = defaultdict[tuple[float, float, bool], list[Placement]](list), nesting.margin_mm
    for x, y, length, width, columns, rows, turnable, rotated in workspace.blocks[:count].tolist():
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
    """The largest rectangle within the margin that is a gap clear of every part, if it is at least 1 mm wide."""
    boxes, gap, margin = [], nesting.gap_mm, nesting.margin_mm
    for job, part in zip(jobs, parts, strict=True):
        length, width, _ = _shape(job, nesting)
        for at in part.placements:
            x, y = at.x_mm - margin, at.y_mm - margin
            boxes.append((x, y, x + (width if at.rotated else length), y + (length if at.rotated else width)))
    workspace, sides = _workspace(0, 0), map(float, capacity.inner_sides(kind, nesting))
    count = packer.free_spaces(workspace, np.array(boxes, SPACE), next(sides), next(sides), gap + 1.0)
    pieces = [
        Rectangle(*(round(value, 6) for value in (x + margin, y + margin, end_x - x - gap, end_y - y - gap)))
        for x, y, end_x, end_y in workspace.spaces[:count].tolist()
    ]
    return max(pieces, key=lambda piece: piece.length_mm * piece.width_mm, default=None)


def is_free(piece: Rectangle, jobs: Sequence[Job], parts: Sequence[Part], kind: SheetType) -> bool:
    """Whether a piece lies on the sheet and under no part."""
    x, y, end_x, end_y = piece.x_mm, piece.y_mm, piece.x_mm + piece.length_mm, piece.y_mm + piece.width_mm
    for job, part in zip(jobs, parts, strict=True):
        for at in part.placements:
            along, across = (job.part_length_mm, job.part_width_mm)[:: -1 if at.rotated else 1]
            if min(end_x - at.x_mm, at.x_mm + along - x, end_y - at.y_mm, at.y_mm + across - y) > _SLIVER_MM:
                return False
    return 0 <= x < end_x <= kind.length_mm + _SLIVER_MM and 0 <= y < end_y <= kind.width_mm + _SLIVER_MM
