"""Join loose lines and arcs into closed contours. What does not close is kept apart, to be judged later."""

import functools
import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import shapely
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

from sheetshop_tables.drawings.edges import Edge, area_of, pairs, points_of
from sheetshop_tables.drawings.tangles import tangle_of

GAP_MM = 0.1  # ends that are closer are joined
_SAME_MM = 0.001
_MENDABLE = 10_000
_CROWD = 50  # loose ends in one spot are scribble, and not worth pairing


@dataclass(eq=False)
class Loop:
    """It runs anticlockwise."""

    edges: list[Edge]
    branch: complex | None = None  # where it is unclear how it goes on; `edges` then only go round it all

    @functools.cached_property
    def area(self) -> float:
        return area_of(self.edges)

    @functools.cached_property
    def polygon(self) -> Polygon:
        points = pairs(points_of(self.edges))
        return Polygon(points + points[-1:] * (4 - len(points)))

    @functools.cached_property
    def body(self) -> BaseGeometry | None:
        """None if it crosses itself by more than a hair, as lines do where they meet at a tangent."""
        if self.polygon.is_valid:
            return self.polygon
        if tangle_of(self.edges) > _MENDABLE:
            return None
        pieces = shapely.get_parts(shapely.make_valid(self.polygon, method="structure"))
        whole: BaseGeometry = max(pieces, key=lambda one: one.area, default=Polygon())
        is_hair = sum(shapely.area(pieces)) - whole.area <= GAP_MM**2 and abs(whole.area - self.polygon.area) <= 1
        return whole if is_hair and whole.area else None

    @property
    def place(self) -> complex:
        return self.edges[0].start


@dataclass
class Chain:
    """Edges that hang together and close nowhere."""

    edges: list[Edge]
    ends: list[complex]

    @functools.cached_property
    def lines(self) -> shapely.MultiLineString:
        return shapely.MultiLineString([pairs(points_of([edge])) for edge in self.edges])


def join(strokes: Sequence[list[Edge]]) -> tuple[list[Loop], list[Chain]]:
    rings = [one for one in strokes if abs(one[0].start - one[-1].end) < _SAME_MM and abs(area_of(one)) > GAP_MM**2]
    whole = set(map(id, rings))
    graph = _Graph([edge for one in strokes if id(one) not in whole for edge in one])
    graph.bridge_gaps()
    loose = graph.peel()
    loops = [_loop(ring) for ring in rings]
    for group in graph.groups(set(graph.edges)):
        loose += graph.lift_chords(group)
    for group in graph.groups(set(graph.edges)):
        loops.append(graph.loop_of(group))
    # A contour that is drawn twice would be cut twice.
    unique = {tuple(round(value, 2) for value in (*one.polygon.bounds, one.polygon.length)): one for one in loops}
    return [loop for loop in unique.values() if loop.polygon.convex_hull.area > GAP_MM**2], graph.chains(loose)


def _loop(edges: list[Edge]) -> Loop:
    """Across a gap a line gives way, so that an arc keeps its centre."""
    edges = edges.copy()
    for at in range(len(edges)):
        before, after = edges[at - 1], edges[at]
        if before.end != after.start:
            corner = _corner(before, after)
            edges[at - 1], edges[at] = before._replace(end=corner), after._replace(start=corner)
    edges = [edge for edge in edges if edge.start != edge.end] or edges
    return Loop(edges if area_of(edges) >= 0 else [edge.reversed() for edge in reversed(edges)])


def _corner(before: Edge, after: Edge) -> complex:
    one, other = before.end - before.start, after.end - after.start
    if before.is_straight and after.is_straight and (turn := (one.conjugate() * other).imag):
        crossing = before.end + one * ((after.start - before.end).conjugate() * other).imag / turn
        if abs(crossing - before.end) < 2 * GAP_MM:
            return crossing
    return after.start if before.is_straight else before.end


class _Spots:
    """Finds the points near another."""

    def __init__(self, reach: float) -> None:
        self._reach = reach
        self._cells: defaultdict[tuple[int, int], list[tuple[complex, int]]] = defaultdict(list)

    def add(self, point: complex, name: int) -> None:
        if len(cell := self._cells[round(point.real / self._reach), round(point.imag / self._reach)]) < _CROWD:
            cell.append((point, name))

    def near(self, point: complex) -> list[tuple[float, int]]:
        x, y = round(point.real / self._reach), round(point.imag / self._reach)
        cells = (self._cells.get((x + right, y + up), ()) for right in (-1, 0, 1) for up in (-1, 0, 1))
        return [(gap, name) for cell in cells for one, name in cell if (gap := abs(one - point)) <= self._reach]


