"""`sheetshop validate`"""

import argparse
import asyncio

from sheetshop.v1.scheduler_pb2 import ValidateProblemResponse
from sheetshop_cli.connection import connect, plain_errors
from sheetshop_cli.exits import BAD_INPUT, SOLVED
from sheetshop_cli.wording import counted, print_faults
from sheetshop_client import read_problem


def run(arguments: argparse.Namespace) -> int:
    async def validate() -> ValidateProblemResponse:
        async with connect(arguments, solves=False) as connection:
            return await connection.client.validate(problem)

    with plain_errors(arguments.problem, arguments.server):
        problem = read_problem(arguments.problem)
        found = asyncio.run(validate())
    print_faults(f"{arguments.problem}:", found.errors, found.error_count)
    print_faults(f"{arguments.problem}: warning:", found.warnings, found.warning_count)
    verdict = (
        counted(found.error_count, "error") if found.error_count else f"valid, {counted(len(problem.jobs), 'job')}"
    )
    print(f"{arguments.problem}: {verdict}, {counted(found.warning_count, 'warning')}")
    return BAD_INPUT if found.error_count else SOLVED
