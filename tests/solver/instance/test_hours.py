"""Calendar arithmetic, in the solver and in the checker, against a count of every second."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sheetshop_solver import Calendar, Closure, Job, Machine, Operation, Options, Problem, Shift, WorkCenter, solve
from sheetshop_solver.checker.open_hours import OpenHours
from sheetshop_solver.instance.hours import CalendarHours

LENGTH = 9 * 86_400
# Each starts shortly before the clocks change. Lord Howe's change by half an hour; Kathmandu's never do.
PERIODS = [
    ("Europe/Amsterdam", "2027-03-26T11:00:07Z"),
    ("Europe/Amsterdam", "2027-10-29T11:00:07Z"),
    ("America/New_York", "2027-03-12T23:30:00Z"),
    ("Australia/Lord_Howe", "2027-04-02T01:00:00Z"),
    ("Asia/Kathmandu", "2027-12-30T01:00:00Z"),
]
# None in the hour that a change skips or repeats, where the clock on the wall gives no one answer.
times = st.sampled_from(["00:00", "00:45", "04:00", "06:00", "13:45", "14:00", "22:00", "23:59"])
shifts = st.builds(
    Shift, days=st.sets(st.integers(1, 7), min_size=1).map(tuple), start=times, end=times | st.just("24:00")
)
offsets = st.integers(0, LENGTH)


def open_seconds(calendar, origin):
    """For each second from the origin: whether the clock on the wall is in a shift, and no closure is on."""
    zone, seconds = ZoneInfo(calendar.time_zone), origin + np.arange(LENGTH)
    quarters = range(origin // 900, (origin + LENGTH) // 900 + 1)
    shifts = [
        datetime.fromtimestamp(900 * q, UTC).astimezone(zone).utcoffset() // timedelta(seconds=1) for q in quarters
    ]
    days, clock = np.divmod(seconds + np.array(shifts)[seconds // 900 - quarters[0]], 86_400)
    is_open = np.zeros(LENGTH, bool)
    for shift in calendar.shifts:
        start, end = (3600 * int(text[:2]) + 60 * int(text[3:]) for text in (shift.start, shift.end))
        today, yesterday = (np.isin((days + 3 - ago) % 7 + 1, shift.days) for ago in (0, 1))
        is_open |= today & (clock >= start) & ((clock < end) | (end <= start)) | yesterday & (end <= start) & (
            clock < end
        )
    for closure in calendar.closures:
        is_open &= (seconds < closure.start_time) | (seconds >= closure.end_time)
    return is_open


@given(
    st.sampled_from(PERIODS),
    st.lists(shifts, min_size=1, max_size=3),
    st.lists(st.tuples(offsets, offsets), max_size=2),
    st.data(),
)
@settings(max_examples=60)
def test_every_count_of_working_time_agrees_with_the_seconds(period, weekly, closed, data):
    origin = int(datetime.fromisoformat(period[1]).timestamp())
    closures = [Closure(start_time=origin + start, end_time=origin + start + length // 4) for start, length in closed]
    calendar = Calendar(id="c", time_zone=period[0], shifts=weekly, closures=closures)
    is_open, hours = open_seconds(calendar, origin), CalendarHours(calendar, origin)
    start, end = sorted(data.draw(st.tuples(offsets, offsets)))
    worked = int(is_open[start:end].sum())
    assert hours.worked(origin + start, origin + end) == worked
    assert OpenHours(calendar).working_seconds(origin + start, origin + end) == worked
    if worked:
        first, last = (origin + start + int(offset) for offset in np.flatnonzero(is_open[start:end])[[0, -1]])
        assert (hours.opening(origin + start), hours.finish(origin + start, worked)) == (first, last + 1)
        center = WorkCenter(id="mill", machines=[Machine(id="mill", calendar_id="c")])
        job = Job(id="A", release_time=origin + start, operations=[Operation(work_center_id="mill", duration=worked)])
        result = solve(
            Problem(start_time=origin, work_centers=[center], jobs=[job], calendars=[calendar]),
            Options(max_generations=1),
        )
        assert [(task.start_time, task.end_time) for task in result.schedules[0].tasks] == [(first, last + 1)]


@pytest.mark.parametrize(("day", "hours"), [("2027-03-28", 1), ("2027-10-31", 2)])
def test_an_edge_in_the_changing_hour_is_read_by_the_clock_before_the_change(day, hours):
    origin = int(datetime.fromisoformat(f"{day}T00:00:00+02:00").timestamp())
    calendar = Calendar(
        id="c",
        time_zone="Europe/Berlin",
        shifts=[Shift(days=[7], start="02:30", end="04:30" if hours == 1 else "03:30")],
    )
    assert CalendarHours(calendar, origin).worked(origin, origin + 86_400) == 3600 * hours
    assert OpenHours(calendar).working_seconds(origin, origin + 86_400) == 3600 * hours
