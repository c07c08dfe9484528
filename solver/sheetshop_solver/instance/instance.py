"""A valid problem, indexed by id, with what its fixed work leaves to plan."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from graphlib import TopologicalSorter
from itertools import count

from sheetshop_solver.instance import capacity
from sheetshop_solver.instance.crews import Crews, held_until
from sheetshop_solver.instance.formats import formats_by_family
from sheetshop_solver.instance.hours import Calendars, hours_by_machine
from sheetshop_solver.instance.outlines import sized
from sheetshop_solver.instance.prices import Prices
from sheetshop_solver.instance.routes import Step, parts_left, route_of
from sheetshop_solver.instance.supply import supplies_of, total_stock
from sheetshop_solver.instance.task_hours import TaskHours
from sheetshop_solver.model.problem import Job, Problem, SheetType
from sheetshop_solver.model.schedule import Sheet, Task

TaskKey = tuple[str, str, int]  # sheet id, job id, operation index; one of the ids is empty
Lot = tuple[Job, int]  # so many parts of a job, which go through a task together


def key_of(task: Task) -> TaskKey:
    return task.sheet_id, task.job_id, task.operation_index


def content_of(sheet: Sheet) -> tuple[object, ...]:
    """All that its cutting program depends on."""
    places = (sorted((at.x_mm, at.y_mm, at.rotated, at.angle_deg) for at in part.placements) for part in sheet.parts)
    return sheet.sheet_type_id, *sorted((p.job_id, p.quantity, *at) for p, at in zip(sheet.parts, places, strict=True))


class Instance:
    """`jobs` are those with work left. The quantity of one that is cut from sheets is that of its parts not yet cut."""

    def __init__(self, problem: Problem) -> None:
        problem = sized(problem)
        self.problem, self.start = problem, problem.start_time
        self.shapes = {shape.id: shape for shape in problem.shapes}
        self.types = {kind.id: kind for kind in problem.sheet_types}
        self.centers = {center.id: center for center in problem.work_centers}
        self.machines = {machine.id: machine for center in problem.work_centers for machine in center.machines}
        self.center_of = {machine.id: center for center in problem.work_centers for machine in center.machines}
        self.hours = hours_by_machine(problem, calendars := Calendars(problem))
        self.crews = Crews(problem, calendars, self.hours)
        self.jobs = {job.id: job for job in problem.jobs}
        self._first_steps: dict[str, int] = {}
        self._drop_done_work()
        cutting = capacity.sheet_center_ids(problem)
        uncut = (job for job in self.jobs.values() if job.id not in self._first_steps)
        self.families = {job.id: family for job in uncut if (family := capacity.family_of(job, cutting))}
        formats_for = formats_by_family(problem)
        self.formats = {family: formats_for(family) for family in set(self.families.values())}
        self.family_types = {family: formats.types for family, formats in self.formats.items()}
        self.changeovers = {
            center.id: {(change.from_class, change.to_class): change.duration for change in center.changeovers}
            for center in problem.work_centers
        }
        self._index_fixed_work()

    def _drop_done_work(self) -> None:
        for job in (job for job in self.problem.jobs if job.operations[0].done_quantity):
            left = parts_left(job, self.centers)
            if not left[-1]:
                del self.jobs[job.id]
            elif not left[0]:
                self._first_steps[job.id] = left.count(0)
            elif self.centers[job.operations[0].work_center_id].works_on_sheets:
                self.jobs[job.id] = replace(job, quantity=left[0])
        for name, job in self.jobs.items() if len(self.jobs) < len(self.problem.jobs) else ():
            if job.after_job_ids:  # a complete job holds up no other
                self.jobs[name] = replace(job, after_job_ids=[one for one in job.after_job_ids if one in self.jobs])

    def _index_fixed_work(self) -> None:
        fixed = self.problem.fixed
        self.fixed_tasks = {key_of(task): task for task in fixed.tasks}
        self.fixed_sheets = {sheet.id: sheet for sheet in fixed.sheets}
        self.fixed_lots: dict[str, Counter[str]] = defaultdict(Counter)  # by job: its parts on each fixed sheet
        for sheet in fixed.sheets:
            for part in sheet.parts:
                self.fixed_lots[part.job_id][sheet.id] += part.quantity
        self.fixed_lots = dict(self.fixed_lots)
        # What the facts leave of each machine, and the pins that are still to come on it.
        self.free_times = {
            name: self.start if machine.busy_until_time is None else max(self.start, machine.busy_until_time)
            for name, machine in self.machines.items()
        }
        self.first_classes = {name: machine.initial_setup_class for name, machine in self.machines.items()}
        self.pins: dict[str, list[Task]] = {name: [] for name in self.machines}
        for task in sorted(fixed.tasks, key=lambda task: (task.start_time, task.end_time)):
            if task.start_time >= self.start:
                self.pins[task.machine_id].append(task)
            elif not self.center_of[task.machine_id].is_outside:
                self.free_times[task.machine_id] = max(self.free_times[task.machine_id], task.end_time)
                self.first_classes[task.machine_id] = self.class_of(task) or self.first_classes[task.machine_id]
        begun = {task.sheet_id for task in fixed.tasks if task.start_time < self.start}
        taken = Counter(sheet.sheet_type_id for sheet in fixed.sheets if sheet.id not in begun)
        totals = ((name, total_stock(kind)) for name, kind in self.types.items())
        self.stock = {name: total - taken[name] for name, total in totals if total is not None}  # with deliveries
        self.supplies, self.prices = supplies_of(self.problem), Prices(self.problem)
        first_tasks = {task.sheet_id for task in fixed.tasks if not task.operation_index}
        self.unpinned_sheets = self.fixed_sheets.keys() - begun - first_tasks  # fixed, and free to start at any time

    @cached_property
    def routes(self) -> dict[str, list[Step]]:
        routes = {job.id: route_of(job, self.centers) for job in self.problem.jobs}
        for job in self.problem.jobs if self.problem.resources else ():
            routes[job.id] = self.crews.staffed(job, routes[job.id])
        return routes

    @cached_property
    def unit_free_times(self) -> dict[str, list[int]]:
        """By resource: when the facts leave each of its count free, for as many as could be busy at once."""
        ends: dict[str, list[int]] = {name: [] for name in self.crews.resources}
        for task in (task for task in self.problem.fixed.tasks if task.start_time < self.start < task.end_time):
            for need, name in self.crews.duties(self.step_of(task), task):
                ends[name].append(max(self.start, held_until(need, task)))
        lists = {(step.center_id, step.needs) for route in self.routes.values() for step in route} if ends else set()
        at_once: dict[str, Counter[str]] = defaultdict(Counter)  # by skill and centre
        for center, needs in lists:
            for skill, each in Counter(need.skill for need in needs).items():
                at_once[skill][center] = max(at_once[skill][center], each * len(self.centers[center].machines))
        free = {}
        for name, resource in self.crews.resources.items():
            most = sum(at_once[skill].total() for skill in set(resource.skills))
            free[name] = [*sorted(ends[name], reverse=True), *[self.start] * min(most, resource.count)][
                : resource.count
            ]
        return free

    def fact(self, key: TaskKey) -> Task | None:
        task = self.fixed_tasks.get(key)
        return task if task and task.start_time < self.start else None

    def step_of(self, task: Task, sheets: Mapping[str, Sheet] | None = None) -> Step:
        """Of a fixed task, or of one on any of `sheets`. A sheet's jobs have the same class and the same needs."""
        name = (sheets or self.fixed_sheets)[task.sheet_id].parts[0].job_id if task.sheet_id else task.job_id
        return self.routes[name][task.operation_index]

    def class_of(self, task: Task, sheets: Mapping[str, Sheet] | None = None) -> str:
        return self.step_of(task, sheets).setup_class

    def hours_of(self, task: Task, sheets: Mapping[str, Sheet] | None = None) -> TaskHours:
        holds = self.crews.duties(self.step_of(task, sheets), task) if task.resource_ids else ()
        return self.crews.task_hours(task.machine_id, holds)

    def is_eligible(self, machine_id: str, step: Step) -> bool:
        center = self.center_of.get(machine_id)
        return center is not None and center.id == step.center_id and machine_id in (step.durations or [machine_id])

    def is_on_route(self, task: Task, job: Job) -> bool:
        """Whether a task of an older plan is still a step of the job, on a machine that may do it."""
        route, index = self.routes[job.id], task.operation_index
        if not 0 <= index < len(route):
            return False
        return route[index].on_sheet == bool(task.sheet_id) and self.is_eligible(task.machine_id, route[index])

    def lots_on(self, sheet: Sheet) -> list[Lot]:
        return [(self.jobs[part.job_id], part.quantity) for part in sheet.parts]

    def lots_of(self, task: Task, sheets: Mapping[str, Sheet] | None = None) -> list[Lot]:
        """Of a fixed task, or of one on any of `sheets`."""
        if task.sheet_id:
            return self.lots_on((sheets or self.fixed_sheets)[task.sheet_id])
        return [(self.jobs[task.job_id], self.jobs[task.job_id].quantity)]

    def own_setup(self, lots: Sequence[Lot], index: int) -> int:
        """Of a task, on top of `setup`."""
        return max(self.routes[job.id][index].own_setup for job, _ in lots) if self.has_own_setups else 0

    @cached_property
    def has_own_setups(self) -> bool:
        return any(operation.setup_duration for job in self.problem.jobs for operation in job.operations)

    def work(self, lots: Sequence[Lot], index: int, machine_id: str) -> int:
        """Of a task, without setup: the sum of each lot's share of its job's duration, rounded up once."""
        whole, shares = 0, 0.0
        for job, quantity in lots:
            step = self.routes[job.id][index]
            seconds = step.duration_on(machine_id)
            if step.on_sheet and quantity != step.parts:
                seconds, rest = divmod(seconds * quantity, step.parts)
                shares += rest / step.parts
            whole += seconds
        return whole + math.ceil(shares - 1e-9) if shares else whole

    def work_of(self, task: Task) -> int:
        """Of a fixed task, without setup."""
        return self.work(self.lots_of(task), task.operation_index, task.machine_id)

    def first_batch_of(self, task: Task) -> int:
        """When a job's task has done the parts that it sends ahead first. A fact goes by the work that it has left."""
        hours, step = self.hours_of(task), self.step_of(task)
        work = step.duration_on(task.machine_id)
        if task.start_time >= self.start:
            return hours.finish(task.start_time, task.setup_duration, step.first_batch(work))
        left = hours.for_work.worked(self.start, max(self.start, task.end_time))
        return hours.for_work.finish(self.start, max(0, left - work + step.first_batch(work)))

    def stages(self, job: Job) -> int:
        """The number of its sheet operations, or 0 if they are done."""
        family = self.families.get(job.id)
        return len(family.sheet_route) if family else 0

    def first_step(self, job: Job) -> int:
        """The first that has anything left."""
        return self._first_steps.get(job.id, 0)

    def job_steps(self, job: Job) -> range:
        """Those after its sheets that have anything left."""
        return range(self.stages(job) or self.first_step(job), len(job.operations))

    def types_of(self, job: Job) -> list[SheetType]:
        return self.family_types[self.families[job.id]]

    def to_cut(self, job: Job) -> int:
        """The number of its parts that still need a sheet."""
        if job.id in self.fixed_lots:
            return job.quantity - self.fixed_lots[job.id].total()
        return job.quantity if job.id in self.families else 0

    def is_divided(self, job: Job) -> bool:
        """Whether what is still to cut of it may go on more than one sheet, or is only a part of it."""
        if self.to_cut(job) < job.quantity:
            return True
        return capacity.is_divided(job, self.formats[self.families[job.id]].unlimited, self.problem.nesting)

    def release(self, job: Job) -> int:
        return self.start if job.release_time is None else max(self.start, job.release_time)

    def setup(self, center_id: str, previous: str, current: str) -> int:
        center = self.centers[center_id]
        unlisted = center.default_changeover_duration if previous and current and previous != current else 0
        return center.setup_duration + self.changeovers[center_id].get((previous, current), unlisted)

    @cached_property
    def jobs_in_order(self) -> list[Job]:
        """Each after those that it comes after."""
        if not any(job.after_job_ids for job in self.jobs.values()):
            return list(self.jobs.values())
        graph = {job.id: job.after_job_ids for job in self.jobs.values()}
        return [self.jobs[name] for name in TopologicalSorter(graph).static_order()]

    @cached_property
    def parts_area(self) -> float:
        """In mm²."""
        return math.fsum(self.jobs[name].lot_area_mm2 for name in self.families)

    def sheet_names(self, first_number: int = 1) -> Iterator[str]:
        """Ids for new sheets."""
        return (name for number in count(first_number) if (name := f"S{number}") not in self.fixed_sheets)
