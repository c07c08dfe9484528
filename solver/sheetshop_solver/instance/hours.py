"""The working hours of a machine or a resource, laid out from its calendar as far as they are asked for."""

import functools
from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Iterable, Iterator, Sequence
from datetime import datetime, time, timedelta
from itertools import pairwise
from operator import itemgetter
from zoneinfo import ZoneInfo

from sheetshop_solver.model import limits
from sheetshop_solver.model.problem import Calendar, Closure, Machine, Problem, Resource, Shift

DAY, WEEK = 86_400, 7 * 86_400
MOST_WEEKS = 5_200  # laid out, not counting closures; after them the machine is closed
FAR_AWAY = 2**50  # when a machine opens that never does

Span = tuple[int, int]

_EVERY_DAY = Calendar(id="", time_zone="UTC", shifts=[Shift(days=range(1, 8), start="00:00", end="24:00")])


class Hours:
    """Those of a machine that always works. All times are from the problem's start on."""

    def opening(self, instant: int) -> int:
        """When the machine is next open."""
        return instant

    def finish(self, start: int, seconds: int) -> int:
        """When so much work is done."""
        return start + seconds

    def worked(self, start: int, end: int) -> int:
        return end - start

    def has_closure(self, start: int, end: int) -> bool:
        return False

    def has_opening(self, start: int, end: int) -> bool:
        return False


ALWAYS = Hours()


class SpanHours(Hours):
    """Spans of open time, which a subclass lays out one after another."""

    def __init__(self, origin: int) -> None:
        self._starts: list[int] = []
        self._ends: list[int] = []
        self._worked = [0]  # before each span, and after the last
        self._known_until = origin

    def opening(self, instant: int) -> int:
        index = self._span_after(instant)
        return max(instant, self._starts[index])

    def closing(self, instant: int) -> int:
        """The end of the span that an open instant lies in. Another may start then."""
        index = self._span_after(instant)
        return self._ends[index]

    def finish(self, start: int, seconds: int) -> int:
        if not seconds:
            return start
        total = self._worked_until(start) + seconds
        while self._worked[-1] < total:
            self._lay_out_more()
        index = bisect_left(self._worked, total) - 1
        return self._starts[index] + total - self._worked[index]

    def worked(self, start: int, end: int) -> int:
        return 0 if start == end else self._worked_until(end) - self._worked_until(start)

    def spans_until(self, end: int) -> list[Span]:
        last = self._span_after(end)
        spans = zip(self._starts[: last + 1], self._ends, strict=False)
        return [(opens, min(closes, end)) for opens, closes in spans if opens < end]

    def _worked_until(self, instant: int) -> int:
        index = self._span_after(instant)
        opens = self._starts[index]
        return self._worked[index] + (instant - opens if instant > opens else 0)

    def _span_after(self, instant: int) -> int:
        while not self._ends or self._ends[-1] <= instant:
            self._lay_out_more()
        return bisect_right(self._ends, instant)

    def _lay_out_more(self) -> None:
        raise NotImplementedError

    def _add(self, opens: int, closes: int) -> None:
        if opens < closes:
            self._starts.append(opens)
            self._ends.append(closes)
            self._worked.append(self._worked[-1] + closes - opens)


