"""The GDE3 of Weijers (2023), with its matrices and its repair. docs/contributor/study.md explains it."""

from collections.abc import Iterator

from sheetshop_solver.algorithms.core.refusals import Refusals
from sheetshop_solver.instance import capacity
from sheetshop_solver.model import limits
from sheetshop_solver.model.faults import Fault, Place
from sheetshop_solver.model.options import Options
from sheetshop_solver.model.problem import Problem

INDIVIDUALS_PER_GENE = 5
GENERATIONS = 60
POPULATION_GENES = 5_000_000  # keeps a generation, which cannot be interrupted, well under a second
MOST_GENES = 1_000  # at five individuals for each


def gene_count(problem: Problem) -> int:
    """The study's D: a start time for each job and work centre, and a flag for each job and sheet."""
    return len(problem.jobs) * (len(problem.work_centers) + len(problem.jobs))


def largest_population(problem: Problem) -> int:
    return min(limits.POPULATION, POPULATION_GENES // gene_count(problem))


def faults(problem: Problem, options: Options) -> Iterator[Fault]:
    refusals = Refusals("the study's algorithm")
    yield from refusals.of_plant_rules(problem)
    yield from refusals.of_options(options, "stall_generations", "variant", "adapt_parameters")
    first_uses = dict(reversed(list(_core_rules_lacking(problem))))
    yield from (refusals.of_rule(place, rule) for rule, place in first_uses.items())
    if (genes := gene_count(problem)) > MOST_GENES:
        cause = f"{len(problem.jobs):,} jobs need {genes:,} genes, and it takes at most {MOST_GENES:,}"
        yield refusals.of_size(cause)
    elif (options.population_size or 0) > (most := largest_population(problem)):
        yield Place("options.populationSize").fault(f"must be at most {most:,} for a problem of this size")


def _core_rules_lacking(problem: Problem) -> Iterator[tuple[str, Place]]:
    sheet_centers = capacity.sheet_center_ids(problem)
    for index, job in enumerate(problem.jobs):
        place = Place(f"jobs[{index}]", job.id)
        if not capacity.family_of(job, sheet_centers):
            yield "jobs that are not cut from a sheet", place / "operations"
        if len({operation.work_center_id for operation in job.operations}) < len(job.operations):
            yield "routes that visit a work centre twice", place / "operations"
        for number, operation in enumerate(job.operations):
            if operation.machine_durations:
                yield "durations by machine", place / f"operations[{number}].machineDurations"


def defaults(problem: Problem, options: Options, cores: int) -> dict[str, float]:
    tuned = {"population_size": INDIVIDUALS_PER_GENE * gene_count(problem), "crossover_rate": 1.0, "scale_factor": 1.0}
    return tuned | ({"max_generations": GENERATIONS} if options.time_limit is None else {})
