from hypothesis import given
from hypothesis import strategies as st

from sheetshop_solver import Metrics
from sheetshop_solver.algorithms.gde3.front import Front
from sheetshop_solver.algorithms.gde3.individual import Individual
from sheetshop_solver.analysis.pareto import point_of
from sheetshop_solver.kernels.state.draft import TOTALS

pairs = st.tuples(st.integers(0, 30), st.integers(0, 30))


def front_of(capacity, baseline, others):
    front = Front(capacity, baseline)
    for metrics in (Metrics(0, *point, 0, 0) for point in (baseline, *others)):
        front.offer(Individual(None, metrics, point_of(metrics), [0] * TOTALS, None, 0))
    return [member.point for member in front.members]


@given(pairs, st.lists(pairs))
def test_it_holds_exactly_the_points_that_nothing_dominates(baseline, others):
    offered = {baseline, *others}
    best = [a for a in sorted(offered) if not any(b != a and b[0] <= a[0] and b[1] <= a[1] for b in offered)]
    assert front_of(100, baseline, others) == best


@given(st.permutations([(n, 30 - n) for n in range(31)]), st.integers(1, 29))
def test_a_full_front_keeps_its_ends_and_an_answer_to_the_baseline(others, waste):
    kept = front_of(4, (waste, 30 - waste), others)
    assert len(kept) == 4
    assert {(0, 30), (30, 0), (waste, 30 - waste)} <= set(kept)


def test_the_last_digits_of_a_sum_are_no_trade():
    assert front_of(4, (1, 0.1 + 0.2), [(2, 0.3)]) == [(1, 0.3)]


def test_a_full_front_keeps_the_leanest_schedule_that_beats_the_baseline():
    others = [(0, 900), (1, 9), (2, 8), (3, 7), (40, 3), (80, 0)]
    assert front_of(4, (3, 10), others) == [(0, 900), (1, 9), (3, 7), (80, 0)]
