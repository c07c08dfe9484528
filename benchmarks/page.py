"""How long the planner's page takes in Chromium at 262 and 2,620 jobs, with shifts and nesting.

Given the folder of another checkout that has its own .venv, it measures that one's page too, in turns with this one.
"""

import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from unittest.mock import patch

from playwright.sync_api import Page

from harness import print_table, warm_server
from make_shop import make_problem
from service_harness import for_seconds, message
from sheetshop.v1.run_pb2 import Result
from sheetshop_client import Client
from tests.servers import COMMAND
from tests.ui.desks import LAPTOP, Desk, chromium

SIZES = (262, 2_620)
REPEATS = 3
DRAGS = 5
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


# Drags a task over the one four places before it. Gives the time until its cost shows: first held, and then dropped.
DRAG = f"""async (gantt, turn) => {{
    const chart = getElement(gantt.id.slice(1));
    const queue = chart.queues[0];
    const place = Math.floor(queue.length / 2) + turn;
    const [task, other] = [queue[place], queue[place - 4]];
    chart.show(chart.axis.place(other.start) - 3600, chart.axis.place(task.end) + 3600);
    await ({PAINTED})();
    const corner = chart.$refs.canvas.getBoundingClientRect();
    const send = (type, one) => gantt.dispatchEvent(new MouseEvent(type, {{
        bubbles: true, clientX: corner.x + chart.frame.x(one.start) + 4, clientY: corner.y + chart.frame.y(0) }}));
    const until = async (act, selector) => {{
        const [began, before] = [performance.now(), document.querySelector(selector)];
        act();
        while ([null, before].includes(document.querySelector(selector))) await new Promise((on) => setTimeout(on));
        await ({PAINTED})();
        return performance.now() - began;
    }};
    send("mousedown", task);
    const held = await until(() => send("mousemove", other), ".verdict-line");
    return [held, await until(() => send("mouseup", other), ".cost:not(.refused) .words")];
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


def drags(page: Page, address: str, result: Result) -> Iterator[tuple[str, float]]:
    page.goto(f"{address}/runs/{result.run.id}?plan={result.schedules[0].id}")
    times = [page.locator(".gantt[data-drawn]").evaluate(DRAG, turn) for turn in range(DRAGS)]
    for name, column in (("The cost of a drag, while the bar is held", 0), ("The cost of a drag, once dropped", 1)):
        yield name, statistics.median(one[column] for one in times)


def shop_of(jobs: int) -> dict:
    nesting = {"mode": "NESTING_MODE_RECTANGLES", "gapMm": 8, "marginMm": 10}
    return make_problem(jobs, "mixed", "spread", 1, plant=True) | {"nesting": nesting}


def solved(server: str, problem: dict) -> Result:
    with Client(server) as client:
        return client.solve(message(problem), for_seconds(5))


def drags_with_people(page: Page, server: str) -> dict[str, dict[str, float]]:
    from extend_shop import works  # harness has put it on the path

    result = solved(server, works(shop_of(SIZES[0])))
    with tempfile.TemporaryDirectory() as data, Desk(data, "--server", server, "--no-browser") as desk:
        times = {f"{what}, ms": time for what, time in drags(page, desk.address, result)}
        page.goto("about:blank")
    return {f"{SIZES[0]} jobs, with people": {"Tasks in the plan": len(result.schedules[0].tasks)} | times}


def measure(page: Page, server: str, jobs: int, commands: dict[str, list[str]]) -> dict[str, dict[str, float]]:
    """Medians. Each visit is to a new `sheetshop ui`, which has no plan in its memory yet."""
    result = solved(server, shop_of(jobs))
    visits = {name: [] for name in commands}
    for repeat in range(REPEATS):
        for name, command in commands.items():
            with (
                patch("tests.ui.desks.COMMAND", command),
                tempfile.TemporaryDirectory() as data,
                Desk(data, "--server", server, "--no-browser") as desk,
            ):
                times = dict(visit(page, desk.address, result))
                visits[name].append(
                    times | dict(drags(page, desk.address, result) if command is COMMAND and not repeat else ())
                )
                page.goto("about:blank")
    return {
        f"{jobs:,} jobs{name}": {"Tasks in the plan": len(result.schedules[0].tasks)}
        | {f"{what}, ms": statistics.median(one[what] for one in times if what in one) for what in times[0]}
        for name, times in visits.items()
    }


if __name__ == "__main__":
    commands = {"": COMMAND} | {f", {Path(one).name}": [f"{one}/.venv/bin/sheetshop"] for one in sys.argv[1:]}
    with warm_server("--workers", "1") as (server, _), chromium() as browser:
        page = browser.new_page(viewport=LAPTOP)
        columns = {name: column for jobs in SIZES for name, column in measure(page, server, jobs, commands).items()}
        columns |= drags_with_people(page, server)
    names = next(iter(columns.values()))
    rows = ([name, *(f"{one[name]:,.0f}" if name in one else "" for one in columns.values())] for name in names)
    print_table(["", *columns], rows)
