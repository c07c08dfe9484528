"""Faults in the options."""

from collections.abc import Iterator

from sheetshop_solver.model import limits
from sheetshop_solver.model.faults import Fault, Place, listed, shown
from sheetshop_solver.model.options import VARIANTS, Algorithm, Objective, Options
from sheetshop_solver.model.problem import Problem


def range_faults(options: Options) -> Iterator[Fault]:
    """What no algorithm accepts."""
    place = Place("options")
    if options.time_limit is not None and not 0 < options.time_limit <= limits.TIME_LIMIT:
        cause = f"must be above 0 and at most {limits.TIME_LIMIT:,.0f} s, not {options.time_limit:g} s"
        yield (place / "timeLimit").fault(cause)
    ranges = (
        ("maxGenerations", options.max_generations, 1, limits.GENERATIONS),
        ("stallGenerations", options.stall_generations, 1, limits.GENERATIONS),
        ("maxChanges", options.max_changes, 0, 2**31 - 1),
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
    for name, is_set, is_search in (
        ("objectives", Objective.CHANGES in options.objectives, False),
        ("maxChanges", options.max_changes is not None, True),
        ("quoteJobIds", options.quote_job_ids, True),
    ):
        if is_set and not options.hint:
            yield (place / name).fault("needs a plan in force to count changes from: give a basis or a hint")
        elif is_set and is_search and options.algorithm is not Algorithm.GDE3:
            yield (place / name).fault("is only for the default algorithm, gde3")


def quote_faults(options: Options, problem: Problem) -> Iterator[Fault]:
    known = {job.id for job in problem.jobs} if options.quote_job_ids else set()
    if unknown := [name for name in options.quote_job_ids if name not in known]:
        yield Place("options.quoteJobIds").fault(f"the problem must hold the enquiry, and has no job {listed(unknown)}")
