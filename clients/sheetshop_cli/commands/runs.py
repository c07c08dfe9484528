"""`sheetshop runs`"""

import argparse
import asyncio
from collections.abc import Sequence
from datetime import UTC

from google.protobuf.timestamp_pb2 import Timestamp

from sheetshop.v1.run_pb2 import Run, RunState
from sheetshop.v1.scheduler_pb2 import ListRunsResponse, RunSummary
from sheetshop_cli.connection import connect, plain_errors
from sheetshop_cli.exits import SOLVED
from sheetshop_cli.foreground import status_of
from sheetshop_cli.inputs.options import options_of
from sheetshop_cli.output.progress import ProgressDisplay
from sheetshop_cli.output.results import print_front, print_json
from sheetshop_client import AsyncClient, read_problem


def run(arguments: argparse.Namespace) -> int:
    async def act() -> int:
        async with connect(arguments) as connection:
            return await ACTIONS[arguments.action](connection.client, arguments) or SOLVED

    with plain_errors(getattr(arguments, "problem", None), arguments.server):
        return asyncio.run(act())


async def _create(client: AsyncClient, arguments: argparse.Namespace) -> int:
    options = options_of(arguments)
    created = await client.create_run(read_problem(arguments.problem), options, request_id=arguments.request_id)
    if arguments.json:
        print_json(created)
    else:
        print(created.id)
    return SOLVED


async def _list(client: AsyncClient, arguments: argparse.Namespace) -> int:
    found = await client.list_runs(
        states=[RunState.Value(f"RUN_STATE_{state.upper()}") for state in arguments.state],
        since=arguments.since,
        before=arguments.before,
        request_id=arguments.request_id,
        limit=arguments.limit,
    )
    if arguments.json:
        print_json(ListRunsResponse(runs=found))
    else:
        _print_runs(found)
    return SOLVED


async def _get(client: AsyncClient, arguments: argparse.Namespace) -> int:
    (print_json if arguments.json else _print_run)(await client.get_run(arguments.run_id))
    return SOLVED


async def _cancel(client: AsyncClient, arguments: argparse.Namespace) -> int:
    (print_json if arguments.json else _print_run)(await client.cancel_run(arguments.run_id))
    return SOLVED


async def _watch(client: AsyncClient, arguments: argparse.Namespace) -> int:
    with ProgressDisplay((await client.get_run(arguments.run_id)).options) as display:
        await client.watch_run(arguments.run_id, on_progress=display.advance)
    return await _result(client, arguments)


async def _result(client: AsyncClient, arguments: argparse.Namespace) -> int:
    result = await client.get_result(arguments.run_id)
    (print_json if arguments.json else print_front)(result)
    return status_of(result)


async def _problem(client: AsyncClient, arguments: argparse.Namespace) -> int:
    print_json(await client.get_problem(arguments.run_id))
    return SOLVED


async def _delete(client: AsyncClient, arguments: argparse.Namespace) -> int:
    await client.delete_run(arguments.run_id)
    return SOLVED


ACTIONS = {
    "create": _create,
    "list": _list,
    "get": _get,
    "watch": _watch,
    "result": _result,
    "problem": _problem,
    "cancel": _cancel,
    "delete": _delete,
}


def _print_runs(runs: Sequence[RunSummary]) -> None:
    line = "{:32}  {:10}  {:19}  {:>6}  {:>5}  {}".format
    print(line("Run", "State", "Created", "Jobs", "Front", "Request id"))
    for one in runs:
        counts = (f"{one.job_count:,}", one.schedule_count)
        print(line(one.id, _state(one.state), _local(one.create_time), *counts, _plain(one.request_id)))


def _print_run(run: Run) -> None:
    for label, value in (
        ("Run", run.id),
        ("State", _state(run.state)),
        ("Error", _plain(run.error)),
        ("Request id", _plain(run.request_id)),
        ("Created", _local(run.create_time)),
        ("Started", _local(run.start_time)),
        ("Ended", _local(run.end_time)),
        ("Generation", run.progress.generation),
        ("Front", len(run.front or run.progress.front)),
    ):
        if value:
            print(f"{label:12}{value}")


def _state(state: RunState.ValueType) -> str:
    return RunState.Name(state).removeprefix("RUN_STATE_").lower()


def _local(time: Timestamp) -> str:
    return f"{time.ToDatetime(UTC).astimezone():%Y-%m-%d %H:%M:%S}" if time.seconds else ""


def _plain(text: str) -> str:
    """Another program's text must not steer this terminal."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)
