"""A table: which column holds which field, and where its faults and notes go."""

import json
import re
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from sheetshop_tables.drawings.folders import DrawingFolder
from sheetshop_tables.formats.grids import Grid, Row
from sheetshop_tables.headers import Column
from sheetshop_tables.outcome.faults import TableFault
from sheetshop_tables.outcome.log import ImportLog
from sheetshop_tables.outcome.reading import IGNORE
from sheetshop_tables.outcome.wording import printable, quoted, setting
from sheetshop_tables.shop.shop_file import ShopFile

_IGNORED_LISTED = 200


class Table:
    def __init__(
        self, grid: Grid, header_row: int, headers: list[str], shop: ShopFile, drawings: DrawingFolder, log: ImportLog
    ) -> None:
        self.drawings = drawings
        self.grid, self.header_row, self.shop, self._log = grid, header_row, shop, log
        self.columns = [replace(shop.headers.recognise(text), index=at, header=text) for at, text in enumerate(headers)]
        self.rows: list[Row] = []  # each as wide as `columns`
        self.fields: dict[str, Column] = {}
        self.used: list[Column] = []
        self.faulty_rows: set[int] = set()  # with the header's if the table as a whole has a fault
        self.column_faults: dict[int, str] = {}  # the first of each column, by its index
        self.left_out: dict[str, list[int]] = {}  # the rows, by the reason
        self.doubts: dict[int, tuple[Column, str]] = {}  # faults by row, which count only if that row is planned
        self.row_remarks = 0  # the faults and notes so far that name a row
        self.is_settled = False  # whether `used` is complete

    def best(self, field: str) -> Column | None:
        """The column that `take` would choose."""
        return next(iter(self._rivals(field)), None)

    def has(self, *fields: str) -> bool:
        """Whether there is a column for any of them."""
        return any(column.field in fields and not column.center for column in self.columns)

    def mean(self, column: Column, field: str) -> None:
        self.columns[column.index] = replace(column, field=field, center="")

    def _rivals(self, field: str) -> list[Column]:
        rivals = [column for column in self.columns if column.field == field and not column.center]
        return sorted(rivals, key=lambda one: (not self.is_filled(one), one.precedence)) if rivals[1:] else rivals

    def take(self, fields: Collection[str]) -> None:
        """Choose the column for each of these fields, and put it in `fields`."""
        for field in fields:
            if not (rivals := self._rivals(field)):
                continue
            best, *others = rivals
            for other in others:
                if other.precedence == best.precedence and self.is_filled(other) and self._differ(best, other):
                    cause = f"means the same as column {best.name}; rename one, or map it to `ignore` under "
                    self.refuse(self.header_row, other, cause + setting("columns"))
            self.fields[field] = best
            self.used.append(best)

    def is_filled(self, column: Column) -> bool:
        return any(row.cells[column.index] != "" for row in self.rows)

    def _differ(self, one: Column, other: Column) -> bool:
        return any(row.cells[one.index] != row.cells[other.index] for row in self.rows)

    def unknown(self) -> list[Column]:
        return [column for column in self.columns if not column.field]

    def unused(self) -> list[Column]:
        used = {column.index for column in self.used}
        return [column for column in self.columns if column.index not in used and column.source is None]

    def note_unused(self) -> None:
        self.is_settled = True
        unused = [column for column in self.unused() if column.field != IGNORE]
        if names := [column.name for column in unused if column.header or self.is_filled(column)]:
            more = f" and {len(names) - _IGNORED_LISTED:,} more" if len(names) > _IGNORED_LISTED else ""
            kept = "; their texts travel as labels" if any(column.header for column in unused) else ""
            self.note(f"ignored columns: {', '.join(names[:_IGNORED_LISTED])}{more}{kept}")

    def fault(self, row: int | None, column: Column | None, message: str) -> TableFault:
        return TableFault(self.grid.file, self.grid.sheet, row, column.name if column else "", message)

    def spoil(self, row: int) -> None:
        self.faulty_rows.add(row)
        self.row_remarks += 1

    def refuse(self, row: int | None, column: Column | None, message: str) -> None:
        self.spoil(row or self.header_row)
        if column:
            where = "" if row in (None, self.header_row) else f"row {row}: "
            self.column_faults.setdefault(column.index if column.source is None else column.source, where + message)
        self._log.add(self.fault(row, column, message))

    def ask(self, column: Column, doubt: str, meaning: str) -> None:
        """Refuse the table with a question, and the two lines that answer it."""
        if not column.header:
            self.refuse(self.header_row, column, f"{doubt}. Is it? Give it a header, such as {meaning} or Note")
            return
        name = " ".join(column.header.split())
        key = name if re.fullmatch(r"\w[\w ()./]*", name) else json.dumps(name, ensure_ascii=False)
        yes, no = (printable(f"columns: {{{key}: {answer}}}") for answer in (meaning, "keep"))
        self.refuse(self.header_row, column, f"{doubt}. Is it? If so, set {setting(yes)}; if not, `{no}`")

    def lack(self, what: str, remedy: str = "") -> None:
        """Refuse the table for a column that it does not have."""
        mapping = f"if it has another name, map that under {setting('columns')}"
        self.refuse(self.header_row, None, f"there is no column for {what}; {remedy}{mapping}")

    @property
    def sheet_name(self) -> str:
        return quoted(self.grid.sheet)

    def note(self, text: str, *rows: int) -> None:
        self.row_remarks += len(rows)
        sheet = f", sheet {self.sheet_name}" if self.grid.sheet else ""
        self._log.note(f"{printable(self.grid.file)}{sheet}: {text}", *rows)

    def note_of(self, file: Path, text: str) -> None:
        """About a file that the table names."""
        self._log.note(f"{printable(str(file))}: {text}")

    def skip(self, reason: str, *rows: int) -> None:
        self.left_out.setdefault(reason, []).extend(rows)
        self.note(reason, *rows)
