"""`sheetshop replan`"""

import argparse
from dataclasses import replace
from datetime import UTC, datetime, timedelta

from sheetshop_cli.connection import plain_errors
from sheetshop_cli.foreground import solve_and_print
from sheetshop_cli.inputs.options import options_of
from sheetshop_cli.inputs.problems import ProblemSource, load_problem
from sheetshop_client.files import read_schedule
from sheetshop_client.replanning import freeze


def run(arguments: argparse.Namespace) -> int:
    options, now = options_of(arguments), arguments.now or datetime.now(UTC)
    with plain_errors(arguments.schedule):
        schedule = read_schedule(arguments.schedule, arguments.schedule_id)
    options.hint.sheets.extend(schedule.sheets)
    options.hint.tasks.extend(schedule.tasks)

    def read() -> ProblemSource:
        source = load_problem(arguments, now)
        return replace(source, problem=freeze(source.problem, schedule, now, timedelta(seconds=arguments.freeze)))

    return solve_and_print(arguments, read, options)
