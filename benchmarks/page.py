"""How long the planner's page takes in Chromium at 262 and 2,620 jobs, with shifts and nesting."""

import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial

from playwright.sync_api import Page

from harness import print_table, warm_server
from make_shop import make_problem
from service_harness import for_seconds, message
from sheetshop.v1.run_pb2 import Result
from sheetshop_client import Client
from tests.ui.desks import LAPTOP, Desk, chromium

SIZES = (262, 2_620)
REPEATS = 5
PAINTED = "() => new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"
# Presses + and − on the chart in turn, so that half or all of the plan is in view, and waits for each picture.
ZOOM = f"""async (gantt) => {{
    const times = [];
    for (const key of "+-".repeat(15)) {{
        const began = performance.now();
        gantt.dispatchEvent(new KeyboardEvent("keydown", {{ key }}));
        await ({PAINTED})();
        times.push(performance.now() - began);
    }}
    return times;
}}"""


def milliseconds(page: Page, act: Callable[[], object], selector: str) -> float:
    """From the action until what `selector` finds has been painted."""
    began = time.perf_counter()
    act()
    page.wait_for_function("(selector) => document.querySelector(selector)", arg=selector)
    page.evaluate(PAINTED)
    return 1000 * (time.perf_counter() - began)


def visit(page: Page, address: str, result: Result) -> Iterator[tuple[str, float]]:
    def click(selector: str) -> Callable[[], None]:
        return partial(page.locator(selector).first.dispatch_event, "click")

    run = f"{address}/runs/{result.run.id}"
    yield (
        "Open a run, until its Gantt chart is drawn",
        milliseconds(page, partial(page.goto, f"{run}?plan=baseline", wait_until="commit"), ".gantt[data-drawn]"),
    )
    pick = partial(page.locator(".front").dispatch_event, "keydown", {"key": "Home"})
    yield "Pick another plan", milliseconds(page, pick, f".gantt[data-drawn*='/{result.schedules[0].id}/']")
    yield "One step of zoom", statistics.median(page.locator(".gantt").evaluate(ZOOM))
    yield "Follow a late job", milliseconds(page, click(".latest button"), ".why")
    yield "List all jobs", milliseconds(page, click(".q-tab:has-text('Jobs')"), ".long button")
    began = time.perf_counter()
    page.request.get(f"{run}/{result.schedules[0].id}/workbook.xlsx").body()
    yield "Download the workbook", 1000 * (time.perf_counter() - began)


def measure(page: Page, server: str, jobs: int) -> dict[str, float]:
    """Medians. Each visit is to a new `sheetshop ui`, which has no plan in its memory yet."""
    nesting = {"mode": "NESTING_MODE_RECTANGLES", "gapMm": 8, "marginMm": 10}
    problem = message(make_problem(jobs, "mixed", "spread", 1, plant=True) | {"nesting": nesting})
    with Client(server) as client:
        result = client.solve(problem, for_seconds(5))
    visits = []
    for _ in range(REPEATS):
        with tempfile.TemporaryDirectory() as data, Desk(data, "--server", server, "--no-browser") as desk:
            visits.append(dict(visit(page, desk.address, result)))
            page.goto("about:blank")
    medians = {name: statistics.median(one[name] for one in visits) for name in visits[0]}
    return {"Tasks in the plan": len(result.schedules[0].tasks)} | {f"{name}, ms": ms for name, ms in medians.items()}


if __name__ == "__main__":
    with warm_server("--workers", "1") as (server, _), chromium() as browser:
        page = browser.new_page(viewport=LAPTOP)
        columns = [measure(page, server, jobs) for jobs in SIZES]
    rows = ([name, *(f"{column[name]:,.0f}" for column in columns)] for name in columns[0])
    print_table(["", *(f"{jobs:,} jobs" for jobs in SIZES)], rows)
