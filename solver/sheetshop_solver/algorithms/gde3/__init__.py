"""The production search. docs/contributor/search.md explains it."""

from collections.abc import Iterator

from sheetshop_solver.model import limits
from sheetshop_solver.model.faults import Fault, Place
from sheetshop_solver.model.options import VARIANTS, Objective, Options
from sheetshop_solver.model.problem import Problem
from sheetshop_solver.parameters import PARAMETERS

EVOLUTION = PARAMETERS.evolution


def _gene_count(problem: Problem) -> int:
    return sum(2 * len(job.operations) + 1 for job in problem.jobs)  # more if lots are divided


def faults(problem: Problem, options: Options) -> Iterator[Fault]:
    most = limits.POPULATION_GENES // _gene_count(problem)
    if (options.population_size or 0) > most:
        yield Place("options.populationSize").fault(f"must be at most {most:,} for a problem of this size")
    if options.normalize:
        yield Place("options.normalize").fault("is only for the study's algorithm")


def defaults(problem: Problem, options: Options, cores: int) -> dict[str, float]:
    genes = _gene_count(problem)
    trades = Objective.WASTE not in options.objectives or any(center.works_on_sheets for center in problem.work_centers)
    needs_breadth = (trades and genes < EVOLUTION.large_genome) or len(
        set(options.objectives) - {Objective.CHANGES}
    ) > 2
    population = EVOLUTION.broad_population if needs_breadth else VARIANTS[options.variant]
    if options.max_generations is None:  # a trial for every core; with a generation count, cores must not matter
        population = max(population, min(cores, limits.POPULATION_GENES // genes))
    rate = min(EVOLUTION.most_crossover_rate, EVOLUTION.genes_crossed / genes)
    found = {"population_size": population, "crossover_rate": rate, "scale_factor": EVOLUTION.scale_factor}
    if options.quote_job_ids and options.max_generations is None:
        found["time_limit"] = max(PARAMETERS.quotes.seconds, PARAMETERS.quotes.seconds_per_job * len(problem.jobs))
    return found
