"""A remnant's way: from a cut sheet into the shop file, into the next plan, and out of the file again."""

import asyncio
from concurrent.futures import ThreadPoolExecutor

from sheetshop.v1.run_pb2 import Options
from sheetshop_client import AsyncClient
from sheetshop_ui.desk import planning, remnants
from sheetshop_ui.desk.data_folder import DataFolder
from sheetshop_ui.desk.day import Files, today
from sheetshop_ui.desk.desk import Desk
from sheetshop_ui.desk.intake import read
from sheetshop_ui.plans.entries import AsPlanned, Export
from tests.shops import ORIGIN

DAY = 86_400
SHOP = """# Our shop
sheetTypes: [2000 x 1000]
nesting: {mode: rectangles}
workCenters: [{id: laser, mode: sheet, machines: [laser-1]}]
"""
NAME = "Remnant of S1, 4 Jan"


async def days(desk):
    """Each day has one order, for a part that takes half a sheet. Yields the type that it is cut from."""
    desk.shop_file().write_text(SHOP)
    for number, order in enumerate("ABCD"):
        table = f"Job,Material,Thickness (mm),Length (mm),Width (mm),Laser (min)\n{order},S355,4,1000,1000,10\n"
        key, desk.set_time = desk.folder.keep_upload("jobs.csv", table.encode()), ORIGIN + number * DAY
        if number:
            for entry in (Export(key, "jobs.csv"), AsPlanned(desk.now())):
                desk.folder.shop_journal(desk.shop_id).add(entry)
            day = await today(desk)
            for one in remnants.on_the_floor(day.plan, day.progress.done, desk.shop_file()) if order == "B" else ():
                remnants.keep(one, desk.shop_file())
            day = await today(desk)
            run_id = await planning.replan(desk, day, day.plan, is_behind=False)
        else:
            files = Files(desk.folder.upload(key), desk.shop_file(), None, True, "")
            intake = await read(desk, files.jobs, files.shop, None, desk.now())
            run_id = await desk.start(intake.problem, Options(max_generations=2), files.kept(desk))
        run = await desk.client.watch_run(run_id)
        plan = await desk.plan_at((run_id, min(run.front, key=lambda one: one.metrics.waste_area_m2).id))
        await planning.release(desk, plan, number)
        yield [sheet.sheet_type_id for sheet in plan.sheets.values() if sheet.parts[0].job_id == order]


def test_a_remnant_is_cut_once_and_then_leaves_the_shop_file(server, tmp_path):
    async def play():
        async with AsyncClient(server.address) as client:
            desk = Desk(client, DataFolder(tmp_path), shop_id="remnants")
            played = [(cut, NAME in desk.shop_file().read_text()) async for cut in days(desk)]
            assert not (await today(desk)).intake  # striking it off is no change to the shop
            assert desk.shop_file().read_text().startswith("# Our shop")
            await desk.close()
            return played

    with ThreadPoolExecutor(1) as thread:  # Playwright keeps an event loop running in this one
        played = thread.submit(asyncio.run, play()).result()
    assert played == [(["2000 x 1000"], False), ([NAME], True), (["2000 x 1000"], False), (["2000 x 1000"], False)]
