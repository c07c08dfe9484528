"""People, suppliers, steel to order and money on the papers."""

import json
from datetime import timedelta

import pytest

from check_result import Checker
from make_shop import START, stamp
from sheetshop.v1.schedule_pb2 import Delay
from sheetshop_papers import machine_lists, order_list, person_lists, report, supplier_list, travellers
from sheetshop_papers.words import causes
from tests.papers.documents.test_floor_papers import rows
from tests.papers.plans import Page, book_of, by_hand, column, csv_of, records
from tests.papers.works import COST, HOUR, PROBLEM, SCHEDULE, works


def test_the_schedule_is_legal_and_the_papers_figures_are_the_reference_checkers():
    checker, plan = Checker(PROBLEM, SCHEDULE), works()
    assert [*checker.sheet_faults(), *checker.machine_faults(), *checker.order_faults()] == []
    assert (plan.metrics.cost, checker.cost()) == pytest.approx((COST, COST))
    assert plan.metrics.waste_area_m2 == pytest.approx(checker.metrics()["wasteAreaM2"])
    assert (plan.steel_kg, "8,000 kg/m³ for S355" in plan.density_note) == (pytest.approx(64), True)


def test_each_person_has_a_list_and_a_setter_leaves_after_the_setup():
    html = person_lists(works())
    setter, welder, die = rows(html)
    assert [row[1:5] for row in setter] == [
        ["Mon 4 Jan 06:00", "06:30", "laser-1", "S1"],
        ["Mon 4 Jan 07:00", "07:30", "laser-1", "S2"],
    ]
    assert "setup only; it runs until Mon 4 Jan 09:30" in setter[1]
    assert welder[0][2:5] + welder[0][7:9] == ["10:00", "brake-1", "wedge", "die;16", "2 h"]
    assert ("pauses" in welder[0][9], "welder-1" in die[0]) == (True, True)
    assert "Away from Mon 4 Jan 08:00 to Mon 4 Jan 09:00" in html


def test_a_list_may_be_asked_for_one_person_even_an_idle_one():
    assert "nothing is planned" in person_lists(works(), ["welder-1"], START + timedelta(days=3))
    assert "This plan has no people" in person_lists(by_hand())
    with pytest.raises(KeyError):
        person_lists(works(), ["nobody"])


def test_a_machines_list_and_a_traveller_say_who_and_count_only_the_hours_that_they_are_there():
    laser, brake, _ = rows(machine_lists(works()))  # and none for the supplier
    assert {"early-setter (setup)", "30 min", "2 h"} <= set(laser[1])  # it runs on after the setter has gone home
    assert {"welder-1, die;16", "2 h"} <= set(brake[0])
    text = " ".join(Page(travellers(works(), ["wedge"])).text.split())
    for words in ("welder-1, die;16", "send on in batches of 1", "outside, due back Mon 4 Jan 21:00", "600 × 400 mm"):
        assert words in text


def test_a_suppliers_list_has_what_is_out_and_what_is_to_go():
    ((frame, wedge, total),) = rows(supplier_list(works()))
    # 0.32 m² and twice 0.12 m², at 40 kg a m²
    assert frame[:8] == ["frame", "S355 5 mm", "1", "13 kg", "laser", "Mon 4 Jan 07:00", "17:00", "50.00"]
    assert (wedge[3:5], total[2], total[7]) == (["10 kg", "pack"], "3", "100.00")
    assert [row[0] for row in rows(supplier_list(works(), START + timedelta(hours=12)))[0]] == ["wedge"]
    assert "Nothing is out" in supplier_list(works(), START + timedelta(hours=16))


def with_plate(**more):
    return PROBLEM | {"sheetTypes": [PROBLEM["sheetTypes"][0] | more, PROBLEM["sheetTypes"][1]]}


