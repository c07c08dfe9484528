"""The papers against the solver's own figures, under every plant rule."""

import copy
import io
import json
import zipfile
from datetime import UTC, datetime, timedelta

import pytest
from google.protobuf.json_format import MessageToDict
from hypothesis import assume, given, settings

from make_shop import START, stamp
from sheetshop_client import freeze
from sheetshop_papers import MismatchError, Plan, layouts_zip, report, sheet_svg
from sheetshop_papers.contents import overview, people_lists
from sheetshop_solver import Algorithm, validate
from tests.papers.plans import (
    PROBLEM,
    SCHEDULE,
    Page,
    book_of,
    by_hand,
    column,
    csv_of,
    dxf_of,
    part,
    plan_of,
    records,
    solved,
)
from tests.shops import ROOT, center, job, message, model, operation, plants, shop


def agrees_with_the_solver(plan):
    stated = plan.schedule
    assert MessageToDict(plan.metrics, True) == pytest.approx(MessageToDict(stated.metrics, True), abs=1e-6)
    assert all(one.report for one in plan.jobs.values())
    assert [row[3:6] for row in overview.machine_load(plan).rows] == [
        [one.working_seconds, one.setup_seconds, one.idle_seconds]
        for one in stated.machines
        if not plan.machines[one.machine_id].is_outside
    ]
    assert [(one.busy, max(0, one.open - one.busy)) for one in people_lists.loads(plan)] == [
        (one.busy_seconds, one.idle_seconds) for one in stated.resources
    ]
    parts = {sheet.id: len(sheet.parts) for sheet in stated.sheets}
    assert len(csv_of(plan)) == sum(parts.get(task.sheet_id, 1) for task in stated.tasks)
    page = Page(report(plan))
    assert len(page.having("td", class_="tick")) == len(stated.tasks) * plan.is_timed
    assert len(page.having("rect", class_="part") + page.having("use", class_="part")) == sum(
        len(part.placements) for sheet in stated.sheets for part in sheet.parts
    )
    assert ("NOT FOR PRODUCTION" in page.text) == bool(stated.violations)


@settings(max_examples=25)
@given(plants(most_jobs=5))
def test_any_plant_comes_out_as_it_was_solved_and_replanned(problem):
    assume(not validate(model(problem)).errors)
    agrees_with_the_solver(plan := plan_of(problem))
    later = MessageToDict(freeze(plan.problem, plan.schedule, START + timedelta(seconds=90), timedelta(seconds=60)))
    if not validate(model(later)).errors:
        agrees_with_the_solver(plan_of(later))


CASES = {path.stem: json.loads(path.read_text())["problem"] for path in sorted(ROOT.glob("tests/cases/*/*.json"))}


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if not validate(model(case)).errors])
def test_the_worked_cases(name):
    agrees_with_the_solver(plan := plan_of(CASES[name], Algorithm.GDE3))
    book, needs = book_of(plan), plan.schedule.materials
    fetched = column(book["Material"], "Sheets to fetch") if "Material" in book else []
    started = [row.get("Started") or 0 for row in records(book["Material"])] if fetched else []
    assert [a + b for a, b in zip(fetched, started, strict=True)][: len(needs)] == [one.sheet_count for one in needs]
    assert len(column(book["Jobs"], "Job")) == len(plan.jobs) if plan.is_timed else "Jobs" not in book


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda plan: plan["tasks"][2].update(jobId="Z"), "the problem has no job 'Z'"),
        (lambda plan: plan["tasks"][2].update(machineId="Z"), "the problem has no machine 'Z'"),
        (lambda plan: plan["sheets"][0].update(sheetTypeId="Z"), "the problem has no sheet type 'Z'"),
        (lambda plan: plan["sheets"][1]["parts"].clear(), "sheet 'S2' is empty"),
        (
            lambda plan: plan["sheets"][1]["parts"][0].update(quantity=1),
            "job 'B' has 3 to be cut, and the sheets hold 2",
        ),
        (lambda plan: plan["tasks"].pop(), "operation 1 of job 'A' has no task"),
        (lambda plan: plan["tasks"][2].update(operationIndex=7), "operation 7 of job 'A' has a task too many"),
        (lambda plan: plan["tasks"][1].update(sheetId="Z"), "operation 0 of sheet 'Z' has a task too many"),
    ],
)
def test_a_schedule_of_another_problem_is_refused(spoil, cause):
    spoil(schedule := copy.deepcopy(SCHEDULE))
    with pytest.raises(MismatchError) as refusal:
        by_hand(schedule=schedule)
    assert cause in refusal.value.causes


