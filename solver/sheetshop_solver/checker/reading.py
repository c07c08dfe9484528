"""A schedule beside its problem: whether its names are known, and whether it has the tasks that it needs."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from sheetshop_solver.checker.open_hours import AllOpen, Days, OpenHours
from sheetshop_solver.model.faults import shown
from sheetshop_solver.model.problem import Job, Need, Problem
from sheetshop_solver.model.schedule import Schedule, Sheet, Task, Violation

TaskKey = tuple[str, str, int]  # sheet id, job id, operation index


class Breach(NamedTuple):
    violation: Violation
    hard: bool = False  # a rule that there may be no way to keep


def breach(description: str, *job_ids: str, hard: bool = False) -> Breach:
    return Breach(Violation(description, job_ids), hard)


def key_of(task: Task) -> TaskKey:
    return task.sheet_id, task.job_id, task.operation_index


def last_end(tasks: Sequence[Task]) -> int:
    return tasks[0].end_time if len(tasks) == 1 else max(task.end_time for task in tasks)


def name_of(at: TaskKey) -> str:
    sheet_id, job_id, index = at
    return f"operation {index} of " + (f"sheet {shown(sheet_id)}" if sheet_id else f"job {shown(job_id)}")


def part_area(job: Job) -> float:
    return job.part_area_mm2 if job.part_area_mm2 else job.part_length_mm * job.part_width_mm


def left_at(job: Job, index: int) -> int:
    """The parts still to go through an operation. For the sheet operations, ask of the first."""
    return job.quantity - (job.operations[index].done_quantity or 0)


class Reading:
    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self.problem, self.schedule = problem, schedule
        self.jobs = {job.id: job for job in problem.jobs}
        self.types = {kind.id: kind for kind in problem.sheet_types}
        self.machines = {m.id: (center, m) for center in problem.work_centers for m in center.machines}
        calendars = {calendar.id: calendar for calendar in problem.calendars}
        shared = {name: OpenHours(calendar) for name, calendar in calendars.items()}
        self.hours = {
            name: OpenHours(calendars.get(m.calendar_id), m.closures) if m.closures else shared.get(m.calendar_id)
            for name, (_, m) in self.machines.items()
        }
        self.resources = {resource.id: resource for resource in problem.resources}
        self._resource_hours = {
            name: OpenHours(calendars.get(r.calendar_id), r.closures) if r.closures else shared.get(r.calendar_id)
            for name, r in self.resources.items()
        }
        self._all_open: dict[frozenset[OpenHours], Days] = {}
        self.sheets = {sheet.id: sheet for sheet in schedule.sheets}
        self.tasks = {key_of(task): task for task in schedule.tasks}
        self.fixed = {key_of(task): task for task in problem.fixed.tasks}
        self.facts = {at for at, task in self.fixed.items() if task.start_time < problem.start_time}
        cutting = {center.id for center in problem.work_centers if center.works_on_sheets}
        self.sheet_routes = {
            job.id: [op.work_center_id for op in job.operations if op.work_center_id in cutting] for job in problem.jobs
        }
        self.misstated_setups: list[Breach] = []
        self.lengths: dict[TaskKey, int] = {}  # the setup and work of each task but the facts; the task rules fill it
        self.works: dict[TaskKey, int] = {}  # likewise, the work alone
        self.setup_ends: dict[TaskKey, int] = {}
        self.busy: dict[TaskKey, int] = {}  # the seconds in which it goes on

    def name_breaches(self) -> Iterator[Breach]:
        if len(self.sheets) < len(self.schedule.sheets) or "" in self.sheets:
            yield breach("each sheet needs an id of its own")
        for sheet in self.schedule.sheets:
            if sheet.sheet_type_id not in self.types:
                yield breach(f"sheet {shown(sheet.id)} is of the unknown type {shown(sheet.sheet_type_id)}")
            if unknown := [part.job_id for part in sheet.parts if part.job_id not in self.jobs]:
                yield breach(f"sheet {shown(sheet.id)} holds the unknown job {shown(unknown[0])}")
            elif len({tuple(self.sheet_routes[part.job_id]) for part in sheet.parts}) != 1:
                yield breach(f"sheet {shown(sheet.id)} is empty, or mixes sheet routes", *self.job_ids_on(sheet))
            if len(set(self.job_ids_on(sheet))) < len(sheet.parts):
                yield breach(f"sheet {shown(sheet.id)} lists a job twice", *self.job_ids_on(sheet))
        for name in sorted({task.machine_id for task in self.schedule.tasks} - self.machines.keys()):
            yield breach(f"a task runs on the unknown machine {shown(name)}")

    def coverage_breaches(self) -> Iterator[Breach]:
        needed: set[TaskKey] = set()
        for sheet in self.schedule.sheets:
            needed.update((sheet.id, "", index) for index in range(len(self.sheet_routes[sheet.parts[0].job_id])))
        for job in self.problem.jobs:
            stages, counts = len(self.sheet_routes[job.id]), [count for _, count in self.lots[job.id]]
            for index in range(stages, len(job.operations)):
                if left_at(job, index):
                    needed.add(("", job.id, index))
            if sum(counts) != (left_at(job, 0) if stages else 0) or (counts and min(counts) < 1):
                cause = f"sheets hold {sum(counts):,} of its {left_at(job, 0):,} parts"
                yield breach(f"job {shown(job.id)} is not cut once and whole: {cause}", job.id)
        if needed != self.tasks.keys() or len(needed) != len(self.schedule.tasks):
            found = Counter(map(key_of, self.schedule.tasks))
            for at in sorted(needed | found.keys()):
                if found[at] != (at in needed):
                    yield breach(
                        f"{name_of(at)} has {found[at]} tasks, "
                        + ("and needs one" if at in needed else "and needs none"),
                        *filter(None, at[1:2]),
                    )

    @staticmethod
    def job_ids_on(sheet: Sheet) -> list[str]:
        return [part.job_id for part in sheet.parts]

    def job_ids_of(self, task: Task) -> list[str]:
        return self.job_ids_on(self.sheets[task.sheet_id]) if task.sheet_id else [task.job_id]

    def needs_of(self, task: Task) -> list[Need]:
        own = () if task.sheet_id else self.jobs[task.job_id].operations[task.operation_index].needs
        return [*self.machines[task.machine_id][0].needs, *own]

    @cached_property
    def lots(self) -> dict[str, list[tuple[Sheet, int]]]:
        """By job: the sheets that it is on, with how many parts."""
        lots = defaultdict(list)
        for sheet in self.schedule.sheets:
            for part in sheet.parts:
                lots[part.job_id].append((sheet, part.quantity))
        return lots

    @cached_property
    def routes(self) -> dict[str, list[Sequence[Task]]]:
        """By job and operation: its task, or one for each sheet that the job is on. None if it is done."""
        routes, tasks = {}, self.tasks
        for job in self.problem.jobs:
            route: list[Sequence[Task]] = []
            stages = len(self.sheet_routes[job.id])
            for index in range(stages):
                route.append([tasks[sheet.id, "", index] for sheet, _ in self.lots[job.id]])
            for index in range(stages, len(job.operations)):
                route.append((tasks["", job.id, index],) if left_at(job, index) else ())
            routes[job.id] = route
        return routes

    @cached_property
    def completions(self) -> dict[str, int]:
        """Of the jobs that have work left."""
        return {name: last_end(route[-1]) for name, route in self.routes.items() if route[-1]}

    @cached_property
    def queues(self) -> dict[str, list[Task]]:
        """By machine, in the order in which it does them."""
        queues = defaultdict(list)
        for task in sorted(self.schedule.tasks, key=attrgetter("start_time", "end_time")):
            queues[task.machine_id].append(task)
        return queues

    def working_seconds(self, machine_id: str, start: int, end: int) -> int:
        hours = self.hours[machine_id]
        return hours.working_seconds(start, end) if hours else end - start

    def hours_of(self, task: Task, in_setup: bool) -> Days | None:
        """In which a task's setup, or its work, goes on. None stands for always."""
        if not task.resource_ids:
            return self.hours[task.machine_id]
        pairs = zip(self.needs_of(task), task.resource_ids, strict=False)
        theirs = (self._resource_hours.get(name) for need, name in pairs if in_setup or not need.setup_only)
        parties = frozenset(filter(None, (self.hours[task.machine_id], *theirs)))
        if len(parties) < 2:
            return next(iter(parties), None)
        if parties not in self._all_open:
            self._all_open[parties] = AllOpen(parties)
        return self._all_open[parties]

    def advance(self, task: Task, in_setup: bool, start: int, seconds: int) -> int:
        hours = self.hours_of(task, in_setup)
        return hours.advance(start, seconds) if hours else start + seconds

    def seconds_in(self, task: Task) -> int:
        """Those from a task's start to its end in which it goes on."""
        if not task.resource_ids:
            return self.working_seconds(task.machine_id, task.start_time, task.end_time)
        set_up = min(task.end_time, self.setup_ends[key_of(task)])
        spans = (
            (self.hours_of(task, True), task.start_time, set_up),
            (self.hours_of(task, False), set_up, task.end_time),
        )
        return sum(hours.working_seconds(start, end) if hours else end - start for hours, start, end in spans)
