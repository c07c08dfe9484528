"""People, suppliers, deliveries, money and nesting in the shop file."""

import pytest

from sheetshop.v1.scheduler_pb2 import Fault
from sheetshop_tables.shop.changes import add_item, remove_item, set_value, shop_in
from sheetshop_tables.vocabulary.language_files import LANGUAGES, split

JOBS = "Order,Welding (min)\nA,5"
WORKS = """\
startTime: 2027-01-04T05:00:00Z
currency: EUR
sheetTypes: [{id: full, lengthMm: 3000, widthMm: 1500, material: S355, price: 1250.5,
  deliveries: [{time: 2027-01-06 10:00, count: 20}]}]
materials: [{id: S355, pricePerKg: 1.2, densityKgM3: 7900}]
nesting: {mode: shapes, rotationStepDeg: 0, guillotine: no}
workCenters:
  - id: welding
    needs: [{skill: welder}, {skill: welder}, {skill: jig, setupOnly: true}]
    machines: [{id: w1, costPerHour: 90}]
  - {id: zinc, mode: outside, machines: [z1]}
calendars: [{id: days, timeZone: Europe/Paris, shifts: [{days: Mon-Fri, start: 8:00, end: 16:00}]}]
resources: [{id: crew, count: 2, skills: [welder, fitter], calendarId: days, closures: [2027-01-05]},
  {id: jig, skills: [jig]}]
"""


def test_each_value_reaches_the_problem(importer):
    problem = importer.problem(JOBS, shop=WORKS)
    assert problem["sheetTypes"][0]["deliveries"] == [{"time": "2027-01-06T09:00:00Z", "count": 20}]
    assert (problem["sheetTypes"][0]["price"], problem["currency"]) == (1250.5, "EUR")
    assert problem["materials"] == [{"id": "S355", "pricePerKg": 1.2, "densityKgM3": 7900}]
    assert problem["nesting"] == {"mode": "NESTING_MODE_SHAPES", "rotationStepDeg": 0}
    assert problem["workCenters"][0]["needs"][2] == {"skill": "jig", "setupOnly": True}
    assert problem["workCenters"][1]["mode"] == "WORK_CENTER_MODE_OUTSIDE"
    absence = {"startTime": "2027-01-04T23:00:00Z", "endTime": "2027-01-05T23:00:00Z"}
    assert problem["resources"][0]["closures"] == [absence]


NEEDS = "[{skill: welder}, {skill: welder}, {skill: jig, setupOnly: true}]"


@pytest.mark.parametrize(
    ("tidy", "typed"),
    [
        (NEEDS, "2 x Welder, jig (setup only)"),
        (NEEDS, "[welder, welder, Jig (nur Rüsten)]"),
        ("{time: 2027-01-06 10:00, count: 20}", "20 on 2027-01-06 10:00"),
        ("{time: 2027-01-06 10:00, count: 20}", "20 Tafeln am 06.01.2027 10:00"),
        ("1250.5", '"€ 1.250,50"'),
        ("1250.5", '"$1,250.50"'),
        ("1.2,", '"1,20 €/kg",'),
        ("1.2,", "1200 EUR per t,"),
        ("7900", "7.9 g/cm³"),
        ("costPerHour: 90", "rate: £1.50/min"),
        ("{id: S355, price", "{id: s355, price"),
        ("rotationStepDeg: 0", "angle step: any"),
        ("rotationStepDeg: 0", "rotation: 0°"),
        ("mode: outside, machines", "mode: subcontract, suppliers"),
        ("[welder, fitter], calendarId: days, closures", '"welder, fitter", calendar: Days, absences'),
        (",\n  {id: jig, skills: [jig]}]", "]\ntools: jig"),
    ],
)
def test_what_a_person_types_is_forgiven(importer, tidy, typed):
    assert tidy in WORKS
    assert importer.problem(JOBS, shop=WORKS.replace(tidy, typed)) == importer.problem(JOBS, shop=WORKS)


@pytest.mark.parametrize("code", LANGUAGES)
def test_the_keys_are_known_in_every_language(importer, code):
    shop = WORKS
    for key, names in LANGUAGES[code]["shopKeys"].items():
        shop = shop.replace(f"{key}:", f"{split(names)[0]}:") if key != "startTime" else shop
    for mode, names in LANGUAGES[code]["shopModes"].items():
        shop = shop.replace(f": {mode},", f": {split(names)[0]},")
    assert importer.problem(JOBS, shop=shop) == importer.problem(JOBS, shop=WORKS)


@pytest.mark.parametrize(
    ("tidy", "typed", "fault"),
    [
        ("1.2,", '"1,250",', 'line 5: materials[0].pricePerKg: "1,250" may be 1.25 or 1250'),
        ("1.2,", "4 per m2,", "must be the price of a kg, a t or a lb"),
        ("7900", "7.85", "is too light for kg/m³"),
        ("rotationStepDeg: 0", "rotationStepDeg: none", "line 6: nesting.rotationStepDeg"),
        ("currency: EUR", "cuttingSpeeds: [{speed: 6}]", 'line 2: cuttingSpeeds[0].speed: "6" needs a unit'),
        ("currency: EUR", "cuttingSpeeds: [{speed: 0 mm/s}]", "must be above 0"),
        ("currency: EUR", "cuttingSpeeds: [{material: S355}]", "speed: is missing"),
        ("currency: EUR", "cuttingSpeeds: [{speed: 9 ipm, machine: w1}]", '"w1" is no work centre or machine that'),
    ],
)
def test_a_doubtful_value_is_a_fault(importer, tidy, typed, fault):
    assert fault in importer.fault(JOBS, shop=WORKS.replace(tidy, typed))


TWO_LISTS = """\
workCenters: [{id: welding, needs: [2 x welder], machines: [w1]}]
calendars: [{id: days, timeZone: UTC, shifts: [Mon 8:00-9:00]}]
people:
  - {id: welder, calendar: days}
tools:
  - jig
  - {id: die, count: 2}
"""


def test_a_fault_of_the_server_is_placed_among_people_and_tools(importer):
    imported = importer.read(JOBS, shop=TWO_LISTS)
    assert [imported.locate(Fault(field=f"resources[{at}].count")).row for at in range(3)] == [4, 6, 7]


def test_forms_edit_them(importer):
    path = importer.write("shop.yaml", TWO_LISTS)
    set_value(path, shop_in(path), ("resources", 1, "count"), "3")
    set_value(path, shop_in(path), ("calendars", 0, "id"), "early")
    set_value(path, shop_in(path), ("workCenters", 0, "needs", 1, "setupOnly"), "yes")
    remove_item(path, shop_in(path), ("resources", 2))
    add_item(path, shop_in(path), ("cuttingSpeeds",), {"speed": "1 m/min"})
    set_value(path, shop_in(path), ("cuttingSpeeds", 0, "thicknessMm"), "4")
    problem = importer.problem(JOBS, shop=path)
    assert problem["resources"] == [
        {"id": "welder", "skills": ["welder"], "calendarId": "early"},
        {"id": "jig", "skills": ["jig"], "count": 3},
    ]
    assert problem["workCenters"][0]["needs"] == [{"skill": "welder"}, {"skill": "welder", "setupOnly": True}]
    assert shop_in(path)["cuttingSpeeds"] == [{"speed": "1 m/min", "thicknessMm": "4"}]
