"""From the planner's files to a problem that the server accepts, or to a list of what is wrong and where."""

import asyncio
import json
import os
import time
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import reduce
from pathlib import Path

from sheetshop.v1.problem_pb2 import Problem
from sheetshop.v1.run_pb2 import Basis
from sheetshop.v1.scheduler_pb2 import Fault
from sheetshop_client import InvalidInputError, read_problem
from sheetshop_papers.hours import shop_zone
from sheetshop_tables import TableError, TableFault, is_table, read_table
from sheetshop_tables.outcome.reading import Reading
from sheetshop_tables.shop.shop_file import import_zone
from sheetshop_ui.desk.desk import Desk


@dataclass
class Intake:
    problem: Problem | None = None  # only if it can be planned
    zone: str = ""
    errors: list[TableFault] = field(default_factory=list)
    error_count: int = 0
    notes: list[str] = field(default_factory=list)
    reading: Reading | None = None  # of a table
    made: float = field(default_factory=time.time)


def is_shop(path: Path) -> bool:
    """A shop file is YAML, or JSON without jobs."""
    if path.suffix.lower() != ".json":
        return path.suffix.lower() in (".yaml", ".yml")
    try:
        return "jobs" not in json.loads(path.read_bytes())
    except (ValueError, TypeError, RecursionError):
        return "shop" in path.name.lower()  # whichever reader gets it will say what is wrong


def is_cut_list(problem: Problem) -> bool:
    """No work takes time, so there are only layouts to look at."""
    operations = (operation for job in problem.jobs for operation in job.operations)
    return not any(one.duration.ToNanoseconds() or one.machine_durations for one in operations)


async def read(
    desk: Desk, jobs: Path, shop: Path | None, parts: Path | None, now: int, basis: Basis | None = None
) -> Intake:
    """With a `basis`, the files are checked for a re-plan."""
    intake = await _read(desk, jobs, shop, parts, now, basis)
    folders = [f"{path.parent}{os.sep}" for path in (jobs, shop, parts) if path and path.parent.name]
    drawings = desk.folder.drawings

    def plain(words: str) -> str:
        """Where the page keeps a file means nothing to the planner."""
        words = words.replace("; --drawings names another folder", "; drop it in with the table")
        words = words.replace(f"{drawings}{os.sep}", "").replace(str(drawings), "the page's drawings")
        return reduce(lambda rest, folder: rest.replace(folder, ""), sorted(folders, key=len, reverse=True), words)

    intake.notes = list(map(plain, intake.notes))
    intake.errors = [replace(one, file=Path(one.file).name, message=plain(one.message)) for one in intake.errors]
    return intake


async def _read(desk: Desk, jobs: Path, shop: Path | None, parts: Path | None, now: int, basis: Basis | None) -> Intake:
    def in_file(fault: Fault) -> TableFault:
        return TableFault(jobs.name, "", None, "", fault.description)

    reading = None
    try:
        if is_table(jobs) or jobs.suffix.lower() not in (".json", ".txt"):
            start = datetime.fromtimestamp(now, UTC)
            imported = await asyncio.to_thread(read_table, jobs, shop, parts, now=start, drawings=desk.folder.drawings)
            problem, notes, locate = imported.problem, list(imported.notes), imported.locate
            reading = imported.reading
        else:
            problem, notes, locate, shop = await asyncio.to_thread(read_problem, jobs), [], in_file, None
    except TableError as error:
        return Intake(
            errors=list(error.faults), error_count=error.fault_count, notes=error.notes, reading=error.reading
        )
    except InvalidInputError as error:
        return Intake(errors=list(map(in_file, error.faults)), error_count=error.fault_count)
    if basis:
        notes = [note for note in notes if "has no startTime" not in note]
    found = await desk.client.validate(problem, basis=basis)
    notes += [str(locate(warning)) for warning in found.warnings]
    if found.warning_count > len(found.warnings):
        notes.append(f"… and {found.warning_count - len(found.warnings):,} more warnings")
    if found.error_count:
        return Intake(
            errors=list(map(locate, found.errors)), error_count=found.error_count, notes=notes, reading=reading
        )
    return Intake(problem, str(import_zone(shop) or shop_zone(problem)), notes=notes, reading=reading)
