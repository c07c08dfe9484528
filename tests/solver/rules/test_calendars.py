import pytest

from make_shop import stamp
from sheetshop_solver import (
    Algorithm,
)
from tests.shops import as_json, center, job, operation, points, shop
from tests.solver.examples import (
    BRAKE,
    DAY,
    HOUR,
    LASER,
    ON_HOURS,
    WELD,
    bend,
    calendar,
    cut,
    ends,
    having,
    only,
    solved,
    spans,
    weld,
)


@pytest.mark.parametrize(
    ("hours", "work", "span"),
    [
        (calendar(("06:00", "07:00")), HOUR, (0, HOUR)),  # ends with the shift, not at the next one's start
        (calendar(("06:00", "07:00")), HOUR + 1, (0, DAY + 1)),
        (calendar(("08:00", "09:00")), 60, (2 * HOUR, 2 * HOUR + 60)),
        (calendar(("06:00", "08:00"), ("07:00", "09:00")), 4 * HOUR, (0, DAY + HOUR)),  # an overlap counts once
        (calendar(("22:00", "07:00"), days=["SUNDAY"]), 2 * HOUR, (0, 6 * DAY + 17 * HOUR)),  # last night's shift
        (calendar(("06:00", "06:00"), days=["MONDAY"]), DAY, (0, DAY)),
        (calendar(("00:00", "24:00"), closed=[(10, 30), (20, 50)]), 100, (0, 140)),
        (calendar(("06:00", "14:00"), zone="Asia/Kolkata"), 4 * HOUR, (0, 20 * HOUR)),  # it is 10:30 there
    ],
)
@pytest.mark.parametrize("algorithm", [Algorithm.GDE3, Algorithm.EDD])
def test_work_is_done_in_working_hours(hours, work, span, algorithm):
    problem = shop([having(BRAKE, ON_HOURS)], [job("A", bend(work), due=0)], calendars=[hours])
    assert spans(only(problem, algorithm=algorithm), "A") == [span]


def test_the_night_on_which_the_clocks_go_back_is_an_hour_longer():
    problem = shop(
        [having(BRAKE, ON_HOURS)], [job("A", bend(9 * HOUR), due=0)], calendars=[calendar(("22:00", "06:00"))]
    )
    [schedule] = as_json(solved(problem | {"startTime": "2027-10-30T20:00:00Z"}))["schedules"]
    assert schedule["tasks"][0]["endTime"] == "2027-10-31T05:00:00Z"


def test_a_slow_machine_that_is_open_beats_a_fast_one_that_closes():
    step = bend(0, machineDurations={"brake-1": "120s", "brake-2": "600s"})
    problem = shop([having(BRAKE, ON_HOURS, {})], [job("A", step, due=0)], calendars=[calendar(("06:00", "06:01"))])
    assert ends(only(problem)) == {"A": 600}


def test_the_job_that_fits_before_closing_time_goes_first():
    # A is a day late in any order. B is on time only before it.
    jobs = [job("A", bend(700), due=100), job("B", bend(300), due=400)]
    problem = shop([having(BRAKE, ON_HOURS)], jobs, calendars=[calendar(("06:00", "06:10"))])
    assert ends(only(problem)) == {"B": 300, "A": DAY + 400}


@pytest.mark.parametrize("warm_start", [True, False])
def test_a_machine_that_closes_for_good_gets_only_what_it_can_finish(warm_start):
    hours = calendar(("00:00", "24:00"))
    hours["closures"] = [{"startTime": stamp(100), "endTime": "9999-12-31T00:00:00Z"}]
    jobs = [job(name, bend(seconds), due=0) for name, seconds in (("A", 100), ("B", 150), ("C", 200))]
    problem = shop([having(BRAKE, ON_HOURS, {})], jobs, calendars=[hours])
    assert ends(only(problem, warm_start=warm_start)) == {"A": 100, "B": 150, "C": 350}


def test_a_transfer_runs_on_the_clock_and_holds_no_machine():
    jobs = [job("A", bend(60, transferDuration="7200s"), weld(10), due=0, weight=5), job("B", bend(100), due=0)]
    problem = shop([having(BRAKE, ON_HOURS), WELD], jobs, calendars=[calendar(("06:00", "06:05"))])
    assert ends(only(problem)) == {"A": 7270, "B": 160}


def test_a_sheet_waits_for_the_longest_transfer_among_its_jobs():
    # Together: cut by 20, picked from 520 to 540. Apart, A is through at 20.
    jobs = [
        job("A", cut(10), operation("pick", 10), share=0.5, due=20),
        job("B", cut(10, transferDuration="500s"), operation("pick", 10), share=0.5),
    ]
    assert points(solved(shop([LASER, center("pick", sheets=True)], jobs))) == [(1, 520), (2, 0)]
