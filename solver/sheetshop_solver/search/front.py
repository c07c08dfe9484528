"""The best schedules that a run has met."""

from collections.abc import Iterable

from sheetshop_solver.schedule import Metrics
from sheetshop_solver.search.individual import Individual

Point = tuple[float, float]


def objectives(metrics: Metrics) -> Point:
    """Rounded, so that a difference in the last digits of a sum never passes for a trade."""
    return round(metrics.waste_area_m2, 6), float(f"{metrics.weighted_tardiness_seconds:.12g}")


def nondominated(points: Iterable[Point]) -> list[Point]:
    """By rising first and falling second value."""
    kept: list[Point] = []
    for point in sorted(points):
        if not kept or point[1] < kept[-1][1]:
            kept.append(point)
    return kept


class Front:
    """A Pareto set of at most `capacity` individuals."""

    def __init__(self, capacity: int, baseline: Metrics) -> None:
        self._capacity, self._baseline = capacity, objectives(baseline)
        self._members: dict[Point, Individual] = {}
        self.all_points: list[Point] = []  # with those for which there was no room

    @property
    def members(self) -> list[Individual]:
        """By rising waste."""
        return list(self._members.values())

    def offer(self, individual: Individual) -> None:
        point = objectives(individual.metrics)
        self.all_points = nondominated([*self.all_points, point])
        self._members.setdefault(point, individual)
        self._members = {point: self._members[point] for point in nondominated(self._members)}
        if len(self._members) > self._capacity:
            del self._members[self._by_worth()[-1]]

    def most_useful_first(self) -> list[Individual]:
        return [self._members[point] for point in self._by_worth()]

    def _by_worth(self) -> list[Point]:
        """First the answer to the baseline, then both ends, then the rest by the area that each alone dominates."""
        points = list(self._members)
        answer = [point for point in points if point[0] <= self._baseline[0]][-1:]
        area = {b: (c[0] - b[0]) * (a[1] - b[1]) for a, b, c in zip(points, points[1:], points[2:], strict=False)}
        return list(dict.fromkeys([*answer, points[0], points[-1], *sorted(area, key=lambda point: -area[point])]))
