"""Setups, horizons and metrics under the core rules, for the study's GDE3 and the exact model."""

import math
from collections.abc import Iterable, Sequence

from sheetshop_solver.model.problem import Job, Operation, Problem, WorkCenter
from sheetshop_solver.model.schedule import Metrics, Part, Schedule, Sheet, Task


class Setups:
    """A work centre's setup times."""

    def __init__(self, center: WorkCenter) -> None:
        self.center = center
        self._listed = {(change.from_class, change.to_class): change.duration for change in center.changeovers}
        self.longest = center.setup_duration + max([center.default_changeover_duration, *self._listed.values()])

    def class_of(self, job: Job, operation: Operation) -> str:
        return job.material if self.center.works_on_sheets else operation.setup_class

    def between(self, previous: str, current: str) -> int:
        unlisted = self.center.default_changeover_duration if previous and current and previous != current else 0
        return self.center.setup_duration + self._listed.get((previous, current), unlisted)


def release_of(problem: Problem, job: Job) -> int:
    """In seconds from the start."""
    return 0 if job.release_time is None else max(0, job.release_time - problem.start_time)


def longest_times(problem: Problem) -> list[int]:
    """Each job's operations and their setups, at their longest."""
    setups = {center.id: Setups(center).longest for center in problem.work_centers}
    return [
        sum(
            setups[op.work_center_id] + max(op.machine_durations.values(), default=op.duration) for op in job.operations
        )
        for job in problem.jobs
    ]


def horizon(problem: Problem) -> int:
    """Seconds from the start by which any schedule without needless waiting has ended."""
    return max(release_of(problem, job) for job in problem.jobs) + sum(longest_times(problem))


def sheet_of(number: int, type_id: str, jobs: Iterable[Job]) -> Sheet:
    return Sheet(f"S{number}", type_id, [Part(job.id, job.quantity) for job in jobs])


def schedule_of(problem: Problem, sheets: Sequence[Sheet], tasks: Iterable[Task]) -> Schedule:
    """Each machine's tasks must come in the order in which it does them."""
    in_order = sorted(tasks, key=lambda task: task.start_time)
    on_sheet = {sheet.id: [part.job_id for part in sheet.parts] for sheet in sheets}
    ends = {job.id: problem.start_time for job in problem.jobs}
    for task in in_order:
        for job_id in on_sheet.get(task.sheet_id, [task.job_id]):
            ends[job_id] = max(ends[job_id], task.end_time)
    cut = {job_id for job_ids in on_sheet.values() for job_id in job_ids}
    type_areas = {kind.id: kind.area_mm2 for kind in problem.sheet_types}
    areas = [type_areas[sheet.sheet_type_id] for sheet in sheets]
    areas += [-job.lot_area_mm2 for job in problem.jobs if job.id in cut]
    delays = [(job.weight, ends[job.id] - job.due_time) for job in problem.jobs if job.due_time is not None]
    metrics = Metrics(
        sheet_count=len(sheets),
        waste_area_m2=math.fsum(areas) / 1e6,
        weighted_tardiness_seconds=math.fsum(weight * delay for weight, delay in delays if delay > 0),
        late_job_count=sum(delay > 0 for _, delay in delays),
        makespan_seconds=max(ends.values()) - problem.start_time,
    )
    return Schedule(metrics, sheets, in_order)
