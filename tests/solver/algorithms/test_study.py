import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings

from check_result import check as reference_check
from sheetshop_solver import Algorithm, Control, Options, StopReason, evaluate, solve
from sheetshop_solver.algorithms.study import gene_count
from sheetshop_solver.algorithms.study.encoding import Encoding
from sheetshop_solver.algorithms.study.normalization import nadir_point
from sheetshop_solver.evolution import Gde3, LargeGde3
from tests.shops import as_json, center, job, model, operation, points, shop, shops, stored

STUDY = Options(algorithm=Algorithm.STUDY)
CENTERS = [center("laser", sheets=True, setupDuration="100s"), center("press")]
PAIR = shop(
    CENTERS,
    [
        job("A", operation("laser", 10), operation("press", 5), due=115, share=0.3),
        job("B", operation("laser", 200), operation("press", 5), due=425, share=0.3),
    ],
)


def test_two_jobs_with_known_optima():
    # Together the sheet is cut at 310, and A is 200 s late. Apart, A ends at 115 and B at 415.
    result = solve(model(PAIR), STUDY)
    assert points(result) == [(1, 200), (2, 0)]
    assert reference_check(PAIR, as_json(result))[0] == []


def test_the_defaults_are_the_tuned_ones_and_the_seed_decides():
    problem, reports = model(stored("varied-10")), []
    result = solve(problem, replace(STUDY, max_generations=25), reports.append)
    options = result.options
    assert (options.population_size, options.crossover_rate, options.scale_factor) == (800, 1, 1)
    assert (result.stop_reason, result.progress.evaluations) == (StopReason.MAX_GENERATIONS, 25 * 800)
    assert reports[0].feasible_fraction < 0.5
    assert result.progress.generations_to_feasible == next(r.generation for r in reports if r.feasible_fraction == 1)
    assert [one.hypervolume for one in reports] == sorted(one.hypervolume for one in reports)
    assert solve(problem, options).schedules == result.schedules
    assert solve(problem, replace(options, seed=2)).schedules != result.schedules


def test_repair_keeps_one_sheet_for_each_job_and_one_order_throughout():
    encoding = Encoding(model(PAIR))
    starts, flags = [0.9, 0.1, 0.2, 0.8], [0.7, 0.2, 0.4, 0.5]  # B's sheet is first; A's press gene has no say
    genes = np.array([starts + flags, starts + [1.0] * 4, starts + [0.0] * 4])
    trials = encoding.repair(genes, np.random.default_rng(1))
    assert (genes[0, :4] * encoding.matrices.horizon).round().tolist() == [300, 410, 0, 300]
    assert genes[0, 4:].tolist() == [1, 0, 0, 1]
    assert (np.sort(genes[:, 4:].reshape(-1, 2)) == [0, 1]).all()
    assert trials.scores["repaired"].all()
    assert not encoding.repair(genes, np.random.default_rng(2)).scores["repaired"].any()


def test_area_and_material_are_left_as_constraints():
    jobs = [job(name, operation("laser", 1), share=0.75) for name in "AB"]
    for material, violation in (("S355", 0.5), ("S700", 1.5)):
        jobs[1]["material"] = material
        together = np.array([[0.0] * 4 + [1, 0, 1, 0]])
        trials = Encoding(model(shop(CENTERS, jobs))).repair(together, np.random.default_rng(1))
        assert trials.scores["violation"] == pytest.approx([violation])


@settings(max_examples=60)
@given(shops(most_jobs=5, longest_route=4))
def test_every_individual_without_violation_is_a_legal_schedule(problem):
    for one in problem["jobs"]:
        by_center = {step["workCenterId"]: step | {"machineDurations": {}} for step in one["operations"]}
        one["operations"] = list(by_center.values())
    problem["jobs"] = [one for one in problem["jobs"] if one["operations"][0]["workCenterId"].startswith("cut")]
    assume(problem["jobs"])
    problem, random = model(problem), np.random.default_rng(1)
    encoding = Encoding(problem)
    trials = encoding.repair(random.random((60, gene_count(problem))), random)
    feasible = np.flatnonzero(trials.scores["violation"] == 0)
    assert len(feasible)
    for one in feasible[:10]:
        schedule = encoding.schedule_of(trials, one)
        found = evaluate(problem, schedule)
        assert found.violations == []
        metrics = found.metrics
        assert trials.objectives[one] == pytest.approx([metrics.waste_area_m2, metrics.weighted_tardiness_seconds])


@pytest.mark.parametrize("feasible_share", [0, 0.3, 0.8, 1])
def test_selection_on_matrices_keeps_what_pymoode_keeps(feasible_share):
    random, size = np.random.default_rng(3), 200
    genes, ones = random.random((size, 3)), np.ones(size)
    theirs = Gde3(genes, variant="DE/rand/1/bin", seed=1)
    ours = LargeGde3(genes, crossover_rate=1, scale_factor=1, seed=1)
    trials = {}  # by parent, since the two order their populations differently
    for parents in ([None] * size, None):
        objectives, violations = random.random((size, 2)), random.random(size) * (random.random(size) > feasible_share)
        order = list(range(size)) if parents else [trials[record] for record in theirs.records]
        records = [tuple(point) for point in objectives]
        theirs.tell(theirs.ask(ones, ones), objectives[order], violations[order], [records[one] for one in order])
        ours.tell(ours.ask(), objectives, violations)
        trials = {record: one for one, record in enumerate(records)}
        assert sorted(theirs.records) == sorted(map(tuple, ours.objectives))


def test_normalisation_scales_both_objectives_and_so_changes_nothing():
    problem, options = model(stored("uniform-5")), replace(STUDY, max_generations=10)
    assert points(solve(problem, replace(options, normalize=True))) == points(solve(problem, options))
    # Alone on a sheet each wastes 0.7 m². A ends at the horizon, 420, and B 115 s earlier, which is in time.
    assert nadir_point(model(PAIR)).tolist() == pytest.approx([1.4, 305])


def test_without_a_feasible_individual_there_is_no_schedule():
    jobs = [job(f"J{n}", operation("laser", 1), share=0.9) for n in range(20)]
    result = solve(model(shop(CENTERS, jobs)), replace(STUDY, population_size=4, max_generations=2))
    assert list(result.schedules) == []
    assert (result.progress.feasible_fraction, result.progress.generations_to_feasible) == (0, None)


def test_it_stops_when_cancelled_or_out_of_time():
    problem, control = model(stored("routed-5")), Control(1)
    result = solve(problem, STUDY, lambda progress: progress.generation == 3 and control.cancel(), control)
    assert (result.stop_reason, result.progress.generation) == (StopReason.CANCELLED, 3)
    assert result.schedules
    assert solve(problem, replace(STUDY, time_limit=0.2, normalize=True)).stop_reason is StopReason.TIME_LIMIT


def test_it_runs_without_a_cache_and_compiling_does_not_use_up_the_time(tmp_path):
    (tmp_path / "file").touch()
    program = (
        "from tests.solver.algorithms.test_study import *; "
        "print(solve(model(PAIR), replace(STUDY, time_limit=2.5, max_generations=3)).stop_reason.name)"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "file"), "PYTHONPATH": os.pathsep.join(sys.path)}
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, env=environment)
    assert done.stdout == "MAX_GENERATIONS\n", done.stderr
