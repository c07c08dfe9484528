"""Check a schedule against the rules in docs/model.md.

It reads only the problem and the schedule, and on purpose shares no logic with the code that makes schedules.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator

from sheetshop_solver.model import Job, Problem
from sheetshop_solver.schedule import Schedule, Sheet, Task

AREA_TOLERANCE_MM2 = 1e-3  # for the rounding of doubles

Step = tuple[str, str, int]  # sheet id, job id, operation index


class IllegalScheduleError(RuntimeError):
    """The solver made a schedule that breaks a rule. That is a bug in the solver, not in the problem."""


def check(problem: Problem, schedule: Schedule) -> list[str]:
    """Every rule that a schedule of a valid problem breaks, and every metric that it misstates."""
    checker = _Checker(problem, schedule)
    # Each stage relies on what the ones before it have found true.
    for stage in (checker.name_faults, checker.sheet_faults, checker.coverage_faults, checker.time_faults):
        if faults := list(stage()):
            return faults
    return []


def checked(problem: Problem, schedule: Schedule) -> Schedule:
    if faults := check(problem, schedule):
        raise IllegalScheduleError(f"the solver made an illegal schedule: {'; '.join(faults[:5])}")
    return schedule


class _Checker:
    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self.problem, self.schedule = problem, schedule
        self.jobs = {job.id: job for job in problem.jobs}
        self.types = {kind.id: kind for kind in problem.sheet_types}
        self.machines = {
            machine.id: (center, machine) for center in problem.work_centers for machine in center.machines
        }
        self.sheets = {sheet.id: sheet for sheet in schedule.sheets}
        self.tasks = {(task.sheet_id, task.job_id, task.operation_index): task for task in schedule.tasks}
        cutting = {center.id for center in problem.work_centers if center.works_on_sheets}
        self.sheet_routes = {
            job.id: [op.work_center_id for op in job.operations if op.work_center_id in cutting] for job in problem.jobs
        }

    def name_faults(self) -> Iterator[str]:
        if len(self.sheets) < len(self.schedule.sheets) or "" in self.sheets:
            yield "each sheet needs an id of its own"
        for sheet in self.schedule.sheets:
            if sheet.sheet_type_id not in self.types:
                yield f"sheet {sheet.id} is of the unknown type {sheet.sheet_type_id}"
            for part in sheet.parts:
                if part.job_id not in self.jobs:
                    yield f"sheet {sheet.id} holds the unknown job {part.job_id}"
        for name in {task.machine_id for task in self.schedule.tasks} - self.machines.keys():
            yield f"a task runs on the unknown machine {name}"

    def sheet_faults(self) -> Iterator[str]:
        lots = defaultdict(list)
        for sheet in self.schedule.sheets:
            yield from self._load_faults(sheet)
            for part in sheet.parts:
                lots[part.job_id].append(part.quantity)
        for job in self.problem.jobs:
            if lots[job.id] != ([job.quantity] if self.sheet_routes[job.id] else []):
                yield f"job {job.id} is not cut as one whole lot: sheets hold {lots[job.id]} of its parts"

    def _load_faults(self, sheet: Sheet) -> Iterator[str]:
        kind, jobs = self.types[sheet.sheet_type_id], [self.jobs[part.job_id] for part in sheet.parts]
        if len({(job.material, job.thickness_mm, *self.sheet_routes[job.id]) for job in jobs}) != 1:
            yield f"sheet {sheet.id} is empty, or mixes materials, thicknesses or sheet routes"
            return
        if (kind.material and kind.material != jobs[0].material) or (
            kind.thickness_mm and kind.thickness_mm != jobs[0].thickness_mm
        ):
            yield f"sheet {sheet.id} is of another material or thickness than its jobs"
        load = math.fsum(_part_area(job) * part.quantity for job, part in zip(jobs, sheet.parts, strict=True))
        if load > kind.length_mm * kind.width_mm * kind.usable_fraction + AREA_TOLERANCE_MM2:
            yield f"sheet {sheet.id} is overfull"
        width, length = sorted((kind.length_mm, kind.width_mm))
        for job in jobs:
            if (
                max(job.part_length_mm, job.part_width_mm) > length
                or min(job.part_length_mm, job.part_width_mm) > width
            ):
                yield f"a part of job {job.id} is larger than sheet {sheet.id}"

    def coverage_faults(self) -> Iterator[str]:
        needed: set[Step] = set()
        for sheet in self.schedule.sheets:
            needed.update((sheet.id, "", index) for index in range(len(self.sheet_routes[sheet.parts[0].job_id])))
        for job in self.problem.jobs:
            needed.update(("", job.id, index) for index in range(len(self.sheet_routes[job.id]), len(job.operations)))
        if needed == self.tasks.keys() and len(needed) == len(self.schedule.tasks):
            return
        found = Counter((task.sheet_id, task.job_id, task.operation_index) for task in self.schedule.tasks)
        for step in sorted(needed | found.keys()):
            if found[step] != (step in needed):
                yield f"{_name(step)} has {found[step]} tasks, not {int(step in needed)}"

    def time_faults(self) -> Iterator[str]:
        queues = defaultdict(list)
        for task in self.schedule.tasks:
            queues[task.machine_id].append(task)
        tables = {
            center.id: {(change.from_class, change.to_class): change.duration for change in center.changeovers}
            for center in self.problem.work_centers
        }
        for name, queue in queues.items():
            yield from self._machine_faults(name, queue, tables[self.machines[name][0].id])
        completions: dict[str, int] = {}
        yield from self._route_faults(completions)
        yield from self._metric_faults(completions)

    def _machine_faults(self, name: str, queue: list[Task], changeovers: dict[tuple[str, str], int]) -> Iterator[str]:
        center, machine = self.machines[name]
        free, previous = self.problem.start_time, machine.initial_setup_class
        for task in sorted(queue, key=lambda task: (task.start_time, task.end_time)):
            job_ids = [part.job_id for part in self.sheets[task.sheet_id].parts] if task.sheet_id else [task.job_id]
            work = 0
            for job_id in job_ids:
                operation = self.jobs[job_id].operations[task.operation_index]
                times = operation.machine_durations
                if operation.work_center_id != center.id or (times and name not in times):
                    yield f"operation {task.operation_index} of job {job_id} may not run on {name}"
                work += times.get(name, operation.duration)
            current = self.jobs[job_ids[0]].material if task.sheet_id else operation.setup_class
            setup = center.setup_duration
            if (previous, current) in changeovers:
                setup += changeovers[previous, current]
            elif previous and current and previous != current:
                setup += center.default_changeover_duration
            step = (task.sheet_id, task.job_id, task.operation_index)
            if task.start_time < free:
                yield f"{_name(step)} starts before {name} is free"
            if (task.setup_duration, task.end_time - task.start_time) != (setup, setup + work):
                yield f"{_name(step)} does not take its {setup} s of setup and {work} s of work"
            free, previous = max(free, task.end_time), current or previous

    def _route_faults(self, completions: dict[str, int]) -> Iterator[str]:
        sheet_of = {part.job_id: sheet.id for sheet in self.schedule.sheets for part in sheet.parts}
        for job in self.problem.jobs:
            there = self.problem.start_time if job.release_time is None else job.release_time
            for index in range(len(job.operations)):
                step = (sheet_of[job.id], "", index) if index < len(self.sheet_routes[job.id]) else ("", job.id, index)
                task = self.tasks[step]
                if task.start_time < there:
                    yield f"{_name(step)} starts before job {job.id} is there"
                there = task.end_time
            completions[job.id] = there

    def _metric_faults(self, completions: dict[str, int]) -> Iterator[str]:
        kinds = [self.types[sheet.sheet_type_id] for sheet in self.schedule.sheets]
        areas = [kind.length_mm * kind.width_mm for kind in kinds]
        areas += [-_part_area(job) * job.quantity for job in self.problem.jobs if self.sheet_routes[job.id]]
        lateness = [(job, completions[job.id] - job.due_time) for job in self.problem.jobs if job.due_time is not None]
        actual = {
            "sheet_count": len(kinds),
            "waste_area_m2": math.fsum(areas) / 1e6,
            "weighted_tardiness_seconds": math.fsum(job.weight * late for job, late in lateness if late > 0),
            "late_job_count": sum(late > 0 for _, late in lateness),
            "makespan_seconds": max(completions.values()) - self.problem.start_time,
        }
        for name, value in actual.items():
            stated = getattr(self.schedule.metrics, name)
            if not math.isclose(stated, value, rel_tol=1e-12, abs_tol=1e-4):
                yield f"{name} is {value}, but stated as {stated}"


def _part_area(job: Job) -> float:
    return job.part_area_mm2 if job.part_area_mm2 else job.part_length_mm * job.part_width_mm


def _name(step: Step) -> str:
    sheet_id, job_id, index = step
    return f"operation {index} of sheet {sheet_id}" if sheet_id else f"operation {index} of job {job_id}"
