"""Parts, lots, families and sheet types, as the kernels' records."""

import hashlib
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from sheetshop_solver.algorithms.gde3.encoding.lots import LotFamily, shares_per_sheet
from sheetshop_solver.instance import capacity
from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.instance.needs import least_need
from sheetshop_solver.kernels.runtime.jit import Records
from sheetshop_solver.kernels.state.data import NEVER, NONE
from sheetshop_solver.kernels.state.steel import FAMILY, LOT, PART, SHEET_RULES, SHEET_TYPE
from sheetshop_solver.model.problem import Job

Ranges = Sequence[tuple[int, int]]  # of operations


def sheet_rules(instance: Instance) -> Records:
    nesting = instance.problem.nesting
    return np.array([(nesting.rectangles, nesting.gap_mm if nesting.rectangles else 0.0)], SHEET_RULES)


def part_rows(instance: Instance, jobs: Sequence[Job]) -> Records:
    return np.array([_part_row(instance, job) for job in jobs], PART)


def _part_row(instance: Instance, job: Job) -> tuple[Any, ...]:
    shares = shares_per_sheet(instance, job) if instance.to_cut(job) and instance.is_divided(job) else []
    sides, shape = (job.part_length_mm, job.part_width_mm), 0
    if instance.problem.nesting.rectangles:
        shape = int.from_bytes(hashlib.sha256(repr((*map(float, sides), job.grain_locked)).encode()).digest()[:8])
    counts = (job.quantity, instance.routes[job.id][0].parts or 1, instance.to_cut(job), max(shares, default=0))
    return capacity.part_area(job), *sides, shape, *counts, bool(shares), job.splittable, not job.grain_locked


def lot_rows(
    families: Sequence[LotFamily], job_numbers: Mapping[str, int], lot_ranges: Ranges, job_ranges: Ranges
) -> Records:
    lots = [(lot, number) for number, family in enumerate(families) for lot in family.lots]
    rows, next_of_job = list[tuple[Any, ...]](), dict[int, int]()
    for number, (lot, family) in reversed(list(enumerate(lots))):
        job, sides = job_numbers[lot.job.id], sorted((lot.job.part_length_mm, lot.job.part_width_mm))
        next_task = job_ranges[job][0] if job_ranges[job][0] < job_ranges[job][1] else NONE
        links = (next_task, next_of_job.get(job, NONE), NONE, NONE, 0)
        rows.append((sides[1], sides[0], lot.quantity, job, family, *lot_ranges[number], *links))
        next_of_job[job] = number
    return np.array(rows[::-1], LOT)


def family_rows(instance: Instance, families: Sequence[LotFamily]) -> tuple[Records, Records]:
    """And those of their sheet types."""
    rows, type_rows = list[tuple[Any, ...]](), list[tuple[Any, ...]]()
    first_lot, numbers = 0, {name: number for number, name in enumerate(instance.types)}
    for family in families:
        first_type, end_lot = len(type_rows), first_lot + len(family.lots)
        for kind in family.types:
            sizes = (
                round(kind.area_mm2),
                capacity.capacity_units(kind),
                *sorted((kind.length_mm, kind.width_mm))[::-1],
            )
            stock = max(0, instance.stock.get(kind.id, NEVER))
            type_rows.append((*sizes, *capacity.inner_sides(kind, instance.problem.nesting), stock, numbers[kind.id]))
        jobs = list({lot.job.id: lot.job for lot in family.lots}.values())
        least_area = least_need(instance, jobs, family.types).area if family.types else 0
        restricted = any(step.durations for job in jobs for step in instance.routes[job.id] if step.on_sheet)
        rows.append((least_area, first_type, len(type_rows), first_lot, end_lot, restricted, not family.types))
        first_lot = end_lot
    return np.array(rows, FAMILY), np.array(type_rows, SHEET_TYPE)
