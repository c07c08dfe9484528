"""What an ERP knows of the simulated floor: open orders, done quantities, closures, stock and bookings.

It is all that the planner gets to see, and it has nothing of the future.
"""

from collections import Counter
from dataclasses import replace

from sheetshop_solver.instance.crews import Crews
from sheetshop_solver.instance.hours import Calendars, hours_by_machine
from sheetshop_solver.instance.instance import Instance, key_of
from sheetshop_solver.instance.supply import after_cutting
from sheetshop_solver.model.problem import Fixed, Job, Problem
from sheetshop_solver.model.schedule import Schedule, Task
from sheetshop_solver.simulation.days import Days
from sheetshop_solver.simulation.floor import Floor
from sheetshop_solver.simulation.links import Links


def known_from(instance: Instance) -> dict[str, int]:
    """A job is known from its release, and no sooner than those it comes after. Fixed work is known from the start."""
    early = {*instance.fixed_lots, *(task.job_id for task in instance.problem.fixed.tasks)}
    for job in reversed(instance.jobs_in_order):
        early.update(job.after_job_ids if job.id in early else ())
    times: dict[str, int] = {}
    for job in instance.jobs_in_order:
        times[job.id] = (
            instance.start if job.id in early else max([instance.release(job), *(times[n] for n in job.after_job_ids)])
        )
    return times


def as_booked(plan: Schedule, export: Problem) -> Schedule:
    """What should have started, but has no booking, is put off until now. Else `freeze` would take it as running."""
    booked, now = set(map(key_of, export.fixed.tasks)), export.start_time

    def put_off(task: Task) -> Task:
        delay = 0 if key_of(task) in booked else now - task.start_time
        return replace(task, start_time=now, end_time=task.end_time + delay) if delay > 0 else task

    return replace(plan, tasks=list(map(put_off, plan.tasks)))


class Office:
    def __init__(self, days: Days, floor: Floor) -> None:
        self._days, self._floor, self._known_from = days, floor, known_from(days.orders)
        self._order_of = {scrap.spoiled_id: order for order, scrap in days.scrap.items()}
        self._exported = days.orders.start  # last
        self._finished: set[str] = set()  # by then

    def news(self) -> list[int]:
        """The moments at which orders come in or a machine breaks down."""
        breakdowns = (closure.start_time for closures in self._days.breakdowns.values() for closure in closures)
        return sorted({*self._known_from.values(), *breakdowns})

    def export(self, now: int) -> Problem | None:
        """None if there is no open order. A finished order is in one more export, with its last bookings."""
        orders, floor = self._days.orders, self._floor
        links, through = Links(self._days.stated, floor.sheets), Counter[tuple[str, int]]()
        for task in (task for task in floor.tasks.values() if task.end_time <= now):
            through.update({(job.id, task.operation_index): parts for job, parts in links.lots_of(task)})
        listed = {name for name, time in self._known_from.items() if time <= now} - self._finished
        jobs = [self._reported(job, through, listed) for job in orders.problem.jobs if job.id in listed]
        finished = {job.id for job in jobs if job.operations[-1].done_quantity == job.quantity}
        if finished == listed:
            return None
        shop, cut = self._days.shop_at(now), Counter(sheet.sheet_type_id for sheet in floor.sheets.values())
        types = [after_cutting(kind, cut[kind.id]) for kind in shop.sheet_types]
        bookings = self._bookings(shop, links, now)
        self._exported, self._finished = now, self._finished | finished
        return replace(shop, start_time=now, jobs=jobs, sheet_types=types, fixed=bookings)

    def _reported(self, job: Job, through: Counter[tuple[str, int]], listed: set[str]) -> Job:
        scrap, stated = self._floor.unseen_scrap.get(job.id), self._days.stated
        lot = stated.jobs[scrap.spoiled_id if scrap else job.id]
        done = [0] * len(job.operations)
        for index, step in enumerate(stated.routes[lot.id]):
            left = lot.quantity if index < stated.stages(lot) else step.parts
            done[index] = job.quantity - left + through[lot.id, index]
        return replace(
            job,
            operations=[replace(one, done_quantity=count) for one, count in zip(job.operations, done, strict=True)],
            after_job_ids=[name for name in job.after_job_ids if name in listed],
        )

    def _bookings(self, shop: Problem, links: Links, now: int) -> Fixed:
        """The work since the last export. A task that is running is expected to take its stated time."""
        floor, stated, calendars = self._floor, self._days.stated, Calendars(shop)
        crews = Crews(shop, calendars, hours_by_machine(shop, calendars))
        through = {
            task.sheet_id
            for task in floor.tasks.values()
            if task.end_time <= self._exported and task.operation_index == stated.stages(links.lots_of(task)[0][0]) - 1
            if task.start_time < self._exported
        }

        def booked(task: Task) -> Task:
            end = task.end_time
            if end > now:
                work = stated.work(links.lots_of(task), task.operation_index, task.machine_id)
                hours = crews.task_hours(task.machine_id, crews.duties(stated.step_of(task, floor.sheets), task))
                end = max(now + 1, hours.finish(task.start_time, task.setup_duration, work))
            sheet_id = floor.planned_sheets[task.sheet_id].id if task.sheet_id else ""
            return replace(task, sheet_id=sheet_id, job_id=self._order_of.get(task.job_id, task.job_id), end_time=end)

        tasks = [
            booked(task)
            for task in floor.tasks.values()
            if (
                task.sheet_id not in through
                if task.sheet_id
                else max(task.start_time + 1, task.end_time) > self._exported
            )
        ]
        return Fixed(sheets=[sheet for name, sheet in floor.planned_sheets.items() if name not in through], tasks=tasks)
