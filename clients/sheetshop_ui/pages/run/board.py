"""What the planner has chosen and entered on a plan's page. Each part redraws when its own topics change."""

import asyncio
import contextlib
from collections.abc import Callable, Mapping
from typing import Self
from urllib.parse import quote, urlencode

from nicegui import ui

from sheetshop.v1.problem_pb2 import Problem
from sheetshop.v1.scheduler_pb2 import Release
from sheetshop_client import InvalidInputError
from sheetshop_ui.desk import planning
from sheetshop_ui.desk.costs import Cost, cost_of
from sheetshop_ui.desk.day import Day, today, unplanned
from sheetshop_ui.desk.desk import Desk
from sheetshop_ui.desk.watch import Watch
from sheetshop_ui.plans.edits import Edited
from sheetshop_ui.plans.entries import Entries, Entry, Move, Pin, PlanEdit, origins
from sheetshop_ui.plans.errors import RefusedError
from sheetshop_ui.plans.local_time import LocalTime
from sheetshop_ui.plans.measures import balanced
from sheetshop_ui.plans.open_plan import OpenPlan
from sheetshop_ui.widgets.frame import FAILURES, failures_shown

CHOICES = ("plan", "versus", "tab", "job", "find", "late", "sheets", "machine", "lanes")  # kept in the address
A_TICK = 120  # seconds; after so little time, lists and menus that the planner may be in are not drawn again


