"""A form's edits change what they should in a shop file, and nothing else."""

import difflib
import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from sheetshop_tables import TableError, shop_template
from sheetshop_tables.shop.changes import ChangedMeanwhileError, add_item, map_column, remove_item, set_value, shop_in
from sheetshop_tables.shop.editing import edit_shop
from tests.shops import EXAMPLES
from tests.tables.files import SAMPLE_SHOP, SHOP

BRAKES = ("workCenters", 1, "machines")


@pytest.fixture
def file(importer):
    return importer.write("shop.yaml", shop_template())


def difference(file):
    lines = difflib.ndiff(shop_template().splitlines(), file.read_text().splitlines())
    return [line for line in lines if line[0] in "+-"]


@pytest.mark.parametrize(
    "text",
    [
        shop_template(),
        shop_template().replace("\n", "\r\n"),
        (EXAMPLES / "shop.yaml").read_text(),
        "# only a remark\n\nsheetTypes:\n- &a {id: 00123, material: 1.4310, stock: 010}\n- {<<: *a, id: no}\n",
    ],
    ids=["template", "Windows", "example", "odd values"],
)
def test_no_edit_changes_nothing(importer, text):
    edit_shop(file := importer.write("shop.yaml", text), lambda _: None)
    assert file.read_bytes() == text.encode()


def test_an_edit_changes_its_own_lines_alone(file):
    set_value(file, shop_in(file), ("workCenters", 0, "setupDuration"), "5 min")
    set_value(file, shop_in(file), ("sheetTypes", 0, "material"), "1.4310")
    add_item(file, shop_in(file), ("workCenters", 2, "machines"), {"id": "007"})
    remove_item(file, shop_in(file), (*BRAKES, 0))
    assert sorted(difference(file)) == [
        "+       - {id: 007}",
        "+     material: 1.4310",
        "+     setupDuration: 5 min  # for every task; write s, min or h",
        "-       - {id: brake-1, calendarId: weekdays}",
        "-     setupDuration: 4 min  # for every task; write s, min or h",
    ]
    assert "{id: 007}\n\n  # - id: galvanising" in file.read_text()


def test_the_remarks_after_a_removed_item_stay(file):
    remove_item(file, shop_in(file), ("workCenters", 2))
    remove_item(file, shop_in(file), ("sheetTypes", 0))
    assert not [line for line in difference(file) if line[0] == "+" or line[1:].lstrip().startswith("#")]


@pytest.mark.parametrize("text", ["null", "~", "a: b", "# x", "[1]", "'", "1,5", "*a", "8:00", 'é"\\'])
def test_whatever_is_typed_comes_back(file, text):
    for place in ((*BRAKES, 0, "initialSetupClass"), ("sheetTypes", 0, "material")):
        set_value(file, shop_in(file), place, text)
    shop = shop_in(file)
    assert shop["workCenters"][1]["machines"][0]["initialSetupClass"] == shop["sheetTypes"][0]["material"] == text


def test_shorthands_are_spelt_out_where_they_are_edited(importer):
    text = "Sheets: [{id: a, Size: 3000 x 1500}]\nWorkCentres:\n  - id: welding\n    Machines: w1, w2\n"
    file = importer.write("shop.yaml", text)
    set_value(file, shop_in(file), ("sheetTypes", 0, "widthMm"), "1250")
    add_item(file, shop_in(file), ("workCenters", 0, "machines", 1, "closures"), {"startTime": "2027-01-05 8:00"})
    problem = importer.problem("Order,Welding (s)\nA,1", shop=file)
    assert problem["sheetTypes"] == [{"id": "a", "lengthMm": 3000, "widthMm": 1250}]
    assert problem["workCenters"][0]["machines"] == [
        {"id": "w1"},
        {"id": "w2", "closures": [{"startTime": "2027-01-05T08:00:00Z"}]},
    ]


def test_a_renamed_calendar_keeps_its_machines(file):
    set_value(file, shop_in(file), ("calendars", 0, "id"), "days")
    assert "weekdays" not in str(shop_in(file))


def test_an_edit_from_an_old_view_meets_the_right_machine_or_is_refused(file):
    old = shop_in(file)
    remove_item(file, old, (*BRAKES, 0))
    set_value(file, old, (*BRAKES, 1, "initialSetupClass"), "V12")
    assert shop_in(file)["workCenters"][1]["machines"] == [
        {"id": "brake-2", "calendarId": "weekdays", "initialSetupClass": "V12"}
    ]
    before = file.read_bytes()
    with pytest.raises(ChangedMeanwhileError, match="removed"):
        set_value(file, old, (*BRAKES, 0, "initialSetupClass"), "V8")
    with pytest.raises(ChangedMeanwhileError, match="changed to V12"):
        set_value(file, old, (*BRAKES, 1, "initialSetupClass"), "V8")
    with pytest.raises(ChangedMeanwhileError):
        remove_item(file, old, (*BRAKES, 1))
    assert file.read_bytes() == before


def test_edits_at_the_same_time_are_all_kept(importer):
    file = importer.write("shop.yaml", SHOP)
    old, names = shop_in(file), [f"m{number}" for number in range(8)]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda name: add_item(file, old, BRAKES, {"id": name}), names))
    assert sorted(machine["id"] for machine in shop_in(file)["workCenters"][1]["machines"][2:]) == names


def test_json_stays_json(importer):
    file = importer.write("shop.json", SAMPLE_SHOP.read_text())
    map_column(file, "Promised", "Due")
    assert json.loads(file.read_text()) == json.loads(SAMPLE_SHOP.read_text()) | {
        "import": {"columns": {"Promised": "Due"}}
    }


def test_a_file_that_the_editor_reads_otherwise_is_left_alone(importer):
    file = importer.write("shop.yaml", "&a: 20")
    with pytest.raises(TableError, match="cannot be edited here"):
        map_column(file, "Promised", "Due")
    assert file.read_text() == "&a: 20"
