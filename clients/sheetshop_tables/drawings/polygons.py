"""Polygons for nesting. They hold all of the part: an outline's lies outside its curves, and a hole's inside."""

import cmath
import itertools
import math

import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from sheetshop_tables import limits
from sheetshop_tables.drawings.curves import STRAY_MM
from sheetshop_tables.drawings.edges import FINE_MM, Edge, pairs
from sheetshop_tables.drawings.faults import DrawingError
from sheetshop_tables.drawings.loops import Loop
from sheetshop_tables.drawings.parts import Part

_USUAL_MM, _COARSEST_MM = 0.1, 2  # how far a polygon may be from its curve
_AREA_SHARE = 0.004  # the most that the polygons may add
_MANY_POINTS = 1_000
_QUARTER = math.pi / 2


def polygon_of(part: Part) -> Polygon:
    """As close as the limit on points allows."""
    loops = [part.outline, *part.holes]
    length = sum(edge.length for loop in loops for edge in loop.edges)
    area = part.outline.area - sum(hole.area for hole in part.holes)
    tolerance = max(FINE_MM, min(_USUAL_MM, _AREA_SHARE * area / length))
    while tolerance <= _COARSEST_MM:
        outline = _ring(part.outline, 1, tolerance)
        rings = [ring for hole in part.holes if (ring := _ring(hole, -1, tolerance))]
        counts = list(itertools.accumulate(map(len, [outline, *rings])))
        # At last the smallest holes go. They are still cut, and only count as material.
        if counts[-1] <= limits.SHAPE_POINTS or (tolerance > 4 * _USUAL_MM and counts[0] <= limits.SHAPE_POINTS):
            return Polygon(outline, rings[: sum(count <= limits.SHAPE_POINTS for count in counts) - 1])
        tolerance *= 1.5
    raise DrawingError(f"its outline needs more than the limit of {limits.SHAPE_POINTS:,} points")


def _ring(loop: Loop, side: int, tolerance: float) -> list[tuple[float, float]]:
    """`side` is 1 to lie outside the loop, and -1 inside. Empty for a hole too narrow to keep."""
    points = pairs(point for edge in loop.edges for point in _beside(edge, side, tolerance))
    stray = STRAY_MM * any(edge.is_fitted for edge in loop.edges)
    ring: BaseGeometry = Polygon(points if len(points) > 2 else None)
    if not ring.is_valid or ring.is_empty or len(points) > _MANY_POINTS:
        # Narrow slots close, and short lines merge, in a margin that is then thinned by less than its width.
        thinned = (loop.body or loop.polygon).simplify(0.1 * tolerance)  # a margin around many points is slow
        ring = _grown(thinned, side * (0.55 * tolerance + FINE_MM + stray)).simplify(0.4 * tolerance)
    else:
        ring = (_grown(ring, side * stray) if stray else ring).simplify(1e-7)
    largest = max(shapely.get_parts(ring), key=lambda one: one.area, default=None)
    if largest is None or largest.is_empty or (side < 0 and largest.interiors):
        return []
    return list(largest.exterior.coords)[:-1]


def _grown(area: BaseGeometry, distance: float) -> BaseGeometry:
    return shapely.buffer(area, distance, join_style="mitre", mitre_limit=2)


def _beside(edge: Edge, side: int, tolerance: float) -> list[complex]:
    """Without its end. Chords lie in the hollow of an arc, and tangents around it."""
    if edge.is_straight or edge.bulge * side < 0:
        return edge.points(tolerance)
    center, radius, sweep, points = edge.center, edge.radius, abs(edge.sweep), [edge.start]
    first, sense = cmath.phase(edge.start - center), math.copysign(1, edge.sweep)
    # It touches at its furthest points along x and y, so that the box around the part stays exact.
    turns = (-sense * first % _QUARTER + at * _QUARTER for at in range(4))
    stops = [0, *(turn for turn in turns if 1e-9 < turn < sweep - 1e-9), sweep]
    widest = sweep / edge.steps(tolerance)
    for low, high in itertools.pairwise(stops):
        step = (high - low) / (count := max(1, math.ceil((high - low) / widest - 1e-9)))
        angles = (first + sense * (low + step * (at + 0.5)) for at in range(count))
        points += [center + cmath.rect(radius / math.cos(step / 2), angle) for angle in angles]
    return points
