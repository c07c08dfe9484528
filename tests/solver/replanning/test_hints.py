from dataclasses import replace

import pytest

from make_shop import stamp
from sheetshop_solver import (
    Movement,
)
from tests.shops import center, job, points, shop, stored
from tests.solver.examples import (
    BRAKE,
    DAY,
    HOUR,
    WELD,
    bend,
    cut,
    ends,
    only,
    solved,
    weld,
)


def slack_shop(*more):
    jobs = [job(f"J{n}", cut(20 + n), bend(50 + 7 * n), share=0.5, due=DAY - n) for n in range(6)]
    return shop([center("laser", 2, True), center("brake", 2)], [*jobs, *more])


def postponed(schedule, seconds):
    tasks = [replace(t, start_time=t.start_time + seconds, end_time=t.end_time + seconds) for t in schedule.tasks]
    return replace(schedule, tasks=tasks)


@pytest.mark.parametrize("wait", [0, HOUR])
def test_without_a_gain_work_does_not_move(wait):
    hint = postponed(only(slack_shop(), warm_start=False, seed=7), wait)
    schedule = only(slack_shop(), hint=hint)
    assert (schedule.tasks, schedule.report.movement) == (hint.tasks, Movement(12, 0, 0, 0))


@pytest.mark.parametrize("wait", [0, HOUR])
@pytest.mark.parametrize("due", [None, 5 * HOUR, 2 * DAY])
def test_a_new_job_in_a_slack_shop_moves_nothing(wait, due):
    hint = postponed(only(slack_shop(), warm_start=False, seed=7), wait)
    schedule = only(slack_shop(job("new", cut(30), bend(40), share=1, due=due)), hint=hint)
    assert schedule.report.movement == Movement(12, 0, 0, 0)


def test_a_job_that_has_gone_moves_nothing():
    jobs = [job(name, bend(100), due=DAY) for name in "ABC"]
    hint = only(shop([BRAKE], jobs))
    assert only(shop([BRAKE], jobs[1:]), hint=hint).report.movement == Movement(2, 0, 0, 0)


def test_a_rush_job_moves_only_what_is_in_its_way():
    jobs = [job("A", bend(100), due=DAY), job("B", weld(100), due=DAY)]
    hint = only(shop([BRAKE, WELD], jobs))
    schedule = only(shop([BRAKE, WELD], [*jobs, job("rush", bend(30), due=30)]), hint=hint)
    assert (ends(schedule), schedule.report.movement) == ({"rush": 30, "A": 130, "B": 100}, Movement(2, 1, 30, 0))


def test_a_hint_of_another_problem_does_no_harm():
    hint = only(shop([WELD], [job("J0", weld(10), weld(10), weld(10)), job("stranger", weld(5))]))
    assert points(solved(slack_shop(), hint=hint)) == [(3, 0)]


def test_a_new_job_in_a_slack_shop_delays_the_plan_by_no_more_than_its_own_work():
    problem = stored("mixed-80")
    for one in problem["jobs"]:
        one["dueTime"] = stamp(300 * 86_400)
    hint = solved(problem, max_generations=3, population_size=6).schedules[0]
    jobs = [*problem["jobs"], problem["jobs"][17] | {"id": "new"}]  # 672 s of work
    schedule = solved(problem | {"jobs": jobs}, max_generations=25, population_size=6, hint=hint).schedules[0]
    assert schedule.metrics.makespan_seconds <= hint.metrics.makespan_seconds + 1000
