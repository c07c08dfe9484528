"""A schedule joined with its problem: all that the papers say is read from here."""

import hashlib
from collections import Counter
from collections.abc import Iterable
from datetime import datetime, tzinfo
from functools import cached_property
from zoneinfo import ZoneInfo

from sheetshop.v1.problem_pb2 import WORK_CENTER_MODE_OUTSIDE, Problem
from sheetshop.v1.schedule_pb2 import Metrics, Schedule, ScheduleSummary
from sheetshop_papers.hours import WorkingHours, local, merged, shop_zone
from sheetshop_papers.outlines import outlines, part_area_mm2
from sheetshop_papers.plan.crews import resources_of, staff
from sheetshop_papers.plan.entries import PlannedJob, PlannedMachine, PlannedSheet, PlannedTask
from sheetshop_papers.plan.mismatches import mismatches, parts_left
from sheetshop_papers.text import clipped, listed, when
from sheetshop_papers.weights import densities, weights
from sheetshop_papers.words import counted, label_names

BASELINE_ID, BASELINE_NAME = "baseline", "Due-date order"
LABEL_COLUMNS = 256
LONGEST_CURRENCY = 12

Scored = Schedule | ScheduleSummary


class MismatchError(ValueError):
    """The schedule is not one of the problem. `causes` lists every difference."""

    def __init__(self, causes: list[str]) -> None:
        super().__init__(f"the schedule does not belong to the problem: {listed(causes, 5)}")
        self.causes = causes


