"""Between the model and the kernels' arrays."""

import math
from collections import defaultdict
from typing import Any

import numpy as np

from sheetshop_solver import bounds, rules
from sheetshop_solver.kernels import shop as layout
from sheetshop_solver.kernels.genes import Genes, decode, gene_count
from sheetshop_solver.kernels.plan import Plan, new_plan
from sheetshop_solver.model import Job, Problem, WorkCenter
from sheetshop_solver.schedule import Metrics, Part, Schedule, Sheet, Task

Rows = list[tuple[Any, ...]]  # each in the order of its record's fields


class Encoding:
    """A valid problem as a `Shop`, and its schedules as genes."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._centers = {center.id: index for index, center in enumerate(problem.work_centers)}
        self._machine_ids = [machine.id for center in problem.work_centers for machine in center.machines]
        self._machines = {name: index for index, name in enumerate(self._machine_ids)}
        self._classes = [_listed_classes(center) for center in problem.work_centers]
        sheet_centers = rules.sheet_center_ids(problem)
        members: dict[rules.Family | None, list[Job]] = defaultdict(list)
        for job in problem.jobs:
            members[rules.family_of(job, sheet_centers)].append(job)
        self._families = {family: jobs for family, jobs in members.items() if family}
        self._jobs = [job for jobs in self._families.values() for job in jobs] + members[None]
        self.parts_area = math.fsum(job.lot_area_mm2 for jobs in self._families.values() for job in jobs)
        self.shop = self._make_shop()

    def _make_shop(self) -> layout.Shop:
        centers, changeovers = self._center_rows()  # before any unlisted class gets a number
        families, sheet_types = self._family_rows()
        jobs, operations, options = self._job_rows()
        initial_classes = [
            self._class_number(index, machine.initial_setup_class)
            for index, center in enumerate(self.problem.work_centers)
            for machine in center.machines
        ]
        return layout.Shop(
            jobs=np.array(jobs, layout.JOB),
            operations=np.array(operations, layout.OPERATION),
            options=np.array(options, layout.OPTION),
            centers=np.array(centers, layout.CENTER),
            changeovers=changeovers,
            initial_classes=np.array(initial_classes, np.int32),
            families=np.array(families, layout.FAMILY),
            sheet_types=np.array(sheet_types, layout.SHEET_TYPE),
        )

    def _class_number(self, center: int, name: str) -> int:
        return self._classes[center].setdefault(name, len(self._classes[center]))

    def _center_rows(self) -> tuple[Rows, Any]:
        rows: Rows = []
        tables, machines, cells = [], 0, 0
        for center, classes in zip(self.problem.work_centers, self._classes, strict=True):
            table = np.full((len(classes), len(classes)), center.default_changeover_duration, np.int32)
            table[layout.NO_CLASS, :] = table[:, layout.NO_CLASS] = 0
            np.fill_diagonal(table, 0)
            for change in center.changeovers:
                table[classes[change.from_class], classes[change.to_class]] = change.duration
            end = machines + len(center.machines)
            rows.append((center.setup_duration, center.default_changeover_duration, machines, end, cells, len(classes)))
            tables.append(table.ravel())
            machines, cells = end, cells + table.size
        return rows, np.concatenate(tables)

    def _family_rows(self) -> tuple[Rows, Rows]:
        rows: Rows = []
        type_rows: Rows = []
        first_job, numbers = 0, {kind.id: index for index, kind in enumerate(self.problem.sheet_types)}
        for family, jobs in self._families.items():
            types = sorted(rules.types_for(family, self.problem.sheet_types), key=lambda kind: kind.area_mm2)
            first_type, end_job = len(type_rows), first_job + len(jobs)
            for kind in types:
                sides = sorted((kind.length_mm, kind.width_mm), reverse=True)
                type_rows.append((round(kind.area_mm2), rules.capacity_units(kind), *sides, numbers[kind.id]))
            restricted = any(op.machine_durations for job in jobs for op in job.operations[: len(family.sheet_route)])
            least_area = bounds.least_sheet_area(jobs, types)
            rows.append((least_area, first_type, len(type_rows), first_job, end_job, restricted))
            first_job = end_job
        return rows, type_rows

    def _job_rows(self) -> tuple[Rows, Rows, Rows]:
        rows: Rows = []
        operations: Rows = []
        options: Rows = []
        start = self.problem.start_time
        places = [(n, len(family.sheet_route)) for n, (family, jobs) in enumerate(self._families.items()) for _ in jobs]
        for number, job in enumerate(self._jobs):
            family, stages = places[number] if number < len(places) else (layout.NONE, 0)
            first = len(operations)
            self._add_operations(number, stages, operations, options)
            release = 0 if job.release_time is None else max(0, job.release_time - start)
            due = layout.NEVER if job.due_time is None else job.due_time - start
            size = (rules.lot_units(job) if stages else 0, *sorted((job.part_length_mm, job.part_width_mm))[::-1])
            rows.append((release, due, job.weight, *size, family, first, first + stages, len(operations)))
        return rows, operations, options

    def _add_operations(self, number: int, stages: int, rows: Rows, options: Rows) -> None:
        job = self._jobs[number]
        centers = [self._centers[op.work_center_id] for op in job.operations]
        durations = [bounds.shortest_duration(op) for op in job.operations]
        setups = [self.problem.work_centers[center].setup_duration for center in centers]
        tail = sum(durations) + sum(setups)
        for index, op in enumerate(job.operations):
            tail -= durations[index] + setups[index]
            first_option = len(options)
            options += sorted((self._machines[name], duration) for name, duration in op.machine_durations.items())
            setup_class = self._class_number(centers[index], job.material if index < stages else op.setup_class)
            hands_to = layout.NEXT_OPERATION if index + 1 < len(job.operations) else layout.CUSTOMER
            if index + 1 == stages:
                hands_to = layout.JOBS_ON_SHEET
            what = (durations[index], tail, number, centers[index], setup_class)
            rows.append((*what, first_option, len(options), hands_to, index < stages))

    def genes_of(self, schedule: Schedule) -> Genes:
        """Genes that decode to the same sheets and machine orders, and so to no more waste or tardiness."""
        shop, count = self.shop, len(self.shop.operations)
        first_operation = dict(zip((job.id for job in self._jobs), shop.jobs["first_operation"].tolist(), strict=True))
        on_sheet = {sheet.id: [part.job_id for part in sheet.parts] for sheet in schedule.sheets}
        turns, machines = [0] * count, [0] * count
        for turn, task in enumerate(schedule.tasks, 1):
            for job_id in on_sheet[task.sheet_id] if task.sheet_id else (task.job_id,):
                operation = first_operation[job_id] + task.operation_index
                turns[operation], machines[operation] = turn, self._machines[task.machine_id]
        centers = shop.centers[shop.operations["center"]]
        alone = {jobs[0] for jobs in on_sheet.values() if len(jobs) == 1}
        genes = np.empty(gene_count(shop))
        genes[:count] = np.array(turns) / (len(schedule.tasks) + 1)
        genes[count : 2 * count] = np.array(machines) - centers["first_machine"] + 0.5
        genes[count : 2 * count] /= centers["end_machine"] - centers["first_machine"]
        genes[2 * count :] = [0.75 if job.id in alone else 0.25 for job in self._jobs]
        return genes

    def schedule_of(self, genes: Genes) -> Schedule:
        shop, plan, origin = self.shop, new_plan(self.shop), self.problem.start_time
        decode(shop, plan, genes)
        order = plan.order[: plan.state["task_count"][0]]
        tasks, operations = plan.tasks[order], shop.operations[order]
        starts = plan.keys[order].astype(np.int64)  # tidying has sorted by start time
        setups = tasks["end"] - starts - tasks["work"] + shop.centers["setup"][operations["center"]]
        indexes = order - shop.jobs["first_operation"][operations["job"]]
        opened = operations["job"][operations["on_sheet"] & (indexes == 0)].tolist()
        names = {sheet: f"S{number}" for number, sheet in enumerate(opened, 1)}
        parts = defaultdict(list)
        for job, sheet in zip(self._jobs, plan.lots["sheet"].tolist(), strict=True):
            parts[sheet].append(Part(job.id, job.quantity))
        types = [self.problem.sheet_types[i] for i in shop.sheet_types["index"][plan.sheets["type"][opened]]]
        columns = (tasks["machine"], operations["job"], operations["on_sheet"], indexes)
        times = (starts + origin, tasks["end"] + origin, setups)
        return Schedule(
            metrics=self.metrics_of(plan),
            sheets=[Sheet(names[sheet], kind.id, parts[sheet]) for sheet, kind in zip(opened, types, strict=True)],
            tasks=[
                Task(
                    self._machine_ids[m], names[j] if cut else "", "" if cut else self._jobs[j].id, i, start, end, setup
                )
                for m, j, cut, i, start, end, setup in zip(*(c.tolist() for c in (*columns, *times)), strict=True)
            ],
        )

    def metrics_of(self, plan: Plan) -> Metrics:
        jobs, used = self.shop.jobs, plan.sheets[plan.sheets["job_count"] > 0]
        ends_on_sheet = jobs["first_job_operation"] == jobs["end_operation"]
        last = np.where(ends_on_sheet, jobs["first_job_operation"][plan.lots["sheet"]], jobs["end_operation"]) - 1
        completions = plan.tasks["end"][last]
        kinds = self.shop.sheet_types[used["type"]]
        return Metrics(
            sheet_count=len(used),
            waste_area_m2=max(0.0, math.fsum(kinds["long_side"] * kinds["short_side"]) - self.parts_area) / 1e6,
            weighted_tardiness_seconds=math.fsum(plan.lots["tardiness"]),
            late_job_count=int((completions > jobs["due"]).sum()),
            makespan_seconds=int(completions.max()),
        )


def _listed_classes(center: WorkCenter) -> dict[str, int]:
    names = ["", *(name for change in center.changeovers for name in (change.from_class, change.to_class))]
    return {name: number for number, name in enumerate(dict.fromkeys(names))}
