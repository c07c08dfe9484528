"""What is allowed, but more likely a mistake than meant."""

from collections.abc import Iterator

from sheetshop_solver.model.faults import Fault, Place, stamp
from sheetshop_solver.model.problem import Job, Nesting, Problem

YEAR = 365 * 86_400


def likely_mistakes(problem: Problem) -> Iterator[Fault]:
    if problem.jobs and all(job.due_time is None for job in problem.jobs):
        yield Place("jobs").fault("no job has a due time, so nothing is ever late")
    nesting = problem.nesting
    if (nesting.gap_mm or nesting.margin_mm) and not nesting.places_parts:
        yield Place("nesting").fault("gapMm and marginMm have no effect unless rectangles or shapes are nested")
    if nesting.rotation_step_deg != Nesting().rotation_step_deg and not nesting.shapes:
        yield Place("nesting.rotationStepDeg").fault("has no effect unless the mode is NESTING_MODE_SHAPES")
    used = {machine.calendar_id for center in problem.work_centers for machine in center.machines}
    used |= {resource.calendar_id for resource in problem.resources}
    needed = any(center.needs for center in problem.work_centers)
    if problem.resources and not needed and not any(op.needs for job in problem.jobs for op in job.operations):
        yield Place("resources").fault("no work centre or operation has needs, so they have no effect")
    for index, calendar in enumerate(problem.calendars):
        if calendar.id not in used:
            yield Place(f"calendars[{index}]", calendar.id).fault(
                "no machine or person has this calendar, so it has no effect"
            )
    for index, job in enumerate(problem.jobs):
        for field, cause in _job_mistakes(job, problem.start_time):
            yield Place(f"jobs[{index}].{field}", job.id).fault(cause)


def _job_mistakes(job: Job, start: int) -> Iterator[tuple[str, str]]:
    due, release, deadline = job.due_time, job.release_time, job.deadline_time
    if due is not None and release is not None and due < release:
        yield "dueTime", "is before the job's release"
    if due is not None and due < start - YEAR:
        yield "dueTime", f"{stamp(due)} is over a year before the start"
    if deadline is not None and due is not None and deadline < due:
        yield "deadlineTime", "is before the job's due time"
    if 0 < job.part_length_mm * job.part_width_mm * (1 + 1e-9) < job.part_area_mm2:
        yield "partAreaMm2", "is more than length times width"
    if job.operations and job.operations[-1].transfer_duration:
        yield f"operations[{len(job.operations) - 1}].transferDuration", "has no effect on a last operation"
    if job.operations and job.operations[-1].transfer_quantity:
        yield f"operations[{len(job.operations) - 1}].transferQuantity", "has no effect on a last operation"
