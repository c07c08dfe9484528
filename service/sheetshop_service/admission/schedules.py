"""Faults in a schedule that a caller sends: a plan in force, a hint, or one to score."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

from sheetshop.v1.schedule_pb2 import Schedule, Task
from sheetshop_solver import Fault
from sheetshop_solver.model import limits
from sheetshop_solver.model.faults import Place
from sheetshop_solver.validation.sizes import too_many
from sheetshop_solver.validation.values import duration_faults, id_faults, name_faults, range_faults

# A lot may be divided over sheets, each with tasks of its own, so a schedule can have more than its problem.
TASKS, SHEETS, PARTS = 2 * limits.OPERATIONS, 5 * limits.SHEETS, 10 * limits.SHEETS
SHEET_NUMBER = 10**15 - 10**9  # the solver reads up to 15 digits, and a run needs room for its new sheets
LONGEST_TASK_YEARS = 100
MOST = 2**31 - 1


def schedule_faults(path: str, schedule: Schedule) -> list[Fault]:
    """What any schedule must keep to. Breaking the shop's rules is no fault."""
    if oversize := list(_size_faults(path, schedule)):
        return oversize
    place = Place(path)
    return [
        *task_time_faults(path, schedule.tasks),
        *_time_faults(place, schedule, "start_time"),
        *range_faults(place, "nextSheetNumber", schedule.next_sheet_number, SHEET_NUMBER),
    ]


def plan_faults(path: str, plan: Schedule) -> list[Fault]:
    """A plan in force becomes facts, so more of it must make sense than of a hint."""
    return schedule_faults(path, plan) or [*_task_faults(path, plan), *_sheet_faults(path, plan), *_reports(path, plan)]


def task_time_faults(path: str, tasks: Iterable[Task]) -> Iterator[Fault]:
    """Rounding would change a task that is to stay as it is."""
    for index, task in enumerate(tasks):
        for field, given, time in (
            ("startTime", task.HasField("start_time"), task.start_time),
            ("endTime", task.HasField("end_time"), task.end_time),
        ):
            if not given or time.nanos or not limits.EARLIEST_TIME <= time.seconds <= limits.LATEST_TIME:
                place = Place(f"{path}.tasks[{index}].{field}", task.sheet_id or task.job_id)
                yield place.fault("must be in whole seconds, in the years 1 to 9999" if given else "is missing")


def _size_faults(path: str, schedule: Schedule) -> Iterator[Fault]:
    for field, what, count, limit in _sizes(schedule):
        if count > limit:
            yield too_many(f"{path}.{field}", what, count, limit)
            return


def _sizes(schedule: Schedule) -> Iterator[tuple[str, str, int, int]]:
    """Each is quick to count if those before it are within their limits."""
    yield "tasks", "tasks", len(schedule.tasks), TASKS
    yield "sheets", "sheets", len(schedule.sheets), SHEETS
    yield "jobs", "jobs", len(schedule.jobs), limits.JOBS
    yield "machines", "machines", len(schedule.machines), limits.MACHINES
    crews = (len(task.resource_ids) for task in schedule.tasks)
    yield "tasks", "resources on one task", max(crews, default=0), 2 * limits.NEEDS
    yield "sheets", "lots on sheets", sum(len(sheet.parts) for sheet in schedule.sheets), PARTS
    places = sum(len(part.placements) for sheet in schedule.sheets for part in sheet.parts)
    yield "sheets", "placements", places, limits.NESTED_PARTS
    yield "jobs", "done quantities", sum(len(job.done_quantities) for job in schedule.jobs), limits.OPERATIONS


def _time_faults(place: Place, message: Any, *fields: str) -> Iterator[Fault]:
    for field in fields:
        if not limits.EARLIEST_TIME <= getattr(message, field).seconds < limits.LATEST_TIME:
            yield (place / message.DESCRIPTOR.fields_by_name[field].json_name).fault("must lie in the years 1 to 9999")


def _task_faults(path: str, plan: Schedule) -> Iterator[Fault]:
    for index, task in enumerate(plan.tasks):
        place = Place(f"{path}.tasks[{index}]", task.sheet_id or task.job_id)
        if (length := task.end_time.seconds - task.start_time.seconds) < 0:
            yield place.fault("ends before it starts")
        elif length > LONGEST_TASK_YEARS * 365 * 86_400:
            yield place.fault(f"takes longer than the limit of {LONGEST_TASK_YEARS} years")
        if not place.name:
            yield place.fault("names neither a sheet nor a job")
        yield from range_faults(place, "operationIndex", task.operation_index, limits.OPERATIONS)
        if not 0 <= task.setup_duration.seconds <= length:
            yield from duration_faults(place, "setupDuration", task.setup_duration.seconds)
        yield from name_faults(place, "setupClass", task.setup_class)
        yield from name_faults(place, "resourceIds", max(task.resource_ids, key=len, default=""))


def _sheet_faults(path: str, plan: Schedule) -> Iterator[Fault]:
    places = [Place(f"{path}.sheets[{index}]", sheet.id) for index, sheet in enumerate(plan.sheets)]
    yield from id_faults(places)
    for place, sheet in zip(places, plan.sheets, strict=True):
        if not sheet.parts or any(part.quantity < 1 for part in sheet.parts):
            yield (place / "parts").fault("must be one or more, each with a quantity of at least 1")
        if len({part.job_id for part in sheet.parts}) < len(sheet.parts):
            yield (place / "parts").fault("list a job twice")
        if not all(math.isfinite(at.x_mm + at.y_mm + at.angle_deg) for part in sheet.parts for at in part.placements):
            yield (place / "parts").fault("have a placement that is not a number")
        left = sheet.reusable
        if not math.isfinite(left.x_mm + left.y_mm + left.length_mm + left.width_mm):
            yield (place / "reusable").fault("has a side that is not a number")


def _reports(path: str, plan: Schedule) -> Iterator[Fault]:
    yield from range_faults(Place(path), "metrics.makespanSeconds", plan.metrics.makespan_seconds, limits.HORIZON)
    for index, job in enumerate(plan.jobs):
        place = Place(f"{path}.jobs[{index}]", job.job_id)
        yield from _time_faults(place, job, "completion_time", "release_time")
        yield from range_faults(place, "quantity", job.quantity, MOST)
        yield from range_faults(place, "doneQuantities", min(job.done_quantities, default=0), MOST)
    for index, machine in enumerate(plan.machines):
        place = Place(f"{path}.machines[{index}]", machine.machine_id)
        yield from _time_faults(place, machine, "busy_until_time")
        yield from name_faults(place, "initialSetupClass", machine.initial_setup_class)
