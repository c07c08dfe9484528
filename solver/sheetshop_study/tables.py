"""Measures as text."""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from sheetshop_study.measures import Spread


class Table(NamedTuple):
    heading: Sequence[str]
    rows: Sequence[Sequence[str]]


def spread_text(spread: Spread | None, form: str, runs: int | None = None) -> str:
    """Says so if it is over fewer than all the `runs`."""
    if not spread:
        return "–"
    text = f"{spread.mean:{form}}" + (f" ± {spread.deviation:{form}}" if spread.count > 1 else "")
    return text if runs in (None, spread.count) else f"{text} ({spread.count} of {runs} runs)"


def feasibility_text(generations: Spread | None, runs: int) -> str:
    return spread_text(generations, ".1f", runs) if generations else "never"


def write_csv(path: Path, heading: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([heading, *([_cell(value) for value in row] for row in rows)])


def _cell(value: object) -> object:
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@")):
        return f"'{value}"  # or a spreadsheet would run it as a formula
    return round(value, 6) if isinstance(value, float) else value
