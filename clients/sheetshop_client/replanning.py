"""Turn the schedule in force into the fixed work of the next problem."""

import math
from collections import Counter, defaultdict
from datetime import datetime, timedelta

from sheetshop.v1.problem_pb2 import WORK_CENTER_MODE_SHEET, Job, Problem, WorkCenter
from sheetshop.v1.schedule_pb2 import Schedule, Sheet, Task

Step = tuple[str, str, int]  # sheet id, job id, operation index


def freeze(problem: Problem, schedule: Schedule, now: datetime, window: timedelta = timedelta(0)) -> Problem:
    """The problem from `now` on, with the work fixed that has started by then or starts within the window.

    Solve it with the schedule as the options' `hint`. `now` needs a time zone. What the problem itself fixes is the
    truth, and wins over the schedule. Work of jobs that have gone is left out. A task in the window is pinned only if
    it can still run as planned.
    """
    if now.utcoffset() is None:
        raise ValueError("now needs a time zone")
    frozen = Problem()
    frozen.CopyFrom(problem)
    frozen.start_time.FromSeconds(math.ceil(now.timestamp()))
    _Freezer(frozen, schedule).fix_until(frozen.start_time.seconds + math.ceil(window.total_seconds()))
    return frozen


def _step(task: Task) -> Step:
    return task.sheet_id, task.job_id, task.operation_index


