import re
import shutil

import pytest
from playwright.sync_api import sync_playwright

from make_shop import make_problem
from sheetshop_papers import report
from sheetshop_papers.drawings import gantt
from tests.papers.plans import NESTING, Page, by_hand, plan_of
from tests.servers import need
from tests.shops import DAYS, center, job, operation, shop

A4_ON_ITS_SIDE = {"width": 1047, "height": 707}  # in pixels, inside the margins


def ticks(band):
    return re.findall(r'text-anchor="\w+">([^<]*)', band)


def test_a_task_is_drawn_around_closed_hours_and_late_work_stands_out():
    (band,) = gantt.bands(by_hand())
    page, minute = Page(band), gantt.WIDE / 120  # the band runs from 06:00 to 08:00

    def minutes(style):
        shapes = page.having("rect", class_=style)
        return [(round((float(one["x"]) - gantt.LEFT) / minute), round(float(one["width"]) / minute)) for one in shapes]

    assert minutes("late") == [(0, 10), (10, 20), (60, 20)]
    assert (minutes("work"), minutes("closed"), minutes("setup")) == ([(10, 11)], [(30, 30)], [(0, 1), (10, 1)])


@pytest.mark.parametrize(
    ("start", "hours", "expected"),
    [
        ("2027-03-28T00:00:00Z", 11, ["01:00", "03:00", "04:00"]),
        ("2027-10-30T23:00:00Z", 11, ["01:00", "02:00 CEST", "02:00 CET", "03:00"]),
        ("2027-10-30T22:00:00Z", 40, ["Sun 31 Oct", "04:00", "08:00"]),
        ("2027-10-29T22:00:00Z", 200, ["Sat 30 Oct", "Sun 31 Oct", "Mon 1 Nov", "Tue 2 Nov"]),
    ],
)
def test_the_time_axis_follows_the_shops_clock(start, hours, expected):
    problem = shop([center("mill")], [job("A", operation("mill", hours * 3600))], startTime=start)
    (band,) = gantt.bands(plan_of(problem, zone="Europe/Berlin"))
    assert ticks(band)[: len(expected)] == expected


def test_idle_months_take_no_paper_and_many_machines_take_more():
    jobs = [job(f"J{n}", operation("mill", 600), release=0 if n else 10**7) for n in range(21)]
    bands = gantt.bands(plan_of(shop([center("mill", 20)], jobs)))
    assert [len(Page(band).having("rect", class_="work")) for band in bands] == [13, 7, 1]


def test_a_few_days_get_a_band_each_without_their_nights():
    calendars = [{"id": "day", "timeZone": "UTC", "shifts": [{"days": DAYS, "start": "06:00", "end": "14:00"}]}]
    centers = [{"id": "mill", "machines": [{"id": "mill-1", "calendarId": "day"}]}]
    bands = gantt.bands(plan_of(shop(centers, [job("A", operation("mill", 20 * 3600))], calendars=calendars)))
    assert [(ticks(band)[0], ticks(band)[-1]) for band in bands] == [("06:00", "18:00")] * 3


def test_a_long_plan_takes_a_limited_number_of_bands_and_loses_no_task():
    calendars = [{"id": "day", "timeZone": "UTC", "shifts": [{"days": DAYS, "start": "06:00", "end": "14:00"}]}]
    jobs = [job(f"J{n}", operation("mill", 60), release=n * 86_400) for n in range(100)]
    centers = [{"id": "mill", "machines": [{"id": "mill-1", "calendarId": "day"}]}]
    bands = gantt.bands(plan_of(shop(centers, jobs, calendars=calendars)))
    assert len(bands) <= gantt.MOST_BANDS
    assert len(Page("".join(bands)).having("rect", class_="work")) == 100


def test_in_chromium_the_report_fetches_nothing_and_fits_the_paper(tmp_path):
    need("chromium")
    problem = make_problem(12, "mixed", "spread", 1, plant=True) | {"nesting": NESTING}
    problem["jobs"][0]["id"], problem["jobs"][1]["id"] = "W" * 200, "<script>document.title='run'</script>"
    (path := tmp_path / "report.html").write_text(report(plan_of(problem)), "utf-8")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page(viewport=A4_ON_ITS_SIDE)
        fetched = []
        page.on("request", lambda request: fetched.append(request.url))
        page.goto(path.as_uri())
        page.emulate_media(media="print")
        assert (fetched, page.locator("script").count()) == ([path.as_uri()], 0)
        assert page.evaluate("document.documentElement.scrollWidth") <= A4_ON_ITS_SIDE["width"]
        assert page.locator("section").evaluate_all("all => all.map(one => one.id)") == (
            ["summary", "front", "material", "gantt", "dispatch", "late", "sheets"]
        )
        assert page.locator(".dispatch").count() > 3
