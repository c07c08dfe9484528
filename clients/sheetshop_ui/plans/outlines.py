"""A part's true shape: its size, its area and its picture."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from itertools import groupby
from urllib.parse import quote

from sheetshop.v1.problem_pb2 import Job, Point, Shape

DOTS = 400  # along a picture's longer side


def _enclosed(ring: Sequence[Point]) -> float:
    return abs(sum(a.x_mm * b.y_mm - b.x_mm * a.y_mm for a, b in zip(ring, [*ring[1:], ring[0]], strict=True))) / 2


def part_area(job: Job, shapes: Mapping[str, Shape]) -> float:
    if shape := shapes.get(job.shape_id):
        return _enclosed(shape.outline) - sum(_enclosed(hole.points) for hole in shape.holes)
    return job.part_area_mm2 or job.part_length_mm * job.part_width_mm


def box_of(shape: Shape) -> tuple[float, float, float, float]:
    """Its lowest x and y, its length and its width."""
    xs, ys = [point.x_mm for point in shape.outline], [point.y_mm for point in shape.outline]
    return min(xs), min(ys), max(xs) - min(xs), max(ys) - min(ys)


def pictures_of(shapes: Mapping[str, Shape]) -> Callable[[str], str]:
    """By a shape's id, and empty for a job that has none."""
    return cache(lambda name: picture(shapes[name]) if name in shapes else "")


def picture(shape: Shape) -> str:
    """The source of an image, which fills whatever box it is shown in."""
    x, y, length, width = box_of(shape)
    scale = DOTS / max(length, width)

    def ring(points: Sequence[Point]) -> str:
        dots = (f"{(one.x_mm - x) * scale:.0f},{(y + width - one.y_mm) * scale:.0f}" for one in points)
        return f"M{' '.join(dot for dot, _ in groupby(dots))}Z"

    path = "".join(map(ring, (shape.outline, *(hole.points for hole in shape.holes))))
    look = 'fill="#cfe0f6" fill-rule="evenodd" stroke="#17222f" vector-effect="non-scaling-stroke"'
    view = f"-12 -12 {length * scale + 24:.0f} {width * scale + 24:.0f}"
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{view}"><path d="{path}" {look}/></svg>'
    return f"data:image/svg+xml,{quote(svg, safe=' ,=:/')}"
