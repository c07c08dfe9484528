"""The first page: take files, show what they hold or what is wrong with them, and start a run."""

import asyncio
import re
import time
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from urllib.parse import urlencode

from google.protobuf.duration_pb2 import Duration
from nicegui import ui

from sheetshop.v1.problem_pb2 import Problem
from sheetshop.v1.run_pb2 import OBJECTIVE_COST, OBJECTIVE_TARDINESS, Options
from sheetshop_papers.words import counted
from sheetshop_tables import is_table
from sheetshop_ui.desk import example
from sheetshop_ui.desk.day import Files
from sheetshop_ui.desk.desk import Desk
from sheetshop_ui.desk.intake import Intake, is_cut_list, is_shop, read
from sheetshop_ui.pages.start import preview
from sheetshop_ui.plans.prices import has_prices, is_all_steel_priced
from sheetshop_ui.widgets import files
from sheetshop_ui.widgets.elements import box, button, card, given, icon, link, notice, select, text
from sheetshop_ui.widgets.files import DRAWINGS, SHOPS, TABLES
from sheetshop_ui.widgets.frame import FAILURES, cause, failures_shown, frame
from sheetshop_ui.widgets.reading import show_reading

ROLES = {
    "jobs": ("Jobs", "A CSV or XLSX table, or a JSON problem", f"{TABLES},.json"),
    "shop": ("Shop", "Machines, sheets and shifts, in YAML or JSON", SHOPS),
    "parts": ("Parts", "Optional: sizes and material by item code", TABLES),
}
SECONDS_FRESH = 60  # a plan may start "now", so files that were read longer ago are read again
GOALS = {"cost": "Cost", "waste": "Waste"}
SEARCH_TIMES = {3: "3 seconds", 10: "10 seconds", 30: "30 seconds", 120: "2 minutes", 600: "10 minutes"}


def _names_parts(path: Path) -> bool:
    return bool(re.search(r"(?<![a-z])parts?(?![a-z])", path.stem.lower())) and path.suffix.lower() != ".json"


