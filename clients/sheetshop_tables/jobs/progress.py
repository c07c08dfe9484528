"""How far each order has come: from counts, statuses and scrap to the good parts that are through each operation."""

import math
from dataclasses import replace

from sheetshop_tables.formats.grids import Cell, is_blank, squashed
from sheetshop_tables.headers import Column
from sheetshop_tables.jobs.orders import Order, Step, row_with
from sheetshop_tables.outcome.wording import quoted, setting
from sheetshop_tables.structure.cells import Cells
from sheetshop_tables.structure.table import Table
from sheetshop_tables.vocabulary.words import CANCELLED, FINISHED, UNFINISHED

_REPORTS = ("doneQuantity", "producedQuantity", "operationStatus")


def assign_progress_columns(table: Table, is_long: bool) -> None:
    """A header such as Status or Done may be the whole order's or each operation's. The table's shape tells which."""
    has_marks = any(column.of_operations for column in table.columns)
    for column in table.columns.copy():
        if column.center or column.of_operations:
            continue
        field = column.field
        if field == "doneQuantity" and (has_marks or not is_long):
            field = "producedQuantity"
        elif field in ("status", "producedQuantity") and is_long and not has_marks and column.rank >= 0:
            if _varies_within_orders(table, column):
                field = "operationStatus" if field == "status" else "doneQuantity"
            elif field == "status" and not any(one.field in _REPORTS for one in table.columns):
                remedy = f"if it is each operation's, set {setting('columns: {Status: Operation status}')}"
                table.note(f"column {column.name} is the same along each route, so it is the order's; {remedy}")
        table.columns[column.index] = replace(column, field=field)


def _varies_within_orders(table: Table, column: Column) -> bool:
    """A blank counts as another value only in a row that repeats its order's id, as others repeat nothing."""
    ids = [one for name in ("id", "label") for one in table.columns if one.field == name and table.is_filled(one)]
    if not ids:
        return False
    at, name = min(ids, key=lambda one: (one.field, one.precedence)).index, ""
    first: dict[Cell, str] = {}
    for row in table.rows:
        cell = row.cells[column.index]
        name, value = str(row.cells[at]) or name, "" if is_blank(cell) else squashed(str(cell))
        if (value or row.cells[at] != "") and first.setdefault(name, value) != value:
            return True
    return False


class Progress:
    def __init__(self, cells: Cells) -> None:
        self._cells, self._table = cells, cells.table
        settings, fields = self._table.shop.settings, self._table.fields
        self._skipped = set(map(squashed, settings.skip_statuses))
        self._finished = FINISHED | set(map(squashed, settings.done_statuses))
        self.is_reported = any(column.field in _REPORTS for column in self._table.used)
        self.cancelled: set[str] = set()  # the orders that have no operation left
        if self.is_reported and "scrapQuantity" not in fields:
            self._table.take(("scrapQuantity",))
        # Scrap that names no operation.
        scrap, time = fields.get("scrapQuantity"), fields.get("duration")
        self._loose_scrap = scrap if scrap and (not time or time.of_operations > scrap.of_operations) else None

    def is_skipped(self, order: Order) -> bool:
        """Only if every one of its rows says so: an order that is partly finished has work left."""
        if not self._skipped or not (column := self._table.fields.get("operationStatus")):
            return False
        return all(squashed(self._cells.read(row, column) or "") in self._skipped for row in order.rows)

    def count(self, order: Order) -> None:
        """Fill in `order.done`."""
        quantity = order.values.get("quantity") or 1
        self._drop_cancelled(order)
        scraps = [self._scrap(step) for step in order.steps]
        counts = [self._good(step, quantity, sum(scraps[: at + 1])) for at, step in enumerate(order.steps)]
        least = _parts(order.values.get("producedQuantity"), quantity, self._table.fields.get("producedQuantity"))
        if squashed(order.values.get("status") or "") in self._finished:
            least = quantity
        loose = sum(self._cells.read(row, self._loose_scrap) or 0 for row in order.rows[:1])
        if loose and self._loose_scrap:
            story = "names no operation, so its parts are made again from the start"
            self._table.note(
                f"the scrap in column {self._loose_scrap.name} {story}", row_with(order, self._loose_scrap)
            )
        order.done, lost, later = [0] * len(counts), 0, 0
        for at in reversed(range(len(counts))):
            row = order.steps[at].row.number
            if counts[at] < later and at + 1 < len(counts) and _has_report(order.steps[at]):
                self._table.note("a later operation reports more parts, so they are taken as through this one too", row)
            if counts[at] - lost > quantity:
                self._table.note("more parts are reported than ordered; the spare ones are not counted", row)
            later = max(later, counts[at])
            order.done[at] = least = min(quantity, max(least, counts[at] - lost))
            lost += scraps[at] + (loose if at + 1 == len(counts) else 0)

    def _status(self, step: Step) -> str:
        return squashed(self._cells.read(step.row, step.columns.get("operationStatus")) or "")

    def _drop_cancelled(self, order: Order) -> None:
        """A skipped status at the start of a route is the user's word for finished. Further on, it cannot be."""
        kept: list[Step] = []
        is_start = True
        for step in order.steps:
            status = self._status(step)
            is_start &= status in self._finished or status in self._skipped
            if status in self._finished or not (status in CANCELLED or (status in self._skipped and not is_start)):
                kept.append(step)
            else:
                word = self._cells.read(step.row, step.columns["operationStatus"])
                self._table.skip(f"an operation that is {quoted(word)} is left out", step.row.number)
        if order.steps and not kept:
            self.cancelled.add(order.id)
        order.steps = kept

    def _scrap(self, step: Step) -> int:
        column = step.columns.get("scrapQuantity")
        if column is self._loose_scrap or not (parts := self._cells.read(step.row, column)):
            return 0
        self._table.note("scrapped parts are made again from the start", step.row.number)
        return int(parts)

    def _good(self, step: Step, quantity: int, scrapped: int) -> int:
        """A count wins over a status, unless it is 0: many shops close an operation without counting."""
        column, status = step.columns.get("doneQuantity"), self._status(step)
        value = self._cells.read(step.row, column)
        is_finished = status in self._finished or status in self._skipped
        if status and not is_finished and status not in UNFINISHED:
            word = quoted(self._cells.read(step.row, step.columns["operationStatus"]))
            self._table.note(f"the status {word} is taken as not finished; if it is, set {setting('doneStatuses')}")
        if (is_finished and not value) or (isinstance(value, float) and value == 1):
            return max(0, quantity - scrapped)
        parts = _parts(value, quantity, column)
        if is_finished and parts + scrapped < quantity:
            self._table.note("an operation is finished with too few parts, so the rest are planned", step.row.number)
        return parts


def _parts(value: float | None, quantity: int, column: Column | None) -> int:
    if value is None:
        return 0
    parts = math.floor(value * quantity + 1e-9) if isinstance(value, float) else value
    return max(0, quantity - parts) if column and column.counts_rest else parts


def _has_report(step: Step) -> bool:
    return "doneQuantity" in step.columns or "operationStatus" in step.columns
