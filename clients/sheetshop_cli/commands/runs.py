"""`sheetshop runs`"""

import argparse
import asyncio
from collections.abc import Sequence

from sheetshop.v1.run_pb2 import Run, RunState
from sheetshop.v1.scheduler_pb2 import ListRunsResponse, RunSummary
from sheetshop_cli.connection import connect, plain_errors
from sheetshop_cli.exits import SOLVED
from sheetshop_cli.foreground import print_result, zone_and_currency
from sheetshop_cli.inputs.options import options_of
from sheetshop_cli.output.progress import ProgressDisplay
from sheetshop_cli.output.results import print_json
from sheetshop_cli.output.wording import local_time, plain
from sheetshop_client import AsyncClient, read_problem


def run(arguments: argparse.Namespace) -> int:
    async def act() -> int:
        async with connect(arguments) as connection:
            return await ACTIONS[arguments.action](connection.client, arguments) or SOLVED

    with plain_errors(getattr(arguments, "problem", None), arguments.server):
        return asyncio.run(act())


async def _create(client: AsyncClient, arguments: argparse.Namespace) -> int:
    options, problem = options_of(arguments), read_problem(arguments.problem)
    created = await client.create_run(problem, options, request_id=arguments.request_id, labels=dict(arguments.label))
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
        labels=dict(arguments.label),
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
    return print_result(result, arguments.json, *await zone_and_currency(client, result))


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
    width = max((len(plain(one.caller)) + 2 for one in runs if one.caller), default=0)  # only an admin key sees callers
    width, line = width and max(width, 8), "{:32}  {:10}  {:19}  {:>6}  {:>5}  {}{}".format
    print(line("Run", "State", "Created", "Jobs", "Front", "Caller".ljust(width)[:width], "Request id"))
    for one in runs:
        counts = (f"{one.job_count:,}", one.schedule_count, plain(one.caller).ljust(width))
        print(line(one.id, _state(one.state), local_time(one.create_time), *counts, plain(one.request_id)))


def _print_run(run: Run) -> None:
    for label, value in (
        ("Run", run.id),
        ("State", _state(run.state)),
        ("Error", plain(run.error)),
        ("Request id", plain(run.request_id)),
        ("Labels", plain(", ".join(f"{name}={text}" for name, text in sorted(run.labels.items())))),
        ("Basis", _basis(run)),
        ("Created", local_time(run.create_time)),
        ("Started", local_time(run.start_time)),
        ("Ended", local_time(run.end_time)),
        ("Generation", run.progress.generation),
        ("Front", len(run.front or run.progress.front)),
    ):
        if value:
            print(f"{label:12}{value}")


def _basis(run: Run) -> str:
    if run.basis.shop_id:
        return f"revision {run.basis_revision} of {plain(run.basis.shop_id)}"
    return run.basis.run_id and f"schedule {run.basis.schedule_id} of run {run.basis.run_id}"


def _state(state: RunState.ValueType) -> str:
    return RunState.Name(state).removeprefix("RUN_STATE_").lower()
