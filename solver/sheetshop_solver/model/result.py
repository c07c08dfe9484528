"""What a run reports while it searches, and what it returns."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

from sheetshop_solver.model.options import Options
from sheetshop_solver.model.schedule import Metrics, Schedule, Violation


class StopReason(Enum):
    TIME_LIMIT = "time_limit"
    MAX_GENERATIONS = "max_generations"
    CANCELLED = "cancelled"
    OPTIMAL = "optimal"  # the front provably cannot improve
    STALLED = "stalled"  # the front has stopped improving
    COMPLETED = "completed"  # the algorithm does not search


@dataclass(frozen=True, slots=True, kw_only=True)
class Progress:
    """The search after one generation. docs/integrator/api.md defines the measures."""

    generation: int  # from 1, the initial population
    elapsed: float  # seconds
    evaluations: int
    moves: int
    hypervolume: float
    front: Sequence[Metrics]
    feasible_fraction: float
    repaired_fraction: float
    generations_to_feasible: int | None
    change_counts: Sequence[int] = ()  # with a hint, for each of the front
    kept: Metrics | None = None
    promise_time: int | None = None  # in a quote: the soonest date so far that harms no other job


@dataclass(frozen=True, slots=True)
class Note:
    """What a re-plan assumed where the problem contradicts the plan in force."""

    description: str
    job_ids: Sequence[str] = ()


@dataclass(frozen=True, slots=True)
class Bounds:
    """What no schedule can beat, each on its own."""

    sheet_count: int
    waste_area_m2: float
    weighted_tardiness_seconds: float
    cost: float = 0.0


@dataclass(frozen=True, slots=True)
class Infeasibility:
    """Why a run has no legal schedule."""

    proven: bool  # there is none; otherwise none was found
    conflicts: Sequence[Violation]


@dataclass(frozen=True, slots=True, kw_only=True)
class Result:
    """Every schedule here has been through the checker. The baseline and the nearest one list the rules they break."""

    schedules: Sequence[Schedule]  # the Pareto set, by its first objective; empty only with an `infeasibility`
    baseline: Schedule  # by the shop's earliest-due-date policy
    stop_reason: StopReason
    options: Options  # in force
    progress: Progress | None  # the last generation, if there was one
    bounds: Bounds
    infeasibility: Infeasibility | None = None
    nearest: Schedule | None = None  # with an `infeasibility`
    kept: Schedule | None = None  # the hint, with the fewest changes that make it legal; it may list violations
    notes: Sequence[Note] = ()
