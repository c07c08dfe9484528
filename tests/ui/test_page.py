"""The page in real Chromium, as a planner uses it. What it shows is compared with what the server says."""

import re
import shutil
from datetime import datetime
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo

import openpyxl
import pytest
from google.protobuf.json_format import ParseDict
from playwright.sync_api import expect

from sheetshop.v1.problem_pb2 import Problem
from sheetshop.v1.run_pb2 import RUN_STATE_CANCELLED, Options
from sheetshop_papers.words import duration, trade
from sheetshop_tables import read_table
from tests.shops import ROOT, center, job, operation, shop
from tests.ui.desks import drop, gantt, hours_in_view, place_of, press, reload_at, upload

JOBS = ROOT / "clients" / "sheetshop_ui" / "example" / "synthetic-jobs.csv"
SHOP = JOBS.with_name("synthetic-shop.yaml")
AMSTERDAM = ZoneInfo("Europe/Amsterdam")


def run_id(page):
    return urlsplit(page.url).path.rpartition("/")[2]


def figure(page, name):
    return page.locator(f".figure[data-name='{name}'] .value")


def open_run(page, desk, client, problem, query=""):
    result = client.solve(problem, Options(max_generations=1))
    page.goto(f"{desk.address}/runs/{result.run.id}{query}")
    gantt(page)
    return result


@pytest.fixture(scope="module")
def example():
    return read_table(JOBS, SHOP).problem


def test_from_a_table_to_the_workbook(page, desk, client, tmp_path):
    table = tmp_path / JOBS.name  # its first job is late in every plan
    table.write_text(JOBS.read_text().replace("2027-01-06 10:00", "2027-01-04 06:05", 1))
    upload(page, desk, table, SHOP, seconds=120)
    expect(figure(page, "Jobs")).to_have_text("64")
    reload_at(page, "jobs=")
    expect(figure(page, "Plan starts")).to_have_text("Mon 4 Jan 06:00")
    press(page, "Start planning")

    progress = page.get_by_test_id("progress")
    expect(progress).to_contain_text(re.compile(r"Round \d+ · \d+ plan"))
    expect(page.get_by_text(re.compile("The leanest: .* due-date order"))).to_be_visible()
    expect(page.locator(".status h2")).not_to_have_text(page.locator(".status h2").inner_text())
    page.reload()
    expect(page.locator(".curve").first).to_have_attribute("data-points", re.compile("^[1-9]"))
    press(page, "Stop and keep the best")
    gantt(page)
    result = client.get_result(run_id(page))
    assert result.run.state == RUN_STATE_CANCELLED
    leanest, picked = result.schedules[0], result.schedules[-1]

    page.get_by_role("application", name="The plans to choose from").press("Home")
    expect(page.locator(".trade")).to_contain_text(re.compile("This is the leanest plan|No plan found beats"))
    page.mouse.click(*place_of(page, 0, len(result.schedules) - 1))
    if picked is not leanest:
        expect(page.locator(".trade")).to_contain_text(trade(picked.metrics, leanest.metrics, "the leanest plan"))
    expect(figure(page, "Sheets")).to_have_text(str(picked.metrics.sheet_count))

    latest = max(picked.jobs, key=lambda report: report.lateness_seconds)
    press(page, latest.job_id)
    reload_at(page, f"job={latest.job_id}")
    expect(page.locator(".job .chip")).to_have_text(f"{duration(latest.lateness_seconds)} late")
    expect(page.locator(".why")).to_contain_text("Why it is late")
    expect(page.locator(".route tr").last).to_contain_text(f"{latest.completion_time.ToDatetime(AMSTERDAM):%H:%M}")

    press(page, "Papers")
    with page.expect_download() as download:
        page.get_by_text("Workbook").click()
    assert download.value.suggested_filename == f"synthetic-jobs Plan {picked.id} workbook.xlsx"
    download.value.save_as(tmp_path / "plan.xlsx")
    cells = {cell for tab in openpyxl.load_workbook(tmp_path / "plan.xlsx") for row in tab.values for cell in row}
    assert cells >= {report.job_id for report in picked.jobs} | {sheet.id for sheet in picked.sheets}
    assert [run for run in client.list_runs() if run.request_id.startswith("desk-edd-")] == []


