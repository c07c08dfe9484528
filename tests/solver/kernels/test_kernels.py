from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sheetshop_solver import Objective, Options
from sheetshop_solver.algorithms.edd.simulation import edd_schedule
from sheetshop_solver.algorithms.gde3.encoding.encoding import Encoding
from sheetshop_solver.algorithms.gde3.move_shares import MoveShares
from sheetshop_solver.checker import checked
from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.kernels.annealer import anneal
from sheetshop_solver.kernels.decoder import decode
from sheetshop_solver.kernels.state.draft import CHANGES, TOTALS, VIOLATION, new_draft
from sheetshop_solver.kernels.state.genes import gene_count
from sheetshop_solver.kernels.state.trial import GOAL, PACE, Trial
from tests.shops import model, plants, shops, stored

ALL_TIMED = Options(objectives=(Objective.EARLINESS, Objective.ENERGY, Objective.MAKESPAN))
PRICED = [Options(objectives=(Objective.COST, other)) for other in (Objective.TARDINESS, Objective.WASTE)]


def encoded(problem, options=None, hinted=False):
    instance = Instance(model(problem))
    baseline = edd_schedule(instance)
    sheets = {sheet.id: sheet for sheet in baseline.sheets}
    return Encoding(
        instance, replace(options or Options(), hint=baseline if hinted else None), [baseline], sheets
    ), baseline


@given(shops() | plants(), st.integers(0, 2**32), st.sampled_from([1, 4, 10**9]))
@settings(max_examples=100)
def test_any_genes_decode_to_a_schedule_that_can_break_only_hard_rules(problem, seed, levels):
    encoding, _ = encoded(problem)
    draft = new_draft(encoding.data)
    genes = np.random.default_rng(seed).integers(0, levels + 1, gene_count(encoding.data)) / levels  # ties, 0 and 1
    decode(encoding.data, draft, genes)
    if draft.tasks["end"].max() <= encoding.data.rules["horizon"]:
        schedule = checked(model(problem), encoding.schedule_of(genes), may_break_hard_rules=True)
        assert bool(schedule.violations) == bool(draft.totals[VIOLATION])


@given(shops() | plants(hard_rules=False))
@settings(max_examples=80)
def test_a_schedule_survives_its_genes(problem):
    encoding, baseline = encoded(problem)
    decoded = encoding.schedule_of(encoding.genes_of(baseline))
    assert decoded.metrics.weighted_tardiness_seconds <= baseline.metrics.weighted_tardiness_seconds
    assert decoded.metrics.waste_area_m2 <= baseline.metrics.waste_area_m2
    assert encoding.schedule_of(encoding.genes_of(decoded)).metrics == decoded.metrics


@given(
    shops(most_jobs=20) | plants(), st.integers(0, 2**32), st.sampled_from([None, ALL_TIMED, *PRICED]), st.booleans()
)
@settings(max_examples=150)
def test_the_totals_after_every_move_equal_fresh_ones(problem, seed, options, hinted):
    data = encoded(problem, options, hinted)[0].data
    draft, fresh, genes = new_draft(data), new_draft(data), np.random.default_rng(seed).random(gene_count(data))
    decode(data, draft, genes)
    trial = Trial(
        np.zeros(1, PACE), np.zeros(TOTALS, GOAL), MoveShares(data).for_trials(1, data)[0], np.zeros(1, np.int64)
    )
    trial.goals[["weight", "price", "least_price", "most_price", "bound"]] = (1e-5, 1e-5, 1e-5, 1e-4, -1)

    def run(effort):
        trial.pace[:] = (1e4, 1e2, 1, 1e9, effort)
        anneal(data, draft, trial, genes)

    for effort in [*[1] * 19, 20_000] * 5:  # single moves, and long stretches with tidying in them
        run(effort)
        run(0)  # only writes the draft as it is into the genes
        decode(data, fresh, genes)
        short_of_stock = data.rules["limited"][0] and draft.totals[VIOLATION]  # decoding then tries other types
        # A move may count a task as changed that tidying finds to be in order, but never the other way round.
        assert short_of_stock or fresh.totals[CHANGES] <= draft.totals[CHANGES]
        fresh.totals[CHANGES] = draft.totals[CHANGES]
        assert short_of_stock or fresh.totals == pytest.approx(draft.totals, abs=1e-5)
    assert trial.moves["tried"].sum() >= 100


def test_genes_grow_with_the_operations():
    problem = stored("mixed-262")
    operations = sum(len(job["operations"]) for job in problem["jobs"])
    assert gene_count(encoded(problem)[0].data) == 2 * operations + 262


def test_the_tests_run_with_bounds_checks():
    data = encoded(stored("varied-5"))[0].data
    draft = new_draft(data)
    with pytest.raises(IndexError):
        decode(data, draft._replace(order=draft.order[:1]), np.zeros(gene_count(data)))
