"""The floor: each machine and each person works down a list, and starts a task as soon as the parts are there."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from sheetshop_solver.instance.crews import held_until
from sheetshop_solver.instance.instance import TaskKey, key_of
from sheetshop_solver.model.schedule import Schedule, Sheet, Task
from sheetshop_solver.simulation.days import Days
from sheetshop_solver.simulation.links import Link, Links

NEVER = 2**62


class Floor:
    """`sheets` and `tasks` are those that have started, with the jobs and the times of the actual days."""

    def __init__(self, days: Days) -> None:
        self._days, self._shop = days, days.actual
        self.sheets: dict[str, Sheet] = {}
        self.tasks: dict[TaskKey, Task] = {}
        self.planned_sheets: dict[str, Sheet] = {}  # by their id here: as the plan had them
        self.unseen_scrap = dict(days.scrap)  # by order
        self._list: list[Task] = []  # of the last plan
        self._sheet_ids: dict[str, str] = {}  # here, by their id in the plan

    def follow(self, plan: Schedule, now: int, until: int) -> int:
        """Work from `now` on. Returns when the planner is next needed: at `until`, or a second after scrap is found."""
        for task in plan.tasks:
            if task.sheet_id and not task.operation_index and task.start_time >= (plan.start_time or 0):
                self._sheet_ids.pop(task.sheet_id, None)  # after scrap, the same program may be cut once more
        names = {sheet.id: self._name_for(sheet) for sheet in plan.sheets}
        planned = {names[sheet.id]: sheet for sheet in plan.sheets}
        sheets = {name: self._actual_sheet(name, sheet) for name, sheet in planned.items()} | self.sheets
        tasks = [
            replace(task, sheet_id=names.get(task.sheet_id, ""), job_id=self._lot(task.job_id, task.operation_index))
            for task in plan.tasks
        ]
        # A plan may count a sheet that is under way as done parts. The floor still finishes it, and first.
        listed = set(map(key_of, tasks))
        owed = (task for task in self._list if task.sheet_id in self.sheets and key_of(task) not in listed)
        tasks = self._list = [
            *(
                replace(task, start_time=-NEVER, end_time=task.operation_index)
                for task in owed
                if key_of(task) not in self.tasks
            ),
            *tasks,
        ]
        links = Links(self._shop, sheets)
        run = self.tasks | {key_of(task): task for task in self._timed(links, tasks, now)}

        found = {
            order: max(run[key].end_time if key in run else NEVER for key in links.last_tasks(self._shop.jobs[spoiled]))
            for order, (spoiled, _, _) in self.unseen_scrap.items()
        }
        until = min([until, *(time + 1 for time in found.values())])
        self.unseen_scrap = {order: scrap for order, scrap in self.unseen_scrap.items() if found[order] >= until}
        self.tasks = {key: task for key, task in run.items() if task.start_time < until}
        for name in (name for name in planned if (name, "", 0) in self.tasks and name not in self.sheets):
            self.sheets[name], self.planned_sheets[name] = sheets[name], planned[name]
            self._sheet_ids[planned[name].id] = name
        return until

    def _name_for(self, sheet: Sheet) -> str:
        name = sheet.id
        while name in self.sheets:
            name += "+"
        return self._sheet_ids.get(sheet.id, name)

    def _lot(self, order: str, index: int) -> str:
        scrap = self.unseen_scrap.get(order)
        return scrap.spoiled_id if scrap and index <= scrap.step else order

    def _actual_sheet(self, name: str, sheet: Sheet) -> Sheet:
        return replace(sheet, id=name, parts=[replace(part, job_id=self._lot(part.job_id, 0)) for part in sheet.parts])

    def _timed(self, links: Links, tasks: list[Task], now: int) -> Iterator[Task]:
        """Those that have not started, as far as they can run. Work that follows scrap holds up its machine."""
        shop, run = self._shop, dict(self.tasks)
        free, classes = dict(shop.free_times), dict(shop.first_classes)
        units = {name: sorted(times) for name, times in shop.unit_free_times.items()}  # when each is free

        def occupy(task: Task) -> None:
            if not shop.center_of[task.machine_id].is_outside:
                free[task.machine_id] = task.end_time
            classes[task.machine_id] = task.setup_class or classes[task.machine_id]
            for need, name in shop.crews.duties(shop.step_of(task, links.sheets), task):
                if (until := held_until(need, task)) > task.start_time:
                    units[name] = sorted([*units[name], until])[1:]

        for task in self.tasks.values():
            occupy(task)
        waiting = (task for task in tasks if key_of(task) not in self.tasks)
        for link in links.in_order(waiting, self.tasks.values()):
            machine, awaited = link.task.machine_id, [*link.waits, *filter(None, [link.batches])]
            if free[machine] < NEVER and link.release < NEVER and all(key in run for key, _ in awaited):
                ready = max(now, link.release, free[machine], *(run[key].end_time + lag for key, lag in link.waits))
                task = run[key_of(link.task)] = self._run(link, ready, classes[machine], units, run)
                occupy(task)
                yield task
            elif not shop.center_of[machine].is_outside:
                free[machine] = NEVER

    def _run(
        self, link: Link, ready: int, previous: str, units: dict[str, list[int]], run: dict[TaskKey, Task]
    ) -> Task:
        """As soon as its crew is free, and late enough not to run out of parts. `previous` is its machine's class."""
        shop, machine, index = self._shop, link.task.machine_id, link.task.operation_index
        step, hours = shop.routes[link.lots[0][0].id][index], shop.crews.task_hours(machine, link.duties)
        setup = shop.setup(step.center_id, previous, step.setup_class) + shop.own_setup(link.lots, index)
        work, least_end = shop.work(link.lots, index, machine), ready
        held = Counter(name for need, name in link.duties if setup or (work and not need.setup_only))
        ready = max([ready, *(units[name][count - 1] for name, count in held.items())])
        if link.batches:
            before, lag = run[link.batches[0]], link.batches[1]
            ready = max(ready, shop.first_batch_of(before) + lag)
            least_end = hours.for_work.finish(before.end_time + lag, step.last_batch(work))
        start = hours.start_ending_from(shop.hours[machine].opening(ready), setup, work, least_end)
        return replace(
            link.task,
            start_time=start,
            end_time=hours.finish(start, setup, work),
            setup_duration=setup,
            setup_class=step.setup_class,
            setup_end_time=hours.for_setup.finish(start, setup) if link.task.resource_ids else None,
        )
