import math
from dataclasses import replace
from statistics import NormalDist

import pytest

from make_shop import make_problem, stamp
from sheetshop_solver import Algorithm, Disturbances, InvalidInputError, Options, assess_risk, solve
from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.simulation.days import Days
from sheetshop_solver.simulation.floor import NEVER, Floor
from tests.shops import DAYS, ORIGIN, job, model, shop
from tests.solver.examples import BRAKE, bend

SIGMA = math.sqrt(math.log(1.04))  # for a spread of 0.2
FACTOR = NormalDist(-(SIGMA**2) / 2, SIGMA)  # its logarithm


def planned(problem):
    return (problem := model(problem)), solve(problem, Options(algorithm=Algorithm.EDD)).baseline


def test_one_task_has_the_quantiles_of_its_distribution_and_a_sure_setup():
    problem = shop([BRAKE | {"setupDuration": "5000s"}], [job("A", bend(10_000), due=16_000)])
    (found,) = assess_risk(*planned(problem), sample_count=40_000).jobs
    assert found.on_time_chance == pytest.approx(FACTOR.cdf(math.log(1.1)), abs=0.01)
    for time, share in ((found.p50_time, 0.5), (found.p90_time, 0.9)):
        assert time - ORIGIN - 5000 == pytest.approx(10_000 * math.exp(FACTOR.inv_cdf(share)), rel=0.01)


def test_work_that_may_miss_the_end_of_the_shift_has_its_date_the_next_day():
    calendar = {"id": "day", "timeZone": "UTC", "shifts": [{"days": DAYS, "start": "05:00", "end": "06:00"}]}
    brake = BRAKE | {"machines": [{"id": "brake-1", "calendarId": "day"}]}
    (found,) = assess_risk(*planned(shop([brake], [job("A", bend(3400))], calendars=[calendar]))).jobs
    assert found.p50_time - ORIGIN < 3600 < 86_400 < found.p90_time - ORIGIN < 86_400 + 1000
    assert found.on_time_chance == 1


def test_only_what_is_left_of_a_running_task_is_unsure():
    running = {"machineId": "brake-1", "jobId": "A", "startTime": stamp(-9000), "endTime": stamp(1000)}
    (found,) = assess_risk(*planned(shop([BRAKE], [job("A", bend(10_000))], fixed={"tasks": [running]}))).jobs
    assert found.p90_time - ORIGIN == pytest.approx(1000 * math.exp(FACTOR.inv_cdf(0.9)), rel=0.04)


def test_the_dates_hold_on_a_floor_that_runs_fresh_days_task_by_task():
    problem, plan = planned(make_problem(15, "routed", "spread", 1, plant=True))
    risk, met = assess_risk(problem, plan, 0.3), []
    assert risk == assess_risk(problem, plan, 0.3) != assess_risk(problem, plan, 0.3, seed=2)
    for seed in range(100):
        floor = Floor(Days(Instance(problem), Disturbances(spread=0.3, seed=seed)))
        floor.follow(plan, problem.start_time, NEVER)
        ends = {task.job_id: task.end_time for task in floor.tasks.values()}
        met += [ends[one.job_id] <= one.p90_time for one in risk.jobs]
    assert 0.85 <= sum(met) / len(met) <= 0.95


def test_a_missed_deadline_is_assessed_but_a_schedule_that_cannot_run_is_refused():
    problem, plan = planned(shop([BRAKE], [job("A", bend(100), deadlineTime=stamp(1)), job("B", bend(100))]))
    assert plan.violations
    assert len(assess_risk(problem, plan).jobs) == 2
    overlapping = [plan.tasks[0], replace(plan.tasks[1], start_time=ORIGIN + 50, end_time=ORIGIN + 150)]
    for tasks, words in ((plan.tasks[:1], "has 0 tasks"), (overlapping, "starts before brake-1 is free")):
        with pytest.raises(InvalidInputError, match=words):
            assess_risk(problem, replace(plan, tasks=tasks))


def test_the_work_is_bounded():
    problem, plan = planned(shop([BRAKE], [job(f"J{n}", bend(1)) for n in range(100)]))
    with pytest.raises(InvalidInputError, match="sampleCount: must be from 100 to 60,000"):
        assess_risk(problem, plan, sample_count=60_001)
