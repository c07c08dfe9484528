"""How far the floor has come, if it followed the plan as well as it could.

A closure stretches a task, and a fixed task of the problem is what really happened. What they hold up starts later.
"""

import math
from collections import defaultdict
from dataclasses import replace

from sheetshop_solver.instance.instance import TaskKey, key_of
from sheetshop_solver.model.faults import shown, stamp
from sheetshop_solver.model.problem import Job, Problem
from sheetshop_solver.model.schedule import Task
from sheetshop_solver.replanning.notes import Notes
from sheetshop_solver.replanning.plan_in_force import PlanInForce


def is_reported(job: Job) -> bool:
    return any(operation.done_quantity is not None for operation in job.operations)


class Course:
    """`started` are the tasks that start before the problem does, by start time."""

    def __init__(self, problem: Problem, plan: PlanInForce, notes: Notes) -> None:
        self._plan, self._shop, self._notes, self._now = plan, plan.shop, notes, problem.start_time
        self._given = {key_of(task): task for task in problem.fixed.tasks}
        self._facts: dict[str, list[Task]] = defaultdict(list)
        for task in sorted(problem.fixed.tasks, key=lambda task: task.start_time):
            self._facts[task.machine_id] += [task] if task.start_time < self._now else []
        self._unfinished = {
            job.id for job in problem.jobs if is_reported(job) and job.operations[-1].done_quantity != job.quantity
        }
        # By machine, job and sheet: when it is free, if that is later than planned.
        self._held: dict[tuple[str, str], float] = {}
        started = dict[TaskKey, Task]()
        for task in plan.tasks:
            if task.start_time < self._now or key_of(task) in self._given:
                actual = self._given.get(key_of(task)) or self._followed(task)
                self._pass_on(task, actual if actual and actual.start_time < self._now else None)
                started |= {key_of(task): actual} if actual else {}
        tasks = (task for task in (started | self._given).values() if task.start_time < self._now)
        self.started = sorted(tasks, key=lambda task: (task.start_time, task.end_time))

    def _jobs(self, task: Task) -> list[Job]:
        return [self._shop.jobs[name] for name in self._plan.job_ids(task) if name in self._shop.jobs]

    def _followed(self, task: Task) -> Task | None:
        """None if it has not started."""
        plan, jobs, name = self._plan, self._jobs(task), task.machine_id
        if name not in self._shop.machines or (plan.was_fact(task) and task.end_time <= (plan.made or 0)):
            return task
        start, hours = task.start_time if plan.was_fact(task) else self._start(task, jobs), self._shop.hours[name]
        # A task that takes no time needs no open machine.
        closed = task.end_time > task.start_time and hours.has_closure(task.start_time, task.start_time + 1)
        if start > task.start_time or (closed and not plan.was_fact(task)):
            start = hours.opening(int(start)) if start < self._now else start
        if start >= self._now:
            self._notes.add(f"held up, so not started on {shown(name)} as planned", *(job.id for job in jobs))
            return None
        end = self._end(task, int(start), jobs)
        if (start, end) == (task.start_time, task.end_time):
            return task
        if start > task.start_time:
            self._notes.add("held up, and taken to have started as soon as it could", *(job.id for job in jobs))
        else:
            story = f"with the hours and the work that {shown(name)} has now, it ends there at {stamp(end)}"
            self._notes.add(f"{story}, and not at {stamp(task.end_time)}", *(job.id for job in jobs))
        return replace(task, start_time=int(start), end_time=end)

    def _start(self, task: Task, jobs: list[Job]) -> float:
        sources = [("machine", task.machine_id), ("sheet", task.sheet_id) if task.sheet_id else ("job", task.job_id)]
        awaited = [name for job in jobs for name in job.after_job_ids if not task.operation_index]
        if self._unfinished.intersection(awaited):
            return math.inf
        start = max(self._held.get(one, task.start_time) for one in [*sources, *(("job", name) for name in awaited)])
        start = max(start, task.start_time)
        for fact in self._facts[task.machine_id]:
            if fact.start_time < start + task.end_time - task.start_time and start < fact.end_time:
                start = fact.end_time
        return start

    def _end(self, task: Task, start: int, jobs: list[Job]) -> int:
        """The plan's word holds for finished work, unless it was held up or a closure fell into it."""
        hours, planned = self._shop.hours[task.machine_id], task.end_time - task.start_time
        closed, runs = hours.has_closure(start, start + planned), task.end_time > self._now
        if self._plan.was_fact(task):  # it may have had any length, so go by the time that it had left
            left = self._plan.time_left(task.machine_id, task.end_time)
            end = hours.finish(self._plan.made or start, left) if left and (runs or closed) else task.end_time
            return end if end >= task.end_time else max(end, self._now) if runs else task.end_time
        if start == task.start_time and not closed and not runs:
            return task.end_time
        needed = self._length(task, jobs)
        end = hours.finish(start, needed if runs else min(needed, planned))
        if start > task.start_time or end > task.end_time:
            return end
        return max(end, self._now) if runs and (closed or hours.has_opening(start, task.end_time)) else task.end_time

    def _length(self, task: Task, jobs: list[Job]) -> int:
        """In working time, by the durations that the problem has now."""
        plan, index, seconds = self._plan, task.operation_index, 0.0
        on_sheet = {part.job_id: part.quantity for part in plan.sheets[task.sheet_id].parts} if task.sheet_id else {}
        if len(jobs) < len(plan.job_ids(task)) or any(index >= len(job.operations) for job in jobs):
            return min(
                task.end_time - task.start_time,
                self._shop.hours[task.machine_id].worked(task.start_time, task.end_time),
            )
        for job in jobs:
            parts = on_sheet.get(job.id, plan.quantity(job) - plan.done(job)[index])
            seconds += self._shop.routes[job.id][index].duration_on(task.machine_id) * min(1, parts / job.quantity)
        return max(task.setup_duration, self._shop.center_of[task.machine_id].setup_duration) + math.ceil(
            seconds - 1e-9
        )

    def _pass_on(self, planned: Task, actual: Task | None) -> None:
        if actual and actual.end_time <= planned.end_time:
            return
        end, index = actual.end_time if actual else math.inf, planned.operation_index
        transfers = {
            job.id: self._shop.routes[job.id][index].transfer
            for job in self._jobs(planned)
            if index < len(job.operations)
        }
        holds = [(("job", name), end + transfer) for name, transfer in transfers.items()]
        holds += [(("sheet", planned.sheet_id), end + max(transfers.values(), default=0))] if planned.sheet_id else []
        # A machine does not wait for work that has not come: the floor goes on with the next.
        holds += [(("machine", actual.machine_id), end)] if actual else []
        for subject, time in holds:
            self._held[subject] = max(time, self._held.get(subject, time))