class StartPage:
    def __init__(self, desk: Desk, query: Mapping[str, str]) -> None:
        self._desk, self._folder = desk, desk.folder
        remembered = {} if desk.file else self._folder.note("files")
        # Of uploads; empty for one taken away. The desk's own shop file has none.
        self._keys = {role: query[role] for role in ROLES if role in query} or dict(remembered)
        self._seconds = next((one for one in SEARCH_TIMES if str(one) == query.get("seconds")), 10)
        self._goal = query.get("goal", "")
        self._checks = 0
        self._starting = asyncio.Lock()

    def _file(self, role: str) -> Path | None:
        if role in self._keys:
            return self._folder.upload(self._keys[role])
        path = {"jobs": self._desk.file, "shop": self._desk.shop_file()}.get(role)
        return path if path and path.exists() else None

    async def build(self) -> None:
        _, page = frame(self._desk, "New plan")
        with page.classes("start"):
            with card("Your files", "files") as head:
                with head:
                    files.earlier_files(self._desk, lambda keys: self._take(keys, None))
                with self._dropzone("Choose files", f"{TABLES},{SHOPS},{DRAWINGS}", None).classes("large"):
                    icon("upload_file")
                    text("Drop your job list and shop file here", tag="strong")
                    text("with any DXF drawings, or click to choose them", "muted")
                self._slots = box("slots")
                with box("foot"):
                    button("Take the example", self._take_example, symbol="science")
                    with box("muted"):
                        text("Or fill in a ", tag="span")
                        link("job workbook", "/templates/jobs.xlsx", download="jobs.xlsx")
                        text(" and a ", tag="span")
                        link("shop file", "/templates/shop.yaml", download="shop.yaml")
            self._verdict = given(box("card verdict", "section"), aria_live="polite")
        await self._check()

    def _dropzone(self, label: str, accept: str, role: str | None) -> ui.element:
        return files.dropzone(label, accept, lambda keys: self._take(keys, role), multiple=not role)

    async def _take(self, keys: list[str], role: str | None) -> None:
        """Without a role, each file's kind decides. A table with "parts" in its name has the parts of another."""
        paths = {key: path for key in keys if (path := self._folder.upload(key))}
        shops = [key for key, path in paths.items() if not role and await asyncio.to_thread(is_shop, path)]
        tables = sorted(paths.keys() - shops, key=lambda key: (_names_parts(paths[key]), keys.index(key)))
        if len(shops) > 1 or len(tables) > 2:
            ui.notify("Give one job list, one shop file and at most one table of parts.", type="negative")
            return
        if not role and len(tables) == 1 and _names_parts(paths[tables[0]]) and self._has_own_jobs():
            role = "parts"
        roles = ["shop"] * len(shops) + [role or "jobs", "parts"]
        await self._change(dict(zip(roles, shops + tables, strict=False)))

    async def _take_example(self) -> None:
        with failures_shown():
            paths = {"jobs": example.JOBS, "shop": example.SHOP}
            keys = {role: self._folder.keep_upload(path.name, path.read_bytes()) for role, path in paths.items()}
            await self._change(keys | {"parts": ""})

    async def _change(self, keys: dict[str, str]) -> None:
        if keys.get("jobs") and "shop" not in keys and self._is_example_shop():
            del self._keys["shop"]  # the planner's own jobs are not for the example's machines
        self._keys |= keys
        with self._verdict, failures_shown():
            if keys.get("shop") and (shop := self._file("shop")) and not self._is_example_shop():
                self._desk.take_shop(shop)
                del self._keys["shop"]
            self._folder.keep_note("files", "", {role: key for role, key in self._keys.items() if key})
            self._note_address()
            await self._check()

    def _has_own_jobs(self) -> bool:
        jobs = self._file("jobs")
        return jobs is not None and jobs.name != example.JOBS.name and not _names_parts(jobs)

    def _is_example_shop(self) -> bool:
        return "shop" in self._keys and (shop := self._file("shop")) is not None and shop.name == example.SHOP.name

    def _note_address(self) -> None:
        goal = {"goal": self._goal} if self._goal else {}
        ui.navigate.history.replace(f"/new?{urlencode(self._keys | {'seconds': self._seconds} | goal)}")

    def _show_slots(self) -> None:
        with self._slots.clear():
            for role, (title, hint, accept) in ROLES.items():
                path = self._file(role)
                with given(box("slot"), data_role=role):
                    icon(*(("check_circle", "good") if path else ("radio_button_unchecked", "muted")))
                    with box("grow"):
                        text(title, tag="strong")
                        text(path.name if path else hint, "clip" if path else "clip muted")
                    with self._dropzone(f"Choose the {role} file", accept, role).classes("button quiet"):
                        text("Replace" if path else "Choose")
                    if path:
                        button(f"Remove the {role} file", partial(self._change, {role: ""}), "bare", "close")
            self._show_drawings()

    def _show_drawings(self) -> None:
        count = len(self._folder.drawing_files())
        with given(box("slot"), data_role="drawings"):
            icon(*(("check_circle", "good") if count else ("radio_button_unchecked", "muted")))
            with box("grow"):
                text("Drawings", tag="strong")
                if count:
                    link(f"{counted(count, 'drawing')} remembered", "/drawings", "clip")
                else:
                    text("Optional: DXF files that the table names", "clip muted")
            with files.dropzone("Choose drawings", DRAWINGS, lambda _: self._check(), True).classes("button quiet"):
                text("Add" if count else "Choose")

    async def _check(self) -> None:
        self._show_slots()
        self._checks += 1
        check, jobs = self._checks, self._file("jobs")
        with self._verdict.clear():
            if not jobs:
                preview.welcome()
                return
            with box("waiting"):
                ui.spinner(size="28px")
                text(f"Reading {jobs.name}")
        await self._verdict.client.connected(timeout=None)  # so that a long table does not hold up the page
        outcome: Intake | Exception
        try:
            outcome = await self._read(jobs)
        except FAILURES as error:
            outcome = error
        if check == self._checks:  # or other files have come meanwhile
            with self._verdict.clear():
                self._show(jobs, outcome)

    def _show(self, jobs: Path, outcome: Intake | Exception) -> None:
        name = jobs.name
        if isinstance(outcome, Exception):
            with notice(f"{name} could not be checked", "error"):
                text(cause(outcome))
        elif not outcome.problem and not self._file("shop") and is_table(jobs):
            preview.shop_wanted(name)
        elif not outcome.problem:
            show_reading(outcome.reading, self._file("shop"), self._check)
            files.faults(outcome)
        else:
            preview.contents(name, outcome, partial(show_reading, outcome.reading, self._file("shop"), self._check))
            with box("foot"):
                select("Search for", SEARCH_TIMES, self._seconds, self._set_seconds)
                if has_prices(outcome.problem):
                    select("Weigh lateness against", GOALS, self._goal_for(outcome.problem), self._set_goal)
                text("You can stop early, and keep the best plans so far.", "muted grow")
                button("Start planning", partial(self._start, jobs, outcome), "primary large", "play_arrow")

    def _set_seconds(self, seconds: int) -> None:
        self._seconds = seconds
        self._note_address()

    def _set_goal(self, goal: str) -> None:
        self._goal = goal
        self._note_address()

    def _goal_for(self, problem: Problem) -> str:
        """A search for cost would squander steel that has no price."""
        if self._goal in GOALS and has_prices(problem):
            return self._goal
        return "cost" if has_prices(problem) and is_all_steel_priced(problem) else "waste"

    async def _start(self, jobs: Path, intake: Intake) -> None:
        if self._starting.locked():  # a double click must not make two runs
            return
        with ui.context.client, failures_shown():
            async with self._starting:
                if time.time() > intake.made + SECONDS_FRESH:
                    intake = await self._read(jobs)
                if not intake.problem:
                    await self._check()
                    return
                shop = self._file("shop") if jobs.suffix.lower() != ".json" else None
                is_live = shop in (None, self._desk.shop_file())
                read_from = Files(jobs, shop, self._file("parts"), is_live, self._folder.drawings_version())
                about = {"name": jobs.name, "zone": intake.zone} | read_from.kept(self._desk)
                goals = [OBJECTIVE_COST, OBJECTIVE_TARDINESS] * (self._goal_for(intake.problem) == "cost")
                options = Options(time_limit=Duration(seconds=self._seconds), objectives=goals)
                run_id = await self._desk.start(intake.problem, options, about)
                ui.navigate.to(f"/runs/{run_id}{'?tab=sheets' if is_cut_list(intake.problem) else ''}")
                await asyncio.sleep(2)  # until this page has gone

    async def _read(self, jobs: Path) -> Intake:
        return await read(self._desk, jobs, self._file("shop"), self._file("parts"), self._desk.now())
