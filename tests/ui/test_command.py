import socket
import subprocess
import sys
from pathlib import Path

from hatchling.builders.wheel import WheelBuilder
from playwright.sync_api import expect

from tests.servers import PATIENCE, eventually, sheetshop
from tests.shops import ROOT
from tests.ui.desks import Desk, gantt, press

SHOP = """
startTime: 2027-01-04T05:00:00Z
workCenters: [{id: saw, machines: [{id: saw-1}]}]
import: {timeZone: Asia/Kolkata}
"""


def test_runs_outlive_the_command_and_two_copies_share_them(page, tmp_path):
    (jobs := tmp_path / "week 1.csv").write_text("Job,Due,Saw (min)\nA,2027-01-04 11:00,45\n")
    (shop := tmp_path / "shop.yaml").write_text(SHOP)
    (browser := tmp_path / "browser").write_text(f'#!/bin/sh\necho "$1" >> {tmp_path}/opened\n')
    browser.chmod(0o700)
    opened, env = tmp_path / "opened", {"BROWSER": str(browser)}

    with Desk(tmp_path, "--no-browser", "--workers", 1, env=env) as second:
        with Desk(tmp_path, jobs, "--shop", shop, "--workers", 1, env=env) as first:
            page.goto(eventually(lambda: opened.exists() and opened.read_text()).strip() + "?seconds=3")
            press(page, "Start planning")
            gantt(page)
            page.goto(f"{second.address}/runs")
        assert opened.read_text() == f"{first.address}/\n"

        page.get_by_role("link", name="week 1.csv").click()
        press(page, "A")
        expect(page.locator(".job .chip")).to_have_text("15 min late")
        expect(page.locator(".route")).to_contain_text("Mon 4 Jan 10:30 – 11:15")
        gantt(page).press("ArrowRight")
        expect(page.locator(".gantt-tip")).to_contain_text("Mon 4 Jan 10:30 – 11:15")
        page.get_by_role("link", name="History").click()
        press(page, "Delete")
        press(page, "Delete the run")
        expect(page.get_by_text("There are no runs yet.")).to_be_visible()


def test_the_wheel_holds_the_scripts_styles_and_example():
    packed = {Path(file.path) for file in WheelBuilder(str(ROOT)).recurse_included_files()}
    needed = {path for name in ("static", "example") for path in (ROOT / "clients" / "sheetshop_ui" / name).iterdir()}
    assert needed - packed == set()


def test_a_port_in_use_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = sheetshop("ui", "--no-browser", "--port", port := taken.getsockname()[1])
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr == f"error: cannot listen on port {port}: Address already in use; give another --port\n"


def test_a_missing_file_is_bad_input(tmp_path):
    done = sheetshop("ui", tmp_path / "none.csv", "--no-browser")
    assert (done.returncode, done.stderr) == (2, f"{tmp_path}/none.csv: cannot be read: No such file or directory\n")


def test_the_missing_extra_is_named():
    script = "import sys; sys.modules['nicegui'] = None; from sheetshop_cli.main import main; sys.exit(main(['ui']))"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=PATIENCE)
    assert done.returncode == 1
    assert done.stderr == "error: the page needs the ui extra: install sheetshop[ui] or sheetshop[all]\n"