def test_an_edit_does_not_keep_its_old_figures_or_reasons():
    problem = shop([center("mill")], [job("A", operation("mill", 600), due=0)])
    schedule = solved(problem).schedules[0]
    assert "10 min on its own" in column(book_of(Plan(message(problem), schedule))["Late jobs"], "Why")[0]
    schedule.tasks[0].end_time.seconds += 60
    plan = Plan(message(problem), schedule)
    assert plan.metrics.weighted_tardiness_seconds == 660
    assert column(book_of(plan)["Late jobs"], "Why")[0].startswith("Not known")


def test_a_schedule_that_breaks_a_rule_is_marked_on_every_paper():
    plan = plan_of(PROBLEM | {"jobs": [PROBLEM["jobs"][0] | {"deadlineTime": "2027-01-04T05:01:00Z"}]})
    warning = "NOT FOR PRODUCTION: this schedule breaks 1 hard rule"
    assert {tab["A3"].value for tab in book_of(plan)} == {warning}
    assert {row["broken_rules"] for row in csv_of(plan)} == {"1"}
    assert warning in sheet_svg(plan, "S1")
    assert warning in [text.dxf.text for text in dxf_of(plan, "S1").query("TEXT")]
    assert plan.schedule.violations[0].description in Page(report(plan)).text


def test_fixed_work_is_marked_and_a_started_sheet_is_not_fetched():
    later = freeze(message(PROBLEM), by_hand().schedule, START + timedelta(seconds=600), timedelta(seconds=1))
    plan = Plan(later, by_hand().schedule)
    assert [row["status"] for row in csv_of(plan)] == ["done", "done", "pinned", "pinned"]
    material = book_of(plan)["Material"]
    assert (column(material, "Sheets to fetch"), column(material, "Started")) == ([0, 1, 1], [1, 0, 1])
    later.start_time.seconds += 1
    assert column(book_of(Plan(later, plan.schedule))["laser-1"], "Note") == ["done, 1 late job", "running"]


def test_only_what_is_left_of_a_job_is_on_the_papers():
    def lot(name, cut, bent):
        steps = operation("laser", 100, doneQuantity=cut), operation("brake", 100, doneQuantity=bent)
        return part(name, 100, 100, *steps, quantity=10, due=-60, deadlineTime=stamp(-60 if bent == 10 else 9000))

    jobs = [lot("finished", 10, 10), lot("bending", 10, 4), lot("cutting", 7, 0)]
    agrees_with_the_solver(plan := plan_of(shop([center("laser", sheets=True), center("brake")], jobs)))
    rows = [(row["job_id"], row["operation_index"], row["quantity"]) for row in csv_of(plan)]
    assert sorted(rows) == [("bending", "1", "6"), ("cutting", "0", "3"), ("cutting", "1", "10")]
    book = book_of(plan)
    assert column(book["Jobs"], "Complete")[0] == "Finished"
    assert sorted(column(book["Late jobs"], "Job")) == ["bending", "cutting"]
    assert column(book["Sheets"], "Note") == ["3 of 10, 7 already cut"]
    assert column(book["brake-1"], "Note")[0].startswith("4 of 10 already done")


def test_a_bare_cut_list_has_no_times():
    plan = plan_of(shop([center("cut", sheets=True)], [part("A", 400, 300, operation("cut"), quantity=3)]))
    assert book_of(plan).sheetnames == ["Summary", "Alternatives", "Material", "Sheets"]
    assert [(row["quantity"], row["start_time"]) for row in csv_of(plan)] == [("3", "")]
    text = Page(report(plan)).text + sheet_svg(plan, "S1")
    assert "Cutting plan" in text
    assert not any(word in text for word in ("2027", "Gantt chart", "Late jobs"))


def test_a_job_shop_has_no_sheets():
    plan = plan_of(shop([center("mill")], [job("A", operation("mill", 60))]))
    assert book_of(plan).sheetnames == ["Summary", "Alternatives", "Jobs", "Late jobs", "Machine load", "mill-1"]
    assert not zipfile.ZipFile(io.BytesIO(layouts_zip(plan))).namelist()


@pytest.mark.parametrize("start", ["0001-01-01T00:00:00Z", "1970-01-01T00:00:00Z", "9999-12-31T20:00:00Z"])
@pytest.mark.parametrize("zone", ["Asia/Tokyo", "America/Lima"])
def test_times_at_the_ends_of_the_calendar(start, zone):
    never = {"dueTime": "9999-12-31T23:59:59Z"}
    problem = shop([center("mill")], [job("A", operation("mill", 7200)) | never], startTime=start)
    plan = plan_of(problem, zone=zone)
    assert datetime.fromisoformat(csv_of(plan)[0]["start_time"]).astimezone(UTC) == datetime.fromisoformat(start)
    assert Page(report(plan)).having("svg", role="img")
    (end,) = column(book_of(plan)["mill-1"], "End")
    assert isinstance(end, str if start < "1900" else datetime)
