"""Freezing, also when things have gone otherwise than planned."""

from datetime import datetime, timedelta

import pytest
from google.protobuf.json_format import ParseDict

from make_shop import START, stamp
from sheetshop.v1.schedule_pb2 import Schedule
from sheetshop_client.replanning import freeze
from sheetshop_service.to_model import problem_from
from sheetshop_solver import Options, solve, validate
from tests.client.three_jobs import CENTERS, PLAN, PROBLEM, A, B, C, times
from tests.shops import ORIGIN, PLATE, message, operation, shop
from tests.solver.examples import BRAKE, LASER, ON_HOURS, calendar, having


def frozen(problem, now, window=0):
    return freeze(
        message(problem), ParseDict(PLAN, Schedule()), START + timedelta(seconds=now), timedelta(seconds=window)
    )


def starts(problem):
    return {task.sheet_id or task.job_id: task.start_time.seconds - ORIGIN for task in problem.fixed.tasks}


@pytest.mark.parametrize(
    ("now", "window", "fixed"),
    [
        (0, 0, {}),
        (100, 0, {"SA": 0}),
        (100.5, 0, {"SA": 0, "A": 100, "SB": 100}),
        (50, 50, {"SA": 0}),
        (50, 51, {"SA": 0, "A": 100, "SB": 100}),
    ],
)
def test_freezing_fixes_what_starts_before_the_window_ends(now, window, fixed):
    problem = frozen(PROBLEM, now, window)
    assert starts(problem) == fixed
    assert {sheet.id for sheet in problem.fixed.sheets} == fixed.keys() - {"A"}
    assert 0 <= problem.start_time.seconds - ORIGIN - now < 1


def test_freezing_leaves_out_jobs_that_have_gone():
    assert starts(frozen(shop(CENTERS, [B, C]), 150)) == {"SB": 100}


@pytest.mark.parametrize(
    "change", [{"releaseTime": stamp(101)}, {"operations": [operation("laser", 101), operation("brake", 100)]}]
)
def test_freezing_pins_nothing_that_can_no_longer_run_as_planned(change):
    assert starts(frozen(shop(CENTERS, [A, B | change, C]), 50, 200)) == {"SA": 0, "A": 100, "SC": 200}


def test_what_the_problem_fixes_wins_over_the_schedule():
    overrun = {"sheets": PLAN["sheets"][:1], "tasks": [PLAN["tasks"][0] | times(10, 130)]}
    assert starts(frozen(PROBLEM | {"fixed": overrun}, 50, 100)) == {"SA": 10}


def test_freezing_needs_a_time_zone():
    with pytest.raises(ValueError, match="time zone"):
        freeze(message(PROBLEM), Schedule(), datetime.fromisoformat("2027-01-04T06:00"))


def errors(problem):
    return [fault.description for fault in validate(problem_from(problem)).errors]


def test_freezing_pins_nothing_into_a_new_closure():
    down = calendar(("00:00", "24:00"), closed=[(120, 400)])
    assert errors(frozen(shop([LASER, having(BRAKE, ON_HOURS)], [A, B, C], calendars=[down]), 50, 200)) == []


def test_work_behind_an_overrunning_fact_has_not_started():
    overrun = {"sheets": PLAN["sheets"][:1], "tasks": [PLAN["tasks"][0] | times(0, 400)]}
    assert starts(frozen(PROBLEM | {"fixed": overrun}, 150)) == {"SA": 0}


def test_freezing_pins_no_sheet_that_is_out_of_stock():
    problem = shop(CENTERS, [A, B, C], sheetTypes=[PLATE | {"stock": 0}, PLATE | {"id": "other"}])
    assert solve(problem_from(frozen(problem, 50, 100)), Options(max_generations=3)).schedules


def test_freezing_pins_no_sheet_of_a_type_that_has_gone():
    assert errors(frozen(shop(CENTERS, [A, B, C], sheetTypes=[PLATE | {"id": "other"}]), 0, 50)) == []


def test_freezing_pins_no_sheet_whose_job_has_grown():
    assert errors(frozen(shop(CENTERS, [A | {"quantity": 2, "partAreaMm2": 4e5}, B, C]), 0, 50)) == []