class Plan:
    """One schedule of a valid problem, to be put on paper. Raises `MismatchError` if it is not of that problem.

    Of `front`, the run's schedules, and of `baseline`, only ids and metrics are needed. Times are shown in `zone`, by
    default the shop's. `revision` and `released` are those of its release, if it has one. For a re-plan, `problem` is
    the frozen one. The arguments are kept as attributes; the other attributes are not public.

    Figures are worked out from the sheets and tasks, so that an edited schedule never shows those that it once had.
    """

    def __init__(
        self,
        problem: Problem,
        schedule: Schedule,
        front: Iterable[Scored] = (),
        baseline: Scored | None = None,
        zone: tzinfo | str | None = None,
        revision: int = 0,
        released: datetime | None = None,
    ) -> None:
        if causes := mismatches(problem, schedule):
            raise MismatchError(causes)
        self.problem, self.schedule, self.front = problem, schedule, list(front)
        self.baseline = baseline if baseline and baseline.HasField("metrics") else None
        self.zone = ZoneInfo(zone) if isinstance(zone, str) else zone or shop_zone(problem)
        self.revision, self.released = revision, released

        self.start = problem.start_time.seconds + bool(problem.start_time.nanos)
        self.jobs = _jobs(problem, self.start)
        self.machines, self.resources = _machines(problem), resources_of(problem)
        self.own_machines = [machine for machine in self.machines.values() if not machine.is_outside]
        self.suppliers = [machine for machine in self.machines.values() if machine.is_outside]
        self.sheets = self._sheets()
        self.tasks = self._tasks()
        self.end = max([self.start, *(task.end for task in self.tasks)])
        self._complete_jobs()
        self.late_jobs = sorted((job for job in self.jobs.values() if job.lateness > 0), key=lambda job: -job.lateness)
        self.metrics = self._metrics()
        self.steel_kg, self.waste_kg, self.density_note = weights(problem, schedule)
        # A bare cut list takes no time, and its start is nobody's choice.
        self.is_timed = bool(self.late_jobs) or self.end > self.start

    @property
    def name(self) -> str:
        if self.schedule.id == BASELINE_ID:
            return BASELINE_NAME
        return f"Schedule {self.schedule.id}".strip()

    @property
    def warning(self) -> str:
        """For the top of every paper."""
        broken = len(self.schedule.violations)
        return f"NOT FOR PRODUCTION: this schedule breaks {counted(broken, 'hard rule')}" if broken else ""

    @cached_property
    def stamp(self) -> str:
        """For every page, so that no two plans can be taken for each other. It holds none of a user's text."""
        tasks: list[object] = [(t.task.machine_id, t.task.sheet_id, t.task.job_id, t.start, t.end) for t in self.tasks]
        tasks += [tuple(task.task.resource_ids) for task in self.tasks if task.holds]
        sheets = [sheet.SerializeToString(deterministic=True) for sheet in self.schedule.sheets]
        code = hashlib.sha256(ascii((tasks, sheets)).encode()).hexdigest()[:6].upper()
        words = [f"Revision {self.revision}" if self.revision else "Not released"]
        if self.released:
            words.append(f"released {when(self.local(int(self.released.timestamp())))}")
        elif self.is_timed:
            words.append(f"planned from {when(self.local(self.start))}")
        return f"{', '.join(words)} · plan {code}"

    @cached_property
    def label_names(self) -> list[str]:
        """Those that get a column."""
        uses = Counter(name for job in self.problem.jobs for name in sorted(job.labels))
        return label_names(name for name, _ in uses.most_common(LABEL_COLUMNS))

    @cached_property
    def has_prices(self) -> bool:
        rates = (machine.cost_per_hour for machine in self.machines.values())
        problem = self.problem
        return any(
            [*rates, *(one.price_per_kg for one in problem.materials), *(one.price for one in problem.sheet_types)]
        )

    def in_money(self, heading: str) -> str:
        currency = clipped(self.problem.currency, LONGEST_CURRENCY)
        return f"{heading}, {currency}" if currency else heading

    def local(self, seconds: int) -> datetime:
        return local(seconds, self.zone)

    def _sheets(self) -> dict[str, PlannedSheet]:
        kinds, sheets = {kind.id: kind for kind in self.problem.sheet_types}, {}
        prices = {material.id: material.price_per_kg for material in self.problem.materials}
        for sheet in self.schedule.sheets:
            lots = [(self.jobs[part.job_id], part.quantity) for part in sheet.parts]
            sheets[sheet.id] = PlannedSheet(
                sheet, kinds[sheet.sheet_type_id], lots, prices.get(lots[0][0].job.material)
            )
            for job, _ in lots:
                job.sheet_ids.append(sheet.id)
        return sheets

    def _tasks(self) -> list[PlannedTask]:
        fixed = {(task.sheet_id, task.job_id, task.operation_index) for task in self.problem.fixed.tasks}
        tasks = []
        for task in sorted(self.schedule.tasks, key=lambda task: task.start_time.seconds):
            machine, start, end = self.machines[task.machine_id], task.start_time.seconds, task.end_time.seconds
            status = "planned"
            if (task.sheet_id, task.job_id, task.operation_index) in fixed:
                status = "pinned" if start >= self.start else "running" if end > self.start else "done"
            if sheet := self.sheets.get(task.sheet_id):
                lots = sheet.lots
            else:
                lots = [(job := self.jobs[task.job_id], parts_left(job.job, task.operation_index))]
            # No calendar is held against what has happened.
            spans = [(start, end)] if status == "done" else machine.hours.open(start, end)
            tasks.append(planned := PlannedTask(task, lots, status, spans, machine.cost_per_hour))
            if task.resource_ids:
                staff(planned, machine, self.resources)
            machine.tasks.append(planned)
            if sheet and task.operation_index == 0:
                sheet.first = planned
        return tasks

    def _complete_jobs(self) -> None:
        for task in sorted(self.tasks, key=lambda task: task.end):
            for job, _ in task.lots:
                if task.task.operation_index == len(job.job.operations) - 1:
                    job.completion = task.end
        for report in self.schedule.jobs:
            if (known := self.jobs.get(report.job_id)) is None:
                continue
            if (report.completion_time.seconds, report.lateness_seconds) == (known.completion, known.lateness):
                known.report = report

    def _metrics(self) -> Metrics:
        return Metrics(
            sheet_count=len(self.sheets),
            waste_area_m2=sum(sheet.area_m2 - sheet.parts_m2 for sheet in self.sheets.values()),
            weighted_tardiness_seconds=sum(job.weight * job.lateness for job in self.late_jobs),
            late_job_count=len(self.late_jobs),
            makespan_seconds=self.end - self.start,
            weighted_earliness_seconds=sum(job.weight * max(0, -job.lateness) for job in self.jobs.values()),
            energy_kwh=self.schedule.metrics.energy_kwh,
            cost=sum(sheet.price for sheet in self.sheets.values()) + sum(task.cost for task in self.tasks),
        )


def _jobs(problem: Problem, start: int) -> dict[str, PlannedJob]:
    shapes, stated = outlines(problem), densities(problem)
    return {
        job.id: PlannedJob(job, start, part_area_mm2(job, shapes), shapes.get(job.shape_id), stated)
        for job in problem.jobs
    }


def _machines(problem: Problem) -> dict[str, PlannedMachine]:
    calendars = {calendar.id: calendar for calendar in problem.calendars}
    shared = {name: WorkingHours(calendar) for name, calendar in calendars.items()}
    machines = {}
    for center in problem.work_centers:
        for machine in center.machines:
            hours = None if machine.closures else shared.get(machine.calendar_id)
            hours = hours or WorkingHours(calendars.get(machine.calendar_id), machine.closures)
            down = merged((one.start_time.seconds, one.end_time.seconds) for one in machine.closures)
            is_outside = center.mode == WORK_CENTER_MODE_OUTSIDE
            machines[machine.id] = PlannedMachine(
                machine.id, center.id, hours, down, is_outside, center.needs, machine.cost_per_hour
            )
    return machines
