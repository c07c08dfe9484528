"""Pin the tasks that are about to start, as far as they can still run as planned."""

import math
from collections import Counter, defaultdict
from dataclasses import replace

from sheetshop_solver.instance.crews import held_until
from sheetshop_solver.instance.instance import Instance, Lot, key_of
from sheetshop_solver.instance.routes import Step
from sheetshop_solver.instance.supply import supplies_of
from sheetshop_solver.model.problem import Job, Problem
from sheetshop_solver.model.schedule import Task
from sheetshop_solver.replanning.notes import Notes
from sheetshop_solver.replanning.plan_in_force import PlanInForce
from sheetshop_solver.validation.hint import is_sound


def with_pins(problem: Problem, plan: PlanInForce, end: int, notes: Notes) -> Problem:
    window = _Window(problem, plan)
    for task in plan.tasks:
        if problem.start_time <= task.start_time < end and key_of(task) not in window.tasks and not window.pin(task):
            names = [name for name in plan.job_ids(task) if name in window.instance.jobs]
            if names:
                notes.add("due to start within the frozen window, but not pinned, as it cannot run as planned", *names)
    return replace(
        problem, fixed=replace(problem.fixed, sheets=[*window.sheets.values()], tasks=[*window.tasks.values()])
    )


class _Window:
    def __init__(self, problem: Problem, plan: PlanInForce) -> None:
        instance = self.instance = Instance(problem)
        self._plan, self._ordered, self._stock = plan, {job.id: job for job in problem.jobs}, dict(instance.stock)
        self.sheets, self.tasks = dict(instance.fixed_sheets), dict(instance.fixed_tasks)
        self._supplies = supplies_of(problem)
        self._pins = {name: list(pins) for name, pins in instance.pins.items()}
        self._sheet_ids = defaultdict(list, {name: list(lots) for name, lots in instance.fixed_lots.items()})
        self._holds: dict[str, list[tuple[int, int]]] = defaultdict(list)  # by resource
        for task in instance.fixed_tasks.values():
            self._hold(task, instance.step_of(task))
        self._uncut = {name: instance.to_cut(job) for name, job in instance.jobs.items()}
        self._planned = Counter[str]()  # by job: its parts on the plan's sheets that are still to start
        unstarted = {t.sheet_id for t in plan.tasks if not t.operation_index and t.start_time >= instance.start}
        for sheet in (plan.sheets[name] for name in unstarted - {"", *self.sheets}):
            self._planned.update({part.job_id: part.quantity for part in sheet.parts})

    def pin(self, task: Task) -> bool:
        instance, sheet = self.instance, self.sheets.get(task.sheet_id) or self._plan.sheets.get(task.sheet_id)
        names = [part.job_id for part in sheet.parts] if sheet else [task.job_id]
        if not all(name in instance.jobs and self._is_ready(instance.jobs[name], task) for name in names):
            return False
        is_new = sheet is not None and sheet.id not in self.sheets
        if sheet and is_new:
            as_planned = all(self._planned[name] == self._uncut[name] for name in names)
            if (
                not as_planned
                or self._stock.get(sheet.sheet_type_id, 1) < 1
                or not is_sound(sheet, instance, self._ordered)
            ):
                return False
        lots = instance.lots_on(sheet) if sheet else [(instance.jobs[task.job_id], 0)]
        step = instance.routes[names[0]][task.operation_index]
        if not self._has_crew(task, step) or not self._has_time(task, step, lots):
            return False
        if sheet and not task.operation_index and (supply := self._supplies.get(sheet.sheet_type_id)):
            if not supply.has_one_by(task.start_time):
                return False
            supply.reserve(task.start_time)
        self.tasks[key_of(task)] = task
        self._pins[task.machine_id].append(task)
        self._hold(task, step)
        if sheet and is_new:
            self.sheets[sheet.id] = sheet
            if sheet.sheet_type_id in self._stock:
                self._stock[sheet.sheet_type_id] -= 1
            for part in sheet.parts:
                self._sheet_ids[part.job_id].append(sheet.id)
                self._uncut[part.job_id] -= part.quantity
                self._planned[part.job_id] -= part.quantity
        return True

    def _is_ready(self, job: Job, task: Task) -> bool:
        instance, index, route = self.instance, task.operation_index, self.instance.routes[job.id]
        if not instance.is_on_route(task, job) or not route[index].parts:
            return False
        if job.deadline_time is not None and task.end_time > job.deadline_time:
            return False
        if index == instance.first_step(job):
            others = (instance.jobs[name] for name in job.after_job_ids)
            return (
                max([instance.release(job), *(self._end(one, len(one.operations) - 1) for one in others)])
                <= task.start_time
            )
        if route[index].batch_before:
            return self._gets_batches(job, task)
        return self._end(job, index - 1, task.sheet_id) + route[index - 1].transfer <= task.start_time

    def _gets_batches(self, job: Job, task: Task) -> bool:
        instance, index = self.instance, task.operation_index
        if not (before := self.tasks.get(("", job.id, index - 1))):
            return False
        step, lag = instance.routes[job.id][index], instance.routes[job.id][index - 1].transfer
        last = step.last_batch(step.duration_on(task.machine_id))
        through = instance.hours_of(task).for_work.finish(max(instance.start, before.end_time + lag), last)
        return instance.first_batch_of(before) + lag <= task.start_time and through <= task.end_time

    def _hold(self, task: Task, step: Step) -> None:
        for need, name in self.instance.crews.duties(step, task):
            self._holds[name].append((task.start_time, held_until(need, task)))

    def _has_crew(self, task: Task, step: Step) -> bool:
        crews = self.instance.crews
        if not crews.is_able(step, task.resource_ids):
            return False
        duties = crews.duties(step, task)
        for need, name in duties:
            start, end = task.start_time, held_until(need, task)
            edges = {start, *(since for since, _ in self._holds[name] if start < since < end)} if start < end else ()
            for time in edges:
                own = sum(other == name and time < held_until(theirs, task) for theirs, other in duties)
                if own + sum(since <= time < until for since, until in self._holds[name]) > crews.resources[name].count:
                    return False
        return True

    def _end(self, job: Job, index: int, sheet_id: str = "") -> float:
        """Of an operation on one sheet or on all. Infinite if any of that is not fixed."""
        keys = [(sheet_id, "" if sheet_id else job.id, index)]
        if index < self.instance.stages(job) and not sheet_id:
            keys = [(name, "", index) for name in self._sheet_ids[job.id]] if not self._uncut[job.id] else keys
        return max(self.tasks[key].end_time if key in self.tasks else math.inf for key in keys)

    def _has_time(self, task: Task, step: Step, lots: list[Lot]) -> bool:
        instance, name, index = self.instance, task.machine_id, task.operation_index
        pins = [] if instance.center_of[name].is_outside else self._pins[name]
        pins = sorted(pins, key=lambda pin: (pin.start_time, pin.end_time))
        if task.start_time < instance.free_times[name]:
            return False
        if any(pin.start_time < task.end_time and task.start_time < pin.end_time for pin in pins):
            return False
        classes = (instance.class_of(pin, self.sheets) for pin in reversed(pins) if pin.start_time <= task.start_time)
        previous = next(filter(None, classes), instance.first_classes[name])
        setup = instance.setup(step.center_id, previous, step.setup_class) + instance.own_setup(lots, index)
        hours = instance.crews.task_hours(name, instance.crews.duties(step, task))
        if task.resource_ids and hours.for_setup.finish(task.start_time, setup) > (
            task.setup_end_time or task.end_time
        ):
            return False  # those who set up would be held for longer than planned
        return hours.worked(task.start_time, setup, task.end_time) >= setup + instance.work(lots, index, name)