def test_the_other_tabs_and_papers(page, desk, client, example):
    result = open_run(page, desk, client, example, "?plan=1&versus=nonsense&sheets=x")
    plan, baseline = result.schedules[0], result.baseline
    page.get_by_role("tab", name="Sheets").click()
    page.wait_for_function("document.querySelector('.sheet img')?.naturalWidth > 0")
    page.get_by_role("tab", name="Load and material").click()
    expect(page.get_by_text(f"The bottleneck is {plan.bottleneck_work_center_id}.")).to_be_visible()
    page.get_by_role("tab", name="Compare").click()
    expect(page.locator(".panel .lead")).to_have_text(
        f"Plan 1 has {trade(plan.metrics, baseline.metrics, 'due-date order')}."
    )
    page.keyboard.down("Shift")
    page.mouse.click(*place_of(page, 0, 0))
    page.keyboard.up("Shift")
    expect(page.locator(".panel")).to_contain_text("Choose another plan")  # it is compared with itself now
    page.get_by_role("tab", name="Jobs").click()
    page.get_by_label("Find an order").fill(" ".join(example.jobs[56].labels.values()).upper())
    expect(page.locator(".long button")).to_have_count(1)
    expect(page.locator(".long")).to_contain_text(example.jobs[56].labels["Customer"])
    press(page, "WO-057")
    expect(page.locator(".job h2")).to_have_text("WO-057")

    files = f"{desk.address}/runs/{result.run.id}/1"
    sheet = f"?sheet={plan.sheets[0].id}"
    for name, content in {"tasks.csv": b"WO-057", "report.html": b"WO-057", "layouts.zip": b"PK"}.items():
        assert content in page.request.get(f"{files}/{name}").body()
    assert b"LWPOLYLINE" in page.request.get(f"{files}/sheet.dxf{sheet}").body()
    for name in ("sheet.svg?sheet=none", "other.pdf", "../99/tasks.csv"):
        assert page.request.get(f"{files}/{name}").status == 404


def test_pin_change_a_due_date_and_plan_again(page, desk, client, example):
    first = open_run(page, desk, client, example, "?plan=1&job=WO-001")
    plan = first.schedules[0]
    sheet = next(sheet for sheet in plan.sheets if "WO-001" in [part.job_id for part in sheet.parts])
    cut = next(task for task in plan.tasks if task.sheet_id == sheet.id)

    page.get_by_role("button", name="Pin", exact=True).first.click()
    press(page, "Pin the task")
    expect(page.get_by_role("dialog")).to_have_count(0)
    page.get_by_role("button", name="Pin", exact=True).last.click()
    page.get_by_label("Start (Europe/Amsterdam)").fill("2027-01-03T10:00")
    press(page, "Pin the task")
    expect(page.locator(".refusal")).to_contain_text("Nothing can start before Mon 4 Jan 06:00")
    page.get_by_label("Start (Europe/Amsterdam)").fill("2027-01-08T03:00")  # before the shift
    page.keyboard.press("Enter")
    expect(page.get_by_role("dialog")).to_have_count(0)
    press(page, "Change due date")
    page.get_by_label("Due (Europe/Amsterdam)").fill("2027-01-08T12:30")
    press(page, "Change")
    expect(page.locator(".changes li")).to_have_count(3)
    page.reload()
    expect(page.locator(".changes")).to_contain_text("WO-001 is pinned on Logistics at Fri 8 Jan 06:00")

    press(page, "Plan again")
    page.wait_for_url(lambda address: first.run.id not in address)
    gantt(page)
    expect(page.locator(".job .chip")).to_have_text("on time")
    expect(page.get_by_role("button", name="Unpin")).to_have_count(2)
    assert client.get_problem(run_id(page)).jobs[0].due_time.ToDatetime(AMSTERDAM) == amsterdam("2027-01-08T12:30")
    schedules = client.get_result(run_id(page)).schedules
    assert schedules
    for schedule in schedules:
        again = next(task for task in schedule.tasks if task.sheet_id == sheet.id)
        last = [task for task in schedule.tasks if task.job_id == "WO-001"][-1]
        assert (again.start_time, again.end_time) == (cut.start_time, cut.end_time)
        assert last.start_time.ToDatetime(AMSTERDAM) == amsterdam("2027-01-08T06:00")


def amsterdam(text):
    return datetime.fromisoformat(text).replace(tzinfo=AMSTERDAM)


def test_errors_are_shown_by_row_until_the_file_is_mended(page, desk, tmp_path):
    head, *rows = JOBS.read_text().splitlines()[:4]
    table = tmp_path / "week 1.csv"
    table.write_text(
        "\n".join([head, rows[0].replace(",1094,", ",long,"), rows[1], rows[2].replace(",4,", ",few,", 1)])
    )
    upload(page, desk, shutil.copy(SHOP, tmp_path / "our shop.yaml"), table)
    faults = page.locator(".faults tbody tr:has(td.text-right)")
    expect(faults).to_have_text([re.compile(r"week 1.csv\s*2\s*H \(Length.*long"), re.compile(r"4\s*G \(Qty\).*few")])

    table.write_text("\n".join([head, rows[0], rows[1].replace(",1118,", ",3200,")]))  # only the server can tell
    page.get_by_label("Choose the jobs file").set_input_files(table)
    expect(faults).to_have_text([re.compile(r"week 1.csv\s*3.*fits no sheet type")])

    page.get_by_role("link", name="New plan").click()
    expect(page.locator(".slots")).to_contain_text(re.compile("week 1.csv.*our shop.yaml", re.DOTALL))
    press(page, "Take the example")
    expect(page.get_by_text("synthetic-jobs.csv is ready to plan")).to_be_visible()


