"""Whether a schedule is one of this problem: it names nothing else, and leaves nothing out.

That is all that papers need. Whether it keeps the rules is for the service to say.
"""

from collections import Counter
from collections.abc import Iterator

from sheetshop.v1.problem_pb2 import WORK_CENTER_MODE_SHEET, Job, Problem
from sheetshop.v1.schedule_pb2 import Schedule


def quantity_of(job: Job) -> int:
    return job.quantity if job.HasField("quantity") else 1


def parts_left(job: Job, index: int) -> int:
    """Those still to go through an operation. For the sheet operations, ask of the first."""
    return quantity_of(job) - job.operations[index].done_quantity


def mismatches(problem: Problem, schedule: Schedule) -> list[str]:
    return list(dict.fromkeys(_unknown_names(problem, schedule))) or list(_missing_work(problem, schedule))


def _unknown_names(problem: Problem, schedule: Schedule) -> Iterator[str]:
    parts = [part for sheet in schedule.sheets for part in sheet.parts]
    machines = [machine for center in problem.work_centers for machine in center.machines]
    for noun, known, named in (
        ("job", problem.jobs, [one.job_id for one in parts] + [one.job_id for one in schedule.tasks if one.job_id]),
        ("machine", machines, [task.machine_id for task in schedule.tasks]),
        ("sheet type", problem.sheet_types, [sheet.sheet_type_id for sheet in schedule.sheets]),
    ):
        ids = {one.id for one in known}
        yield from (f"the problem has no {noun} {name!r}" for name in named if name not in ids)
    yield from (f"sheet {sheet.id!r} is empty" for sheet in schedule.sheets if not sheet.parts)


def _missing_work(problem: Problem, schedule: Schedule) -> Iterator[str]:
    cutting = {center.id for center in problem.work_centers if center.mode == WORK_CENTER_MODE_SHEET}
    stages = {job.id: sum(one.work_center_id in cutting for one in job.operations) for job in problem.jobs}
    needed, cut = Counter[tuple[str, str, int]](), Counter[str]()
    for sheet in schedule.sheets:
        counts = {stages[part.job_id] for part in sheet.parts}
        if len(counts) > 1:
            yield f"sheet {sheet.id!r} mixes sheet routes"
        needed.update(("sheet", sheet.id, index) for index in range(max(counts)))
        for part in sheet.parts:
            cut[part.job_id] += part.quantity
    for job in problem.jobs:
        steps = range(stages[job.id], len(job.operations))
        needed.update(("job", job.id, index) for index in steps if parts_left(job, index))
        if cut[job.id] != (wanted := parts_left(job, 0) if stages[job.id] else 0):
            yield f"job {job.id!r} has {wanted:,} to be cut, and the sheets hold {cut[job.id]:,}"
    found = Counter(
        ("sheet", task.sheet_id, task.operation_index) if task.sheet_id else ("job", task.job_id, task.operation_index)
        for task in schedule.tasks
    )
    yield from (f"operation {index} of {noun} {name!r} has no task" for noun, name, index in needed - found)
    yield from (f"operation {index} of {noun} {name!r} has a task too many" for noun, name, index in found - needed)
