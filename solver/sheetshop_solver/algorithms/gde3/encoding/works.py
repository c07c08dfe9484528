"""People and tools, suppliers and overlap as the kernels' arrays, and who does what as genes."""

import heapq
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sheetshop_solver.algorithms.gde3.encoding.machines import Machines, Rows
from sheetshop_solver.instance.crews import held_until
from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.instance.routes import Step
from sheetshop_solver.kernels.runtime.jit import Records
from sheetshop_solver.kernels.state.data import NONE
from sheetshop_solver.kernels.state.genes import ANY_UNIT
from sheetshop_solver.kernels.state.works import NEED, STEP, UNIT
from sheetshop_solver.model.problem import Job
from sheetshop_solver.model.schedule import Task

LARGEST_POOL = 16  # each duty holds a time for every member


class Tables(NamedTuple):
    steps: Records
    needs: Records
    able: NDArray[np.int32]
    units: Records
    unit_free_times: NDArray[np.int64]


class Works:
    """It has no rows unless the problem `has_any` of these rules."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._crews = instance, instance.crews
        steps = (step for route in instance.routes.values() for step in route)
        outside = any(center.is_outside for center in instance.centers.values())
        self.has_any = outside or any(step.listed_needs or step.batch for step in steps)
        self._resource_ids: list[str] = []  # by unit
        self._free_times: list[list[int]] = []  # likewise, of each member
        self._units: dict[str, list[int]] = defaultdict(list)
        self._numbers = {name: number for number, name in enumerate(self._crews.resources)}
        self._ordered = {job.id: job.quantity for job in instance.problem.jobs}
        self._add_units()
        self._steps: list[Step] = []
        self._step_rows: Rows = []
        self._need_rows: Rows = []
        self._able: list[int] = []
        self._ranges: dict[tuple[str, ...], tuple[int, int, bool]] = {}

    def _add_units(self) -> None:
        """A resource that one task may need twice has a unit for each of its count."""
        routes = self._instance.routes.values() if self._crews.resources else ()
        lists = {step.needs for route in routes for step in route if len(step.needs) > 1}
        for name, times in self._instance.unit_free_times.items():
            skills = set(self._crews.resources[name].skills)
            size = (
                1
                if len(times) < 2 or any(sum(n.skill in skills for n in needs) > 1 for needs in lists)
                else LARGEST_POOL
            )
            for first in range(0, len(times), size):
                self._units[name].append(len(self._resource_ids))
                self._resource_ids.append(name)
                self._free_times.append(sorted(times[first : first + size]))

    @property
    def duty_count(self) -> int:
        return len(self._need_rows)

    def add(self, job: Job, position: int, pin: Task | None) -> None:
        """The next of the kernels' operations."""
        instance, route, first = self._instance, self._instance.routes[job.id], len(self._need_rows)
        step = route[position]
        named = [name for _, name in self._crews.duties(step, pin)] if pin else []
        machine = pin.machine_id if pin else next(iter(self._crews.machines_for(step)), "")
        crew = named or self._crews.usual(machine, step.needs) or self._crews.usual("", step.needs) or ()
        for index, need in enumerate(step.needs):
            first_able, end_able, alike = self._range(named[index : index + 1] or self._crews.able[need.skill])
            usual = self._units[crew[index]][crew[:index].count(crew[index])]
            self._need_rows.append((len(self._steps), first_able, end_able, usual, NONE, need.setup_only, alike))
        before = instance.fact(("", job.id, position - 1)) if step.batch_before else None
        last_batch = max(0, before.end_time + route[position - 1].transfer - instance.start) if before else NONE
        ordered = self._ordered[job.id]
        batch = 0 if instance.fact(("", job.id, position + 1)) else int((step.batch or 0) * ordered)
        batches = (ordered, batch, int((step.batch_before or 0) * ordered), last_batch)
        self._step_rows.append((*batches, first, len(self._need_rows), instance.centers[step.center_id].is_outside))
        self._steps.append(step)

    def is_outside(self) -> NDArray[np.bool_]:
        """By operation."""
        return np.array([self._instance.centers[step.center_id].is_outside for step in self._steps], bool)

    def _range(self, resource_ids: Sequence[str]) -> tuple[int, int, bool]:
        if (key := tuple(resource_ids)) not in self._ranges:
            first = len(self._able)
            self._able += [unit for name in key for unit in self._units[name]]
            self._ranges[key] = (first, len(self._able), len({self._crews.hours[name] for name in key}) == 1)
        return self._ranges[key]

    def tables(self, machines: Machines) -> Tables:
        units = [
            (len(times), *machines.shifts_of(self._crews.hours[name]), self._numbers[name])
            for name, times in zip(self._resource_ids, self._free_times, strict=True)
        ]
        free = np.array([time - self._instance.start for times in self._free_times for time in times], np.int64)
        steps, needs = np.array(self._step_rows, STEP), np.array(self._need_rows, NEED)
        return Tables(steps, needs, np.array(self._able, np.int32), np.array(units, UNIT), free)

    def genes_of(self, tasks: Sequence[Task | None], is_hint: bool) -> NDArray[np.float64]:
        """By duty, from each operation's task in a schedule. Of a resource's units, the one that is free first."""
        genes, free = np.full(self.duty_count, ANY_UNIT), [list(times) for times in self._free_times]
        given: dict[int, list[int]] = {}  # the lots of a sheet have one task
        timed = sorted((task.start_time, task.end_time, index, task) for index, task in enumerate(tasks) if task)
        for _, _, index, task in timed if self.duty_count else ():
            if not self._crews.is_able(step := self._steps[index], task.resource_ids):
                continue
            if is_hint and self._lacks_crew(step, task):
                continue
            if id(task) not in given:
                units = given[id(task)] = []
                for need, name in self._crews.duties(step, task):
                    units.append(
                        min((unit for unit in self._units[name] if unit not in units), key=lambda unit: free[unit][0])
                    )
                    if (until := held_until(need, task)) > task.start_time:
                        heapq.heappushpop(free[units[-1]], until)
            for duty, unit in enumerate(given[id(task)], self._step_rows[index][4]):
                able = self._able[slice(*self._need_rows[duty][1:3])]
                genes[duty] = (able.index(unit) + 0.5) / len(able) if unit in able else ANY_UNIT
        return genes

    def _lacks_crew(self, step: Step, task: Task) -> bool:
        start = max(task.start_time, self._instance.start)
        end = start + task.end_time - task.start_time
        return any(self._crews.hours[name].has_closure(start, end) for _, name in self._crews.duties(step, task))

    def hinted_resources(self, tasks: Sequence[Task | None]) -> list[int]:
        """By duty, from each operation's task in the hint: a resource's number, or NONE."""
        found = []
        for step, task in zip(self._steps, tasks, strict=False):
            duties = self._crews.duties(step, task) if task and self._crews.is_able(step, task.resource_ids) else ()
            found += [self._numbers[name] for _, name in duties] or [NONE] * len(step.needs)
        return found

    def resource_ids(self, operation: int, units: Sequence[int]) -> tuple[str, ...]:
        """`units` are those of all duties."""
        first, end = self._step_rows[operation][4:6]
        return self._crews.resource_ids(self._steps[operation], [self._resource_ids[unit] for unit in units[first:end]])
