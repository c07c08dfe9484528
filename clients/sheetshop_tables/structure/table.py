"""A table: which column holds which field, and where its faults and notes go."""

from collections.abc import Collection
from dataclasses import replace

from sheetshop_tables.formats.grids import Grid, Row
from sheetshop_tables.headers import IGNORE, Column
from sheetshop_tables.outcome.faults import TableFault
from sheetshop_tables.outcome.log import ImportLog
from sheetshop_tables.outcome.wording import printable, quoted, setting
from sheetshop_tables.shop.shop_file import ShopFile

_IGNORED_LISTED = 200


class Table:
    def __init__(self, grid: Grid, header_row: int, headers: list[str], shop: ShopFile, log: ImportLog) -> None:
        self.grid, self.header_row, self.shop, self._log = grid, header_row, shop, log
        self.columns = [replace(shop.headers.recognise(text), index=at, header=text) for at, text in enumerate(headers)]
        self.rows: list[Row] = []  # each as wide as `columns`
        self.fields: dict[str, Column] = {}
        self.used: list[Column] = []
        self.faulty_rows: set[int] = set()  # with the header's if the table as a whole has a fault

    def take(self, fields: Collection[str]) -> None:
        """Choose the column for each of these fields, and put it in `fields`."""
        for field in fields:
            rivals = [column for column in self.columns if column.field == field and not column.center]
            if not rivals:
                continue
            best, *others = sorted(rivals, key=lambda column: (not self.is_filled(column), column.precedence))
            for other in others:
                if other.precedence == best.precedence and self.is_filled(other) and self._differ(best, other):
                    cause = f"means the same as column {best.name}; rename one, or map it to `ignore` under "
                    self.refuse(self.header_row, other, cause + setting("columns"))
            self.fields[field] = best
            self.used.append(best)

    def take_sizes(self) -> None:
        """A cut list may call either side the height."""
        self.take(("partLengthMm", "partWidthMm", "partAreaMm2"))
        if len(missing := {"partLengthMm", "partWidthMm"} - self.fields.keys()) == 1:
            self.take(("height",))
            if "height" in self.fields:
                self.fields[missing.pop()] = self.fields.pop("height")

    def is_filled(self, column: Column) -> bool:
        return any(row.cells[column.index] != "" for row in self.rows)

    def _differ(self, one: Column, other: Column) -> bool:
        return any(row.cells[one.index] != row.cells[other.index] for row in self.rows)

    def unknown(self) -> list[Column]:
        return [column for column in self.columns if not column.field]

    def note_ignored(self) -> None:
        used = {column.index for column in self.used}
        ignored = [
            column.name
            for column in self.columns
            if column.index not in used and column.field != IGNORE and (column.header or self.is_filled(column))
        ]
        if ignored:
            more = f" and {len(ignored) - _IGNORED_LISTED:,} more" if len(ignored) > _IGNORED_LISTED else ""
            self.note(f"ignored columns: {', '.join(ignored[:_IGNORED_LISTED])}{more}")

    def fault(self, row: int | None, column: Column | None, message: str) -> TableFault:
        return TableFault(self.grid.file, self.grid.sheet, row, column.name if column else "", message)

    def refuse(self, row: int | None, column: Column | None, message: str) -> None:
        self.faulty_rows.add(row or self.header_row)
        self._log.add(self.fault(row, column, message))

    def lack(self, what: str, remedy: str = "") -> None:
        """Refuse the table for a column that it does not have."""
        mapping = f"if it has another name, map that under {setting('columns')}"
        self.refuse(self.header_row, None, f"there is no column for {what}; {remedy}{mapping}")

    def note(self, text: str, *rows: int) -> None:
        sheet = f", sheet {quoted(self.grid.sheet)}" if self.grid.sheet else ""
        self._log.note(f"{printable(self.grid.file)}{sheet}: {text}", *rows)
