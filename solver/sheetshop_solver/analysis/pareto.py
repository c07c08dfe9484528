"""Comparing schedules on several objectives at once."""

from collections.abc import Iterable, Sequence

from sheetshop_solver.model.options import USUAL_OBJECTIVES, Objective
from sheetshop_solver.model.schedule import Metrics, Schedule

Point = tuple[float, ...]


def point_of(metrics: Metrics, objectives: Sequence[Objective] = USUAL_OBJECTIVES) -> Point:
    """Rounded, so that a difference in the last digits of a sum never passes for a trade."""
    values = ((objective, getattr(metrics, objective.value)) for objective in objectives)
    return tuple(round(value, 6) if one is Objective.WASTE else float(f"{value:.12g}") for one, value in values)


def is_as_good(one: Point, other: Point) -> bool:
    return all(a <= b for a, b in zip(one, other, strict=True))


def nondominated(points: Iterable[Point]) -> list[Point]:
    """In rising order, without repeats."""
    kept: list[Point] = []
    for point in sorted(points):
        if not any(is_as_good(other, point) for other in reversed(kept)):
            kept.append(point)
    return kept


def pareto_set(schedules: Iterable[Schedule], objectives: Sequence[Objective] = USUAL_OBJECTIVES) -> list[Schedule]:
    """By the first objective. Of two that are equally good, the earlier is kept."""
    by_point: dict[Point, Schedule] = {}
    for schedule in schedules:
        by_point.setdefault(point_of(schedule.metrics, objectives), schedule)
    return [by_point[point] for point in nondominated(by_point)]
