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
            self._facts[task.machine_id] += [task] if task.start_time < self._now and not plan.is_outside(task) else []
        self._reported = {job.id for job in problem.jobs if is_reported(job)}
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
        if name not in self._shop.machines:
            return task
        if plan.was_fact(task) and task.end_time <= (plan.made or 0):
            self._note_late_closure(task, jobs)
            return task
        start = task.start_time if plan.was_fact(task) else self._start(task, jobs)
        hours = plan.hours_of(task).for_setup if task.setup_duration else plan.hours_of(task).for_work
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
            who = f"{shown(name)} and its crew have" if task.resource_ids else f"{shown(name)} has"
            story = f"with the hours and the work that {who} now, it ends there at {stamp(end)}"
            self._notes.add(f"{story}, and not at {stamp(task.end_time)}", *(job.id for job in jobs))
        return replace(task, start_time=int(start), end_time=end)

    def _note_late_closure(self, task: Task, jobs: list[Job]) -> None:
        """An earlier re-plan has settled that this work is finished, and all that came after builds on that."""
        hours = self._plan.hours_of(task).for_work
        if task.start_time < self._shop.start or not hours.has_closure(task.start_time, task.end_time):
            return
        if hours.worked(task.start_time, task.end_time) < self._length(task, jobs):
            story = f"a closure leaves too little time for work that has been finished on {shown(task.machine_id)}"
            story += "; it stays finished, unless you give its done quantities"
            self._notes.add(story, *(job.id for job in jobs))

    def _start(self, task: Task, jobs: list[Job]) -> float:
        sources = [("machine", task.machine_id), ("sheet", task.sheet_id) if task.sheet_id else ("job", task.job_id)]
        sources += [("resource", name) for _, name in self._plan.duties(task)]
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
        both, planned = self._plan.hours_of(task), task.end_time - task.start_time
        hours, runs = both.for_work, task.end_time > self._now
        closed = hours.has_closure(start, start + planned) or both.for_setup.has_closure(
            start, start + task.setup_duration
        )
        if self._plan.was_fact(task):  # it may have had any length, so go by the time that it had left
            left = self._plan.time_left(task.machine_id, task.end_time)
            end = (
                self._shop.hours[task.machine_id].finish(self._plan.made or start, left)
                if left and (runs or closed)
                else task.end_time
            )
            if runs and not any(job.id in self._reported for job in jobs):  # but no less than its work takes now
                end = max(end, hours.finish(start, self._length(task, jobs)))
            return end if end >= task.end_time else max(end, self._now) if runs else task.end_time
        if start == task.start_time and not closed and not runs:
            return task.end_time
        needed = self._length(task, jobs)
        end = self._finish(task, start, needed if runs else min(needed, planned))
        if start > task.start_time or end > task.end_time:
            return end
        return max(end, self._now) if runs and (closed or hours.has_opening(start, task.end_time)) else task.end_time

    def _finish(self, task: Task, start: int, length: int) -> int:
        setup = min(length, task.setup_duration)
        return self._plan.hours_of(task).finish(start, setup, length - setup)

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
            share = 1 if plan.is_outside(task) else min(1, parts / job.quantity)
            seconds += self._shop.routes[job.id][index].duration_on(task.machine_id) * share
        setups = (self._shop.routes[job.id][index].setup for job in jobs if self._shop.is_on_route(task, job))
        stated = 0 if plan.was_fact(task) else task.setup_duration  # what came before a fact may have left the plan
        return max(stated, self._shop.center_of[task.machine_id].setup_duration, *setups) + math.ceil(seconds - 1e-9)

    def _handover(self, job_id: str, index: int, actual: Task | None) -> float:
        """When the job's next step can start."""
        if not actual:
            return math.inf
        if not self._shop.routes[job_id][index].batch or not self._shop.is_on_route(actual, self._shop.jobs[job_id]):
            return actual.end_time
        return min(actual.end_time, self._shop.first_batch_of(actual))

    def _pass_on(self, planned: Task, actual: Task | None) -> None:
        if actual and actual.end_time <= planned.end_time:
            return
        end, index = actual.end_time if actual else math.inf, planned.operation_index
        transfers = {
            job.id: self._shop.routes[job.id][index].transfer
            for job in self._jobs(planned)
            if index < len(job.operations)
        }
        holds = [
            (("job", name), self._handover(name, index, actual) + transfer) for name, transfer in transfers.items()
        ]
        holds += [(("sheet", planned.sheet_id), end + max(transfers.values(), default=0))] if planned.sheet_id else []
        # A machine does not wait for work that has not come: the floor goes on with the next.
        if actual and not self._plan.is_outside(actual):
            alone = (one for one in self._plan.duties(actual) if self._shop.crews.resources[one[1]].count == 1)
            holds += [
                (("machine", actual.machine_id), end),
                *((("resource", name), end) for need, name in alone if not need.setup_only),
            ]
        for subject, time in holds:
            self._held[subject] = max(time, self._held.get(subject, time))
