import statistics
from dataclasses import replace

import pytest

from make_shop import make_problem
from sheetshop_solver import Disturbances, IllegalScheduleError, InvalidInputError, Options, Policy, compare_policies
from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.simulation import floor, policies
from sheetshop_solver.simulation.days import Days
from tests.shops import ORIGIN, center, job, model, operation, shop
from tests.solver.examples import BRAKE, LASER, bend, cut

QUICK = Options(max_generations=2, population_size=4)
ROUGH = Disturbances(spread=0.3, time_between_breakdowns=20_000, repair_duration=600, scrap_chance=0.2, rush_chance=0.2)


def test_each_policy_changes_only_what_it_may():
    # A runs until 100, and B and C are planned in that order. Then D arrives, which takes so long that B will be late
    # whatever happens. Only by swapping B and C, which is a change, can C still be on time.
    jobs = [
        job("A", bend(100), due=100, weight=99),
        job("B", bend(100), due=200),
        job("C", bend(100), due=300, weight=5),
    ]
    jobs.append(job("D", bend(100), release=50, due=200, weight=9))
    found = compare_policies(
        model(shop([BRAKE], jobs)), Disturbances(), options := replace(QUICK, max_generations=10)
    ).outcomes
    assert {
        policy.value: ("".join(task.job_id for task in one.schedule.tasks), one.change_count)
        for policy, one in found.items()
    } == {
        "edd": ("ABDC", 0),
        "kept": ("ADBC", 0),
        "calm": ("ADCB", 1),
        "free": ("ADCB", 1),
    }
    strict = compare_policies(
        model(shop([BRAKE], jobs)), Disturbances(), replace(options, max_changes=0), [Policy.CALM]
    )
    assert strict.outcomes[Policy.CALM].change_count == 0


def test_scrap_is_made_again_from_the_first_step():
    problem = model(shop([LASER, BRAKE], [job("A", cut(40), bend(400), share=0.1, quantity=4)]))
    seen = set()
    for seed in range(8):
        found = compare_policies(problem, Disturbances(scrap_chance=1, seed=seed), QUICK, [Policy.KEPT])
        ran = found.outcomes[Policy.KEPT].schedule
        assert [(part.job_id, part.quantity) for s in ran.sheets for part in s.parts] == [("A spoiled", 4), ("A", 1)]
        seen.add(tuple(task.end_time - task.start_time for task in ran.tasks))
    assert seen == {(40, 10, 400), (40, 400, 10, 100)}  # found at the laser, or at the brake


def test_the_planner_never_sees_the_future(monkeypatch):
    def solve(problem, *arguments, **more):
        seen.append(problem)
        return real(problem, *arguments, **more)

    seen, real, history = [], policies.solve, model(make_problem(8, "uniform", "spread", 1, plant=True))
    monkeypatch.setattr(policies, "solve", solve)
    found = compare_policies(history, ROUGH, QUICK, [Policy.KEPT])
    assert min(found.breakdown_count, found.rush_order_count, found.scrapped_job_count) > 0
    stated = {one.id: [step.duration for step in one.operations] for one in history.jobs}
    closures = [[c for at in one.work_centers for m in at.machines for c in m.closures] for one in seen]
    assert closures[-1]
    for problem, known in zip(seen, closures, strict=True):
        assert all(closure.start_time <= problem.start_time for closure in known)
        for one in problem.jobs:
            assert (one.release_time or 0) <= problem.start_time
            assert [step.duration for step in one.operations] == stated[one.id.removesuffix(" rush")]


def test_a_jobs_draws_do_not_depend_on_the_other_jobs():
    def durations(jobs, seed=1):
        days = Days(Instance(replace(history, jobs=jobs)), replace(ROUGH, seed=seed))
        return {one.id: one.operations for one in days.actual.problem.jobs}

    history = model(make_problem(20, "mixed", "spread", 1, plant=False))
    assert durations(history.jobs[:9:-1]).items() < durations(history.jobs).items()
    assert durations(history.jobs) != durations(history.jobs, seed=2)


def test_the_draws_have_the_sizes_that_were_asked_for():
    days = Days(
        Instance(model(shop([center("mill")], [job(f"J{n}", operation("mill", 1000)) for n in range(2000)]))), ROUGH
    )
    works = [one.operations[0].duration for one in days.actual.problem.jobs]
    assert (statistics.mean(works), statistics.stdev(works)) == pytest.approx((1000, 300), abs=25)
    assert (len(days.rush_orders), len(days.scrap)) == pytest.approx((400, 480), rel=0.15)
    downs = [one.end_time - one.start_time for one in days.breakdowns["mill-1"]]
    assert (len(downs), statistics.mean(downs)) == pytest.approx((4e6 / 20_600, 600), rel=0.2)


def test_a_floor_that_cheats_is_caught(monkeypatch):
    real = floor.Floor._timed
    monkeypatch.setattr(floor.Floor, "_timed", lambda *a: (replace(t, end_time=t.end_time - 1) for t in real(*a)))
    with pytest.raises(IllegalScheduleError, match="does not take"):
        compare_policies(model(shop([BRAKE], [job("A", bend(100))])), Disturbances(spread=0.1), QUICK)


@pytest.mark.parametrize(
    ("given", "field"),
    [
        ({"spread": float("nan")}, "spread"),
        ({"scrap_chance": 1.1}, "scrapChance"),
        ({"time_between_breakdowns": 0}, "timeBetweenBreakdowns"),
        ({"time_between_breakdowns": 1, "repair_duration": 1}, "timeBetweenBreakdowns"),
    ],
)
def test_disturbances_out_of_range_are_refused(given, field):
    with pytest.raises(InvalidInputError) as refusal:
        compare_policies(model(shop([BRAKE], [job("A", bend(10**5))])), Disturbances(**given), QUICK)
    assert [fault.field for fault in refusal.value.faults] == [f"disturbances.{field}"]


def test_a_history_may_begin_with_done_work_but_not_with_fixed_work():
    jobs = [job("A", bend(100, doneQuantity=3), quantity=4), job("B", bend(100, doneQuantity=1))]
    problem = model(shop([BRAKE], jobs))
    for outcome in compare_policies(problem, Disturbances(scrap_chance=1), QUICK).outcomes.values():
        assert [task.end_time - ORIGIN for task in outcome.schedule.tasks] == [25]
    with pytest.raises(InvalidInputError, match="cannot keep fixed work"):
        compare_policies(replace(problem, fixed=replace(problem.fixed, tasks=outcome.schedule.tasks)), Disturbances())
