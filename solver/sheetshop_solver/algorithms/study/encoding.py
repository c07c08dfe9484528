"""From a problem to the repair's arrays, and from a repaired individual to a schedule."""

from dataclasses import dataclass

import numpy as np

from sheetshop_solver.algorithms.core.schedules import Setups, horizon, release_of, schedule_of, sheet_of
from sheetshop_solver.algorithms.study.repair import JOB, SCORE, SLOT, Assignment, Matrices, Reals, Scratch, repair_all
from sheetshop_solver.instance import capacity
from sheetshop_solver.kernels.runtime.jit import Records
from sheetshop_solver.model.problem import Problem
from sheetshop_solver.model.schedule import Schedule, Sheet, Task


@dataclass(frozen=True, slots=True)
class Trials:
    """One generation's individuals, repaired and scored."""

    assignments: Assignment  # each field has a row for each individual
    scores: Records
    objectives: Reals  # waste in m² and weighted tardiness


class Encoding:
    """An individual is a job × centre matrix of start times and then a job × sheet matrix of flags, row by row."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._types = sorted(problem.sheet_types, key=lambda kind: kind.area_mm2)
        self._machines = [machine for center in problem.work_centers for machine in center.machines]
        self._parts_area = sum(job.lot_area_mm2 for job in problem.jobs)
        self.matrices = self._matrices()

    def _matrices(self) -> Matrices:
        problem, centers, count = self._problem, self._problem.work_centers, len(self._problem.jobs)
        numbers = {center.id: number for number, center in enumerate(centers)}
        setups, sheet_centers = [Setups(center) for center in centers], capacity.sheet_center_ids(problem)
        families = [family for job in problem.jobs if (family := capacity.family_of(job, sheet_centers))]
        jobs, fits = np.zeros(count, JOB), np.zeros((count, len(self._types)), np.int64)
        routes, work = np.zeros((2, count, len(centers)), np.int64)
        classes = [[""] * count for _ in centers]
        for row, (job, family) in enumerate(zip(problem.jobs, families, strict=True)):
            due = np.inf if job.due_time is None else job.due_time - problem.start_time
            lot, steps = capacity.lot_units(job), (len(family.sheet_route), len(job.operations))
            jobs[row] = (families.index(family), lot, release_of(problem, job), *steps, due, job.weight)
            serving = {kind.id for kind in capacity.types_for(family, self._types)}
            fits[row] = [kind.id in serving and capacity.part_fits(job, kind) for kind in self._types]
            for index, operation in enumerate(job.operations):
                center = routes[row, index] = numbers[operation.work_center_id]
                work[row, center], classes[center][row] = operation.duration, setups[center].class_of(job, operation)
        tables = list(zip(setups, classes, strict=True))
        initial = [(at, machine.initial_setup_class, names) for at, names in tables for machine in at.center.machines]
        return Matrices(
            jobs=jobs,
            routes=routes,
            work=work,
            has_class=np.array([[bool(names[row]) for names in classes] for row in range(count)], np.int64),
            first_machine=np.cumsum([0, *(len(center.machines) for center in centers)], dtype=np.int64),
            first_setups=np.array([[at.between(a, b) for b in names] for at, a, names in initial], np.int64),
            setups=np.array([[[at.between(a, b) for b in names] for a in names] for at, names in tables], np.int64),
            fits=fits,
            capacities=np.array([capacity.capacity_units(kind) for kind in self._types], np.int64),
            areas=np.array([kind.area_mm2 for kind in self._types], np.float64),
            horizon=float(max(1, horizon(problem))),
        )

    def repair(self, genes: Reals, random: np.random.Generator) -> Trials:
        """Repair the rows of `genes` in place."""
        size, (jobs, centers) = len(genes), self.matrices.work.shape
        starts = genes[:, : jobs * centers].reshape(size, jobs, centers).copy()
        flags = genes[:, jobs * centers :].reshape(size, jobs, jobs).copy()
        sheets, types = np.zeros((2, size, jobs), np.int64)
        assignments, scores = Assignment(sheets, types, np.zeros((size, jobs, centers), SLOT)), np.zeros(size, SCORE)
        scratch = Scratch(np.zeros(jobs), *(np.zeros(n, np.int64) for n in (jobs, jobs, *[len(self._machines)] * 2)))
        repair_all(self.matrices, starts, flags, random.random((size, jobs)), assignments, scores, scratch)
        genes[:, : jobs * centers], genes[:, jobs * centers :] = starts.reshape(size, -1), flags.reshape(size, -1)
        waste = np.round((scores["area"] - self._parts_area) / 1e6, 9)
        return Trials(assignments, scores, np.column_stack([waste, scores["tardiness"]]))

    def schedule_of(self, trials: Trials, one: int) -> Schedule:
        """Of an individual without violation."""
        problem, matrices = self._problem, self.matrices
        on, types, slots = (field[one].tolist() for field in trials.assignments)
        turns = trials.assignments.slots["turn"][one]
        numbers = dict.fromkeys(
            on[row] for row in sorted(range(len(on)), key=lambda row: turns[row, matrices.routes[row, 0]])
        )
        sheets: dict[int, Sheet] = {}
        for number in numbers:
            members = [job for row, job in enumerate(problem.jobs) if on[row] == number]
            sheets[number] = sheet_of(len(sheets) + 1, self._types[types[number]].id, members)
        tasks = {}
        for row, job in enumerate(problem.jobs):
            for index in range(len(job.operations)):
                machine, start, end, setup, turn = slots[row][matrices.routes[row, index]]
                owner = (sheets[on[row]].id, "") if index < matrices.jobs["sheet_steps"][row] else ("", job.id)
                times = (problem.start_time + start, problem.start_time + end)
                tasks[turn, index] = Task(self._machines[machine].id, *owner, index, *times, setup)
        return schedule_of(problem, list(sheets.values()), (tasks[key] for key in sorted(tasks)))
