"""Time one plan under many draws of its durations at once. Each time is an array, with an entry for each sample."""

import hashlib
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from sheetshop_solver.instance.hours import WEEK, CalendarHours, Hours
from sheetshop_solver.instance.instance import Instance, TaskKey, key_of
from sheetshop_solver.model.problem import Job
from sheetshop_solver.model.schedule import Schedule
from sheetshop_solver.simulation.disturbances import lognormal
from sheetshop_solver.simulation.links import Link, Links

Times = NDArray[np.int64]


class Samples:
    """The floor keeps the plan's machines and order, and starts each task as soon as it can.

    Entry 0 has the stated durations. Where it shows that the plan holds a task back, all samples wait for that time.
    """

    def __init__(self, instance: Instance, plan: Schedule, spread: float, count: int, seed: int) -> None:
        self._instance, self._links = instance, Links(instance, {sheet.id: sheet for sheet in plan.sheets})
        self._planned = {key_of(task): task.end_time for task in plan.tasks}
        self._errors = {job.id: _errors(job, spread, count, seed) for job in instance.jobs.values()}
        self._clocks = {hours: _Clock(hours) for hours in instance.hours.values()}
        self._start = np.full(count + 1, instance.start)
        self._ends: dict[TaskKey, Times] = {}
        free = {
            name: np.maximum(self._start, one.busy_until_time or instance.start)
            for name, one in instance.machines.items()
        }
        for link in self._links.in_order(plan.tasks):
            machine = link.task.machine_id
            end = self._ends[key_of(link.task)] = self._end(link, free[machine])
            free[machine] = np.maximum(free[machine], end)

    def completions(self, job: Job) -> tuple[int, Times]:
        """In the plan, and in the samples, the soonest first."""
        last = self._links.last_tasks(job)
        return max(self._planned[key] for key in last), np.sort(
            reduce(np.maximum, map(self._ends.__getitem__, last))[1:]
        )

    def _end(self, link: Link, free: Times) -> Times:
        instance, task = self._instance, link.task
        hours, index = instance.hours[task.machine_id], task.operation_index
        if task.end_time <= instance.start and instance.fact(key_of(task)):
            return np.full_like(free, task.end_time)
        # The plan's own length has the setup in it, and the slack of a pin.
        start = max(task.start_time, instance.start)
        length, works = (
            hours.worked(start, task.end_time),
            [instance.work([lot], index, task.machine_id) for lot in link.lots],
        )
        left = min(1, length / max(1, sum(works))) if task.start_time < start else 1  # of a task that is running
        error = sum(
            self._errors[job.id][index] * (work * left) for (job, _), work in zip(link.lots, works, strict=True)
        )
        seconds = np.maximum(0, length + np.rint(error).astype(np.int64))
        if task.start_time < start:
            ready = self._start
        else:
            ready = reduce(
                np.maximum, (self._ends[key] + transfer for key, transfer in link.waits), np.maximum(free, link.release)
            )
            if key_of(task) in instance.fixed_tasks or hours.opening(int(ready[0])) < start:
                ready = np.maximum(ready, start)
        end = self._clocks[hours].finish(ready, seconds)
        # A plan may let a task end in closed hours, after its work is done.
        return np.maximum(end, task.end_time) if end[0] < task.end_time else end


def _errors(job: Job, spread: float, count: int, seed: int) -> NDArray[np.float64]:
    """By operation and sample: how much longer its work takes, as a share of the stated duration."""
    name = int.from_bytes(hashlib.blake2b(ascii(job.id).encode(), digest_size=16).digest())
    errors = np.zeros((len(job.operations), count + 1))
    errors[:, 1:] = np.random.default_rng([seed, name]).lognormal(*lognormal(spread), (len(errors), count)) - 1
    return errors


class _Clock:
    """`Hours.finish` for arrays, from the spans that those hours lay out."""

    def __init__(self, hours: Hours) -> None:
        self._hours = hours
        self._opens = self._closes = self._worked = np.zeros(0, np.int64)  # the last by the end of each span

    def finish(self, start: Times, seconds: Times) -> Times:
        if not isinstance(hours := self._hours, CalendarHours):
            return start + seconds
        latest = hours.finish(int(start.max()), int(seconds.max()) + 1)
        if not len(self._closes) or latest > self._closes[-1]:
            self._opens, self._closes = np.array(hours.spans_until(latest + WEEK)).T.copy()
            self._worked = np.cumsum(self._closes - self._opens)
        span = np.searchsorted(self._closes, start, "right")
        total = self._worked[span] - self._closes[span] + np.maximum(start, self._opens[span]) + seconds
        span = np.searchsorted(self._worked, total)
        return np.where(seconds > 0, self._closes[span] - self._worked[span] + total, start)
