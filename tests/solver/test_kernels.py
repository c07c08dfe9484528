import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sheetshop_solver import check
from sheetshop_solver.arrays import Encoding
from sheetshop_solver.edd.simulation import edd_schedule
from sheetshop_solver.kernels.annealing import TRIAL, anneal
from sheetshop_solver.kernels.genes import decode, gene_count
from sheetshop_solver.kernels.plan import new_plan
from tests.shops import model, shops, stored


@given(shops(), st.integers(0, 2**32), st.sampled_from([1, 4, 10**9]))
@settings(max_examples=60)
def test_any_genes_decode_to_a_legal_schedule(problem, seed, levels):
    encoding = Encoding(model(problem))
    genes = np.random.default_rng(seed).integers(0, levels + 1, gene_count(encoding.shop)) / levels  # ties, 0 and 1
    assert check(encoding.problem, encoding.schedule_of(genes)) == []


@given(shops())
@settings(max_examples=60)
def test_a_schedule_survives_its_genes(problem):
    encoding = Encoding(model(problem))
    baseline = edd_schedule(encoding.problem)
    decoded = encoding.schedule_of(encoding.genes_of(baseline))
    assert decoded.metrics.weighted_tardiness_seconds == baseline.metrics.weighted_tardiness_seconds
    assert decoded.metrics.waste_area_m2 <= baseline.metrics.waste_area_m2
    assert encoding.schedule_of(encoding.genes_of(decoded)) == decoded


@given(shops(most_jobs=20), st.integers(0, 2**32))
@settings(max_examples=60)
def test_scores_kept_move_by_move_equal_fresh_ones(problem, seed):
    encoding = Encoding(model(problem))
    plan, genes = new_plan(encoding.shop), np.random.default_rng(seed).random(gene_count(encoding.shop))
    decode(encoding.shop, plan, genes)
    trial = np.zeros(1, TRIAL)
    trial[["first_temperature", "last_temperature", "typical_weight", "effort"]] = 1e4, 1e2, 1, 100_000
    trial[["price", "least_price", "most_price", "area_ceiling", "least_tardiness"]] = 1e-4, 1e-5, 1e-3, 10**8, -1
    anneal(encoding.shop, plan, trial, genes, np.zeros(1, np.int64))
    assert not decode(encoding.shop, plan, genes)
    assert plan.state["area"] == trial["best_area"]
    assert plan.state["tardiness"] == pytest.approx(trial["best_tardiness"], abs=1e-6)


def test_genes_grow_with_the_operations():
    problem = model(stored("mixed-262"))
    operations = sum(len(job.operations) for job in problem.jobs)
    assert gene_count(Encoding(problem).shop) == 2 * operations + 262


def test_the_tests_run_with_bounds_checks():
    encoding = Encoding(model(stored("varied-5")))
    plan = new_plan(encoding.shop)
    with pytest.raises(IndexError):
        decode(encoding.shop, plan._replace(order=plan.order[:1]), np.zeros(gene_count(encoding.shop)))
