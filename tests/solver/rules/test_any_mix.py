"""The plant rules in any combination, against both checkers."""

import copy
from dataclasses import replace
from datetime import timedelta

import pytest
from google.protobuf.json_format import MessageToDict
from hypothesis import given, settings
from hypothesis import strategies as st

from check_result import Checker
from check_result import check as reference_check
from make_shop import START, stamp
from sheetshop_client.replanning import freeze
from sheetshop_service.convert.to_messages import result_message
from sheetshop_service.to_model import problem_from
from sheetshop_solver import Algorithm, Objective, Options, replay, solve
from tests.shops import ORIGIN, as_json, message, model, plants, shops

QUICK = Options(max_generations=1, population_size=4)
objectives = st.just(QUICK.objectives) | st.lists(
    st.sampled_from([one for one in Objective if one is not Objective.CHANGES]), min_size=2, max_size=3, unique=True
)


def assert_sound(problem, result):
    """Legal by the reference checker, within its bounds, and with reasons that add up; or else truly not legal."""
    printed = as_json(result)
    assert bool(Checker(problem, printed["baseline"]).faults()) == bool(result.baseline.violations)
    if not result.schedules:
        assert result.nearest.violations
        assert result.baseline.violations
        assert Checker(problem, printed["nearest"]).faults()
        return
    assert reference_check(problem, printed)[0] == []
    start = model(problem).start_time
    for schedule in result.schedules:
        assert schedule.metrics.sheet_count >= result.bounds.sheet_count
        assert schedule.metrics.waste_area_m2 >= result.bounds.waste_area_m2 - 1e-5
        assert schedule.metrics.weighted_tardiness_seconds >= result.bounds.weighted_tardiness_seconds - 1e-6
        assert schedule.metrics.cost >= result.bounds.cost - 1e-6
        for job in schedule.report.jobs:
            if delay := job.delay:
                parts = [getattr(delay, name) for name in delay.__slots__ if type(getattr(delay, name)) is int]
                parts += [*delay.queue_seconds.values(), *delay.skill_seconds.values()]
                assert (sum(parts), min(parts) >= 0) == (max(0, job.completion_time - start), True)


@given(plants(), st.booleans(), objectives)
@settings(max_examples=200)
def test_any_mix_of_rules_and_objectives(problem, warm_start, wanted):
    result = solve(model(problem), replace(QUICK, warm_start=warm_start, objectives=tuple(wanted)))
    assert_sound(problem, result)
    assert not (result.infeasibility and result.infeasibility.proven and result.progress.front)
    if result.schedules and not warm_start:
        return
    for promised in result.progress.front:  # the kernels' own metrics are those that the checker found
        assert any(
            [getattr(one.metrics, name) for name in promised.__slots__]
            == pytest.approx([getattr(promised, name) for name in promised.__slots__])
            for one in result.schedules
        )


@given(plants(hard_rules=False), st.data())
@settings(max_examples=100)
def test_any_of_a_legal_schedules_tasks_may_be_fixed(problem, data):
    first = as_json(solve(model(problem), QUICK))["schedules"][-1]
    tasks = [task for task in first["tasks"] if data.draw(st.booleans())]
    sheets = [
        s for s in first.get("sheets", []) if s["id"] in {t.get("sheetId") for t in tasks} or data.draw(st.booleans())
    ]
    problem = problem | {"fixed": {"sheets": sheets, "tasks": tasks}}
    result = solve(model(problem), replace(QUICK, max_generations=2))
    assert_sound(problem, result)
    assert not (result.infeasibility and result.infeasibility.proven)


@given(plants(hard_rules=False), st.data())
@settings(max_examples=100)
def test_no_rule_is_held_against_a_fact(problem, data):
    first = as_json(solve(model(problem), Options(algorithm=Algorithm.EDD)))["baseline"]
    starts, lengths = st.integers(-500, -1), st.integers(0, 600)
    facts = [
        task | {"startTime": stamp(start := data.draw(starts)), "endTime": stamp(start + data.draw(lengths))}
        for task in first["tasks"]
        if data.draw(st.booleans())
    ]
    sheets = [sheet for sheet in first.get("sheets", []) if sheet["id"] in {task.get("sheetId") for task in facts}]
    problem = problem | {"fixed": {"sheets": sheets, "tasks": facts}}
    result = solve(model(problem), QUICK)
    assert result.schedules
    assert_sound(problem, result)


@given(plants(hard_rules=False), st.integers(0, 900), st.integers(0, 600), objectives, st.data())
@settings(max_examples=100)
def test_replanning_after_jobs_have_come_and_gone(problem, now, window, wanted, data):
    in_force = solve(model(problem), QUICK)
    kept = [copy.deepcopy(job) for job in problem["jobs"] if data.draw(st.integers(0, 4))]
    jobs = [*kept, problem["jobs"][0] | {"id": "rush", "dueTime": stamp(now), "afterJobIds": []}]
    for job in kept:
        job["afterJobIds"] = [name for name in job.get("afterJobIds", []) if name in {other["id"] for other in kept}]
    schedule = result_message(in_force).schedules[0]
    frozen = freeze(
        message(problem | {"jobs": jobs}), schedule, START + timedelta(seconds=now), timedelta(seconds=window)
    )
    result = solve(problem_from(frozen), replace(QUICK, hint=in_force.schedules[0], objectives=tuple(wanted)))
    assert result.schedules
    assert_sound(MessageToDict(frozen), result)


@given(plants(most_jobs=6) | shops(6))
@settings(max_examples=40)
def test_a_replayed_history_is_legal(problem):
    result = replay(model(problem), QUICK)
    if result.schedules:
        assert reference_check(problem, as_json(result))[0] == []
    else:
        assert result.nearest.violations
    assert min(task.start_time for task in (result.nearest or result.schedules[0]).tasks) >= ORIGIN
