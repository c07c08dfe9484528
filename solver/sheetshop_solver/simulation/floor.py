"""The floor: each machine works down its list, and starts a task as soon as the parts are there."""

from collections.abc import Iterator
from dataclasses import replace

from sheetshop_solver.instance.instance import TaskKey, key_of
from sheetshop_solver.model.schedule import Schedule, Sheet, Task
from sheetshop_solver.simulation.days import Days
from sheetshop_solver.simulation.links import Links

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
        shop, ends = self._shop, {key: task.end_time for key, task in self.tasks.items()}
        free, classes = dict(shop.free_times), dict(shop.first_classes)
        for task in self.tasks.values():
            free[task.machine_id] = task.end_time
            classes[task.machine_id] = task.setup_class or classes[task.machine_id]
        waiting = (task for task in tasks if key_of(task) not in self.tasks)
        for task, lots, release, waits in links.in_order(waiting, self.tasks.values()):
            machine, index = task.machine_id, task.operation_index
            ready = max(now, release, free[machine], *(ends.get(key, NEVER) + transfer for key, transfer in waits))
            if ready >= NEVER:
                free[machine] = NEVER
                continue
            step, hours = shop.routes[lots[0][0].id][index], shop.hours[machine]
            setup, start = shop.setup(step.center_id, classes[machine], step.setup_class), hours.opening(ready)
            end = free[machine] = ends[key_of(task)] = hours.finish(start, setup + shop.work(lots, index, machine))
            classes[machine] = step.setup_class or classes[machine]
            yield replace(task, start_time=start, end_time=end, setup_duration=setup, setup_class=step.setup_class)
