"""An ended run and its schedules, arranged for looking things up."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from sheetshop.v1.problem_pb2 import WORK_CENTER_MODE_OUTSIDE, Need, Problem
from sheetshop.v1.run_pb2 import Run
from sheetshop.v1.schedule_pb2 import Schedule, ScheduleSummary, Sheet, Task
from sheetshop_papers.outlines import Outline, outlines, part_area_mm2
from sheetshop_papers.weights import Weights, weights
from sheetshop_papers.words import duration
from sheetshop_ui.plans.entries import Step
from sheetshop_ui.plans.local_time import LocalTime

USUAL_RULE = "Due-date order"


def step_of(task: Task) -> Step:
    return task.sheet_id, task.job_id, task.operation_index


def subject_of(step: Step) -> str:
    return f"Sheet {step[0]}" if step[0] else step[1]


def fate(lateness: float, has_due: bool) -> str:
    return "no due date" if not has_due else f"{duration(lateness)} late" if lateness > 0 else "on time"


@dataclass(frozen=True)
class EndedRun:
    run: Run
    problem: Problem
    local_time: LocalTime

    @cached_property
    def summaries(self) -> dict[str, ScheduleSummary]:
        """By schedule id, in the order in which they are offered."""
        run = self.run
        return {one.id: one for one in (run.kept, *run.front, run.nearest, run.baseline) if one.id}

    @cached_property
    def outlines(self) -> dict[str, Outline]:
        return outlines(self.problem)

    @cached_property
    def names(self) -> dict[str, str]:
        run = self.run
        special = {run.kept.id: "Calm plan", run.nearest.id: "Nearest plan", run.baseline.id: USUAL_RULE}
        return {name: special.get(name, f"Plan {name}") for name in self.summaries}


class OpenPlan:
    """A task's number is its place in `tasks`. `routes` has each job's, in order of time."""

    def __init__(self, ended: EndedRun, schedule: Schedule) -> None:
        self.ended, self.schedule, self.problem, self.local_time = ended, schedule, ended.problem, ended.local_time
        self.id, self.name, self.metrics = schedule.id, ended.names[schedule.id], schedule.metrics
        self.origin, self.tasks = (ended.run.id, schedule.id), list(schedule.tasks)
        self.jobs = {job.id: job for job in self.problem.jobs}
        self.reports = {report.job_id: report for report in schedule.jobs}
        self.sheets = {sheet.id: sheet for sheet in schedule.sheets}
        self.centers = {machine.id: center for center in self.problem.work_centers for machine in center.machines}
        self.suppliers = {name for name, center in self.centers.items() if center.mode == WORK_CENTER_MODE_OUTSIDE}
        self.resources = {one.id: one for one in self.problem.resources}
        self.counts = {one.id: one.count or 1 for one in self.problem.resources}
        self.changes = [*schedule.changes, *schedule.crew_changes]  # all that the floor must be told
        self._needs: dict[int, list[Need]] = {}
        routes = defaultdict(list)
        for number, task in enumerate(self.tasks):
            for job_id in self.jobs_of(task):
                routes[job_id].append(number)
        self.routes: dict[str, list[int]] = dict(routes)

    @cached_property
    def numbers(self) -> dict[Step, int]:
        return {step_of(task): number for number, task in enumerate(self.tasks)}

    @cached_property
    def weights(self) -> Weights:
        return weights(self.problem, self.schedule)

    @cached_property
    def done_at_start(self) -> set[int]:
        start, facts = self.local_time.start, set()
        for number, task in enumerate(self.tasks):
            if task.start_time.seconds >= start:
                break
            facts |= {number} if task.end_time.seconds <= start else set()
        return facts

    @property
    def bottleneck(self) -> str:
        """In a sentence."""
        name = self.schedule.bottleneck_resource_id or self.schedule.bottleneck_work_center_id
        return f"The bottleneck is {name}." if name else ""

    def number_of(self, task: Task) -> int:
        return self.numbers[step_of(task)]

    def jobs_of(self, task: Task) -> list[str]:
        return [part.job_id for part in self.sheets[task.sheet_id].parts] if task.sheet_id else [task.job_id]

    def needs(self, number: int) -> list[Need]:
        """Of a task, in the order of its resources."""
        if number not in self._needs:
            task = self.tasks[number]
            own = self.jobs[task.job_id].operations[task.operation_index].needs if task.job_id else ()
            self._needs[number] = [*self.centers[task.machine_id].needs, *own]
        return self._needs[number]

    def able(self, skill: str) -> list[str]:
        return [name for name, one in self.resources.items() if skill in one.skills]

    def has_enough(self, crew: Iterable[str]) -> bool:
        """One person cannot meet two needs of a task."""
        return all(taken <= self.counts.get(name, 0) for name, taken in Counter(crew).items())

    def lots(self, task: Task) -> dict[str, int]:
        """By job, the parts that the task works on."""
        if task.sheet_id:
            return {part.job_id: part.quantity for part in self.sheets[task.sheet_id].parts}
        job = self.jobs[task.job_id]
        return {job.id: (job.quantity or 1) - job.operations[task.operation_index].done_quantity}

    def done_before(self, job_id: str) -> list[int]:
        """By operation, the parts that were through it before this plan, and have no task in it."""
        operations, report = self.jobs[job_id].operations, self.reports.get(job_id)
        return list(report.done_quantities) if report and report.done_quantities else [0] * len(operations)

    def share_used(self, sheet: Sheet) -> float:
        kind = next(kind for kind in self.problem.sheet_types if kind.id == sheet.sheet_type_id)
        lots = ((self.jobs[part.job_id], part.quantity) for part in sheet.parts)
        area = sum(part_area_mm2(job, self.ended.outlines) * count for job, count in lots)
        return area / (kind.length_mm * kind.width_mm)

    def lateness(self, job_id: str) -> float:
        return self.reports[job_id].lateness_seconds if job_id in self.reports else 0

    def late_jobs(self) -> list[str]:
        """The latest first."""
        return sorted((name for name in self.jobs if self.lateness(name) > 0), key=self.lateness, reverse=True)

    def fate(self, job_id: str) -> str:
        if job_id not in self.routes:
            return "done" if job_id in self.reports else "not planned"
        return fate(self.lateness(job_id), self.jobs[job_id].HasField("due_time"))
