"""Split text into cells, by whichever separator it has."""

import csv
import functools
import io
import itertools
import re
from collections.abc import Callable, Iterator, Sequence

from sheetshop_tables import limits
from sheetshop_tables.formats.grids import Budget, Cell, Grid, Row, clean
from sheetshop_tables.outcome.errors import refusal

_SEPARATORS = ",;\t|"
_DECLARED = re.compile(r'"?sep=([,;\t|:^~])"?[,;\t ]*(?:\r\n|\r|\n)', re.IGNORECASE)
_END = "\uffff"  # a last line of our own, which only an open quote can swallow
_START_JUDGED = 100_000
_OPEN_QUOTE = 'a cell starts with a quote (") that it does not close, and so takes in the rows below'


def read_csv(file: str, text: str, score: Callable[[Sequence[Cell]], int]) -> Grid:
    if declared := _DECLARED.match(text):
        separator, text = declared[1], "\n" + text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda one: _fit(text[:_START_JUDGED], one, score))
    grid, budget = Grid(file, separator=separator), Budget(file)
    tidy = str.strip if text.isascii() and "\0" not in text else functools.cache(clean)
    reader = csv.reader(itertools.chain(_lines(text), [_END]), delimiter=separator, skipinitialspace=True)
    number = last_line = widest = 0
    cells: list[str] = []
    try:
        for number, cells in enumerate(reader, 1):
            if reader.line_num > last_line + 1 and _holds_rows(cells, separator, widest):
                raise refusal(file, _OPEN_QUOTE, number)
            last_line, widest = reader.line_num, max(widest, len(cells))
            if widest > limits.COLUMNS:
                raise refusal(file, f"has more than the limit of {limits.COLUMNS:,} columns", number)
            if any(cells) and any(tidied := list[Cell](map(tidy, cells))) and cells != [_END]:
                budget.spend(1, len(cells))
                grid.rows.append(Row(number, tidied))
    except csv.Error:
        cause = f"a cell is over {csv.field_size_limit():,} characters long, or {_OPEN_QUOTE}"
        raise refusal(file, cause, number + 1) from None
    if cells != [_END]:
        raise refusal(file, _OPEN_QUOTE, number)
    return grid


def _lines(text: str) -> Iterator[str]:
    return io.StringIO(text.replace("\r\r\n", "\n"), newline=None)


def _fit(start: str, separator: str, score: Callable[[Sequence[Cell]], int]) -> tuple[int, int]:
    """The right separator gives the best header. Counting alone is misled by titles and decimal commas."""
    split = functools.partial(csv.reader, delimiter=separator, skipinitialspace=True)
    # By rows, as a header may hold line breaks; and by lines, as a title may hold an open quote.
    rows = list(itertools.islice(filter(any, split(_lines(start))), limits.HEADER_ROWS))
    lines = [next(split([line])) for line in itertools.islice(filter(str.strip, _lines(start)), limits.HEADER_ROWS)]
    return max(map(score, rows + lines), default=0), min(map(len, rows), default=0)


def _holds_rows(cells: list[str], separator: str, width: int) -> bool:
    """Whether a row of several lines is really several rows, each as wide as the table."""
    lines = [line for line in separator.join(cells).split("\n") if line]
    return width > 1 and len(lines) > 1 and all(line.count(separator) >= width - 1 for line in lines)
