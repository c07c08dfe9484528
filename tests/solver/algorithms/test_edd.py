import json

import pytest

from sheetshop_solver.algorithms.edd.simulation import edd_schedule
from sheetshop_solver.instance.instance import Instance
from tests.shops import ORIGIN, PLATE, PROBLEMS, center, job, model, operation, shop, stored

BEST = json.loads((PROBLEMS / "best_known.json").read_text())
LASER = center("laser", sheets=True)


def by_policy(problem):
    return edd_schedule(Instance(model(problem)))


def batches(problem):
    return [[part.job_id for part in sheet.parts] for sheet in by_policy(problem).sheets]


def starts(problem):
    return [(task.job_id, task.machine_id, task.start_time - ORIGIN) for task in by_policy(problem).tasks]


@pytest.mark.parametrize("name", BEST)
def test_it_matches_an_independent_simulation(name):
    metrics = by_policy(stored(name)).metrics
    assert [metrics.sheet_count, metrics.weighted_tardiness_seconds] == BEST[name]["edd"]


def test_a_job_that_does_not_fit_is_passed_over():
    jobs = [
        job(name, operation("laser", 1), due=due, share=share)
        for name, due, share in (("none", None, 0.3), ("first", 1, 0.6), ("large", 2, 0.6), ("small", 3, 0.3))
    ]
    assert batches(shop([LASER], jobs)) == [["first", "small"], ["large", "none"]]


def test_sheets_not_yet_started_are_batched_again_at_a_release():
    # B and C would share the second sheet, but RUSH arrives while A is being cut.
    jobs = [
        job(name, operation("laser", 100), due=due, release=release, share=share)
        for name, due, release, share in (
            ("A", 1, 0, 0.9),
            ("B", 5, 0, 0.5),
            ("C", 6, 0, 0.5),
            ("RUSH", 2, 50, 0.1),
            ("LATE", 3, 900, 0.1),
        )
    ]
    assert batches(shop([LASER], jobs)) == [["A"], ["RUSH", "B"], ["C"], ["LATE"]]


def test_a_sheet_is_of_the_largest_type_that_suits_its_first_job():
    types = [PLATE, {"id": "strip", "lengthMm": 4000, "widthMm": 500}]
    wide = job("wide", operation("laser"), due=1, share=0.1, partLengthMm=600, partWidthMm=600)
    jobs = [job("any", operation("laser"), due=0, share=0.1), wide]
    sheets = by_policy(shop([LASER], jobs, sheetTypes=types)).sheets
    assert [(sheet.sheet_type_id, len(sheet.parts)) for sheet in sheets] == [("strip", 1), ("plate", 1)]


def test_work_goes_to_the_machine_that_was_free_first():
    jobs = [job("A", operation("mill", 20)), job("B", operation("mill", 10)), job("C", operation("mill"), release=30)]
    assert sorted(starts(shop([center("mill", 2)], jobs))) == [
        ("A", "mill-1", 0),
        ("B", "mill-2", 0),
        ("C", "mill-2", 30),
    ]


def test_a_machine_takes_the_most_urgent_job_that_it_may_do():
    jobs = [job("A", operation("mill", machineDurations={"mill-2": "9s"}), due=1), job("B", operation("mill"), due=2)]
    assert starts(shop([center("mill", 2)], jobs)) == [("B", "mill-1", 0), ("A", "mill-2", 0)]
