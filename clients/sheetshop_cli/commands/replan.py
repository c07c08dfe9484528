"""`sheetshop replan`"""

import argparse
from dataclasses import replace
from datetime import UTC, datetime, timedelta

from sheetshop_cli.connection import plain_errors
from sheetshop_cli.problems import Source, load_problem
from sheetshop_cli.solving import options_of, solve_and_print
from sheetshop_client.files import read_schedule
from sheetshop_client.replanning import freeze


def run(arguments: argparse.Namespace) -> int:
    options, now = options_of(arguments), arguments.now or datetime.now(UTC)
    with plain_errors(arguments.schedule):
        schedule = read_schedule(arguments.schedule, arguments.schedule_id)
    options.hint.sheets.extend(schedule.sheets)
    options.hint.tasks.extend(schedule.tasks)

    def read() -> Source:
        source = load_problem(arguments, now)
        return replace(source, problem=freeze(source.problem, schedule, now, timedelta(seconds=arguments.freeze)))

    return solve_and_print(arguments, read, options)
