"""How to search."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum

from sheetshop_solver import limits
from sheetshop_solver.faults import Fault, Place, shown
from sheetshop_solver.schedule import Schedule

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


USUAL_OBJECTIVES = (Objective.WASTE, Objective.TARDINESS)


@dataclass(frozen=True, slots=True, kw_only=True)
class Options:
    """A field that is None gets a default that suits the problem and the algorithm. docs/options.md describes each."""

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


def range_faults(options: Options) -> Iterator[Fault]:
    """What no algorithm accepts."""
    place = Place("options")
    if options.time_limit is not None and not 0 < options.time_limit <= limits.TIME_LIMIT:
        cause = f"must be above 0 and at most {limits.TIME_LIMIT:,.0f} s, not {options.time_limit:g} s"
        yield (place / "timeLimit").fault(cause)
    ranges = (
        ("maxGenerations", options.max_generations, 1, limits.GENERATIONS),
        ("stallGenerations", options.stall_generations, 1, limits.GENERATIONS),
        ("seed", options.seed, 0, 2**32 - 1),
        ("populationSize", options.population_size, VARIANTS.get(options.variant, 4), limits.POPULATION),
        ("crossoverRate", options.crossover_rate, 0, 1),
        ("scaleFactor", options.scale_factor, 0, 2),
    )
    for name, value, lowest, highest in ranges:
        if value is not None and not lowest <= value <= highest:
            yield (place / name).fault(f"must be from {lowest:,} to {highest:,}, not {value:,}")
    if options.variant not in VARIANTS:
        yield (place / "variant").fault(f'must be one of {", ".join(VARIANTS)}, not "{shown(options.variant)}"')
    if not 2 <= len(set(options.objectives)) == len(options.objectives) <= 3:
        yield (place / "objectives").fault("must be two or three different ones")