class _Graph:
    """Edges by number, between numbered nodes."""

    def __init__(self, edges: list[Edge]) -> None:
        self._all, self._places, self._spots = edges, list[complex](), _Spots(_SAME_MM)
        self._ends = [[self._node(edge.start), self._node(edge.end)] for edge in edges]
        keys = {
            (*sorted(ends), self._node(edge.middle) if abs(edge.middle * 2 - edge.start - edge.end) > 0.01 else -1): at
            for at, (edge, ends) in enumerate(zip(edges, self._ends, strict=True))
            if ends[0] != ends[1]
        }
        self.edges = set(keys.values())  # of those that are drawn twice, one
        self._at: defaultdict[int, set[int]] = defaultdict(set)
        for at in self.edges:
            for node in self._ends[at]:
                self._at[node].add(at)

    def _node(self, point: complex) -> int:
        if near := self._spots.near(point):
            return min(near)[1]
        self._spots.add(point, len(self._places))
        self._places.append(point)
        return len(self._places) - 1

    def bridge_gaps(self) -> None:
        """The narrowest first. An end may also go to where a bend line has already met the other."""
        spots, gaps = _Spots(GAP_MM + 1e-9), list[tuple[float, int, int]]()
        for node, own in sorted(self._at.items()):
            if len(own) <= 2:
                spots.add(self._places[node], node)
        for node in (node for node, own in self._at.items() if len(own) == 1):
            gaps += [(gap, node, other) for gap, other in sorted(spots.near(self._places[node]))[1:5]]
        for size in (1, 2):
            for _, node, other in sorted(gaps):
                own, others = self._at[node], self._at[other]
                if len(own) == 1 and len(others) == size and not own & others:
                    others.add(at := own.pop())
                    self._ends[at] = [other if one == node else one for one in self._ends[at]]

    def _remove(self, at: int) -> None:
        self.edges.remove(at)
        for node in self._ends[at]:
            self._at[node].remove(at)

    def peel(self) -> list[int]:
        """Take off, and return, the edges that lead nowhere."""
        loose, tips = [], [node for node, own in self._at.items() if len(own) == 1]
        while tips:
            if len(own := self._at[tips.pop()]) == 1:
                loose.append(at := min(own))
                self._remove(at)
                tips += self._ends[at]
        return loose

    def groups(self, edges: set[int]) -> Iterator[list[int]]:
        """Those that hang together."""
        by_node = defaultdict(list)
        for at in edges:
            for node in self._ends[at]:
                by_node[node].append(at)
        seen = set()
        for first in sorted(edges):
            if first not in seen:
                seen.add(first)
                group = [first]
                for at in group:
                    fresh = {one for node in self._ends[at] for one in by_node.pop(node, ())} - seen
                    seen |= fresh
                    group += sorted(fresh)
                yield group

    def _branches(self, group: list[int]) -> list[int]:
        return sorted({node for at in group for node in self._ends[at] if len(self._at[node]) > 2})

    def _around(self, group: list[int]) -> BaseGeometry:
        """All that the group encloses."""
        lines = []
        for at in group:
            start, end = (self._places[node] for node in self._ends[at])
            lines.append(LineString(pairs([start, *self._all[at].points()[1:], end])))
        rings = [Polygon(face.exterior) for face in shapely.get_parts(shapely.polygonize(lines)) if face.is_valid]
        pieces = shapely.get_parts(shapely.union_all(rings))
        return Polygon(pieces[0].exterior) if len(pieces) == 1 else self._box(group)

    def lift_chords(self, group: list[int]) -> list[int]:
        """Take off, and return, the straight lines that run across from corner to corner, as bend lines do."""
        if not (branches := set(self._branches(group))) or len(branches) > 20 * _CROWD:
            return []
        inside = self._around(group).buffer(-GAP_MM / 2)
        chords = {at for at in group if self._all[at].is_straight and branches.issuperset(self._ends[at])}
        chords = {at for at in chords if shapely.contains_xy(inside, *pairs([self._all[at].middle])[0])}
        lifted, todo = [], sorted(branches)
        while todo:
            # Only where there is no choice.
            if len(own := self._at[todo.pop()]) > 2 and len(own - chords) == 2:
                for at in sorted(own & chords):
                    self._remove(at)
                    lifted.append(at)
                    for node in self._ends[at]:
                        todo += self._settle(node, chords)
        return lifted

    def _settle(self, node: int, chords: set[int]) -> list[int]:
        """The last two edges at a node are its contour's. Their other ends may now have no choice either."""
        if len(own := self._at[node]) != 2:
            return [node]
        chords -= own
        return [other for at in own for other in self._ends[at]]

    def loop_of(self, group: list[int]) -> Loop:
        if odd := [node for at in group for node in self._ends[at] if len(self._at[node]) != 2]:
            around = self._around(group) if len(odd) < 100 * _CROWD else self._box(group)
            corners = [complex(*point) for point in shapely.get_coordinates(around)] * 2
            loop = _loop([Edge(*ends) for ends in itertools.pairwise(corners[: len(corners) // 2 + 1])])
            loop.branch = self._places[odd[0]]
            return loop
        edges, at, node = [], group[0], self._ends[group[0]][0]
        for _ in group:
            first, last = self._ends[at]
            edges.append(self._all[at] if node == first else self._all[at].reversed())
            node = last if node == first else first
            (at,) = self._at[node] - {at}
        return _loop(edges)

    def _box(self, group: list[int]) -> BaseGeometry:
        return shapely.multipoints(pairs(self._places[node] for at in group for node in self._ends[at])).envelope

    def chains(self, loose: list[int]) -> list[Chain]:
        chains = []
        for group in self.groups(set(loose)):
            nodes = sorted(node for at in group for node in self._ends[at])
            tips = [node for node, same in itertools.groupby(nodes) if len(list(same)) == 1] or nodes[:1]
            chains.append(Chain([self._all[at] for at in group], [self._places[node] for node in tips]))
        return chains
