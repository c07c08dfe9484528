from datetime import timedelta

import pytest

from make_shop import START, stamp
from sheetshop_client.replanning import freeze
from sheetshop_service.convert.to_messages import result_message
from sheetshop_solver import Algorithm, InvalidInputError, Options, evaluate, replay, solve, validate
from tests.shops import PLATE, job, message, model, shop
from tests.solver.examples import HOUR, LASER, cut, ends, only, sheet, solved, task, types


def coming(*hours, kind=PLATE, **more):
    return kind | {"deliveries": [{"time": stamp(hour * HOUR), "count": 1} for hour in hours], **more}


def full(name, **more):
    return job(name, cut(100), share=0.9, **{"due": 0, **more})


TWO_JOBS = shop([LASER], [full("A"), full("B", weight=3)], sheetTypes=[coming(4, stock=1)])


def test_the_heavier_job_gets_the_sheet_in_stock_and_the_other_is_told_why_it_waits():
    result = solved(TWO_JOBS)
    [schedule] = result.schedules
    assert ends(schedule) == {"A": 4 * HOUR + 100, "B": 100}
    assert ends(result.baseline) == {"A": 100, "B": 4 * HOUR + 100}
    assert {one.job_id: one.delay.delivery_seconds for one in schedule.report.jobs} == {"A": 4 * HOUR, "B": 0}


def test_a_stock_that_is_left_out_is_none():
    result = solved(shop([LASER], [full("A", due=HOUR)], sheetTypes=[coming(2)]))
    assert result.bounds.weighted_tardiness_seconds == HOUR + 100
    assert result.schedules[0].report.jobs[0].delay.never_on_time


def test_the_front_trades_a_larger_sheet_now_for_a_smaller_one_later():
    large = {"id": "large", "lengthMm": 2000, "widthMm": 1000}
    result = solved(shop([LASER], [full("A")], sheetTypes=[coming(1), large]), warm_start=False)
    assert [(types(one), ends(one)["A"]) for one in result.schedules] == [(["plate"], HOUR + 100), (["large"], 100)]


def test_the_policy_cuts_other_steel_while_a_job_waits():
    kinds = [coming(1, material="S355"), PLATE | {"id": "other", "material": "DC01"}]
    problem = shop([LASER], [full("A"), full("B", due=50) | {"material": "DC01"}], sheetTypes=kinds)
    assert ends(only(problem, algorithm=Algorithm.EDD, max_generations=None)) == {"A": HOUR + 100, "B": 100}


def test_materials_that_share_a_type_share_its_deliveries():
    jobs = [full(name, weight=weight) | {"material": name} for name, weight in (("A", 1), ("B", 3), ("C", 2))]
    assert ends(only(shop([LASER], jobs, sheetTypes=[coming(3, 1, 2)]))) == {
        "B": HOUR + 100,
        "C": 2 * HOUR + 100,
        "A": 3 * HOUR + 100,
    }


def pinned_at(hour):
    return TWO_JOBS | {
        "fixed": {"sheets": [sheet("P", A=1)], "tasks": [task("laser-1", "P", hour * HOUR, hour * HOUR + 100)]}
    }


@pytest.mark.parametrize(("hour", "other_ends"), [(5, 100), (2, 4 * HOUR + 100)])
def test_a_pin_keeps_the_last_sheet_that_is_there_in_time(hour, other_ends):
    assert ends(only(pinned_at(hour)))["B"] == other_ends


def test_a_pin_before_its_sheet_is_proven_impossible():
    why = solved(pinned_at(2) | {"sheetTypes": [coming(3, 4)]}).infeasibility
    assert why.proven
    assert "no sheet of type plate is there for it" in why.conflicts[0].description


def test_too_few_deliveries_are_proven_too_few():
    assert solved(TWO_JOBS | {"sheetTypes": [coming(4)]}).infeasibility.proven


def test_the_checker_finds_a_sheet_that_is_cut_before_it_is_there():
    [violation] = evaluate(model(TWO_JOBS | {"sheetTypes": [coming(5, stock=1)]}), only(TWO_JOBS)).violations
    assert (list(violation.job_ids), list(violation.sheet_type_ids)) == (["A"], ["plate"])


def test_steel_that_comes_late_unpins_its_sheet_and_changes_nothing():
    plan, late = solved(TWO_JOBS), TWO_JOBS | {"sheetTypes": [coming(6, stock=1)]}
    frozen = freeze(message(late), result_message(plan).schedules[0], START, timedelta(hours=5))
    assert len(frozen.fixed.tasks) == 1
    kept = solved(late, hint=plan.schedules[0]).kept
    assert (ends(kept)["A"], kept.report.movement.change_count) == (6 * HOUR + 100, 0)


def test_a_quote_waits_for_the_steel_that_others_leave():
    problem = shop([LASER], [full("A", due=HOUR)], sheetTypes=[coming(4, stock=1)])
    asked = problem | {"jobs": [*problem["jobs"], full("new")]}
    offers = solved_quote(asked, only(problem))
    assert [ends(one)["new"] for one in offers] == [4 * HOUR + 100, 100]


def solved_quote(problem, plan):
    return solve(model(problem), Options(hint=plan, quote_job_ids=["new"], max_generations=10)).schedules


def test_a_replay_does_not_use_a_delivery_twice():
    jobs = [full("A"), full("B", release=2 * HOUR)]
    [schedule] = replay(model(shop([LASER], jobs, sheetTypes=[coming(1, 4)])), Options(max_generations=2)).schedules
    assert ends(schedule) == {"A": HOUR + 100, "B": 4 * HOUR + 100}


@pytest.mark.parametrize("algorithm", [Algorithm.EXACT, Algorithm.STUDY])
def test_the_core_algorithms_refuse_deliveries(algorithm):
    with pytest.raises(InvalidInputError, match="does not model deliveries of sheets"):
        solved(TWO_JOBS | {"sheetTypes": [coming(1, 2)]}, algorithm=algorithm, max_generations=None)


def test_faults_and_likely_mistakes_name_the_delivery():
    deliveries = [{"time": stamp(-5), "count": 0}, {"time": stamp(11 * 365 * 24 * HOUR), "count": 1}]
    found = validate(model(TWO_JOBS | {"sheetTypes": [PLATE | {"deliveries": deliveries}]}))
    assert [one.field for one in found.errors] == [
        "sheetTypes[0].deliveries[0].count",
        "sheetTypes[0].deliveries[1].time",
    ]
    assert [one.field for one in found.warnings] == ["sheetTypes[0].deliveries[0].time"]
