"""People, a supplier, steel that is yet to come and money, in real Chromium."""

import json

from playwright.sync_api import expect

from make_shop import stamp
from tests.shops import ORIGIN, PLATE, center, job, operation, shop
from tests.ui.desks import BAR, drawn, drop, gantt, press

HOUR = 3600


def works():
    """Ann welds A and then B, which both go to the galvaniser. Bob is free from 09:00. C's sheet comes at 07:00."""
    route = (operation("weld", 2 * HOUR), operation("zinc", 5 * HOUR))
    jobs = [job("A", *route, due=7 * HOUR), job("B", *route, due=8 * HOUR)]
    jobs.append(job("C", operation("laser", HOUR), due=3 * HOUR, share=0.5))
    zinc = {"id": "zinc", "mode": "WORK_CENTER_MODE_OUTSIDE", "machines": [{"id": "bath"}]}
    centers = [center("laser", sheets=True), center("weld", 2, needs=[{"skill": "welding"}]), zinc]
    morning = [{"startTime": stamp(0), "endTime": stamp(4 * HOUR)}]
    people = [{"id": "Ann", "skills": ["welding"]}, {"id": "Bob", "skills": ["welding"], "closures": morning}]
    steel = PLATE | {"price": 90, "deliveries": [{"time": stamp(2 * HOUR), "count": 1}]}
    return shop(centers, jobs, resources=people, sheetTypes=[steel], currency="EUR")


def pick(page, field, option):
    page.get_by_label(field, exact=True).click()
    page.get_by_role("option", name=option, exact=True).click()


def test_a_morning_with_people_a_supplier_and_late_steel(page, own_desk, client):
    page.goto(f"{own_desk.address}/new?seconds=3")
    page.wait_for_function("window.did_handshake")
    drop(page, "works.json", json.dumps(works()))
    press(page, "Start planning")
    plan = drawn(page)
    assert [lane["id"] for lane in plan["lanes"]] == ["laser-1", "weld-1", "weld-2", "bath", "Ann", "Bob"]
    assert [(bar["label"], bar["level"]) for bar in plan["bars"] if bar["row"] == 3] == [("A", 0), ("B", 1)]
    expect(page.locator(".figure[data-name=Cost] .value")).to_have_text("90 EUR")
    expect(page.locator(".latest")).to_contain_text("2 h waiting for a person or tool (welding)")
    press(page, "Release as revision 1")
    page.wait_for_url("**/today")
    gantt(page)

    (start, end, height), (_, _, above) = page.evaluate(BAR, ["B", "Ann"]), page.evaluate(BAR, ["A", "bath"])
    page.mouse.move((start + end) / 2, height)
    page.mouse.down()
    page.mouse.move((start + end) / 2, 2 * height - above, steps=3)
    expect(page.locator(".verdict-line")).to_contain_text("2 h more lateness.")
    expect(page.locator(".verdict-line")).to_contain_text("It goes to Bob.")
    page.keyboard.press("Escape")
    page.mouse.up()

    press(page, "Papers")
    for paper, words in (("by person", "Ann"), ("Out to suppliers", "bath"), ("Steel to order", "plate")):
        address = page.locator(".menu a", has_text=paper).get_attribute("href")
        assert words in page.request.get(own_desk.address + address).text()
    page.keyboard.press("Escape")

    press(page, "What if…")
    page.get_by_role("checkbox", name="One more machine").click()
    pick(page, "Search for each", "1 second")
    press(page, "Plan them")
    expect(page.locator(".outcomes tr", has_text="One more like Ann")).to_contain_text("1 h less lateness")
    expect(page.locator(".outcomes tr", has_text="All steel comes a day late")).to_contain_text("24 h more lateness")
    press(page, "Close")

    press(page, "Absent")
    pick(page, "Person or tool", "Ann")
    press(page, "Enter it")
    expect(page.locator(".entries li")).to_contain_text(["Ann is away"])
    press(page, "Late steel")
    page.get_by_role("dialog", name="A delivery is late").get_by_role("button", name="Enter it").click()
    expect(page.locator(".entries:not(.standing) li")).to_have_count(2)
    press(page, "Re-plan")
    page.wait_for_url("**/runs/**")
    gantt(page)
    expect(page.locator(".job")).to_contain_text("A now with Bob instead of Ann")
    tasks = client.get_schedule(page.url.rpartition("/")[2].partition("?")[0], "kept").tasks
    assert {name for task in tasks for name in task.resource_ids} == {"Bob"}
    assert [task.start_time.seconds for task in tasks if task.sheet_id] == [ORIGIN + 26 * HOUR]
