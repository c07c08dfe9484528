"""`sheetshop replay`"""

import argparse
from datetime import timedelta

from rich.console import Console
from rich.progress import Progress

from sheetshop.v1.problem_pb2 import Problem
from sheetshop.v1.run_pb2 import Algorithm, Options, Result
from sheetshop.v1.schedule_pb2 import Schedule
from sheetshop.v1.scheduler_pb2 import Fault
from sheetshop_cli.connection import plain_errors
from sheetshop_cli.exits import BAD_INPUT, CommandError
from sheetshop_cli.foreground import status_of
from sheetshop_cli.inputs.problems import load_problem
from sheetshop_cli.output.progress import COMPILING
from sheetshop_cli.output.results import plain_table, print_json, print_table
from sheetshop_cli.output.wording import duration
from sheetshop_client import InvalidInputError
from sheetshop_service.errors import BadRequestError
from sheetshop_service.runs.replay import replay_history

SECONDS_PER_RELEASE = 2


def run(arguments: argparse.Namespace) -> int:
    if arguments.json and not arguments.policy:
        raise CommandError("error: --json needs --policy, to say whose schedule to print", BAD_INPUT)
    source = load_problem(arguments)
    with plain_errors(arguments.problem), source.located_errors():
        result = _replay(source.problem, arguments)
    if arguments.json:
        print_json(result)
        return status_of(result)
    executed = result.schedules[0] if result.schedules else result.nearest
    columns = {
        "edd": {"EDD": executed},
        "gde3": {"Search": executed},
        None: {"EDD": result.baseline, "Search": executed},
    }
    _print_comparison(source.problem, columns[arguments.policy])
    return status_of(result)


def _replay(problem: Problem, arguments: argparse.Namespace) -> Result:
    options = Options(
        algorithm=Algorithm.Value(f"ALGORITHM_{(arguments.policy or 'gde3').upper()}"),
        max_generations=arguments.generations,
        seed=arguments.seed,
    )
    if arguments.time_limit or not arguments.generations:
        options.time_limit.FromTimedelta(timedelta(seconds=arguments.time_limit or SECONDS_PER_RELEASE))
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_interactive) as bar:
        task = bar.add_task("Replaying", total=None)

        def on_release(done: int, total: int) -> None:
            bar.update(task, completed=done, total=total)
            if not console.is_interactive:
                console.print(f"planned release {done:,} of {total:,}", highlight=False)

        try:
            return replay_history(problem, options, arguments.workers, on_release, lambda: console.print(COMPILING))
        except BadRequestError as error:
            raise InvalidInputError([Fault(field=f.field, description=f.description) for f in error.faults]) from None


def _print_comparison(problem: Problem, schedules: dict[str, Schedule]) -> None:
    table, columns = plain_table("", *schedules), [_figures(problem, schedule) for schedule in schedules.values()]
    for name in columns[0]:
        table.add_row(name, *(column[name] for column in columns))
    print_table(table)


def _figures(problem: Problem, schedule: Schedule) -> dict[str, str]:
    metrics, machines = schedule.metrics, {machine.machine_id: machine for machine in schedule.machines}
    figures = {
        "Sheets": f"{metrics.sheet_count:,}",
        "Waste": f"{metrics.waste_area_m2:,.1f} m²",
        "Weighted tardiness": duration(metrics.weighted_tardiness_seconds),
        "Jobs on time": f"{1 - metrics.late_job_count / len(problem.jobs):.1%}",
        "Broken hard rules": f"{len(schedule.violations):,}",
    }
    for center in problem.work_centers:
        own = [machines[machine.id] for machine in center.machines]
        busy = sum(machine.working_seconds + machine.setup_seconds for machine in own)
        name = "".join(filter(str.isprintable, center.id))
        figures[f"Utilisation of {name}"] = f"{busy / max(1, busy + sum(machine.idle_seconds for machine in own)):.1%}"
    return figures
