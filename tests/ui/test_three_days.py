"""A planner's first three days on the page, in each browser, with the page's own server and a restart."""

from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from sheetshop_client import Client
from tests.servers import Server, eventually, need
from tests.ui.browsers import InChromium, firefox
from tests.ui.desks import BAR, MONDAY, Desk

MOST_CLICKS = 6
AMSTERDAM = ZoneInfo("Europe/Amsterdam")
SHOP = """
sheetTypes: [{id: plate, lengthMm: 2000, widthMm: 1000}]
calendars:
  - {id: days, timeZone: Europe/Amsterdam, shifts: [{days: [Mon, Tue, Wed, Thu, Fri], start: "06:00", end: "14:00"}]}
workCenters:
  - {id: laser, mode: WORK_CENTER_MODE_SHEET, machines: [{id: laser-1, calendarId: days}]}
  - {id: bending, machines: [{id: brake-1, calendarId: days}]}
"""
HEAD = "Order,Customer,Material,Thickness (mm),Qty,Length (mm),Width (mm),Due,Laser (min),Bending (min)"
# Each order has a sheet of its own, and is due when the brake ends it if it takes them in this order without a pause.
ORDERS = {
    "A": "A,Shipyard,S355,2,10,400,300,2027-01-04 09:30,30,180",
    "B": "B,Pump maker,S355,3,10,400,300,2027-01-04 12:30,30,180",
    "C": "C,Shipyard,S355,4,10,400,300,2027-01-05 07:30,30,180",
    "D": "D,Crane works,S355,5,10,400,300,2027-01-05 10:30,30,180",
    "E": "E,Crane works,S355,6,10,400,300,2027-01-05 13:30,30,180",
    "F": "F,Pump maker,S355,8,10,400,300,2027-01-06 08:30,30,180",
    "G": "G,Shipyard,S355,10,10,400,300,2027-01-06 11:30,30,180",
    "H": "H,Lift builder,S355,12,4,400,300,2027-01-08 14:00,30,60",
    "I": "I,Lift builder,S355,15,4,400,300,2027-01-11 14:00,30,60",
}


def export(names, **changed):
    return "\n".join([HEAD, *((ORDERS | changed)[name] for name in names)])


@pytest.fixture(params=["chromium", "firefox"])
def planner(request):
    if request.param == "chromium":
        yield InChromium(request.getfixturevalue("page"))
    else:
        need("firefox-esr")
        with firefox() as started:
            yield started


def set_clock(planner, shown, typed):
    planner.click(shown)
    planner.fill("Now", typed)
    planner.click("Set the clock")


def release(planner, revision):
    planner.click(f"Release as revision {revision}")
    planner.sees(".bar h1", f"Revision {revision}")
    planner.sees(".gantt[data-drawn]")


def monday(planner):
    planner.drop("shop.yaml", SHOP)
    planner.sees("[data-role=shop]", "shop.yaml")
    planner.drop("monday.csv", export("ABCDEFG"))
    planner.click("Start planning")
    planner.sees(".job", "No job is going to be late")
    release(planner, 1)

    # At noon A is bent, and one part of B is scrapped at the brake. Both are entered, and wait for the next re-plan.
    set_clock(planner, "Mon 4 Jan 06:00", "2027-01-04T12:00")
    planner.sees(".round", "8 tasks should be done by now")
    planner.click("Tick off")
    planner.click("Done: A on brake-1")
    planner.sees(".round", "6 tasks should be done by now")
    planner.click("Count or scrap: B on brake-1")
    planner.fill("Through bending", "10")
    planner.fill("Scrapped parts", "1")
    planner.click("They were through")
    planner.click("bending")
    planner.click("Enter it")
    planner.sees(".entries", "B: 1 part scrapped, 9 / 9 through its steps")


