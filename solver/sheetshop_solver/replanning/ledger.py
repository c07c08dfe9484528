"""The work that has started, each piece either as a fact or as done quantities.

A fact is the better record, as it keeps its time, its machine and its sheet. But a fact covers all that is left of its
operation, and its sheet must be legal. Work that cannot be such a fact is *booked*: it becomes done quantities.
"""

from collections import defaultdict
from dataclasses import replace

from sheetshop_solver.instance.instance import TaskKey, key_of
from sheetshop_solver.model.problem import Job, Problem
from sheetshop_solver.model.schedule import Sheet, Task
from sheetshop_solver.replanning.plan_in_force import PlanInForce


class Ledger:
    def __init__(self, problem: Problem, plan: PlanInForce, started: list[Task]) -> None:
        self.plan, self.shop, self.now = plan, plan.shop, problem.start_time
        self.facts: dict[TaskKey, Task] = {key_of(task): task for task in started}
        self.happened = dict(self.facts)  # booked or not
        known = plan.sheets | {sheet.id: sheet for sheet in problem.fixed.sheets}
        self.sheets: dict[str, Sheet] = {task.sheet_id: known[task.sheet_id] for task in started if task.sheet_id}
        self._materials = {
            name: self.shop.jobs[part.job_id].material
            for name, sheet in self.sheets.items()
            for part in sheet.parts
            if part.job_id in self.shop.jobs
        }
        self.done = {job.id: plan.done(job) for job in self.shop.jobs.values()}  # by operation
        self.busy_until = {name: until for name in plan.machines if (until := plan.busy_until(name))}
        self.taken: list[tuple[str, int]] = []  # resources that booked work holds, and until when
        self.releases = {job.id: time for job in self.shop.jobs.values() if (time := plan.release(job))}
        self._sheet_ids: dict[str, list[str]] = defaultdict(list)
        self._indexes: dict[str, list[int]] = defaultdict(list)
        for sheet in self.sheets.values():
            for part in sheet.parts:
                self._sheet_ids[part.job_id].append(sheet.id)
        for task in (task for task in started if task.sheet_id):
            self._indexes[task.sheet_id].append(task.operation_index)

    def sheets_of(self, job: Job) -> list[tuple[Sheet, int]]:
        """Those that are facts, in the order in which they were started, with its number of parts."""
        sheets = (self.sheets[name] for name in self._sheet_ids[job.id] if name in self.sheets)
        return [(sheet, part.quantity) for sheet in sheets for part in sheet.parts if part.job_id == job.id]

    def tasks_on(self, sheet: Sheet) -> list[Task]:
        return [self.facts[sheet.id, "", index] for index in self._indexes[sheet.id]]

    def tasks_of(self, job: Job) -> list[Task]:
        """Its own facts, in route order."""
        return [task for index in range(len(job.operations)) if (task := self.facts.get(("", job.id, index)))]

    def class_of(self, task: Task) -> str:
        """As the plan states it, which holds even if the job has gone."""
        route, index = self.shop.routes.get(task.job_id, []), task.operation_index
        own = route[index].setup_class if 0 <= index < len(route) else ""
        return task.setup_class or self._materials.get(task.sheet_id, own)

    def is_finished(self, sheet: Sheet) -> bool:
        jobs = [self.shop.jobs[part.job_id] for part in sheet.parts if part.job_id in self.shop.jobs]
        tasks = self.tasks_on(sheet)
        last = max(task.operation_index for task in tasks) + 1 >= max(map(self.shop.stages, jobs), default=0)
        return last and all(task.end_time <= self.now for task in tasks)

    def strike(self, task: Task) -> None:
        """It has not happened."""
        self.facts.pop(key_of(task), None)
        self.happened.pop(key_of(task), None)

    def strike_stage(self, task: Task) -> None:
        """A sheet's latest task."""
        self.strike(task)
        self._indexes[task.sheet_id].remove(task.operation_index)

    def strike_sheet(self, sheet: Sheet) -> None:
        for task in self.tasks_on(sheet):
            self.strike(task)
        del self.sheets[sheet.id]

    def trim(self, sheet: Sheet, job_id: str, quantity: int) -> None:
        """Leave a job only so many parts on a sheet. One that is left with none is dropped, and its machine is free."""
        sheet = self.sheets[sheet.id]
        parts = [
            replace(p, quantity=quantity, placements=p.placements[:quantity]) if p.job_id == job_id else p
            for p in sheet.parts
        ]
        self.sheets[sheet.id] = replace(sheet, parts=[part for part in parts if part.quantity])
        if not self.sheets[sheet.id].parts:
            for task in self.tasks_on(sheet):
                del self.facts[key_of(task)]
            del self.sheets[sheet.id]

    def book_sheet(self, sheet: Sheet) -> None:
        sheet, tasks = self.sheets[sheet.id], self.tasks_on(sheet)
        for part in (part for part in sheet.parts if part.job_id in self.done):
            job = self.shop.jobs[part.job_id]
            for index in range(self.shop.stages(job)):
                self.done[job.id][index] += part.quantity
            if self.shop.stages(job) and self.done[job.id][0] >= job.quantity:
                self.hand_on(job, self.shop.stages(job) - 1, max(task.end_time for task in tasks))
        for task in tasks:
            self._book(task)
        del self.sheets[sheet.id]

    def book_route(self, job: Job, last: int) -> None:
        """Up to an operation after its sheets. What comes before that is done too, whether it has a task or not."""
        for sheet, _ in self.sheets_of(job):
            self.book_sheet(sheet)
        quantity = self.plan.quantity(job)
        self.done[job.id][: last + 1] = [max(done, quantity) for done in self.done[job.id][: last + 1]]
        for task in (task for task in self.tasks_of(job) if task.operation_index <= last):
            self._book(task)
            if quantity >= job.quantity:
                self.hand_on(job, task.operation_index, task.end_time)

    def _book(self, task: Task) -> None:
        del self.facts[key_of(task)]
        if task.end_time > self.now and not self.plan.is_outside(task):
            self.taken += [(name, task.end_time) for need, name in self.plan.duties(task) if not need.setup_only]
            self.busy_until[task.machine_id] = max(task.end_time, self.busy_until.get(task.machine_id, task.end_time))

    def hand_on(self, job: Job, index: int, end: int) -> None:
        """Done quantities have no time, so the wait for the next step becomes a release."""
        ready = end + self.shop.routes[job.id][index].transfer
        self.releases[job.id] = max(ready, self.releases.get(job.id, ready))
