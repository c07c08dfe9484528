"""Comparing schedules on several objectives at once."""

from collections.abc import Iterable, Sequence

from sheetshop_solver.model.options import USUAL_OBJECTIVES, Objective
from sheetshop_solver.model.schedule import Metrics, Schedule

Point = tuple[float, ...]


def point_of(metrics: Metrics, objectives: Sequence[Objective] = USUAL_OBJECTIVES, changes: int = 0) -> Point:
    """Rounded, so that a difference in the last digits of a sum never passes for a trade."""
    values = ((one, changes if one is Objective.CHANGES else getattr(metrics, one.value)) for one in objectives)
    return tuple(round(value, 6) if one is Objective.WASTE else float(f"{value:.12g}") for one, value in values)


def changes_of(schedule: Schedule) -> int:
    return schedule.report.movement.change_count if schedule.report and schedule.report.movement else 0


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
        by_point.setdefault(point_of(schedule.metrics, objectives, changes_of(schedule)), schedule)
    return [by_point[point] for point in nondominated(by_point)]
