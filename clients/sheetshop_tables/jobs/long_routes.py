"""Routes from a table with a row for each operation."""

import re
from dataclasses import replace

from sheetshop_tables.formats.grids import Row, is_blank
from sheetshop_tables.headers import Column
from sheetshop_tables.jobs.orders import Order, Step
from sheetshop_tables.jobs.steps import KnownSteps, StepReader
from sheetshop_tables.outcome.wording import quoted
from sheetshop_tables.structure.cells import Cells, item_code
from sheetshop_tables.structure.table import Table
from sheetshop_tables.vocabulary.fields import OPERATION_FIELDS

_NAMING_FIELDS = ("workCenterId", "operation", "machines")


def is_long(table: Table) -> bool:
    fields = {column.field for column in table.columns if not column.center}
    is_wide = any(column.center and column.field == "duration" for column in table.columns)
    return "duration" in fields and not fields.isdisjoint(["workCenterId"] if is_wide else _NAMING_FIELDS)


class LongRoutes(StepReader):
    def __init__(self, cells: Cells) -> None:
        super().__init__(cells)
        self._table.take(OPERATION_FIELDS)
        self._take_numbered_operations()
        self._naming = [self._table.fields[name] for name in _NAMING_FIELDS if name in self._table.fields]
        self._known = KnownSteps(self._table, self._table.fields.values(), self._row_step)

    def steps(self, order: Order) -> list[Step | None]:
        """None stands for an operation whose fault has been reported."""
        steps = []
        for row in self._in_sequence(order):
            if (step := self._known.step(order, row)) or not self._is_empty(row):
                steps.append(step)
            elif row is not order.rows[0]:
                self._table.note("no operation, as there is neither a work centre nor a time", row.number)
        return steps

    def _is_empty(self, row: Row) -> bool:
        return all(is_blank(row.cells[one.index]) for one in (*self._naming, self._table.fields["duration"]))

    def _row_step(self, order: Order, row: Row) -> Step | None:
        table, columns, time = self._table, self._table.fields, self._table.fields["duration"]
        column = next((one for one in self._naming if not is_blank(row.cells[one.index])), None)
        station = self._station(row, column) if column else None
        lead = columns.get("leadDuration")
        if lead and station and station[0] in self._shop.outside_centers and not is_blank(row.cells[lead.index]):
            time, columns = lead, columns | {"duration": lead}
        has_time = not is_blank(row.cells[time.index])
        if not column and has_time:
            table.refuse(row.number, self._naming[0], "is empty, but the row has a time")
        if not station:
            self._cells.read(row, time)  # for its faults
            return None
        center, machine = station
        step = self._step(order, row, center, {machine: time} if machine else {}, columns)
        if not has_time and not step.more.is_untimed and not step.machine_seconds.keys() - {machine}:
            table.refuse(row.number, time, "is empty; write 0 if the operation takes no time")
        return step

    def _take_numbered_operations(self) -> None:
        """Beside a work centre, operations called 10, 20 and 30 give the order of the route."""
        table, fields = self._table, self._table.fields
        if "sequence" in fields or "workCenterId" not in fields or not (column := fields.get("operation")):
            return
        cells = {row.cells[column.index] for row in table.rows} - {""}
        if cells and all(cell.isdecimal() if isinstance(cell, str) else True for cell in cells):
            fields["sequence"] = replace(fields.pop("operation"), field="sequence")
            table.note(f"column {column.name} gives the order of the routes")

    def _in_sequence(self, order: Order) -> list[Row]:
        if not (column := self._table.fields.get("sequence")):
            return order.rows
        # A row without a number stays after the row above it.
        places, last = dict[int, float](), 0.0
        for row in order.rows:
            number = self._cells.read(row, column)
            if number is not None and number in places.values():
                self._table.note(
                    "operations with the same sequence number are put in series, as their rows are", row.number
                )
            places[row.number] = last = last if number is None else number
        return sorted(order.rows, key=lambda row: places[row.number])

    def _station(self, row: Row, column: Column) -> tuple[str, str] | None:
        if not (name := self._cells.read(row, column)):
            return None
        stations = self._shop.stations
        # Odoo writes [CODE] Name.
        if station := stations.find(name) or stations.find(item_code(name)) or stations.find(name.partition("]")[2]):
            return station
        if column.field == "machines" and (station := stations.find(re.split("[,;:=]", name)[0])):
            return station[0], ""
        # An ERP's workstation may be unknown to the shop, while its operation is named like a work centre.
        for other in self._naming:
            if other.field == "operation" and (station := stations.find(self._cells.read(row, other) or "")):
                self._table.note(f"{quoted(name)} is taken as {quoted(station[0])}, after column {other.name}")
                return station
        self._table.refuse(row.number, column, self._no_center(name, "workCenters"))
        return None
