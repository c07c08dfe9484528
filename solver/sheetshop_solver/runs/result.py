"""From what an algorithm has found to a result: check, compare and explain."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace

from sheetshop_solver.algorithms.context import Context, Found
from sheetshop_solver.analysis.pareto import pareto_set
from sheetshop_solver.analysis.reports import explained
from sheetshop_solver.checker import IllegalScheduleError, checked, evaluate
from sheetshop_solver.model.options import Algorithm
from sheetshop_solver.model.result import Infeasibility, Result, StopReason
from sheetshop_solver.model.schedule import Schedule, Violation
from sheetshop_solver.schedules.metrics import measured

# A cancelled run returns as much of its front as it can finish in this time, and at least one schedule.
SECONDS_AFTER_CANCEL = 0.3
CONFLICTS_LISTED = 100


def _explained(context: Context, schedule: Schedule) -> Schedule:
    return explained(context.instance, schedule, context.earliest, context.options.hint)


def result_of(context: Context, found: Found, conflicts: list[Violation]) -> Result:
    """`context.baseline` has been checked and explained. `conflicts` are the proven ones."""
    schedules = pareto_set(_legal_schedules(context, found), context.options.objectives)
    nearest = None if schedules else _nearest(context, found)
    return Result(
        schedules=schedules,
        baseline=context.baseline,
        stop_reason=found.stop_reason,
        options=context.options,
        progress=found.progress,
        bounds=context.bounds,
        infeasibility=Infeasibility(bool(conflicts), (conflicts or nearest.violations)[:CONFLICTS_LISTED])
        if nearest
        else None,
        nearest=nearest,
    )


def _legal_schedules(context: Context, found: Found) -> Iterator[Schedule]:
    """Of two that are equally good, the earlier is kept. So a hint that nothing beats comes back as it was."""
    instance, options, timer, stopped = context.instance, context.options, context.timer, context.timer.elapsed
    searches, count = options.algorithm is Algorithm.GDE3, 0
    if searches and (hint := options.hint) and not evaluate(context.problem, hint).violations:
        yield _explained(
            context, checked(context.problem, measured(instance, hint.sheets, hint.tasks, own_setups=False))
        )
    for count, schedule in enumerate(found.schedules, 1):
        if schedule is not context.baseline:
            if not searches:  # the others count only the objectives that they know
                schedule = replace(
                    measured(instance, schedule.sheets, schedule.tasks, own_setups=False), proof=schedule.proof
                )
            schedule = _explained(context, checked(context.problem, schedule))
        yield schedule
        spent = timer.elapsed - stopped
        if found.stop_reason is StopReason.CANCELLED and spent + spent / count > SECONDS_AFTER_CANCEL:
            break
    if searches and (options.warm_start or not count) and not context.baseline.violations:
        yield context.baseline


def _nearest(context: Context, found: Found) -> Schedule:
    if found.nearest:
        # Work pushed into a pin can leave more wrong than the pin. The baseline is then the nearer.
        with contextlib.suppress(IllegalScheduleError):
            return _explained(context, checked(context.problem, found.nearest, may_break_hard_rules=True))
    return context.baseline
