"""What ERP exports and planners' own sheets hold beside plain rows."""

from datetime import date, datetime, time

import pytest

from tests.tables.files import as_workbook

WELDING = [{"workCenterId": "welding", "duration": "120s"}]


@pytest.mark.parametrize(
    "table",
    [
        "Reference,Expected Duration,Work Orders/Work Center,Work Orders/Expected Duration\nA,30,Welding,2",
        "Reference,Work Orders/Work Center,Work Orders/Expected Duration\nA,[W1] Welding,2",
        "Reference,Work Orders/Work Center,Work Orders/Expected Duration\nA,[welding] Bay 3,2",
        "Reference,Work Orders/Work Center,Work Orders/Expected Duration\nConfirmed (1),,2\nA,Welding,2",
        "ID,Workstation (Work Order Operation),Operation Time (Work Order Operation)\nA,Welding,2",
        "name,operations.workstation,operations.time_in_mins\nA,Welding,2",
        "Job,Work centre,Time,Time unit\nA,Welding,120,s",
        "Job,Welding (min),Bending (min)\nWeek 1\nA,2,NULL",
        "Job,Times,\n,Welding (min),Bending (min)\nA,2,",
    ],
)
def test_two_minutes_of_welding(importer, table):
    assert importer.jobs(table) == [{"id": "A", "operations": WELDING}]


def test_a_job_without_work_is_no_heading(importer):
    assert '"B" has no operation' in importer.fault("Job,Welding (min)\nB,\nA,2")
    assert '"Job 2" has no operation' in importer.fault("Job,Welding (min)\nJob 2,\nJob 1,2\nA,2")


def test_a_last_row_without_a_name_is_a_total_only_if_it_adds_up(importer):
    table = "Job,Qty,Welding (min)\nA,1,2\nB,2,0.5\n,3,"
    assert "skipped as a total (row 4)" in importer.notes(table + "2.5")
    assert "every job needs an id" in importer.fault(table + "2")


@pytest.mark.parametrize("header", ["Op", "Operation", "Op seq"])
def test_numbered_operations_give_the_order(importer, header):
    (job,) = importer.jobs(f"Job,{header},Work centre,Time (min)\nA,0020,Welding,2\nA,0010,Bending,2")
    assert [one["workCenterId"] for one in job["operations"]] == ["bending", "welding"]


def test_a_product_without_a_code_is_joined_by_name(importer):
    parts = "Name,Internal Reference,Material,Thickness,Length,Width\nBracket,,S355,4,100,50"
    assert importer.jobs("Reference,Product,Laser (min)\nA,Bracket,1", parts=parts)[0]["material"] == "S355"


def test_an_apostrophe_that_marks_text_is_dropped(importer):
    assert [job["id"] for job in importer.jobs("Job,Welding (s)\n'00123,1\n't Hof,1")] == ["00123", "'t Hof"]


def test_a_column_of_units(importer):
    table = "Label,Length,Width,Unit\nA,10,5,inch\nB,10,5,"
    assert importer.jobs(table + "in")[1]["partLengthMm"] == 254
    assert "column D (Unit): has several units" in importer.fault(table + "mm")
    assert importer.jobs("Label,Length,Width,Unit\nA,10,5,pcs")[0]["partLengthMm"] == 10


@pytest.mark.parametrize(
    ("day", "clock"), [("2027-01-14", "14:30"), ("14/01/2027", "2:30 PM"), (date(2027, 1, 14), time(14, 30))]
)
def test_a_date_and_its_time_in_two_columns(importer, day, clock):
    book = as_workbook([["Job", "Due date", "Due time", "Welding (s)"], ["A", day, clock, 1], ["B", day, None, 1]])
    assert [job["dueTime"] for job in importer.jobs(book)] == ["2027-01-14T14:30:00Z", "2027-01-14T23:59:59Z"]


def due_dates(*cells):
    return as_workbook([["Job", "Due", "Welding (s)"], *([f"J{n}", cell, 1] for n, cell in enumerate(cells))])


@pytest.mark.parametrize("written", [str, lambda clock: clock])
def test_a_column_of_midnights_holds_dates(importer, written):
    first = written(datetime(2027, 1, 5))
    assert importer.jobs(due_dates(first, written(datetime(2027, 1, 6))))[0]["dueTime"] == "2027-01-05T23:59:59Z"
    assert importer.jobs(due_dates(first, written(datetime(2027, 1, 6, 8))))[0]["dueTime"] == "2027-01-05T00:00:00Z"


@pytest.mark.parametrize("cell", ["14/01/2027 14h30", "2027年1月14日 14:30"])
def test_other_languages_dates(importer, cell):
    assert importer.jobs(due_dates(cell))[0]["dueTime"] == "2027-01-14T14:30:00Z"


def test_dates_that_a_spreadsheet_may_have_swapped_are_noted(importer):
    assert "swapped day and month" in importer.notes(due_dates(date(2027, 5, 1), "14/01/2027"))
    assert "swapped" not in importer.notes(due_dates(date(2027, 1, 15), "14/01/2027"))
