import pytest

from sheetshop_solver import (
    Options,
    StopReason,
    solve,
)
from sheetshop_solver.model.options import VARIANTS
from tests.shops import model, points, stored
from tests.solver.examples import solved


@pytest.fixture(scope="module")
def best_known():
    return points(solved(stored("varied-5"), max_generations=10))


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("adapt", [False, True])
def test_every_variant_finds_the_front_with_its_smallest_population(variant, adapt, best_known):
    options = {"variant": variant, "adapt_parameters": adapt, "population_size": VARIANTS[variant]}
    assert points(solved(stored("varied-5"), warm_start=False, max_generations=4, **options)) == best_known


def test_variant_and_adaptation_change_the_search_and_the_seed_repeats_it():
    def course(**options):
        result = solved(stored("routed-10"), max_generations=3, population_size=6, warm_start=False, **options)
        return [one.tasks for one in result.schedules], result.progress.repaired_fraction, result.progress.moves

    usual, adapted = course(), course(adapt_parameters=True)
    assert course(adapt_parameters=True) == adapted != usual != course(variant="DE/best/1/bin")


def test_a_front_that_has_stopped_improving_ends_the_run():
    seen = []
    result = solve(model(stored("varied-5")), Options(max_generations=500, stall_generations=5), seen.append)
    assert result.stop_reason is StopReason.STALLED
    assert seen[-1].hypervolume == pytest.approx(seen[-6].hypervolume, rel=1e-4)
