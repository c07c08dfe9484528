"""What each task of a plan waits for, on a floor that keeps to the order of its lists."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from graphlib import TopologicalSorter
from typing import NamedTuple

from sheetshop_solver.instance.crews import Duty
from sheetshop_solver.instance.instance import Instance, Lot, TaskKey, key_of
from sheetshop_solver.instance.supply import ALWAYS, arrivals
from sheetshop_solver.model.problem import Job
from sheetshop_solver.model.schedule import Sheet, Task


class Link(NamedTuple):
    task: Task
    lots: list[Lot]
    release: int
    waits: list[tuple[TaskKey, int]]  # the tasks that must have ended, each with the transfer that follows it
    duties: Sequence[Duty] = ()
    batches: tuple[TaskKey, int] | None = None  # the task that sends it parts ahead, likewise


class Links:
    def __init__(self, instance: Instance, sheets: Mapping[str, Sheet]) -> None:
        self._instance, self.sheets = instance, sheets
        self._sheet_ids = defaultdict(list)
        for sheet in sheets.values():
            for part in sheet.parts:
                self._sheet_ids[part.job_id].append(sheet.id)

    def in_order(self, tasks: Iterable[Task], started: Iterable[Task] = ()) -> Iterator[Link]:
        """Each after those that it waits for, and after the one before it on each list. Raises `CycleError`.

        Deliveries go to the sheets in the order of the plan, once those that have `started` have had theirs.
        """
        tasks, arrived = list(tasks), dict[str, int]()
        if self._instance.supplies:
            first = [replace(task, start_time=ALWAYS) for task in started]
            arrived = arrivals(self._instance.problem, self.sheets, [*first, *tasks])
        links, graph, last_on = {}, TopologicalSorter[TaskKey](), dict[tuple[str, str], TaskKey]()
        for task in sorted(tasks, key=lambda task: (task.start_time, task.end_time)):
            links[key := key_of(task)] = link = self._link(task, arrived)
            lists = [("machine", task.machine_id), *(("resource", name) for _, name in link.duties)]
            awaited = [one for one, _ in (*link.waits, *filter(None, [link.batches]))]
            graph.add(key, *(last_on[one] for one in lists if one in last_on), *awaited)
            last_on.update(dict.fromkeys(lists, key))
        return (links[key] for key in list(graph.static_order()) if key in links)

    def lots_of(self, task: Task) -> list[Lot]:
        if task.sheet_id:
            return self._instance.lots_on(self.sheets[task.sheet_id])
        return [(self._instance.jobs[task.job_id], self._instance.routes[task.job_id][task.operation_index].parts)]

    def last_tasks(self, job: Job) -> list[TaskKey]:
        return self._tasks_at(job, len(job.operations) - 1)

    def _tasks_at(self, job: Job, index: int) -> list[TaskKey]:
        """For parts that have no sheet yet, it names a task that will never run."""
        on_sheets = self._sheet_ids[job.id] if index < self._instance.stages(job) else ()
        return [(name, "", index) for name in on_sheets] or [("", job.id, index)]

    def _link(self, task: Task, arrived: Mapping[str, int]) -> Link:
        instance, index, lots = self._instance, task.operation_index, self.lots_of(task)
        jobs = [job for job, _ in lots]
        step = instance.routes[jobs[0].id][index]
        duties = instance.crews.duties(step, task)
        if instance.fact(key_of(task)):
            return Link(task, lots, instance.start, [], duties)
        if index == instance.first_step(jobs[0]):
            awaited = [instance.jobs[name] for job in jobs for name in job.after_job_ids]
            waits = [(key, 0) for job in awaited for key in self.last_tasks(job)]
            return Link(
                task, lots, max(arrived.get(task.sheet_id, ALWAYS), *map(instance.release, jobs)), waits, duties
            )
        transfer = max(instance.routes[job.id][index - 1].transfer for job in jobs)
        before = [(task.sheet_id, "", index - 1)] if task.sheet_id else self._tasks_at(jobs[0], index - 1)
        if step.batch_before:
            return Link(task, lots, instance.start, [], duties, (before[0], transfer))
        return Link(task, lots, instance.start, [(key, transfer) for key in before], duties)
