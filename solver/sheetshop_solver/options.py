"""How to search."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum

from sheetshop_solver import limits
from sheetshop_solver.faults import Fault, Place
from sheetshop_solver.model import Problem

DEFAULT_TIME_LIMIT = 10.0
SMALLEST_POPULATION = 4  # DE/rand/1 draws three others for each individual
LARGE_GENOME = 15_000  # about 1,800 jobs; from here on, depth of search pays more than breadth
GENES_CROSSED = 3  # in a trial, on average, at the default crossover rate


class Algorithm(Enum):
    GDE3 = "gde3"
    EDD = "edd"


@dataclass(frozen=True, slots=True, kw_only=True)
class Options:
    """A field that is None gets a default that suits the problem. docs/api.md describes each."""

    time_limit: float | None = None  # seconds
    max_generations: int | None = None
    seed: int = 1
    algorithm: Algorithm = Algorithm.GDE3
    warm_start: bool = True
    population_size: int | None = None
    crossover_rate: float | None = None
    scale_factor: float | None = None


def _gene_count(problem: Problem) -> int:
    return sum(2 * len(job.operations) + 1 for job in problem.jobs)


def with_defaults(options: Options, problem: Problem, cores: int) -> Options:
    """The options in force: only `max_generations` may still be None."""
    genes = _gene_count(problem)
    population = 8 if genes < LARGE_GENOME else SMALLEST_POPULATION
    if options.max_generations is None:  # a trial for every core; with a generation count, cores must not matter
        population = max(population, min(cores, limits.POPULATION_GENES // genes))
    defaults = {
        "time_limit": DEFAULT_TIME_LIMIT if options.max_generations is None else limits.TIME_LIMIT,
        "population_size": population,
        "crossover_rate": min(0.2, GENES_CROSSED / genes),
        "scale_factor": 0.5,
    }
    return replace(options, **{name: value for name, value in defaults.items() if getattr(options, name) is None})  # type: ignore[arg-type]


def option_faults(options: Options, problem: Problem) -> Iterator[Fault]:
    place = Place("options")
    if options.time_limit is not None and not 0 < options.time_limit <= limits.TIME_LIMIT:
        cause = f"must be above 0 and at most {limits.TIME_LIMIT:,.0f} s, not {options.time_limit:g} s"
        yield (place / "timeLimit").fault(cause)
    ranges = (
        ("maxGenerations", options.max_generations, 1, limits.GENERATIONS),
        ("seed", options.seed, 0, 2**32 - 1),
        ("populationSize", options.population_size, SMALLEST_POPULATION, limits.POPULATION),
        ("crossoverRate", options.crossover_rate, 0, 1),
        ("scaleFactor", options.scale_factor, 0, 2),
    )
    for name, value, lowest, highest in ranges:
        if value is not None and not lowest <= value <= highest:
            yield (place / name).fault(f"must be from {lowest:,} to {highest:,}, not {value:,}")
    most = limits.POPULATION_GENES // max(1, _gene_count(problem))
    if options.population_size is not None and most < options.population_size <= limits.POPULATION:
        yield (place / "populationSize").fault(f"must be at most {most:,} for a problem of this size")
