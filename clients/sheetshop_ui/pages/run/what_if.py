"""What if? Ideas for the shop, each planned beside the plan in force, which stays as it is."""

import asyncio
from collections.abc import Callable
from datetime import time
from functools import partial

from google.protobuf.duration_pb2 import Duration
from nicegui import ui

from sheetshop.v1.run_pb2 import Options
from sheetshop_papers.text import listed
from sheetshop_ui.desk import planning
from sheetshop_ui.pages.run.board import Board
from sheetshop_ui.plans.errors import RefusedError
from sheetshop_ui.plans.measures import LATE_JOBS, LATENESS, MAKESPAN, SHEETS, priced
from sheetshop_ui.widgets.elements import Cell, box, given, select, table, text
from sheetshop_ui.widgets.forms import ask, count_field, count_in
from sheetshop_what_if import ideas
from sheetshop_what_if.trials import Outcome, Reference, Trials

SEARCH_TIMES = {1: "1 second", 3: "3 seconds", 10: "10 seconds", 30: "30 seconds"}
USUAL_SECONDS = 3
JOBS_FOR_A_SECOND = 50
JOBS_NAMED = 4
SECONDS_BETWEEN_LOOKS = 0.3


def ask_what_if(board: Board) -> None:
    ask("What if…", "Plan them", lambda: _WhatIf(board).submit, stays_open=True, classes="widest")


class _WhatIf:
    def __init__(self, board: Board) -> None:
        assert board.day
        self._board, self._shop = board, board.day.problem()
        self._ideas: list[tuple[ui.checkbox, Callable[[], ideas.Idea]]] = []
        with box("ideas"):
            self._machines()
            self._resources()
            self._saturday()
            self._steel()
            with box("idea"):
                self._together = ui.checkbox("Also all of them together")
            with box("idea"):
                enough = max(len(self._shop.jobs) / JOBS_FOR_A_SECOND, USUAL_SECONDS)
                seconds = next((one for one in SEARCH_TIMES if one >= enough), max(SEARCH_TIMES))
                self._seconds = select("Search for each", SEARCH_TIMES, seconds, lambda _: None)
        self._results = given(box("outcomes"), aria_live="polite")
        with self._results:
            text("Each idea is planned on its own, with what you have entered. The plan stays as it is.", "muted")

    def _offer(self, words: str, make: Callable[[], ideas.Idea]) -> None:
        self._ideas.append((ui.checkbox(words, value=True), make))

    def _machines(self) -> None:
        centers = ideas.own_centers(self._shop)
        if names := {machine.id: machine.id for center in centers for machine in center.machines}:
            busiest = [
                one.machines[0].id for one in centers if one.id == self._board.plan.schedule.bottleneck_work_center_id
            ]
            with box("idea"):
                self._offer("One more machine", lambda: ideas.one_more_machine(self._shop, like.value))
                like = select("Like", names, [*busiest, *names][0], lambda _: None)

    def _resources(self) -> None:
        skills = {skill: f"Only for {skill}" for one in self._shop.resources for skill in one.skills}
        names = {one.id: f"Like {one.id}" for one in self._shop.resources}
        if names := names | {skill: words for skill, words in skills.items() if skill not in names}:
            busiest = ideas.busiest_resource(self._board.plan.schedule)
            with box("idea"):
                self._offer("One more person or tool", lambda: ideas.one_more_resource(self._shop, like.value))
                like = select("Which", names, busiest if busiest in names else next(iter(names)), lambda _: None)

    def _saturday(self) -> None:
        def make() -> ideas.Idea:
            try:
                opens, closes = (time.fromisoformat(field.value or "") for field in fields)
            except ValueError:
                raise RefusedError("Give the hours of the Saturday shift.") from None
            return ideas.saturday_shift(self._shop, self._board.now, self._board.local_time.zone, (opens, closes))

        if self._shop.calendars:
            with box("idea"):
                self._offer("A Saturday shift", make)
                fields = [
                    ui.input(label, value=f"{at:%H:%M}").props("outlined dense stack-label type=time")
                    for label, at in zip(("From", "Until"), ideas.usual_hours(self._shop), strict=True)
                ]

    def _steel(self) -> None:
        def make() -> ideas.Idea:
            return ideas.late_steel(self._shop, self._board.now, kind.value, count_in(days, least=1, most=365))

        if awaited := ideas.awaited_steel(self._shop, self._board.now):
            with box("idea"):
                self._offer("Steel comes late", make)
                kind = select("Sheets", {"": "All"} | {name: name for name in awaited}, "", lambda _: None)
                days = count_field("Days late", 1).classes("few")

    async def submit(self) -> None:
        """Closing the dialog stops the searches."""
        try:
            wanted = [make() for tick, make in self._ideas if tick.value]
        except ideas.UnfitIdeaError as error:
            raise RefusedError(str(error)) from None
        if not wanted:
            raise RefusedError("Tick at least one idea.")
        wanted += [ideas.together(list(wanted))] * (self._together.value and len(wanted) > 1)
        work = asyncio.create_task(self._weigh(wanted))
        while not (await asyncio.wait([work], timeout=SECONDS_BETWEEN_LOOKS))[0]:
            if self._results.is_deleted:
                work.cancel()
                return
        if work.exception():
            self._results.clear()
        work.result()

    async def _weigh(self, wanted: list[ideas.Idea]) -> None:
        board, outcomes = self._board, list[Outcome]()
        self._show(None, outcomes, "Planning the shop as it is, three times")
        await board.refresh()
        assert board.day
        options = Options(time_limit=Duration(seconds=self._seconds.value), objectives=planning.goals(board.day.plan))
        trials = Trials(board.desk.client, await planning.as_entered(board.desk, board.day), board.day.basis, options)
        reference = await trials.reference()
        for idea in wanted:
            self._show(reference, outcomes, f"Planning: {idea.words}")
            outcomes.append(await trials.outcome(idea, reference))
        self._show(reference, outcomes, "")

    def _show(self, reference: Reference | None, outcomes: list[Outcome], doing: str) -> None:
        if self._results.is_deleted:
            return
        with self._results.clear():
            if reference:
                self._table(reference, outcomes)
            if doing:
                with box("settled"):
                    ui.spinner(size="18px")
                    text(doing, "muted")
            elif reference:
                text(f"Each idea is compared with the re-plan. {reference.caution}", "muted")

    def _table(self, reference: Reference, outcomes: list[Outcome]) -> None:
        measures = [SHEETS, LATENESS, LATE_JOBS, MAKESPAN, *priced(reference.kept.metrics, self._shop.currency)]

        def row(outcome: Outcome, verdict: Cell) -> list[Cell]:
            figures = [one.shown(outcome.plan.metrics) if outcome.plan else "–" for one in measures]
            return [outcome.words, *figures, verdict]

        rows = [row(one, self._board.local_time.within(one.obstacle)) for one in reference.unchanged]
        rows += [row(one, partial(self._verdict, reference, one)) for one in outcomes]
        with box("scroll"):
            heads = ["", *(one.name for one in measures), "What it gains or costs"]
            table(heads, rows, numbers=range(1, len(measures) + 1))

    def _verdict(self, reference: Reference, outcome: Outcome) -> None:
        gain = reference.gain(outcome)
        mood = "good" if gain > 0 else "bad" if gain or not outcome.plan else "muted"
        text(self._board.local_time.within(reference.verdict(outcome)), mood, "strong")
        turned = zip(("on time", "late"), reference.turned(outcome), strict=True)
        text(" ".join(f"Then {fate}: {listed(names, JOBS_NAMED)}." for fate, names in turned if names), "muted small")
