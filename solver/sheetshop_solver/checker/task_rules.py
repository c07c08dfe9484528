"""The rules on when and where tasks run. None is held against a fact."""

import math
from collections.abc import Iterator
from fractions import Fraction

from sheetshop_solver.checker import crew_rules
from sheetshop_solver.checker.reading import Breach, Reading, breach, key_of, last_end, left_at, name_of
from sheetshop_solver.model.faults import shown, stamp
from sheetshop_solver.model.problem import Job

SHARE_TOLERANCE = Fraction(1, 10**8)  # of a second
NO_SHARE: Fraction | int = 0  # an integer is much quicker


def breaches(reading: Reading) -> Iterator[Breach]:
    for at, fixed in reading.fixed.items():
        task = reading.tasks.get(at)
        if (
            not task
            or (task.machine_id, task.start_time, task.end_time)
            != (
                fixed.machine_id,
                fixed.start_time,
                fixed.end_time,
            )
            or (fixed.resource_ids and tuple(task.resource_ids) != tuple(fixed.resource_ids))
        ):
            yield breach(f"{name_of(at)} is fixed, and has been changed", *filter(None, at[1:2]))
    tables = {
        c.id: {(x.from_class, x.to_class): x.duration for x in c.changeovers} for c in reading.problem.work_centers
    }
    for name in reading.queues:
        yield from _machine_breaches(reading, name, tables[reading.machines[name][0].id])
    for job in reading.problem.jobs:
        yield from _route_breaches(reading, job)
    if reading.resources or any(task.resource_ids for task in reading.schedule.tasks):
        yield from crew_rules.skill_breaches(reading)
        yield from crew_rules.load_breaches(reading)


def _machine_breaches(reading: Reading, name: str, changeovers: dict[tuple[str, str], int]) -> Iterator[Breach]:
    center, machine = reading.machines[name]
    free, previous = reading.problem.start_time, machine.initial_setup_class
    free = free if machine.busy_until_time is None else max(free, machine.busy_until_time)
    for task in reading.queues[name]:
        at, work, shares, own_setup, sends_ahead = key_of(task), 0, NO_SHARE, 0, False
        if task.sheet_id:
            lots = [(reading.jobs[part.job_id], part.quantity) for part in reading.sheets[task.sheet_id].parts]
        else:
            lots = [(reading.jobs[task.job_id], left_at(reading.jobs[task.job_id], task.operation_index))]
        for job, count in lots:
            operation = job.operations[task.operation_index]
            times = operation.machine_durations
            if operation.work_center_id != center.id or (times and name not in times):
                yield breach(
                    f"operation {task.operation_index} of job {shown(job.id)} may not run on {shown(name)}", job.id
                )
            if operation.setup_duration > own_setup:
                own_setup = operation.setup_duration
            sends_ahead = operation.transfer_quantity > 0
            if count == job.quantity or center.is_outside:
                work += times.get(name, operation.duration)
            else:
                shares += Fraction(times.get(name, operation.duration) * count, job.quantity)
        current = job.material if task.sheet_id else operation.setup_class
        setup = center.setup_duration + own_setup
        if (previous, current) in changeovers:
            setup += changeovers[previous, current]
        elif previous and current and previous != current:
            setup += center.default_changeover_duration
        if at not in reading.facts:
            pinned = at in reading.fixed
            reading.works[at] = work + (math.ceil(shares - SHARE_TOLERANCE) if shares else 0)
            reading.lengths[at] = setup + reading.works[at]
            if task.resource_ids or sends_ahead:
                reading.setup_ends[at] = reading.advance(task, True, task.start_time, setup)
            if task.start_time < reading.problem.start_time:
                yield breach(f"{name_of(at)} starts before the problem's startTime", *(job.id for job, _ in lots))
            elif task.start_time < free:
                yield breach(
                    f"{name_of(at)} starts before {shown(name)} is free, at {stamp(free)}",
                    *(j.id for j, _ in lots),
                    hard=pinned,
                )
            reading.busy[at] = reading.seconds_in(task)
            spare = reading.busy[at] - setup - work
            too_short, too_long = (
                (spare < shares - SHARE_TOLERANCE, spare >= shares + 1) if shares else (spare < 0, spare > 0)
            )
            if too_short or task.end_time < task.start_time or (too_long and not pinned):
                cause = f"does not take its {setup:,} s of setup and {work + math.ceil(shares):,} s of work"
                cause += f", but {spare + setup + work:,} s of working time"
                yield breach(f"{name_of(at)} {cause}", *(j.id for j, _ in lots), hard=pinned)
            if task.setup_duration != setup and not pinned:
                reading.misstated_setups.append(breach(f"{name_of(at)} does not state its {setup:,} s of setup"))
        if task.end_time > free and not center.is_outside:
            free = task.end_time
        previous = current or previous


def _route_breaches(reading: Reading, job: Job) -> Iterator[Breach]:
    there = reading.problem.start_time if job.release_time is None else job.release_time
    for name in job.after_job_ids:
        there = max(there, reading.completions.get(name, there))
    stages, route = len(reading.sheet_routes[job.id]), reading.routes[job.id]
    for index, tasks in enumerate(route):
        if not tasks:
            continue
        in_batches = index and job.operations[index - 1].transfer_quantity and route[index - 1]
        if in_batches:
            yield from crew_rules.batch_breaches(reading, job, route[index - 1][0], tasks[0])
        for number, task in enumerate(() if in_batches else tasks):
            if 0 < index < stages:  # a sheet waits only for itself
                there = route[index - 1][number].end_time + job.operations[index - 1].transfer_duration
            if task.start_time < there and key_of(task) not in reading.facts:
                cause = f"{name_of(key_of(task))} starts before job {shown(job.id)} is there, at {stamp(there)}"
                yield breach(cause, job.id, hard=key_of(task) in reading.fixed)
        there = last_end(tasks) + job.operations[index].transfer_duration
    done = reading.completions.get(job.id)
    if (
        job.deadline_time is not None
        and done is not None
        and done > job.deadline_time
        and any(key_of(t) not in reading.facts for t in route[-1])
    ):
        cause = f"is complete at {stamp(done)}, after its deadline of {stamp(job.deadline_time)}"
        yield breach(f"job {shown(job.id)} {cause}", job.id, hard=True)
