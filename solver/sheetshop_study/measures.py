"""The study's measures, of one run and over seeds."""

import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from sheetshop_solver import evolution
from sheetshop_study.traces import Point, Trace

MARGIN = 0.1  # of a box beyond the worst point, so that the ends of a front count too


@dataclass(frozen=True, slots=True)
class Spread:
    """The mean and the standard deviation of `count` values. The deviation divides by n, not n − 1."""

    mean: float
    deviation: float
    count: int

    @classmethod
    def of(cls, values: Iterable[float]) -> Self:
        listed = list(values)
        return cls(statistics.fmean(listed), statistics.pstdev(listed), len(listed))


@dataclass(frozen=True, slots=True)
class Box:
    """The part of objective space in which hypervolumes are measured. Only those from one box compare."""

    ideal: Point
    reference: Point

    @classmethod
    def around(cls, traces: Iterable[Trace]) -> Self:
        """From the best values on the runs' fronts and baselines to a tenth beyond the worst."""
        points = np.array([point for one in traces for point in (*one.front, one.baseline)])
        best, worst = points.min(axis=0), points.max(axis=0)
        reference = worst + np.where(worst > best, MARGIN * (worst - best), 1.0)
        return cls((float(best[0]), float(best[1])), (float(reference[0]), float(reference[1])))

    def hypervolume(self, front: Sequence[Point]) -> float:
        """The share of the box that a front dominates."""
        if not front:
            return 0.0
        return evolution.hypervolume((np.array(front) - self.ideal) / np.subtract(self.reference, self.ideal))


def generations_to_feasible(traces: Iterable[Trace]) -> Spread | None:
    """Over the runs whose whole population became feasible. None if there is no such run."""
    reached = [one.generations_to_feasible for one in traces if one.generations_to_feasible]
    return Spread.of(reached) if reached else None


def running_metric(trace: Trace) -> dict[int, float]:
    """For each generation that had a front, its distance from the last one. It falls to 0 as a run converges."""
    fronts = {generation: np.array(front, float) for generation, front in enumerate(trace.fronts, 1) if front}
    return dict(zip(fronts, evolution.running_metric(list(fronts.values())), strict=True)) if fronts else {}


def tardiness_by_waste(traces: Sequence[Trace], levels: Iterable[float] | None = None) -> dict[float, Spread]:
    """At each level of waste, the least tardiness with no more waste, over the runs that got down to that level.

    The levels are those on the runs' fronts, unless given.
    """
    found = {}
    for level in sorted({waste for one in traces for waste, _ in one.front} if levels is None else levels):
        within = [[tardiness for waste, tardiness in one.front if waste <= level] for one in traces]
        if any(within):
            found[level] = Spread.of(min(values) for values in within if values)
    return found


def best_front(traces: Iterable[Trace]) -> list[Point]:
    """The points that no run beats."""
    kept: list[Point] = []
    for point in sorted(point for one in traces for point in one.front):
        if not kept or point[1] < kept[-1][1]:
            kept.append(point)
    return kept
