"""Thousands of remnants must not cost a look at each of them for each job."""

import random

import pytest
from hypothesis import given

from make_shop import make_problem
from sheetshop_solver import Options, solve
from sheetshop_solver.instance import capacity
from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.instance.needs import may_be_divided
from tests.shops import model, plants
from tests.solver.examples import RECTANGLES


@given(plants())
def test_the_shortcut_finds_every_type_that_divides_a_lot(problem):
    instance = Instance(model(problem))
    for job in filter(instance.to_cut, instance.jobs.values()):
        shares = [capacity.share_per_sheet(job, kind, instance.problem.nesting) for kind in instance.types_of(job)]
        assert may_be_divided(instance, job) == (job.quantity > 1 and any(shares))


@pytest.mark.parametrize("has_full_sheets", [True, False])
def test_a_run_looks_at_few_pairs_of_a_job_and_a_remnant(monkeypatch, has_full_sheets):
    problem, chance, looks = make_problem(200, "mixed", "spread", 1, plant=True), random.Random(1), []
    sizes = [{"lengthMm": chance.randrange(300, 2500), "widthMm": chance.randrange(300, 1400)} for _ in range(2_000)]
    problem["sheetTypes"][0] |= {} if has_full_sheets else {"stock": 500}
    problem["sheetTypes"] += [size | {"id": f"R{number}", "stock": 1} for number, size in enumerate(sizes)]
    usual = capacity.parts_per_sheet
    monkeypatch.setattr(capacity, "parts_per_sheet", lambda *given: looks.append(1) or usual(*given))
    result = solve(model(problem | {"nesting": RECTANGLES}), Options(max_generations=1, population_size=4))
    assert 0 < len(looks) < 200 * 2_000 / 10
    assert result.schedules[0].metrics.waste_area_m2 < result.baseline.metrics.waste_area_m2 / 2
