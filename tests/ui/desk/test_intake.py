"""From the planner's files to a problem."""

import asyncio
from concurrent.futures import ThreadPoolExecutor

from sheetshop_client import AsyncClient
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
            return (await read(client, jobs, path, None)).zone

    with ThreadPoolExecutor(1) as thread:  # Playwright keeps an event loop running in this one
        assert thread.submit(asyncio.run, zone("import: {timeZone: Asia/Kolkata}")).result() == "Asia/Kolkata"
        assert thread.submit(asyncio.run, zone("")).result() == "Europe/Amsterdam"