class CalendarHours(SpanHours):
    """`closures` are a machine's or a resource's own."""

    def __init__(self, calendar: Calendar, origin: int, closures: Sequence[Closure] = ()) -> None:
        super().__init__(origin)
        self._zone, self._shifts = ZoneInfo(calendar.time_zone), calendar.shifts
        self._closures = _merged((one.start_time, one.end_time) for one in (*calendar.closures, *closures))
        self._openings = _merged((one.start_time, one.end_time) for one in calendar.openings)
        self._weeks = 0
        self._usual_weeks: dict[Hashable, list[Span]] = {}  # from the week's start, by how the clock runs in it

    def has_closure(self, start: int, end: int) -> bool:
        return bool(_overlapping(self._closures, start, end))

    def has_opening(self, start: int, end: int) -> bool:
        return bool(_overlapping(self._openings, start, end))

    def _lay_out_more(self) -> None:
        start, index = self._known_until, bisect_right(self._closures, self._known_until, key=lambda span: span[1])
        if index < len(self._closures) and self._closures[index][0] <= start:
            self._known_until = self._closures[index][1]
            return
        self._weeks += 1
        if self._weeks > MOST_WEEKS or start > limits.LATEST_TIME - 2 * WEEK:
            self._add(FAR_AWAY, 2**62)
            return
        self._known_until = end = start + WEEK
        spans = [(start + opens, start + closes) for opens, closes in self._usual_week(start)]
        if overtime := _overlapping(self._openings, start, end):
            spans = _merged([*spans, *((max(a, start), min(b, end)) for a, b in overtime)])
        closures = _overlapping(self._closures, start, end)
        for opens, closes in spans:
            for shut, reopens in closures:
                if shut >= closes:
                    break
                self._add(opens, shut)
                opens = max(opens, reopens)
            self._add(opens, closes)

    def _usual_week(self, start: int) -> list[Span]:
        if (clock := _clock_around(self._zone, start)) not in self._usual_weeks:
            spans = ((max(opens - start, 0), min(closes - start, WEEK)) for opens, closes in self._shifts_around(start))
            self._usual_weeks[clock] = _merged(spans)
        return self._usual_weeks[clock]

    def _shifts_around(self, start: int) -> Iterator[Span]:
        """By the local clock, so that a night on which it changes is an hour shorter or longer."""
        first = datetime.fromtimestamp(max(start, limits.EARLIEST_TIME + WEEK), self._zone).date()
        for day in (first + timedelta(days) for days in range(-2, 9)):
            midnight = datetime.combine(day, time(), self._zone)
            for shift in self._shifts:
                if day.isoweekday() in shift.days:
                    opens, closes = seconds_of_day(shift.start), seconds_of_day(shift.end)
                    closes += DAY if closes <= opens else 0
                    yield tuple(int((midnight + timedelta(seconds=s)).timestamp()) for s in (opens, closes))  # type: ignore[misc]


@functools.lru_cache(maxsize=4 * MOST_WEEKS)
def _clock_around(zone: ZoneInfo, start: int) -> Hashable:
    """The same for two weeks if the local clock runs alike in and around them, so that their shifts lie alike too."""

    def offset(instant: int) -> timedelta | None:
        return datetime.fromtimestamp(start + instant, zone).utcoffset()

    if start < limits.EARLIEST_TIME + WEEK:
        return start
    marks = range(-4 * DAY, 12 * DAY, 3 * DAY)  # no clock has been changed and changed back in less than three days
    offsets = tuple(map(offset, marks))
    changes = (
        bisect_left(range(3 * DAY), True, key=lambda seconds: offset(mark + seconds) != before)
        for mark, (before, after) in zip(marks, pairwise(offsets), strict=False)
        if before != after
    )
    return start % WEEK, offsets, tuple(changes)


class Calendars:
    """Those with the same calendar and no closures of their own share their hours."""

    def __init__(self, problem: Problem) -> None:
        self._start, self._calendars = problem.start_time, {calendar.id: calendar for calendar in problem.calendars}
        self._shared = {"": ALWAYS} | {name: CalendarHours(one, self._start) for name, one in self._calendars.items()}

    def hours_of(self, owner: Machine | Resource) -> Hours:
        if not owner.closures:
            return self._shared[owner.calendar_id]
        return CalendarHours(self._calendars.get(owner.calendar_id, _EVERY_DAY), self._start, owner.closures)


def hours_by_machine(problem: Problem, calendars: Calendars | None = None) -> dict[str, Hours]:
    calendars = calendars or Calendars(problem)
    return {machine.id: calendars.hours_of(machine) for center in problem.work_centers for machine in center.machines}


def seconds_of_day(text: str) -> int:
    return 3600 * int(text[:2]) + 60 * int(text[3:])


def _overlapping(spans: list[Span], start: int, end: int) -> list[Span]:
    return spans[bisect_right(spans, start, key=itemgetter(1)) : bisect_left(spans, end, key=itemgetter(0))]


def _merged(spans: Iterable[Span]) -> list[Span]:
    merged: list[Span] = []
    for start, end in sorted(span for span in spans if span[0] < span[1]):
        if merged and start <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(end, merged[-1][1]))
        else:
            merged.append((start, end))
    return merged
