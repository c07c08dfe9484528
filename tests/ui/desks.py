"""Real `sheetshop ui` processes, and a real browser on them."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

from tests.servers import COMMAND, PATIENCE

LAPTOP = {"width": 1366, "height": 768}
MONDAY = "2027-01-04T06:00+01:00"
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]

expect.set_options(timeout=PATIENCE * 1000)


class Desk:
    """`sheetshop ui` on a free port, with `data` as the user's data folder."""

    def __init__(self, data, *flags, env=None):
        self._errors = tempfile.TemporaryFile("w+")  # noqa: SIM115
        self.process = subprocess.Popen(
            [*COMMAND, "ui", "--port", "0", *map(str, flags)],
            stdout=subprocess.PIPE,
            stderr=self._errors,
            text=True,
            env=os.environ | {"XDG_DATA_HOME": str(data), "BROWSER": "true"} | (env or {}),
        )
        self.address = self.process.stdout.readline().strip().rstrip("/")
        assert self.address.startswith("http://127.0.0.1:"), self._log()
        self.port = int(self.address.rpartition(":")[2])

    def _log(self):
        self._errors.seek(0)
        return self._errors.read()

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.process.terminate()
        with self._errors, self.process:
            try:
                assert self.process.wait(PATIENCE) == 0, self._log()
            finally:
                self.process.kill()
            assert self._log().splitlines()[1:] == [], self._log()  # whatever a page's code raises is logged there


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        try:
            yield browser
        finally:
            browser.close()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def reload_at(page, part):
    """Once the page has noted `part` in its address."""
    page.wait_for_url(lambda address: part in address)
    page.reload()


def upload(page, desk, *files, seconds=3):
    page.goto(f"{desk.address}/new?seconds={seconds}")
    page.get_by_label("Choose files").set_input_files(files)


def drop(page, name, content):
    """As from the file manager."""
    script = """(zone, [name, content]) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([content], name));
        zone.dispatchEvent(new DragEvent("drop", { dataTransfer }));
    }"""
    page.locator(".dropzone:is(.large, .small)").evaluate(script, [name, content])


def gantt(page):
    """Once it is drawn."""
    expect(page.locator(".gantt[data-drawn]")).to_be_visible()
    return page.locator(".gantt")


def hours_in_view(page):
    script = """async (element) => {
        const [zoom] = (await import("nicegui-echart")).echarts.getInstanceByDom(element).getOption().dataZoom;
        return (zoom.endValue - zoom.startValue) / 3600;
    }"""
    return gantt(page).locator(".chart").evaluate(script)


# Where a task's work is drawn in the window: its left end, its right end and its height.
BAR = """([label, machine]) => {
    const element = document.querySelector(".gantt[data-drawn]");
    const chart = element && getElement(element.id.slice(1));
    const task = chart?.plan.bars.find((one) => one.label === label && chart.plan.lanes[one.row].id === machine);
    const { x, y } = element?.querySelector(".chart").getBoundingClientRect() ?? {};
    return task && [x + chart.frame.x(task.work), x + chart.frame.x(task.end), y + chart.frame.y(task.row)];
}"""


def drawn(page):
    """What the Gantt chart is drawn from."""
    return gantt(page).evaluate("(element) => getElement(element.id.slice(1)).plan")


def place_of(page, series, index):
    """Where a point of the front chart is in the window."""
    script = """async (element, [series, index]) => {
        const chart = (await import("nicegui-echart")).echarts.getInstanceByDom(element);
        const [x, y] = chart.convertToPixel("grid", chart.getOption().series[series].data[index].value);
        return [x + element.getBoundingClientRect().x, y + element.getBoundingClientRect().y];
    }"""
    return page.locator(".front").evaluate(script, [series, index])
