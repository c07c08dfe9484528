"""What `sheetshop tune` and `sheetshop study` share. They run the solver in processes of their own, with no server."""

import sys
import uuid
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from pathlib import Path

from rich import box, progress, table
from rich.console import Console

from sheetshop.v1.scheduler_pb2 import Fault as FaultMessage
from sheetshop_cli.connection import plain_errors
from sheetshop_cli.exits import BAD_INPUT, CommandError
from sheetshop_client import InvalidInputError, read_problem
from sheetshop_service.admission.problems import validate_problem
from sheetshop_study.batches import RunBatch, load_main_search, workers
from sheetshop_study.subsets import Fault, Problem
from sheetshop_study.tables import Table

LINES_PER_BATCH = 10  # of progress, where there is no terminal for a bar


def read_valid(path: Path) -> Problem:
    with plain_errors(path):
        problem, validation = validate_problem(read_problem(path))
    refuse(path, validation.errors)
    assert problem  # without one there are errors
    return problem


def refuse(path: Path, faults: Sequence[Fault]) -> None:
    if faults:
        with plain_errors(path):
            raise InvalidInputError([FaultMessage(field=one.field, description=one.description) for one in faults])


@contextmanager
def writing(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise CommandError(f"{error.filename or folder}: cannot be written: {error.strerror}") from None


def prepare(folder: Path) -> None:
    """Find out before the runs, not after them, that their files have nowhere to go."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        # Not by `tempfile`, which on Windows tries other names without end if it is denied access.
        (probe := folder / f".{uuid.uuid4().hex[:12]}").touch(exist_ok=False)
        probe.unlink()
    except OSError as error:
        raise CommandError(f"{folder}: cannot be the folder for --out: {error.strerror}", BAD_INPUT) from None


@contextmanager
def watched_workers(count: int | None, main_search: bool) -> Iterator[RunBatch]:
    console = Console(stderr=True)
    columns = ("{task.description}", progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn())
    bars = progress.Progress(*columns, console=console, disable=not console.is_interactive)

    def show(name: str, done: int, total: int) -> None:
        if not done:
            bars.add_task(name, total=total)
        bars.update(bars.task_ids[-1], completed=done)
        if bars.disable and done * LINES_PER_BATCH % total < LINES_PER_BATCH:
            print(f"{name}: {done:,} of {total:,} runs", file=sys.stderr)

    if main_search:
        load_main_search(lambda: print("Compiling the search for this machine. This happens once.", file=sys.stderr))
    try:
        with bars, workers(count, show) as run_batch:
            yield run_batch
    except BrokenExecutor:
        raise CommandError("error: a worker process died; if memory ran out, try fewer --workers") from None


def print_table(content: Table) -> None:
    shown = table.Table(*content.heading, box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for row in content.rows:
        shown.add_row(*row)
    Console(markup=False, highlight=False, emoji=False, width=200).print(shown)
