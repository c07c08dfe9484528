"""What is cut out of a sheet: each part's contours, with their arcs, at its place in mm."""

import cmath
import math
from collections.abc import Iterator
from typing import NamedTuple

import shapely

from sheetshop.v1.problem_pb2 import NESTING_MODE_SHAPES, Job, Shape
from sheetshop.v1.schedule_pb2 import Placement
from sheetshop_papers.plan.plan import Plan

Contour = list[tuple[float, float, float]]  # x, y, and the bulge of the arc to the next vertex


class Cut(NamedTuple):
    job_id: str
    contours: list[Contour]  # the holes, and last the outline
    label: complex  # a point in the part's material
    room: tuple[float, float]  # for the label, along x and y


class _Part:
    """In its own plane."""

    def __init__(self, job: Job, shape: Shape | None) -> None:
        if shape is None:
            length, width = job.part_length_mm, job.part_width_mm
            rings = [[(0.0, 0.0), (length, 0), (length, width), (0, width)]]
        else:
            rings = [
                [(one.x_mm, one.y_mm) for one in ring] for ring in (shape.outline, *(h.points for h in shape.holes))
            ]
        own = [[(one.x_mm, one.y_mm, one.bulge) for one in ring.vertices] for ring in (shape.contours if shape else ())]
        contours = own or [[(x, y, 0.0) for x, y in ring] for ring in rings]
        self.contours = sorted(contours, key=_area)  # a part that is cut loose may shift, so its holes come first
        polygon = shapely.Polygon(rings[0], rings[1:])
        self.area, self.is_box = shapely.Polygon(rings[0]).area, shape is None
        left, bottom, right, top = polygon.bounds
        self.corner, self.sides = complex(left, bottom), (right - left, top - bottom)
        self.label, self.room = self.corner + complex(*self.sides) / 2, self.sides
        if shape is not None:
            radius = shapely.maximum_inscribed_circle(polygon, min(self.sides) / 50)
            self.label, self.room = complex(*radius.coords[0]), (2 * radius.length, 1.9 * radius.length)

    def placed(self, job_id: str, place: Placement, by_outline: bool) -> Cut:
        """As a rectangle, it is placed by the corner of the box around it."""
        angle, offset = place.angle_deg if by_outline else 90 * place.rotated, complex(place.x_mm, place.y_mm)
        turn = 1j ** int(angle // 90 % 4) * cmath.rect(1, math.radians(angle % 90))  # exact for right angles
        if not by_outline:
            offset += self.sides[1] * place.rotated - self.corner * turn

        def moved(x: float, y: float, bulge: float) -> tuple[float, float, float]:
            point = complex(x, y) * turn + offset
            return point.real, point.imag, bulge

        room = self.room[::-1] if self.is_box and abs(turn.imag) > abs(turn.real) else self.room
        contours = [[moved(*vertex) for vertex in contour] for contour in self.contours]
        return Cut(job_id, contours, self.label * turn + offset, room)


def cuts_of(plan: Plan, sheet_id: str) -> list[Cut]:
    """The smallest first, so that a part in a hole is cut before that hole. Empty unless every part has a place."""
    planned, by_outline = plan.sheets[sheet_id], plan.problem.nesting.mode == NESTING_MODE_SHAPES
    wanted = {lot.job.shape_id for lot, _ in planned.lots}
    shapes = {shape.id: shape for shape in plan.problem.shapes if shape.id in wanted} if any(wanted) else {}
    lots = []
    for part, (lot, _) in zip(planned.sheet.parts, planned.lots, strict=True):
        shape = shapes.get(lot.job.shape_id)
        if len(part.placements) != part.quantity or not (shape or (lot.job.part_length_mm and lot.job.part_width_mm)):
            return []  # a drawing with some of them would pass for the whole
        lots.append((_Part(lot.job, shape), part))
    if shapes:
        lots.sort(key=lambda lot: lot[0].area)
    return [own.placed(part.job_id, place, by_outline) for own, part in lots for place in part.placements]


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
