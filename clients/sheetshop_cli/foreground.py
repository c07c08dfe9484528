"""A run that the command waits for, as `solve` and `replan` do: from its problem to a printed result."""

import argparse
import asyncio
import signal
import sys
from collections.abc import Callable

from sheetshop.v1.problem_pb2 import Problem
from sheetshop.v1.run_pb2 import RUN_STATE_INFEASIBLE, Options, Result, Run
from sheetshop_cli.connection import connect, plain_errors
from sheetshop_cli.exits import FAILED, INFEASIBLE, SOLVED
from sheetshop_cli.inputs.problems import ProblemSource, RefusedTableError
from sheetshop_cli.output.progress import ProgressDisplay
from sheetshop_cli.output.results import print_conflicts, print_front, print_json
from sheetshop_cli.signals import on_first_signal
from sheetshop_client import AsyncClient, InvalidInputError

WARNINGS_SHOWN = 5


def solve_and_print(arguments: argparse.Namespace, read: Callable[[], ProblemSource], options: Options) -> int:
    """Returns the exit status."""
    if arguments.server and arguments.workers:
        print("warning: --workers has no effect with --server, which shares out its own cores", file=sys.stderr)
    with plain_errors(arguments.problem, arguments.server):
        result = asyncio.run(_solve(arguments, read, options))
    (print_json if arguments.json else print_front)(result)
    return status_of(result)


def status_of(result: Result) -> int:
    """Without a schedule, it also says why."""
    if result.schedules:
        return SOLVED
    print_conflicts(result.run)
    return INFEASIBLE if result.run.state == RUN_STATE_INFEASIBLE and result.nearest.violations else FAILED


async def _solve(arguments: argparse.Namespace, read: Callable[[], ProblemSource], options: Options) -> Result:
    display = ProgressDisplay()
    async with connect(arguments, cores=arguments.workers, on_compile=display.compiling) as connection:
        try:
            source = await asyncio.to_thread(read)  # a private server's worker loads meanwhile
        except RefusedTableError as refusal:
            raise await refusal.completed(connection.client) from None
        with source.located_errors():
            found = await connection.client.validate(source.problem)
            if found.error_count:
                raise InvalidInputError(found.errors, found.error_count)
            source.print_faults(found.warnings[:WARNINGS_SHOWN], found.warning_count, "warning:")
            with display:
                await connection.ready
                return await _solve_until_interrupted(connection.client, source.problem, options, display)


async def _solve_until_interrupted(
    client: AsyncClient, problem: Problem, options: Options, display: ProgressDisplay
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
            return await client.solve(problem, options, on_progress=display.advance, on_run=on_run)
    finally:
        canceller.cancel()
        await asyncio.gather(canceller, return_exceptions=True)
