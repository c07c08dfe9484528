"""`sheetshop replay`"""

import argparse
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from functools import partial

from rich.console import Console
from rich.progress import Progress

from sheetshop.v1.problem_pb2 import Problem
from sheetshop.v1.run_pb2 import ALGORITHM_EDD, ALGORITHM_GDE3, Options, Result
from sheetshop.v1.schedule_pb2 import Schedule
from sheetshop.v1.scheduler_pb2 import Fault
from sheetshop_cli.connection import plain_errors
from sheetshop_cli.exits import BAD_INPUT, INFEASIBLE, SOLVED, CommandError
from sheetshop_cli.foreground import status_of
from sheetshop_cli.inputs.problems import load_problem
from sheetshop_cli.output.progress import COMPILING
from sheetshop_cli.output.results import plain_table, print_json, print_table
from sheetshop_cli.output.wording import counted, duration
from sheetshop_client import InvalidInputError
from sheetshop_client.json_text import to_json
from sheetshop_papers.weights import weights
from sheetshop_service.errors import BadRequestError
from sheetshop_service.runs.replay import Compared, replay_disturbed, replay_history

SECONDS_PER_RELEASE = 2
POLICIES = {"edd": "EDD", "kept": "Kept", "calm": "Calm", "free": "Free"}
DISTURBANCES = {  # by flag
    "spread": "spread",
    "breakdowns": "time_between_breakdowns",
    "repair": "repair_duration",
    "scrap": "scrap_chance",
    "rush": "rush_chance",
}

Report = Callable[[str, int, int], None]  # what has been planned, so many times of so many


def run(arguments: argparse.Namespace) -> int:
    if arguments.json and not arguments.policy:
        raise CommandError("error: --json needs --policy, to say whose schedule to print", BAD_INPUT)
    if arguments.repair and not arguments.breakdowns:
        raise CommandError("error: --repair needs --breakdowns", BAD_INPUT)
    if arguments.actual and (os.path.lexists(arguments.actual) or not arguments.actual.parent.is_dir()):
        raise CommandError(f"{arguments.actual}: --actual needs a new file in a folder that exists", BAD_INPUT)
    source = load_problem(arguments)
    has_flag = any(getattr(arguments, flag) is not None for flag in (*DISTURBANCES, "max_changes", "actual"))
    with plain_errors(arguments.problem), source.located_errors():
        if has_flag or arguments.policy in ("kept", "calm", "free"):
            return _disturbed(source.problem, arguments)
        return _undisturbed(source.problem, arguments)


def _undisturbed(problem: Problem, arguments: argparse.Namespace) -> int:
    with _reporting() as (report, on_compile):
        on_release = partial(report, "planned release")
        result = replay_history(problem, _options(arguments), arguments.workers, on_release, on_compile)
    executed = result.schedules[0] if result.schedules else result.nearest
    columns = {
        "edd": {"EDD": executed},
        "gde3": {"Search": executed},
        None: {"EDD": result.baseline, "Search": executed},
    }
    if arguments.json:
        print_json(result)
    else:
        _print_columns(
            {name: _figures(problem, one, len(problem.jobs)) for name, one in columns[arguments.policy].items()}
        )
    return status_of(result)


def _disturbed(problem: Problem, arguments: argparse.Namespace) -> int:
    policies = [arguments.policy.replace("gde3", "free")] if arguments.policy else list(POLICIES)
    flags = {field: getattr(arguments, flag) for flag, field in (DISTURBANCES | {"seed": "seed"}).items()}
    disturbances = {field: value for field, value in flags.items() if value is not None}
    with _reporting() as (report, on_compile):
        compared = replay_disturbed(
            problem,
            _options(arguments),
            disturbances,
            policies,
            arguments.workers,
            lambda policy, done, most: report(f"{policy}: plan", done, most),
            on_compile,
        )
    schedules = {policy: compared.schedules[policy] for policy in policies}
    if arguments.json:
        ran, baseline = schedules[policies[0]], compared.schedules["edd"]
        print_json(
            Result(nearest=ran, baseline=baseline) if ran.violations else Result(schedules=[ran], baseline=baseline)
        )
    else:
        _print_policies(compared, schedules, len(problem.jobs))
    if arguments.actual:
        try:
            arguments.actual.write_text(to_json(compared.actual), "utf-8")
        except OSError as error:
            raise CommandError(f"{arguments.actual}: cannot be written: {error.strerror}") from None
    return INFEASIBLE if all(one.violations for one in schedules.values()) else SOLVED


def _options(arguments: argparse.Namespace) -> Options:
    options = Options(
        algorithm=ALGORITHM_EDD if arguments.policy == "edd" else ALGORITHM_GDE3,
        max_generations=arguments.generations,
        max_changes=arguments.max_changes,
        seed=arguments.seed,
    )
    if arguments.time_limit or not arguments.generations:
        options.time_limit.FromTimedelta(timedelta(seconds=arguments.time_limit or SECONDS_PER_RELEASE))
    return options


@contextmanager
def _reporting() -> Iterator[tuple[Report, Callable[[], None]]]:
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_interactive) as bar:
        task = bar.add_task("Replaying", total=None)

        def report(what: str, done: int, total: int) -> None:
            bar.update(task, completed=done, total=total)
            if not console.is_interactive:
                console.print(f"{what} {done:,} of {total:,}", highlight=False)

        try:
            yield report, lambda: console.print(COMPILING)
        except BadRequestError as error:
            raise InvalidInputError([Fault(field=f.field, description=f.description) for f in error.faults]) from None


def _print_policies(compared: Compared, schedules: dict[str, Schedule], job_count: int) -> None:
    days, columns = compared.figures, {}
    for policy, schedule in schedules.items():
        more = {
            "Steel": f"{weights(compared.actual, schedule).steel_kg:,.0f} kg",
            "Changes a day": "" if policy == "edd" else f"{schedule.movement.change_count / days.working_days:,.1f}",
        }
        columns[POLICIES[policy]] = _figures(compared.actual, schedule, job_count + days.rush_order_count, **more)
    events = f"{counted(days.breakdown_count, 'breakdown')}, {counted(days.rush_order_count, 'rush order')}"
    scrap = f"scrap in {counted(days.scrapped_job_count, 'job')}"
    print(f"{counted(days.working_days, 'working day')}, with {events} and {scrap}.\n")
    _print_columns(columns)


def _print_columns(columns: dict[str, dict[str, str]]) -> None:
    table = plain_table("", *columns)
    for name in next(iter(columns.values())):
        table.add_row(name, *(column[name] for column in columns.values()))
    print_table(table)


def _figures(problem: Problem, schedule: Schedule, job_count: int, **more: str) -> dict[str, str]:
    metrics, machines = schedule.metrics, {machine.machine_id: machine for machine in schedule.machines}
    figures = {
        "Sheets": f"{metrics.sheet_count:,}",
        "Waste": f"{metrics.waste_area_m2:,.1f} m²",
        "Weighted tardiness": duration(metrics.weighted_tardiness_seconds),
        "Jobs on time": f"{1 - metrics.late_job_count / job_count:.1%}",
        **more,
        "Broken hard rules": f"{len(schedule.violations):,}",
    }
    for center in problem.work_centers:
        own = [machines[machine.id] for machine in center.machines]
        busy = sum(machine.working_seconds + machine.setup_seconds for machine in own)
        name = "".join(filter(str.isprintable, center.id))
        figures[f"Utilisation of {name}"] = f"{busy / max(1, busy + sum(machine.idle_seconds for machine in own)):.1%}"
    return figures
