"""The algorithms, and what each needs of a problem and its options.

Each is a package with `faults(problem, options)` and `defaults(problem, options, cores)`, which are light, and a
module `run` with `run(context) -> Found`, which may load numba, pymoo or an exact solver.
"""

import importlib
from collections.abc import Iterator
from dataclasses import replace
from types import ModuleType

from sheetshop_solver.algorithms.context import Context, Found
from sheetshop_solver.model import limits
from sheetshop_solver.model.faults import Fault
from sheetshop_solver.model.options import CALM_OBJECTIVES, DEFAULT_TIME_LIMIT, Algorithm, Objective, Options
from sheetshop_solver.model.problem import Problem
from sheetshop_solver.validation.options import quote_faults, range_faults

_PACKAGES = {Algorithm.GDE3: "gde3", Algorithm.EDD: "edd", Algorithm.STUDY: "study", Algorithm.EXACT: "exact"}


def _module(options: Options, name: str = "") -> ModuleType:
    return importlib.import_module(f"sheetshop_solver.algorithms.{_PACKAGES[options.algorithm]}{name}")


def option_faults(options: Options, problem: Problem | None) -> Iterator[Fault]:
    """With a valid problem, also what the chosen algorithm cannot do."""
    if faults := list(range_faults(options)):
        yield from faults
    elif problem:
        yield from quote_faults(options, problem)
        yield from _module(options).faults(problem, options)


def with_defaults(options: Options, problem: Problem, cores: int) -> Options:
    """The options in force."""
    time_limit = DEFAULT_TIME_LIMIT if options.max_generations is None else limits.TIME_LIMIT
    defaults = {"time_limit": time_limit} | _module(options).defaults(problem, options, cores)
    if options.quote_job_ids:  # its schedules are in order of their dates, and not a front on two objectives
        steel = Objective.COST if Objective.COST in options.objectives else Objective.WASTE
        options = replace(options, objectives=(steel, *CALM_OBJECTIVES[1:]))
    return replace(options, **{name: value for name, value in defaults.items() if getattr(options, name) is None})


def run(context: Context) -> Found:
    found: Found = _module(context.options, ".run").run(context)
    if context.options.hint and not found.kept:  # only the search can keep a plan
        keeper = replace(context, options=replace(context.options, population_size=4))
        found = replace(found, kept=_module(Options(), ".run").run(keeper).kept)
    return found
