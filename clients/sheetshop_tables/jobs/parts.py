"""A second table, which gives the material and size of each item that the jobs make."""

from sheetshop_tables.formats.grids import Row, is_blank, text_of
from sheetshop_tables.jobs.orders import Order
from sheetshop_tables.outcome.errors import CellError
from sheetshop_tables.outcome.wording import printable, quoted
from sheetshop_tables.structure.cells import Cells, item_code
from sheetshop_tables.structure.table import Table
from sheetshop_tables.vocabulary.fields import PART_FIELDS


class Parts:
    """Only the rows that jobs refer to are read, as an ERP's item list holds much else."""

    def __init__(self, table: Table) -> None:
        self.table, self._cells = table, Cells(table)
        table.take(PART_FIELDS)
        self._columns = dict(table.fields)
        self._rows: dict[str, list[Row]] = {}
        self._parts: dict[str, Order] = {}
        for field in ("item", "id", "label"):
            table.take((field,))
            if key := table.fields.get(field):
                break
        # Odoo writes a product without a code by its name.
        name = next((column for column in table.columns if column.field == "label"), None)
        if not key:
            table.lack("the item code, such as Item code")
        for row in table.rows if key else ():
            try:
                cells = (row.cells[column.index] for column in (key, name) if column)
                if (cell := next((cell for cell in cells if not is_blank(cell)), None)) is not None:
                    self._rows.setdefault(_key(text_of(cell)), []).append(row)
            except CellError as error:
                table.skip(f"skipped, as its code {error}", row.number)
        table.note_unused()

    def complete(self, order: Order, code: str) -> bool:
        """Fill in what the job's own cells leave blank. False if there is no such item."""
        if not (rows := self._rows.get(key := _key(code))):
            return False
        if key not in self._parts:
            self._parts[key] = self._read(code, rows)
        order.joined[self.table], order.values = rows[:1], self._parts[key].values | order.values
        return True

    def _read(self, code: str, rows: list[Row]) -> Order:
        part = Order(code, rows)
        for field, column in self._columns.items():
            for row in (row for row in rows if not is_blank(row.cells[column.index])):
                if part.values.setdefault(field, value := self._cells.read(row, column)) != value:
                    self.table.refuse(
                        row.number, column, f"differs from row {rows[0].number}, which is also {quoted(code)}"
                    )
        return part

    def no_such_item(self, code: str) -> str:
        hint = ""
        if code.isdigit() and (code.lstrip("0") in self._rows or any(code.zfill(n) in self._rows for n in range(20))):
            hint = "; it has one that differs in its leading zeros, which a spreadsheet drops unless the cell is text"
        return f"{printable(self.table.grid.file)} has no item {quoted(code)}{hint}"


def _key(text: str) -> str:
    return item_code(text).casefold()
