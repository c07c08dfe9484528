"""What no schedule can beat."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate
from operator import sub
from typing import NamedTuple

from sheetshop_solver import rules
from sheetshop_solver.model import Job, Operation, SheetType
from sheetshop_solver.plant import Plant, Step, duration_on
from sheetshop_solver.result import Bounds
from sheetshop_solver.schedule import Task


def shortest_duration(operation: Operation) -> int:
    return min(operation.machine_durations.values()) if operation.machine_durations else operation.duration


def may_be_divided(plant: Plant, job: Job) -> bool:
    """By the rules, which allow more than the solver tries."""
    if job.quantity > 1:
        for kind in plant.types_of(job):
            if rules.share_per_sheet(job, kind, plant.problem.nesting):
                return True
    return False


class Need(NamedTuple):
    """At least, for the parts that still need a sheet."""

    sheets: int
    area: int  # in mm²


def least_need(plant: Plant, jobs: Sequence[Job], types: Sequence[SheetType]) -> Need:
    """For jobs of one family on any of these types."""
    nesting, largest = plant.problem.nesting, max(rules.capacity_units(kind) for kind in types)
    load = large = 0
    for job in jobs:
        parts, each = plant.to_cut(job), rules.lot_units(job, 1)
        load += (each - 1) * parts  # each part's area was rounded
        if 2 * each > largest:
            large += parts
        elif 2 * rules.lot_units(job, parts) > largest and not may_be_divided(plant, job):
            large += 1
    sheets = max(1, -(-load // largest), large)
    if nesting.rectangles:
        gap, room = nesting.gap_mm, max(math.prod(rules.inner_sides(kind, nesting)) for kind in types)
        boxes = math.fsum((job.part_length_mm + gap) * (job.part_width_mm + gap) * plant.to_cut(job) for job in jobs)
        sheets = max(sheets, math.ceil(boxes / room - 1e-6))
    by_count = sheets * min(round(kind.area_mm2) for kind in types)
    by_load = min(load * round(kind.area_mm2) // rules.capacity_units(kind) for kind in types)
    biggest = max(jobs, key=rules.lot_units)
    holding = [round(kind.area_mm2) for kind in types if rules.parts_per_sheet(biggest, kind, nesting)]
    return Need(sheets, max(by_count, by_load, min(holding, default=0)))


def jobs_to_cut(plant: Plant) -> dict[rules.Family, list[Job]]:
    members = defaultdict(list)
    for job in plant.problem.jobs:
        if plant.to_cut(job):
            members[plant.families[job.id]].append(job)
    return dict(members)


class Earliest:
    """When each job would be complete if it had the shop to itself, but for the facts and its own pins."""

    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self._unhindered = {  # centres that are free and open from the start
            center.id
            for center in plant.problem.work_centers
            if all(not m.calendar_id and plant.free_times[m.id] == plant.start for m in center.machines)
        }
        self.completions: dict[str, int] = {}
        self.late_for_pins: dict[Step, tuple[Job, Task, int]] = {}  # and when the job could be there
        for job in plant.jobs_in_order:
            self.completions[job.id] = self._completion(job)

    def _completion(self, job: Job) -> int:
        plant, stages = self._plant, self._plant.stages(job)
        there, ends = plant.release(job), []
        for name in job.after_job_ids:
            there = max(there, self.completions[name])
        for name in plant.fixed_lots.get(job.id, ()):
            ends.append(self._through(job, there, name, range(stages)))
        if plant.to_cut(job):
            ends.append(self._through(job, there, None, range(stages)))
        if stages < len(job.operations):
            there = max(ends) + job.operations[stages - 1].transfer_duration if ends else there
            return self._through(job, there, "", range(stages, len(job.operations)))
        return max(ends)

    def _through(self, job: Job, there: int, sheet_id: str | None, indexes: range) -> int:
        """The end of some operations: on a fixed sheet, on new sheets (None), or on the job itself."""
        plant, end = self._plant, there
        divided = sheet_id is None and may_be_divided(plant, job)
        for index in indexes:
            step, operation = (sheet_id, "", index) if sheet_id else ("", job.id, index), job.operations[index]
            if fixed := plant.fixed_tasks.get(step):
                if plant.start <= fixed.start_time < there:
                    self.late_for_pins[step] = (job, fixed, there)
                end = fixed.end_time
            else:
                parts: float = plant.fixed_lots[job.id][sheet_id] if sheet_id else job.quantity
                if divided:  # some machine cuts its share of the parts, and at least one of those goes on from there
                    parts = 1 if index else plant.to_cut(job) / len(plant.centers[operation.work_center_id].machines)
                end = self._end(operation, there if there > plant.start else plant.start, parts / job.quantity)
            there = end + operation.transfer_duration
        return end

    def _end(self, operation: Operation, there: int, share: float) -> int:
        plant, center = self._plant, self._plant.centers[operation.work_center_id]
        if center.id in self._unhindered or share < 1:
            least = center.setup_duration + int(shortest_duration(operation) * share)
            if center.id in self._unhindered:
                return there + least
        return min(
            plant.hours[name].finish(
                max(there, plant.free_times[name]),
                least if share < 1 else center.setup_duration + duration_on(operation, name),
            )
            for name in operation.machine_durations or [machine.id for machine in center.machines]
        )


def bounds_of(plant: Plant, earliest: Earliest) -> Bounds:
    needs = [least_need(plant, jobs, plant.family_types[family]) for family, jobs in jobs_to_cut(plant).items()]
    area = sum(need.area for need in needs)
    area += round(sum(plant.types[sheet.sheet_type_id].area_mm2 for sheet in plant.fixed_sheets.values()))
    alone = math.fsum(
        job.weight * max(0, earliest.completions[job.id] - job.due_time)
        for job in plant.problem.jobs
        if job.due_time is not None
    )
    return Bounds(
        sheet_count=len(plant.fixed_sheets) + sum(need.sheets for need in needs),
        waste_area_m2=max(0.0, area - plant.parts_area) / 1e6,
        weighted_tardiness_seconds=max(alone, _tardiness_in_queues(plant)),
    )


def _tardiness_in_queues(plant: Plant) -> float:
    """At one centre, the k-th job cannot be through before the k shortest are; and it is at best the k-th due."""
    visits: dict[str, dict[str, tuple[int, int, float]]] = defaultdict(dict)
    for job in plant.problem.jobs if not plant.fixed_tasks else ():
        for operation in job.operations if job.due_time is not None and job.weight else ():
            visits[operation.work_center_id][job.id] = (shortest_duration(operation), job.due_time or 0, job.weight)
    least = 0.0
    for center, jobs in visits.items():
        durations, dues, weights = zip(*jobs.values(), strict=True)
        machines = len(plant.centers[center].machines)
        ends = (plant.start + total // machines for total in accumulate(sorted(durations)))
        least = max(least, min(weights) * sum(late for late in map(sub, ends, sorted(dues)) if late > 0))
    return least
