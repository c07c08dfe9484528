import copy
import re
from datetime import timedelta

import pytest

from make_shop import START, stamp
from sheetshop_papers import change_list, machine_lists, report, sheet_svg, steel_list, travellers
from sheetshop_papers.weights import density_note, known_density
from tests.papers.plans import PROBLEM, SCHEDULE, Page, book_of, by_hand, column, csv_of, part, plan_of
from tests.shops import DAYS, center, operation, shop

HOUR = 3600


def rows(html):
    """The cells of each table's body."""
    bodies = re.findall(r"<tbody>(.*?)</tbody>", html, re.S)
    return [
        [[Page(cell).text.strip() for cell in re.findall("<td.*?</td>", row, re.S)] for row in body.split("</tr>")[:-1]]
        for body in bodies
    ]


def six_hour_sheets(*shifts, **machine):
    """Sheets S1 to S6, one after another from Monday 06:00. Each weighs 1 m² × 4 mm × 7,850 = 31.4 kg."""
    week = [{"days": DAYS[:5], "start": start, "end": end} for start, end in shifts]
    laser = center("laser", sheets=True) | {"machines": [{"id": "laser-1", "calendarId": "week", **machine}]}
    jobs = [part(f"J{n}", 900, 900, operation("laser", 6 * HOUR), due=10**6 + n) for n in range(6)]
    calendars = [{"id": "week", "timeZone": "Europe/Amsterdam", "shifts": week}]
    return plan_of(shop([laser, center("idle")], jobs, calendars=calendars))


TWO_SHIFTS = ("06:00", "14:00"), ("14:00", "22:00")  # so sheets start Mon 06, 12 and 18, and Tue 08, 14 and 20


@pytest.mark.parametrize(
    ("hours_in", "day", "sheets"),
    [(0, "Mon 4", "S1 S2 S3"), (15, "Mon 4", "S1 S2 S3"), (17, "Tue 5", "S3 S4 S5 S6"), (48, "Wed 6", "S6")],
)
def test_todays_list_is_that_of_the_next_day_with_work(hours_in, day, sheets):
    html = machine_lists(six_hour_sheets(*TWO_SHIFTS), now=START + timedelta(hours=hours_in))
    (laser,) = rows(html)
    assert [row[3] for row in laser] == sheets.split()
    assert f"{day} Jan 2027, work centre laser" in html


def test_a_night_shifts_list_runs_past_midnight():
    assert [row[3] for row in rows(machine_lists(six_hour_sheets(("22:00", "06:00"))))[0]] == ["S1", "S2"]


def test_a_list_tells_of_a_breakdown_and_of_an_idle_machine():
    plan = six_hour_sheets(*TWO_SHIFTS, closures=[{"startTime": stamp(HOUR), "endTime": stamp(2 * HOUR)}])
    assert "Down from Mon 4 Jan 07:00 to Mon 4 Jan 08:00" in machine_lists(plan)
    assert "nothing is planned" in machine_lists(plan, ["idle-1"])
    assert "No machine has any work left" in machine_lists(plan, now=START + timedelta(days=30))
    with pytest.raises(KeyError):
        machine_lists(plan, ["brake-9"])


@pytest.mark.parametrize(
    ("hours_in", "shift", "stacks"),
    [
        (0, "From Mon 4 Jan 2027 06:00 to Mon 4 Jan 2027 14:00", [("2", "63 kg", "S1, S2")]),
        (1, "From Mon 4 Jan 2027 14:00 to Mon 4 Jan 2027 22:00", [("1", "31 kg", "S3"), ("1", "31 kg", "S2")]),
        (33, "There is nothing to fetch", [("1", "31 kg", "S6")]),
    ],
)
def test_the_steel_for_the_next_shift_and_until_then(hours_in, shift, stacks):
    html = steel_list(six_hour_sheets(*TWO_SHIFTS), START + timedelta(hours=hours_in))
    assert [(row[4], row[5], row[8]) for (row,) in rows(html)] == stacks
    assert shift in html


def test_a_traveller_has_each_sheet_and_step_of_its_job():
    assert [[row[:3] + row[4:5] for row in route] for route in rows(travellers(by_hand()))] == [
        [["1", "laser-1", "1", "sheet S1"], ["2", "brake-1", "1", "V16"]],
        [["1", "laser-1", "1", "sheet S1"], ["1", "laser-1", "2", "sheet S2"]],
    ]