def tuesday(planner):
    planner.sees(".bar h1", "Revision 1")
    planner.sees(".entries", "B: 1 part scrapped")
    planner.drop("tuesday.csv", export("BCDEFH", F=ORDERS["F"].replace("01-06 08:30", "01-08 08:30")))
    assert planner.sees(".tally", "1 new") == "1 new1 changed1 finished1 gone"
    planner.sees(".differences", "due Wed 6 Jan 08:30 → Fri 8 Jan 08:30")
    planner.click("All as planned until now")
    planner.click("Machine down")
    planner.click("Machine")
    planner.click("brake-1")
    planner.fill("Expected back", "2027-01-05T09:00")
    planner.click("Enter it")
    planner.sees(".entries", "brake-1 is down Tue 5 Jan 06:00 – 09:00")
    planner.click("Overtime")
    planner.click("Enter it")
    planner.sees(".entries", "Overtime for days, Tue 5 Jan 14:00 – 16:00")

    planner.click("When can we deliver?")
    planner.click("The same part as")
    planner.sees("[role=option]")
    planner.fill("The same part as", "Crane")
    planner.click("D · Crane works")
    planner.click("Find the dates")
    assert " Jan " in planner.sees(".promise", "No other order suffers.")
    planner.click("Close")

    planner.click("Re-plan")
    planner.sees(".offer[aria-pressed=true]", "Calm plan")
    planner.sees(".job", "G: no longer in the problem")
    release(planner, 2)
    planner.sees(".standing", "brake-1 is down")
    assert "Orders from" not in planner.text(".entries")


def wednesday(planner):
    set_clock(planner, "Tue 5 Jan 06:00", "2027-01-06T06:00")
    planner.sees(".round", "should be done by now")

    planner.clicks = 0
    planner.drop("wednesday.csv", export("BEFHI", F=ORDERS["F"].replace("01-06 08:30", "01-08 08:30")))
    planner.sees(".tally", "1 new")
    planner.click("All as planned until now")
    planner.sees(".entries", "All as planned")
    planner.click("Re-plan")
    release(planner, 3)
    planner.click("Print today's lists")
    lists = planner.other_tab()
    assert planner.clicks == 4 <= MOST_CLICKS
    assert all(words in lists for words in ("Revision 3", "brake-1", "Pump maker"))

    # What would it cost to bend H before F? A drag tells, and is undone.
    first, later = sorted(eventually(lambda name=name: planner.run(BAR, [name, "brake-1"])) for name in "FH")
    planner.mouse((later[0] + 5, later[2]), (later[0] - 20, later[2]), (first[0] + 3, first[2]))
    planner.sees(".cost", "No more lateness.")
    planner.sees(".entries", "is moved on brake-1")
    planner.click("Undo")
    planner.sees(".cost", "Click a bar")
    planner.click("History")
    assert planner.sees(".releases td:first-child").split("\n") == ["Revision 3", "Revision 2", "Revision 1"]


@pytest.mark.timeout(900)  # on a busy machine, its two starts and four searches add up
def test_three_days(planner, tmp_path):
    flags = ("--no-browser", "--workers", 1, "--now")
    with Desk(tmp_path, *flags, MONDAY) as desk:
        planner.open(f"{desk.address}/?seconds=3")
        monday(planner)
    with Desk(tmp_path, *flags, "2027-01-05T06:00+01:00") as desk:
        planner.open(desk.address)
        tuesday(planner)
        wednesday(planner)

    with (
        Server("--store", f"sqlite:///{tmp_path}/sheetshop/desk/runs.db", wait=False) as server,
        Client(server.address) as client,
    ):
        third, second, _ = (client.get_schedule(one.run_id, one.schedule_id) for one in client.list_releases("main"))
        assert len(client.list_runs()) == 3  # the quote has left none
    began = datetime(2027, 1, 5, 6, tzinfo=AMSTERDAM)
    ahead = [task for task in second.tasks if task.start_time.ToDatetime(AMSTERDAM) >= began]
    cut = {task.sheet_id for task in ahead}
    assert {(p.job_id, p.quantity) for sheet in second.sheets if sheet.id in cut for p in sheet.parts} == {
        ("B", 1),
        ("H", 4),
    }
    bends = [task for task in ahead if task.machine_id == "brake-1"]
    assert {task.job_id for task in bends} == set("BDEFH")
    assert bends[0].start_time.ToDatetime(AMSTERDAM) == began.replace(
        hour=10, minute=30
    )  # C is bent on after the repair
    # 90 min of C, 18 of B, 3 × 180 and 60 of H are 708 min: 420 on Tuesday with its overtime, and 288 on Wednesday.
    assert bends[-1].end_time.ToDatetime(AMSTERDAM) == began.replace(day=6, hour=10, minute=48)
    assert {task.job_id for task in third.tasks if task.job_id} <= set("BEFHI")
