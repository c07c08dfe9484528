import json
import subprocess
import sys

import pytest
from hypothesis import given, settings

from check_result import check as reference_check
from make_shop import make_problem
from sheetshop_solver import Algorithm, Control, Options, StopReason, solve
from sheetshop_solver.algorithms.exact.relaxation import least_tardiness
from tests.brute_force import true_front
from tests.shops import PLATE, PROBLEMS, as_json, center, job, model, operation, points, shop, shops, stored

BEST_KNOWN = json.loads((PROBLEMS / "best_known.json").read_text())


def exact(problem, seconds=200, **more):
    return solve(model(problem), Options(algorithm=Algorithm.EXACT, time_limit=seconds, **more), control=Control(1))


def front(result):
    metrics = [schedule.metrics for schedule in result.schedules]
    return [(round(one.waste_area_m2, 5), round(one.weighted_tardiness_seconds, 5)) for one in metrics]


@settings(max_examples=80)
@given(shops(most_jobs=3))
def test_its_front_is_that_of_brute_force(problem):
    result, expected = exact(problem), true_front(model(problem))
    assert front(result) == expected
    assert result.stop_reason is StopReason.OPTIMAL
    assert all(schedule.proof.proven for schedule in result.schedules)
    assert least_tardiness(model(problem)) <= expected[-1][1] + 1e-5


@pytest.mark.parametrize("name", ["varied-5", "uniform-5", "routed-5"])
def test_it_proves_the_known_fronts(name):
    result = exact(stored(name))
    assert [list(point) for point in points(result)] == BEST_KNOWN[name]["front"]
    assert result.stop_reason is StopReason.OPTIMAL
    assert reference_check(stored(name), as_json(result))[0] == []


@pytest.mark.parametrize("seed", range(8))
def test_the_main_search_finds_the_exact_front(seed):
    problem = make_problem(4, ["varied", "uniform", "routed", "mixed"][seed % 4], "own", seed, False)
    assert front(solve(model(problem), Options(max_generations=30))) == front(exact(problem))


def test_a_task_without_a_class_leaves_the_class_as_it_was():
    # In the order of their due times, C still pays for a -> b: it ends at 130, 100 s late. No other order is better.
    jobs = [
        job("A", operation("press", 10, setupClass="a"), due=10, weight=9),
        job("B", operation("press", 10), due=20),
        job("C", operation("press", 10, setupClass="b"), due=30),
    ]
    assert points(exact(shop([center("press", defaultChangeoverDuration="100s")], jobs))) == [(0, 100)]


def test_two_small_sheets_can_waste_less_than_one_large():
    # One plate wastes 0.4 m² and ends at 30. Two offcuts waste nothing, and end at 20 and 40.
    offcut = {"id": "offcut", "lengthMm": 1000, "widthMm": 300}
    jobs = [job(name, operation("laser", 10), due=30, share=0.3) for name in "AB"]
    result = exact(shop([center("laser", sheets=True, setupDuration="10s")], jobs, sheetTypes=[PLATE, offcut]))
    assert (front(result), points(result)) == ([(0, 10), (0.4, 0)], [(2, 10), (1, 0)])


@pytest.mark.parametrize("weights", [(1 / 3, 0.3333), (0.1 + 0.2, 2**0.5), (1e9, 1e-9)])
def test_awkward_weights_give_the_best_order(weights):
    jobs = [job(f"J{n}", operation("press", 100), due=100, weight=weight) for n, weight in enumerate(weights)]
    (schedule,) = exact(shop([center("press")], jobs), warm_start=False).schedules
    assert schedule.metrics.weighted_tardiness_seconds == pytest.approx(100 * min(weights))
    assert schedule.proof.tardiness_bound_seconds <= schedule.metrics.weighted_tardiness_seconds


@pytest.mark.parametrize("name", ["routed-10", "routed-262"])
def test_out_of_time_it_gives_bounds(name):
    result = exact(stored(name), seconds=0.7)
    assert result.stop_reason is StopReason.TIME_LIMIT
    assert points(result)[0] <= tuple(BEST_KNOWN[name]["edd"])
    for schedule in result.schedules:
        known = min(late for sheets, late in BEST_KNOWN[name]["front"] if sheets <= schedule.metrics.sheet_count)
        assert not schedule.proof.proven
        assert 0 < schedule.proof.tardiness_bound_seconds <= known


def test_a_cancelled_run_keeps_what_it_found():
    control, reports = Control(1), []

    def cancel_at_the_first_gain(progress):
        reports.append(progress)
        if progress.front != reports[0].front:
            control.cancel()

    options = Options(algorithm=Algorithm.EXACT, time_limit=3600)
    result = solve(model(stored("uniform-10")), options, cancel_at_the_first_gain, control)
    assert result.stop_reason is StopReason.CANCELLED
    assert points(result)[-1][1] < result.baseline.metrics.weighted_tardiness_seconds
    assert [one.hypervolume for one in reports] == sorted(one.hypervolume for one in reports)


def test_without_ortools_the_refusal_names_the_extra():
    program = "import sys; sys.modules['ortools'] = None; from sheetshop_cli.main import main; sys.exit(main())"
    arguments = ["solve", PROBLEMS / "varied-5.json", "--algorithm", "exact"]
    done = subprocess.run([sys.executable, "-c", program, *arguments], capture_output=True, text=True)
    assert done.returncode == 2
    assert "sheetshop[exact]" in done.stderr
