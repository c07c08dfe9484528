"""The rules on people and tools, and on parts that are sent ahead. None is held against a fact."""

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

from sheetshop_solver.checker.reading import Breach, Reading, breach, key_of, name_of
from sheetshop_solver.model.faults import shown, stamp
from sheetshop_solver.model.problem import Job
from sheetshop_solver.model.schedule import Task


def skill_breaches(reading: Reading) -> Iterator[Breach]:
    for at, task in reading.tasks.items():
        needs = reading.needs_of(task)
        if at in reading.facts or not (needs or task.resource_ids):
            continue
        if len(task.resource_ids) != len(needs):
            cause = f"names {len(task.resource_ids)} resources for its {len(needs)} needs"
            yield breach(f"{name_of(at)} {cause}", *reading.job_ids_of(task))
        for need, name in zip(needs, task.resource_ids, strict=False):
            if name not in reading.resources or need.skill not in reading.resources[name].skills:
                cause = f"needs the skill {shown(need.skill)}, and there is no {shown(name)} who has it"
                yield breach(f"{name_of(at)} {cause}", *reading.job_ids_of(task))


def load_breaches(reading: Reading) -> Iterator[Breach]:
    """One for each task that finds its resource taken."""
    holds: dict[str, list[tuple[int, int, Task]]] = defaultdict(list)
    for at, task in reading.tasks.items():
        for need, name in zip(reading.needs_of(task), task.resource_ids, strict=False):
            end = task.end_time
            if need.setup_only and at in reading.facts:
                end = min(end, reading.fixed[at].setup_end_time or task.start_time)
            elif need.setup_only:
                end = min(end, reading.setup_ends[at])
            if end > task.start_time and name in reading.resources:
                holds[name].append((task.start_time, end, task))
    for name, spans in holds.items():
        running: list[tuple[int, Task]] = []
        for start, end, task in sorted(spans, key=lambda span: span[:2]):
            running = [hold for hold in running if hold[0] > start] + [(end, task)]
            if len(running) > reading.resources[name].count and key_of(task) not in reading.facts:
                cause = f"needs {shown(name)} at {stamp(start)}, who is taken by {name_of(key_of(running[0][1]))}"
                is_pinned = any(key_of(one) in reading.fixed and key_of(one) not in reading.facts for _, one in running)
                yield breach(f"{name_of(key_of(task))} {cause}", *reading.job_ids_of(task), hard=is_pinned)


def batch_breaches(reading: Reading, job: Job, before: Task, after: Task) -> Iterator[Breach]:
    """Between an operation that sends parts ahead, and the next."""
    operation, at = job.operations[before.operation_index], key_of(after)
    if at in reading.facts:
        return

    def batch_of(task: Task) -> int:
        return math.ceil(
            Fraction(reading.works[key_of(task)] * min(operation.transfer_quantity, job.quantity), job.quantity)
        )

    if key_of(before) not in reading.facts:
        done = reading.advance(before, False, reading.setup_ends[key_of(before)], batch_of(before))
        if after.start_time < done + operation.transfer_duration:
            cause = f"starts before its first batch is there, at {stamp(done + operation.transfer_duration)}"
            yield breach(f"{name_of(at)} {cause}", job.id, hard=at in reading.fixed)
    through = reading.advance(after, False, before.end_time + operation.transfer_duration, batch_of(after))
    if after.end_time < through:
        cause = f"ends before its last batch can be through, at {stamp(through)}"
        yield breach(f"{name_of(at)} {cause}", job.id, hard=at in reading.fixed)
