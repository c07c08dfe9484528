"""The least steel that a family of jobs needs, and how soon it can have it."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from sheetshop_solver.instance import capacity
from sheetshop_solver.instance.formats import FEW, Formats
from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.instance.supply import ALWAYS
from sheetshop_solver.model.problem import Job


def may_be_divided(instance: Instance, job: Job) -> bool:
    """By the rules, which allow more than the solver tries. Among many types it may say so where it is not."""
    if job.quantity == 1:
        return False
    types, nesting = instance.formats[instance.families[job.id]].by_capacity, instance.problem.nesting
    # Only a type that is too small for the whole lot, and has room for one part, can divide it by area.
    first = bisect_left(types, capacity.lot_units(job, 1) - 1, key=capacity.capacity_units)
    end = bisect_left(types, capacity.lot_units(job), key=capacity.capacity_units)
    if job.splittable or nesting.places_parts:
        end = len(types)
    return end - first > FEW or any(capacity.share_per_sheet(job, kind, nesting) for kind in types[first:end])


class Need(NamedTuple):
    """At least, for the parts that still need a sheet."""

    sheets: int
    area: int  # in mm²


def least_need(instance: Instance, jobs: Sequence[Job], formats: Formats) -> Need:
    """For jobs of one family on any of these types."""
    nesting, types = instance.problem.nesting, formats.roomiest
    largest = max(map(capacity.capacity_units, types))
    load = large = 0
    for job in jobs:
        parts, each = instance.to_cut(job), capacity.lot_units(job, 1)
        load += (each - 1) * parts  # each part's area was rounded
        if 2 * each > largest:
            large += parts
        elif 2 * capacity.lot_units(job, parts) > largest and not may_be_divided(instance, job):
            large += 1
    sheets = max(1, -(-load // largest), large)
    if nesting.rectangles:
        gap, room = nesting.gap_mm, max(math.prod(capacity.inner_sides(kind, nesting)) for kind in types)
        boxes = math.fsum((job.part_length_mm + gap) * (job.part_width_mm + gap) * instance.to_cut(job) for job in jobs)
        sheets = max(sheets, math.ceil(boxes / room - 1e-6))
    by_count = sheets * round(formats.types[0].area_mm2)
    by_load = -(-load * round(formats.densest.area_mm2) // capacity.capacity_units(formats.densest))
    biggest = max(jobs, key=capacity.lot_units)
    first = bisect_left(formats.types, capacity.part_area(biggest) * (1 - 1e-9), key=lambda kind: kind.area_mm2)
    holding = (
        round(kind.area_mm2) for kind in formats.types[first:] if capacity.parts_per_sheet(biggest, kind, nesting)
    )
    return Need(sheets, max(by_count, by_load, next(holding, 0)))


def jobs_to_cut(instance: Instance) -> dict[capacity.Family, list[Job]]:
    members = defaultdict(list)
    for job in instance.jobs.values():
        if instance.to_cut(job):
            members[instance.families[job.id]].append(job)
    return dict(members)


def first_arrival(instance: Instance, job: Job) -> int:
    """When a new sheet that holds one of a job's parts is first there."""
    first, types = None, instance.types_of(job) if instance.supplies else []
    for kind in reversed(types):
        arrival = instance.supplies[kind.id].arrival(1) if kind.id in instance.supplies else instance.start
        is_sooner = instance.stock.get(kind.id, 1) > 0 and (first is None or arrival < first)
        if is_sooner and capacity.parts_per_sheet(job, kind, instance.problem.nesting):
            first = arrival
        if first == instance.start or (first is not None and kind.area_mm2 < capacity.part_area(job)):
            break
    return ALWAYS if first is None else first


def fixed_arrival(instance: Instance, sheet_id: str) -> int:
    supply = instance.supplies.get(instance.fixed_sheets[sheet_id].sheet_type_id)
    return supply.arrival(1) if supply and sheet_id in instance.unpinned_sheets else ALWAYS
