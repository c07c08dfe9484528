"""Find everything that is wrong with a problem, and say it in a planner's words."""

from dataclasses import dataclass

from sheetshop_solver.faults import Fault
from sheetshop_solver.model import Problem
from sheetshop_solver.plant import Plant
from sheetshop_solver.validation import core, fixed_work, plant_rules, sizes, warnings


@dataclass(frozen=True, slots=True)
class Validation:
    """Errors stop a problem from being solved. Warnings point at likely mistakes."""

    errors: list[Fault]
    warnings: list[Fault]


def errors_of(problem: Problem) -> list[Fault]:
    """All at once, but for those that can be seen only when the others are mended."""
    if oversize := list(sizes.faults(problem)):
        return oversize
    if faults := [*core.faults(problem), *plant_rules.faults(problem), *fixed_work.name_faults(problem)]:
        return faults
    if not (problem.fixed.sheets or problem.fixed.tasks or problem.calendars):
        return []
    plant = Plant(problem)
    return list(fixed_work.faults(plant)) or list(plant_rules.closed_for_good(plant))


def validate(problem: Problem) -> Validation:
    return Validation(errors_of(problem), list(warnings.likely_mistakes(problem)))
