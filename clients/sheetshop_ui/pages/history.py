"""What was released when, and the earlier runs."""

from functools import partial
from typing import Any
from urllib.parse import quote, urlencode

from nicegui import ui

from sheetshop.v1.scheduler_pb2 import Release, RunSummary
from sheetshop_papers.hours import local
from sheetshop_ui.desk.desk import Desk
from sheetshop_ui.desk.watch import UNDER_WAY
from sheetshop_ui.plans.local_time import zone_from
from sheetshop_ui.plans.measures import change_count
from sheetshop_ui.widgets.elements import Cell, box, button, card, given, link, notice, table, text
from sheetshop_ui.widgets.frame import FAILURES, cause, failures_shown, frame
from sheetshop_ui.widgets.labels import state_chip

RUNS_SHOWN = 200


async def history_page(desk: Desk) -> None:
    _, page = frame(desk, "History")
    with page.classes("history"):
        try:
            runs, releases = (
                await desk.runs(RUNS_SHOWN),
                await desk.client.list_releases(desk.shop_id, limit=RUNS_SHOWN),
            )
        except FAILURES as error:
            with notice("The history could not be listed", "error"):
                text(cause(error))
            return
        if releases:
            with card("Released plans", "releases"), box("scroll"):
                heads = ["Revision", "Released", "Sheets", "Late jobs", "Changes", "Made from", ""]
                table(heads, [_release(desk, one, one is releases[0]) for one in releases], numbers=[2, 3, 4])
        with card("Runs" if len(runs) < RUNS_SHOWN else f"The last {RUNS_SHOWN} runs"), box("scroll"):
            if runs:
                heads = ["Run", "Started", "Jobs", "Plans", "State", "Entered", ""]
                in_force = releases[0].run_id if releases else ""
                table(heads, [_row(desk, run, run.id == in_force) for run in runs], numbers=[2, 3, 6])
            else:
                with box("waiting"):
                    text("There are no runs yet.")
                    link("Make the first plan", "/new", "button primary")


def _when(instant: int, about: dict[str, Any]) -> str:
    at = local(instant, zone_from(about.get("zone", "UTC")))
    return f"{at:%a} {at.day} {at:%b %Y %H:%M %Z}"


def _entered(about: dict[str, Any]) -> Cell:
    words = "; ".join(about.get("changes", []))
    return lambda: given(text(words, tag="span"), title=words)


def _release(desk: Desk, release: Release, is_in_force: bool) -> list[Cell]:
    about, name = desk.folder.note("about", release.run_id), f"Revision {release.revision}"
    address = f"/runs/{quote(release.run_id, safe='')}?{urlencode({'plan': release.schedule_id})}"
    return [
        name if release.run_deleted else partial(link, name, address),
        _when(release.create_time.seconds, about),
        f"{release.metrics.sheet_count:,}",
        f"{release.metrics.late_job_count:,}",
        f"{change_count(release.movement):,}" if release.HasField("movement") else "",
        _entered(about) if about.get("changes") else about.get("name", ""),
        partial(text, "In force", "chip good", "span") if is_in_force else "",
    ]


def _row(desk: Desk, run: RunSummary, is_in_force: bool) -> list[Cell]:
    about, name = desk.folder.note("about", run.id), desk.name_of(run.id)
    return [
        partial(link, name, f"/runs/{quote(run.id, safe='')}"),
        _when(run.create_time.seconds, about),
        f"{run.job_count:,}",
        str(run.schedule_count or ""),
        partial(state_chip, run.state),
        _entered(about),
        ""
        if is_in_force or run.state in UNDER_WAY
        else partial(button, "Delete", partial(_delete, desk, run.id), "bare", "delete"),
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
