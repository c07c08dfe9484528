"""Jobs with the area, the box and the angles of their shapes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cache
from itertools import pairwise

from sheetshop_solver.instance.angles import Angles, Corner, angles_of, is_allowed
from sheetshop_solver.model.problem import Job, Nesting, Problem, SheetType
from sheetshop_solver.model.shape import Point, Shape
from sheetshop_solver.model.units import FORGIVEN_MM

_JOB_FIELDS = [field.name for field in fields(Job)]


@dataclass(frozen=True, slots=True, kw_only=True)
class NestedJob(Job):
    """A job that is nested by its outline."""

    angles: Angles


def ring_of(points: Sequence[Point]) -> list[Corner]:
    return [(point.x_mm, point.y_mm) for point in points]


def rectangle_of(job: Job) -> list[Corner]:
    return [(0, 0), (job.part_length_mm, 0), (job.part_length_mm, job.part_width_mm), (0, job.part_width_mm)]


def _area(ring: Sequence[Corner]) -> float:
    (x, y), edges = ring[0], pairwise(ring)
    return abs(math.fsum((a - x) * (d - y) - (b - y) * (c - x) for (a, b), (c, d) in edges)) / 2


def sizes_of(shape: Shape) -> dict[str, float]:
    """By the names of a job's fields."""
    ring = ring_of(shape.outline)
    length, width = (max(side) - min(side) for side in zip(*ring, strict=True))
    area = _area(ring) - math.fsum(_area(ring_of(hole.points)) for hole in shape.holes)
    return {"part_length_mm": length, "part_width_mm": width, "part_area_mm2": area}


def sized(problem: Problem) -> Problem:
    """Of one whose shapes are sound. Each job that names a shape gets its box and its area."""
    nesting, shapes = problem.nesting, {shape.id: shape for shape in problem.shapes}
    if not shapes and not nesting.shapes:
        return problem
    sides = {
        (kind.length_mm - 2 * nesting.margin_mm, kind.width_mm - 2 * nesting.margin_mm) for kind in problem.sheet_types
    }
    rooms, sizes = (
        sorted(sides, key=lambda room: (math.prod(room), room), reverse=True),
        cache(lambda name: sizes_of(shapes[name])),
    )
    angles: dict[tuple[object, ...], Angles] = {}

    def sized_job(job: Job) -> Job:
        job = replace(job, **sizes(job.shape_id)) if job.shape_id else job  # type: ignore[arg-type]
        box = (job.part_length_mm, job.part_width_mm)
        if not nesting.shapes or not all(0 < side < math.inf for side in box):
            return job
        if (key := outline_key(job)) not in angles:
            ring = ring_of(shapes[job.shape_id].outline) if job.shape_id else rectangle_of(job)
            angles[key] = angles_of(ring, box, nesting.rotation_step_deg, job.grain_locked, rooms)
        return NestedJob(**{name: getattr(job, name) for name in _JOB_FIELDS}, angles=angles[key])

    return replace(problem, jobs=[sized_job(job) for job in problem.jobs])


def outline_key(job: Job) -> tuple[object, ...]:
    """Equal for parts that are equal to the nester."""
    return job.shape_id or (job.part_length_mm, job.part_width_mm), job.grain_locked


def as_box(job: Job, nesting: Nesting) -> Job:
    """For the packer of rectangles, which knows only whether a part may take a quarter turn."""
    return job if job.grain_locked or is_allowed(90, nesting.rotation_step_deg) else replace(job, grain_locked=True)


def of_boxes(nesting: Nesting) -> Nesting:
    return Nesting(rectangles=True, gap_mm=nesting.gap_mm, margin_mm=nesting.margin_mm)


def fits_aslant(job: Job, kind: SheetType, nesting: Nesting) -> bool:
    """Whether one part lies within the margin at one of its plain angles."""
    x, y = (side - 2 * nesting.margin_mm + FORGIVEN_MM for side in (kind.length_mm, kind.width_mm))
    return isinstance(job, NestedJob) and any(length <= x and width <= y for length, width in job.angles.boxes)
