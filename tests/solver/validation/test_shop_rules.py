"""What validation says of the plant fields, and what `evaluate` says of an edited schedule."""

import copy
import re

import pytest
from google.protobuf.json_format import ParseDict

from make_shop import stamp
from sheetshop.v1.schedule_pb2 import Schedule
from sheetshop_service.convert.to_model import schedule_from
from sheetshop_solver import evaluate, validate
from tests.shops import DAYS, PLATE, center, job, model, operation, shop

PART = {"material": "S355", "thicknessMm": 4, "partLengthMm": 600, "partWidthMm": 300}
SHIFT = {"days": DAYS, "start": "06:00", "end": "14:00"}
PROBLEM = shop(
    [center("laser", sheets=True), center("brake", 2, defaultChangeoverDuration="5s"), center("weld")],
    [
        job("A", operation("laser", 20, transferDuration="10s"), operation("brake", 30, setupClass="a"), **PART),
        job("B", operation("laser", 20), **PART, quantity=2, grainLocked=True, due=30),
        job("frame", operation("weld", 50), afterJobIds=["A"], deadlineTime=stamp(200)),
        job("pinned", operation("brake", 10, setupClass="b")),
    ],
    sheetTypes=[PLATE | {"stock": 1}, PLATE | {"id": "gone", "stock": 0}],
    nesting={"mode": "NESTING_MODE_RECTANGLES", "gapMm": 10, "marginMm": 5},
    calendars=[
        {
            "id": "day",
            "timeZone": "Europe/Amsterdam",
            "shifts": [SHIFT],
            "closures": [{"startTime": stamp(100), "endTime": stamp(120)}],
        }
    ],
)
PROBLEM["workCenters"][2]["machines"][0]["calendarId"] = "day"


def times(start, end):
    return {"startTime": stamp(start), "endTime": stamp(end)}


PIN = {"machineId": "brake-1", "jobId": "pinned", **times(300, 315)}
PROBLEM["fixed"] = {"tasks": [PIN]}
SHEET = {
    "id": "S1",
    "sheetTypeId": "plate",
    "parts": [
        {"jobId": "A", "quantity": 1, "placements": [{"xMm": 5, "yMm": 5}]},
        {"jobId": "B", "quantity": 2, "placements": [{"xMm": 5, "yMm": 315}, {"xMm": 5, "yMm": 625}]},
    ],
}
SCHEDULE = {
    "sheets": [SHEET],
    "tasks": [
        {"machineId": "laser-1", "sheetId": "S1", **times(0, 40)},
        {"machineId": "brake-1", "jobId": "A", "operationIndex": 1, **times(50, 80)},
        {"machineId": "weld-1", "jobId": "frame", **times(80, 150)},
        PIN,
    ],
}


def edited(original, changes):
    """A copy with a new value at each path, such as `jobs[0].id`. An object is merged into the one that is there."""
    made = copy.deepcopy(original)
    for path, value in changes.items():
        *steps, last = [int(step) if step.isdigit() else step for step in re.findall(r"\w+", path)]
        place = made
        for step in steps:
            place = place[step]
        place[last] = place[last] | value if isinstance(value, dict) else copy.deepcopy(value)
    return made


def judged(changes, problem=PROBLEM):
    return evaluate(model(problem), schedule_from(ParseDict(edited(SCHEDULE, changes), Schedule())))


