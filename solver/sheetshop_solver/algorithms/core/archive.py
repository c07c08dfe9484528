"""The best schedules that the study's GDE3 or the exact model has met."""

import numpy as np

from sheetshop_solver.algorithms.context import Context
from sheetshop_solver.analysis.pareto import pareto_set, point_of
from sheetshop_solver.evolution import hypervolume
from sheetshop_solver.model.schedule import Metrics, Schedule


class Archive:
    def __init__(self, context: Context) -> None:
        self.schedules: list[Schedule] = []  # a Pareto set, by rising waste
        self._reference = context.reference_point

    def offer(self, schedule: Schedule) -> None:
        self.schedules = pareto_set([*self.schedules, schedule])

    @property
    def front(self) -> list[Metrics]:
        return [schedule.metrics for schedule in self.schedules]

    @property
    def hypervolume(self) -> float:
        return hypervolume(np.array([*map(point_of, self.front)]) / self._reference) if self.schedules else 0.0
