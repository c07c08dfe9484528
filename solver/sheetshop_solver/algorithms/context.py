"""What an algorithm is given, and what it hands back."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from sheetshop_solver.algorithms.control import Timer
from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.model.options import Objective, Options
from sheetshop_solver.model.problem import Problem
from sheetshop_solver.model.result import Bounds, Progress, StopReason
from sheetshop_solver.model.schedule import Schedule


@dataclass(frozen=True, slots=True, kw_only=True)
class Context:
    instance: Instance
    options: Options  # in force
    baseline: Schedule
    bounds: Bounds
    earliest: Mapping[str, int]  # each job's completion if it had the shop to itself
    is_infeasible: bool  # proven; only the nearest schedule is sought
    timer: Timer
    on_progress: Callable[[Progress], None]
    on_checkpoint: Callable[[bytes], None] | None = None  # an algorithm that cannot resume never calls it
    checkpoint: bytes | None = None

    @property
    def problem(self) -> Problem:
        return self.instance.problem

    @property
    def reference_point(self) -> list[float]:
        """For hypervolume: twice the baseline on each objective, and for waste twice the area of its sheets."""
        baseline, parts = self.baseline.metrics, self.instance.parts_area / 1e6
        return [
            2 * getattr(baseline, objective.value) + (parts if objective is Objective.WASTE else 0) or 1.0
            for objective in self.options.objectives
        ]


@dataclass(frozen=True, slots=True)
class Found:
    """The schedules are checked after this, and a cancelled run may take only the first few."""

    schedules: Iterable[Schedule]  # a Pareto set, the most useful first; each must be legal
    stop_reason: StopReason
    progress: Progress | None = None
    nearest: Schedule | None = None  # if it has no legal schedule