class _Freezer:
    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self._problem, self._schedule, self._now = problem, schedule, problem.start_time.seconds
        self._jobs = {job.id: job for job in problem.jobs}
        self._machines = {
            machine.id: (center, machine) for center in problem.work_centers for machine in center.machines
        }
        self._cutting = {center.id for center in problem.work_centers if center.mode == WORK_CENTER_MODE_SHEET}
        self._sheets = {sheet.id: sheet for sheet in problem.fixed.sheets}
        self._fixed = {_step(task): task for task in problem.fixed.tasks}
        self._queues: dict[str, list[Task]] = defaultdict(list)
        self._shares: dict[str, dict[str, int]] = defaultdict(dict)  # by job: its parts on each fixed sheet
        self._planned = Counter[str]()  # by job: its parts in the schedule
        for part in (part for sheet in schedule.sheets for part in sheet.parts):
            self._planned[part.job_id] += part.quantity
        for task in problem.fixed.tasks:
            self._queues[task.machine_id].append(task)
        for sheet in problem.fixed.sheets:
            self._note_shares(sheet)

    def _note_shares(self, sheet: Sheet) -> None:
        for part in sheet.parts:
            self._shares[part.job_id][sheet.id] = self._shares[part.job_id].get(sheet.id, 0) + part.quantity

    def fix_until(self, end: int) -> None:
        planned = {sheet.id: sheet for sheet in self._schedule.sheets}
        ends = {_step(task): (task.machine_id, task.end_time.seconds) for task in self._schedule.tasks}
        # If things went otherwise than planned, what they held up cannot have started as planned either.
        overtaken = any(
            ends.get(step) != (task.machine_id, task.end_time.seconds) for step, task in self._fixed.items()
        )
        for task in sorted(self._schedule.tasks, key=lambda task: (task.start_time.seconds, task.end_time.seconds)):
            if task.start_time.seconds >= end or task.machine_id not in self._machines:
                continue
            started = task.start_time.seconds < self._now
            if started and task.setup_class:  # it counts even if its job has left the problem
                self._machines[task.machine_id][1].initial_setup_class = task.setup_class
            sheet = self._sheets.get(task.sheet_id) or self._what_is_left(planned.get(task.sheet_id))
            jobs = self._jobs_of(task, sheet)
            if _step(task) in self._fixed or not jobs:
                continue
            trusted = started and not overtaken
            if trusted or (self._is_unhindered(task, jobs) and (started or self._can_run(task, sheet, jobs))):
                self._fix(task, sheet)

    def _what_is_left(self, planned: Sheet | None) -> Sheet | None:
        """Of a sheet, without the jobs that have gone and the parts that are already on fixed sheets."""
        if planned is None:
            return None
        sheet = Sheet(id=planned.id, sheet_type_id=planned.sheet_type_id)
        for part in planned.parts:
            job = self._jobs.get(part.job_id)
            if job and sum(self._shares[job.id].values()) + part.quantity <= (job.quantity or 1):
                sheet.parts.append(part)
        return sheet

    def _jobs_of(self, task: Task, sheet: Sheet | None) -> list[Job]:
        """None if their routes no longer have this task."""
        names = [part.job_id for part in sheet.parts] if sheet else [task.job_id]
        jobs, center = [self._jobs[name] for name in names if name in self._jobs], self._machines[task.machine_id][0]
        for job in jobs:
            if not 0 <= task.operation_index < len(job.operations):
                return []
            operation = job.operations[task.operation_index]
            if operation.work_center_id != center.id or task.machine_id not in (
                operation.machine_durations or self._machines
            ):
                return []
        return jobs

    def _fix(self, task: Task, sheet: Sheet | None) -> None:
        if sheet and sheet.id not in self._sheets:
            self._problem.fixed.sheets.append(sheet)
            self._sheets[sheet.id] = sheet
            self._note_shares(sheet)
        self._problem.fixed.tasks.append(task)
        self._fixed[_step(task)] = task
        self._queues[task.machine_id].append(task)

    def _is_unhindered(self, task: Task, jobs: list[Job]) -> bool:
        start, end, queue = task.start_time.seconds, task.end_time.seconds, self._queues[task.machine_id]
        overlaps = any(other.start_time.seconds < end and start < other.end_time.seconds for other in queue)
        return not overlaps and all(self._ready_time(job, task) <= start for job in jobs)

    def _can_cut(self, sheet: Sheet) -> bool:
        """Whether a planned sheet's type is still to be had, and its jobs are still of the quantities planned."""
        kind = next((kind for kind in self._problem.sheet_types if kind.id == sheet.sheet_type_id), None)
        begun = {task.sheet_id for task in self._fixed.values() if task.start_time.seconds < self._now}
        taken = sum(
            other.sheet_type_id == sheet.sheet_type_id and name not in begun for name, other in self._sheets.items()
        )
        if not kind or (kind.HasField("stock") and taken >= kind.stock):
            return False
        return all(self._planned[part.job_id] == (self._jobs[part.job_id].quantity or 1) for part in sheet.parts)

    def _can_run(self, task: Task, sheet: Sheet | None, jobs: list[Job]) -> bool:
        start, end, (center, machine) = task.start_time.seconds, task.end_time.seconds, self._machines[task.machine_id]
        closures = (
            c for calendar in self._problem.calendars if calendar.id == machine.calendar_id for c in calendar.closures
        )
        if any(
            closure.start_time.seconds < end and start * 10**9 < closure.end_time.ToNanoseconds()
            for closure in closures
        ):
            return False
        if sheet and sheet.id not in self._sheets and not self._can_cut(sheet):
            return False
        queue = sorted(
            self._queues[task.machine_id], key=lambda other: (other.start_time.seconds, other.end_time.seconds)
        )
        classes = (self._class_of(other) for other in reversed(queue) if other.start_time.seconds <= start)
        previous = next(filter(None, classes), machine.initial_setup_class)
        current = jobs[0].material if sheet else jobs[0].operations[task.operation_index].setup_class
        setup, work = _setup_seconds(center, previous, current), 0.0
        for job, count in zip(
            jobs, [part.quantity for part in sheet.parts] if sheet else [jobs[0].quantity or 1], strict=False
        ):
            operation = job.operations[task.operation_index]
            duration = operation.machine_durations.get(task.machine_id, operation.duration)
            work += math.ceil(duration.ToNanoseconds() / 1e9) * count / (job.quantity or 1)
        # With a calendar the task may span closed hours, so its own setup is the surer measure.
        fits_its_setup = not machine.calendar_id or setup <= task.setup_duration.seconds
        return fits_its_setup and setup + work <= end - start + 1e-6

    def _class_of(self, task: Task) -> str:
        sheet = self._sheets.get(task.sheet_id)
        jobs = self._jobs_of(task, sheet) if task.machine_id in self._machines else []
        return "" if not jobs else jobs[0].material if sheet else jobs[0].operations[task.operation_index].setup_class

    def _ready_time(self, job: Job, task: Task) -> float:
        """Infinite if the job must first do something that is not fixed."""
        if index := task.operation_index:
            before = self._fixed.get((task.sheet_id, "", index - 1)) if task.sheet_id else None
            end = self._end_of(job, index - 1) if not task.sheet_id else before.end_time.seconds if before else math.inf
            return end + job.operations[index - 1].transfer_duration.ToNanoseconds() / 1e9
        predecessors = (self._jobs[name] for name in job.after_job_ids if name in self._jobs)
        ends = (self._end_of(other, len(other.operations) - 1) for other in predecessors)
        return max([job.release_time.ToNanoseconds() / 1e9 if job.HasField("release_time") else -math.inf, *ends])

    def _end_of(self, job: Job, index: int) -> float:
        steps: list[Step] = [("", job.id, index)]
        if index >= 0 and job.operations[index].work_center_id in self._cutting:
            if sum(self._shares[job.id].values()) < (job.quantity or 1):
                return math.inf
            steps = [(name, "", index) for name in self._shares[job.id]]
        return max(self._fixed[step].end_time.seconds if step in self._fixed else math.inf for step in steps)


def _setup_seconds(center: WorkCenter, previous: str, current: str) -> int:
    listed = [
        change.duration for change in center.changeovers if (change.from_class, change.to_class) == (previous, current)
    ]
    unlisted = [center.default_changeover_duration] if previous and current and previous != current else []
    return sum(math.ceil(one.ToNanoseconds() / 1e9) for one in [center.setup_duration, *(listed or unlisted)[:1]])
