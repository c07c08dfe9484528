"""`sheetshop replan`"""

import argparse
from datetime import UTC, datetime, timedelta

from sheetshop_cli.connection import plain_errors
from sheetshop_cli.solving import options_of, solve_and_print
from sheetshop_client import read_problem
from sheetshop_client.files import read_schedule
from sheetshop_client.replanning import freeze


def run(arguments: argparse.Namespace) -> int:
    options, now = options_of(arguments), arguments.now or datetime.now(UTC)
    with plain_errors(arguments.schedule):
        schedule = read_schedule(arguments.schedule, arguments.schedule_id)
    options.hint.sheets.extend(schedule.sheets)
    options.hint.tasks.extend(schedule.tasks)
    window = timedelta(seconds=arguments.freeze)
    return solve_and_print(arguments, lambda: freeze(read_problem(arguments.problem), schedule, now, window), options)
