"""Faults in shapes, and in how jobs name them."""

import math
import re
from collections.abc import Iterator, Sequence

from sheetshop_solver.instance.outlines import outline_key, ring_of, sizes_of
from sheetshop_solver.model import limits
from sheetshop_solver.model.faults import Fault, Place, shown
from sheetshop_solver.model.problem import Job, Problem
from sheetshop_solver.model.shape import Point, Shape
from sheetshop_solver.validation.sizes import too_many
from sheetshop_solver.validation.values import id_faults

_SIZE_FIELDS = {"part_length_mm": "partLengthMm", "part_width_mm": "partWidthMm", "part_area_mm2": "partAreaMm2"}


def faults(problem: Problem) -> list[Fault]:
    """While there is any, the jobs have no sizes to judge."""
    if oversize := list(_size_faults(problem)):
        return oversize
    places = [Place(f"shapes[{index}]", shape.id) for index, shape in enumerate(problem.shapes)]
    found = [*id_faults(places), *_step_faults(problem.nesting.rotation_step_deg)]
    found += [fault for place, shape in zip(places, problem.shapes, strict=True) for fault in _faults(place, shape)]
    if problem.nesting.shapes and problem.nesting.rectangles:
        found.append(Place("nesting").fault("is either of rectangles or of shapes, not both"))
    return [*found, *_job_faults(problem, are_sound=not found)]


def _points(shape: Shape) -> int:
    return len(shape.outline) + sum(len(hole.points) for hole in shape.holes)


def _size_faults(problem: Problem) -> Iterator[Fault]:
    points, nested = (
        {shape.id: _points(shape) for shape in problem.shapes},
        problem.jobs if problem.nesting.shapes else (),
    )
    vertices = [sum(len(contour.vertices) for contour in shape.contours) for shape in problem.shapes]
    placed = sum(max(0, job.quantity) * points.get(job.shape_id, 4) for job in nested)
    for field, what, count, limit in (
        ("shapes", "shapes", len(problem.shapes), limits.SHAPES),
        ("shapes", "points", sum(map(_points, problem.shapes)), limits.POINTS),
        ("shapes", "vertices of contours", sum(vertices), limits.POINTS),
        ("jobs", "different parts to nest by outline", len(set(map(outline_key, nested))), limits.NESTED_OUTLINES),
        ("jobs", "points of nested parts", placed, limits.NESTED_POINTS),
    ):
        if count > limit:
            yield too_many(field, what, count, limit)


def _step_faults(step: float) -> Iterator[Fault]:
    if step != 0 and not limits.LEAST_ROTATION_STEP_DEG <= step <= 360:
        cause = f"must be from {limits.LEAST_ROTATION_STEP_DEG} to 360, or 0 for any angle, not {step:g}"
        yield Place("nesting.rotationStepDeg").fault(cause)


def _faults(place: Place, shape: Shape) -> Iterator[Fault]:
    vertices = [vertex for contour in shape.contours for vertex in contour.vertices]
    for what, count, limit in (
        ("points", _points(shape), limits.POINTS_OF_A_SHAPE),
        ("vertices of contours", len(vertices), limits.POINTS_OF_A_SHAPE),
        ("holes", len(shape.holes), limits.HOLES_OF_A_SHAPE),
    ):
        if count > limit:
            yield place.fault(f"{count:,} {what} are more than the limit of {limit:,}")
            return
    if not all(math.isfinite(vertex.x_mm + vertex.y_mm + vertex.bulge) for vertex in vertices):
        yield (place / "contours").fault("has a vertex that is not a number")
    rings = {"outline": shape.outline, **{f"holes[{index}]": hole.points for index, hole in enumerate(shape.holes)}}
    if causes := {field: cause for field, points in rings.items() if (cause := _ring_fault(points))}:
        yield from ((place / field).fault(cause) for field, cause in causes.items())
        return
    yield from _crossing_faults(place, rings)


def _ring_fault(points: Sequence[Point]) -> str:
    ring = ring_of(points)
    if not all(abs(x) <= limits.COORDINATE_MM >= abs(y) for x, y in ring):
        return f"needs numbers from {-limits.COORDINATE_MM:,} to {limits.COORDINATE_MM:,} for each point's xMm and yMm"
    if len(set(ring)) < 3:
        return f"needs at least 3 different points, and has {len(set(ring))}"
    length, width = (max(side) - min(side) for side in zip(*ring, strict=True))
    if not limits.LEAST_SIDE_MM <= min(length, width) <= max(length, width) <= limits.SIDE_MM:
        sides = f"from {limits.LEAST_SIDE_MM} to {limits.SIDE_MM:,} mm"
        return f"is {length:g} × {width:g} mm, and each side must be {sides}"
    return ""


def _crossing_faults(place: Place, rings: dict[str, Sequence[Point]]) -> Iterator[Fault]:
    import shapely  # here, since few problems have shapes

    outline, *holes = polygons = [shapely.polygons(ring_of(points)) for points in rings.values()]
    for field, polygon in zip(rings, polygons, strict=True):
        if not polygon.is_valid:
            yield (place / field).fault(f"crosses or touches itself{_where(shapely.is_valid_reason(polygon))}")
            return
    part = shapely.Polygon(outline.exterior, [hole.exterior for hole in holes]) if holes else outline
    if holes and not part.is_valid:
        shapely.prepare(outline)
        outside = [index for index, hole in enumerate(holes) if not outline.contains_properly(hole)]
        if outside:
            yield (place / f"holes[{outside[0]}]").fault("does not lie inside the outline")
        else:
            yield (place / "holes").fault(f"two of them overlap{_where(shapely.is_valid_reason(part))}")
    elif part.area < limits.LEAST_SIDE_MM * part.length / 4:
        yield place.fault(f"is thinner than {limits.LEAST_SIDE_MM} mm")


def _where(reason: str | None) -> str:
    """From GEOS's words, such as "Self-intersection[180 120]"."""
    found = re.search(r"\[(\S+) (\S+)\]", reason or "")
    return f" at ({float(found[1]):.10g}, {float(found[2]):.10g})" if found else ""


def _job_faults(problem: Problem, are_sound: bool) -> Iterator[Fault]:
    shapes, sizes = {shape.id: shape for shape in problem.shapes}, dict[str, dict[str, float]]()
    for index, job in enumerate(problem.jobs):
        if job.shape_id and job.shape_id not in shapes:
            yield Place(f"jobs[{index}].shapeId", job.id).fault(f'there is no shape "{shown(job.shape_id)}"')
        elif job.shape_id and are_sound and any(getattr(job, name) for name in _SIZE_FIELDS):
            own = sizes[job.shape_id] = sizes.get(job.shape_id) or sizes_of(shapes[job.shape_id])
            yield from _other_size_faults(Place(f"jobs[{index}]", job.id), job, own)


def _other_size_faults(place: Place, job: Job, sizes: dict[str, float]) -> Iterator[Fault]:
    for name, field in _SIZE_FIELDS.items():
        if (stated := getattr(job, name)) and not math.isclose(stated, sizes[name], rel_tol=1e-4, abs_tol=0.01):
            cause = f'is {stated:g}, but that of shape "{shown(job.shape_id)}" is {sizes[name]:g}; leave it out'
            yield (place / field).fault(cause)
