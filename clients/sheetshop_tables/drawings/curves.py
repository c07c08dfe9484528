"""Splines and ellipses as lines and arcs, which is what a cutting machine follows."""

import cmath
import itertools
import math
from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import NDArray

from sheetshop_tables.drawings.edges import Edge
from sheetshop_tables.drawings.faults import Allowance

_SAMPLED_MM, _FITTED_MM = 0.002, 0.006
STRAY_MM = 0.01  # the furthest that a fitted edge is from its curve
_MOST_HALVINGS = 14

Points = NDArray[np.complex128]


def fitted(point_at: Callable[[float], complex], stops: Iterable[float], allowance: Allowance) -> list[Edge]:
    """Between two `stops` the curve is smooth."""
    points: list[complex] = []
    for low, high in itertools.pairwise(stops):
        points = points or [point_at(low)]
        # A piece may wind so that its middle is on its chord, so each starts as four.
        for first, last in itertools.pairwise(low + (high - low) * at / 4 for at in range(5)):
            _sample(point_at, first, last, points, _MOST_HALVINGS, allowance)
    return _fit(np.array(points)) if points else []


def _sample(
    point_at: Callable[[float], complex], low: float, high: float, points: list[complex], depth: int, left: Allowance
) -> None:
    left.spend(points=1)
    start, end = points[-1], point_at(high)
    probes = (point_at(low + (high - low) * share) for share in (0.5, 0.2, 0.8))
    if depth and any(_off_line(probe, start, end) > _SAMPLED_MM for probe in probes):
        _sample(point_at, low, (low + high) / 2, points, depth - 1, left)
        _sample(point_at, (low + high) / 2, high, points, depth - 1, left)
    else:
        points.append(end)


def _off_line(point: complex, start: complex, end: complex) -> float:
    share = min(1, max(0, ((point - start) / (end - start)).real)) if end != start else 0
    return abs(point - start - share * (end - start))


def _fit(points: Points) -> list[Edge]:
    """One line or arc if that is close enough, and otherwise each half for itself."""
    start, end = complex(points[0]), complex(points[-1])
    if len(points) == 2:
        return [Edge(start, end, 0, True)]
    if (chord := abs(end - start)) > _FITTED_MM:
        along = (points - start) * chord / (end - start)
        off = np.abs(along - np.clip(along.real, 0, chord))
        if off.max() < _FITTED_MM:
            return [Edge(start, end, 0, bool(off.max() > 1e-7))]
        top = complex(points[off.argmax()])
        edge = Edge(start, end, math.tan(cmath.phase((end - top) / (top - start)) / 2), True)
        if abs(edge.bulge) < 1.001 and not edge.is_straight and _follows(edge, points):
            return [edge]
    half = len(points) // 2
    return _fit(points[: half + 1]) + _fit(points[half:])


def _follows(edge: Edge, points: Points) -> bool:
    """The middles count too, or the corners of a polygon would pass for a circle."""
    arms = np.concatenate([points, (points[1:] + points[:-1]) / 2]) - edge.center
    turns = np.abs(np.angle(arms / (edge.middle - edge.center)))
    return bool(np.abs(np.abs(arms) - edge.radius).max() < _FITTED_MM and turns.max() < abs(edge.sweep) / 2 + 1e-6)
