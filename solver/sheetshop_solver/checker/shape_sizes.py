"""What a job with a shape counts as: its box, and its area less its holes."""

import math
from collections.abc import Sequence
from dataclasses import replace

from sheetshop_solver.model.problem import Problem
from sheetshop_solver.model.shape import Point


def with_sizes(problem: Problem) -> Problem:
    if not problem.shapes:
        return problem
    sizes = {}
    for shape in problem.shapes:
        xs, ys = [point.x_mm for point in shape.outline], [point.y_mm for point in shape.outline]
        area = _enclosed(shape.outline) - math.fsum(_enclosed(hole.points) for hole in shape.holes)
        sizes[shape.id] = (max(xs) - min(xs), max(ys) - min(ys), area)
    jobs = list(problem.jobs)
    for index, job in enumerate(jobs):
        if job.shape_id:
            length, width, area = sizes[job.shape_id]
            jobs[index] = replace(job, part_length_mm=length, part_width_mm=width, part_area_mm2=area)
    return replace(problem, jobs=jobs)


def _enclosed(points: Sequence[Point]) -> float:
    """The sum of the trapezoids under its edges."""
    ground, edges = points[0].y_mm, zip(points, [*points[1:], points[0]], strict=True)
    return abs(math.fsum((b.x_mm - a.x_mm) * ((a.y_mm - ground) + (b.y_mm - ground)) for a, b in edges)) / 2
