"""Read a table's cells as values. What one cell leaves open, the other cells or the shop file settle."""

import functools
import math
import re
from collections.abc import Callable, Container, Iterator
from datetime import datetime, timedelta, timezone
from typing import Any

from sheetshop_tables.formats.grids import DAY_ZERO, Cell, Row, Styled, is_blank, squashed, text_of
from sheetshop_tables.headers import Column
from sheetshop_tables.outcome.errors import CellError, UndecidedError
from sheetshop_tables.outcome.wording import quoted, setting
from sheetshop_tables.structure.table import Table
from sheetshop_tables.values import dates, numbers
from sheetshop_tables.vocabulary.units import COUNT, UNITS
from sheetshop_tables.vocabulary.words import ALONG_LENGTH, ALONG_WIDTH, ANY_GRAIN, FINISHED, NO, UNFINISHED, YES, word

ACROSS = "across"  # a grain that runs along the width

_USUAL_UNITS = {"length": "mm", "area": "mm2"}
_SHORT_YEAR = re.compile(r"[0-9]{2}([-/])[0-9]{2}\1[0-9]{2}\b")
_DAY = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}|[0-9]{1,2}([-/.])[0-9]{1,2}\1([0-9]{4}|[0-9]{2})\b")
_MINUTES = re.compile("[0-9]+:[0-9]+")
_MIDNIGHT = re.compile(r"[ T](0?0:00(:00(\.0+)?)?|12:00(:00)? ?AM)$", re.IGNORECASE)
_SIDES = ("partLengthMm", "partWidthMm")
_DATES = ("start", "end")
_LAST_SECOND = 253_402_214_399  # a day before the end of the year 9999, so that it has a date in every zone
_DAY_SECONDS = UNITS["duration"]["d"]
_PLAIN_DAYS = range(36_526, 73_051)  # of the years 2000 to 2099
_UNREAD: Any = object()


def item_code(text: str) -> str:
    """Odoo writes a product as [CODE] Name."""
    return text[1 : text.index("]")].strip() if text.startswith("[") and "]" in text else text


