"""Record the data folder that a release's page writes: python tests/ui/record_release.py tests/ui/formats/VERSION

Run it with that release's Python, and with its checkout as the working directory and on PYTHONPATH.
"""

import shutil
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from playwright.sync_api import expect

from tests.ui.desks import LAPTOP, Desk, chromium, gantt, press, upload


def use(page, desk):
    """A run and its re-plan, which has a pin and a due date that are not planned yet."""
    upload(page, desk, "examples/jobs.csv", "examples/shop.yaml")
    press(page, "Start planning")
    gantt(page)
    page.goto(f"{(first := page.url.partition('?')[0])}?plan=1&job=00104")
    change_due(page, "2027-01-05T12:00")
    press(page, "Plan again")
    page.wait_for_url(lambda address: not address.startswith(first))
    gantt(page)
    page.goto(f"{page.url.partition('?')[0]}?plan=1&job=00101")
    change_due(page, "2027-01-06T09:30")
    page.get_by_role("button", name="Pin", exact=True).first.click()
    press(page, "Pin the task")
    expect(page.locator(".changes li")).to_have_count(2)


def change_due(page, due):
    press(page, "Change due date")
    page.get_by_label("Due (").fill(due)
    press(page, "Change")
    expect(page.get_by_role("dialog")).to_have_count(0)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as data:
        with Desk(data, "--no-browser", "--workers", 1) as desk, chromium() as browser:
            use(browser.new_page(viewport=LAPTOP), desk)
        folder = Path(data, "sheetshop", "desk")
        with closing(sqlite3.connect(folder / "runs.db")) as store:
            store.execute("vacuum")
        shutil.copytree(folder, sys.argv[1])
