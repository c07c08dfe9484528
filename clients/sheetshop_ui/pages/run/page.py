"""A run's page, with the live search and then its plans; and the page of the plan in force."""

import asyncio
from collections.abc import Mapping
from functools import partial
from urllib.parse import quote

from nicegui import ui

from sheetshop.v1.run_pb2 import RUN_STATE_SUCCEEDED, Options
from sheetshop_papers.words import counted, trade
from sheetshop_ui.desk.data_folder import key_of
from sheetshop_ui.desk.desk import Desk
from sheetshop_ui.desk.watch import Watch
from sheetshop_ui.pages.run.board import Board
from sheetshop_ui.pages.run.charts import Curves, front_model
from sheetshop_ui.pages.run.result import result
from sheetshop_ui.plans.entries import Export
from sheetshop_ui.widgets.elements import Front, box, button, card, given, link, notice, text
from sheetshop_ui.widgets.frame import FAILURES, cause, failures_shown, frame
from sheetshop_ui.widgets.labels import state_chip

SECONDS_BETWEEN_LOOKS = 0.3


async def run_page(desk: Desk, run_id: str, query: Mapping[str, str]) -> None:
    bar, page = frame(desk, desk.name_of(run_id))
    with page:
        try:
            watch = await desk.watch(run_id)
            if not watch.has_ended:
                await _watch(desk, watch, bar, page)
            if watch.error:
                raise watch.error
            board = (
                await Board.open(desk, watch, await desk.in_force(), query) if watch.run.HasField("baseline") else None
            )
        except FAILURES as error:
            bar.clear()
            with page.clear(), notice("This run cannot be shown", "error"):
                text(cause(error))
                link("See the history", "/runs")
            return
        if page.is_deleted:
            return
        _title(desk, watch, bar)
        with page.clear():
            result(board, bar) if board else _without_plans(desk, watch)


async def today_page(desk: Desk, query: Mapping[str, str]) -> None:
    bar, page = frame(desk, "Today")
    with page:
        try:
            if not (release := await desk.in_force()):
                _nothing_in_force()
                return
            await _take_command_line_file(desk)
            board = await Board.open(desk, await desk.watch(release.run_id), release, query, is_today=True)
        except FAILURES as error:
            with notice("The plan in force cannot be shown", "error"):
                text(cause(error))
            return
        with bar:
            text(f"Revision {release.revision}", "", "h1")
            text(f"in force from {board.local_time.moment(board.local_time.start)}", "since clip")
            box("grow")
        result(board, bar)


def _nothing_in_force() -> None:
    with box("card"), box("waiting"):
        text("No plan is in force yet.", tag="h2")
        text("Make a plan and release it. From then on, this is where you start each day.")
        link("Make a plan", "/new", "button primary large")


async def _take_command_line_file(desk: Desk) -> None:
    """As this morning's export, unless the page has had it before."""
    if path := desk.file:
        desk.file, data = None, await asyncio.to_thread(path.read_bytes)
        if not desk.folder.upload(key_of(path.name, data)):
            desk.folder.shop_journal(desk.shop_id).add(Export(desk.folder.keep_upload(path.name, data), path.name))


def _title(desk: Desk, watch: Watch, bar: ui.element) -> None:
    with bar.clear():
        text(desk.name_of(watch.run.id), "clip", "h1")
        if watch.run.state != RUN_STATE_SUCCEEDED:
            state_chip(watch.run.state)
        if watch.run.basis_revision:
            link(f"Re-plan of revision {watch.run.basis_revision}", "/today")
        elif parent := desk.folder.note("about", watch.run.id).get("parent"):
            link("Before the changes", f"/runs/{quote(parent, safe='')}")
        box("grow")


async def _watch(desk: Desk, watch: Watch, bar: ui.element, page: ui.element) -> None:
    """Returns when the run has ended, or its server is lost."""

    async def stop() -> None:
        with failures_shown():
            await desk.client.cancel_run(watch.run.id)

    with box("live"):
        with box("card status"):
            with box("grow"):
                headline, remark = text("", tag="h2"), given(text("", "muted"), data_testid="progress")
            button("Stop and keep the best", stop, "", "stop")
            meter = ui.linear_progress(show_value=False, size="4px").props("aria-label=Progress instant-feedback")
        with card("The best plans so far") as head:
            with head:
                gain = text("", "muted clip")
            front = Front()
        with card("How the search is doing"):
            curves = Curves(watch)
    shown = state = None
    currency = desk.folder.note("about", watch.run.id).get("currency", "")
    while not (watch.has_ended or watch.error or page.is_deleted):
        run, progress = watch.run, watch.run.progress
        if shown != (shown := (progress.sequence, watch.baseline, desk.is_compiling())):
            if progress.sequence:
                found = (
                    f"{counted(len(progress.front), 'plan')} to choose from" if progress.front else "no legal plan yet"
                )
                remark.text = f"Round {progress.generation:,} · {found}"
            else:
                headline.text = "Compiling the search" if desk.is_compiling() else "Starting"
                remark.text = "Waiting for a worker, and for its first plans."
            if progress.front and watch.baseline and not run.basis.shop_id:
                gain.text = f"The leanest: {trade(progress.front[0], watch.baseline, 'due-date order', currency)}"
            given(meter, indeterminate=not progress.sequence)
            given(front, model=front_model(run, watch.baseline, currency))
            curves.update()
        if progress.sequence:
            seconds, limit = int(watch.seconds), run.options.time_limit.ToMilliseconds() / 1000
            headline.text, meter.value = f"Searching: {seconds} s of {limit:g} s", seconds / (limit or 1)
        if state != (state := run.state):
            _title(desk, watch, bar)
        await ui.context.client.connected(timeout=None)
        await asyncio.sleep(SECONDS_BETWEEN_LOOKS)


def _without_plans(desk: Desk, watch: Watch) -> None:
    run = watch.run
    with notice("The run failed" if run.error else "The run was stopped before it had a plan", "warning"):
        text(run.error or "Its jobs are kept.")
        if run.basis.shop_id:
            link("Back to Today", "/today", "button primary")
        else:
            button("Start it again", partial(_start_again, desk, watch), "primary", "play_arrow")


async def _start_again(desk: Desk, watch: Watch) -> None:
    with failures_shown():
        run, about = watch.run, desk.folder.note("about", watch.run.id)
        options = Options(time_limit=run.options.time_limit, objectives=run.options.objectives)
        ui.navigate.to(f"/runs/{await desk.start(await desk.client.get_problem(run.id), options, about)}")
