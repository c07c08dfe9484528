"""Columns that only complete another: the time of day beside a date, and the unit beside a number."""

import re
from dataclasses import replace
from datetime import timedelta

from sheetshop_tables.formats.grids import DAY_ZERO, Cell, Styled, as_shown, is_blank, squashed
from sheetshop_tables.headers import Column
from sheetshop_tables.outcome.wording import listed, quoted, setting
from sheetshop_tables.structure.looks import looks_of
from sheetshop_tables.structure.table import Table
from sheetshop_tables.values.dates import serial_in
from sheetshop_tables.vocabulary.fields import FIELDS
from sheetshop_tables.vocabulary.units import AREA, COUNT, LENGTH, UNITS

_TIME_OF_DAY = re.compile(r"[0-9]{1,2}(:[0-9]{2}){1,2}( ?[ap]m)?", re.IGNORECASE)
_NO_PARTS = {"kg", "g", "t", "lb", "lbs", "l", "box", "boxes", "pack", "packs", "pallet", *LENGTH, *AREA}
_COUNTED = ("quantity", "producedQuantity", "doneQuantity", "scrapQuantity", "remainingQuantity")


def join_column_pairs(table: Table) -> None:
    for column in table.columns.copy():
        if column.field in ("dueTime", "releaseTime", "deadlineTime"):
            _join_time(table, column)
        elif column.field in ("unit", "quantityUnit") and looks_of(table, column).numbers:
            table.mean(column, "")  # so many units
        elif column.field in ("unit", "timeUnit", "quantityUnit") and not _join_unit(table, column):
            _join_count_unit(table, column)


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
    table.mean(times, "timeOfDay")
    table.used.append(table.columns[times.index])
    table.note(f"column {times.name} is the time of day for column {day.name}")


def _time_of_day(cell: Cell) -> str:
    if isinstance(cell, Styled) and cell.kind == "clock" and 0 <= cell.value < 1:
        return str(timedelta(seconds=round(cell.value * 86_400)))
    return cell if isinstance(cell, str) and _TIME_OF_DAY.fullmatch(cell) else ""


def _join_unit(table: Table, units: Column) -> bool:
    names = sorted({squashed(str(row.cells[units.index])) for row in table.rows} - {""})
    kinds = {"unit": ("length", "duration"), "timeUnit": ("duration",), "quantityUnit": ()}
    for kind in kinds[units.field]:
        takers = [one for one in table.columns if one.field in FIELDS and one.kind == kind and not one.unit]
        if not takers or not names or not all(name in UNITS[kind] for name in names):
            continue
        if len({UNITS[kind][name] for name in names}) > 1:
            cause = f"has several units, {listed(names)}; write each in the cell of its number, and delete this column"
            table.refuse(table.header_row, units, cause)
        for one in takers:
            table.columns[one.index] = replace(one, unit=names[0])
        table.used.append(units)
        table.note(f"column {units.name} is the unit of {', '.join(one.name for one in takers)}")
        return True
    return units.field == "timeUnit"


def _join_count_unit(table: Table, units: Column) -> None:
    """An ERP may count an order in dozens. The unit goes into the cells, of this row and of the order's others."""
    counts = [one for one in table.columns if one.field in _COUNTED and not one.unit]
    words = {squashed(as_shown(row.cells[units.index])) for row in table.rows} - {""}
    if not counts or not words or (table.has("totalQuantity") and not words <= COUNT.keys()):
        return
    if words <= LENGTH.keys() and units.field == "unit":
        return  # of the sizes, whose headers have it too
    table.used.append(units)
    name, quantity = "", table.best("quantity") or counts[0]
    for row in table.rows:
        if (own := as_shown(row.cells[units.index])) or not is_blank(row.cells[quantity.index]):
            name = own
        if COUNT.get(word := squashed(name), 1) > 1:
            table.note(f"{quoted(name)} in column {units.name} count {COUNT[word]} parts each", row.number)
            for column in counts:
                if (text := as_shown(row.cells[column.index]))[-1:].isdigit():
                    row.cells[column.index] = f"{text} {word}"
        elif own and word in _NO_PARTS:
            remedy = f"give the number of parts, or map this column to `keep` under {setting('columns')}"
            table.doubts[row.number] = (
                units,
                f"the quantity is in {quoted(own)}, so how many parts is it? {remedy.capitalize()}",
            )
        elif own and word not in COUNT:
            table.note(f"{quoted(name)} in column {units.name} is taken as one part", row.number)
