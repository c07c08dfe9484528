"""When each job should be complete for nothing to be late: not itself, not its pins, and no job that comes after it."""

import math
from typing import NamedTuple

from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.instance.routes import least_length

HARD_FACTOR = 10  # a deadline or a pin weighs as much as this many of the heaviest due times


class Target(NamedTuple):
    time: float  # infinite if there is none
    urgency: float


def targets(instance: Instance) -> dict[str, Target]:
    hard = HARD_FACTOR * (max((job.weight for job in instance.jobs.values()), default=0) or 1)
    pinned: dict[str, float] = {}
    for pin in (pin for pins in instance.pins.values() for pin in pins):
        for job, _ in instance.lots_of(pin):
            end = pin.start_time + least_length(instance.routes[job.id][pin.operation_index :])
            pinned[job.id] = min(pinned.get(job.id, math.inf), end)
    found = {}
    for job in instance.jobs.values():
        limit = min(math.inf if job.deadline_time is None else job.deadline_time, pinned.get(job.id, math.inf))
        soft = Target(math.inf, 0.0) if job.due_time is None else Target(job.due_time, job.weight)
        found[job.id] = soft if limit == math.inf else Target(min(limit, soft.time), hard)
    for job in reversed(instance.jobs_in_order):
        for name in job.after_job_ids:
            own, theirs = found[job.id], found[name]
            found[name] = Target(
                min(theirs.time, own.time - least_length(instance.routes[job.id])), max(theirs.urgency, own.urgency)
            )
    return found
