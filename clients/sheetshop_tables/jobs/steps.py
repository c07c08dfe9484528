"""Read one operation from its cells, in either shape of table."""

import operator
import re
from collections.abc import Callable, Collection
from typing import Any

from sheetshop_tables.formats.grids import Row, is_blank
from sheetshop_tables.headers import Column
from sheetshop_tables.jobs.orders import Order, Step
from sheetshop_tables.outcome.errors import CellError
from sheetshop_tables.outcome.wording import near_match, quoted, setting
from sheetshop_tables.structure.cells import Cells
from sheetshop_tables.structure.table import Table
from sheetshop_tables.values.numbers import whole_seconds

_GUESSES = 50  # unknown names for which a near match is sought; the search is slow


class KnownSteps:
    """Most operations have the same cells as an earlier one, and are then not read again."""

    def __init__(self, table: Table, columns: Collection[Column], read: Callable[[Order, Row], Step | None]) -> None:
        self._table, self._read = table, read
        self._own_cells = operator.itemgetter(*(column.index for column in columns))
        self._is_per_piece = any(column.per_piece for column in columns)
        self._known: dict[Any, tuple[Any, ...]] = {}

    def step(self, order: Order, row: Row) -> Step | None:
        key = self._own_cells(row.cells)
        if self._is_per_piece:
            key = key, order.values.get("quantity")
        if (known := self._known.get(key)) is not None:
            return tuple.__new__(Step, (*known, row)) if known else None
        remarks, step = self._table.row_remarks, self._read(order, row)
        if remarks == self._table.row_remarks:  # or the next such row would not be named in them
            self._known[key] = step[:-1] if step else ()
        return step


class StepReader:
    def __init__(self, cells: Cells) -> None:
        self._cells, self._table, self._shop = cells, cells.table, cells.table.shop
        self._unknown: dict[str, str] = {}
        self._setups = {center.id: center.setup_duration.seconds for center in self._shop.problem.work_centers}

    def _no_center(self, name: str, key: str) -> str:
        if name not in self._unknown:
            known = self._shop.stations.names if len(self._unknown) < _GUESSES else []
            self._unknown[name] = near_match(name, known)
        return f"the shop has no work centre {quoted(name)}{self._unknown[name]}; map it under {setting(key)}"

    def _step(self, order: Order, row: Row, center: str, own: dict[str, Column], columns: dict[str, Column]) -> Step:
        """`own` has the columns with the times on single machines."""
        seconds = self._seconds(order, row, columns["duration"])
        machines = self._machines(order, row, center, seconds, columns) if "machines" in columns else {}
        if own and not (machines and "duration" in self._table.fields):  # in a row for each operation, a list wins
            machines |= {name: self._seconds(order, row, column) for name, column in own.items()}
        setup_class = self._cells.read(row, columns.get("setupClass"))
        if setup_class and center in self._shop.sheet_centers:
            self._table.note(f"{quoted(center)} takes no setup class, as a sheet's class is its material", row.number)
            setup_class = None
        if extra := self._extra_seconds(order, row, center, columns):
            seconds, machines = max(0, seconds + extra), {name: max(0, time + extra) for name, time in machines.items()}
        transfer = self._seconds(order, row, columns["transferDuration"]) if "transferDuration" in columns else 0
        return Step(center, 0 if machines else seconds, machines, setup_class, transfer, columns, row)

    def _extra_seconds(self, order: Order, row: Row, center: str, columns: dict[str, Column]) -> int:
        """The operation's own setup, less the work centre's if the time holds that already."""
        time, settings = columns["duration"], self._shop.settings
        if time.has_setup if settings.times_include_setup is None else settings.times_include_setup:
            if self._setups[center]:
                story = "holds the setup, so the shop file's setup is taken off it"
                self._table.note(f"column {time.name} {story}; if it does not, set {setting('timesIncludeSetup: no')}")
            return -self._setups[center]
        if column := columns.get("setupDuration"):
            more = ", on top of the shop file's setup" if self._setups[center] else ""
            self._table.note(f"the setup in column {column.name} is added to its operation's time{more}")
            return self._seconds(order, row, column)
        return 0

    def _seconds(self, order: Order, row: Row, column: Column) -> int:
        return _for_lot(self._cells.read(row, column) or 0, order, column)

    def _machines(
        self, order: Order, row: Row, center: str, seconds: int, columns: dict[str, Column]
    ) -> dict[str, int]:
        """From `brake-1, brake-2`, or with times of their own, `brake-1: 5; brake-2: 7,5`."""
        column, time = columns["machines"], columns["duration"]
        text, find = self._cells.read(row, column) or "", self._shop.stations.find
        machines = {}
        for entry in [text] if find(text) else filter(str.strip, re.split(r"[;\n]|,(?![0-9])", text)):
            name, *own = [entry] if find(entry) else re.split("[:=]", entry, maxsplit=1)
            try:
                if not (station := find(name.strip())) or station[0] != center:
                    raise CellError(f"{quoted(center)} has no machine {quoted(name.strip())}")
                if station[1] and not own and is_blank(row.cells[time.index]):
                    raise CellError(f"{quoted(name.strip())} has no time, here or in column {time.name}")
                if station[1]:
                    machines[station[1]] = _for_lot(self._cells.measure(own[0], time), order, time) if own else seconds
            except CellError as error:
                self._cells.report(row, column, error)
        return machines


def _for_lot(seconds: float, order: Order, column: Column) -> int:
    lot = seconds * (order.values.get("quantity") or 1) if column.per_piece else seconds
    return whole_seconds(min(lot, 1e11))  # the most that a Duration holds; the server refuses far less
