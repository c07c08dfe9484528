"""Done quantities, breakdowns and overtime. Time 0 is a Monday, 06:00 in Amsterdam."""

import pytest

from make_shop import stamp
from sheetshop_solver import Algorithm, evaluate, validate
from tests.shops import PLATE, job, model, points, shop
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
    sheet,
    solved,
    spans,
    task,
    weld,
)

BOTH = pytest.mark.parametrize("algorithm", [Algorithm.GDE3, Algorithm.EDD])


def span(start, end):
    return {"startTime": stamp(start), "endTime": stamp(end)}


def errors(problem):
    return [fault.description for fault in validate(model(problem)).errors]


@BOTH
def test_what_is_left_takes_its_share_rounded_up_and_the_whole_setup(algorithm):
    # A third of 100 s is 34 s. Welding has all three parts still to do.
    lot = job("A", bend(100, doneQuantity=2), weld(90), quantity=3)
    schedule = only(shop([BRAKE | {"setupDuration": "10s"}, WELD], [lot]), algorithm=algorithm)
    assert spans(schedule, "A") == [(0, 44), (44, 134)]


@BOTH
def test_only_the_parts_left_go_on_sheets_and_count_in_waste(algorithm):
    # Two scrapped parts of ten, each a tenth of a sheet and 6 s of cutting.
    lot = job("A", cut(60, doneQuantity=8), bend(100, doneQuantity=8), quantity=10, share=0.1)
    schedule = only(shop([LASER, BRAKE], [lot]), algorithm=algorithm)
    assert [(part.job_id, part.quantity) for one in schedule.sheets for part in one.parts] == [("A", 2)]
    assert (schedule.metrics.waste_area_m2, spans(schedule, "A")) == (pytest.approx(0.8), [(12, 32)])


@BOTH
def test_a_job_with_nothing_left_is_not_late_and_holds_up_no_other(algorithm):
    done = job("A", bend(100, doneQuantity=1), due=-DAY, deadlineTime=stamp(-DAY), release=DAY)
    result = solved(shop([BRAKE], [done, job("B", bend(10), afterJobIds=["A"], due=0)]), algorithm=algorithm)
    assert (points(result), ends(result.schedules[0])) == ([(0, 10)], {"A": 0, "B": 10})


@BOTH
def test_a_problem_with_nothing_left_has_an_empty_schedule(algorithm):
    schedule = only(shop([LASER], [job("A", cut(9, doneQuantity=1), share=1)]), algorithm=algorithm)
    assert (schedule.tasks, schedule.sheets, schedule.metrics.makespan_seconds) == ([], [], 0)


def test_a_job_that_is_cut_needs_no_sheet_type_any_more():
    lot = job("A", cut(9, doneQuantity=1), bend(5), share=1)
    assert spans(only(shop([LASER, BRAKE], [lot], sheetTypes=[PLATE | {"material": "other"}])), "A") == [(0, 5)]


@pytest.mark.parametrize(
    ("counts", "cause"),
    [
        ((2, 5), "operations[1].doneQuantity (A): 5 parts are through weld, but only 2 through brake before it"),
        ((9, 0), "operations[0].doneQuantity (A): 9 parts are through brake, but the job has only 8"),
        ((-1, 0), "operations[0].doneQuantity (A): must not be negative, and is -1"),
    ],
)
def test_done_quantities_that_cannot_be_are_named(counts, cause):
    lot = job("A", bend(1, doneQuantity=counts[0]), weld(1, doneQuantity=counts[1]), quantity=8)
    assert errors(shop([BRAKE, WELD], [lot])) == [f"jobs[0].{cause}"]


def test_work_that_is_done_cannot_also_be_fixed():
    jobs = [job("A", cut(9, doneQuantity=1), bend(5, doneQuantity=1), share=1)]
    fixed = {"sheets": [sheet("S", A=1)], "tasks": [task("brake-1", "A", -9, -4, 1)]}
    first, second = errors(shop([LASER, BRAKE], jobs, fixed=fixed))
    assert ("fixed.sheets[0].parts" in first, "fixed.tasks[0]" in second) == (True, True)


@BOTH
@pytest.mark.parametrize(
    ("machine", "hours", "expected"),
    [
        ({"closures": [span(600, 900)]}, {}, (0, HOUR + 300)),  # without a calendar
        ({"busyUntilTime": stamp(50)}, {}, (50, HOUR + 50)),
        (ON_HOURS | {"closures": [span(0, 600)]}, {}, (600, DAY + 600)),
        (ON_HOURS | {"closures": [span(0, 600)]}, {"openings": [span(HOUR, 2 * HOUR)]}, (600, HOUR + 600)),
        (ON_HOURS | {"closures": [span(0, 2 * HOUR)]}, {"openings": [span(HOUR, 2 * HOUR)]}, (DAY, DAY + HOUR)),
    ],
)
def test_a_breakdown_comes_on_top_of_the_calendar_and_wins_over_overtime(machine, hours, expected, algorithm):
    problem = shop([having(BRAKE, machine)], [job("A", bend(HOUR))], calendars=[calendar(("06:00", "07:00")) | hours])
    assert spans(only(problem, algorithm=algorithm), "A") == [expected]


def test_a_breakdown_stops_only_its_own_machine():
    brakes = having(BRAKE, ON_HOURS | {"closures": [span(0, HOUR)]}, ON_HOURS)
    schedule = only(shop([brakes], [job("A", bend(60), due=0)], calendars=[calendar(("06:00", "14:00"))]))
    assert [(one.machine_id, one.end_time - one.start_time) for one in schedule.tasks] == [("brake-2", 60)]


@pytest.mark.parametrize("machine", [{"closures": [span(10, 20)]}, {"busyUntilTime": stamp(1)}])
def test_the_checker_sees_work_on_a_machine_that_cannot_do_it(machine):
    jobs = [job("A", bend(60))]
    assert evaluate(model(shop([having(BRAKE, machine)], jobs)), only(shop([BRAKE], jobs))).violations
