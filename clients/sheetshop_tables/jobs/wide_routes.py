"""Routes from a table with a row for each job and a column for each work centre."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from functools import partial

from sheetshop_tables.formats.grids import Row, is_blank
from sheetshop_tables.headers import Column
from sheetshop_tables.jobs.orders import Order, Step
from sheetshop_tables.jobs.steps import KnownSteps, StepReader
from sheetshop_tables.outcome.wording import listed, quoted, setting
from sheetshop_tables.structure.cells import Cells
from sheetshop_tables.vocabulary.fields import FIELDS
from sheetshop_tables.vocabulary.units import DURATION
from sheetshop_tables.vocabulary.words import hints_at


@dataclass
class _Visit:
    """The columns of one operation."""

    center: str
    columns: dict[str, Column] = field(default_factory=dict)
    machines: dict[str, Column] = field(default_factory=dict)  # the times on single machines


class WideRoutes(StepReader):
    def __init__(self, cells: Cells) -> None:
        super().__init__(cells)
        self.visits = self._in_route_order(self._find_visits())
        self._refuse_lost_times()
        # With the place of the one cell whose being empty says that a job does not go there.
        self._known = [(-1 if one.machines else _time_column(one).index, self._known_steps(one)) for one in self.visits]

    def _known_steps(self, visit: _Visit) -> KnownSteps:
        columns = [*visit.columns.values(), *visit.machines.values()]
        return KnownSteps(self._table, columns, partial(self._visit_step, visit))

    def steps(self, order: Order) -> list[Step]:
        row = order.rows[0]
        cells = row.cells
        return [step for at, known in self._known if (at < 0 or cells[at] != "") and (step := known.step(order, row))]

    def _visit_step(self, visit: _Visit, order: Order, row: Row) -> Step | None:
        times = {name: one for name, one in visit.machines.items() if not is_blank(row.cells[one.index])}
        column = visit.columns.get("duration")
        if not times and (not column or is_blank(row.cells[column.index])):
            return None
        columns = visit.columns | {"duration": next(iter(times.values()))} if times else visit.columns
        if not times and self._cells.read(row, column) == 0:
            if self._shop.settings.skip_zero_times:
                return None
            remedy = f"to leave it out, empty the cell, or set {setting('skipZeroTimes: yes')}"
            self._table.note(f"a time of 0 is an operation that takes only its setup; {remedy}", row.number)
        return self._step(order, row, visit.center, times, columns)

    def _refuse_lost_times(self) -> None:
        """To ignore the times of a misspelt work centre would drop its work from the plan."""
        table, visited = self._table, {visit.center for visit in self.visits}
        for column in table.unknown():
            name = re.sub(r"[(\[].*", "", column.header).strip()
            if hints_at(column.header, "noWork") or not table.is_filled(column):
                continue
            if (station := self._shop.stations.find(name)) and station[0] not in visited:
                cause = (
                    f"its unit is not s, min or h; if it holds no times, map it to `ignore` under {setting('columns')}"
                )
                table.refuse(table.header_row, column, f"names a work centre, but {cause}")
            elif is_time(column) or (_is_days(column) and self._shop.outside_centers.keys() - visited):
                cause = self._no_center(name, "columns")
                table.refuse(table.header_row, column, f"holds times, but {cause}, to a work centre or to `keep`")

    def _find_visits(self) -> list[_Visit]:
        """A header that comes again is another visit to its work centre."""
        table, visits = self._table, dict[tuple[str, int], _Visit]()
        groups: defaultdict[tuple[str, str, str], list[Column]] = defaultdict(list)
        for column in table.columns:
            if column.center:
                groups[column.center, column.field, column.machine * (column.field == "duration")].append(column)
        for (center, name, machine), columns in groups.items():
            for number, column in enumerate(columns if name == "duration" else ()):
                visit = visits.setdefault((center, number), _Visit(center))
                (visit.machines if machine else visit.columns)[machine or name] = column
                if number:
                    table.note(f"column {column.name} is a further visit to {quoted(center)}")
        for (center, name, _), columns in groups.items():
            own = [visit for visit in visits.values() if visit.center == center]
            if name != "duration" and own and len(own) != len(columns):
                cause = f"must come once for each of the {len(own)} columns with a time for {quoted(center)}"
                table.refuse(table.header_row, columns[0], cause)
            for visit, column in zip(own if name != "duration" else (), columns, strict=False):
                visit.columns[name] = column
        for (center, name, _), columns in groups.items():
            if center in self._shop.cutters[:1] and name != "duration":  # such as Laser done, without Laser (min)
                self._cutter_columns[name] = columns[0]
                table.used += columns[:1]
        self._share_setup_class(list(visits.values()))
        self._share_others(list(visits.values()))
        table.used += [one for visit in visits.values() for one in (*visit.columns.values(), *visit.machines.values())]
        return sorted(visits.values(), key=lambda visit: _time_column(visit).index)

    def _share_setup_class(self, visits: list[_Visit]) -> None:
        """A setup class that names no work centre is for those that have changeovers."""
        centers = self._shop.problem.work_centers
        changing = {one.id for one in centers if one.changeovers or one.HasField("default_changeover_duration")}
        changing -= set(self._shop.sheet_centers)
        if takers := [visit for visit in visits if visit.center in changing and "setupClass" not in visit.columns]:
            self._table.take(("setupClass",))
            if column := self._table.fields.get("setupClass"):
                self._table.note(f"column {column.name} is taken to be for {listed([one.center for one in takers])}")
                for visit in takers:
                    visit.columns["setupClass"] = column

    def _share_others(self, visits: list[_Visit]) -> None:
        """A transfer quantity that names no work centre is for all. Needs could be for any."""
        table, shop = self._table, self._shop
        takers = [one for one in visits if one.center not in (*shop.sheet_centers, *shop.outside_centers)]
        unvisited = [name for name in shop.outside_centers if all(name != one.center for one in visits)]
        if visits and unvisited and (lead := table.best("leadDuration")) and table.is_filled(lead):
            doubt = f"names no work centre, and may be for {quoted(unvisited[0])}"
            table.ask(lead, doubt, f"{unvisited[0]} ({lead.unit or 'd'})")
        for name in ("transferQuantity", "needs", "setupNeeds") if takers else ():
            if not (column := table.best(name)):
                continue
            if name == "transferQuantity" or len(takers) == 1:
                table.take((name,))
                for visit in takers:
                    visit.columns.setdefault(name, column)
            elif table.is_filled(column):
                meaning = f"{takers[-1].center} {FIELDS[name].title.lower()}"
                table.ask(column, f"names no work centre, and may be for {quoted(takers[-1].center)}", meaning)

    def _in_route_order(self, visits: list[_Visit]) -> list[_Visit]:
        places = {center.id: at for at, center in enumerate(self._shop.problem.work_centers)}
        by_shop = sorted(visits, key=lambda visit: (visit.center not in self._shop.sheet_centers, places[visit.center]))
        on_sheets = [visit.center in self._shop.sheet_centers for visit in visits]
        order = self._shop.settings.route_order or ("columns" if on_sheets == sorted(on_sheets)[::-1] else "shop")
        chosen = visits if order == "columns" else by_shop
        if visits != by_shop and not self._shop.settings.route_order:
            whose = "the columns" if order == "columns" else "the shop file, as sheet work must come first"
            route = listed([visit.center for visit in chosen])
            self._table.note(f"routes follow {whose}: {route}; to change that, set {setting('routeOrder')}")
        return chosen


def is_time(column: Column) -> bool:
    """Whether the header has a unit that work is counted in."""
    return 0 < DURATION.get(column.unit, 0) < DURATION["d"]


def _is_days(column: Column) -> bool:
    return DURATION.get(column.unit) == DURATION["d"]


def _time_column(visit: _Visit) -> Column:
    return visit.columns.get("duration") or next(iter(visit.machines.values()))
