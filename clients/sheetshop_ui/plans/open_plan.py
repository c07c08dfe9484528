"""An ended run and its schedules, arranged for looking things up."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from sheetshop.v1.problem_pb2 import Problem
from sheetshop.v1.run_pb2 import Run
from sheetshop.v1.schedule_pb2 import Metrics, Schedule, Sheet, Task
from sheetshop_papers import Plan
from sheetshop_papers.words import duration
from sheetshop_ui.plans.local_time import LocalTime


@dataclass(frozen=True)
class EndedRun:
    run: Run
    problem: Problem
    local_time: LocalTime

    @property
    def names(self) -> dict[str, str]:
        """By schedule id, in the order in which they are offered."""
        names = {summary.id: f"Plan {summary.id}" for summary in self.run.front}
        if self.run.HasField("nearest"):
            names[self.run.nearest.id] = "Nearest plan"
        return names | ({self.run.baseline.id: "EDD"} if self.run.HasField("baseline") else {})

    def metrics(self, schedule_id: str) -> Metrics:
        return next(
            one for one in (*self.run.front, self.run.nearest, self.run.baseline) if one.id == schedule_id
        ).metrics


class OpenPlan:
    def __init__(self, ended: EndedRun, schedule: Schedule) -> None:
        self.ended, self.schedule, self.problem, self.local_time = ended, schedule, ended.problem, ended.local_time
        self.id, self.name, self.metrics = schedule.id, ended.names[schedule.id], schedule.metrics
        self.jobs = {job.id: job for job in self.problem.jobs}
        self.reports = {report.job_id: report for report in schedule.jobs}
        self.sheets = {sheet.id: sheet for sheet in schedule.sheets}
        self.centers = {machine.id: center for center in self.problem.work_centers for machine in center.machines}
        self.routes: dict[str, list[Task]] = defaultdict(list)
        for task in schedule.tasks:
            for job_id in self.jobs_of(task):
                self.routes[job_id].append(task)

    @cached_property
    def for_papers(self) -> Plan:
        return Plan(self.problem, self.schedule, self.ended.run.front, self.ended.run.baseline, self.local_time.zone)

    def jobs_of(self, task: Task) -> list[str]:
        return [part.job_id for part in self.sheets[task.sheet_id].parts] if task.sheet_id else [task.job_id]

    def share_used(self, sheet: Sheet) -> float:
        kind = next(kind for kind in self.problem.sheet_types if kind.id == sheet.sheet_type_id)
        lots = ((self.jobs[part.job_id], part.quantity) for part in sheet.parts)
        area = sum((job.part_area_mm2 or job.part_length_mm * job.part_width_mm) * count for job, count in lots)
        return area / (kind.length_mm * kind.width_mm)

    def lateness(self, job_id: str) -> float:
        return self.reports[job_id].lateness_seconds if job_id in self.reports else 0

    def late_jobs(self) -> list[str]:
        """The latest first."""
        return sorted((name for name in self.jobs if self.lateness(name) > 0), key=self.lateness, reverse=True)

    def fate(self, job_id: str) -> str:
        if job_id not in self.reports:
            return "not planned"
        if not self.jobs[job_id].HasField("due_time"):
            return "no due date"
        return f"{duration(late)} late" if (late := self.lateness(job_id)) > 0 else "on time"
