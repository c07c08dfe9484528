"""Load the problem that a command's arguments name: a JSON file, or a table with its shop file."""

import argparse
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from sheetshop.v1.problem_pb2 import Problem
from sheetshop.v1.schedule_pb2 import Schedule
from sheetshop.v1.scheduler_pb2 import Fault
from sheetshop_cli.connection import plain_errors
from sheetshop_cli.exits import BAD_INPUT, CommandError
from sheetshop_cli.inputs.tables import read_and_tell, tell
from sheetshop_cli.output.wording import print_faults
from sheetshop_client import AsyncClient, InvalidInputError, read_problem
from sheetshop_tables import Imported, TableError, is_table


@dataclass(frozen=True)
class ProblemSource:
    """A problem, and the way back from the server's faults to the user's files."""

    problem: Problem
    path: Path
    table: Imported | None = None

    def print_faults(self, faults: Sequence[Fault], total: int, label: str = "") -> None:
        if self.table:
            tell(f"{label} {line}".lstrip() for line in _located(self.table, faults, total))
        else:
            print_faults(f"{self.path}: {label}".rstrip(), faults, total)

    @contextmanager
    def located_errors(self) -> Iterator[None]:
        """Inside `plain_errors`, this gives a table's faults by sheet, row and column."""
        try:
            yield
        except InvalidInputError as error:
            if not self.table:
                raise
            raise CommandError("\n".join(_located(self.table, error.faults, error.fault_count)), BAD_INPUT) from None


class RefusedTableError(CommandError):
    def __init__(self, error: TableError) -> None:
        super().__init__(str(error), BAD_INPUT)
        self.rest = error.rest

    async def completed(self, client: AsyncClient) -> CommandError:
        """With what the server finds in the other rows, so that one round of mending is enough."""
        if not self.rest:
            return self
        found = await client.validate(self.rest.problem)
        return CommandError("\n".join([str(self), *_located(self.rest, found.errors, found.error_count)]), BAD_INPUT)


def load_problem(arguments: argparse.Namespace, now: datetime | None = None) -> ProblemSource:
    """`arguments` are those that `add_problem_or_table` declares. A table's notes go to standard error.

    `now` is the start, if a table's shop file has none. Raises `CommandError`.
    """
    path: Path = arguments.problem
    has_table_flags = arguments.shop or arguments.parts or arguments.drawings
    if is_table(path) or (has_table_flags and path.suffix.lower() != ".json"):
        return load_table(arguments, now)
    if has_table_flags:
        raise CommandError(f"{path}: is JSON, but --shop, --parts and --drawings go with a table of jobs", BAD_INPUT)
    with plain_errors(path):
        return ProblemSource(read_problem(path), path)


def load_table(arguments: argparse.Namespace, now: datetime | None = None) -> ProblemSource:
    try:
        table = read_and_tell(arguments, now)
    except TableError as error:
        raise RefusedTableError(error) from None
    return ProblemSource(table.problem, arguments.problem, table)


def start_of(schedule: Schedule) -> datetime | None:
    """For `now`, where a table goes with a schedule that was made earlier."""
    return min((task.start_time.ToDatetime(UTC).replace(microsecond=0) for task in schedule.tasks), default=None)


def _located(table: Imported, faults: Sequence[Fault], total: int) -> list[str]:
    more = [f"… and {total - len(faults):,} more"] if total > len(faults) else []
    return [str(table.locate(fault)) for fault in faults] + more
