"""`sheetshop releases`"""

import argparse
import asyncio

from sheetshop.v1.scheduler_pb2 import ListReleasesResponse, Release
from sheetshop_cli.connection import connect, plain_errors
from sheetshop_cli.exits import SOLVED
from sheetshop_cli.output.changes import change_count
from sheetshop_cli.output.results import plain_table, print_json, print_table
from sheetshop_cli.output.wording import duration, local_time


def run(arguments: argparse.Namespace) -> int:
    async def fetch() -> list[Release]:
        async with connect(arguments) as connection:
            return await connection.client.list_releases(arguments.shop_id, limit=arguments.limit)

    with plain_errors(None, arguments.server):
        found = asyncio.run(fetch())
    if arguments.json:
        print_json(ListReleasesResponse(releases=found))
        return SOLVED
    table = plain_table("Revision", "Released", "Run", "Schedule", "Sheets", "Tardiness", "Changes", "Broken rules")
    for one in found:
        table.add_row(
            str(one.revision),
            local_time(one.create_time),
            "deleted" if one.run_deleted else one.run_id,
            one.schedule_id,
            f"{one.metrics.sheet_count:,}",
            duration(one.metrics.weighted_tardiness_seconds),
            f"{change_count(one.movement):,}" if one.HasField("movement") else "",
            f"{one.violation_count:,}",
        )
    print_table(table)
    return SOLVED
