"""Faults in fixed sheets and tasks, and in a hint."""

import math
from collections import defaultdict
from collections.abc import Iterator

from sheetshop_solver.checker.sheet_rules import sheet_breaches
from sheetshop_solver.instance import capacity
from sheetshop_solver.instance.instance import Instance, TaskKey, key_of
from sheetshop_solver.model.faults import Fault, Place, listed, shown, stamp
from sheetshop_solver.model.problem import Job, Problem
from sheetshop_solver.model.schedule import Task
from sheetshop_solver.validation.shop_rules import find_cycle
from sheetshop_solver.validation.values import id_faults, instant_faults


def _task_place(index: int, task: Task) -> Place:
    return Place(f"fixed.tasks[{index}]", task.sheet_id or task.job_id)


def name_faults(problem: Problem) -> Iterator[Fault]:
    """Whether fixed work names sheets, jobs, operations and machines that there are."""
    if not problem.fixed.sheets and not problem.fixed.tasks:
        return
    jobs, types = {job.id: job for job in problem.jobs}, {kind.id for kind in problem.sheet_types}
    sheet_centers, routes = capacity.sheet_center_ids(problem), {}
    places = [Place(f"fixed.sheets[{i}]", sheet.id) for i, sheet in enumerate(problem.fixed.sheets)]
    yield from id_faults(places)
    for place, sheet in zip(places, problem.fixed.sheets, strict=True):
        if sheet.sheet_type_id not in types:
            yield (place / "sheetTypeId").fault(f'there is no sheet type "{shown(sheet.sheet_type_id)}"')
        if unknown := [part.job_id for part in sheet.parts if part.job_id not in jobs]:
            yield (place / "parts").fault(f"there is no job {listed(unknown)}")
            continue
        if done := [part.job_id for part in sheet.parts if _is_done(jobs[part.job_id], 0)]:
            yield (place / "parts").fault(f"all parts of {listed(done)} count as done, and so are on no sheet")
        if len({part.job_id for part in sheet.parts}) < len(sheet.parts):
            yield (place / "parts").fault("list a job twice")
        families = {capacity.family_of(jobs[part.job_id], sheet_centers) for part in sheet.parts}
        if len(families) != 1 or None in families or min(part.quantity for part in sheet.parts) < 1:
            yield (place / "parts").fault(
                "must be one or more parts of jobs with the same material, thickness and sheet route"
            )
        else:
            routes[sheet.id] = [jobs[part.job_id] for part in sheet.parts]
    machines = {machine.id: center for center in problem.work_centers for machine in center.machines}
    first_use: dict[TaskKey, int] = {}
    for index, task in enumerate(problem.fixed.tasks):
        place = _task_place(index, task)
        yield from instant_faults(place / "startTime", task.start_time)
        yield from instant_faults(place / "endTime", task.end_time)
        if task.end_time < task.start_time:
            yield place.fault("ends before it starts")
        if (first := first_use.setdefault(key_of(task), index)) != index:
            yield place.fault(f"is for the same operation as fixed.tasks[{first}]")
        members = routes.get(task.sheet_id, []) if task.sheet_id else [jobs[task.job_id]] if task.job_id in jobs else []
        if not members or (task.sheet_id and task.job_id):
            yield place.fault("must name either one of the problem's jobs or a sound sheet in fixed.sheets")
        elif task.machine_id not in machines:
            yield (place / "machineId").fault(f'there is no machine "{shown(task.machine_id)}"')
        elif not all(0 <= task.operation_index < len(job.operations) for job in members):
            yield (place / "operationIndex").fault(f"the route has no operation {task.operation_index}")
        else:
            center, operations = machines[task.machine_id], [job.operations[task.operation_index] for job in members]
            if any(
                op.work_center_id != center.id or task.machine_id not in (op.machine_durations or machines)
                for op in operations
            ):
                yield (place / "machineId").fault(
                    f"{shown(task.machine_id)} may not do operation {task.operation_index}"
                )
            elif center.works_on_sheets != bool(task.sheet_id):
                yield place.fault(f"{shown(center.id)} works on sheets, so the task needs a sheetId")
            elif task.job_id and _is_done(members[0], task.operation_index):
                yield place.fault("is for an operation whose parts all count as done, and which so has no task")


