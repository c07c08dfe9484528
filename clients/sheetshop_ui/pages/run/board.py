"""What the planner has chosen on an ended run's page. Each part of the page redraws when its own choices change."""

import asyncio
from collections.abc import Callable, Mapping
from typing import Self
from urllib.parse import quote, urlencode

from nicegui import ui

from sheetshop.v1.run_pb2 import Options
from sheetshop.v1.schedule_pb2 import Schedule
from sheetshop_client import InvalidInputError
from sheetshop_ui.desk.desk import Desk
from sheetshop_ui.desk.watch import Watch
from sheetshop_ui.plans.edits import Edits, Step
from sheetshop_ui.plans.measures import balanced
from sheetshop_ui.plans.open_plan import OpenPlan
from sheetshop_ui.widgets.frame import failures_shown

CHOICES = ("plan", "versus", "tab", "job", "find", "late", "sheets")  # kept in the page's address
CHANGES_NOTED = 5


class Board:
    def __init__(self, desk: Desk, watch: Watch, choice: dict[str, str], plan: OpenPlan, versus: OpenPlan) -> None:
        self.desk, self.watch, self.choice, self.plan, self.versus = desk, watch, choice, plan, versus
        self.run, self.problem, self.local_time, self.names = watch.run, plan.problem, plan.local_time, plan.ended.names
        self.edits = Edits.from_note(desk.folder.note("edits", self.run.id))
        self._parts: list[tuple[ui.element, set[str], Callable[[], object]]] = []
        self._client, self._turn = ui.context.client, asyncio.Lock()

    @classmethod
    async def open(cls, desk: Desk, watch: Watch, query: Mapping[str, str]) -> Self:
        run, ended = watch.run, await desk.ended(watch.run)
        choice = {name: query.get(name, "") for name in CHOICES}
        if choice["plan"] not in ended.names:
            choice["plan"] = balanced(run) if run.front else next(iter(ended.names))
        if choice["versus"] not in ended.names:
            choice["versus"] = run.baseline.id
        return cls(
            desk, watch, choice, await desk.plan(ended, choice["plan"]), await desk.plan(ended, choice["versus"])
        )

    def keep(self, element: ui.element, update: Callable[[], object], *topics: str) -> None:
        """Call `update` now, and whenever one of these choices or the "edits" change, while the element lasts."""
        self._parts.append((element, set(topics), update))
        update()

    def fill(self, place: ui.element, draw: Callable[["Board"], object], *topics: str) -> None:
        def redraw() -> None:
            with place.clear():
                draw(self)

        self.keep(place, redraw, *topics)

    def _changed(self, topics: set[str]) -> None:
        for element, own, update in list(self._parts):
            if own & topics and not element.is_deleted:
                update()
        self._parts = [part for part in self._parts if not part[0].is_deleted]

    async def choose(self, **choice: str) -> None:
        with self._client, failures_shown():
            async with self._turn:
                choice = self.choice | choice
                if not (changed := {name for name in choice if choice[name] != self.choice[name]}):
                    return
                ended = self.plan.ended
                self.plan, self.versus = [await self.desk.plan(ended, choice[name]) for name in ("plan", "versus")]
                self.choice = choice
                ui.navigate.history.replace(f"?{urlencode({name: value for name, value in choice.items() if value})}")
                self._changed(changed)

    async def follow(self, job_id: str) -> None:
        await self.choose(job=job_id, tab="")

    def address(self, file: str, **query: str) -> str:
        path = "/".join(quote(part, safe="") for part in ("runs", self.run.id, self.plan.id, file))
        return f"/{path}?{urlencode(query)}".rstrip("?")

    def edit(self, edits: Edits) -> None:
        with self._client, failures_shown():
            self.desk.folder.keep_note("edits", self.run.id, edits.note())
            self.edits = edits
            self._changed({"edits"})

    async def edit_if_sound(self, edits: Edits) -> None:
        """Raises what the server has against them."""
        found = await self.desk.client.validate(edits.applied_to(self.problem))
        if found.error_count:
            raise InvalidInputError(found.errors, found.error_count)
        self.edit(edits)

    def changes(self) -> dict[str | Step, str]:
        """The edits in words, by what undoes them."""
        words: dict[str | Step, str] = {}
        for job_id, due in self.edits.dues.items():
            words[job_id] = (
                f"{job_id} has no due date" if due is None else f"{job_id} is due {self.local_time.moment(due)}"
            )
        for step, task in self.edits.pins.items():
            subject = f"Sheet {step[0]}" if step[0] else step[1]
            place = task and f"{task.machine_id} at {self.local_time.moment(task.start_time.seconds)}"
            words[step] = f"{subject} is pinned on {place}" if task else f"{subject} is unpinned for step {step[2] + 1}"
        return words

    async def plan_again(self) -> None:
        with self._client, failures_shown():
            async with self._turn:
                if not self.edits:  # the second click of two
                    return
                start = (await self.desk.plan(self.plan.ended, self.edits.plan_id or self.plan.id)).schedule
                earlier, changes = self.run.options, list(self.changes().values())
                options = Options(
                    time_limit=earlier.time_limit,
                    max_generations=earlier.max_generations or None,
                    objectives=earlier.objectives,
                    hint=Schedule(sheets=start.sheets, tasks=start.tasks),
                )
                more = [f"and {len(changes) - CHANGES_NOTED} more"] if len(changes) > CHANGES_NOTED else []
                about = {
                    "name": self.desk.name_of(self.run.id),
                    "zone": str(self.local_time.zone),
                    "parent": self.run.id,
                    "changes": changes[:CHANGES_NOTED] + more,
                }
                run_id = await self.desk.start(self.edits.applied_to(self.problem), options, about)
                self.edit(Edits())
                ui.navigate.to(f"/runs/{run_id}?{urlencode({'job': self.choice['job']})}")
