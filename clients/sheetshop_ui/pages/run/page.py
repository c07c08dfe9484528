"""A run's page: the live search, and then its plans."""

import asyncio
from collections.abc import Mapping
from functools import partial
from urllib.parse import quote

from nicegui import ui

from sheetshop.v1.run_pb2 import Options
from sheetshop_papers.words import counted, trade
from sheetshop_ui.desk.desk import Desk
from sheetshop_ui.desk.watch import Watch
from sheetshop_ui.pages.run.board import Board
from sheetshop_ui.pages.run.charts import Curves, front_model
from sheetshop_ui.pages.run.result import result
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
            board = await Board.open(desk, watch, query) if watch.run.HasField("baseline") else None
        except FAILURES as error:
            bar.clear()
            with page.clear(), notice("This run cannot be shown", "error"):
                text(cause(error))
                link("See all runs", "/runs")
            return
        if page.is_deleted:
            return
        _title(desk, watch, bar)
        with page.clear():
            result(board, bar) if board else _without_plans(desk, watch)


def _title(desk: Desk, watch: Watch, bar: ui.element) -> None:
    with bar.clear():
        text(desk.name_of(watch.run.id), "clip", "h1")
        state_chip(watch.run.state)
        if parent := desk.folder.note("about", watch.run.id).get("parent"):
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
        with card("Convergence"):
            curves = Curves(watch)
    shown = state = None
    while not (watch.has_ended or watch.error or page.is_deleted):
        run, progress = watch.run, watch.run.progress
        if shown != (shown := (progress.sequence, watch.baseline, desk.is_compiling())):
            if progress.sequence:
                found = (
                    f"{counted(len(progress.front), 'plan')} on the front" if progress.front else "no legal plan yet"
                )
                remark.text = f"Generation {progress.generation:,} · {found}"
            else:
                headline.text = "Compiling the search" if desk.is_compiling() else "Starting"
                remark.text = "Waiting for a worker, and for its first plans."
            if progress.front and watch.baseline:
                gain.text = f"The leanest: {trade(progress.front[0], watch.baseline, 'EDD')}"
            given(meter, indeterminate=not progress.sequence)
            given(front, model=front_model(run, watch.baseline))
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
        button("Start it again", partial(_start_again, desk, watch), "primary", "play_arrow")


async def _start_again(desk: Desk, watch: Watch) -> None:
    with failures_shown():
        run, about = watch.run, desk.folder.note("about", watch.run.id)
        options = Options(time_limit=run.options.time_limit, objectives=run.options.objectives)
        ui.navigate.to(f"/runs/{await desk.start(await desk.client.get_problem(run.id), options, about)}")
