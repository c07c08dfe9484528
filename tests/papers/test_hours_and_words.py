from datetime import UTC, datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from make_shop import stamp
from sheetshop.v1.schedule_pb2 import Delay, JobReport, Metrics, QueueTime
from sheetshop_papers.hours import closed_spans, shop_zone
from sheetshop_papers.words import duration, trade, why_late
from sheetshop_solver.instance.hours import hours_by_machine
from tests.shops import DAYS, ORIGIN, job, message, model, operation, shop


def with_calendars(*calendars, used=("day",)):
    machines = [{"id": f"m{number}", "calendarId": name} for number, name in enumerate(used)]
    return shop([{"id": "mill", "machines": machines}], [job("A", operation("mill"))], calendars=list(calendars))


def calendar(name="day", zone="Europe/Berlin", start="22:00", end="06:00"):
    return {"id": name, "timeZone": zone, "shifts": [{"days": DAYS, "start": start, "end": end}]}


def test_the_shops_zone_is_that_of_most_machines():
    calendars = calendar("a", "Asia/Tokyo"), calendar("b", "Europe/Berlin")
    assert shop_zone(message(with_calendars(*calendars, used=["a", "b", "b", ""]))).key == "Europe/Berlin"
    assert shop_zone(message(with_calendars(*calendars, used=[""]))).key == "Asia/Tokyo"
    assert shop_zone(message(with_calendars(used=[""]))).key == "UTC"


@pytest.mark.parametrize(("noon", "night"), [((2027, 3, 27, 12), 7), ((2027, 10, 30, 12), 9), ((2027, 6, 1, 12), 8)])
def test_a_night_shift_follows_summer_time(noon, night):
    start, problem = datetime(*noon, tzinfo=UTC), message(with_calendars(calendar(), used=["day", ""]))
    (_, opens), (closes, _) = closed_spans(problem, "m0", start, start + timedelta(days=1))
    assert closes - opens == timedelta(hours=night)
    assert closed_spans(problem, "m1", start, start + timedelta(days=1)) == []


clocks = st.sampled_from(["00:00", "02:00", "02:30", "03:00", "06:00", "22:00"])
shifts = st.fixed_dictionaries(
    {
        "days": st.lists(st.sampled_from(DAYS), min_size=1, unique=True),
        "start": clocks,
        "end": clocks | st.just("24:00"),
    }
)
hours = st.integers(0, 400).map(lambda count: count * 3600)


@settings(max_examples=60)
@given(
    zone=st.sampled_from(["Europe/Berlin", "America/Santiago", "Pacific/Kiritimati", "Pacific/Pago_Pago"]),
    shifts=st.lists(shifts, min_size=1, max_size=3),
    closures=st.lists(st.tuples(hours, hours), max_size=3),
    openings=st.lists(st.tuples(hours, hours), max_size=3),
    breakdowns=st.lists(st.tuples(hours, hours), max_size=2),
    has_calendar=st.booleans(),
    day=st.sampled_from([0, 78, 295]),
    window=st.tuples(hours, hours),
)
def test_closed_hours_are_those_that_the_solver_keeps(
    zone, shifts, closures, openings, breakdowns, has_calendar, day, window
):
    def times(spans):
        return [{"startTime": stamp(base + at), "endTime": stamp(base + at + length // 5)} for at, length in spans]

    base = day * 86_400
    week = {"id": "day", "timeZone": zone, "shifts": shifts, "closures": times(closures), "openings": times(openings)}
    problem = with_calendars(week, used=["day" if has_calendar else ""])
    problem["workCenters"][0]["machines"][0]["closures"] = times(breakdowns)
    start, end = ORIGIN + base + window[0], ORIGIN + base + sum(window)
    solvers = hours_by_machine(model(problem))["m0"]
    spans = closed_spans(message(problem), "m0", *(datetime.fromtimestamp(at, UTC) for at in (start, end)))
    spans = [(int(shuts.timestamp()), int(opens.timestamp())) for shuts, opens in spans]
    assert not any(solvers.worked(*span) for span in spans)
    assert sum(opens - shuts for shuts, opens in spans) == end - start - solvers.worked(start, end)


@pytest.mark.parametrize(
    ("seconds", "words"),
    [(0, "0 s"), (59.6, "1 min"), (-750, "13 min"), (3599, "1 h"), (68_700, "19 h 05 min"), (3.6e6, "1,000 h")],
)
def test_durations(seconds, words):
    assert duration(seconds) == words


def test_a_late_job_is_explained_by_its_longest_causes():
    queues = [QueueTime(work_center_id="laser", seconds=7200), QueueTime(work_center_id="brake", seconds=60)]
    delay = Delay(work_seconds=600, closed_seconds=900, transfer_seconds=120, queues=queues, never_on_time=True)
    assert why_late(JobReport(delay=delay)) == (
        "Late even with the shop to itself. 2 h in the queue for laser, 15 min in closed hours, "
        "10 min on its own setups and work, 3 min otherwise."
    )
    assert why_late(JobReport()) == ""


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            {"sheet_count": 12, "waste_area_m2": 14, "weighted_tardiness_seconds": 0},
            "2 more sheets, 19 h less lateness than it",
        ),
        ({"sheet_count": 9, "waste_area_m2": 6}, "1 fewer sheet, 1.00 m² more waste than it"),
        ({"energy_kwh": 3}, "3.0 kWh more energy than it"),
        ({}, "the same sheets and lateness as it"),
    ],
)
def test_the_trade_between_two_schedules(change, words):
    other = {"sheet_count": 10, "waste_area_m2": 5, "weighted_tardiness_seconds": 19 * 3600}
    assert trade(Metrics(**other | change), Metrics(**other), "it") == words
