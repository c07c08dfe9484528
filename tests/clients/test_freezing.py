"""Freezing when things have gone otherwise than planned."""

from sheetshop_service.to_model import problem_from
from sheetshop_solver import Options, solve, validate
from tests.clients.test_plant_commands import CENTERS, PLAN, PROBLEM, A, B, C, frozen, starts, times
from tests.shops import PLATE, shop
from tests.solver.examples import BRAKE, LASER, ON_HOURS, calendar, having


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