class Board:
    """The topics are the choices, and "entries", "now", "cost" and "release".

    The plan in force and its re-plans share the shop's journal. Any other run has a journal of its own.
    """

    plan: OpenPlan
    versus: OpenPlan
    problem: Problem
    local_time: LocalTime
    names: dict[str, str]
    edited: Edited  # the plan with the entries in it

    def __init__(self, desk: Desk, watch: Watch, release: Release | None, is_today: bool) -> None:
        self.desk, self.watch, self.run, self.release, self.is_today = desk, watch, watch.run, release, is_today
        self.about, basis = desk.folder.note("about", self.run.id), self.run.basis
        is_next = release and (basis.shop_id, self.run.basis_revision) == (desk.shop_id, release.revision)
        self.is_current = bool(release and (is_next or release.run_id == self.run.id))
        self.is_outdated = bool(basis.shop_id) and not self.is_current
        folder = desk.folder
        self.journal = folder.shop_journal(desk.shop_id) if self.is_current else folder.run_journal(self.run.id)
        self.choice = dict.fromkeys(CHOICES, "")
        self.day: Day | None = None  # if it is current
        self.entries: Entries = {}  # those that are not in this run
        self.cost: Cost | None = None
        self.newer_revision = 0  # released since the page was opened
        self._seen: object = None
        self._time = desk.now()
        self._parts: list[tuple[ui.element, set[str], Callable[[], object]]] = []
        self._client, self._turn = ui.context.client, asyncio.Lock()

    @classmethod
    async def open(
        cls, desk: Desk, watch: Watch, release: Release | None, query: Mapping[str, str], is_today: bool = False
    ) -> Self:
        board, run, ended = cls(desk, watch, release, is_today), watch.run, await desk.ended(watch.run)
        choice = board.choice = {name: query.get(name, "") for name in CHOICES}
        if release and release.run_id == run.id and (is_today or choice["plan"] not in ended.names):
            choice["plan"] = release.schedule_id
        elif choice["plan"] not in ended.names:
            is_calm = run.kept.id and (run.basis.shop_id or board.about.get("moved"))
            is_legal = is_calm and not (await desk.plan(ended, run.kept.id)).schedule.violations
            choice["plan"] = balanced(run) if run.front and not is_legal else next(iter(ended.names))
        if choice["versus"] not in ended.names:
            choice["versus"] = run.kept.id if run.basis.shop_id and run.kept.id and not is_today else run.baseline.id
        board.plan, board.versus = [await desk.plan(ended, choice[name]) for name in ("plan", "versus")]
        board.problem, board.local_time, board.names = ended.problem, ended.local_time, ended.names
        await board._load()
        return board

    @property
    def is_in_force(self) -> bool:
        return bool(self.release and (self.release.run_id, self.release.schedule_id) == self.plan.origin)

    @property
    def now(self) -> int:
        """Work that starts before it cannot be changed."""
        return max(self.day.now if self.day else 0, self.local_time.start)

    @property
    def done(self) -> set[int]:
        """The tasks that are, by their numbers."""
        if self.day and self.is_in_force:
            return self.day.progress.done
        return self.plan.done_at_start

    @property
    def plan_edits(self) -> Entries:
        return {name: entry for name, entry in self.entries.items() if isinstance(entry, PlanEdit)}

    def keep(self, element: ui.element, update: Callable[[], object], *topics: str) -> None:
        """Call `update` now, and whenever one of these topics changes, while the element lasts."""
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
                if "plan" in changed:
                    await self._load()
                ui.navigate.history.replace(f"?{urlencode({name: value for name, value in choice.items() if value})}")
                self._changed(changed)
                if "plan" in changed:
                    await self._price()

    async def follow(self, job_id: str) -> None:
        await self.choose(job=job_id, tab="")

    def address(self, file: str, **query: str) -> str:
        path = "/".join(quote(part, safe="") for part in ("runs", self.run.id, self.plan.id, file))
        return f"/{path}?{urlencode(query)}".rstrip("?")

    def _state(self) -> object:
        """All that another tab may change."""
        shop = self.desk.shop_file()
        return self.journal.ids(), shop.exists() and shop.stat().st_mtime_ns, self.desk.folder.drawings_version()

    async def _load(self) -> None:
        self._seen, self._time = self._state(), self.desk.now()
        self.day = await today(self.desk, self.release) if self.is_current else None
        self.entries = unplanned(self.day.entries if self.day else self.journal.entries(), self.about)
        so_far, edits = getattr(self, "edited", None), self.plan_edits
        if not so_far or (so_far.plan.origin, so_far.now, so_far.entered) != (
            self.plan.origin,
            self.now,
            tuple(edits)[: len(so_far.entered)],
        ):
            so_far = await planning.unedited(self.desk, self.plan, self.now, self.is_in_force)
        self.edited = await asyncio.to_thread(so_far.with_entries, edits) if edits else so_far

    async def _price(self) -> None:
        if self.cost or self.plan_edits:
            self.cost = await cost_of(self.desk.client, self.edited) if self.plan_edits else None
            self._changed({"cost"})

    async def refresh(self, at_once: bool = False) -> None:
        """Show what has been entered here or in another tab, and what the clock says."""
        with self._client, failures_shown():
            await self._refresh(at_once)

    async def _refresh(self, at_once: bool = False) -> None:
        async with self._turn:
            is_entered = at_once or self._seen != self._state() or abs(self.desk.now() - self._time) > A_TICK
            if is_stale := is_entered or (self.is_current and self._time != self.desk.now()):
                await self._load()
                self._changed({"entries", "now"} if is_entered else {"now"})
            if is_stale or not self.cost:
                await self._price()

    async def check_in_force(self) -> None:
        """Raises `RefusedError` if the plan in force is no longer the one that this page knows."""
        latest = await self.desk.in_force()
        if latest and self.release and latest.revision > self.release.revision:
            self.newer_revision = latest.revision
            self._changed({"release"})
            raise RefusedError(f"Revision {latest.revision} has been released meanwhile. Your entries are under Today.")

    async def look(self) -> None:
        """Now and then, and so without a word if the server is away."""
        with contextlib.suppress(*FAILURES):
            if self.is_current and not self.newer_revision:
                await self.check_in_force()
            await self._refresh()

    def tried(self, entry: Entry) -> Edited:
        """Raises `RefusedError` if it cannot be entered."""
        if self.is_outdated:
            raise RefusedError("Another plan has been released since this re-plan. Make the change under Today.")
        made_on = set(origins(unplanned(self.journal.entries(), self.about)))
        if isinstance(entry, Pin | Move) and made_on - {self.plan.origin}:
            raise RefusedError("The pins and moves so far are on another plan. Plan with those first, or undo them.")
        return self.edited.with_entry(entry)

    async def enter(self, entry: Entry) -> None:
        with self._client, failures_shown():
            self.tried(entry)
            self.journal.add(entry)
        await self.refresh()

    async def enter_if_sound(self, entry: Entry) -> None:
        """Raises what the page or the server has against it."""
        edited = self.tried(entry)
        if isinstance(entry, PlanEdit) and (found := await self.desk.client.validate(edited.problem())).error_count:
            raise InvalidInputError(found.errors, found.error_count)
        self.journal.add(entry)
        await self.refresh()

    async def enter_move(self, move: Move) -> None:
        """Raises `RefusedError`. What it costs or breaks is shown, and stops nothing."""
        async with self._turn:
            edited = self.tried(move)
            edited.entered += (self.journal.add(move),)
            self.edited = edited
        await self.refresh()

    async def undo(self, *ids: str) -> None:
        with self._client, failures_shown():
            self.journal.remove(ids)
        await self.refresh()