def test_the_unedited_problem_and_schedule_are_sound():
    found, verdict = validate(model(PROBLEM)), judged({})
    assert (found.errors, found.warnings, verdict.violations) == ([], [], [])
    assert (verdict.metrics.weighted_tardiness_seconds, verdict.metrics.makespan_seconds) == (10, 315)


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("calendars[0].timeZone", "Europe/Amsterdan", '"Europe/Amsterdam"'),
        ("calendars[0].timeZone", "", "IANA"),
        ("calendars[0].shifts", [], "at least one shift"),
        ("calendars[0].shifts[0].days", [], "one or more days"),
        ("calendars[0].shifts[0].days", ["DAY_OF_WEEK_UNSPECIFIED"], "one or more days"),
        ("calendars[0].shifts[0].start", "6:00", '"6:00"'),
        ("calendars[0].shifts[0].start", "24:00", "23:59"),
        ("calendars[0].shifts[0].end", "24:01", '"24:01"'),
        ("calendars[0].closures[0]", times(10, 9), "ends before it starts"),
        ("workCenters[2].machines[0].calendarId", "night", 'no calendar "night"'),
        ("workCenters[0].machines[0].powerKw", -1, "must be from 0"),
        ("workCenters[0].machines[0].idlePowerKw", "NaN", "must be from 0"),
        ("sheetTypes[0].stock", -1, "must be from 0"),
        ("nesting.gapMm", -1, "must be from 0"),
        ("nesting.marginMm", "Infinity", "must be from 0"),
        ("jobs[0].operations[0].transferDuration", "-1s", "negative"),
        ("jobs[0]", {"partLengthMm": 0, "partWidthMm": 0, "partAreaMm2": 5}, "needs a length and a width"),
        ("jobs[0]", {"partLengthMm": 991}, "within the margin"),
        ("jobs[2].afterJobIds", ["nobody"], "no job nobody"),
        ("jobs[2].afterJobIds", ["frame"], "wait for another"),
        ("jobs[0].afterJobIds", ["frame"], "wait for another"),
        ("fixed.tasks[0].machineId", "brake-9", 'no machine "brake-9"'),
        ("fixed.tasks[0].machineId", "weld-1", "may not do operation 0"),
        ("fixed.tasks[0].operationIndex", -1, "no operation -1"),
        ("fixed.tasks[0]", {"jobId": "nobody"}, "one of the problem's jobs"),
        ("fixed.tasks[0]", {"jobId": "A", "machineId": "laser-1"}, "needs a sheetId"),
        ("fixed.tasks[0]", times(-5, -6), "ends before it starts"),
        ("fixed.tasks[0]", times(300, 309), "needs at least 10 s"),
        ("fixed.tasks[0]", {"jobId": "frame", "machineId": "weld-1", **times(80, 130)}, "30 s of working time"),
    ],
)
def test_a_wrong_value_is_the_one_error_and_has_its_path(path, value, words):
    [fault] = validate(model(edited(PROBLEM, {path: value}))).errors
    assert fault.field == path
    assert words in fault.description


@pytest.mark.parametrize(
    ("changes", "path", "words"),
    [
        ({"fixed.tasks": [PIN, PIN]}, "fixed.tasks[1]", "same operation as fixed.tasks[0]"),
        ({"fixed.tasks": [PIN, SCHEDULE["tasks"][1] | times(-5, 301)]}, "fixed.tasks[0]", f"until {stamp(301)}"),
        ({"fixed.sheets": [SHEET | {"sheetTypeId": "x"}]}, "fixed.sheets[0].sheetTypeId", 'no sheet type "x"'),
        ({"fixed.sheets": [SHEET | {"parts": []}]}, "fixed.sheets[0].parts", "one or more parts"),
        ({"fixed.sheets": [SHEET], "jobs[0].material": "DC01"}, "fixed.sheets[0].parts", "same material"),
        ({"fixed.sheets": [SHEET], "nesting.gapMm": 11}, "fixed.sheets[0]", "too close"),
        ({"fixed.sheets": [SHEET], "jobs[1].quantity": 1}, "jobs[1]", "2 of its 1 parts"),
        ({"fixed.sheets": [SHEET], "jobs[1].afterJobIds": ["frame"]}, "fixed.sheets", "wait for another"),
        (
            {"calendars[0].closures[0].endTime": "9999-12-31T00:00:00Z", "jobs[2].releaseTime": stamp(51)},
            "jobs[2]",
            "too few hours",
        ),
    ],
)
def test_values_that_do_not_go_together_are_an_error(changes, path, words):
    [fault] = validate(model(edited(PROBLEM, changes))).errors
    assert fault.field == path
    assert words in fault.description


@pytest.mark.parametrize(
    ("changes", "path", "words"),
    [
        ({"nesting.mode": "NESTING_MODE_AREA"}, "nesting", "no effect"),
        ({"workCenters[2].machines[0].calendarId": ""}, "calendars[0]", "no machine or person has this calendar"),
        ({"jobs[1].releaseTime": stamp(31)}, "jobs[1].dueTime", "before the job's release"),
        ({"jobs[2].dueTime": stamp(201)}, "jobs[2].deadlineTime", "before the job's due time"),
        ({"jobs[2].operations[0].transferDuration": "5s"}, "jobs[2].operations[0].transferDuration", "last operation"),
    ],
)
def test_a_likely_mistake_is_only_a_warning(changes, path, words):
    found = validate(model(edited(PROBLEM, changes)))
    [warning] = found.warnings
    assert (found.errors, warning.field) == ([], path)
    assert words in warning.description


