"""Needs, suppliers, setups and transfer quantities in a table."""

import os

import pytest

from sheetshop.v1.scheduler_pb2 import Fault
from sheetshop_tables.vocabulary.language_files import LANGUAGES, split

WORKS = """\
startTime: 2027-01-04T05:00:00Z
sheetTypes: [3000 x 1500]
workCenters:
  - {id: laser, mode: sheet, needs: operator, machines: [laser-1]}
  - {id: bending, setupDuration: 1 min, machines: [brake-1]}
  - {id: welding, machines: [welder-1]}
  - {id: zinc, mode: outside, suppliers: [{id: near, calendar: days}]}
calendars: [{id: days, timeZone: UTC, shifts: [Mon-Fri 8:00-14:00, Mon-Fri 12:00-16:00]}]
people: [{id: crew, skills: [operator, welder], count: 2}]
tools: [die V24]
"""
ROUTE = [
    {
        "workCenterId": "bending",
        "duration": "600s",
        "setupDuration": "300s",
        "transferQuantity": 5,
        "needs": [{"skill": "die V24"}, {"skill": "operator", "setupOnly": True}],
    },
    {"workCenterId": "welding", "duration": "1200s", "needs": [{"skill": "welder"}] * 2},
    {"workCenterId": "zinc", "duration": f"{3 * 8 * 3600}s"},
]


def route(importer, table, shop=WORKS):
    return importer.jobs(table, shop=shop)[0]["operations"]


@pytest.mark.parametrize("code", LANGUAGES)
def test_both_shapes_of_table_say_it_in_every_language(importer, code):
    fields = ("needs", "setupNeeds", "setupDuration", "transferQuantity", "leadDuration")
    needs, setter, setup, batch, lead = (split(LANGUAGES[code]["headers"][name])[0] for name in fields)
    only, days = split(LANGUAGES[code]["words"]["setupOnly"])[0], split(LANGUAGES[code]["units"]["d"])[-1]
    wide = f"""Order|Bending (min)|Bending {needs}|Bending {setup} (min)|Welding (min)|{needs} welding|{batch}\
|Zinc {lead}
A|10|Die v24, operator ({only})|5|20|2 x welder|5|3 {days}"""
    long = f"""Order|Work centre|Time (min)|{setup} (min)|{needs}|{setter}|{batch}|{lead} ({days})
A|bending|10|5|die V24|operator|5|
A|welding|20||welder + welder||5|1
A|zinc|||||5|3"""
    assert route(importer, wide) == route(importer, long) == ROUTE


@pytest.mark.parametrize(("cell", "hours"), [("2 d", 16), ("48 h", 48), ("1 d 4 h", 12), ("1.5", 12)])
def test_a_day_at_a_supplier_is_one_of_its_working_days(importer, cell, hours):
    assert route(importer, f"Order,Zinc (d)\nA,{cell}")[0]["duration"] == f"{hours * 3600}s"


def test_each_supplier_has_its_own_days(importer):
    shop = WORKS.replace("calendar: days}]", "calendar: days}, far]")
    assert route(importer, "Order,Zinc (d)\nA,2", shop)[0]["machineDurations"] == {"near": "57600s", "far": "172800s"}
    table = "Order,Zinc (d),Zinc machines\nA,2,near: 3; far"
    assert route(importer, table, shop)[0]["machineDurations"] == {"near": "86400s", "far": "172800s"}


def test_a_lead_time_is_not_for_each_piece(importer):
    table = "Order,Qty,Work centre,Time (h/pc)\nA,10,welding,1\nA,10,zinc,24"
    assert [one["duration"] for one in route(importer, table)] == ["36000s", "86400s"]


def test_a_time_that_holds_its_setup_counts_it_once(importer):
    (step,) = route(importer, "Order,Bending incl. setup (min),Bending setup (min)\nA,16,5")
    assert (step["duration"], step["setupDuration"]) == ("600s", "300s")


CUT = "Order,Material,Thickness,Length,Width,Laser (min),Laser needs\nA,S355,4,20,10,5,"


@pytest.mark.parametrize(
    ("table", "fault"),
    [
        ("Order,Welding (min),Welding needs\nA,5,weldr", "C (Welding needs): no person or tool of the shop file has"),
        (CUT + "welder", '"laser" works on sheets, which jobs share'),
        ("Order,Bending (min),Welding (min),Skill\nA,5,5,welder", "columns: {Skill: welding needs}"),
        ("Order,Welding (min),Lead time (d)\nA,5,3", "columns: {Lead time (d): zinc (d)}"),
        ("Order,Welding (min),Zink (d)\nA,5,3", 'did you mean "zinc"'),
        ("Order,Work centre,Time (min),Lead time\nA,zinc,,3", "may be in hours or days"),
    ],
)
def test_what_would_be_lost_is_a_fault(importer, table, fault):
    assert fault in importer.fault(table, "units: {duration: min}", shop=WORKS)


def test_a_sheet_operation_may_repeat_its_centres_need(importer):
    assert "needs" not in route(importer, CUT + "operator")[0]


def test_a_shop_without_people_or_suppliers_keeps_such_columns_as_labels(importer):
    assert importer.labels("Order,Welding (min),Skill,Lead time\nA,5,TIG,3") == [{"Skill": "TIG", "Lead time": "3"}]


def test_a_fault_of_the_server_is_placed_at_its_cell(importer):
    table = "Order,Bending (min),Bending setup skill,Bending setup (min),Transfer qty,Welding (min)\nA,5,welder,1,2,3"
    imported = importer.read(table, shop=WORKS)
    fields = ("needs[0].skill", "setupDuration", "transferQuantity")
    assert [imported.locate(Fault(field=f"jobs[0].operations[0].{one}")).column[0] for one in fields] == list("CDE")
    assert imported.locate(Fault(field="workCenters[0].needs[0].skill")).row == 4


def test_the_servers_own_faults_land_in_the_users_files(importer, client):
    def placed(table, shop=WORKS):
        imported = importer.read(table, shop=shop)
        faults = map(imported.locate, client.validate(imported.problem).errors)
        return [(one.file.rpartition(os.sep)[2], one.row, one.column) for one in faults]

    table = "Order,Welding (min),Welding needs\nA,5,welder\nB,5,3 x welder"
    assert placed(table) == [("jobs.csv", 3, "C (Welding needs)")]
    shop = WORKS.replace("needs: operator", "needs: operater").replace("[die V24]", "[{id: die, calendar: nights}]")
    assert sorted(placed(table.partition("\nB")[0], shop)) == [("shop.yaml", 4, ""), ("shop.yaml", 10, "")]
