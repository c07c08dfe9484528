"""The plan in force in real Chromium: dragging, two tabs, and work that has not been done."""

from datetime import UTC

import pytest
from playwright.sync_api import expect

from make_shop import stamp
from sheetshop.v1.run_pb2 import Options
from tests.shops import ORIGIN, center, job, message, operation, shop
from tests.ui.desks import BAR, drawn, gantt, hours_in_view, press

HOUR = 3600
DAYS = {"id": "days", "timeZone": "UTC", "shifts": [{"days": ["MONDAY", "TUESDAY"], "start": "05:00", "end": "09:00"}]}


@pytest.fixture
def today(page, own_desk, client, request):
    """A, B and C take two hours each on saw-1, and are due as they end. The shop is open from 05:00 to 09:00."""
    saws = center("saw", 2) | {"machines": [{"id": name, "calendarId": "days"} for name in ("saw-1", "saw-2")]}
    slow = {"workCenterId": "saw", "machineDurations": {"saw-1": "7200s", "saw-2": "25200s"}}
    jobs = [job(name, slow, due=due * HOUR) for name, due in (("A", 2), ("B", 4), ("C", 26))]
    jobs[0]["deadlineTime"] = stamp(5 * HOUR)
    jobs.append(job("D", operation("drill", 600)))
    drill = {"id": "drill", "machines": [{"id": "drill-1", "calendarId": "days"}]}
    result = client.solve(message(shop([saws, drill], jobs, calendars=[DAYS])), Options(max_generations=2))
    client.release_schedule(request.node.name, result.run.id, result.schedules[0].id)
    page.goto(own_desk.address)
    gantt(page)
    return page


def in_force(client, request):
    (release,) = client.list_releases(request.node.name, limit=1)
    return client.get_schedule(release.run_id, release.schedule_id)


def carry(page, name, to, machine="saw-1", along=0.1):
    """The bar stays held."""
    (start, end, height), (left, right, other) = page.evaluate(BAR, [name, "saw-1"]), page.evaluate(BAR, [to, machine])
    page.mouse.move((start + end) / 2, height)
    page.mouse.down()
    page.mouse.move(left + along * (right - left), other, steps=3)


def test_a_drag_tells_its_cost_can_be_undone_and_reaches_the_floor(today, client, request):
    page, cost = today, today.locator(".cost")
    assert drawn(page)["folds"][0] == [ORIGIN + 4 * HOUR, ORIGIN + 24 * HOUR]
    assert hours_in_view(page) == pytest.approx(6 + 0.25 + 1 / 6)  # the work, the folded night and the margins

    carry(page, "A", "C", along=0.9)
    expect(page.locator(".verdict-line")).to_contain_text("This breaks a hard rule")
    expect(page.locator(".verdict-line")).to_contain_text("deadline of Mon 4 Jan 10:00")
    page.keyboard.press("Escape")
    page.mouse.up()
    carry(page, "A", "D", "drill-1")
    page.mouse.up()
    expect(cost).to_have_text("drill-1 cannot do this step of A. saw-1 or saw-2 can.")
    carry(page, "B", "A")
    expect(page.locator(".verdict-line")).to_have_text("2 h more lateness. Now late: A.")
    page.mouse.up()
    expect(cost).to_contain_text("2 h more lateness. Now late: A.")
    press(page, "Undo")
    expect(cost).to_contain_text("Click a bar")

    gantt(page).focus()
    page.mouse.move(0, 0)
    for key in ("ArrowRight", "ArrowRight"):
        page.keyboard.press(key)
    expect(page.locator(".gantt-tip")).to_contain_text("B on saw-1")
    page.keyboard.press("Shift+ArrowDown")
    expect(page.locator(".gantt-tip")).to_contain_text("B on saw-2")
    page.keyboard.press("Control+z")
    expect(page.locator(".gantt-tip")).to_contain_text("B on saw-1")
    page.keyboard.press("Shift+ArrowLeft")
    expect(cost).to_contain_text("Now late: A.")

    press(page, "Re-plan")
    expect(page.locator(".job")).to_contain_text("saw-1: B now before A")
    assert [task["label"] for task in drawn(page)["tasks"] if task.get("changed")] == ["B"]
    press(page, "Release as revision 2")
    expect(page.locator(".bar h1")).to_have_text("Revision 2")
    assert [task.job_id for task in in_force(client, request).tasks if task.machine_id == "saw-1"] == ["B", "A", "C"]
    assert drawn(page)["pins"] == []  # from now on it is the plan's order, which a re-plan may change


def change_due(page, name, due):
    page.goto(f"{page.url.partition('?')[0]}?job={name}")
    press(page, "Change due date")
    page.get_by_label("Due (UTC)").fill(due)


def test_two_tabs_lose_no_entry_and_no_release(today, client, request):
    with today.context.new_page() as other:
        other.goto(today.url)
        change_due(today, "A", "2027-01-11T08:00")
        change_due(other, "B", "2027-01-12T08:00")
        for tab in (today, other):
            press(tab, "Change")
        for tab in (today, other):
            expect(tab.locator(".entries li")).to_have_count(2)
        for tab in (today, other):
            press(tab, "Re-plan")
            expect(tab.get_by_role("button", name="Release as revision 2")).to_be_visible()
        candidate = other.url

        other.get_by_role("link", name="Today").click()
        press(other, "Overtime")
        press(other, "Enter it")
        expect(today.locator(".changes li")).to_have_text(["more_timeOvertime for days, Mon 4 Jan 09:00 – 11:00undo"])
        other.goto(candidate)
        gantt(other)
        press(today, "Release as revision 2")
        expect(today.locator(".bar h1")).to_have_text("Revision 2")
        expect(today.locator(".entries li")).to_contain_text(["Overtime for days"])  # it was in neither plan

        press(other, "Release as revision 2")
        expect(other.get_by_text("and it stays in force")).to_be_visible()
    release, _ = client.list_releases(request.node.name)
    assert [job.due_time.ToDatetime(UTC).day for job in client.get_problem(release.run_id).jobs[:2]] == [11, 12]


def test_work_that_was_not_done_is_planned_again_from_now(today, client, request):
    page = today
    press(page, "Mon 4 Jan 05:00")
    page.get_by_label("Now (UTC)").fill("2027-01-05T05:00")
    press(page, "Set the clock")
    press(page, "Tick off")
    page.get_by_role("checkbox", name="Done: A on saw-1").click()
    expect(page.locator(".round")).to_contain_text("2 tasks should be done by now")
    page.get_by_role("tab", name="Schedule").click()
    chart = drawn(page)
    assert ([task["label"] for task in chart["tasks"] if task.get("done")], chart["now"]) == (["A"], ORIGIN + 24 * HOUR)
    press(page, "Re-plan")
    press(page, "No, plan it again")
    press(page, "Release as revision 2")
    expect(page.locator(".bar h1")).to_have_text("Revision 2")
    ahead = {task.job_id for task in in_force(client, request).tasks if task.start_time.seconds >= ORIGIN + 24 * HOUR}
    assert ahead == {"B", "C", "D"}
