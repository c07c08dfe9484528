"""Time one plan under many draws of its durations at once. Each time is an array, with an entry for each sample."""

import functools
import hashlib
from collections import Counter
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from sheetshop_solver.instance.crews import held_until
from sheetshop_solver.instance.instance import Instance, TaskKey, key_of
from sheetshop_solver.instance.task_hours import TaskHours
from sheetshop_solver.model.problem import Job
from sheetshop_solver.model.schedule import Schedule
from sheetshop_solver.schedules.metrics import measured
from sheetshop_solver.simulation.clock import Clock, Times
from sheetshop_solver.simulation.disturbances import lognormal
from sheetshop_solver.simulation.links import Link, Links


class Samples:
    """The floor keeps the plan's machines, people and order, and starts each task as soon as it can.

    Entry 0 has the stated durations. Where it shows that the plan holds a task back, all samples wait for that time.
    """

    def __init__(self, instance: Instance, plan: Schedule, spread: float, count: int, seed: int) -> None:
        plan = measured(instance, plan.sheets, plan.tasks, own_setups=False)
        self._instance, self._links = instance, Links(instance, {sheet.id: sheet for sheet in plan.sheets})
        self._planned = {key_of(task): task.end_time for task in plan.tasks}
        self._errors = {job.id: _errors(job, spread, count, seed) for job in instance.jobs.values()}
        self._clock = functools.cache(Clock)
        self._start = np.full(count + 1, instance.start)
        self._ends: dict[TaskKey, Times] = {}
        self._first_batches: dict[TaskKey, Times] = {}
        self._units = {  # when each is free, the soonest first
            name: np.full((len(times), count + 1), instance.start) for name, times in instance.unit_free_times.items()
        }
        free = {
            name: np.maximum(self._start, one.busy_until_time or instance.start)
            for name, one in instance.machines.items()
        }
        for link in self._links.in_order(plan.tasks):
            machine = link.task.machine_id
            end = self._ends[key_of(link.task)] = self._end(link, free[machine])
            if not instance.center_of[machine].is_outside:
                free[machine] = np.maximum(free[machine], end)

    def completions(self, job: Job) -> tuple[int, Times]:
        """In the plan, and in the samples, the soonest first."""
        last = self._links.last_tasks(job)
        return max(self._planned[key] for key in last), np.sort(
            functools.reduce(np.maximum, map(self._ends.__getitem__, last))[1:]
        )

    def _end(self, link: Link, free: Times) -> Times:
        instance, task = self._instance, link.task
        if task.end_time <= instance.start and instance.fact(key_of(task)):
            self._first_batches[key_of(task)] = self._start
            return np.full_like(free, task.end_time)
        hours, step = (
            instance.crews.task_hours(task.machine_id, link.duties),
            instance.step_of(task, self._links.sheets),
        )
        is_running = task.start_time < instance.start
        setup = 0 if is_running else task.setup_duration
        stated, work = self._work(
            link, hours.worked(max(task.start_time, instance.start), setup, task.end_time) - setup
        )
        setting, working = map(self._clock, hours)
        start = self._start if is_running else self._ready(link, free, hours, setup, work)
        least_end = start
        if link.batches and not is_running:
            there = self._ends[link.batches[0]] + link.batches[1]
            least_end = working.finish(
                np.maximum(there, self._start), _share(work - work[0] + stated, step.batch_before)
            )
        while True:
            set_up = setting.finish(start, np.full_like(work, setup))
            end = working.finish(set_up, work)
            if not (early := end < least_end).any():
                break
            later = working.finish(start, np.maximum(1, working.worked(end, least_end)))
            opened = (setting if setup else working).finish(later, np.ones_like(work)) - 1
            start = np.where(early, np.where(work + setup > 0, opened, least_end), start)
        # A plan may let a task end in closed hours, after its work is done.
        end = np.maximum(end, task.end_time) if end[0] < task.end_time else end
        if step.batch:
            self._first_batches[key_of(task)] = (
                start if is_running else working.finish(set_up, _share(work - work[0] + stated, step.batch))
            )
        for need, name in link.duties:
            until = (np.maximum(start, held_until(need, task)) if is_running else set_up) if need.setup_only else end
            units = self._units[name]
            units[0] = np.where(until > start, np.maximum(until, units[0]), units[0])
            units.sort(axis=0)
        return end

    def _work(self, link: Link, planned: int) -> tuple[int, Times]:
        """As stated, and in the samples. What is `planned` has the slack of a pin, or is what a fact has left."""
        task, index = link.task, link.task.operation_index
        works = [self._instance.work([lot], index, task.machine_id) for lot in link.lots]
        left = min(1, planned / max(1, sum(works))) if task.start_time < self._instance.start else 1
        error = sum(
            self._errors[job.id][index] * (work * left) for (job, _), work in zip(link.lots, works, strict=True)
        )
        return min(planned, sum(works)), np.maximum(0, planned + np.rint(error).astype(np.int64))

    def _ready(self, link: Link, free: Times, hours: TaskHours, setup: int, work: Times) -> Times:
        task, times = link.task, [free, *(self._ends[key] + transfer for key, transfer in link.waits)]
        if link.batches:
            times.append(self._first_batches[link.batches[0]] + link.batches[1])
        held = Counter(name for need, name in link.duties if setup or (work[0] and not need.setup_only))
        times += [self._units[name][min(count, len(self._units[name])) - 1] for name, count in held.items()]
        ready = functools.reduce(np.maximum, times, np.maximum(free, link.release))
        unhindered, step = int(ready[0]), self._instance.step_of(task, self._links.sheets)
        least_end = unhindered
        if link.batches:
            there = max(self._instance.start, int(self._ends[link.batches[0]][0]) + link.batches[1])
            least_end = hours.for_work.finish(there, step.last_batch(int(work[0])))
        opens = self._instance.hours[task.machine_id].opening(unhindered)
        is_held = hours.start_ending_from(opens, setup, int(work[0]), least_end) < task.start_time
        return np.maximum(ready, task.start_time) if is_held or key_of(task) in self._instance.fixed_tasks else ready


def _share(work: Times, share: Fraction | None) -> Times:
    """Rounded up."""
    return -(-np.maximum(0, work) * share.numerator // share.denominator) if share else work


def _errors(job: Job, spread: float, count: int, seed: int) -> NDArray[np.float64]:
    """By operation and sample: how much longer its work takes, as a share of the stated duration."""
    name = int.from_bytes(hashlib.blake2b(ascii(job.id).encode(), digest_size=16).digest())
    errors = np.zeros((len(job.operations), count + 1))
    errors[:, 1:] = np.random.default_rng([seed, name]).lognormal(*lognormal(spread), (len(errors), count)) - 1
    return errors
