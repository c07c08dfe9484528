"""Turn the XML events of a workbook's parts into cells. These handlers run for every cell, so they are kept flat."""

import bisect
import functools
import re
from datetime import datetime, timedelta

from sheetshop_tables import limits
from sheetshop_tables.formats.grids import DAY_ZERO, Budget, Cell, Grid, Row, Styled, clean

_DAYS_TO_1904 = 1462
_DIGITS = "0123456789"
_ESCAPE = re.compile("_x(00[0-9A-Fa-f]{2})_")


def local_name(name: str) -> str:
    return name.rpartition(":")[2]


@functools.cache
def _column_index(letters: str) -> int:
    index = functools.reduce(lambda total, letter: total * 26 + ord(letter) - ord("A") + 1, letters[:4].upper(), 0) - 1
    if not 0 <= index < limits.COLUMNS:
        raise ValueError(letters)
    return index


def _text(raw: str) -> str:
    return clean(_ESCAPE.sub(lambda code: chr(int(code[1], 16)), raw) if "_x" in raw else raw)


class SharedTexts:
    """The texts that cells refer to by number."""

    def __init__(self, budget: Budget) -> None:
        self.texts: list[str] = []
        self.pieces: list[str] = []
        self._budget, self._text, self._is_phonetic = budget, "", False

    def start(self, name: str, _: dict[str, str]) -> None:
        self.pieces.clear()
        self._is_phonetic |= name.endswith("rPh")

    def end(self, name: str) -> None:
        name = local_name(name)
        if name == "t" and not self._is_phonetic:
            self._text = (self._text + "".join(self.pieces))[: 2**15]  # the most that a cell holds
        elif name == "si":
            self._budget.spend(0, 1)
            self.texts.append(_text(self._text))
            self._text, self._is_phonetic = "", False


class WorksheetReader:
    def __init__(self, grid: Grid, texts: list[str], styles: dict[str, Styled], is_1904: bool, budget: Budget) -> None:
        self.pieces: list[str] = []
        self._grid, self._texts, self._styles, self._budget = grid, texts, styles, budget
        self._date_shift = _DAYS_TO_1904 if is_1904 else 0
        self._cells: list[Cell] = []
        self._attributes: dict[str, str] = {}
        self._number, self._column = 0, -1
        self._raw, self._is_formula, self._is_phonetic = "", False, False

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name == "c":
            self._attributes, self._raw = attributes, ""
            self._is_formula = self._is_phonetic = False
        elif name == "v" or name == "t":
            self.pieces.clear()
        elif name == "row":
            self._number = int(attributes.get("r", self._number + 1))
            self._cells, self._column = [], -1
            if attributes.get("hidden") in ("1", "true"):
                self._grid.hidden_rows.add(self._number)
        elif name == "f":
            self._is_formula = True
        elif name == "rPh":
            self._is_phonetic = True
        elif name == "mergeCell":
            self._fill_down(attributes["ref"])
        elif ":" in name:
            self.start(local_name(name), attributes)

    def end(self, name: str) -> None:
        if name == "v" or name == "t":
            if not self._is_phonetic and len(self._raw) < 2**15:
                self._raw += "".join(self.pieces)
        elif name == "c":
            reference = self._attributes.get("r")
            self._column = column = _column_index(reference.rstrip(_DIGITS)) if reference else self._column + 1
            if (self._raw or self._is_formula) and (value := self._value()) != "":
                if column == len(self._cells):
                    self._cells.append(value)
                else:
                    _put(self._cells, column, value)
        elif name == "row" and self._cells:
            self._budget.spend(1, len(self._cells))
            self._grid.rows.append(Row(self._number, self._cells))
            self._cells = []
        elif ":" in name:
            self.end(local_name(name))

    def _value(self) -> Cell:
        kind, raw = self._attributes.get("t", "n"), self._raw
        if kind == "s":
            return self._texts[int(raw)]
        if kind in ("str", "inlineStr", "e"):
            return _text(raw)
        if not raw:
            return Styled(0, "uncalculated")
        if kind == "b":
            return "TRUE" if raw in ("1", "true") else "FALSE"
        style = self._styles.get(self._attributes.get("s", "0"))
        if kind == "d":
            if not style or style.kind not in ("date", "datetime"):
                return raw
            return style._replace(value=(datetime.fromisoformat(raw).replace(tzinfo=None) - DAY_ZERO) / timedelta(1))
        if not style:
            return float(raw)
        return Styled(float(raw) + (self._date_shift if style.kind in ("date", "datetime") else 0), *style[1:])

    def _fill_down(self, reference: str) -> None:
        """A cell that is merged over several rows belongs to each of them."""
        first, _, last = reference.partition(":")
        column, rows = _column_index(first.rstrip(_DIGITS)), self._grid.rows
        top, bottom = (int(re.sub(r"\D", "", corner or first)) for corner in (first, last))
        start, end = (bisect.bisect_left(rows, number, key=lambda row: row.number) for number in (top, bottom + 1))
        if start < end and rows[start].number == top and column < len(rows[start].cells):
            for row in rows[start + 1 : end]:
                self._budget.spend(0, max(1, column + 1 - len(row.cells)))
                _put(row.cells, column, rows[start].cells[column])


def _put(cells: list[Cell], column: int, value: Cell) -> None:
    if column >= limits.COLUMNS:
        raise ValueError(column)
    cells.extend([""] * (column + 1 - len(cells)))
    cells[column] = value
