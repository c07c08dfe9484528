"""Read one operation from its cells, in either shape of table."""

import operator
import re
from collections.abc import Callable, Collection
from typing import Any

from sheetshop_tables.formats.grids import Row, is_blank
from sheetshop_tables.headers import Column
from sheetshop_tables.jobs.orders import More, Order, Step
from sheetshop_tables.jobs.suppliers import DAY, working_days
from sheetshop_tables.outcome.errors import CellError
from sheetshop_tables.outcome.wording import near_match, quoted, setting
from sheetshop_tables.structure.cells import Cells
from sheetshop_tables.structure.table import Table
from sheetshop_tables.values.needs import Need, names_in, needs_in
from sheetshop_tables.values.numbers import whole_seconds

_GUESSES = 50  # unknown names for which a near match is sought; the search is slow
_SHORT_LEAD = 3600
_MORE_FIELDS, _NO_MORE = frozenset(("needs", "setupNeeds", "setupDuration", "transferQuantity")), More()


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
        self._needs = {center.id: {one.skill for one in center.needs} for center in self._shop.problem.work_centers}
        self._cutter_columns: dict[str, Column] = {}
        self._working_days = working_days(self._shop.problem)

    def _no_center(self, name: str, key: str) -> str:
        hint = self._near(name, self._shop.stations.names)
        return f"the shop has no work centre {quoted(name)}{hint}; map it under {setting(key)}"

    def _near(self, name: str, known: list[str]) -> str:
        if name not in self._unknown:
            self._unknown[name] = near_match(name, known if len(self._unknown) < _GUESSES else [])
        return self._unknown[name]

    def _step(self, order: Order, row: Row, center: str, own: dict[str, Column], columns: dict[str, Column]) -> Step:
        """`own` has the columns with the times on single machines."""
        if center in self._shop.outside_centers:
            return self._outside_step(order, row, center, own, columns)
        if self.is_untimed(row, center, columns):
            return self._untimed_step(order, row, center, own, columns)
        time = columns["duration"]
        seconds = self._seconds(order, row, time)
        machines = {
            name: seconds if cell is None else _for_lot(self._cells.measure(cell, time), order, time)
            for name, cell in self._machines(row, center, columns).items()
        }
        if own and not (machines and "duration" in self._table.fields):  # in a row for each operation, a list wins
            machines |= {name: self._seconds(order, row, column) for name, column in own.items()}
        setup_class = self._cells.read(row, columns.get("setupClass"))
        if setup_class and center in self._shop.sheet_centers:
            self._table.note(f"{quoted(center)} takes no setup class, as a sheet's class is its material", row.number)
            setup_class = None
        more = self._more(order, row, center, columns)
        if held := self._setup_held(columns["duration"], center, more):
            seconds, machines = max(0, seconds - held), {name: max(0, time - held) for name, time in machines.items()}
        transfer = self._seconds(order, row, columns.get("transferDuration"))
        return Step(center, 0 if machines else seconds, machines, setup_class, transfer, more, columns, row)

    def is_untimed(self, row: Row, center: str, columns: dict[str, Column]) -> bool:
        """Whether its time is left to the shop's cutting speeds."""
        if center not in self._shop.cutters or (
            (time := columns.get("duration")) and not is_blank(row.cells[time.index])
        ):
            return False
        return not time or not re.search("[:=]", self._cells.read(row, columns.get("machines")) or "")

    def cutting_step(self, order: Order) -> Step:
        """For a job whose route leaves the cutting out."""
        return self._untimed_step(order, order.rows[0], self._shop.cutters[0], {}, self._cutter_columns)

    def _untimed_step(
        self, order: Order, row: Row, center: str, own: dict[str, Column], columns: dict[str, Column]
    ) -> Step:
        machines = dict.fromkeys([*own, *self._machines(row, center, columns)], 0)
        more = self._more(order, row, center, columns)._replace(is_untimed=True)
        return Step(
            center, 0, machines, None, self._seconds(order, row, columns.get("transferDuration")), more, columns, row
        )

    def _more(self, order: Order, row: Row, center: str, columns: dict[str, Column]) -> More:
        if _MORE_FIELDS.isdisjoint(columns):
            return _NO_MORE
        batch = self._cells.read(row, columns.get("transferQuantity")) or 0
        setup = self._seconds(order, row, columns.get("setupDuration"))
        return More(self._needs_of(row, center, columns), setup, min(batch, 2**31 - 1))

    def _outside_step(
        self, order: Order, row: Row, center: str, own: dict[str, Column], columns: dict[str, Column]
    ) -> Step:
        """A lead time is for any quantity. The supplier's tools, setups and people are its own affair."""
        time, suppliers = columns["duration"], [one.id for one in self._shop.outside_centers[center].machines]
        chosen = {name: (cell, time) for name, cell in self._machines(row, center, columns).items()}
        chosen |= {name: (None, column) for name, column in own.items()}
        seconds = {
            name: self._lead_seconds(row, column, cell, name)
            for name, (cell, column) in (chosen or dict.fromkeys(suppliers, (None, time))).items()
        }
        if time.per_piece:
            self._table.note(f"the time at {quoted(center)} is a lead time for the whole lot", row.number)
        if 0 < max(seconds.values(), default=0) < _SHORT_LEAD:
            self._table.note(f"a lead time at {quoted(center)} is under an hour; for days, write 3 d", row.number)
        others = (columns.get(name) for name in ("setupClass", "setupDuration", "needs", "setupNeeds"))
        if any(self._cells.read(row, column) for column in others):
            self._table.note(f"{quoted(center)} is outside the shop, so it has no setup and no needs", row.number)
        transfer = self._seconds(order, row, columns.get("transferDuration"))
        if chosen or len(set(seconds.values())) > 1:
            return Step(center, 0, seconds, None, transfer, More(), columns, row)
        return Step(center, max(seconds.values(), default=0), {}, None, transfer, More(), columns, row)

    def _lead_seconds(self, row: Row, column: Column, own: str | None, supplier: str) -> int:
        if not (seconds := self._cells.measure(own, column) if own else self._cells.read(row, column)):
            return 0
        day = self._working_days[supplier]
        if day != DAY and (days := self._cells.days(own or row.cells[column.index], column)):
            self._table.note(f"a day at {quoted(supplier)} is one of its working days, of {day / 3600:.3g} h")
            seconds -= days * (DAY - day)
        return whole_seconds(min(seconds, 1e11))

    def _needs_of(self, row: Row, center: str, columns: dict[str, Column]) -> tuple[Need, ...]:
        needs, skills = [], self._shop.skills
        for column in filter(None, (columns.get("needs"), columns.get("setupNeeds"))):
            text = self._cells.read(row, column) or ""
            for entry in [text] if skills.find(text) else names_in(text):
                for name, setup_only in [Need(entry, False)] if skills.find(entry) else needs_in(entry):
                    if skill := self._skill(row, column, center, name):
                        needs.append(Need(skill, setup_only or column.field == "setupNeeds"))
        return tuple(needs)

    def _skill(self, row: Row, column: Column, center: str, name: str) -> str | None:
        table, skills = self._table, self._shop.skills
        if not (skill := skills.find(name)):
            cause = f"no person or tool of the shop file has the skill {quoted(name)}{self._near(name, skills.names)}"
            table.refuse(row.number, column, cause)
        elif center in self._shop.sheet_centers:
            if skill not in self._needs[center]:
                remedy = f"give {quoted(skill)} under that work centre's `needs` in the shop file"
                table.refuse(row.number, column, f"{quoted(center)} works on sheets, which jobs share; {remedy}")
            return None
        elif skill in self._needs[center]:
            table.note(f"{quoted(center)} always needs {quoted(skill)}, so this is a second one", row.number)
        return skill

    def _setup_held(self, time: Column, center: str, more: More) -> int:
        """The seconds of setup that a time holds already, and that would count twice."""
        settings = self._shop.settings
        if not (time.has_setup if settings.times_include_setup is None else settings.times_include_setup):
            if more.setup_seconds and self._setups[center]:
                self._table.note(f"an operation's own setup at {quoted(center)} comes on top of the shop file's")
            return 0
        if self._setups[center]:
            story = "holds the setup, so the shop file's setup is taken off it"
            self._table.note(f"column {time.name} {story}; if it does not, set {setting('timesIncludeSetup: no')}")
        return self._setups[center] + more.setup_seconds

    def _seconds(self, order: Order, row: Row, column: Column | None) -> int:
        return _for_lot(self._cells.read(row, column) or 0, order, column) if column else 0

    def _machines(self, row: Row, center: str, columns: dict[str, Column]) -> dict[str, str | None]:
        """From `brake-1, brake-2`, or with the texts of their own times, `brake-1: 5; brake-2: 7,5`."""
        if not (column := columns.get("machines")):
            return {}
        text, find = self._cells.read(row, column) or "", self._shop.stations.find
        time = None if self.is_untimed(row, center, columns) else columns["duration"]
        machines: dict[str, str | None] = {}
        for entry in [text] if find(text) else filter(str.strip, re.split(r"[;\n]|,(?![0-9])", text)):
            name, *own = [entry] if find(entry) else re.split("[:=]", entry, maxsplit=1)
            try:
                if not (station := find(name.strip())) or station[0] != center:
                    raise CellError(f"{quoted(center)} has no machine {quoted(name.strip())}")
                if station[1] and time and not own and is_blank(row.cells[time.index]):
                    raise CellError(f"{quoted(name.strip())} has no time, here or in column {time.name}")
                if station[1] and time and own:
                    self._cells.measure(own[0], time)  # for its faults
                if station[1]:
                    machines[station[1]] = own[0] if own else None
            except CellError as error:
                self._cells.report(row, column, error)
        return machines


def _for_lot(seconds: float, order: Order, column: Column) -> int:
    lot = seconds * (order.values.get("quantity") or 1) if column.per_piece else seconds
    return whole_seconds(min(lot, 1e11))  # the most that a Duration holds; the server refuses far less
