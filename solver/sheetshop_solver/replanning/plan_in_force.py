"""The plan in force, read against the problem as it is now. Jobs, routes and machines may have changed since."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace

from sheetshop_solver.instance.crews import Duty
from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.instance.task_hours import TaskHours
from sheetshop_solver.model.problem import Job
from sheetshop_solver.model.report import JobReport
from sheetshop_solver.model.schedule import Schedule, Task


class PlanInForce:
    """`shop` is the instance of the problem with nothing done or fixed, from the plan's first task on."""

    def __init__(self, schedule: Schedule, shop: Instance) -> None:
        self.shop, self.sheets = shop, {sheet.id: sheet for sheet in schedule.sheets}
        self._reports = {job.job_id: job for job in schedule.report.jobs} if schedule.report else {}
        self.machines = {one.machine_id: one for one in schedule.report.machines} if schedule.report else {}
        self.stock = (
            {(m.material, m.thickness_mm, m.sheet_type_id) for m in schedule.report.materials}
            if schedule.report
            else set()
        )
        self.is_replan = bool(schedule.report and schedule.report.movement)
        self.made = made_at(schedule)
        self._on_sheets = Counter[str]()
        for part in (part for sheet in schedule.sheets for part in sheet.parts):
            self._on_sheets[part.job_id] += part.quantity
        tasks = sorted(schedule.tasks, key=lambda task: (task.start_time, task.end_time))
        tasks = [task for task in tasks if not task.sheet_id or task.sheet_id in self.sheets]
        self._last_facts: dict[str, int] = {}
        for task in filter(self.was_fact, tasks):
            self._last_facts[task.machine_id] = max(task.end_time, self._last_facts.get(task.machine_id, task.end_time))
        centers: dict[str, dict[int, str | None]] = defaultdict(dict)
        for task in tasks:
            center = shop.center_of.get(task.machine_id)
            for name in self.job_ids(task):
                centers[name][task.operation_index] = center.id if center else None
        self._places = {name: _places(shop.jobs[name], known) for name, known in centers.items() if name in shop.jobs}
        self.gone = [name for name in centers if name not in shop.jobs]
        self.rerouted = [name for name, places in self._places.items() if places != {n: n for n in centers[name]}]
        self.tasks = [moved for task in tasks if (moved := self._renumbered(task))]

    def _renumbered(self, task: Task) -> Task | None:
        """None if its operation has left the route."""
        index = self._places.get(task.job_id, {task.operation_index: task.operation_index}).get(task.operation_index)
        return (
            None if index is None else task if index == task.operation_index else replace(task, operation_index=index)
        )

    def job_ids(self, task: Task) -> list[str]:
        return [part.job_id for part in self.sheets[task.sheet_id].parts] if task.sheet_id else [task.job_id]

    def duties(self, task: Task) -> list[Duty]:
        """Of its resources, those that the shop still has, for the needs that its step still has."""
        is_known = task.resource_ids and (not task.sheet_id or task.sheet_id in self.sheets)
        job = next(filter(None, map(self.shop.jobs.get, self.job_ids(task))), None) if is_known else None
        if not job or not self.shop.is_on_route(task, job):
            return []
        return self.shop.crews.duties(self.shop.routes[job.id][task.operation_index], task)

    def hours_of(self, task: Task) -> TaskHours:
        return self.shop.crews.task_hours(task.machine_id, self.duties(task))

    def is_outside(self, task: Task) -> bool:
        return task.machine_id in self.shop.machines and self.shop.center_of[task.machine_id].is_outside

    def was_fact(self, task: Task) -> bool:
        return self.made is not None and task.start_time < self.made

    def time_left(self, machine_id: str, end: int) -> int:
        """In working time from when it was made, of the work under way that was to end then. 0 if that is not known."""
        machine = self.machines.get(machine_id)
        return int(machine.running_seconds) if machine and end >= self._last_facts.get(machine_id, end) else 0

    def busy_until(self, machine_id: str) -> int | None:
        """With work that it had as done quantities, in the hours that the machine has now."""
        until = self.machines[machine_id].busy_until_time if machine_id in self.machines else None
        if until is None or self.made is None or machine_id not in self.shop.machines:
            return None
        left = self.time_left(machine_id, until)
        return self.shop.hours[machine_id].finish(self.made, left) if left else until

    def knows(self, job: Job) -> bool:
        return job.id in self._places or job.id in self._reports

    def quantity(self, job: Job) -> int:
        """That the plan was made for."""
        return self._report(job).quantity or self._on_sheets[job.id] or job.quantity

    def done(self, job: Job) -> list[int]:
        """By operation, the parts that were through before the plan was made, and have no task in it."""
        old, places = self._report(job).done_quantities, self._places.get(job.id, {})
        done = [*old, *[0] * len(job.operations)][: len(job.operations)]
        if old and job.id in self.rerouted:
            first = min(places.values(), default=len(done))
            done = [old[0] * (index < first) for index in range(len(done))]
            for before, index in places.items():
                done[index] = old[before] if before < len(old) else 0
        return [max(done[index:]) for index in range(len(done))] if old else done

    def release(self, job: Job) -> int | None:
        """As far as work that it had as done quantities holds the job back. Any more was the job's own release."""
        release = self._report(job).release_time
        if release is None or self.made is None:
            return None
        busy = max([self.made, *(one.busy_until_time or self.made for one in self.machines.values())])
        return min(release, busy + max(step.transfer for step in self.shop.routes[job.id]))

    def _report(self, job: Job) -> JobReport:
        return self._reports.get(job.id) or JobReport(job.id, 0, 0)


def made_at(schedule: Schedule) -> int | None:
    """The start of its problem. A schedule of release 0.1 tells it only by its makespan."""
    if schedule.start_time is not None or not schedule.metrics.makespan_seconds or not schedule.tasks:
        return schedule.start_time
    return max(task.end_time for task in schedule.tasks) - int(schedule.metrics.makespan_seconds)


def _places(job: Job, centers: Mapping[int, str | None]) -> dict[int, int]:
    """Where each operation of the plan is in the route now. Its work centre is None if its machine has gone.

    One that has no like in the route is taken to have become whatever is new in its place.
    """
    route = [operation.work_center_id for operation in job.operations]
    if all(0 <= index < len(route) and center in (None, route[index]) for index, center in centers.items()):
        return {index: index for index in centers}
    places, after = dict[int, int](), 0
    for index, center in sorted(centers.items()):
        if center in route[after:]:
            places[index] = route.index(center, after)
            after = places[index] + 1
    for index in sorted(centers.keys() - places.keys()):
        free = max((place + 1 for other, place in places.items() if other < index), default=0)
        if free < min([len(route), *(places[other] for other in places if other > index)]):
            places[index] = free
    return places
