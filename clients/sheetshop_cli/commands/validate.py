"""`sheetshop validate`"""

import argparse
import asyncio

from sheetshop.v1.scheduler_pb2 import ValidateProblemResponse
from sheetshop_cli.connection import connect, plain_errors
from sheetshop_cli.exits import BAD_INPUT, SOLVED, CommandError
from sheetshop_cli.inputs.problems import RefusedTableError, load_problem
from sheetshop_cli.output.wording import counted


def run(arguments: argparse.Namespace) -> int:
    async def validate() -> ValidateProblemResponse:
        async with connect(arguments, solves=False) as connection:
            return await connection.client.validate(source.problem)

    async def complete(refusal: RefusedTableError) -> CommandError:
        async with connect(arguments, solves=False) as connection:
            return await refusal.completed(connection.client)

    with plain_errors(arguments.problem, arguments.server):
        try:
            source = load_problem(arguments)
        except RefusedTableError as refusal:
            raise asyncio.run(complete(refusal)) if refusal.rest else refusal from None
        found = asyncio.run(validate())
    source.print_faults(found.errors, found.error_count)
    source.print_faults(found.warnings, found.warning_count, "warning:")
    verdict = (
        counted(found.error_count, "error")
        if found.error_count
        else f"valid, {counted(len(source.problem.jobs), 'job')}"
    )
    print(f"{arguments.problem}: {verdict}, {counted(found.warning_count, 'warning')}")
    return BAD_INPUT if found.error_count else SOLVED
