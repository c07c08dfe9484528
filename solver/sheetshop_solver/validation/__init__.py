"""Find everything that is wrong with a problem, and say it in a planner's words."""

from dataclasses import dataclass

from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.instance.outlines import sized
from sheetshop_solver.model.faults import Fault
from sheetshop_solver.model.problem import Problem
from sheetshop_solver.validation import core, fixed_work, reach, shapes, shop_rules, sizes, supplies, warnings, works


@dataclass(frozen=True, slots=True)
class Validation:
    """Errors stop a problem from being solved. Warnings point at likely mistakes."""

    errors: list[Fault]
    warnings: list[Fault]


def shape_faults(problem: Problem) -> list[Fault]:
    """Those that can be seen without an instance. There can be none while a problem has any."""
    if oversize := list(sizes.faults(problem)):
        return oversize
    if unsound := shapes.faults(problem):
        return unsound
    problem = sized(problem)
    faults = [
        *core.faults(problem),
        *shop_rules.faults(problem),
        *works.faults(problem),
        *supplies.faults(problem),
        *fixed_work.name_faults(problem),
    ]
    return faults or list(reach.faults(problem))


def examined(problem: Problem) -> Instance | list[Fault]:
    """A valid problem's instance. Else its errors: all at once, but for those that others hide."""
    if faults := shape_faults(problem):
        return faults
    instance = Instance(problem)
    return (
        list(works.crew_faults(instance))
        or list(fixed_work.faults(instance))
        or list(shop_rules.closed_for_good(instance))
        or instance
    )


def validate(problem: Problem) -> Validation:
    found = examined(problem)
    return Validation(
        found if isinstance(found, list) else [],
        [*warnings.likely_mistakes(problem), *supplies.likely_mistakes(problem)],
    )
