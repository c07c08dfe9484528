from datetime import datetime, timedelta

import pytest

from sheetshop_solver import Algorithm
from tests.papers.plans import book_of, by_hand, column, csv_of, plan_of, records
from tests.shops import center, job, operation, shop


@pytest.fixture(scope="module")
def book():
    return book_of(by_hand())


def at(hour, minute):
    return datetime(2027, 1, 4, hour, minute)


def test_a_dispatch_list_has_real_local_dates(book):
    assert records(book["brake-1"]) == [
        {
            "No.": 1,
            "Start": at(6, 10),
            "End": at(7, 20),
            "Job": "A",
            "Material": "S355 4 mm",
            "Parts": 1,
            "Set up for": "V16",
            "Work": timedelta(minutes=40),
            "Due": at(7, 0),
            "Note": "job 20 min late, pauses",
        }
    ]
    assert column(book["laser-1"], "Jobs (parts)") == ["A (1), B (1)", "B (2)"]
    assert column(book["laser-1"], "Next") == ["brake", None]


def test_sheets_material_and_late_jobs(book):
    assert column(book["Sheets"], "Note") == [None, "1 of 3, on 2 sheets", "2 of 3, on 2 sheets"]
    assert column(book["Material"], "Stock of the type") == [None, 1, None]
    assert column(book["Material"], "Waste") == pytest.approx([0.56, 0.12, 0.68])
    assert [(row["Job"], row["Late by"]) for row in records(book["Late jobs"])] == [("A", timedelta(minutes=20))]
    assert column(book["Alternatives"], "Weighted lateness") == [timedelta(minutes=40)]


def test_every_list_is_ready_to_scroll_filter_and_print(book):
    assert book.sheetnames[-3:] == ["Machine load", "laser-1", "brake-1"]  # the spare machine has nothing to do
    for tab in book.worksheets[1:]:
        assert (tab.freeze_panes, tab.print_title_rows) == ("A5", "$1:$4")
        assert tab.auto_filter.ref.startswith("A4:")
        assert tab.sheet_properties.pageSetUpPr.fitToPage
        assert (tab.page_setup.orientation, tab.page_setup.fitToHeight) == ("landscape", 0)
    assert book["brake-1"].column_dimensions["B"].width > len("2027-01-04 06:10")


def test_the_causes_of_a_delay_add_up_and_their_row_fits_them():
    jobs = [job(name, operation("mill", 600), due=0, release=60) for name in "AB"]
    tab = book_of(plan_of(shop([center("mill")], jobs)))["Late jobs"]
    worst = records(tab)[0]
    assert [worst[cause].seconds for cause in ("Own work", "Release", "Queues", "Late by")] == [600, 60, 600, 1260]
    assert tab.row_dimensions[5].height > 25


def test_the_front_says_what_each_other_schedule_would_change():
    jobs = [job(name, operation("laser", 600), share=0.4, due=due) for name, due in (("A", 600), ("B", 9000))]
    front = book_of(plan_of(shop([center("laser", sheets=True)], jobs), Algorithm.GDE3))["Alternatives"]
    assert column(front, "Schedule") == ["1", "2", "Due-date order"]
    assert column(front, "Beside this schedule")[:2] == [
        "The schedule in these papers",
        "1 more sheet, 10 min less lateness",
    ]


def test_the_hour_that_comes_twice_names_its_zone():
    jobs = [job(name, operation("mill", 3600)) for name in "AB"]
    plan = plan_of(shop([center("mill")], jobs, startTime="2027-10-31T00:30:00Z"), zone="Europe/Berlin")
    tab = book_of(plan)["mill-1"]
    assert column(tab, "Start") == [datetime(2027, 10, 31, 2, 30)] * 2
    assert [tab[cell].number_format.split()[-1] for cell in ("B5", "B6", "C6")] == ['"CEST"', '"CET"', "hh:mm"]
    assert [row["start_time"] for row in csv_of(plan)] == ["2027-10-31T02:30:00+02:00", "2027-10-31T02:30:00+01:00"]


def test_the_csv_has_a_row_for_each_operation_and_sheet_of_a_job():
    rows = csv_of(by_hand())
    assert [(row["job_id"], row["sheet_id"], row["quantity"]) for row in rows] == [
        ("A", "S1", "1"),
        ("B", "S1", "1"),
        ("B", "S2", "2"),
        ("A", "", "1"),
    ]
    assert rows[-1] == {
        "job_id": "A",
        "operation_index": "1",
        "work_center_id": "brake",
        "machine_id": "brake-1",
        "sheet_id": "",
        "quantity": "1",
        "start_time": "2027-01-04T06:10:00+01:00",
        "end_time": "2027-01-04T07:20:00+01:00",
        "setup_seconds": "0",
        "work_seconds": "2400",
        "status": "planned",
        "due_time": "2027-01-04T07:00:00+01:00",
        "completion_time": "2027-01-04T07:20:00+01:00",
        "late_seconds": "1200",
        "schedule_id": "1",
        "broken_rules": "0",
    }
