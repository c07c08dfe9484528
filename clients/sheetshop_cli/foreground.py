"""A run that the command waits for, as `solve`, `replan` and `quote` do: from its problem to a printed result."""

import argparse
import asyncio
import signal
import sys
from collections.abc import Callable
from datetime import UTC, tzinfo
from pathlib import Path

from sheetshop.v1.problem_pb2 import Problem
from sheetshop.v1.run_pb2 import RUN_STATE_INFEASIBLE, Basis, Options, Result, Run
from sheetshop_cli.connection import connect, plain_errors
from sheetshop_cli.exits import FAILED, INFEASIBLE, SOLVED
from sheetshop_cli.inputs.basis import located_basis_errors
from sheetshop_cli.inputs.problems import ProblemSource, RefusedTableError
from sheetshop_cli.output.progress import ProgressDisplay
from sheetshop_cli.output.quotes import print_quote
from sheetshop_cli.output.results import print_conflicts, print_front, print_json
from sheetshop_cli.output.wording import plain
from sheetshop_cli.signals import on_first_signal
from sheetshop_client import AsyncClient, InvalidInputError

WARNINGS_SHOWN = 5


def solve_and_print(
    arguments: argparse.Namespace, read: Callable[[], ProblemSource], options: Options, basis: Basis | None = None
) -> int:
    """Returns the exit status."""
    if arguments.server and arguments.workers:
        print("warning: --workers has no effect with --server, which shares out its own cores", file=sys.stderr)
    display = ProgressDisplay()
    with plain_errors(arguments.problem, arguments.server):
        result = asyncio.run(_solve(arguments, read, options, basis, display))
    return print_result(result, arguments.json, display.zone, display.currency)


def print_result(result: Result, as_json: bool, zone: tzinfo, currency: str) -> int:
    """Returns the exit status. `zone` is for a quote's dates."""
    for note in result.notes:
        print(f"note: {plain(note.description)}", file=sys.stderr)
    if as_json:
        print_json(result)
    elif result.run.options.quote_job_ids and result.schedules:
        print_quote(result, zone)
    else:
        print_front(result, currency)
    return status_of(result)


def status_of(result: Result) -> int:
    """Without a schedule, it also says why."""
    if result.schedules:
        return SOLVED
    print_conflicts(result.run)
    return INFEASIBLE if result.run.state == RUN_STATE_INFEASIBLE and result.nearest.violations else FAILED


async def zone_and_currency(client: AsyncClient, result: Result) -> tuple[tzinfo, str]:
    """The problem is fetched only if the text needs either."""
    if not (result.run.options.quote_job_ids or result.baseline.metrics.cost):
        return UTC, ""
    problem = await client.get_problem(result.run.id)
    return _zone(problem), problem.currency


def _zone(problem: Problem, shop: Path | None = None) -> tzinfo:
    """As on the shop's papers."""
    from sheetshop_papers.hours import shop_zone  # only a quote needs them
    from sheetshop_tables.shop.shop_file import import_zone

    return import_zone(shop) or shop_zone(problem)


async def _solve(
    arguments: argparse.Namespace,
    read: Callable[[], ProblemSource],
    options: Options,
    basis: Basis | None,
    display: ProgressDisplay,
) -> Result:
    async with connect(arguments, cores=arguments.workers, on_compile=display.compiling) as connection:
        try:
            source = await asyncio.to_thread(read)  # a private server's worker loads meanwhile
        except RefusedTableError as refusal:
            raise await refusal.completed(connection.client) from None
        with source.located_errors(), located_basis_errors(arguments):
            found = await connection.client.validate(source.problem)
            if found.error_count and basis:  # it may name jobs and sheets that only the plan has
                found = await connection.client.validate(source.problem, basis=basis)
            if found.error_count:
                raise InvalidInputError(found.errors, found.error_count)
            source.print_faults(found.warnings[:WARNINGS_SHOWN], found.warning_count, "warning:")
            if basis and basis.quote_job_ids:
                display.zone = _zone(source.problem, arguments.shop)
            display.currency = source.problem.currency
            with display:
                await connection.ready
                return await _solve_until_interrupted(connection.client, source.problem, options, basis, display)


async def _solve_until_interrupted(
    client: AsyncClient, problem: Problem, options: Options, basis: Basis | None, display: ProgressDisplay
) -> Result:
    """The first Ctrl-C cancels the run, which then ends with its best front."""
    accepted: asyncio.Future[str] = asyncio.get_running_loop().create_future()
    interrupted = asyncio.Event()

    def on_run(run: Run) -> None:
        if not accepted.done():
            accepted.set_result(run.id)
            display.accepted(run, len(problem.jobs))

    async def cancel_on_interrupt() -> None:
        await interrupted.wait()
        display.say("Stopping; the best front so far follows.")
        await client.cancel_run(await accepted)

    canceller = asyncio.create_task(cancel_on_interrupt())
    try:
        with on_first_signal(interrupted.set, signal.SIGINT):
            return await client.solve(problem, options, on_progress=display.advance, on_run=on_run, basis=basis)
    finally:
        canceller.cancel()
        await asyncio.gather(canceller, return_exceptions=True)
