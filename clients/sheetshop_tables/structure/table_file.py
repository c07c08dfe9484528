"""Find the table in a file: its sheet, its header, and the rows that are data."""

from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from sheetshop_tables import limits
from sheetshop_tables.drawings.folders import DrawingFolder
from sheetshop_tables.formats.files import read_grids
from sheetshop_tables.formats.grids import Budget, Cell, Grid, Row, as_shown, is_blank, squashed, text_of
from sheetshop_tables.outcome.errors import CellError, refusal
from sheetshop_tables.outcome.log import ImportLog
from sheetshop_tables.outcome.reading import IGNORE, KEEP
from sheetshop_tables.outcome.wording import listed, printable, quoted, setting
from sheetshop_tables.shop.shop_file import ShopFile
from sheetshop_tables.structure.column_pairs import join_column_pairs
from sheetshop_tables.structure.data_rows import data_rows
from sheetshop_tables.structure.meanings import settle_meanings
from sheetshop_tables.structure.table import Table
from sheetshop_tables.values.dates import zone_named
from sheetshop_tables.vocabulary.units import UNITS


class TableFile:
    """The sheets of a file that have a header."""

    def __init__(self, path: Path, shop: ShopFile, drawings: Path | None, log: ImportLog) -> None:
        self._drawings = DrawingFolder(path, drawings)
        self._path, self._shop, self._log = path, shop, log
        self._grids = read_grids(path, shop.settings.encoding, self._score, log)
        self._used: set[str] = set()
        self.tables: list[Table] = []  # as far as they have been found

    def jobs(self) -> Table:
        return self._table(self._choose(self._shop.settings.sheet, "sheet", "jobs"))

    def parts(self) -> Table:
        return self._table(self._choose(self._shop.settings.parts_sheet, "partsSheet", "parts"))

    def side_sheets(self, main: Table, keys: Collection[str], wanted: Collection[str]) -> Iterator[Table]:
        """The other sheets that have one of the `wanted` fields, and name some of the main table's jobs."""
        for grid in self._unused():
            at = self._header_index(grid)
            header = [self._shop.headers.recognise(_name(cell)) for cell in grid.rows[at].cells]
            fields = [column.field * (not column.center) for column in header]
            key = next((name for name in keys if name in fields and main.has(name)), "")
            if grid.is_hidden or not (own := main.best(key) if key else None) or set(fields).isdisjoint(wanted):
                continue
            names = {as_shown(row.cells[own.index]).casefold() for row in main.rows} - {""}
            if any(as_shown(cell).casefold() in names for row in grid.rows[at + 1 :] for cell in row.cells):
                yield self._table(grid)

    def has_parts(self) -> bool:
        name = squashed(self._shop.settings.parts_sheet or "parts")
        return any(squashed(grid.sheet) == name and len(grid.rows) > 1 for grid in self._unused())

    def note_unused(self) -> None:
        if names := [grid.sheet for grid in self._unused()]:
            self._log.note(f"{printable(str(self._path))}: ignored sheets: {listed(names)}")

    def _unused(self) -> list[Grid]:
        return [grid for grid in self._grids if grid.rows and grid.sheet not in self._used]

    def _fields(self, cells: Sequence[Cell]) -> set[tuple[str, str]]:
        columns = (self._shop.headers.recognise(cell) for cell in cells[:1000] if isinstance(cell, str))
        return {(column.field, column.center) for column in columns if column.field not in ("", IGNORE, KEEP)}

    def _score(self, cells: Sequence[Cell]) -> int:
        return len(self._fields(cells))

    def _header_index(self, grid: Grid) -> int:
        """A row of data may name work centres too, so those count for less."""
        found = [self._fields(row.cells) for row in grid.rows[: limits.HEADER_ROWS]]
        weights = [sum(1 if center else 3 for _, center in fields) for fields in found]
        return max(range(len(found)), key=lambda at: (len(found[at]) > 1, weights[at]))

    def _merit(self, grid: Grid, purpose: str) -> tuple[bool, ...]:
        at = self._header_index(grid)
        fields = {field for field, _ in self._fields(grid.rows[at].cells)}
        has_size = bool(fields & {"partLengthMm", "partWidthMm", "partAreaMm2", "size", "drawing"})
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
        is_known = self._score(grid.rows[at].cells) > 1
        if not is_known:
            start = grid.rows[: limits.HEADER_ROWS]
            at = max(range(len(start)), key=lambda one: sum(cell != "" for cell in start[one].cells))
        header, rows = grid.rows[at], grid.rows[at + 1 :]
        names = list(map(_name, header.cells))
        if at and grid.rows[at - 1].number == header.number - 1:
            # In a header of two rows, some names are in the upper one only.
            for index, name in enumerate(map(_name, grid.rows[at - 1].cells[: len(names)])):
                if not names[index] and self._score([name]):
                    names[index] = name
            names = self._qualified(names, grid.rows[at - 1])
        has_units = bool(rows) and _holds_units(rows[0])
        if has_units:
            units = [str(cell).strip("()[]") if not is_blank(cell) else "" for cell in rows.pop(0).cells]
            names = [self._with_unit(name, unit) for name, unit in zip(names, units + [""] * len(names), strict=False)]
        width = max(len(row.cells) for row in (header, *rows))
        Budget(grid.file).spend(0, width * len(rows))
        table = Table(grid, header.number, names + [""] * (width - len(names)), self._shop, self._drawings, self._log)
        self.tables.append(table)
        if at:
            table.skip("skipped above the header", *(row.number for row in grid.rows[:at]))
        table.rows = data_rows(table, header, rows) if is_known else rows
        for row in table.rows:
            if len(row.cells) < width:
                row.cells.extend([""] * (width - len(row.cells)))
        if not is_known:
            cause = (
                f"no row is a header with known names, such as Order, Qty, Length and Width. This one has "
                f"{listed([name for name in names if name])}; say what they mean under {setting('columns')}, "
                "or add a header if this is none"
            )
            raise refusal(grid.file, cause, header.number, grid.sheet)
        join_column_pairs(table)
        settle_meanings(table)
        return table

    def _qualified(self, names: list[str], upper: Row) -> list[str]:
        """Length comes twice, below Raw and below Finished."""
        result, above = [], ""
        for index, name in enumerate(names):
            above = (_name(upper.cells[index]) if index < len(upper.cells) else "") or above
            both = (f"{words} {name}" for words in (above, above.partition(" ")[0]) if words)
            is_twice = name and len(names) < 1000 and names.count(name) > 1
            result.append(next((one for one in both if self._score([one])), name) if is_twice else name)
        return result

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
        is_blank(cell)
        or any(squashed(cell) in units for units in UNITS.values())
        or (cell.isalpha() and zone_named(cell))
        for cell in cells
    )