def _is_done(job: Job, index: int) -> bool:
    return bool(job.operations) and job.operations[index].done_quantity == job.quantity


def faults(instance: Instance) -> Iterator[Fault]:
    """Where fixed work breaks a rule by itself, whatever else is planned."""
    problem = instance.problem
    if not problem.fixed.sheets and not problem.fixed.tasks:
        return
    ordered = {job.id: job for job in problem.jobs}
    for index, sheet in enumerate(problem.fixed.sheets):
        place, jobs = Place(f"fixed.sheets[{index}]"), [ordered[part.job_id] for part in sheet.parts]
        if not all(math.isfinite(at.x_mm + at.y_mm + at.angle_deg) for part in sheet.parts for at in part.placements):
            yield place.fault("has a placement that is not a number")
            continue
        kind = instance.types[sheet.sheet_type_id]
        for breach in sheet_breaches(sheet, kind, jobs, problem.nesting, instance.shapes):
            yield place.fault(breach.violation.description)
    for index, job in enumerate(problem.jobs):
        if job.id not in instance.fixed_lots:
            continue
        job = instance.jobs[job.id]
        left, shares = (
            instance.to_cut(job),
            (capacity.share_per_sheet(job, kind, problem.nesting) for kind in instance.types_of(job)),
        )
        if left < 0 or (left and not any(shares)):
            cause = f"{job.quantity - left:,} of its {job.quantity:,} parts are on fixed sheets"
            yield Place(f"jobs[{index}]", job.id).fault(cause + (", and it may not be divided" if left > 0 else ""))
    yield from _cycle_faults(instance)
    yield from _pin_faults(instance)


def _cycle_faults(instance: Instance) -> Iterator[Fault]:
    graph = defaultdict(
        list, {f"job {job.id}": [f"job {name}" for name in job.after_job_ids] for job in instance.jobs.values()}
    )
    for name, sheet in instance.fixed_sheets.items():
        for job, _ in instance.lots_on(sheet) if not instance.fact((name, "", 0)) else ():
            graph[f"job {job.id}"].append(f"sheet {name}")
            graph[f"sheet {name}"] += [f"job {other}" for other in job.after_job_ids]
    if cycle := find_cycle(graph):
        yield Place("fixed.sheets").fault(f"these each wait for another, so none can start: {listed(cycle)}")


def _pin_faults(instance: Instance) -> Iterator[Fault]:
    latest: dict[str, tuple[Place, Task]] = {}  # by machine: the fixed task that ends last so far
    for index, task in sorted(
        enumerate(instance.problem.fixed.tasks), key=lambda at: (at[1].start_time, at[1].end_time)
    ):
        place, (other_place, other) = _task_place(index, task), latest.get(task.machine_id, (None, None))
        if not other or task.end_time > other.end_time:
            latest[task.machine_id] = (place, task)
        if task.start_time < instance.start:
            continue
        if task.resource_ids and not instance.crews.is_able(step := instance.step_of(task), task.resource_ids):
            skills = listed([need.skill for need in step.listed_needs]) if step.listed_needs else "nothing"
            yield (place / "resourceIds").fault(f"must be empty, or name one able resource for each need: {skills}")
            continue
        is_outside = instance.center_of[task.machine_id].is_outside
        if other and other_place and task.start_time < other.end_time and not is_outside:
            # A fact may be one that a re-plan has added, and so has no place in the caller's own problem.
            whose = "work that is under way" if other.start_time < instance.start else other_place.path
            busy = f"{whose} ({shown(other_place.name)}) has it until {stamp(other.end_time)}"
            yield place.fault(f"is pinned on {shown(task.machine_id)} at {stamp(task.start_time)}, but {busy}")
        if task.start_time < (until := instance.machines[task.machine_id].busy_until_time or task.start_time):
            yield place.fault(f"is pinned on {shown(task.machine_id)}, which is busy until {stamp(until)}")
        setup = instance.center_of[task.machine_id].setup_duration + instance.own_setup(
            instance.lots_of(task), task.operation_index
        )
        needed = setup + instance.work_of(task)
        if (hours := instance.hours_of(task).worked(task.start_time, setup, task.end_time)) < needed:
            yield place.fault(f"is pinned for {hours:,} s of working time, but needs at least {needed:,} s")