def test_a_traveller_shows_what_is_done_and_a_finished_job_gets_none():
    jobs = [part(f"J{n}", 10, 10, operation("brake", 60, doneQuantity=n), quantity=5) for n in (2, 5)]
    (route,) = rows(travellers(plan_of(shop([center("brake")], jobs))))
    assert [row[:3] + row[4:5] for row in route] == [["1", "brake", "2", "done"], ["1", "brake-1", "3", ""]]


def test_the_changes_are_listed_with_their_new_times():
    moved = {"description": "brake-1: A now before <B>", "jobId": "A", "operationIndex": 1, "machineId": "brake-1"}
    changes = [{"description": "sheet S0 is no longer needed", "sheetId": "S0"}, moved]
    assert rows(change_list(by_hand(schedule=SCHEDULE | {"movement": {}, "changes": changes}))) == [
        [["sheet S0 is no longer needed", ""]],
        [["brake-1: A now before <B>", "Mon 4 Jan 06:10", ""]],
    ]
    handed = by_hand(schedule=SCHEDULE | {"movement": {}, "crewChanges": [moved | {"description": "now with Q"}]})
    assert rows(change_list(handed)) == [[["now with Q", "Mon 4 Jan 06:10", ""]]]
    assert "All earlier work keeps" in change_list(by_hand(schedule=SCHEDULE | {"movement": {}}))
    assert "not made from an earlier one" in change_list(by_hand())


def test_two_plans_that_are_not_released_have_different_stamps():
    (other := copy.deepcopy(SCHEDULE))["tasks"][2]["machineId"] = "spare"
    assert by_hand().stamp == by_hand().stamp != by_hand(schedule=other).stamp
    assert by_hand().stamp.startswith("Not released, planned from Mon 4 Jan 2027 06:00 · plan ")
    plan = by_hand(revision=3, released=START)
    assert {tab.oddFooter.center.text for tab in book_of(plan)} == {plan.stamp}
    assert plan.stamp in sheet_svg(plan, "S1")


def test_labels_stay_text_on_every_paper():
    problem = copy.deepcopy(PROBLEM)
    problem["jobs"][0]["labels"] = {"=Batch": "007", "Part no.": "=1+1", "Kunde": "<script>x</script>", "Job": "1E5"}
    plan = by_hand(problem)
    first, second = (list(row.items())[16:] for row in csv_of(plan)[:2])
    assert first == [
        ("label:Kunde", "<script>x</script>"),
        ("label:Part no.", "'=1+1"),
        ("label:=Batch", "007"),
        ("label:Job", "1E5"),
    ]
    assert [text for _, text in second] == [""] * 4
    book = book_of(plan)
    assert [column(book["Jobs"], name)[0] for name in ("Job", "Job (label)", "=Batch")] == ["A", "1E5", "007"]
    assert not any(cell.data_type == "f" for tab in book for row in tab.iter_rows() for cell in row)
    assert column(book["brake-1"], "For") == ["<script>x</script> · =1+1 · 007"]
    for page in map(Page, (report(plan), machine_lists(plan), travellers(plan))):
        assert "<script>x</script>" in page.text
        assert not page.having("script")


def test_steel_is_weighed():
    # 0.8 + 0.36 m² of sheets hold 0.12 + 0.36 m² of parts, at 31.4 kg a square metre.
    plan = by_hand()
    assert (plan.steel_kg, plan.waste_kg) == pytest.approx((1.16 * 31.4, 0.68 * 31.4))
    assert column(book_of(plan)["Material"], "Weight") == pytest.approx([0.8 * 31.4, 0.36 * 31.4, 1.16 * 31.4])
    assert "Weights are at 7,850 kg/m³ for S355." in report(plan)
    assert density_note(["AlMg3", "Plywood"]) == (
        "Weights are at 2,700 kg/m³ for AlMg3. The density of Plywood is not known, so steel's 7,850 kg/m³ is used."
    )


@pytest.mark.parametrize(
    ("density", "names"),
    [
        (7850, ["S235JR", "DC01", "DX51D+AZ", "Mild steel", "Alu-coated steel", "Baustahl"]),
        (7900, ["1.4301", "AISI 316L", "Stainless steel", "RVS_304", "X5CrNi18-10"]),
        (2700, ["AlMg3", "EN AW-5754", "Aluminum 5052-H32", "alu"]),
        (8500, ["CuZn37"]),
        (8940, ["Cu-DHP"]),
        (None, ["Aluzinc", "Special", "galv", "1.0304", ""]),
    ],
)
def test_a_density_goes_by_the_materials_name(density, names):
    assert [known_density(name) for name in names] == [density] * len(names)
