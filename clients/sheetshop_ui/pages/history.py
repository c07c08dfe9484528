"""The list of earlier runs."""

from functools import partial
from urllib.parse import quote

from nicegui import ui

from sheetshop.v1.scheduler_pb2 import RunSummary
from sheetshop_papers.hours import local
from sheetshop_ui.desk.desk import Desk
from sheetshop_ui.desk.watch import UNDER_WAY
from sheetshop_ui.plans.local_time import zone_from
from sheetshop_ui.widgets.elements import Cell, box, button, card, link, notice, table, text
from sheetshop_ui.widgets.frame import FAILURES, cause, failures_shown, frame
from sheetshop_ui.widgets.labels import state_chip

RUNS_SHOWN = 200


async def history_page(desk: Desk) -> None:
    _, page = frame(desk, "Runs")
    with page.classes("history"):
        try:
            runs = await desk.runs(RUNS_SHOWN)
        except FAILURES as error:
            with notice("The runs could not be listed", "error"):
                text(cause(error))
            return
        with card("Runs" if len(runs) < RUNS_SHOWN else f"The last {RUNS_SHOWN} runs"), box("scroll"):
            if runs:
                heads = ["Run", "Started", "Jobs", "Plans", "State", "Changes", ""]
                table(heads, [_row(desk, run) for run in runs], numbers=[2, 3, 6])
            else:
                with box("waiting"):
                    text("There are no runs yet.")
                    link("Make the first plan", "/", "button primary")


def _row(desk: Desk, run: RunSummary) -> list[Cell]:
    about, name = desk.folder.note("about", run.id), desk.name_of(run.id)
    started = local(run.create_time.seconds, zone_from(about.get("zone", "UTC")))
    return [
        partial(link, name, f"/runs/{quote(run.id, safe='')}"),
        f"{started:%a} {started.day} {started:%b %Y %H:%M %Z}",
        f"{run.job_count:,}",
        str(run.schedule_count or ""),
        partial(state_chip, run.state),
        "; ".join(about.get("changes", [])),
        "" if run.state in UNDER_WAY else partial(button, "Delete", partial(_delete, desk, run.id), "bare", "delete"),
    ]


async def _delete(desk: Desk, run_id: str) -> None:
    with ui.dialog() as dialog, card(f"Delete {desk.name_of(run_id)}?", "dialog"):
        text("Its plans cannot be brought back.")
        with box("foot"):
            button("Keep it", dialog.close)
            button("Delete the run", lambda: dialog.submit(True), "primary")
    if await dialog:
        with failures_shown():
            await desk.delete(run_id)
            ui.navigate.reload()
