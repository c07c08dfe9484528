"""Gather a table's rows into orders, each of which becomes a job."""

import operator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from sheetshop_tables.formats.grids import Row, is_blank
from sheetshop_tables.headers import Column
from sheetshop_tables.outcome.wording import quoted
from sheetshop_tables.structure.cells import Cells
from sheetshop_tables.structure.table import Table
from sheetshop_tables.values.needs import Need
from sheetshop_tables.vocabulary.fields import JOB_FIELDS


class More(NamedTuple):
    """What most operations do not have."""

    needs: tuple[Need, ...] = ()
    setup_seconds: int = 0
    transfer_quantity: int = 0
    is_untimed: bool = False  # its time is to be worked out from the cutting speeds


class Step(NamedTuple):
    """An operation, and the cells that it comes from."""

    center: str
    seconds: int
    machine_seconds: dict[str, int]
    setup_class: str | None
    transfer_seconds: int
    more: More
    columns: dict[str, Column]
    row: Row


@dataclass(slots=True)
class Order:
    id: str
    rows: list[Row]
    values: dict[str, Any] = field(default_factory=dict)  # by field; None if its cell has a fault
    steps: list[Step] = field(default_factory=list)
    done: list[int] = field(default_factory=list)  # for each step, if the table reports progress
    after: list[str] = field(default_factory=list)
    joined: dict[Table, list[Row]] = field(default_factory=dict)  # its rows in the table of parts, or on other sheets
    labels: dict[str, str] = field(default_factory=dict)
    shape_id: str = ""
    cut: tuple[float, int] | None = None  # of one part with a drawing: the length of its cuts, and its pierces


def group_by_row(cells: Cells, may_repeat: bool) -> list[Order]:
    """A row for each job. Labels, and a cut list's ids, may repeat or be missing; the row then tells them apart."""
    table = cells.table
    column = next((table.fields[name] for name in ("id", "label", "item", "drawing") if name in table.fields), None)
    may_repeat |= "id" not in table.fields
    named = [(cells.read(row, column), row) for row in table.rows]
    first_rows = dict(reversed(named))
    orders = []
    for name, row in named:
        if not name or first_rows[name] is not row:
            if may_repeat:
                table.note("jobs without a name of their own are named after their rows", row.number)
            elif name:
                table.refuse(row.number, column, f"{quoted(name)} is also the job of row {first_rows[name].number}")
            elif column and is_blank(row.cells[column.index]):
                table.refuse(row.number, column, "is empty, but every job needs an id")
            name = f"{name} (row {row.number})" if name else f"row {row.number}"
        orders.append(Order(name, [row]))
    return orders


def group_by_id(cells: Cells) -> list[Order]:
    """A row for each operation. One without an id goes on with the job above it."""
    table, column = cells.table, cells.table.fields["id"]
    orders: dict[str, Order] = {}
    current = None
    index, last = column.index, None
    for row in table.rows:
        if current and row.cells[index] in (last, ""):
            current.rows.append(row)
            continue
        name = cells.read(row, column)
        last = row.cells[index] if name else None
        if not name and not (current and is_blank(row.cells[column.index])):
            if is_blank(row.cells[column.index]):
                table.refuse(row.number, column, "is empty, and there is no job above that the row could belong to")
            name = f"row {row.number}"
        if name in orders and orders[name] is not current and "sequence" not in table.fields:
            table.note("some jobs' rows are apart; their routes follow the order of the rows", row.number)
        if name:
            current = orders.get(name) or orders.setdefault(name, Order(name, []))
        assert current
        current.rows.append(row)
    return list(orders.values())


def read_values(cells: Cells, orders: list[Order], columns: dict[str, Column]) -> None:
    """A job's own cells may be in any of its rows, and must agree."""
    if not columns:
        return
    own_cells = operator.itemgetter(*(column.index for column in columns.values()))
    blank = own_cells([""] * len(cells.table.columns))
    readers = [(name, column, column.index, cells.known(column)) for name, column in columns.items()]
    for order in orders:
        first, values = order.rows[0], order.values
        # Nearly always the later rows repeat the first or are blank, and most cells have been read before.
        if len(order.rows) > 1 and not {own_cells(row.cells) for row in order.rows} <= {own_cells(first.cells), blank}:
            _read_scattered(cells, order, columns)
            continue
        for name, column, index, known in readers:
            if (value := known.get(cell := first.cells[index])) is not None:
                values[name] = value
            elif not is_blank(cell):
                values[name] = cells.read(first, column)


def _read_scattered(cells: Cells, order: Order, columns: dict[str, Column]) -> None:
    for name, column in columns.items():
        first = None
        for row in order.rows:
            if is_blank(row.cells[column.index]):
                continue
            value = cells.read(row, column)
            if not first:
                first, order.values[name] = row, value
            elif None not in (value, order.values[name]) and value != order.values[name] and name != "status":
                cause = f"differs from row {first.number}, which is also of {quoted(order.id)}"
                cells.table.refuse(row.number, column, f"{cause}; another job needs an id of its own")


def job_columns(table: Table) -> dict[str, Column]:
    return {name: column for name, column in table.fields.items() if name in JOB_FIELDS and name not in ("id", "label")}


def row_with(order: Order, column: Column | None) -> int:
    """The first of a job's rows that has something in the column."""
    return next((row for row in order.rows if column and row.cells[column.index] != ""), order.rows[0]).number
