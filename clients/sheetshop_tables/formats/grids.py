"""The cells of a sheet or a CSV file, before they mean anything."""

import bisect
import functools
import re
import unicodedata
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Literal, NamedTuple

from sheetshop_tables import limits
from sheetshop_tables.outcome.errors import CellError, refusal

DAY_ZERO = datetime(1899, 12, 30)  # from which workbooks count their dates

# How exports stop Excel from dropping zeros, or from seeing a formula: ="00123" and '00123.
_KEPT_AS_TEXT = re.compile(r"""="([^"]*)"|'([-+=@0-9][^']*)""")
_ERROR = re.compile(r"#(N/A|NV|N/B|[A-Z/0]{3,12}[!?]|#{2,})")
_BLANKS = {"", "-", "--", "–", "—", "NULL"}
_INVISIBLE = {0: None, 0x200B: None, 0xFEFF: None, 0xA0: " ", 0x202F: " "}


class Styled(NamedTuple):
    """A workbook's number whose format is part of its meaning. Dates count days from `DAY_ZERO`."""

    value: float
    kind: Literal["date", "datetime", "clock", "digits", "uncalculated"]
    digits: str = ""  # a format of zeros, such as 00000 or 0.0000, or %


Cell = str | float | Styled  # an empty one is ""


class Row(NamedTuple):
    number: int
    cells: list[Cell]


@dataclass
class Grid:
    """Only the rows that hold something."""

    file: str
    sheet: str = ""
    rows: list[Row] = field(default_factory=list)
    separator: str = ""  # of a CSV file
    is_hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)


class Budget:
    """What one file may still use."""

    def __init__(self, file: str) -> None:
        self._file, self._rows, self._cells = file, limits.ROWS, limits.CELLS

    def spend(self, rows: int, cells: int) -> None:
        self._rows -= rows
        self._cells -= cells
        if self._rows < 0:
            self.refuse(f"{limits.ROWS:,} rows")
        if self._cells < 0:
            self.refuse(f"{limits.CELLS:,} cells")

    def refuse(self, limit: str) -> None:
        raise refusal(self._file, f"has more than the limit of {limit}")


def fill_down(grid: Grid, top: int, bottom: int, column: int, budget: Budget) -> None:
    """A cell that is merged over several rows belongs to each of them."""
    rows = grid.rows
    start, end = (bisect.bisect_left(rows, number, key=lambda row: row.number) for number in (top, bottom + 1))
    if start < end and rows[start].number == top and column < len(rows[start].cells):
        for row in rows[start + 1 : end]:
            budget.spend(0, max(1, column + 1 - len(row.cells)))
            row.cells.extend([""] * (column + 1 - len(row.cells)))
            row.cells[column] = rows[start].cells[column]


def is_blank(cell: Cell) -> bool:
    return cell in _BLANKS


def clean(text: str) -> str:
    """Without the differences that nobody can see."""
    if not text.isascii() or "\0" in text:
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return text.strip()


def text_of(cell: Cell) -> str:
    """A cell as its user sees it."""
    if isinstance(cell, str):
        if cell.startswith("#") and _ERROR.fullmatch(cell):
            raise CellError(f"holds the spreadsheet error {cell}")
        kept = _KEPT_AS_TEXT.fullmatch(cell) if cell.startswith(("=", "'")) else None
        return kept[1] or kept[2] or "" if kept else cell
    if isinstance(cell, float):
        return f"{cell:.0f}" if cell.is_integer() and abs(cell) < 1e18 else f"{cell:.15g}"
    if cell.kind == "uncalculated":
        raise CellError("holds a formula without its result; open the workbook in a spreadsheet program and save it")
    if cell.kind != "digits":
        raise CellError("holds a date or a time; if the spreadsheet made it one, format the cell as text and retype it")
    if cell.digits == "%":
        return f"{cell.value * 100:.10g}%"
    text = f"{cell.value:0{len(cell.digits)}.{len(cell.digits.partition('.')[2])}f}"
    return text if float(text) == cell.value else text_of(cell.value)


def as_shown(cell: Cell) -> str:
    """Any cell as text, for a label or a preview. It never fails."""
    if isinstance(cell, str) and cell[:1] not in ("=", "'"):
        return "" if cell in _BLANKS else cell
    try:
        if not isinstance(cell, Styled) or cell.kind == "digits":
            return text_of(cell)
        seconds = round(cell.value * 86_400)
        if cell.kind == "clock":
            return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}".removesuffix(":00")
        moment = DAY_ZERO + timedelta(seconds=seconds)
        return "" if cell.kind == "uncalculated" else f"{moment:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
    except (OverflowError, ValueError):
        return str(cell.value if isinstance(cell, Styled) else cell)


@functools.lru_cache(maxsize=4096)
def squashed(text: str) -> str:
    """Letters and digits alone, so that case, spacing and accents do not count."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))
