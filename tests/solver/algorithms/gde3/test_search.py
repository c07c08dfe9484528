import json
import random
import threading
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from check_result import check as reference_check
from front_gap import gap
from sheetshop_solver import Algorithm, Control, IllegalScheduleError, InvalidInputError, Options, StopReason, solve
from sheetshop_solver.algorithms.gde3.encoding.encoding import Encoding
from tests.brute_force import true_front
from tests.shops import PLATE, PROBLEMS, as_json, center, job, model, operation, points, shop, shops, stored

BEST = json.loads((PROBLEMS / "best_known.json").read_text())


@given(shops(), st.booleans(), st.integers(0, 2**32 - 1))
@settings(max_examples=120)
def test_any_shop_gets_a_legal_pareto_set(problem, warm_start, seed):
    options = Options(max_generations=2, population_size=4, warm_start=warm_start, seed=seed)
    result = solve(model(problem), options)
    assert reference_check(problem, as_json(result))[0] == []
    baseline = result.baseline.metrics
    assert not warm_start or any(
        one.metrics.waste_area_m2 <= baseline.waste_area_m2 + 1e-9
        and one.metrics.weighted_tardiness_seconds <= baseline.weighted_tardiness_seconds + 1e-9
        for one in result.schedules
    )


@given(shops(most_jobs=3, longest_route=2))
@settings(max_examples=60)
def test_tiny_shops_get_their_true_front(problem):
    # Trying everything keeps lots whole, and the search may do better by dividing one over small sheets.
    problem = problem | {"jobs": [job | {"quantity": 1} for job in problem["jobs"]]}
    result = solve(model(problem), Options(max_generations=6))
    found = [(one.metrics.waste_area_m2, one.metrics.weighted_tardiness_seconds) for one in result.schedules]
    assert np.array(found) == pytest.approx(np.array(true_front(model(problem))), abs=1e-4)


@pytest.mark.parametrize("name", [name for name in BEST if name.endswith(("-5", "-10"))])
def test_small_problems_reach_their_best_known_front(name):
    assert gap(points(solve(model(stored(name)), Options(max_generations=12))), BEST[name]["front"]) <= 0


def test_quality_at_a_fixed_effort():
    assert gap(points(solve(model(stored("mixed-80")), Options(max_generations=12))), BEST["mixed-80"]["front"]) < 0.04


