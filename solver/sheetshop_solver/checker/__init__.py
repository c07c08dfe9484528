"""Check a schedule against the rules in docs/integrator/problem.md.

It reads only the problem and the schedule, and on purpose shares no logic with the code that makes schedules.
"""

import math
from dataclasses import dataclass, fields, replace

from sheetshop_solver.checker import sheet_rules, task_rules
from sheetshop_solver.checker.metrics import metrics_of
from sheetshop_solver.checker.reading import Breach, Reading
from sheetshop_solver.checker.shape_sizes import with_sizes
from sheetshop_solver.model.problem import Problem
from sheetshop_solver.model.schedule import Metrics, Schedule, Violation


class IllegalScheduleError(RuntimeError):
    """The solver made a schedule that breaks a rule. That is a bug in the solver, not in the problem."""


@dataclass(frozen=True, slots=True)
class Evaluation:
    metrics: Metrics | None  # None if the schedule lacks tasks, or names what the problem does not have
    violations: list[Violation]


def _judge(problem: Problem, schedule: Schedule) -> tuple[Reading, Metrics | None, list[Breach]]:
    """Each stage relies on what the ones before it have found true."""
    reading = Reading(with_sizes(problem), schedule)
    if breaches := list(reading.name_breaches()):
        return reading, None, breaches
    if breaches := list(reading.coverage_breaches()):
        return reading, None, breaches
    breaches = [*sheet_rules.breaches(reading), *task_rules.breaches(reading)]
    return reading, metrics_of(reading), breaches


def evaluate(problem: Problem, schedule: Schedule) -> Evaluation:
    """The true metrics of a schedule of a valid problem, and the rules that it breaks. Only sheets and tasks count."""
    _, metrics, breaches = _judge(problem, schedule)
    return Evaluation(metrics, [breach.violation for breach in breaches])


def _faults(problem: Problem, schedule: Schedule) -> list[Breach]:
    reading, actual, breaches = _judge(problem, schedule)
    for name in [field.name for field in fields(Metrics)] if actual else ():
        stated, value = getattr(schedule.metrics, name), getattr(actual, name)
        if not math.isclose(stated, value, rel_tol=1e-12, abs_tol=1e-4):
            breaches.append(Breach(Violation(f"{name} is {value}, but stated as {stated}")))
    return [*breaches, *reading.misstated_setups]


def check(problem: Problem, schedule: Schedule) -> list[str]:
    """Every rule that a schedule of a valid problem breaks, and every figure that it misstates."""
    return [breach.violation.description for breach in _faults(problem, schedule)]


def checked(problem: Problem, schedule: Schedule, may_break_hard_rules: bool = False) -> Schedule:
    """The schedule, with the hard rules that it breaks if it may: deadlines, stock and pins."""
    breaches = _faults(problem, schedule)
    if bugs := [breach.violation.description for breach in breaches if not (breach.hard and may_break_hard_rules)]:
        raise IllegalScheduleError(f"the solver made an illegal schedule: {'; '.join(bugs[:5])}")
    return replace(schedule, violations=[breach.violation for breach in breaches]) if breaches else schedule
