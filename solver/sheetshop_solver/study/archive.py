"""The best schedules that the study's GDE3 or the exact model has met."""

import numpy as np

from sheetshop_solver.gde3 import hypervolume
from sheetshop_solver.model import Problem
from sheetshop_solver.schedule import Metrics, Schedule


def point_of(metrics: Metrics) -> tuple[float, float]:
    """Waste and tardiness, without the last digits, in which two equal sums may differ."""
    return round(metrics.waste_area_m2, 9), float(f"{metrics.weighted_tardiness_seconds:.13g}")


class Archive:
    def __init__(self, problem: Problem, baseline: Schedule) -> None:
        self.schedules: list[Schedule] = []  # a Pareto set, by rising waste
        # The box of the main search, so that the progress of all algorithms compares.
        areas = {kind.id: kind.area_mm2 / 1e6 for kind in problem.sheet_types}
        waste, tardiness = point_of(baseline.metrics)
        bought = sum(areas[sheet.sheet_type_id] for sheet in baseline.sheets)
        self._reference = (waste + bought or 1.0, 1.1 * tardiness or 1.0)

    def offer(self, schedule: Schedule) -> None:
        kept: list[Schedule] = []
        for one in sorted([*self.schedules, schedule], key=lambda one: point_of(one.metrics)):
            if not kept or point_of(one.metrics)[1] < point_of(kept[-1].metrics)[1]:
                kept.append(one)
        self.schedules = kept

    @property
    def front(self) -> list[Metrics]:
        return [schedule.metrics for schedule in self.schedules]

    @property
    def hypervolume(self) -> float:
        return hypervolume(np.array([*map(point_of, self.front)]) / self._reference) if self.schedules else 0.0
