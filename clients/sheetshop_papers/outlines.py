"""The true shapes of parts, in mm."""

import cmath
import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from sheetshop.v1.problem_pb2 import Job, Problem

Ring = tuple[tuple[float, float], ...]


class Pose(NamedTuple):
    """Turned anticlockwise about (0, 0), and then moved."""

    x: float
    y: float
    degrees: float

    def of(self, x: float, y: float) -> tuple[float, float]:
        quarters, rest = divmod(self.degrees, 90)  # so that right angles are exact
        turned = complex(x, y) * 1j ** int(quarters % 4) * cmath.rect(1, math.radians(rest))
        return self.x + turned.real, self.y + turned.imag


@dataclass(frozen=True, eq=False)
class Outline:
    outer: Ring
    holes: tuple[Ring, ...] = ()

    @classmethod
    def rectangle(cls, length: float, width: float) -> "Outline":
        return cls(((0, 0), (length, 0), (length, width), (0, width)))

    @cached_property
    def area(self) -> float:
        return _area(self.outer) - sum(map(_area, self.holes))

    @cached_property
    def corner(self) -> tuple[float, float]:
        """The lowest x and y."""
        return min(x for x, _ in self.outer), min(y for _, y in self.outer)

    @cached_property
    def sides(self) -> tuple[float, float]:
        return max(x for x, _ in self.outer) - self.corner[0], max(y for _, y in self.outer) - self.corner[1]

    @property
    def fills_its_box(self) -> bool:
        return math.isclose(self.area, math.prod(self.sides))

    @cached_property
    def roomiest(self) -> tuple[float, float, float]:
        """The x, y and radius of the largest circle in the metal. The middle of a flange or an angle is not in it."""
        if self.fills_its_box:
            return self.corner[0] + self.sides[0] / 2, self.corner[1] + self.sides[1] / 2, min(self.sides) / 2
        import shapely  # slow to import

        radius = shapely.maximum_inscribed_circle(shapely.Polygon(self.outer, self.holes), min(self.sides) / 50)
        return radius.coords[0][0], radius.coords[0][1], radius.length


def _area(ring: Ring) -> float:
    return abs(sum(a * d - b * c for (a, b), (c, d) in pairwise((*ring, ring[0])))) / 2


def outlines(problem: Problem) -> dict[str, Outline]:
    """By the shape's id."""
    return {
        shape.id: Outline(
            tuple((point.x_mm, point.y_mm) for point in shape.outline),
            tuple(tuple((point.x_mm, point.y_mm) for point in hole.points) for hole in shape.holes),
        )
        for shape in problem.shapes
    }


def part_area_mm2(job: Job, shapes: Mapping[str, Outline]) -> float:
    return shapes[job.shape_id].area if job.shape_id else job.part_area_mm2 or job.part_length_mm * job.part_width_mm
