"""From the planner's files to a problem."""

import asyncio
from concurrent.futures import ThreadPoolExecutor

from sheetshop_client import AsyncClient
from sheetshop_ui.desk.data_folder import DataFolder
from sheetshop_ui.desk.desk import Desk
from sheetshop_ui.desk.intake import read


def test_the_page_takes_the_shop_files_zone_before_a_calendars_as_export_does(server, tmp_path):
    (jobs := tmp_path / "jobs.csv").write_text("Job,Saw (min)\nA,45\n")
    shop = """
workCenters: [{id: saw, machines: [{id: saw-1, calendarId: days}]}]
calendars: [{id: days, timeZone: Europe/Amsterdam, shifts: [{days: [Mon], start: "06:00", end: "14:30"}]}]
"""

    async def zone(settings):
        (path := tmp_path / "shop.yaml").write_text(shop + settings)
        async with AsyncClient(server.address) as client:
            return (await read(Desk(client, DataFolder(tmp_path / "desk")), jobs, path, None, 0)).zone

    with ThreadPoolExecutor(1) as thread:  # Playwright keeps an event loop running in this one
        assert thread.submit(asyncio.run, zone("import: {timeZone: Asia/Kolkata}")).result() == "Asia/Kolkata"
        assert thread.submit(asyncio.run, zone("")).result() == "Europe/Amsterdam"


def test_no_fault_or_note_tells_where_the_page_keeps_a_file(server, tmp_path):
    folder = DataFolder(tmp_path)
    shop = b"workCenters: [{id: saw, machines: [{id: saw-1}]}]"
    cases = [
        ("jobs.json", b"{", shop),
        ("jobs.json", b'{"jobs": 3}', shop),
        ("jobs.xlsx", b"no workbook", shop),
        ("jobs.csv", b"Job,Saw (min)\nA,45\n", b"workCenters: ["),
        ("jobs.csv", b"Job,Saw (min),Milling (min)\nA,45,many\n", shop),
        ("jobs.csv", b"Job,Due,Saw (min),\nA,1999-01-01,45,x\n", shop),
    ]

    async def said(name, jobs, shop):
        paths = [folder.upload(folder.keep_upload(*file)) for file in ((name, jobs), ("shop.yaml", shop))]
        async with AsyncClient(server.address) as client:
            intake = await read(Desk(client, folder), *paths, None, 1_800_000_000)
        return " ".join([*map(str, intake.errors), *intake.notes])

    with ThreadPoolExecutor(1) as thread:
        for case in cases:
            words = thread.submit(asyncio.run, said(*case)).result()
            assert case[0] in words or "shop.yaml" in words
            assert "uploads" not in words
