"""What is cut out of a sheet: each part's contours, with their arcs, at its place in mm."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from sheetshop.v1.problem_pb2 import Shape
from sheetshop_papers.contents.layout import pose_of
from sheetshop_papers.outlines import Outline, Pose
from sheetshop_papers.plan.entries import PlannedJob
from sheetshop_papers.plan.plan import Plan

Contour = list[tuple[float, float, float]]  # x, y, and the bulge of the arc to the next vertex


class Cut(NamedTuple):
    job_id: str
    contours: list[Contour]  # the holes, and last the outline
    label: complex  # a point in the part's material
    room: tuple[float, float]  # for the label, along x and y


class _Part:
    """In its own plane."""

    def __init__(self, job: PlannedJob, shape: Shape | None) -> None:
        self.job_id, self.outline = job.job.id, job.outline or Outline.rectangle(*job.sides)
        own = [[(one.x_mm, one.y_mm, one.bulge) for one in ring.vertices] for ring in (shape.contours if shape else ())]
        contours = own or [[(x, y, 0.0) for x, y in ring] for ring in (self.outline.outer, *self.outline.holes)]
        self.contours = sorted(contours, key=_area)  # a part that is cut loose may shift, so its holes come first

    def placed(self, pose: Pose) -> Cut:
        x, y, radius = self.outline.roomiest
        room = (2 * radius, 1.9 * radius)
        if self.outline.fills_its_box and not pose.degrees % 90:
            room = self.outline.sides[::-1] if pose.degrees % 180 else self.outline.sides
        contours = [[(*pose.of(x, y), bulge) for x, y, bulge in contour] for contour in self.contours]
        return Cut(self.job_id, contours, complex(*pose.of(x, y)), room)


def cuts_of(plan: Plan, sheet_id: str) -> list[Cut]:
    """The smallest first, so that a part in a hole is cut before that hole. Empty unless every part has a place."""
    planned = plan.sheets[sheet_id]
    wanted = {lot.job.shape_id for lot, _ in planned.lots}
    shapes = {shape.id: shape for shape in plan.problem.shapes if shape.id in wanted} if any(wanted) else {}
    lots = []
    for part, (lot, _) in zip(planned.sheet.parts, planned.lots, strict=True):
        if len(part.placements) != part.quantity or not all(lot.sides):
            return []  # a drawing with some of them would pass for the whole
        lots.append((_Part(lot, shapes.get(lot.job.shape_id)), part))
    if shapes:
        lots.sort(key=lambda lot: _area(lot[0].contours[-1]))
    return [own.placed(pose_of(plan, own.outline, place)) for own, part in lots for place in part.placements]


def _area(contour: Contour) -> float:
    return abs(sum(_areas(contour)))


def _areas(contour: Contour) -> Iterator[float]:
    """Under each chord, and between it and its arc."""
    for (x, y, bulge), (next_x, next_y, _) in zip(contour, contour[1:] + contour[:1], strict=True):
        yield (x * next_y - next_x * y) / 2
        if abs(bulge) > 1e-6:
            sweep = 4 * math.atan(bulge)
            radius = math.hypot(next_x - x, next_y - y) / (2 * math.sin(sweep / 2))
            yield radius * radius * (sweep - math.sin(sweep)) / 2
