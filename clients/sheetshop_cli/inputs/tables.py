"""Read the table that a command's arguments name. `import` needs no more than this, and so does not load gRPC."""

import argparse
import sys
from collections.abc import Iterable
from datetime import datetime

from sheetshop_tables import Imported, TableError, read_table


def read_and_tell(arguments: argparse.Namespace, now: datetime | None = None) -> Imported:
    """Its notes go to standard error. Raises `TableError`."""
    try:
        table = read_table(arguments.problem, arguments.shop, arguments.parts, now=now, drawings=arguments.drawings)
    except TableError as error:
        _tell_notes(error)
        raise
    _tell_notes(table)
    return table


def _tell_notes(outcome: Imported | TableError) -> None:
    tell(f"note: {note}" for note in [*(outcome.reading.lines() if outcome.reading else ()), *outcome.notes])


def tell(lines: Iterable[str]) -> None:
    for line in lines:
        print(line, file=sys.stderr)
