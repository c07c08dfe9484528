"""`sheetshop evaluate`"""

import argparse
import asyncio

from sheetshop.v1.scheduler_pb2 import EvaluateScheduleResponse
from sheetshop_cli.connection import connect, plain_errors
from sheetshop_cli.exits import INFEASIBLE, SOLVED
from sheetshop_cli.inputs.problems import load_problem
from sheetshop_cli.inputs.verdicts import judged, start_for
from sheetshop_cli.output.results import print_json, summary
from sheetshop_cli.output.wording import counted
from sheetshop_client.files import read_schedule


def run(arguments: argparse.Namespace) -> int:
    async def evaluate() -> EvaluateScheduleResponse:
        async with connect(arguments, solves=False) as connection:
            return (await judged(connection.client, source.problem, schedule))[1]

    with plain_errors(arguments.schedule):
        schedule = read_schedule(arguments.schedule, arguments.schedule_id)
    source = load_problem(arguments, start_for(schedule))
    with plain_errors(arguments.problem, arguments.server), source.located_errors():
        verdict = asyncio.run(evaluate())
    if arguments.json:
        print_json(verdict)
    else:
        for violation in verdict.violations:
            print(violation.description)
        score = f": {summary(verdict.metrics)}" if verdict.HasField("metrics") else ""
        print(f"{counted(verdict.violation_count, 'broken rule')}{score}")
    return INFEASIBLE if verdict.violation_count else SOLVED
