"""Run the same disturbed days under each policy, and check what the floor ran."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from enum import Enum
from operator import attrgetter

from sheetshop_solver.algorithms.control import Control
from sheetshop_solver.algorithms.edd.simulation import edd_schedule
from sheetshop_solver.analysis.reports import explained
from sheetshop_solver.checker import checked
from sheetshop_solver.instance.earliest import Earliest
from sheetshop_solver.instance.hours import DAY
from sheetshop_solver.model.faults import InvalidInputError, Place
from sheetshop_solver.model.options import USUAL_OBJECTIVES, Algorithm, Objective, Options
from sheetshop_solver.model.problem import Problem
from sheetshop_solver.model.result import Result
from sheetshop_solver.model.schedule import Schedule
from sheetshop_solver.replanning.freeze import freeze
from sheetshop_solver.runs.solve import solve
from sheetshop_solver.schedules.metrics import measured
from sheetshop_solver.simulation.days import Days
from sheetshop_solver.simulation.disturbances import Disturbances, disturbance_faults
from sheetshop_solver.simulation.floor import NEVER, Floor
from sheetshop_solver.simulation.office import Office, as_booked
from sheetshop_solver.validation import examined

CALM_CHANGES = 10  # at each re-plan, unless the options say otherwise


class Policy(Enum):
    EDD = "edd"  # there is no plan: a free machine takes what is due first
    KEPT = "kept"  # the plan stands, and new work is only fitted in
    CALM = "calm"  # each re-plan may make a few changes
    FREE = "free"  # each re-plan may change all that has not started


@dataclass(frozen=True, slots=True)
class Outcome:
    schedule: Schedule  # what the floor ran. It has passed the checker, and lists the hard rules that it broke
    plan_count: int = 0
    change_count: int = 0  # that the floor was told, over all re-plans


@dataclass(frozen=True, slots=True, kw_only=True)
class Comparison:
    problem: Problem  # the days as they really were; the outcomes are schedules of it
    outcomes: Mapping[Policy, Outcome]  # EDD's is always there
    working_days: int  # on which EDD started any task
    breakdown_count: int  # until EDD was done
    scrapped_job_count: int
    rush_order_count: int


def compare_policies(
    problem: Problem,
    disturbances: Disturbances,
    options: Options | None = None,
    policies: Iterable[Policy] = tuple(Policy),
    on_plan: Callable[[Policy, int, int], None] | None = None,
    control: Control | None = None,
) -> Comparison:
    """Replay an order history on a floor where things go wrong. Raises `InvalidInputError`.

    `options` hold for each plan, but each policy has its own objectives, and only the calm one reads `max_changes`.
    `on_plan` gets the policy, the number of plans that it has made, and the most that it may need.
    """
    history, faults = examined(problem), list(disturbance_faults(disturbances))
    if problem.fixed.tasks or problem.fixed.sheets:
        faults.append(Place("fixed").fault("a disturbed floor cannot keep fixed work; give done quantities instead"))
    if isinstance(history, list) or faults:
        raise InvalidInputError([*(history if isinstance(history, list) else ()), *faults])
    days = Days(history, disturbances)
    by_policy = _checked(days, _by_due_date(days))
    outcomes = {Policy.EDD: Outcome(by_policy)}
    for policy in policies:
        if policy not in outcomes:
            outcomes[policy] = _planned(days, policy, options or Options(), on_plan, control)
    end = history.start + by_policy.metrics.makespan_seconds
    return Comparison(
        problem=days.actual.problem,
        outcomes=outcomes,
        working_days=max(1, len({(task.start_time - history.start) // DAY for task in by_policy.tasks})),
        breakdown_count=sum(one.start_time < end for closures in days.breakdowns.values() for one in closures),
        scrapped_job_count=len(days.scrap),
        rush_order_count=len(days.rush_orders),
    )


def _by_due_date(days: Days) -> Schedule:
    """The policy never looks ahead, so its schedule of the actual days is what its floor would have run."""
    due = {job.id: math.inf if job.due_time is None else job.due_time for job in days.orders.jobs.values()}
    return edd_schedule(days.actual, due | {scrap.spoiled_id: due[order] for order, scrap in days.scrap.items()})


def _planned(
    days: Days,
    policy: Policy,
    options: Options,
    on_plan: Callable[[Policy, int, int], None] | None,
    control: Control | None,
) -> Outcome:
    floor = Floor(days)
    office, plan, plans, changes = Office(days, floor), None, 0, 0
    news, now = [*office.news(), NEVER], days.actual.start
    while now < NEVER:
        next_news = news[bisect_right(news, now)]
        if not (problem := office.export(now)):
            now = next_news
            continue
        if plan:
            problem = freeze(problem, as_booked(plan, problem), now).problem
        result = solve(problem, _options(policy, options, plan), control=control)
        plan = result.kept if result.kept and policy is Policy.KEPT else least_late(result)
        plans, changes = plans + 1, changes + _changes_told(plan, floor)
        if on_plan:
            on_plan(policy, plans, len(news) - 1 + len(days.scrap))
        now = floor.follow(plan, now, next_news)
    return Outcome(_checked(days, measured(days.actual, floor.sheets.values(), floor.tasks.values())), plans, changes)


def _options(policy: Policy, given: Options, plan: Schedule | None) -> Options:
    """The first plan is the same for all."""
    objectives = (Objective.COST, Objective.TARDINESS) if Objective.COST in given.objectives else USUAL_OBJECTIVES
    options = replace(given, hint=plan, objectives=objectives, max_changes=None)
    if plan and policy is Policy.KEPT:
        return replace(options, algorithm=Algorithm.EDD)  # it keeps the plan, and does not search
    if plan and policy is Policy.CALM:
        most = CALM_CHANGES if given.max_changes is None else given.max_changes
        return replace(options, objectives=(*objectives, Objective.CHANGES), max_changes=most)
    return options


def least_late(result: Result) -> Schedule:
    """Of those that waste no more than EDD would from the same state; failing that, of those that waste least.

    If cost is an objective and waste is not, it goes by cost.
    """
    if result.nearest:
        return result.nearest
    by_cost = Objective.COST in result.options.objectives and Objective.WASTE not in result.options.objectives
    outlay = attrgetter("metrics.cost" if by_cost else "metrics.waste_area_m2")
    most = max(outlay(result.baseline), min(map(outlay, result.schedules)))
    lean = [one for one in result.schedules if outlay(one) <= most + 1e-6]
    return min(lean, key=lambda one: one.metrics.weighted_tardiness_seconds)


def _changes_told(plan: Schedule, floor: Floor) -> int:
    """A sheet that the floor has cut is no news to it, even if it was ahead of the plan."""
    cut = {sheet.id for sheet in floor.planned_sheets.values()}
    return sum(bool(one.machine_id) or one.sheet_id not in cut for one in (plan.report.changes if plan.report else ()))


def _checked(days: Days, schedule: Schedule) -> Schedule:
    legal = checked(days.actual.problem, schedule, may_break_hard_rules=True)
    return explained(days.actual, legal, Earliest(days.actual).completions)
