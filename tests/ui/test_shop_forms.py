"""The shop's forms in real Chromium. What they write is read back as any shop file is."""

import pytest
from google.protobuf.json_format import MessageToDict
from playwright.sync_api import expect

from sheetshop_tables import read_table, shop_template
from tests.ui.desks import Desk, press


def at(page, place):
    return page.locator(f".entry[data-place='{place}']")


def enter(page, place, text):
    at(page, place).locator("input").fill(text)
    at(page, place).locator("input").press("Enter")


def choose(page, place, option):
    at(page, place).click()
    page.get_by_role("option", name=option, exact=True).click()


def holds(page, place, text):
    expect(at(page, place).locator("input")).to_have_value(text)


def go_to(page, tab):
    page.get_by_role("tab", name=tab).click()


def wait_for(page, file, text):
    for _ in range(600):
        if text in file.read_text():
            return
        page.wait_for_timeout(50)
    assert text in file.read_text()


@pytest.fixture(scope="module")
def own_desk(server, tmp_path_factory):
    folder = tmp_path_factory.mktemp("shop")
    (file := folder / "shop.yaml").write_text(shop_template())
    with Desk(folder, "--server", server.address, "--shop", file) as desk:
        yield desk, file


def test_a_first_shop_is_made_without_yaml(page, own_desk, client, tmp_path):
    desk, file = own_desk
    file.unlink()
    page.goto(f"{desk.address}/shop")
    expect(page.get_by_test_id("shop-state")).to_have_text("A new shop")
    go_to(page, "Shifts and holidays")
    press(page, "Add a calendar")
    holds(page, "calendars.0.timeZone", "America/Los_Angeles")
    enter(page, "calendars.0.shifts.0.start", "6:00")
    press(page, "Add a holiday")
    enter(page, "calendars.0.closures.0.startTime", "24 Dec 2027")
    enter(page, "calendars.0.closures.0.endTime", "26 Dec 2027")
    go_to(page, "Machines")
    press(page, "Add a work centre")
    enter(page, "workCenters.0.id", "laser")
    choose(page, "workCenters.0.mode", "A whole sheet at a time")
    enter(page, "workCenters.0.setupDuration", "4")
    expect(at(page, "workCenters.0.setupDuration")).to_contain_text('"4" needs a unit')
    enter(page, "workCenters.0.setupDuration", "4 min")
    press(page, "Add a machine")
    enter(page, "workCenters.0.machines.1.id", "centre-1-1")
    expect(at(page, "workCenters.0.machines.1.id").get_by_role("alert")).to_be_visible()  # the server's finding
    page.get_by_role("button", name="Remove this machine").last.click()
    go_to(page, "Sheets and stock")
    press(page, "Add a sheet")
    enter(page, "sheetTypes.0.material", "1.4310")
    enter(page, "sheetTypes.0.stock", "7")
    wait_for(page, file, "stock: 7")
    expect(page.get_by_test_id("shop-state")).to_have_text("Saved")

    (jobs := tmp_path / "jobs.csv").write_text("Order,Material,Thickness,Length,Width,Laser (min)\nA,1.4310,2,90,90,1")
    problem = read_table(jobs, file).problem
    assert not client.validate(problem).errors
    shop = MessageToDict(problem)
    assert shop["sheetTypes"] == [
        {"id": "sheet-1", "lengthMm": 3000, "widthMm": 1500, "material": "1.4310", "stock": 7}
    ]
    assert shop["workCenters"] == [
        {
            "id": "laser",
            "mode": "WORK_CENTER_MODE_SHEET",
            "setupDuration": "240s",
            "machines": [{"id": "centre-1-1", "calendarId": "hours-1"}],
        }
    ]
    assert shop["calendars"][0]["shifts"][0]["start"] == "06:00"
    assert shop["calendars"][0]["closures"] == [
        {"startTime": "2027-12-24T08:00:00Z", "endTime": "2027-12-27T08:00:00Z"}
    ]


def test_two_tabs_lose_no_edit_and_no_remark(page, own_desk):
    desk, file = own_desk
    file.write_text(shop_template())
    tool, setup = "workCenters.1.machines.1.initialSetupClass", "workCenters.0.setupDuration"
    with page.context.new_page() as other:
        for tab in (page, other):
            tab.goto(f"{desk.address}/shop")
            holds(tab, setup, "4 min")

        # One tab is still typing into the second brake when the other removes the first.
        at(page, tool).locator("input").fill("V24")
        other.get_by_role("button", name="Remove this machine").nth(1).click()
        holds(other, "workCenters.1.machines.0.id", "brake-2")
        at(page, tool).locator("input").press("Enter")
        for tab in (page, other):
            holds(tab, "workCenters.1.machines.0.initialSetupClass", "V24")

        # Both change one value. The later is told, and overwrites nothing.
        at(page, setup).locator("input").fill("5 min")
        enter(other, setup, "6 min")
        wait_for(other, file, "setupDuration: 6 min")
        at(page, setup).locator("input").press("Enter")
        expect(at(page, setup)).to_contain_text('changed to 6 min meanwhile. Your "5 min" was not saved.')
        holds(page, setup, "6 min")

    remarks = [line.partition("#")[2] for line in shop_template().splitlines() if "#" in line]
    assert [line.partition("#")[2] for line in file.read_text().splitlines() if "#" in line] == remarks


def test_people_suppliers_deliveries_and_prices_are_entered_without_yaml(page, own_desk, tmp_path):
    desk, file = own_desk
    file.write_text("sheetTypes: [2000 x 1000]\nworkCenters: [{id: weld, machines: [a]}, {id: zinc, machines: [b]}]\n")
    page.goto(f"{desk.address}/shop")
    choose(page, "workCenters.1.mode", "Outside, at a supplier")
    expect(page.get_by_role("button", name="Add a supplier")).to_be_visible()
    press(page, "It needs a person or tool")
    expect(at(page, "workCenters.0.needs.0.skill").get_by_role("alert")).to_be_visible()  # nobody has it yet
    choose(page, "workCenters.0.needs.0.setupOnly", "Only for the setup")
    go_to(page, "People and tools")
    press(page, "Add a person")
    enter(page, "resources.0.skills", "weld, grind")
    go_to(page, "Sheets and stock")
    press(page, "Add a delivery")
    enter(page, "sheetTypes.0.deliveries.0.count", "7")
    choose(page, "nesting.mode", "By their true shapes")
    enter(page, "nesting.rotationStepDeg", "15")
    go_to(page, "Prices and speeds")
    press(page, "Add a material")
    enter(page, "materials.0.pricePerKg", "1.25")
    wait_for(page, file, "1.25")

    (jobs := tmp_path / "jobs.csv").write_text("Job,Weld (min)\nA,45\n")
    shop = read_table(jobs, file).problem
    assert MessageToDict(shop.work_centers[0].needs[0]) == {"skill": "weld", "setupOnly": True}
    assert MessageToDict(shop.work_centers[1])["mode"] == "WORK_CENTER_MODE_OUTSIDE"
    assert MessageToDict(shop.nesting) == {"mode": "NESTING_MODE_SHAPES", "rotationStepDeg": 15}
    assert (shop.resources[0].skills, shop.sheet_types[0].deliveries[0].count) == (["weld", "grind"], 7)
    assert shop.materials[0].price_per_kg == 1.25
