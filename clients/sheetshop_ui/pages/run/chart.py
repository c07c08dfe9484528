"""The Gantt chart, with what a drag in it costs."""

import asyncio
import json
from typing import Any

from nicegui import background_tasks, ui

from sheetshop.v1.problem_pb2 import Problem
from sheetshop_ui.desk.costs import Cost, cost_of
from sheetshop_ui.pages.run.board import Board
from sheetshop_ui.plans.edits import Edited
from sheetshop_ui.plans.entries import Absent, Down, Move, Standing
from sheetshop_ui.plans.gantt import edits_data, hours_data
from sheetshop_ui.plans.hours import enter_hours, machines_of
from sheetshop_ui.plans.open_plan import OpenPlan, step_of
from sheetshop_ui.widgets.elements import Gantt, box, button, given, text
from sheetshop_ui.widgets.frame import FAILURES, cause

SECONDS_TO_SEND = 0.02
LANES = {"": "All", "machines": "Machines", "people": "People and tools"}


class Chart:
    def __init__(self, board: Board) -> None:
        self._board = board
        self._tried: tuple[Edited, Move, Cost] | None = None  # the last place at which a bar was held
        with box("tools"):
            board.fill(box("legend grow"), _legend, "plan", "entries")
            if board.plan.resources:
                lanes = ui.toggle(LANES, value=board.choice["lanes"] if board.choice["lanes"] in LANES else "")
                lanes.props("dense no-caps unelevated aria-label=Lanes").classes("lanes")
                lanes.on_value_change(lambda event: board.choose(lanes=event.value))
            self._to_job = button("Zoom to the job", self._call("fitJob"), "bare", "center_focus_strong")
            if board.is_current:
                button("Go to now", self._call("fitNow"), "bare", "today")
            button("Zoom out", self._call("zoom", 0.5), "bare", "zoom_out")
            button("Zoom in", self._call("zoom", 2), "bare", "zoom_in")
            button("Show all", self._call("fit"), "bare", "fit_screen")
        self._gantt = Gantt().on("follow", lambda event: board.follow(event.args)).on("undo", self._undo, args=[])
        self._gantt.on("attempt", lambda event: self._attempt(event.args)).on(
            "move", lambda event: self._drop(event.args)
        )
        self._strip = given(box("cost"), role="status")
        board.keep(self._gantt, self._show_state, "plan", "now")
        board.keep(self._gantt, self._show_job, "job")
        board.keep(self._gantt, lambda: given(self._gantt, shows=board.choice["lanes"]), "lanes")
        board.keep(self._strip, lambda: self._say(board.cost), "cost", "plan")

    def _call(self, method: str, *arguments: float) -> Any:
        return lambda: self._gantt.run_method(method, *arguments)

    def _show_job(self) -> None:
        given(self._gantt, job=self._board.choice["job"])
        self._to_job.visible = self._board.choice["job"] in self._board.plan.jobs

    def _show_state(self) -> None:
        board, plan = self._board, self._board.plan
        shop = Problem(
            work_centers=plan.problem.work_centers, calendars=plan.problem.calendars, resources=plan.problem.resources
        )
        enter_hours(shop, (entry for entry in board.entries.values() if isinstance(entry, Standing)))
        state = hours_data(plan, shop) | edits_data(board.edited)
        state |= {"done": sorted(board.done), "settled": board.now, "now": board.day and board.day.now}
        if board.day and not board.is_in_force and board.run.basis_revision:
            state["moved"] += [number for step, number in plan.numbers.items() if step not in board.day.plan.numbers]
        memory = f"view of {board.run.id} at {board.now // 3600}"
        given(self._gantt, source=board.address("gantt.json"), state=json.dumps(state), memory=memory)
        background_tasks.create(self._prepare(plan), name="chart")

    async def _prepare(self, plan: OpenPlan) -> None:
        await asyncio.sleep(SECONDS_TO_SEND)  # the rest of the page goes first
        await self._board.desk.chart(plan)

    def _say(self, cost: Cost | None) -> None:
        self._strip.classes(replace=f"cost {cost.mood if cost else ''}")
        with self._strip.clear():
            if not cost:
                words = "Click a bar to follow its job, or drag it to another place. Scroll to zoom."
                text(words, "muted grow clip")
                text(self._board.plan.bottleneck, "bottleneck clip")
                text(f"Times in {self._board.local_time.zone}", "muted")
                return
            given(text(cost.words, "grow clip words"), title=cost.words)
            if self._board.plan_edits:
                button("Undo", self._undo, "quiet", "undo")

    def _move(self, drop: dict[str, Any]) -> Move:
        """In the lane of a person or tool, the task stays on its machine."""
        plan, number = self._board.plan, drop["task"]
        step, machines, people = step_of(plan.tasks[number]), list(plan.centers), [""] * len(plan.centers)
        people += plan.resources
        if not (resource := people[drop["row"]]):
            return Move(step, plan.origin, machines[drop["row"]], int(drop["at"]))
        machine = self._board.edited.slots[number].machine
        return Move(step, plan.origin, machine, int(drop["at"]), resource, people[drop["from"]])

    async def _attempt(self, drop: dict[str, Any]) -> None:
        """While the bar is still held."""
        edited, move = self._board.edited, self._move(drop)
        try:
            cost = await cost_of(self._board.desk.client, self._board.tried(move))
            self._tried = edited, move, cost
        except FAILURES as error:
            cost = Cost(cause(error), "refused")
        self._gantt.run_method("answer", drop["id"], cost.words, cost.mood)

    async def _drop(self, drop: dict[str, Any]) -> None:
        if self._tried and self._tried[:2] == (self._board.edited, self._move(drop)):
            self._say(self._tried[2])
        try:
            await self._board.enter_move(self._move(drop))
        except FAILURES as error:
            self._say(Cost(cause(error), "refused"))

    async def _undo(self) -> None:
        await self._board.undo(*list(self._board.plan_edits)[-1:])


def _legend(board: Board) -> None:
    is_down = any(one.closures for one in machines_of(board.problem).values())
    is_down |= any(one.closures for one in board.problem.resources)
    is_down |= any(isinstance(entry, Down | Absent) for entry in board.entries.values())
    keys = {
        "work": "On time",
        "late": "Late job",
        "done": board.done and "Done",
        "changed": (board.run.kept.id or board.edited.moved) and ("Changed" if board.is_in_force else "New or changed"),
        "setup": "Setup",
        "closed": "Closed",
        "down": is_down and ("Down or away" if board.plan.resources else "Down"),
        "pin": board.edited.pins and "Pinned",
    }
    for kind, words in keys.items():
        if words:
            text(str(words), f"key {kind}", "span")
