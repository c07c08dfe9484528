import copy
import functools
import math
import operator
import re
from dataclasses import replace

import pytest

from sheetshop_solver import Options, validate
from sheetshop_solver.algorithms.catalogue import option_faults
from sheetshop_solver.model import limits
from tests.shops import center, job, model, operation, shop

CHANGE = {"fromClass": "a", "toClass": "b", "duration": "1s"}
SOUND = shop(
    [center("laser", sheets=True), center("brake", changeovers=[CHANGE])],
    [
        job("A", operation("laser", 1), operation("brake", 1), share=0.5, due=10),
        job("B", operation("laser", 1), material="S355", thicknessMm=4, partLengthMm=900, partWidthMm=200),
    ],
)


def changed(path, value):
    problem = copy.deepcopy(SOUND)
    *parents, last = [int(step) if step.isdigit() else step for step in re.findall(r"\w+", path)]
    functools.reduce(operator.getitem, parents, problem)[last] = value
    return model(problem)


def test_a_sound_problem_has_no_faults():
    found = validate(model(SOUND))
    assert (found.errors, found.warnings) == ([], [])


@pytest.mark.parametrize(
    ("path", "value", "description"),
    [
        ("jobs", [], "jobs: there is no job to plan"),
        ("jobs[1].id", "", "jobs[1].id: is missing"),
        ("jobs[1].id", "A", "jobs[1].id (A): is also the id of jobs[0]"),
        ("jobs[1].id", "x" * 201, "is longer than 200 characters"),
        ("jobs[0].operations", [], "jobs[0].operations (A): a job needs at least one operation"),
        ("jobs[0].quantity", 0, "jobs[0].quantity (A): must be from 1"),
        ("jobs[0].weight", -1, "jobs[0].weight (A): must be from 0"),
        ("jobs[0].weight", "NaN", "not nan"),
        ("jobs[0].partAreaMm2", "Infinity", "not inf"),
        ("jobs[0].material", "", "jobs[0].material (A): is missing"),
        ("jobs[0].thicknessMm", 0, "jobs[0].thicknessMm (A): is missing"),
        ("jobs[0].partAreaMm2", 0, "jobs[0] (A): is cut from a sheet, so it needs partAreaMm2"),
        ("jobs[1].partWidthMm", 0, "jobs[1].partWidthMm (B): is missing"),
        ("jobs[1].partLengthMm", 3200, "jobs[1] (B): 3200 × 200 mm fits no sheet type of S355 4 mm"),
        ("jobs[0].partAreaMm2", 1_000_000.01, "takes 1,000,000.01 mm²"),
        ("jobs[0].operations[1].workCenterId", "break", 'no work centre "break"; did you mean "brake"?'),
        ("jobs[0].operations[1].duration", "-0.5s", "operations[1].duration (A): must not be negative"),
        ("jobs[0].operations[1].duration", "99999999s", "must be at most 366 days"),
        ("jobs[0].operations[0].setupClass", "x", "a sheet's class is its material"),
        ("jobs[0].operations[1].machineDurations", {"laser-1": "1s"}, "brake has no such machine"),
        ("jobs[0].operations", [operation("brake"), operation("laser")], "must come before every job operation"),
        ("jobs[0].releaseTime", "9999-12-31T23:59:59Z", "after the year 9999"),
        ("sheetTypes[0].material", "AlMg3", "jobs[0] (A): there is no sheet type for S355 4 mm"),
        ("sheetTypes[0].usableFraction", 0, "must be above 0 and at most 1, not 0"),
        ("sheetTypes[0].lengthMm", "NaN", "sheetTypes[0].lengthMm (plate): must be from 1 to 100,000"),
        ("workCenters[1].machines", [], "needs at least one machine"),
        ("workCenters[1].machines[0].id", "laser-1", "is also the id of workCenters[0].machines[0]"),
        ("workCenters[1].changeovers", [CHANGE, CHANGE | {"duration": "2s"}], "gives another duration"),
    ],
)
def test_each_fault_names_its_place_and_cause(path, value, description):
    assert description in "\n".join(fault.description for fault in validate(changed(path, value)).errors)


def test_a_part_may_be_turned_to_fit():
    assert validate(changed("sheetTypes[0]", {"id": "tall", "lengthMm": 600, "widthMm": 900})).errors == []


def test_a_name_cannot_forge_a_line_or_steer_a_terminal():
    (fault,) = validate(changed("jobs[0]", job("a\n\x1b[2Jb"))).errors
    assert "(a\\n\\x1b[2Jb)" in fault.description


def test_too_many_jobs_are_refused_with_one_fault():
    problem = model(SOUND)
    (fault,) = validate(replace(problem, jobs=problem.jobs[:1] * (limits.JOBS + 1))).errors
    assert fault.description == "jobs: 50,001 jobs are more than the limit of 50,000"


def test_likely_mistakes_are_warnings():
    found = validate(changed("jobs[0].releaseTime", "2027-02-01T00:00:00Z"))
    assert (found.errors, [fault.field for fault in found.warnings]) == ([], ["jobs[0].dueTime"])


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("time_limit", [0, -1, math.nan, 3601]),
        ("max_generations", [0, 10**7]),
        ("seed", [-1, 2**32]),
        ("population_size", [3, 20_001]),
        ("crossover_rate", [-0.1, 1.1, math.nan]),
        ("scale_factor", [-0.1, 2.1, math.nan]),
    ],
)
def test_options_out_of_range_are_refused(name, values):
    for value in values:
        (fault,) = option_faults(Options(**{name: value}), model(SOUND))
        assert fault.field.lower() == "options." + name.replace("_", "")
