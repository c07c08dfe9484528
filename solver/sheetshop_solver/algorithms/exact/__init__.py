"""The exact model, on OR-Tools' CP-SAT. docs/contributor/study.md explains it."""

import importlib.util
from collections import Counter
from collections.abc import Iterator

from sheetshop_solver.algorithms.core.refusals import Refusals
from sheetshop_solver.instance import capacity
from sheetshop_solver.model.faults import Fault, Place
from sheetshop_solver.model.options import Options
from sheetshop_solver.model.problem import Problem
from sheetshop_solver.model.units import UNITS_PER_MM2

MOST_CHOICES = 150_000
LARGEST_SUM = 2**61  # CP-SAT adds in 64 bits

_UNUSED = ("max_generations", "stall_generations", "population_size", "crossover_rate", "scale_factor", "variant")


def faults(problem: Problem, options: Options) -> Iterator[Fault]:
    if not importlib.util.find_spec("ortools"):
        cause = "the exact model needs OR-Tools, which comes with the extra `exact`: install sheetshop[exact]"
        yield Place("options.algorithm").fault(cause)
    refusals = Refusals("the exact model")
    yield from refusals.of_plant_rules(problem)
    yield from refusals.of_options(options, *_UNUSED, "adapt_parameters", "normalize")
    if (choices := _choice_count(problem)) > MOST_CHOICES:
        yield refusals.of_size(f"it has about {choices:,} choices, and the limit is {MOST_CHOICES:,}")
    elif sum(capacity.lot_units(job) for job in problem.jobs) > LARGEST_SUM:
        yield refusals.of_size(f"its parts cover more than {LARGEST_SUM // UNITS_PER_MM2 // 10**6:,} m²")


def _choice_count(problem: Problem) -> int:
    """Of a sheet for a job, a type for a sheet, a machine for a task, and the next task where changeovers matter."""
    sheet_centers = capacity.sheet_center_ids(problem)
    families = Counter(capacity.family_of(job, sheet_centers) for job in problem.jobs)
    tasks = Counter(operation.work_center_id for job in problem.jobs for operation in job.operations)
    count = sum(n * (n + len(capacity.types_for(one, problem.sheet_types))) for one, n in families.items() if one)
    for center in problem.work_centers:
        is_ordered = center.changeovers or center.default_changeover_duration
        count += len(center.machines) * tasks[center.id] * (tasks[center.id] if is_ordered else 10)
    return count


def defaults(problem: Problem, options: Options, cores: int) -> dict[str, float]:
    return {}
