"""Lines and arcs in the plane, whose points are complex numbers in mm."""

import cmath
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

FINE_MM = 0.005  # how closely short lines follow a curve, wherever they stand in for it
_STRAIGHT_MM = 1e-6


class Edge(NamedTuple):
    start: complex
    end: complex
    bulge: float = 0  # the tangent of a quarter of its angle, anticlockwise
    is_fitted: bool = False  # to a spline or an ellipse, which it follows only closely

    def reversed(self) -> "Edge":
        return Edge(self.end, self.start, -self.bulge, self.is_fitted)

    @property
    def is_straight(self) -> bool:
        return abs(self.bulge * (self.end - self.start)) < _STRAIGHT_MM

    @property
    def sweep(self) -> float:
        return 4 * math.atan(self.bulge)

    @property
    def middle(self) -> complex:
        return (self.start + self.end) / 2 - 0.5j * self.bulge * (self.end - self.start)

    @property
    def center(self) -> complex:
        return (self.start + self.end) / 2 + 0.25j * (1 / self.bulge - self.bulge) * (self.end - self.start)

    @property
    def radius(self) -> float:
        return abs((self.end - self.start) * (1 / self.bulge + self.bulge)) / 4

    @property
    def length(self) -> float:
        return abs(self.end - self.start) if self.is_straight else self.radius * abs(self.sweep)

    def steps(self, tolerance: float) -> int:
        """How many chords, or tangents, keep within the tolerance of it."""
        if self.is_straight:
            return 1
        widest = 2 * math.atan(math.sqrt(tolerance * (2 * self.radius + tolerance)) / self.radius)
        return math.ceil(abs(self.sweep) / min(widest, math.pi / 4) - 1e-9)

    def points(self, tolerance: float = FINE_MM) -> list[complex]:
        """On it, without its end."""
        if (count := self.steps(tolerance)) <= 1:
            return [self.start]
        arm, step = self.start - self.center, self.sweep / count
        return [self.start + arm * (cmath.rect(1, step * at) - 1) for at in range(count)]


def arc(center: complex, radius: float, start: float, sweep: float) -> list[Edge]:
    """In two halves if it is more than half a circle, as a bulge cannot close."""
    count = 1 if abs(sweep) <= math.pi + 1e-9 else 2
    ends = [center + cmath.rect(radius, start + sweep * at / count) for at in range(count + 1)]
    return [Edge(ends[at], ends[at + 1], math.tan(sweep / count / 4)) for at in range(count)]


def points_of(edges: Sequence[Edge]) -> list[complex]:
    return [*(point for edge in edges for point in edge.points()), edges[-1].end]


def pairs(points: Iterable[complex]) -> list[tuple[float, float]]:
    return [(point.real, point.imag) for point in points]


def area_of(edges: Iterable[Edge]) -> float:
    """Of a closed contour; negative if it runs clockwise."""
    total, origin = 0.0, None
    for edge in edges:
        origin = edge.start if origin is None else origin
        total += ((edge.start - origin).conjugate() * (edge.end - origin)).imag / 2
        if not edge.is_straight:
            total += edge.radius**2 * (edge.sweep - math.sin(edge.sweep)) / 2
    return total
