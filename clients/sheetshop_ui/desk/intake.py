"""From the planner's files to a problem that the server accepts, or to a list of what is wrong and where."""

import asyncio
import json
import time
from dataclasses import dataclass, field, replace
from pathlib import Path

from sheetshop.v1.problem_pb2 import Problem
from sheetshop.v1.scheduler_pb2 import Fault
from sheetshop_client import AsyncClient, InvalidInputError, read_problem
from sheetshop_papers.hours import shop_zone
from sheetshop_tables import TableError, TableFault, is_table, read_table
from sheetshop_tables.shop.shop_file import import_zone


@dataclass
class Intake:
    problem: Problem | None = None  # only if it can be planned
    zone: str = ""
    errors: list[TableFault] = field(default_factory=list)
    error_count: int = 0
    notes: list[str] = field(default_factory=list)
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


def _without_folder(fault: TableFault) -> str:
    return str(replace(fault, file=Path(fault.file).name))


async def read(client: AsyncClient, jobs: Path, shop: Path | None, parts: Path | None) -> Intake:
    def in_file(fault: Fault) -> TableFault:
        return TableFault(jobs.name, "", None, "", fault.description)

    try:
        if is_table(jobs) or jobs.suffix.lower() not in (".json", ".txt"):
            imported = await asyncio.to_thread(read_table, jobs, shop, parts)
            problem, notes, locate = imported.problem, list(imported.notes), imported.locate
        else:
            problem, notes, locate, shop = await asyncio.to_thread(read_problem, jobs), [], in_file, None
    except TableError as error:
        return Intake(errors=list(error.faults), error_count=error.fault_count, notes=error.notes)
    except InvalidInputError as error:
        return Intake(errors=list(map(in_file, error.faults)), error_count=error.fault_count)
    found = await client.validate(problem)
    notes += [_without_folder(locate(warning)) for warning in found.warnings]
    if found.warning_count > len(found.warnings):
        notes.append(f"… and {found.warning_count - len(found.warnings):,} more warnings")
    if found.error_count:
        return Intake(errors=list(map(locate, found.errors)), error_count=found.error_count, notes=notes)
    return Intake(problem, str(import_zone(shop) or shop_zone(problem)), notes=notes)
