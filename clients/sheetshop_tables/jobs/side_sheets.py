"""Another sheet of the workbook that says more about the same jobs, such as their due dates."""

from collections.abc import Collection

from sheetshop_tables.formats.grids import Row, as_shown, is_blank
from sheetshop_tables.jobs.orders import Order, read_values
from sheetshop_tables.structure.cells import Cells
from sheetshop_tables.structure.table import Table
from sheetshop_tables.vocabulary.fields import PART_FIELDS

KEYS = ("id", "item", "label")
JOINED = (*PART_FIELDS, "quantity", "releaseTime", "dueTime", "deadlineTime", "weight", "splittable")


class SideSheet:
    """It gives only the fields that the job table has no column for."""

    def __init__(self, table: Table, main: Table, given: Collection[str]) -> None:
        self.table, self._cells = table, Cells(table)
        if (deadline := table.best("deadline")) and not table.has("dueTime"):
            table.mean(deadline, "deadlineTime" if "dueTime" in given else "dueTime")
        table.take([field for field in JOINED if field not in given])
        self._columns = dict(table.fields)
        key = next(name for name in KEYS if table.has(name) and main.has(name))
        table.take((key,))
        own, other = table.fields[key], main.best(key)
        assert other
        self._key = other.index
        self._rows: dict[str, list[Row]] = {}
        for row in table.rows:
            if not is_blank(row.cells[own.index]):
                self._rows.setdefault(as_shown(row.cells[own.index]).casefold(), []).append(row)
        table.note(f"is joined to the jobs by column {own.name}")
        table.note_unused()

    def complete(self, order: Order, main: Table) -> None:
        name = next((text for row in order.rows if (text := as_shown(row.cells[self._key]))), "")
        if not (rows := self._rows.get(name.casefold())):
            main.note(f"some jobs have no row on sheet {self.table.sheet_name}", order.rows[0].number)
            return
        side = Order(order.id, rows)
        read_values(self._cells, [side], self._columns)
        order.joined[self.table], order.values = rows, side.values | order.values