def test_files_dropped_one_by_one_find_their_places(page, desk):
    page.goto(f"{desk.address}/new?seconds=3&shop=")
    drop(page, "department 4.csv", "Label,Item code,Qty\nA,P-1,12\n")
    expect(page.get_by_text("Now add your shop file")).to_be_visible()
    drop(page, "ours.yaml", SHOP.read_text())
    expect(page.locator(".faults")).to_be_visible()
    drop(page, "parts.csv", "Item code,Length (mm),Width (mm)\nP-1,800,400\n")
    expect(page.get_by_text("department 4.csv is ready to plan")).to_be_visible()
    press(page, "Start planning")
    expect(page.get_by_alt_text("Layout of S1")).to_be_visible()  # a cut list has no schedule to open on


def test_hostile_names_stay_text_and_the_keyboard_reaches_a_job(page, desk, client):
    name = "<img src=x onerror=alert(1)>{{7*7}}`${alert(2)}`\"'</script>&lt;"
    jobs = [
        job(f"{name}{n}", operation(name, 3600, setupClass=name), due=60 * n, labels={name: f"{name}!"}) for n in (1, 2)
    ]
    problem = ParseDict(shop([center(name, setupDuration="60s")], jobs), Problem())
    machine = problem.work_centers[0].machines[0].id
    first = open_run(page, desk, client, problem).schedules[0].tasks[0].job_id

    area = gantt(page).bounding_box()
    page.mouse.move(area["x"] + area["width"] * 0.3, area["y"] + area["height"] / 2)
    expect(page.locator(".gantt-tip")).to_contain_text(f"{first} on {machine}")
    expect(page.locator(".gantt-tip")).to_contain_text(f"Setup 1 min for {name}")
    expect(page.locator(".gantt-tip")).to_contain_text(f"{problem.start_time.ToDatetime():%H:%M} –")
    page.mouse.move(*place_of(page, 1, 0))
    expect(page.locator(".front .tip")).to_contain_text("Late jobs: 2")

    gantt(page).focus()
    for key in ("ArrowRight", "+", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    (second,) = {job.id for job in problem.jobs} - {first}
    expect(page.locator(".job h2")).to_have_text(second)
    page.keyboard.press("j")
    assert hours_in_view(page) == pytest.approx(1.4 * 61 / 60)  # its one task, and a fifth of that on each side
    reload_at(page, "job=")
    assert hours_in_view(page) == pytest.approx(1.4 * 61 / 60)
    expect(page.locator(".why")).to_contain_text(f"in the queue for {name}")
    press(page, "Pin")
    press(page, "Pin the task")
    expect(page.locator(".changes")).to_contain_text(f"{second} is pinned on {machine}")
    for tab, shown in (("Jobs", second), ("Load and material", machine)):
        page.get_by_role("tab", name=tab).click()
        expect(page.locator(".panel").get_by_role("cell", name=shown, exact=True)).to_be_visible()
    page.get_by_role("tab", name="Jobs").click()
    expect(page.get_by_role("cell", name=f"{name}!", exact=True)).to_have_count(2)
    expect(page.get_by_role("columnheader", name=name)).to_be_visible()
    assert page.locator("img[src=x]").count() == 0


def test_a_front_far_below_edd_keeps_its_shape(page, desk, client):
    open_run(page, desk, client, ParseDict(shop([center("saw")], [job("A", operation("saw", 60))]), Problem()))
    script = """(element, late) => {
        const point = (y, x) => ({ id: "", x, y, lines: [] });
        const { props } = mounted_app.elements[element.id.slice(1)];
        props.model = { ...props.model, points: [3, 1].map(point), baseline: [point(late, 0)] };
    }"""
    front = page.locator(".front")
    for late in (4, 40):
        front.evaluate(script, late)
        edd, upper, lower = (place_of(page, *point)[1] for point in ((1, 0), (0, 0), (0, 1)))
        assert front.bounding_box()["y"] < edd < upper < lower - front.bounding_box()["height"] / 4


def test_a_run_without_a_legal_plan_says_why(page, desk, client):
    late = job("rush", operation("saw", 3600), deadlineTime="2027-01-04T05:30:00Z")
    open_run(page, desk, client, ParseDict(shop([center("saw")], [late]), Problem()))
    expect(page.get_by_role("alert")).to_contain_text("at Mon 4 Jan 06:00, after its deadline of Mon 4 Jan 05:30")
    page.goto(f"{desk.address}/runs/unknown")
    expect(page.get_by_role("alert")).to_contain_text("This run cannot be shown")
