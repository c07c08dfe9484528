"""Find everything that is wrong with a problem, and say it in a planner's words."""

from dataclasses import dataclass

from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.model.faults import Fault
from sheetshop_solver.model.problem import Problem
from sheetshop_solver.validation import core, fixed_work, shop_rules, sizes, warnings


@dataclass(frozen=True, slots=True)
class Validation:
    """Errors stop a problem from being solved. Warnings point at likely mistakes."""

    errors: list[Fault]
    warnings: list[Fault]


def errors_of(problem: Problem) -> list[Fault]:
    """All at once, but for those that can be seen only when the others are mended."""
    if oversize := list(sizes.faults(problem)):
        return oversize
    if faults := [*core.faults(problem), *shop_rules.faults(problem), *fixed_work.name_faults(problem)]:
        return faults
    if not (problem.fixed.sheets or problem.fixed.tasks or problem.calendars):
        return []
    instance = Instance(problem)
    return list(fixed_work.faults(instance)) or list(shop_rules.closed_for_good(instance))


def validate(problem: Problem) -> Validation:
    return Validation(errors_of(problem), list(warnings.likely_mistakes(problem)))
