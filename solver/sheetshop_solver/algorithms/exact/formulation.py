"""The whole model, and the way between its solutions and schedules."""

from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise

from ortools.sat.python.cp_model import CpModel, IntVar

from sheetshop_solver.algorithms.core.schedules import release_of, schedule_of, sheet_of
from sheetshop_solver.algorithms.exact.batches import Batching
from sheetshop_solver.algorithms.exact.sequences import Sequencing, TaskChoice
from sheetshop_solver.algorithms.exact.tardiness import Tardiness
from sheetshop_solver.model.problem import Problem
from sheetshop_solver.model.schedule import Schedule, Sheet, Task

Solution = Callable[[IntVar], int]


class Formulation:
    """`poll` is called often while the model is built, and may raise to stop that."""

    def __init__(self, problem: Problem, poll: Callable[[], None]) -> None:
        self._problem, self._model = problem, CpModel()
        self.batching = Batching(self._model, problem, poll)
        self._sequencing = Sequencing(self._model, problem, self.batching, poll)
        self.tardiness = Tardiness(self._model, problem, self._sequencing)
        self._model.minimize(self.tardiness.units)

    def capped(self, area: int, start: Schedule | None) -> CpModel:
        """The model for at most so much sheet area, and with a schedule for the solver to start from."""
        model = self._model.clone()
        model.add(self.batching.area <= area)
        if start:
            self._hint(model, start)
        return model

    def _hint(self, model: CpModel, schedule: Schedule) -> None:
        position = {job.id: number for number, job in enumerate(self._problem.jobs)}
        leaders = {s.id: min((part.job_id for part in s.parts), key=position.__getitem__) for s in schedule.sheets}
        led_by = {part.job_id: leaders[sheet.id] for sheet in schedule.sheets for part in sheet.parts}
        types = {leaders[sheet.id]: sheet.sheet_type_id for sheet in schedule.sheets}
        for sheet in self.batching.sheets:
            for job, is_on in sheet.members:
                model.add_hint(is_on, led_by[job.id] == sheet.leader.id)
            for name, is_chosen in sheet.types.items():
                model.add_hint(is_chosen, types.get(sheet.leader.id) == name)
        tasks = {(leaders.get(task.sheet_id, task.job_id), task.operation_index): task for task in schedule.tasks}
        for choices in self._sequencing.tasks.values():
            for choice in choices:
                task = tasks.get((choice.job.id, choice.index))
                for name, runs in choice.machines.items():
                    model.add_hint(runs, task is not None and task.machine_id == name)
                if task:
                    model.add_hint(choice.start, task.start_time - self._problem.start_time)
                    model.add_hint(choice.end, task.end_time - self._problem.start_time)

    def schedule_of(self, value: Solution) -> Schedule:
        queues, origin = self._queues(value), self._problem.start_time
        sheets: dict[str, Sheet] = {}  # by leader
        led_by: dict[tuple[str, int], str] = {}  # a job's sheet operation -> the sheet's leader
        for sheet in (sheet for sheet in self.batching.sheets if value(sheet.used)):
            jobs = [job for job, is_on in sheet.members if value(is_on)]
            type_id = next(name for name, is_chosen in sheet.types.items() if value(is_chosen))
            sheets[sheet.leader.id] = sheet_of(len(sheets) + 1, type_id, jobs)
            led_by |= {(job.id, index): sheet.leader.id for job in jobs for index in range(sheet.steps)}
        starts, tasks = self._earliest_starts(value, queues, led_by), []
        for machine_id, queue in queues.items():
            for task in queue:
                owner = (sheets[task.job.id].id, "") if task.on_sheet else ("", task.job.id)
                start = origin + starts[task]
                tasks.append(Task(machine_id, *owner, task.index, start, start + value(task.length), value(task.setup)))
        return schedule_of(self._problem, list(sheets.values()), tasks)

    def _queues(self, value: Solution) -> dict[str, list[TaskChoice]]:
        """Each machine's tasks in order. Times alone do not give it where tasks of no length change the class."""
        queues = defaultdict(list)
        for tasks in self._sequencing.tasks.values():
            for task in sorted(tasks, key=lambda task: (value(task.start), value(task.end))):
                for name in (name for name, runs in task.machines.items() if value(runs)):
                    queues[name].append(task)
        for name, arcs in self._sequencing.arcs.items():
            successors = {before: after for before, after, is_taken in arcs if value(is_taken)}
            queues[name], last = [], None
            while last := successors.get(last):
                queues[name].append(last)
        return queues

    def _earliest_starts(
        self, value: Solution, queues: dict[str, list[TaskChoice]], led_by: dict[tuple[str, int], str]
    ) -> dict[TaskChoice, int]:
        """The solver lets work wait wherever that costs nothing. Keep its orders, and take the waiting out."""
        tasks = {(task.job.id, task.index): task for queue in queues.values() for task in queue}
        starts = dict.fromkeys(tasks.values(), 0)
        pairs = [pair for queue in queues.values() for pair in pairwise(queue)]
        for job in self._problem.jobs:
            route = [tasks[led_by.get((job.id, index), job.id), index] for index in range(len(job.operations))]
            starts[route[0]] = max(starts[route[0]], release_of(self._problem, job))
            pairs += pairwise(route)
        pairs.sort(key=lambda pair: value(pair[0].start))
        while any(starts[after] < starts[before] + value(before.length) for before, after in pairs):
            for before, after in pairs:
                starts[after] = max(starts[after], starts[before] + value(before.length))
        return starts
