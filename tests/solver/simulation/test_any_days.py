"""Any shop on any days. What the floor ran is held against the reference checker, which knows nothing of it."""

from dataclasses import replace

from google.protobuf.json_format import MessageToDict
from hypothesis import Phase, assume, given, settings
from hypothesis import strategies as st

from check_result import check as reference_check
from sheetshop_service.convert.to_messages import problem_message, schedule_message
from sheetshop_solver import Disturbances, Objective, Options, assess_risk, compare_policies, freeze, solve, validate
from tests.shops import ORIGIN, model, plants

disturbances = st.builds(
    Disturbances,
    spread=st.sampled_from([0, 0.3, 1]),
    scrap_chance=st.sampled_from([0, 0.3, 1]),
    rush_chance=st.sampled_from([0, 0.3]),
    seed=st.integers(0, 99),
)


@settings(max_examples=20, phases=[Phase.generate])  # shrinking takes minutes
@given(plants(most_jobs=5), disturbances, st.booleans())
def test_every_policy_runs_a_legal_schedule_of_the_actual_days(problem, drawn, breaks_down):
    assume(not validate(model(problem)).errors)
    if breaks_down and "calendars" not in problem:  # under a sparse calendar, these shops take weeks
        drawn = replace(drawn, time_between_breakdowns=3000, repair_duration=100)
    comparison = compare_policies(model(problem), drawn, Options(max_generations=1, population_size=4))
    days = MessageToDict(problem_message(comparison.problem))
    for outcome in comparison.outcomes.values():
        faults, _ = reference_check(days, {"schedules": [MessageToDict(schedule_message("1", outcome.schedule))]})
        assert bool(faults) == bool(outcome.schedule.violations)


@settings(max_examples=20)
@given(plants(most_jobs=6), st.sampled_from([Objective.WASTE, Objective.EARLINESS]), st.sampled_from([0, 90, 200]))
def test_without_a_spread_the_dates_are_the_plans(problem, objective, seconds_in):
    def best(**more):
        result = solve(problem, Options(max_generations=2, objectives=(objective, Objective.TARDINESS), **more))
        return result.nearest or result.schedules[0]

    assume(not validate(problem := model(problem)).errors)
    plan = best()
    if seconds_in:
        problem = freeze(problem, plan, ORIGIN + seconds_in, 60).problem
        plan = best(hint=plan)
    reports = {job.job_id: job for job in plan.report.jobs}
    for job in assess_risk(problem, plan, spread=0, sample_count=100).jobs:
        assert job.completion_time == job.p50_time == job.p90_time == reports[job.job_id].completion_time
        assert job.on_time_chance == (reports[job.job_id].lateness_seconds <= 0)