def test_steel_is_to_be_ordered_unless_stock_or_a_delivery_covers_it():
    (plate,), (half,) = rows(order_list(works()))
    assert plate[2:8] == ["plate", "1000 × 1000 mm", "Mon 4 Jan 06:00", "1", "40 kg", "80.00"]
    assert half[2:8] == ["Mon 4 Jan 07:00", "4", "Mon 4 Jan 07:00", "1", "0 s", "the plan waits for it"]
    assert "beyond stock and deliveries" in order_list(works(with_plate(stock=0)))
    spare = order_list(works(with_plate(stock=1, deliveries=[{"time": stamp(9 * HOUR), "count": 2}])))
    assert ("cover every sheet" in spare, rows(spare)[0][1][-2]) == (True, "this plan does not need it")


def test_work_that_has_started_needs_no_steel_no_setter_and_no_more_money():
    fixed = {"sheets": SCHEDULE["sheets"][:1], "tasks": SCHEDULE["tasks"][:1]}
    plan = works(PROBLEM | {"startTime": stamp(1800), "fixed": fixed})
    assert plan.metrics.cost == pytest.approx(COST - 100)
    assert "cover every sheet" in order_list(plan)
    assert [row[4] for row in rows(person_lists(plan))[0]] == ["S2"]


def test_the_workbook_has_the_same_lists_and_its_costs_add_up():
    book = book_of(works())
    wanted = {"Steel to order", "Deliveries", "Costs", "People and tools", "early-setter", "die;16", "zinc-works"}
    assert wanted <= set(book.sheetnames)
    assert column(book["Costs"], "Cost, EUR") == pytest.approx([110, 350, 80, 100, COST])
    assert sum(column(book["Jobs"], "Cost, EUR")) == pytest.approx(COST)
    assert "zinc-works" not in column(book["Machine load"], "Machine")
    setter = records(book["People and tools"])[0]
    assert (setter["At tasks"], setter["Busy"]) == (timedelta(hours=1), 0.5)
    assert "The bottleneck is early-setter, busy for 50%" in report(works())


def test_the_csv_has_more_columns_only_for_a_problem_that_has_these_rules():
    found = csv_of(works())
    more = ["resource_ids", "setup_end_time", "outside", "steel_cost", "machine_cost", "currency"]
    assert list(found[0]) == [*csv_of(by_hand())[0], *more]
    # The frame has 0.32 of the 0.56 m² of parts on a plate of 80, and half of the laser's hour.
    assert [found[0][name] for name in more] == [
        "early-setter",
        "2027-01-04T06:30:00+01:00",
        "0",
        "45.7143",
        "50.0",
        "EUR",
    ]
    assert r"welder-1;die\x3b16" in [row["resource_ids"] for row in found]
    assert sum(float(row["steel_cost"]) + float(row["machine_cost"]) for row in found) == pytest.approx(COST)


def test_the_gantt_chart_counts_the_jobs_that_are_out_together():
    assert ">2 jobs</text>" in report(works())


def test_another_person_makes_another_plan():
    other = json.loads(json.dumps(SCHEDULE).replace("welder-1", "somebody who has left"))
    assert works(schedule=other).stamp != works().stamp


def test_a_wait_names_its_skill():
    waits = [{"skill": skill, "seconds": 9 - rank} for rank, skill in enumerate(["welder", "operator", "laser"])]
    assert [words for words, _ in causes(Delay(skills=waits, delivery_seconds=1))] == [
        "waiting for a welder",
        "waiting for an operator",
        "waiting for a person or tool (laser)",
        "waiting for its steel to be delivered",
    ]


def test_the_names_of_people_suppliers_shapes_and_money_stay_text():
    bad, texts = "=1</td><script>", [json.dumps(one) for one in (PROBLEM, SCHEDULE)]
    for name in ("EUR", "welder", "early-setter", "zinc-works", "wedge.dxf"):
        texts = [text.replace(f'"{name}"', f'"{bad}{name}"') for text in texts]
    plan = works(*map(json.loads, texts))
    for write in (report, person_lists, supplier_list, order_list, travellers):
        page = Page(write(plan))
        assert (page.having("script"), "=1</td><scr" in page.text) == ([], True)
    assert {cell.data_type for tab in book_of(plan) for row in tab for cell in row} <= {"s", "n", "d"}
    assert [cell for row in csv_of(plan) for cell in row.values() if cell.startswith("=")] == []
