"""Cover an outline with a few convex pieces, and find its convex holes. Both err only towards more metal."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from sheetshop_solver.nester.parameters import PIECES

Corner = tuple[float, float]
Ring = Sequence[Corner]
Points = NDArray[np.float64]

NOISE_MM = 1e-6
_AXES = [-math.pi / 2, 0.0, math.pi / 2, math.pi]


class Cover(NamedTuple):
    """Each polygon runs anticlockwise. Hull and pieces are grown by half the gap, and the voids are shrunk by it."""

    hull: Points
    pieces: list[Points]
    voids: list[Points]
    corners: Points  # of the outline's own hull
    middle: Corner
    area: float  # at most that of the grown outline


def cover(outline: Ring, holes: Sequence[Ring], half_gap: float, least_area: float) -> Cover:
    """`least_area` is the smallest part's. No smaller hole is of use."""
    filled = shapely.polygons(outline)
    hull, area = filled.convex_hull, filled.area
    tolerance, corners = PIECES.tolerance * math.sqrt(area), _anticlockwise(hull)
    useful = sorted((hole for hole in map(shapely.polygons, holes) if hole.area >= least_area), key=lambda h: -h.area)
    found = [(hole, _void(hole, half_gap, tolerance)) for hole in useful[: PIECES.most_holes]]
    voids = [_anticlockwise(void) for _, void in found if void and void.area >= least_area]
    odd = [hole.exterior for hole, void in found if void is None]
    grown = _grown(corners, half_gap, tolerance)
    if odd or hull.area - area > 1e-9 * area:
        parts = _convex_parts(shapely.Polygon(filled.exterior, odd), tolerance)
        pieces = [_grown(_anticlockwise(part), half_gap, tolerance) for part in parts]
    else:
        pieces = [grown]
    area += half_gap * hull.length - math.fsum(hole.area for hole, _ in found)
    return Cover(grown, pieces, voids, corners, tuple(shapely.get_coordinates(filled.centroid)[0]), area)


def _anticlockwise(convex: BaseGeometry) -> Points:
    points = shapely.get_coordinates(convex)
    x, y = (points - points[0]).T
    return points[:-1] if x[:-1] @ y[1:] > x[1:] @ y[:-1] else points[:0:-1]


def _void(hole: shapely.Polygon, half_gap: float, tolerance: float) -> BaseGeometry | None:
    """None if the hole is not convex. It may be empty."""
    hull = _with_few_edges(hole.convex_hull, tolerance)
    for inset in (NOISE_MM, tolerance):
        inner = hull.buffer(-inset, join_style="mitre")
        if hole.covers(inner):
            return inner.buffer(-half_gap, join_style="mitre").convex_hull
    return None


def _with_few_edges(convex: BaseGeometry, tolerance: float) -> BaseGeometry:
    """Some of its corners."""
    while shapely.get_num_coordinates(convex) > PIECES.most_edges + 1:
        convex, tolerance = convex.simplify(tolerance / 2), tolerance * 1.3
    return convex


def _grown(corners: Points, half_gap: float, tolerance: float) -> Points:
    """The polygon whose edges lie half the gap outside a convex one's, or outside those of fewer corners."""
    few = corners
    if len(corners) > PIECES.most_edges - 4:
        few = _anticlockwise(_with_few_edges(shapely.Polygon(corners).simplify(tolerance / 4), tolerance))
    ring = few.tolist()
    angles = [math.atan2(x - next_x, next_y - y) for (x, y), (next_x, next_y) in pairwise([*ring, ring[0]])]
    # Level and upright edges cut the tips off sharp corners, and keep a piece within its part's box.
    angles = sorted([*angles, *_AXES])
    angles = [one for one, other in pairwise([*angles, angles[0] + math.tau]) if other - one > 1e-5]
    normals = np.array([np.cos(angles), np.sin(angles)])
    lines = list(zip(*normals.tolist(), ((corners @ normals).max(axis=0) + half_gap).tolist(), strict=True))
    points = []
    for (x, y, reach), (next_x, next_y, next_reach) in pairwise([*lines, lines[0]]):
        sine = x * next_y - y * next_x
        points.append(((reach * next_y - next_reach * y) / sine, (x * next_reach - next_x * reach) / sine))
    return np.array([one for one, other in pairwise([*points, points[0]]) if math.dist(one, other) > 100 * NOISE_MM])


def _convex_parts(polygon: shapely.Polygon, tolerance: float) -> list[BaseGeometry]:
    """Of an outline with fewer corners; each then takes back the corners that were left out along its edges."""
    rings = [list(map(tuple, shapely.get_coordinates(ring).tolist())) for ring in shapely.get_rings(polygon)]
    size = math.sqrt(polygon.convex_hull.area)
    while tolerance < size:
        rough, tolerance = polygon.simplify(tolerance), tolerance * 1.5
        if shapely.get_num_coordinates(rough) > 16 * PIECES.most_pieces or not rough.is_valid:
            continue
        if len(parts := _merged_triangles(rough)) <= PIECES.most_pieces:
            left_out = dict(_left_out(rings, set(map(tuple, shapely.get_coordinates(rough).tolist()))))
            edges = ([frozenset(edge) for edge in pairwise([*part, part[0]])] for part in parts)
            points = ([corner for edge in own for corner in (*edge, *left_out.get(edge, ()))] for own in edges)
            return [shapely.multipoints(own).convex_hull for own in points]
    return [polygon.convex_hull]


def _left_out(rings: list[list[Corner]], kept: set[Corner]) -> Iterator[tuple[frozenset[Corner], list[Corner]]]:
    for ring in rings:
        twice, places = ring[:-1] * 2, [place for place, corner in enumerate(ring[:-1]) if corner in kept]
        for first, last in pairwise([*places, places[0] + len(ring) - 1]):
            yield frozenset((twice[first], twice[last])), twice[first + 1 : last]


def _turn(a: Corner, b: Corner, c: Corner) -> float:
    return (b[0] - a[0]) * (c[1] - b[1]) - (b[1] - a[1]) * (c[0] - b[0])


def _merged_triangles(polygon: BaseGeometry) -> list[list[Corner]]:
    """Triangulate, and drop each diagonal, the longest first, that leaves a convex whole (Hertel and Mehlhorn)."""
    triangles = shapely.get_coordinates(shapely.constrained_delaunay_triangles(polygon)).reshape(-1, 4, 2)
    owners: dict[tuple[Corner, Corner], list[Corner]] = {}
    for a, b, c in (map(tuple, triangle) for triangle in triangles[:, :3].tolist()):
        part = [a, b, c] if _turn(a, b, c) > 0 else [a, c, b]
        owners |= dict.fromkeys(pairwise([*part, a]), part)
    diagonals = [(a, b) for a, b in owners if a < b and (b, a) in owners]
    for a, b in sorted(diagonals, key=lambda edge: -math.dist(*edge)):
        one, other = owners[a, b], owners[b, a]
        one, other = one[one.index(b) :] + one[: one.index(b)], other[other.index(a) :] + other[: other.index(a)]
        if min(_turn(one[-2], a, other[1]), _turn(other[-2], b, one[1])) > -NOISE_MM:
            part = one + other[1:-1]
            del owners[a, b], owners[b, a]
            owners |= dict.fromkeys(pairwise([*part, part[0]]), part)
    return list({id(part): part for part in owners.values()}.values())
