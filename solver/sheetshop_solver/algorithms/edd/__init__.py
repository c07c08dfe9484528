"""The shop's own policy, earliest due date. It takes any valid problem and has no parameters."""

from collections.abc import Iterable

from sheetshop_solver.model.faults import Fault
from sheetshop_solver.model.options import Options
from sheetshop_solver.model.problem import Problem


def faults(problem: Problem, options: Options) -> Iterable[Fault]:
    return ()


def defaults(problem: Problem, options: Options, cores: int) -> dict[str, float]:
    return {}
