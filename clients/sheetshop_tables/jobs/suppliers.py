"""A lead time runs in its supplier's calendar, so `5 d` there is five of that supplier's working days."""

import re

from sheetshop.v1.problem_pb2 import Calendar, Problem

DAY = 86_400
_CLOCK = re.compile("([0-9]{2}):([0-9]{2})")


def working_days(problem: Problem) -> dict[str, float]:
    """By machine, the seconds of its mean working day."""
    days = {calendar.id: _working_day(calendar) for calendar in problem.calendars}
    return {one.id: days.get(one.calendar_id, DAY) for center in problem.work_centers for one in center.machines}


def _working_day(calendar: Calendar) -> float:
    """A fault in the calendar is the server's to name."""
    spans: dict[int, list[tuple[int, int]]] = {}
    for shift in calendar.shifts:
        if (first := _CLOCK.fullmatch(shift.start)) and (last := _CLOCK.fullmatch(shift.end)):
            start, end = (3600 * int(clock[1]) + 60 * int(clock[2]) for clock in (first, last))
            for day in shift.days:
                spans.setdefault(day, []).append((start, end + DAY * (end <= start)))
    return sum(min(DAY, _covered(own)) for own in spans.values()) / len(spans) if spans else DAY


def _covered(spans: list[tuple[int, int]]) -> int:
    """Shifts may overlap."""
    total = reached = 0
    for start, end in sorted(spans):
        total += max(0, end - max(start, reached))
        reached = max(reached, end)
    return total
