"""Find the table in a file: its sheet, its header, and the rows that are data."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from sheetshop_tables import limits
from sheetshop_tables.dates import zone_named
from sheetshop_tables.faults import CellError, Findings, listed, printable, quoted, refusal, setting
from sheetshop_tables.files import read_grids
from sheetshop_tables.grids import Budget, Cell, Grid, Row, squashed, text_of
from sheetshop_tables.headers import IGNORE
from sheetshop_tables.shops import Shop
from sheetshop_tables.tables import Table
from sheetshop_tables.units import UNITS
from sheetshop_tables.vocabulary import BLANKS

_TOTAL = re.compile(r"(grand |sub-? ?)?(totals?|sum|summe|gesamt(summe)?|totaal|totale)( ?[:(].*| [0-9]+ .*)?", re.I)
_REMARK = re.compile(r"#\s|//|```")
_FOOTER = re.compile(r"\S+\s+\S+\s+\S|(page|printed|exported|generated|source|notes?|end of)\b", re.I)


class Book:
    """The sheets of a file that have a header."""

    def __init__(self, path: Path, shop: Shop, findings: Findings) -> None:
        self._path, self._shop, self._findings = path, shop, findings
        self._grids = read_grids(path, shop.settings.encoding, self._score, findings)
        self._used: set[str] = set()

    def jobs(self) -> Table:
        return self._table(self._choose(self._shop.settings.sheet, "sheet", "jobs"))

    def parts(self) -> Table:
        return self._table(self._choose(self._shop.settings.parts_sheet, "partsSheet", "parts"))

    def has_parts(self) -> bool:
        name = squashed(self._shop.settings.parts_sheet or "parts")
        return any(squashed(grid.sheet) == name and len(grid.rows) > 1 for grid in self._unused())

    def note_unused(self) -> None:
        if names := [grid.sheet for grid in self._unused()]:
            self._findings.note(f"{printable(str(self._path))}: ignored sheets: {listed(names)}")

    def _unused(self) -> list[Grid]:
        return [grid for grid in self._grids if grid.rows and grid.sheet not in self._used]

    def _fields(self, cells: Sequence[Cell]) -> set[tuple[str, str]]:
        columns = (self._shop.headers.recognise(cell) for cell in cells[:1000] if isinstance(cell, str))
        return {(column.field, column.center) for column in columns if column.field not in ("", IGNORE)}

    def _score(self, cells: Sequence[Cell]) -> int:
        return len(self._fields(cells))

    def _header_index(self, grid: Grid) -> int:
        """A row of data may name work centres too, so those count for less."""
        found = [self._fields(row.cells) for row in grid.rows[: limits.HEADER_ROWS]]
        return max(range(len(found)), key=lambda at: sum(1 if center else 3 for _, center in found[at]))

    def _merit(self, grid: Grid, purpose: str) -> tuple[bool, ...]:
        at = self._header_index(grid)
        fields = {field for field, _ in self._fields(grid.rows[at].cells)}
        has_size = bool(fields & {"partLengthMm", "partWidthMm", "partAreaMm2"})
        fits = "duration" in fields if purpose == "jobs" else has_size
        is_table, has_data = self._score(grid.rows[at].cells) > 1, at < len(grid.rows) - 1
        return is_table, not grid.is_hidden, fits, squashed(grid.sheet) == purpose, has_data, fits or has_size

    def _choose(self, name: str, key: str, purpose: str) -> Grid:
        grids = self._unused()
        if not grids:
            raise refusal(self._path, f"has no other sheet, for the {purpose}" if self._used else "is empty")
        if name and grids[0].sheet:
            if named := [grid for grid in grids if grid.sheet.strip().casefold() == name.casefold()]:
                return named[0]
            others = listed([grid.sheet for grid in grids])
            raise refusal(self._path, f"has no sheet {quoted(name)}, which {setting(key)} names; it has {others}")
        merits = [self._merit(grid, purpose) for grid in grids]
        most = max(merits)
        best = [grid for grid, merit in zip(grids, merits, strict=True) if merit == most]
        if len(best) > 1 and most[0]:
            names = listed([grid.sheet for grid in best])
            raise refusal(self._path, f"the {purpose} may be on any of the sheets {names}; set {setting(key)}")
        return max(best, key=lambda grid: len(grid.rows))

    def _table(self, grid: Grid) -> Table:
        self._used.add(grid.sheet)
        at = self._header_index(grid)
        header, rows = grid.rows[at], grid.rows[at + 1 :]
        if self._score(header.cells) < 2:
            widest = max(grid.rows[: limits.HEADER_ROWS], key=lambda row: sum(cell != "" for cell in row.cells))
            cause = (
                f"no row is a header with known names, such as Order, Qty, Length and Width. This one has "
                f"{listed([_name(cell) for cell in widest.cells if cell != ''])}; say what they mean under "
                f"{setting('columns')}"
            )
            raise refusal(grid.file, cause, widest.number, grid.sheet)
        names = list(map(_name, header.cells))
        has_units = bool(rows) and _holds_units(rows[0])
        if has_units:
            units = [str(cell).strip("()[]") if cell not in BLANKS else "" for cell in rows.pop(0).cells]
            names = [self._with_unit(name, unit) for name, unit in zip(names, units + [""] * len(names), strict=False)]
        width = max(len(row.cells) for row in (header, *rows))
        Budget(grid.file).spend(0, width * len(rows))
        table = Table(grid, header.number, names + [""] * (width - len(names)), self._shop, self._findings)
        if at:
            table.note("skipped above the header", *(row.number for row in grid.rows[:at]))
        table.rows = _data_rows(table, header, rows)
        for row in table.rows:
            row.cells.extend([""] * (width - len(row.cells)))
        return table

    def _with_unit(self, name: str, unit: str) -> str:
        column = self._shop.headers.recognise(name)
        return f"{name} ({unit})" if unit and not column.unit and not column.zone else name


def _name(cell: Cell) -> str:
    try:
        return text_of(cell)
    except CellError:
        return ""


def _holds_units(row: Row) -> bool:
    cells = [str(cell).strip("()[]") for cell in row.cells if cell != ""]
    return all(
        cell in BLANKS
        or any(squashed(cell) in units for units in UNITS.values())
        or (cell.isalpha() and zone_named(cell))
        for cell in cells
    )


def _data_rows(table: Table, header: Row, rows: list[Row]) -> list[Row]:
    end = len(rows)
    while end > 1 and _is_lone(rows[end - 1], _FOOTER):
        end -= 1
        table.note("skipped below the table", rows[end].number)
    usual_width = Counter(len(row.cells) for row in (header, *rows)).most_common(1)[0][0]
    texts = [column.index for column in table.columns if column.field in ("material", "workCenterId", "item")]
    ids = [column.index for column in table.columns if column.field in ("id", "label") and column.index]
    data = []
    for row in rows[:end]:
        cells = row.cells
        first = cells[0] or next((cell for cell in cells if cell != ""), "")
        if cells == header.cells:
            table.note("skipped as a repeated header", row.number)
        elif any(_is_total(cell, cells, texts) for cell in (first, *(cells[at] for at in ids if at < len(cells)))):
            table.note("skipped as a total", row.number)
        elif isinstance(first, str) and _REMARK.match(first) and _is_lone(row, _REMARK):
            table.note("skipped as a remark", row.number)
        elif not table.grid.separator or _lines_up(table, row, header, usual_width):
            data.append(row)
    if hidden := [row.number for row in data if row.number in table.grid.hidden_rows]:
        table.note("read, though hidden or filtered out", *hidden)
    return data


def _is_total(label: Cell, cells: list[Cell], texts: list[int]) -> bool:
    """A job may be called Total, but then it has a material or the like."""
    if not isinstance(label, str) or not _TOTAL.fullmatch(label):
        return False
    return all(cells[index] in ("", label) for index in texts if index < len(cells))


def _is_lone(row: Row, pattern: re.Pattern[str]) -> bool:
    filled = [cell for cell in row.cells if cell != ""]
    return (
        len(filled) == 1 and isinstance(filled[0], str) and bool(pattern.match(filled[0]) or _REMARK.match(filled[0]))
    )


def _lines_up(table: Table, row: Row, header: Row, usual_width: int) -> bool:
    """One separator too many moves every later value into the wrong column."""
    if len(row.cells) > max(usual_width, len(header.cells)) or any(row.cells[len(header.cells) :]):
        cause = f"has {len(row.cells)} cells where the header has {len(header.cells)}"
        table.refuse(row.number, None, f"{cause}; a value with {table.grid.separator!r} in it needs quotes around it")
        return False
    if len(row.cells) < usual_width:
        table.note("has fewer cells than the other rows; the missing ones were taken as the last", row.number)
    return True
