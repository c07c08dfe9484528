"""Count the working seconds of a calendar, one day of UTC at a time."""

import math
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, date, datetime, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

from sheetshop_solver.model.problem import Calendar, Closure

DAY = 86_400
LONGEST_DAYS = 40_000  # counted in one task; a longer one is wrong anyway
NEVER = 253_402_300_799  # the last second that can be written
_DATES = range(-719_000, 2_932_890)  # days from 1970 for which the days around can be written too


class Days:
    """Open time, as the pieces of each day."""

    def _open_on(self, day: int) -> list[tuple[int, int]]:
        raise NotImplementedError

    def _shut_until(self, day: int) -> int:
        """The first day after a closed one that a long closure does not cover."""
        raise NotImplementedError

    def _pieces(self, start: int, end: float) -> Iterator[tuple[int, int]]:
        day, counted = start // DAY, 0
        while day * DAY < end and counted < LONGEST_DAYS:
            yield from (pieces := self._open_on(day))
            day, counted = day + 1 if pieces else self._shut_until(day), counted + 1

    def working_seconds(self, start: int, end: int) -> int:
        return sum(max(0, min(end, closes) - max(start, opens)) for opens, closes in self._pieces(start, end))

    def advance(self, start: int, seconds: int) -> int:
        """When so many working seconds have passed."""
        for opens, closes in self._pieces(start, math.inf) if seconds else ():
            if (end := max(start, opens) + seconds) <= closes:
                return end
            seconds -= max(0, closes - max(start, opens))
        return NEVER if seconds else start


class AllOpen(Days):
    """The time in which each of some parties is open."""

    def __init__(self, parties: Iterable["OpenHours"]) -> None:
        self._parties, self._days = list(parties), dict[int, list[tuple[int, int]]]()

    def _open_on(self, day: int) -> list[tuple[int, int]]:
        if day not in self._days:
            pieces = [(day * DAY, (day + 1) * DAY)]
            for theirs in (party._open_on(day) for party in self._parties):
                pieces = [(max(a, c), min(b, d)) for a, b in pieces for c, d in theirs if max(a, c) < min(b, d)]
            self._days[day] = pieces
        return self._days[day]

    def _shut_until(self, day: int) -> int:
        return max(party._shut_until(day) for party in self._parties)


class OpenHours(Days):
    """Without a calendar, a machine or a resource is open but for its own closures."""

    def __init__(self, calendar: Calendar | None, closures: Sequence[Closure] = ()) -> None:
        self._calendar, self._zone = calendar, ZoneInfo(calendar.time_zone if calendar else "UTC")
        self._closures = [*closures, *(calendar.closures if calendar else ())]
        self._days: dict[int, list[tuple[int, int]]] = {}

    def _shut_until(self, day: int) -> int:
        return max([day + 1, *(c.end_time // DAY for c in self._closures if c.start_time <= day * DAY)])

    def _open_on(self, day: int) -> list[tuple[int, int]]:
        if day not in self._days:
            first, last = day * DAY, (day + 1) * DAY
            shifts = self._shifts_around(day)
            closures = [
                (c.start_time, c.end_time) for c in self._closures if c.start_time < last and c.end_time > first
            ]
            edges = sorted({first, last, *(edge for span in shifts + closures for edge in span if first < edge < last)})
            self._days[day] = [
                (opens, closes)
                for opens, closes in pairwise(edges)
                if any(a <= opens < b for a, b in shifts) and not any(a <= opens < b for a, b in closures)
            ]
        return self._days[day]

    def _shifts_around(self, day: int) -> list[tuple[int, int]]:
        """Overtime too."""
        first, last = day * DAY, (day + 1) * DAY
        if not self._calendar:
            return [(first, last)]
        dates = [date(1970, 1, 1) + timedelta(day + offset) for offset in range(-3, 3)] if day in _DATES else []
        return [
            (self._instant(on, shift.start), self._instant(on + timedelta(shift.end <= shift.start), shift.end))
            for on in dates
            for shift in self._calendar.shifts
            if on.isoweekday() in shift.days
        ] + [(o.start_time, o.end_time) for o in self._calendar.openings if o.start_time < last and o.end_time > first]

    def _instant(self, on: date, text: str) -> int:
        hour, minute = map(int, text.split(":"))
        on += timedelta(hour // 24)
        return int(
            datetime(on.year, on.month, on.day, hour % 24, minute, tzinfo=self._zone).astimezone(UTC).timestamp()
        )
