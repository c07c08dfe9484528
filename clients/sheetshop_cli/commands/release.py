"""`sheetshop release`"""

import argparse
import asyncio
import sys

import grpc

from sheetshop.v1.scheduler_pb2 import Release
from sheetshop_cli.connection import connect, plain_errors
from sheetshop_cli.exits import BAD_INPUT, INFEASIBLE, SOLVED, CommandError
from sheetshop_cli.output.results import print_json, summary
from sheetshop_cli.output.wording import counted, plain, some_of
from sheetshop_client import ServiceError


def run(arguments: argparse.Namespace) -> int:
    with plain_errors(None, arguments.server):
        made = asyncio.run(_release(arguments))
    if arguments.json:
        print_json(made)
    else:
        print(f"Revision {made.revision} of {plain(made.shop_id)} is released: {summary(made.metrics)}.")
    if made.reused_sheet_count:
        count, names = (
            counted(made.reused_sheet_count, "sheet id"),
            some_of(made.reused_sheet_ids, made.reused_sheet_count),
        )
        print(f"warning: {count} stood for other parts before; discard their old programs: {names}", file=sys.stderr)
    return SOLVED


async def _release(arguments: argparse.Namespace) -> Release:
    async with connect(arguments) as connection:
        planned = await connection.client.get_run(arguments.run_id)
        if not (shop_id := arguments.shop_id or planned.basis.shop_id):
            raise CommandError("error: give --shop-id, since the run was not planned from a shop", BAD_INPUT)
        if (revision := arguments.expected_revision) is None:
            revision = planned.basis_revision if shop_id == planned.basis.shop_id else 0
        try:
            return await connection.client.release_schedule(
                shop_id,
                planned.id,
                arguments.schedule_id,
                expected_revision=revision,
                allow_violations=arguments.allow_broken,
            )
        except ServiceError as error:
            if error.code is grpc.StatusCode.ABORTED:
                advice = "Nothing was released. Plan again from --shop-id, or replace it with --expected-revision."
                raise CommandError(f"error: {error.message}\n{advice}") from None
            if "allowViolations" in error.message:
                raise CommandError(
                    f"error: {error.message.replace('allowViolations', '--allow-broken')}", INFEASIBLE
                ) from None
            raise