def test_a_perfect_packing_is_found():
    # Synthetic triplets, after Falkenauer (1996): each sheet must hold exactly three jobs and no spare room.
    draw, shares = random.Random(1), []
    for _ in range(10):
        first = draw.randint(380, 490)
        second = draw.randint(250, (1000 - first) // 2)
        shares += [first, second, 1000 - first - second]
    draw.shuffle(shares)
    jobs = [job(f"J{n}", operation("laser"), share=share / 1000) for n, share in enumerate(shares)]
    result = solve(model(shop([center("laser", sheets=True)], jobs)), Options(max_generations=30))
    assert result.baseline.metrics.sheet_count > 10
    assert (points(result), result.stop_reason) == ([(10, 0)], StopReason.OPTIMAL)


def test_a_machine_waits_for_an_urgent_job():
    # Starting LONG at once makes RUSH 90 s late. Idling 10 s makes nothing late.
    jobs = [job("LONG", operation("mill", 100), due=200), job("RUSH", operation("mill", 10), release=10, due=20)]
    result = solve(model(shop([center("mill")], jobs)), Options(max_generations=3))
    assert result.baseline.metrics.weighted_tardiness_seconds == 90
    assert points(result) == [(0, 0)]


def test_packing_beats_first_fit():
    # First fit, in this order or by falling size, needs three sheets. 0.4 + 0.3 + 0.3 twice needs two.
    jobs = [job(f"J{n}", operation("laser"), share=share) for n, share in enumerate([0.4, 0.4, 0.3, 0.3, 0.3, 0.3])]
    result = solve(model(shop([center("laser", sheets=True)], jobs)), Options(max_generations=50))
    assert result.baseline.metrics.sheet_count == 3
    assert (points(result), result.stop_reason) == ([(2, 0)], StopReason.OPTIMAL)


def test_a_sheet_is_of_the_smallest_type_that_holds_it():
    types = [PLATE, {"id": "half", "lengthMm": 500, "widthMm": 1000}]
    problem = shop([center("laser", sheets=True)], [job("A", operation("laser"), share=0.5)], sheetTypes=types)
    result = solve(model(problem), Options(max_generations=1))
    assert [sheet.sheet_type_id for sheet in result.baseline.sheets] == ["plate"]
    assert [sheet.sheet_type_id for sheet in result.schedules[0].sheets] == ["half"]


def test_jobs_with_no_machine_in_common_do_not_share_a_sheet():
    jobs = [job(f"J{n}", operation("laser", machineDurations={f"laser-{n}": "5s"}), share=0.1) for n in (1, 2)]
    result = solve(model(shop([center("laser", 2, sheets=True)], jobs)), Options(max_generations=2))
    assert (points(result), result.baseline.metrics.sheet_count) == ([(2, 0)], 2)


def test_a_seed_and_a_generation_count_decide_the_schedules_on_any_number_of_cores():
    problem, options = model(stored("mixed-80")), Options(max_generations=2, seed=7)
    one, two, many = (solve(problem, options, control=Control(cores)).schedules for cores in (1, 2, 16))
    assert one == two == many
    assert solve(problem, Options(max_generations=2, seed=8)).schedules != one


def test_runs_in_threads_disturb_neither_each_other_nor_the_callers_random_numbers():
    problem, options, results = model(stored("varied-10")), Options(max_generations=5, warm_start=False), []
    alone = solve(problem, options)
    before = np.random.get_state()[1].tolist(), random.getstate()
    threads = [threading.Thread(target=lambda: results.append(solve(problem, options))) for _ in range(3)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert [(one.schedules, one.progress.moves) for one in results] == [(alone.schedules, alone.progress.moves)] * 3
    assert (np.random.get_state()[1].tolist(), random.getstate()) == before


def test_progress_comes_for_every_generation():
    updates = []
    result = solve(model(stored("varied-10")), Options(max_generations=9, warm_start=False), updates.append)
    assert result.stop_reason is StopReason.MAX_GENERATIONS
    assert [(one.generation, one.evaluations) for one in updates] == [(n, 8 * n) for n in range(1, 10)]
    assert all(0 < a.hypervolume <= b.hypervolume <= 1 and a.moves < b.moves for a, b in pairwise(updates))
    assert updates[0].repaired_fraction == 1  # random genes never keep a route's order
    assert {(one.feasible_fraction, one.generations_to_feasible) for one in updates} == {(1, 1)}
    assert list(updates[-1].front) == [one.metrics for one in result.schedules]


def test_a_warm_start_needs_no_repair():
    assert solve(model(stored("varied-10")), Options(max_generations=1)).progress.repaired_fraction == 0


@pytest.mark.parametrize("warm_start", [True, False])
def test_a_time_limit_that_has_already_passed_still_gives_a_schedule(warm_start):
    result = solve(model(stored("mixed-80")), Options(time_limit=1e-6, warm_start=warm_start))
    assert (result.stop_reason, len(result.schedules), result.progress) == (StopReason.TIME_LIMIT, 1, None)


def test_a_cancelled_run_keeps_its_best_front():
    control = Control()
    result = solve(model(stored("mixed-80")), Options(time_limit=3600), lambda progress: control.cancel(), control)
    assert (result.stop_reason, result.progress.generation) == (StopReason.CANCELLED, 1)
    assert result.schedules[0].metrics.weighted_tardiness_seconds < result.baseline.metrics.weighted_tardiness_seconds


def test_edd_returns_the_baseline():
    result = solve(model(stored("mixed-80")), Options(algorithm=Algorithm.EDD))
    assert (list(result.schedules), result.stop_reason) == ([result.baseline], StopReason.COMPLETED)


def test_faults_of_the_problem_and_the_options_come_together():
    with pytest.raises(InvalidInputError) as refusal:
        solve(model(shop([center("mill")], [])), Options(time_limit=-1, population_size=3))
    assert [fault.field for fault in refusal.value.faults] == ["jobs", "options.timeLimit", "options.populationSize"]


def test_an_illegal_schedule_never_leaves_the_solver(monkeypatch):
    honest = Encoding.schedule_of

    def forgetful(self, genes):
        schedule = honest(self, genes)
        schedule.tasks.pop()
        return schedule

    monkeypatch.setattr(Encoding, "schedule_of", forgetful)
    with pytest.raises(IllegalScheduleError, match="has 0 tasks"):
        solve(model(stored("varied-5")), Options(max_generations=1))
