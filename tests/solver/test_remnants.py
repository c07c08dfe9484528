"""Thousands of remnants must not cost a look at each of them for each job."""

import random

from hypothesis import given

from sheetshop_solver import Algorithm, Options, solve
from sheetshop_solver.instance import capacity
from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.instance.needs import may_be_divided
from tests.shops import model, plants, stored


@given(plants())
def test_the_shortcut_finds_every_type_that_divides_a_lot(problem):
    instance = Instance(model(problem))
    for job in filter(instance.to_cut, instance.jobs.values()):
        shares = [capacity.share_per_sheet(job, kind, instance.problem.nesting) for kind in instance.types_of(job)]
        assert may_be_divided(instance, job) == (job.quantity > 1 and any(shares))


def test_setting_up_looks_at_few_pairs_of_a_job_and_a_remnant(monkeypatch):
    problem, chance, looks = stored("mixed-262"), random.Random(1), []
    sizes = [{"lengthMm": chance.randrange(300, 2500), "widthMm": chance.randrange(300, 1400)} for _ in range(1_000)]
    problem["sheetTypes"] += [size | {"id": f"R{number}", "stock": 1} for number, size in enumerate(sizes)]
    usual = capacity.parts_per_sheet
    monkeypatch.setattr(capacity, "parts_per_sheet", lambda *given: looks.append(1) or usual(*given))
    solve(model(problem), Options(algorithm=Algorithm.EDD))
    assert 0 < len(looks) < 262 * 1_000 / 4
