"""From what an algorithm has found to a result: check, compare and explain."""

import contextlib
import math
from collections.abc import Iterator
from dataclasses import replace

from sheetshop_solver.algorithms.context import Context, Found
from sheetshop_solver.analysis.pareto import changes_of, pareto_set
from sheetshop_solver.analysis.quotes import offers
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
    options, unchanged = context.options, _hint_if_legal(context)
    kept = unchanged or (found.kept and _with_violations(context, found.kept))
    most = changes_of(kept) + options.max_changes if kept and options.max_changes is not None else math.inf
    if options.quote_job_ids:
        legal = (one for one in _checked(context, found) if changes_of(one) <= most)
        schedules = offers(legal, options.quote_job_ids, found.promised)
    else:
        legal = (one for one in _candidates(context, found, kept) if changes_of(one) <= most)
        schedules = pareto_set(legal, options.objectives)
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
        kept=kept,
        notes=found.notes,
    )


def _hint_if_legal(context: Context) -> Schedule | None:
    """It then comes back as it was, to the second."""
    hint = context.options.hint
    if not hint or evaluate(context.problem, hint).violations:
        return None
    sheets = [context.instance.fixed_sheets.get(one.id) or replace(one, reusable=None) for one in hint.sheets]
    return _explained(context, checked(context.problem, measured(context.instance, sheets, hint.tasks, False)))


def _candidates(context: Context, found: Found, kept: Schedule | None) -> Iterator[Schedule]:
    """Of two that are equally good, the earlier is kept."""
    searches, count = context.options.algorithm is Algorithm.GDE3, 0
    if searches and kept and not kept.violations:
        yield kept
    for count, schedule in enumerate(_checked(context, found), 1):  # noqa: B007
        yield schedule
    if searches and (context.options.warm_start or not count) and not context.baseline.violations:
        yield context.baseline


def _checked(context: Context, found: Found) -> Iterator[Schedule]:
    instance, timer, stopped = context.instance, context.timer, context.timer.elapsed
    searches = context.options.algorithm is Algorithm.GDE3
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


def _nearest(context: Context, found: Found) -> Schedule:
    return _with_violations(context, found.nearest) if found.nearest else context.baseline


def _with_violations(context: Context, schedule: Schedule) -> Schedule:
    # Work pushed into a pin can leave more wrong than the pin. The baseline is then the nearer to legal.
    with contextlib.suppress(IllegalScheduleError):
        return _explained(context, checked(context.problem, schedule, may_break_hard_rules=True))
    return context.baseline
