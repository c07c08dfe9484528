"""What the measures need to know of a run, whatever its algorithm."""

import importlib.util
import time
from collections.abc import Iterable
from dataclasses import dataclass

from sheetshop_solver import Algorithm, Control, Metrics, Options, Problem, Progress, StopReason, solve

Point = tuple[float, float]  # waste in m², and weighted tardiness in seconds


@dataclass(frozen=True, slots=True, kw_only=True)
class Trace:
    options: Options  # in force
    seconds: float
    stop_reason: StopReason
    front: list[Point]  # by rising waste; empty if nothing feasible was found
    fronts: list[list[Point]]  # after each generation
    baseline: Point
    generations_to_feasible: int | None


def trace(problem: Problem, options: Options) -> Trace:
    """Solve on one core, and keep the front of every generation."""
    if options.algorithm is Algorithm.EXACT and importlib.util.find_spec("ortools"):
        importlib.import_module(
            "sheetshop_solver.algorithms.exact.run"
        )  # or a process's first run would count the loading
    history: list[Progress] = []
    began = time.monotonic()
    result = solve(problem, options, history.append, Control(1))
    return Trace(
        options=result.options,
        seconds=history[-1].elapsed if history else time.monotonic() - began,
        stop_reason=result.stop_reason,
        front=_points(schedule.metrics for schedule in result.schedules if not schedule.violations),
        fronts=[_points(progress.front) for progress in history],
        baseline=_points([result.baseline.metrics])[0],
        generations_to_feasible=history[-1].generations_to_feasible if history else None,
    )


def _points(front: Iterable[Metrics]) -> list[Point]:
    """Waste is rounded to 1 mm², so that equal sheets give an equal level."""
    return sorted((round(metrics.waste_area_m2, 6), metrics.weighted_tardiness_seconds) for metrics in front)
