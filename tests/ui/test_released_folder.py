"""The data folder that release 0.1.0 wrote, as record_release.py made it, opens whole."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from playwright.sync_api import expect

from tests.ui.desks import MONDAY, Desk, gantt, press

RELEASED = Path(__file__).parent / "formats" / "0.1.0"
JOBS = "58b5cfa0e87ca3e1b9393658"


def test_its_files_runs_curves_and_unplanned_edits_are_all_there(page, tmp_path):
    folder = shutil.copytree(RELEASED, tmp_path / "sheetshop" / "desk", copy_function=shutil.copyfile)
    for path in folder.glob("uploads/*"):
        path.touch()
    with closing(sqlite3.connect(folder / "runs.db")) as store, store:
        store.execute("update runs set ended = 2 * ended")  # or they would expire, 90 days after the recording

    with Desk(tmp_path, "--no-browser", "--workers", 1, "--now", MONDAY) as desk:
        page.goto(f"{desk.address}/?jobs={JOBS}")  # a bookmark, and the remembered shop file
        expect(page.get_by_text("jobs.csv is ready to plan")).to_be_visible()
        page.get_by_role("link", name="History").click()
        expect(page.get_by_role("link", name="jobs.csv")).to_have_count(2)
        expect(page.get_by_role("row").nth(1)).to_contain_text("00104 is due Tue 5 Jan 12:00")

        page.get_by_role("link", name="jobs.csv").first.click()
        edits = ["Sheet S1 is pinned on laser-1 at Mon 4 Jan 06:00", "00101 is due Wed 6 Jan 09:30"]
        expect(page.locator(".changes li")).to_contain_text(edits)
        page.get_by_role("tab", name="The search").click()
        expect(page.locator(".curve").first).to_have_attribute("data-points", "2")
        press(page, "Plan again")
        expect(page.locator(".changes")).to_have_count(0)
        gantt(page)
        page.goto(f"{page.url}?job=00101")
        expect(page.locator(".why")).to_contain_text("Due Wed 6 Jan 09:30")
        expect(page.get_by_role("button", name="Unpin")).to_have_count(1)

        page.get_by_role("link", name="Before the changes").click()
        page.get_by_role("link", name="Before the changes").click()
        expect(page.get_by_role("link", name="Before the changes")).to_have_count(0)
        press(page, "Release as revision 1")
        expect(page.locator(".bar h1")).to_have_text("Revision 1")
        press(page, "Re-plan")
        expect(page.locator(".job")).to_contain_text("No change for the floor")