class Cells:
    """Lengths come in millimetres, durations in seconds, and times in seconds since 1970."""

    def __init__(self, table: Table) -> None:
        self.table, self._settings = table, table.shop.settings
        self._known: list[dict[Cell, Any]] = [{"": None} for _ in table.columns]  # most values come many times
        self._undecided: set[Column] = set()
        self._decimal_mark = functools.cache(self._find_decimal_mark)
        self._date_order = functools.cache(self._find_date_order)
        self._serials_have_times = functools.cache(self._find_serial_times)
        self._has_only_midnights = functools.cache(self._find_only_midnights)
        self._note_swaps = functools.cache(self._find_swaps)
        self._midnight = functools.cache(self._find_midnight)
        self._unit = functools.cache(self._find_unit)
        self._zone = functools.cache(table.shop.zone)

    def read(self, row: Row, column: Column | None) -> Any:
        """None if there is no such column, the cell is blank, or it has a fault, which is then reported."""
        if column is None:
            return None
        cell, known = row.cells[column.index], self._known[column.index]
        if (value := known.get(cell, _UNREAD)) is not _UNREAD:
            return value
        try:
            known[cell] = value = None if is_blank(cell) else self._parse(cell, column, row.number)
        except CellError as error:
            self.report(row, column, error)
            return None
        return value

    def known(self, column: Column) -> dict[Cell, Any]:
        """The values of the cells that have been read so far."""
        return self._known[column.index]

    def report(self, row: Row, column: Column, error: CellError) -> None:
        if not isinstance(error, UndecidedError) or column not in self._undecided:
            self.table.refuse(row.number, column, str(error))
        if isinstance(error, UndecidedError):
            self._undecided.add(column)
            self.table.spoil(row.number)

    def _parse(self, cell: Cell, column: Column, row: int) -> Any:
        kind = column.kind
        if kind in _DATES:
            return self._instant(cell, column, row)
        if kind in ("progress", "tally"):
            return self._progress(cell, column)
        if kind not in UNITS:
            return _from_text(text_of(cell), kind)
        value = self.measure(cell, column)
        if kind == "duration" and isinstance(cell, str) and _MINUTES.fullmatch(cell) and self._unit(column) == 60:
            self.table.note(f"in column {column.name}, a time such as 1:30 is read as minutes and seconds")
        if kind == "length" and (column.unit not in ("", "mm") or "/" in str(cell)):
            return math.floor(value * 1e6 + 1e-3) / 1e6  # down, so that three thirds of an inch fit in one
        if kind != "count":
            return round(value, 6)
        if not (value := round(value, 6)).is_integer() or not 1 <= value < 2**31:
            raise CellError(f"must be a whole number from 1 to {2**31 - 1:,}, not {value:.12g}")
        return int(value)

    def _progress(self, cell: Cell, column: Column) -> int | float:
        """A count of parts as an int, or a share of the lot as a float. A tick, or the day it was done, is all."""
        is_date = isinstance(cell, Styled) and cell.kind in ("date", "datetime")
        if is_date and column.kind == "progress":
            return 1.0
        text = text_of(cell)
        if column.kind == "progress" and not text[:1].isdigit():
            if word(text) in YES or squashed(text) in FINISHED:
                return 1.0
            if word(text) in NO or squashed(text) in UNFINISHED:
                return 0
        if column.kind == "progress" and _DAY.match(text):
            return 1.0
        is_share = column.kind == "progress" and (column.unit == "%" or text.endswith("%"))
        mark = functools.partial(str, ".") if isinstance(cell, float | Styled) else lambda: self._decimal_mark(column)
        value = numbers.measure(text.removesuffix("%") if is_share else text, COUNT, lambda: 1, mark)
        if is_share:
            return min(1.0, value / 100)
        if not value.is_integer():
            raise CellError(f"must be a whole number of parts, not {value:.12g}")
        return int(value)

    def measure(self, cell: Cell, column: Column) -> float:
        if isinstance(cell, Styled) and cell.kind == "clock" and column.kind == "duration":
            self.table.note(f"column {column.name} has cells formatted as times, in which 1:30 is an hour and a half")
            return numbers.checked(cell.value * 86_400)
        if isinstance(cell, Styled) and cell.kind == "digits":
            cell = cell.value
        if isinstance(cell, float):
            return numbers.checked(cell) * self._unit(column)
        return numbers.measure(
            text_of(cell), UNITS[column.kind], lambda: self._unit(column), lambda: self._decimal_mark(column)
        )

    def days(self, cell: Cell, column: Column) -> float:
        """Those that a sound duration names as such: 2 in `2 d 4 h`, and none in `48 h`."""
        if isinstance(cell, Styled) and cell.kind == "clock":
            return 0
        if isinstance(cell, str):
            return numbers.days_in(text_of(cell), lambda: self._unit(column), lambda: self._decimal_mark(column))
        return self.measure(cell, column) / _DAY_SECONDS * (self._unit(column) == _DAY_SECONDS)

    def _find_unit(self, column: Column) -> float:
        kind = column.kind
        if column.is_lead and not column.unit:  # the shop's usual unit is for work
            raise UndecidedError("may be in hours or days; end the header with (h) or (d)")
        if unit := column.unit or self._settings.units.get(kind):
            return UNITS[kind][unit]
        if kind == "duration":
            raise UndecidedError(
                f"may be in seconds, minutes or hours; end the header with (s), (min) or (h), or set "
                f"{setting('units: {duration: min}')}"
            )
        if kind in _USUAL_UNITS:
            self.table.note(f"{kind}s without a unit are taken as {_USUAL_UNITS[kind]}; or set {setting('units')}")
        return 1

    def _cells(self, *columns: Column) -> Iterator[Cell]:
        return (row.cells[column.index] for column in columns for row in self.table.rows)

    def _evidence(self, column: Column, kinds: Container[str], prove: Callable[[Iterator[Cell]], set[str]]) -> set[str]:
        """What a column's own cells prove, or else those of the columns like it."""
        alike = [other for other in self.table.used if other.kind in kinds]
        return prove(self._cells(column)) or prove(self._cells(*alike))

    def _find_decimal_mark(self, column: Column) -> str:
        if self._settings.decimal_mark:
            return self._settings.decimal_mark
        marks = self._evidence(column, UNITS, numbers.marks_in)
        if not marks and (mark := self._mark_of_sides(column)):
            return mark
        if not marks and self.table.grid.separator == ",":
            # Such a file has decimal points, unless a number was put in quotes for the sake of its comma.
            measures = self._cells(*(other for other in self.table.used if other.kind in UNITS))
            return "" if any("," in str(cell) for cell in measures) else "."
        return marks.pop() if len(marks) == 1 else ""

    def _mark_of_sides(self, column: Column) -> str:
        """Beside sides of 795 and 400 mm, 1.200 is over a thousand: no part is 1.2 mm long."""
        if column.field not in _SIDES or self._unit(column) != 1:
            return ""
        sides = (one for one in self.table.used if one.field in _SIDES)
        texts = {str(cell) for cell in self._cells(*sides) if not is_blank(cell)}
        whole = {text for text in texts if re.fullmatch("[1-9][0-9]{1,2}", text)}
        marks = {text[1] if re.fullmatch("[1-9][.,][0-9]{3}", text) else "" for text in texts - whole}
        if max(map(int, whole), default=0) < 100 or marks not in ({"."}, {","}):
            return ""
        self.table.note(
            f"in column {column.name}, 1{min(marks)}200 is read as 1200, as the other sides are in hundreds"
        )
        return "," if marks == {"."} else "."

    def _find_date_order(self, column: Column) -> str:
        if order := column.date_order or self._settings.date_order:
            return order
        orders = self._evidence(column, _DATES, dates.orders_in)
        if len(orders) > 1:
            raise UndecidedError(
                f"some dates have the day first and others the month; mend them, or set "
                f"{setting('dateOrder: day-first')} to see which are the others"
            )
        return "".join(orders)

    def _find_serial_times(self, column: Column) -> bool:
        return any(days % 1 for cell in self._cells(column) if (days := dates.serial_in(cell)) is not None)

    def _find_only_midnights(self, column: Column) -> bool:
        """Databases write every date with 00:00. One such value proves nothing, so it is taken at its word."""
        cells = {cell for cell in self._cells(column) if not is_blank(cell)}
        return len(cells) > 1 and all(map(_shows_midnight, cells))

    def _find_swaps(self, column: Column) -> None:
        """A spreadsheet that expects the other order makes dates of those that it can, and leaves the rest as text."""
        days = {cell.value for cell in self._cells(column) if isinstance(cell, Styled) and 0 < cell.value < 1e6}
        if dates.orders_in(self._cells(column)) and all((DAY_ZERO + timedelta(one)).day <= 12 for one in days):
            self.table.note(
                f"in column {column.name}, only dates after the 12th are text; check that the spreadsheet has not "
                "swapped day and month in the others"
            )

    def _moment(self, cell: Cell, column: Column, row: int) -> dates.Moment:
        if isinstance(cell, str) and (moment := dates.iso_moment(cell)):
            return moment
        if isinstance(cell, Styled) and cell.kind == "clock" and cell.value < 1:
            raise CellError("holds a time of day without a date")
        if isinstance(cell, Styled) and cell.kind in ("date", "datetime", "clock"):
            self._note_swaps(column)
            return dates.from_serial(cell.value, cell.kind != "date")
        if (days := dates.serial_in(cell)) is not None:
            if not days % 1 and self._serials_have_times(column):
                self.table.note(f"in column {column.name}, a whole day number is a date without a time, not 00:00", row)
            return dates.from_serial(days, False)
        if _SHORT_YEAR.match(text := text_of(cell)) and not (column.date_order or self._settings.date_order):
            self.table.note(f"in column {column.name}, a year of two digits is taken to come last")
        return dates.parse_moment(text, lambda: self._date_order(column))

    def _find_midnight(self, column: Column, day: int) -> int | None:
        """None unless every time of that day simply counts on from it, as it does not when the clocks change."""
        if day not in _PLAIN_DAYS:
            return None
        self._note_swaps(column)
        start = (DAY_ZERO + timedelta(day)).replace(tzinfo=column.zone or self._zone())
        offsets = {(start + timedelta(hours=hours)).utcoffset() for hours in (-3, 12, 27)}
        return int(start.timestamp()) if len(offsets) == 1 else None

    def _instant(self, cell: Cell, column: Column, row: int) -> int:
        if isinstance(cell, Styled) and cell.kind == "datetime" and 0 < cell.value < _PLAIN_DAYS.stop:
            day, second = divmod(round(cell.value * _DAY_SECONDS), 86_400)  # a workbook has thousands of these
            if second and (midnight := self._midnight(column, day)) is not None:
                return midnight + second
        clock, has_time = self._moment(cell, column, row)
        if has_time and column.kind == "end" and not column.zone and self._has_only_midnights(column):
            self.table.note(f"every time in column {column.name} is 00:00, so they are read as dates without a time")
            has_time = False
        if not has_time and column.kind == "end":
            clock += timedelta(seconds=86_399)
        if not clock.tzinfo:
            clock = datetime.combine(clock, clock.time(), (has_time and column.zone) or self._zone())
        if not isinstance(clock.tzinfo, timezone) and clock.utcoffset() != clock.replace(fold=1).utcoffset():
            self.table.note("a time falls in the hour when the clocks change, and is read as before the change", row)
        seconds = (math.floor if column.kind == "end" else math.ceil)(clock.timestamp())
        return min(seconds, _LAST_SECOND)  # ERPs write 9999-12-31 for never


def _shows_midnight(cell: Cell) -> bool:
    if isinstance(cell, Styled):
        return cell.kind == "datetime" and not cell.value % 1
    return bool(_MIDNIGHT.search(str(cell)))


def _from_text(text: str, kind: str) -> Any:
    if kind == "text":
        return text or None
    if kind == "code":
        return item_code(text) or None
    if (name := word(re.sub(r"(?<=.) \(.*\)$", "", text[:200]))) in YES or name in NO:
        return name in YES
    if kind == "grain" and name in ALONG_LENGTH | ALONG_WIDTH | ANY_GRAIN:
        return ACROSS if name in ALONG_WIDTH else name in ALONG_LENGTH
    raise CellError(f"{quoted(text)} must be {'length, width, none, ' * (kind == 'grain')}yes or no")
