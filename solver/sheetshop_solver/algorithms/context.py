"""What an algorithm is given, and what it hands back."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from sheetshop_solver.algorithms.control import Timer
from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.model.options import Objective, Options
from sheetshop_solver.model.problem import Problem
from sheetshop_solver.model.result import Bounds, Note, Progress, StopReason
from sheetshop_solver.model.schedule import Schedule, Sheet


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
    sound_sheets: Mapping[str, Sheet] = field(default_factory=dict)  # those of the hint that can stay, by id

    @property
    def problem(self) -> Problem:
        return self.instance.problem

    @property
    def reference_point(self) -> list[float]:
        """For hypervolume: twice the baseline on each objective, and for waste twice the area of its sheets."""
        baseline, objectives = self.baseline, self.options.objectives
        values = {one: getattr(baseline.metrics, one.value, len(baseline.tasks)) for one in objectives}  # or changes
        parts = self.instance.parts_area / 1e6
        return [2 * values[one] + (parts if one is Objective.WASTE else 0) or 1.0 for one in objectives]


@dataclass(frozen=True, slots=True)
class Found:
    """The schedules are checked after this, and a cancelled run may take only the first few."""

    schedules: Iterable[Schedule]  # a Pareto set, the most useful first; each must be legal
    stop_reason: StopReason
    progress: Progress | None = None
    nearest: Schedule | None = None  # if it has no legal schedule
    kept: Schedule | None = None
    promised: Mapping[str, int] = field(default_factory=dict)  # in a quote: the time after which a job is harmed
    notes: Sequence[Note] = ()
