"""Read an ODS workbook. calamine loses its errors, merged cells and leading zeros, and the format is a simple one."""

import re
from datetime import datetime, timedelta

from sheetshop_tables import limits
from sheetshop_tables.formats.archives import Archive, Attributes, parse
from sheetshop_tables.formats.grids import DAY_ZERO, Budget, Cell, Grid, Row, Styled, clean, fill_down
from sheetshop_tables.outcome.errors import refusal

_CELLS = ("table:table-cell", "table:covered-table-cell")
_ASIDES = ("office:annotation", "draw:frame", "draw:custom-shape", "table:shapes")  # their texts are no cell's
_SPACES = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}
_TIME = re.compile(r"(-?)P(?:([0-9]+)D)?T?(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9.]+)S)?")
_LONGEST = 2**15  # the most that a cell holds


def read_ods(archive: Archive) -> list[Grid]:
    if "META-INF/manifest.xml" in archive and b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise refusal(archive.file, "has a password; open it in a spreadsheet program and save it without")
    reader = _Reader(archive.file)
    parse(archive.read("content.xml"), reader.start, reader.end, reader.text)
    if not reader.is_workbook:
        raise refusal(archive.file, "is a document, but no workbook; save the table as ODS, XLSX or CSV")
    return reader.grids


class _Reader:
    def __init__(self, file: str) -> None:
        self.grids: list[Grid] = []
        self.is_workbook = False
        self._file, self._budget = file, Budget(file)
        self._hidden_styles: set[str] = set()
        self._merges: list[tuple[int, int, int]] = []
        self._row: Attributes = {}
        self._cell: Attributes = {}
        self._cells: list[Cell] = []
        self._pieces: list[str] = []
        self._style, self._number, self._column, self._asides, self._paragraphs = "", 1, 0, 0, 0

    def start(self, name: str, attributes: Attributes) -> None:
        if name in _ASIDES or self._asides:
            self._asides += name in _ASIDES
        elif name in _CELLS:
            self._cell, self._pieces = attributes, []
        elif name == "text:p":
            self._pieces.append("\n")
            self._paragraphs += 1
        elif name in _SPACES:
            self._pieces.append(_SPACES[name] * min(int(attributes.get("text:c", 1)), 100))
        elif name == "table:table-row":
            self._row, self._cells, self._column = attributes, [], 0
        elif name == "table:table":
            self._budget.spend(0, 10)
            is_hidden = attributes.get("table:style-name") in self._hidden_styles
            self.grids.append(Grid(self._file, attributes.get("table:name", "Sheet"), is_hidden=is_hidden))
            self._number, self._merges = 1, []
        elif name == "style:style":
            self._style = attributes.get("style:name", "")
        elif name == "style:table-properties" and attributes.get("table:display") == "false":
            self._hidden_styles.add(self._style)
        elif name == "office:spreadsheet":
            self.is_workbook = True

    def text(self, text: str) -> None:
        if self._paragraphs and not self._asides:
            self._pieces.append(text)

    def end(self, name: str) -> None:
        if self._asides:
            self._asides -= name in _ASIDES
        elif name == "text:p":
            self._paragraphs -= 1
        elif name in _CELLS:
            self._end_cell()
        elif name == "table:table-row":
            self._end_row()
        elif name == "table:table":
            for merge in self._merges:
                fill_down(self.grids[-1], *merge, self._budget)

    def _end_cell(self) -> None:
        count = _count(self._cell, "table:number-columns-repeated")
        if (value := _value(self._cell, "".join(self._pieces)[:_LONGEST])) != "":
            if self._column + count > limits.COLUMNS:
                self._budget.refuse(f"{limits.COLUMNS:,} columns")
            self._cells += [""] * (self._column - len(self._cells)) + [value] * count
            if (rows := _count(self._cell, "table:number-rows-spanned")) > 1:
                self._merges.append((self._number, self._number + rows - 1, self._column))
        self._column += count

    def _end_row(self) -> None:
        count = _count(self._row, "table:number-rows-repeated")
        if self._cells:
            self._budget.spend(count, count * len(self._cells))
            numbers = range(self._number, self._number + count)
            self.grids[-1].rows += [Row(number, self._cells.copy()) for number in numbers]
            if self._row.get("table:visibility", "visible") != "visible":
                self.grids[-1].hidden_rows.update(numbers)
        self._number += count


def _count(attributes: Attributes, name: str) -> int:
    return max(1, int(attributes.get(name, 1)))


def _value(cell: Attributes, text: str) -> Cell:
    kind, shown = cell.get("office:value-type"), clean(text)
    if kind in ("float", "currency", "percentage"):
        value = float(cell["office:value"])
        if kind == "percentage":
            return Styled(value, "digits", "%")
        if re.fullmatch(r"0[0-9]{1,19}|[0-9]{1,20}[.,][0-9]{0,14}0", shown) and float(shown.replace(",", ".")) == value:
            return Styled(value, "digits", re.sub("[0-9]", "0", shown).replace(",", "."))
        return value
    if kind == "date":
        moment = datetime.fromisoformat(cell["office:date-value"]).replace(tzinfo=None)
        return Styled((moment - DAY_ZERO) / timedelta(days=1), "datetime" if ":" in shown else "date")
    if kind == "time" and (time := _TIME.fullmatch(cell["office:time-value"])):
        days, hours, minutes, seconds = (float(part or 0) for part in time.groups()[1:])
        return Styled((days + hours / 24 + minutes / 1440 + seconds / 86_400) * (-1 if time[1] else 1), "clock")
    if kind == "boolean":
        return "TRUE" if cell.get("office:boolean-value") == "true" else "FALSE"
    if "table:formula" in cell and not kind and not text:  # an empty result has an empty paragraph
        return Styled(0, "uncalculated")
    return (
        "#VALUE!"
        if shown.startswith("Err:") and "table:formula" in cell
        else shown or clean(cell.get("office:string-value", ""))
    )
