"""Columns that only complete another: the time of day beside a date, and the unit beside a number."""

import re
from dataclasses import replace
from datetime import timedelta

from sheetshop_tables.formats.grids import DAY_ZERO, Cell, Styled, is_blank, squashed
from sheetshop_tables.headers import IGNORE, Column
from sheetshop_tables.outcome.wording import listed
from sheetshop_tables.structure.table import Table
from sheetshop_tables.values.dates import serial_in
from sheetshop_tables.vocabulary.units import UNITS

_TIME_OF_DAY = re.compile(r"[0-9]{1,2}(:[0-9]{2}){1,2}( ?[ap]m)?", re.IGNORECASE)
_UNIT_HEADER = re.compile("(length|size|dimensions?|time|duration)?units?|einheit")


def join_column_pairs(table: Table) -> None:
    for column in table.columns.copy():
        if column.field in ("dueTime", "releaseTime", "deadlineTime"):
            _join_time(table, column)
        elif not column.field and _UNIT_HEADER.fullmatch(squashed(column.header)):
            _join_unit(table, column)


def _join_time(table: Table, times: Column) -> None:
    fields = (times.field, "deadline") if times.field == "deadlineTime" else (times.field,)
    dates = [one for one in table.columns if one.field in fields and one is not times]
    rows = [row for row in table.rows if not is_blank(row.cells[times.index])] if dates else []
    if not rows or not all(_time_of_day(row.cells[times.index]) for row in rows):
        return
    day = min(dates, key=lambda one: abs(one.index - times.index))
    for row in rows:
        cell = row.cells[day.index]
        days = cell.value if isinstance(cell, Styled) and cell.kind in ("date", "datetime") else serial_in(cell)
        if days is not None and 0 < days < 1e6:
            cell = f"{DAY_ZERO + timedelta(int(days)):%Y-%m-%d}"
        if is_blank(cell):
            table.refuse(row.number, day, f"is empty, but column {times.name} has a time of day")
        elif isinstance(cell, str):
            row.cells[day.index] = f"{cell} {_time_of_day(row.cells[times.index])}"
    table.columns[times.index] = replace(times, field=IGNORE)
    table.note(f"column {times.name} is the time of day for column {day.name}")


def _time_of_day(cell: Cell) -> str:
    if isinstance(cell, Styled) and cell.kind == "clock" and 0 <= cell.value < 1:
        return str(timedelta(seconds=round(cell.value * 86_400)))
    return cell if isinstance(cell, str) and _TIME_OF_DAY.fullmatch(cell) else ""


def _join_unit(table: Table, units: Column) -> None:
    names = sorted({squashed(str(row.cells[units.index])) for row in table.rows} - {""})
    is_for_times = squashed(units.header).startswith(("time", "duration"))
    for kind in ("duration",) if is_for_times else ("length", "duration"):
        takers = [one for one in table.columns if one.field not in ("", IGNORE) and one.kind == kind and not one.unit]
        if not takers or not names or not all(name in UNITS[kind] for name in names):
            continue
        if len({UNITS[kind][name] for name in names}) > 1:
            cause = f"has several units, {listed(names)}; write each in the cell of its number, and delete this column"
            table.refuse(table.header_row, units, cause)
        for one in takers:
            table.columns[one.index] = replace(one, unit=names[0])
        table.columns[units.index] = replace(units, field=IGNORE)
        table.note(f"column {units.name} is the unit of {', '.join(one.name for one in takers)}")
