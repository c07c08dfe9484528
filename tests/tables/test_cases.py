"""Synthetic tables of the kinds that real exports and cut lists have, each with its right values in expect.json."""

import json
from pathlib import Path

import pytest
from google.protobuf.json_format import MessageToDict

from sheetshop.v1.run_pb2 import Options
from sheetshop_tables import TableError, read_table

CASES = sorted((Path(__file__).parent / "cases").iterdir())
DEFAULTS = {"quantity": 1, "grainLocked": False}
REFUSED = {"times-not-recognised", "formulas-not-computed"}


def read(folder):
    expected = json.loads((folder / "expect.json").read_text())
    parts = folder / expected["args"][1] if "args" in expected else None
    return expected, (folder / expected["table"], folder / "shop.yaml", parts)


@pytest.mark.parametrize("folder", [one for one in CASES if one.name not in REFUSED], ids=lambda one: one.name)
def test_it_is_read_right(folder, client):
    expected, files = read(folder)
    problem = read_table(*files).problem
    if "jobs" in expected:
        jobs = {job.id: DEFAULTS | MessageToDict(job) for job in problem.jobs}
        assert {name: {key: job[key] for key in expected["jobs"][name]} for name, job in jobs.items()} == expected[
            "jobs"
        ]
    if expected.keys() & {"sheets", "tardiness"}:
        metrics = [one.metrics for one in client.solve(problem, Options(max_generations=2)).schedules]
        found = {"sheets": metrics[0].sheet_count, "tardiness": min(one.weighted_tardiness_seconds for one in metrics)}
        assert found | {key: expected[key] for key in found if key in expected} == found


@pytest.mark.parametrize("folder", [one for one in CASES if one.name in REFUSED], ids=lambda one: one.name)
def test_it_is_refused_naming_the_cause(folder):
    expected, files = read(folder)
    with pytest.raises(TableError) as refusal:
        read_table(*files)
    assert all(word in str(refusal.value) for word in expected.get("refused_naming") or expected["or_refused_naming"])


@pytest.mark.parametrize("rows", ["32,16,9", "19.2,9.6,25", "96,5 1/3,9", "96,11 13/16,3\nB,96,12 9/16,1"])
@pytest.mark.parametrize("nesting", ["rectangles", "area"])
def test_inch_sizes_that_fit_exactly_fit(importer, client, rows, nesting):
    shop = f"sheetTypes: [96 x 48 inch]\nnesting: {{mode: {nesting}}}"
    problem = importer.read(f"Label,Length (in),Width (in),Qty\nA,{rows}", shop=shop).problem
    assert client.solve(problem, Options(max_generations=2)).schedules[0].metrics.sheet_count == 1
