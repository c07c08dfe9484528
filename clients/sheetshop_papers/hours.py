"""The shop's clock, and the hours in which its machines are closed."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from zoneinfo import ZoneInfo

from sheetshop.v1.problem_pb2 import Calendar, Closure, Problem

__all__ = ["closed_spans", "shop_zone"]

DAY = 86_400
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
FIRST_SECOND, LAST_SECOND = -62_135_596_800, 253_402_300_799  # of the years 1 to 9999

Span = tuple[int, int]  # in seconds since 1970


def shop_zone(problem: Problem) -> ZoneInfo:
    """The time zone in which most machines work, else that of the first calendar, else UTC."""
    zones = {calendar.id: calendar.time_zone for calendar in problem.calendars}
    machines = (machine for center in problem.work_centers for machine in center.machines)
    votes = Counter(zones[machine.calendar_id] for machine in machines if machine.calendar_id in zones)
    return ZoneInfo(max(zones.values(), key=votes.__getitem__, default="UTC"))


def closed_spans(problem: Problem, machine_id: str, start: datetime, end: datetime) -> list[tuple[datetime, datetime]]:
    """When a machine is closed or down between two aware times: in order, apart from each other, and in UTC."""
    machines = {machine.id: machine for center in problem.work_centers for machine in center.machines}
    calendar = next((one for one in problem.calendars if one.id == machines[machine_id].calendar_id), None)
    spans = WorkingHours(calendar, machines[machine_id].closures).closed(int(start.timestamp()), int(end.timestamp()))
    return [(local(shuts, UTC), local(opens, UTC)) for shuts, opens in spans]


def local(seconds: int, zone: tzinfo) -> datetime:
    instant = EPOCH + timedelta(seconds=min(max(seconds, FIRST_SECOND), LAST_SECOND))  # a chart may reach further
    try:
        return instant.astimezone(zone)
    except OverflowError:  # an ERP's "never", on the last day of 9999
        return instant


def is_repeated(moment: datetime) -> bool:
    """Whether the clock shows this time twice, as it does when summer time ends."""
    return moment.replace(fold=0).utcoffset() != moment.replace(fold=1).utcoffset()


class WorkingHours:
    """A calendar's hours, as the manual defines them. Without a calendar, only its own `closures` stop a machine."""

    def __init__(self, calendar: Calendar | None, closures: Iterable[Closure] = ()) -> None:
        self._calendar = calendar
        self._days: dict[int, list[Span]] = {}
        self._closures = merged(
            (one.start_time.seconds, one.end_time.seconds + bool(one.end_time.nanos))
            for one in (*closures, *(calendar.closures if calendar else ()))
        )
        self._openings = merged(
            (one.start_time.seconds + bool(one.start_time.nanos), one.end_time.seconds)
            for one in (calendar.openings if calendar else ())
        )

    def open(self, start: int, end: int) -> list[Span]:
        return list(_gaps(self.closed(start, end), start, end))

    def closed(self, start: int, end: int) -> list[Span]:
        spans = _around(self._closures, start, end)
        if self._calendar:
            spans += _gaps(merged(self.shifts(start, end) + _around(self._openings, start, end)), start, end)
        return merged((max(shuts, start), min(opens, end)) for shuts, opens in spans)

    def shifts(self, start: int, end: int) -> list[Span]:
        """Those that reach into the time from start to end, each whole, and whatever the closures say."""
        if not self._calendar:
            return []
        # A shift reaches up to two days past its own local midnight, which is up to a day from UTC's.
        days = range(start // DAY - 3, end // DAY + 2)
        spans = (span for day in days for span in self._shifts_on(self._calendar, day))
        return [(opens, closes) for opens, closes in spans if opens < end and closes > start]

    def end_of_shift(self, instant: int) -> int:
        """Of the one that runs past this instant; else the instant itself."""
        return max([instant, *(closes for _, closes in self.shifts(instant - 1, instant))])

    def _shifts_on(self, calendar: Calendar, day: int) -> list[Span]:
        if day not in self._days:
            self._days[day] = list(_shifts(calendar, EPOCH.toordinal() + day))
        return self._days[day]


def _shifts(calendar: Calendar, ordinal: int) -> Iterator[Span]:
    """By the local clock, so that a night on which it changes is an hour shorter or longer."""
    if not 1 < ordinal < date.max.toordinal() - 1:
        return
    midnight = datetime.combine(date.fromordinal(ordinal), time(), ZoneInfo(calendar.time_zone))
    for shift in calendar.shifts:
        if midnight.isoweekday() in shift.days:
            opens, closes = (timedelta(hours=int(at[:2]), minutes=int(at[3:])) for at in (shift.start, shift.end))
            overnight = timedelta(days=closes <= opens)
            yield int((midnight + opens).timestamp()), int((midnight + closes + overnight).timestamp())


def open_together(hours: Iterable[WorkingHours], start: int, end: int) -> list[Span]:
    return list(_gaps(merged(span for one in hours for span in one.closed(start, end)), start, end))


def merged(spans: Iterable[Span]) -> list[Span]:
    joined: list[Span] = []
    for start, end in sorted(spans):
        if joined and start <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(end, joined[-1][1]))
        elif start < end:
            joined.append((start, end))
    return joined


def _around(spans: list[Span], start: int, end: int) -> list[Span]:
    """Those of merged spans that may reach into the time from start to end."""
    return spans[max(0, bisect_left(spans, (start,)) - 1) : bisect_left(spans, (end,))]


def _gaps(spans: list[Span], start: int, end: int) -> Iterator[Span]:
    """What merged spans leave of the time from start to end."""
    for begins, ends in (*spans, (end, end)):
        if start < min(begins, end):
            yield start, min(begins, end)
        start = max(start, ends)