@pytest.mark.parametrize(
    ("changes", "words", "jobs"),
    [
        ({"tasks[1]": times(49, 79)}, f"before job A is there, at {stamp(50)}", ["A"]),
        ({"tasks[2]": times(79, 149)}, f"before job frame is there, at {stamp(80)}", ["frame"]),
        ({"tasks[2]": times(80, 130)}, "does not take its 0 s of setup and 50 s of work", ["frame"]),
        ({"tasks[2]": times(151, 201)}, "after its deadline", ["frame"]),
        ({"tasks[3]": times(301, 316)}, "is fixed, and has been changed", ["pinned"]),
        ({"tasks[3].machineId": "brake-2"}, "is fixed, and has been changed", ["pinned"]),
        ({"sheets[0].sheetTypeId": "gone"}, "with 0 in stock", []),
        ({"sheets[0].parts[0].placements[0].xMm": 4.9}, "crosses the margin", ["A"]),
        ({"sheets[0].parts[0].placements[0].xMm": "NaN"}, "crosses the margin", ["A"]),
        ({"sheets[0].parts[0].placements[0].yMm": 5.1}, "too close", ["A", "B"]),
        ({"sheets[0].parts[0].placements": []}, "0 places for 1 parts", ["A"]),
        ({"sheets[0].parts[1].placements[1]": {"xMm": 615, "yMm": 5, "rotated": True}}, "against its grain", ["B"]),
    ],
)
def test_an_edit_that_breaks_one_rule_is_still_scored(changes, words, jobs):
    verdict = judged(changes)
    [violation] = verdict.violations
    assert words in violation.description
    assert (list(violation.job_ids), verdict.metrics.sheet_count) == (jobs, 1)


def test_an_edit_that_leaves_a_pin_no_time_for_its_changeover_is_found():
    problem = edited(PROBLEM, {"fixed.tasks[0]": times(300, 310)})
    [violation] = judged({"tasks[3]": times(300, 310)}, problem).violations
    assert "5 s of setup" in violation.description
    assert judged({"tasks[3]": times(300, 310), "tasks[1].machineId": "brake-2"}, problem).violations == []


def test_a_fixed_sheet_may_not_be_laid_out_anew():
    problem = edited(PROBLEM, {"fixed.sheets": [SHEET]})
    [violation] = judged({"sheets[0].parts[0].placements[0].xMm": 50}, problem).violations
    assert "fixed sheet S1 has been changed" in violation.description


@pytest.mark.parametrize("splittable", [False, True])
def test_only_a_splittable_lot_may_be_divided_by_hand(splittable):
    one = {"jobId": "B", "quantity": 1, "placements": [{"xMm": 5, "yMm": 315}]}
    sheets = [SHEET | {"parts": [SHEET["parts"][0], one]}, SHEET | {"id": "S2", "parts": [one]}]
    first, *rest = SCHEDULE["tasks"]
    tasks = [first | times(0, 30), first | times(30, 40) | {"sheetId": "S2"}, *rest]
    problem = edited(PROBLEM, {"jobs[1].splittable": splittable, "sheetTypes[0].stock": 2})
    violations = judged({"sheets": sheets, "tasks": tasks}, problem).violations
    assert ["is divided" in one.description for one in violations] == ([] if splittable else [True, True])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"tasks": SCHEDULE["tasks"][1:]}, "operation 0 of sheet S1 has 0 tasks"),
        ({"tasks[1].machineId": "brake-9"}, "unknown machine brake-9"),
        ({"sheets[0].parts[0].jobId": "nobody"}, "unknown job nobody"),
        ({"sheets[0].parts[1].quantity": 1}, "job B is not cut once and whole"),
    ],
)
def test_an_incomplete_schedule_has_no_metrics(changes, words):
    verdict = judged(changes)
    [violation] = verdict.violations
    assert (verdict.metrics, words in violation.description) == (None, True)
