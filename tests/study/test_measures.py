import pytest

from sheetshop_solver import Algorithm, Options, StopReason
from sheetshop_study import Box, Spread, Trace, generations_to_feasible, running_metric, tardiness_by_waste, trace
from sheetshop_study.measures import best_front
from tests.shops import model, stored


def run(*fronts, feasible_at=None):
    return Trace(
        options=Options(),
        seconds=1,
        stop_reason=StopReason.MAX_GENERATIONS,
        front=fronts[-1],
        fronts=list(fronts),
        baseline=(10, 100),
        generations_to_feasible=feasible_at,
    )


def test_hypervolume_is_the_share_of_a_box_around_all_runs():
    one, other = run([(10, 100), (20, 0)]), run([(10, 50)])
    box = Box.around([one, other])
    assert box == Box((10, 0), (21, 110))
    assert box.hypervolume(one.front) == pytest.approx((11 * 10 + 1 * 100) / (11 * 110))
    assert box.hypervolume(other.front) == pytest.approx(60 / 110)
    assert box.hypervolume([]) == 0
    assert Box.around([run([(10, 100)])]).hypervolume([(10, 100)]) == 1


def test_generations_count_only_runs_that_became_feasible():
    runs = [run([], feasible_at=generation) for generation in (10, 11, 11, 11, 12, None)]
    spread = generations_to_feasible(runs)
    assert (spread.mean, round(spread.deviation, 2), spread.count) == (11, 0.63, 5)
    assert generations_to_feasible(runs[-1:]) is None


def test_tardiness_at_a_level_is_the_least_with_no_more_waste():
    runs = [run([(1, 90), (2, 50)]), run([(2, 70), (3, 30)]), run([])]
    assert tardiness_by_waste(runs) == {1: Spread(90, 0, 1), 2: Spread(60, 10, 2), 3: Spread(40, 10, 2)}
    assert best_front(runs) == [(1, 90), (2, 50), (3, 30)]


def test_the_running_metric_is_the_distance_to_the_last_front():
    # Scaled, the last front is (0, 1) and (1, 0), and the one before it is (1, 1): 1 from both.
    assert running_metric(run([], [(4, 100)], [(2, 100), (4, 50)])) == {2: pytest.approx(1), 3: 0}
    assert running_metric(run([(2, 900)], [(2, 0)])) == {1: pytest.approx(1), 2: 0}
    assert running_metric(run([])) == {}


@pytest.mark.parametrize("algorithm", Algorithm)
def test_any_algorithm_can_be_measured(algorithm):
    generations = 12 if algorithm in (Algorithm.GDE3, Algorithm.STUDY) else None
    one = trace(model(stored("varied-5")), Options(algorithm=algorithm, max_generations=generations, time_limit=200))
    assert 0 < Box.around([one]).hypervolume(one.front) <= 1
    assert [spread.mean for spread in tardiness_by_waste([one]).values()] == [late for _, late in one.front]
    assert list(running_metric(one).values())[-1:] == ([] if algorithm is Algorithm.EDD else [0])
