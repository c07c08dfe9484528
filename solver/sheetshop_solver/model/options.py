"""How to search."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

from sheetshop_solver.model.schedule import Schedule

DEFAULT_TIME_LIMIT = 10.0
VARIANTS = {  # and the smallest population from which each can draw its parents
    "DE/rand/1/bin": 4,
    "DE/rand/1/exp": 4,
    "DE/rand/2/bin": 6,
    "DE/ranked/1/bin": 4,
    "DE/best/1/bin": 4,
    "DE/current-to-best/1/bin": 5,
    "DE/current-to-rand/1/bin": 5,
}
DEFAULT_VARIANT = "DE/rand/1/bin"


class Algorithm(Enum):
    GDE3 = "gde3"
    EDD = "edd"
    STUDY = "study"
    EXACT = "exact"


class Objective(Enum):
    """Each is named after the metric that it minimises."""

    WASTE = "waste_area_m2"
    TARDINESS = "weighted_tardiness_seconds"
    EARLINESS = "weighted_earliness_seconds"
    ENERGY = "energy_kwh"
    MAKESPAN = "makespan_seconds"
    CHANGES = "change_count"  # of its movement from the hint
    COST = "cost"


USUAL_OBJECTIVES = (Objective.WASTE, Objective.TARDINESS)
CALM_OBJECTIVES = (*USUAL_OBJECTIVES, Objective.CHANGES)  # those of a re-plan


@dataclass(frozen=True, slots=True, kw_only=True)
class Options:
    """A field that is None gets a default that suits the problem and the algorithm. See docs/planner/options.md."""

    time_limit: float | None = None  # seconds
    max_generations: int | None = None
    stall_generations: int | None = None
    seed: int = 1
    algorithm: Algorithm = Algorithm.GDE3
    objectives: Sequence[Objective] = USUAL_OBJECTIVES
    warm_start: bool = True
    hint: Schedule | None = None
    population_size: int | None = None
    crossover_rate: float | None = None
    scale_factor: float | None = None
    variant: str = DEFAULT_VARIANT
    adapt_parameters: bool = False
    normalize: bool = False
    max_changes: int | None = None  # beyond those of the plan that is kept
    quote_job_ids: Sequence[str] = ()
