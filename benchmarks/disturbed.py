"""Measure re-planning on a disturbed floor, and the 90% dates. docs/figures.md has the method and the results."""

import argparse
import random
import statistics
import time

from google.protobuf.json_format import MessageToDict, ParseDict

from harness import Json, print_table

# isort: split
from check_result import check
from make_shop import SHEET_SETUP, make_problem, stamp
from sheetshop.v1.problem_pb2 import Problem as ProblemMessage
from sheetshop_service.convert.to_messages import problem_message, schedule_message
from sheetshop_service.to_model import problem_from
from sheetshop_solver import (
    Control,
    Disturbances,
    Options,
    Policy,
    Problem,
    Schedule,
    assess_risk,
    compare_policies,
    solve,
    warm_up,
)
from sheetshop_solver.algorithms.gde3 import cooling
from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.simulation.days import Days
from sheetshop_solver.simulation.floor import NEVER, Floor
from sheetshop_solver.simulation.policies import least_late

HOUR, DAY = 3600, 86_400
NESTING = {"mode": "NESTING_MODE_RECTANGLES", "gapMm": 8, "marginMm": 10}
SPREAD = 0.2


def model(problem: Json) -> Problem:
    return problem_from(ParseDict(problem | {"nesting": NESTING}, ProblemMessage()))


def history(days: int, jobs_a_day: int, slack: float, seed: int) -> Problem:
    """Orders come in each morning, and are due after their own work and up to `slack` working hours more."""

    def after(hours: float) -> str:
        day, rest = divmod(hours, 16)
        return stamp((day + day // 5 * 2) * DAY + rest * HOUR)

    problem, rng = make_problem(days * jobs_a_day, "mixed", "spread", seed, plant=True), random.Random(seed)
    for number, job in enumerate(problem["jobs"]):
        morning = number // jobs_a_day * 16
        own = sum(int(operation["duration"][:-1]) for operation in job["operations"]) + sum(SHEET_SETUP.values())
        job["releaseTime"], job["dueTime"] = after(morning), after(morning + own / HOUR + rng.uniform(0, slack))
    return model(problem)


def assert_legal(problem: Problem, schedule: Schedule) -> None:
    result = {"schedules": [MessageToDict(schedule_message("1", schedule))]}
    if faults := check(MessageToDict(problem_message(problem)), result)[0]:
        raise SystemExit("\n".join(faults))


def policies(arguments: argparse.Namespace) -> None:
    cooling.EFFORT = cooling.EFFORT._replace(by_count=arguments.effort)  # short trials, as there are hundreds of plans
    shares = [_one_history(arguments, seed) for seed in arguments.seeds]
    named = [*zip(arguments.seeds, shares, strict=True), ("Median", map(statistics.median, zip(*shares, strict=True)))]
    heading = ("Seed", "Kept's share of free's gain", "Calm's share", "Calm's changes ÷ free's")
    print_table(heading, ((name, *(f"{share:.1%}" for share in row)) for name, row in named))


def _one_history(arguments: argparse.Namespace, seed: int) -> tuple[float, float, float]:
    drawn = Disturbances(
        spread=SPREAD, time_between_breakdowns=200 * HOUR, scrap_chance=0.003, rush_chance=0.003, seed=seed
    )
    options = Options(
        max_generations=arguments.generations, population_size=4, max_changes=arguments.max_changes, seed=seed
    )
    began, problem = time.process_time(), history(arguments.days, arguments.jobs, arguments.slack, seed)
    found = compare_policies(problem, drawn, options, control=Control(1))
    events = f"{found.breakdown_count} breakdowns, {found.scrapped_job_count} scrapped, {found.rush_order_count} rush"
    print(f"\nSeed {seed}: {found.working_days} days, {events}, {time.process_time() - began:.0f} s of CPU")
    rows, late, changes = [], {}, {}
    for policy, outcome in found.outcomes.items():
        assert_legal(found.problem, outcome.schedule)
        metrics = outcome.schedule.metrics
        late[policy] = metrics.weighted_tardiness_seconds / HOUR
        changes[policy] = outcome.change_count / found.working_days
        figures = (f"{late[policy]:,.0f}", metrics.late_job_count, metrics.sheet_count, f"{changes[policy]:.1f}")
        rows.append((policy.value, *figures, outcome.plan_count))
    print_table(("Policy", "Weighted tardiness, h", "Late jobs", "Sheets", "Changes a day", "Plans"), rows)
    kept, calm, free = (late[Policy.EDD] - late[policy] for policy in (Policy.KEPT, Policy.CALM, Policy.FREE))
    return kept / free, calm / free, changes[Policy.CALM] / changes[Policy.FREE]


def dates(arguments: argparse.Namespace) -> None:
    """The fresh days are run task by task, with another generator than the one that gave the dates."""

    def row(seed: int) -> tuple[object, ...]:
        problem = model(make_problem(262, "mixed", "spread", seed, plant=True))
        plan = least_late(solve(problem, Options(max_generations=5, seed=seed), control=Control(1)))
        began = time.process_time()
        risk = assess_risk(problem, plan, SPREAD, seed=seed)
        assessed = time.process_time()
        met, planned, late, shop = dict.fromkeys((job.job_id for job in risk.jobs), 0), 0, 0, Instance(problem)
        for draw in range(arguments.draws):
            floor = Floor(days := Days(shop, Disturbances(spread=SPREAD, seed=1000 * seed + draw)))
            floor.follow(plan, problem.start_time, NEVER)
            ends = {task.job_id: task.end_time for task in floor.tasks.values()}
            for job in risk.jobs:
                met[job.job_id] += ends[job.job_id] <= job.p90_time
                planned += ends[job.job_id] <= job.completion_time
                late += ends[job.job_id] > (days.actual.jobs[job.job_id].due_time or NEVER)
        shares = [count / arguments.draws for count in met.values()]
        return (
            seed,
            f"{statistics.mean(shares):.1%}",
            f"{min(shares):.0%} to {max(shares):.0%}",
            f"{planned / arguments.draws / len(met):.0%}",
            f"{plan.metrics.late_job_count}, {risk.expected_late_job_count:.1f}, {late / arguments.draws:.1f}",
            f"{assessed - began:.2f} s",
            f"{(time.process_time() - assessed) / arguments.draws * risk.sample_count:.0f} s",
        )

    heading = ("Seed", "90% dates met", "By job", "Planned dates met", "Late jobs: planned, forecast, seen")
    print_table((*heading, "CPU", "As many days, one by one"), map(row, arguments.seeds))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (policies, dates)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--days", type=int, default=20)
    parser.add_argument("--jobs", type=int, default=130, help="that come in each morning")
    parser.add_argument("--slack", type=float, default=17, help="the most working hours that a due time allows")
    parser.add_argument("--generations", type=int, default=8, help="at each plan")
    parser.add_argument("--effort", type=int, default=300_000, help="of each trial; the product's is 2,000,000")
    parser.add_argument("--max-changes", type=int, default=5, help="at each calm re-plan")
    parser.add_argument("--draws", type=int, default=100, help="fresh days on which the dates are tried")
    arguments = parser.parse_args()
    warm_up()
    parts[arguments.part](arguments)
