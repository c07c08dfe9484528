"""The shop as it is now: the plan in force, and all that has been entered since it was made."""

import asyncio
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from google.protobuf.timestamp_pb2 import Timestamp

from sheetshop.v1.problem_pb2 import Problem
from sheetshop.v1.run_pb2 import Basis
from sheetshop.v1.scheduler_pb2 import Release
from sheetshop_ui.desk import remnants
from sheetshop_ui.desk.data_folder import key_of
from sheetshop_ui.desk.desk import Desk
from sheetshop_ui.desk.intake import Intake, read
from sheetshop_ui.plans.edits import enter_dues
from sheetshop_ui.plans.entries import Due, Entries, Export, Standing
from sheetshop_ui.plans.errors import RefusedError
from sheetshop_ui.plans.hours import enter_hours
from sheetshop_ui.plans.open_plan import OpenPlan
from sheetshop_ui.plans.orders import Difference, counts_in, differences, enter_counts, without_progress
from sheetshop_ui.plans.progress import Progress
from sheetshop_ui.plans.steel import enter_deliveries


@dataclass(frozen=True)
class Files:
    """What a run's orders were read from."""

    jobs: Path
    shop: Path | None
    parts: Path | None
    shop_is_live: bool  # it is the desk's shop file, so that edits to that count
    drawings: str  # the version of the desk's

    def keys(self) -> dict[str, str]:
        paths = {"jobs": self.jobs, "shop": self.shop, "parts": self.parts}
        keys = {role: key_of(path.name, path.read_bytes()) for role, path in paths.items() if path}
        return keys | ({"drawings": self.drawings} if self.drawings else {})

    def kept(self, desk: Desk) -> dict[str, Any]:
        """For a run's note. Each file is kept as it is now."""
        for path in filter(None, (self.jobs, self.shop, self.parts)):
            desk.folder.keep_upload(path.name, path.read_bytes())
        return {"files": self.keys(), "shop_is_live": self.shop_is_live}


@dataclass
class Day:
    release: Release
    plan: OpenPlan
    about: dict[str, Any]  # the plan's note
    now: int
    entries: Entries  # all in the shop's journal
    files: Files | None = None  # only if they are not those of the plan
    intake: Intake | None = None  # of those files

    @property
    def basis(self) -> Basis:
        return Basis(shop_id=self.release.shop_id, now_time=Timestamp(seconds=self.now))

    @cached_property
    def pending(self) -> Entries:
        return unplanned(self.entries, self.about)

    @cached_property
    def export(self) -> Export | None:
        return next((entry for entry in reversed(self.pending.values()) if isinstance(entry, Export)), None)

    @cached_property
    def progress(self) -> Progress:
        exported = counts_in(self.intake.problem) if self.intake and self.intake.problem else {}
        return Progress(self.plan, self.pending.values(), exported, self.now)

    @cached_property
    def differences(self) -> list[Difference]:
        export = self.intake and self.intake.problem
        return differences(self.plan, export, self.progress.is_finished) if export else []

    def shop_and_parts(self, desk: Desk) -> tuple[Path | None, Path | None]:
        """The files with which a job table is read."""
        keys, live = self.about.get("files", {}), desk.shop_file()
        is_live = self.about.get("shop_is_live", True) and live.exists()
        return live if is_live else desk.folder.upload(keys.get("shop", "")), desk.folder.upload(keys.get("parts", ""))

    def shop_file(self, desk: Desk) -> Path | None:
        """The one that the next re-plan reads. A problem in JSON has none."""
        files = _files(desk, self)
        return files.shop if files else None

    def problem(self, is_behind: bool = False) -> Problem:
        """To re-plan, but for pins. `is_behind` says that work which nobody has called done is not."""
        if self.intake and not self.intake.problem:
            raise RefusedError("The new files have errors. Mend them, or undo the export.")
        orders = self.intake.problem if self.intake and self.intake.problem else self.plan.problem
        problem = without_progress(orders)
        if self.intake:
            problem.fixed.CopyFrom(orders.fixed)
        enter_hours(problem, (entry for entry in self.entries.values() if isinstance(entry, Standing)))
        enter_deliveries(problem, self.entries.values())
        remnants.use_up(problem, self.plan, self.progress.begun(is_behind))
        enter_dues(problem, {entry.job: entry.due for entry in self.pending.values() if isinstance(entry, Due)})
        enter_counts(problem, self.progress.reported(is_behind))
        return problem


def unplanned(entries: Entries, about: dict[str, Any]) -> Entries:
    planned = set(about.get("entries", ()))
    return {name: entry for name, entry in entries.items() if name not in planned}


async def today(desk: Desk, release: Release | None = None) -> Day | None:
    """None until a plan has been released."""
    if not (release := release or await desk.in_force()):
        return None
    plan = await desk.plan_at((release.run_id, release.schedule_id))
    about, entries = desk.folder.note("about", release.run_id), desk.folder.shop_journal(desk.shop_id).entries()
    day = Day(release, plan, about, max(desk.now(), plan.local_time.start), entries)
    if (files := _files(desk, day)) and (keys := await asyncio.to_thread(files.keys)) != about.get("files"):
        day.files = files
        day.intake = await desk.kept(
            (release.run_id, str(keys)),
            lambda: read(desk, files.jobs, files.shop, files.parts, day.now, day.basis),
        )
    return day


def _files(desk: Desk, day: Day) -> Files | None:
    keys, upload = day.about.get("files", {}), desk.folder.upload
    if not (jobs := upload(day.export.key if day.export else keys.get("jobs", ""))):
        return None
    shop, parts = day.shop_and_parts(desk)
    is_problem = jobs.suffix.lower() == ".json"  # it has its own shop
    is_live = shop in (None, desk.shop_file())
    return Files(jobs, None if is_problem else shop, parts, is_live, desk.folder.drawings_version())


async def adopt_shop_in_force(desk: Desk) -> None:
    """If the desk has no shop file, it takes that of the plan in force, which is then the example's."""
    if desk.shop_file().exists() or not (release := await desk.in_force()):
        return
    if shop := desk.folder.upload(desk.folder.note("about", release.run_id).get("files", {}).get("shop", "")):
        use_shop(desk, release, shop)


def use_shop(desk: Desk, release: Release, upload: Path) -> None:
    """From the next re-plan on."""
    desk.take_shop(upload)
    desk.folder.keep_note("about", release.run_id, desk.folder.note("about", release.run_id) | {"shop_is_live": True})
