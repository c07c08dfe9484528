from hypothesis import given, settings

from make_shop import make_problem
from sheetshop_solver import Options, solve
from sheetshop_solver.algorithms.edd.simulation import edd_schedule
from sheetshop_solver.algorithms.gde3.starts import _ranks
from sheetshop_solver.checker import checked
from sheetshop_solver.instance.instance import Instance
from tests.shops import model, plants


@given(plants())
@settings(max_examples=60)
def test_a_ranked_start_with_topped_up_sheets_breaks_only_hard_rules(problem):
    instance = Instance(model(problem))
    ranks = _ranks(instance, edd_schedule(instance))
    assert sorted(ranks.values()) == list(range(len(instance.jobs)))
    checked(instance.problem, edd_schedule(instance, ranks, tops_up=True), may_break_hard_rules=True)


def test_a_large_overloaded_shop_is_far_ahead_of_edd_after_one_generation():
    result = solve(model(make_problem(1200, "mixed", "spread", 5, plant=True)), Options(max_generations=1))
    baseline = result.baseline.metrics
    lean = [one.metrics for one in result.schedules if one.metrics.sheet_count <= baseline.sheet_count]
    assert min(one.weighted_tardiness_seconds for one in lean) < 0.6 * baseline.weighted_tardiness_seconds
