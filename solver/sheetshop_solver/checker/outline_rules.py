"""The rules on parts that are placed by their outlines, on exact geometry. shapely is loaded only for those."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from sheetshop_solver.checker.reading import Breach, breach
from sheetshop_solver.model.faults import shown
from sheetshop_solver.model.problem import Job, Nesting, SheetType
from sheetshop_solver.model.schedule import Placement, Sheet
from sheetshop_solver.model.shape import Shape

TOLERANCE_MM = 0.01
TOLERANCE_DEG = 1e-6


def is_multiple(angle: float, step: float) -> bool:
    return step == 0 or abs(math.remainder(angle, step)) <= TOLERANCE_DEG


def outline_breaches(
    sheet: Sheet, kind: SheetType, jobs: Sequence[Job], nesting: Nesting, shapes: Mapping[str, Shape]
) -> Iterator[Breach]:
    name, laid, owners = f"sheet {shown(sheet.id)}", list[Any](), list[str]()
    low, high_x, high_y = nesting.margin_mm, kind.length_mm - nesting.margin_mm, kind.width_mm - nesting.margin_mm
    for job, part in zip(jobs, sheet.parts, strict=True):
        whose, places = f"job {shown(job.id)}", part.placements
        if len(places) != part.quantity:
            yield breach(f"{name} has {len(places)} places for {part.quantity} parts of {whose}", job.id)
        if not all(math.isfinite(at.x_mm + at.y_mm + at.angle_deg) for at in places):
            yield breach(f"a part of {whose} has a place on {name} that is not a number", job.id)
        elif places:
            if cause := _turn_fault(places, job, nesting):
                yield breach(f"a part of {whose} on {name} is {cause}", job.id)
            polygons, (x, y, end_x, end_y) = _placed(_rings(job, shapes), places)
            if max(low - x, low - y, end_x - high_x, end_y - high_y) > TOLERANCE_MM:
                yield breach(f"a part of {whose} crosses the margin of {name}", job.id)
            else:
                laid, owners = [*laid, *polygons], owners + [job.id] * len(polygons)
    if pair := _too_close(laid, nesting.gap_mm):
        one, other = (owners[index] for index in pair)
        yield breach(f"parts of {shown(one)} and {shown(other)} overlap or lie too close on {name}", one, other)


def _turn_fault(places: Sequence[Placement], job: Job, nesting: Nesting) -> str:
    if any(at.rotated for at in places):
        return "marked as rotated, which is for rectangles: a shape is turned by its angleDeg"
    for angle in {at.angle_deg for at in places}:
        if job.grain_locked and not is_multiple(angle, 180):
            return f"turned by {angle:g} degrees, against its grain"
        if not is_multiple(angle, nesting.rotation_step_deg):
            return f"turned by {angle:g} degrees, which is no multiple of {nesting.rotation_step_deg:g}"
    return ""


def _rings(job: Job, shapes: Mapping[str, Shape]) -> list[list[complex]]:
    if not job.shape_id:
        length, width = job.part_length_mm, job.part_width_mm
        return [[0, length, complex(length, width), complex(0, width)]]
    shape = shapes[job.shape_id]
    rings = [shape.outline, *(hole.points for hole in shape.holes)]
    return [[complex(point.x_mm, point.y_mm) for point in ring] for ring in rings]


def _placed(rings: list[list[complex]], places: Sequence[Placement]) -> tuple[Any, list[float]]:
    """A polygon for each place, and the box round them all."""
    import numpy as np
    import shapely

    turns = np.exp(1j * np.radians([[at.angle_deg] for at in places]))
    moves = np.array([[complex(at.x_mm, at.y_mm)] for at in places])
    outer, *holes = ((turns * ring + moves).view(float).reshape(len(places), -1, 2) for ring in rings)
    inner = np.transpose([shapely.linearrings(hole) for hole in holes]) if holes else None
    return shapely.polygons(outer, inner), [*outer.min(axis=(0, 1)), *outer.max(axis=(0, 1))]


def _too_close(polygons: Any, gap: float) -> tuple[int, int] | None:
    import shapely

    if len(polygons) < 2:
        return None
    least = gap - TOLERANCE_MM
    if least <= 0:  # parts may touch
        polygons, least = shapely.buffer(polygons, -TOLERANCE_MM, join_style="bevel"), 0
    tree, boxes = shapely.STRtree(polygons), shapely.bounds(polygons)
    boxes[:, :2] -= least
    boxes[:, 2:] += least
    for first in range(0, len(polygons), 256):  # a heap of parts must not make all its pairs at once
        ones, others = tree.query(shapely.box(*boxes[first : first + 256].T))
        ones, others = ones[ones + first < others] + first, others[ones + first < others]
        shapely.prepare(prepared := tree.geometries[ones])
        if len(close := shapely.dwithin(prepared, tree.geometries[others], least).nonzero()[0]):
            return int(ones[close[0]]), int(others[close[0]])
    return None
