"""What a run reports while it searches, and what it returns."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

from sheetshop_solver.options import Options
from sheetshop_solver.schedule import Metrics, Schedule


class StopReason(Enum):
    TIME_LIMIT = "time_limit"
    MAX_GENERATIONS = "max_generations"
    CANCELLED = "cancelled"
    OPTIMAL = "optimal"  # the front provably cannot improve
    STALLED = "stalled"  # the front has stopped improving
    COMPLETED = "completed"  # the algorithm does not search


@dataclass(frozen=True, slots=True, kw_only=True)
class Progress:
    """The search after one generation. docs/search.md defines the measures."""

    generation: int  # from 1, the initial population
    elapsed: float  # seconds
    evaluations: int
    moves: int
    hypervolume: float
    front: Sequence[Metrics]
    feasible_fraction: float
    repaired_fraction: float
    generations_to_feasible: int | None


@dataclass(frozen=True, slots=True, kw_only=True)
class Result:
    """Every schedule here has passed the checker."""

    schedules: Sequence[Schedule]  # the Pareto set, by rising waste; never empty
    baseline: Schedule  # by the shop's earliest-due-date policy
    stop_reason: StopReason
    options: Options  # in force
    progress: Progress | None  # the last generation, if there was one
