"""Parts, lots, families and sheet types, as the kernels' records."""

import hashlib
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from sheetshop_solver.algorithms.gde3.encoding.lots import LotFamily, shares_of
from sheetshop_solver.algorithms.gde3.encoding.outlays import UNITS_PER_COIN, Outlays, typical
from sheetshop_solver.instance import capacity
from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.instance.needs import least_need
from sheetshop_solver.instance.outlines import NestedJob, as_box
from sheetshop_solver.kernels.runtime.jit import Records
from sheetshop_solver.kernels.state.data import NEVER, NONE
from sheetshop_solver.kernels.state.draft import AREA, COST
from sheetshop_solver.kernels.state.steel import DELIVERY, FAMILY, LOT, PART, SHEET_RULES, SHEET_TYPE
from sheetshop_solver.model.problem import Job

Ranges = Sequence[tuple[int, int]]  # of operations


def part_rows(instance: Instance, jobs: Sequence[Job]) -> Records:
    return np.array([_part_row(instance, job) for job in jobs], PART)


def _part_row(instance: Instance, job: Job) -> tuple[Any, ...]:
    shares = [share.most for share in shares_of(instance, job)]
    sides, shape = (job.part_length_mm, job.part_width_mm), 0
    if (nesting := instance.problem.nesting).places_parts:
        job = as_box(job, nesting) if nesting.shapes else job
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
        sides = [0.0, 0.0] if isinstance(lot.job, NestedJob) else sides  # it may fit aslant
        next_task = job_ranges[job][0] if job_ranges[job][0] < job_ranges[job][1] else NONE
        links = (next_task, next_of_job.get(job, NONE), NONE, NONE, 0)
        rows.append((sides[1], sides[0], lot.quantity, job, family, *lot_ranges[number], *links))
        next_of_job[job] = number
    return np.array(rows[::-1], LOT)


class StockRows:
    """The families with their sheet types, and the deliveries of those."""

    def __init__(self, instance: Instance, families: Sequence[LotFamily], outlays: Outlays) -> None:
        self._instance, self._outlays = instance, outlays
        self._numbers = {name: number for number, name in enumerate(instance.types)}
        rows, self._deliveries = list[tuple[int, int]](), dict[str, tuple[int, int]]()
        for name, supply in instance.supplies.items():
            if len(supply.times) > 1:
                self._deliveries[name] = len(rows), len(rows) + len(supply.times)
                rows += zip((time - instance.start for time in supply.times), supply.totals, strict=True)
        self.deliveries = np.array(rows, DELIVERY)
        types = [self._type_rows(family) for family in families]
        first_types = np.cumsum([0, *map(len, types)]).tolist()
        first_lots = np.cumsum([0, *(len(family.lots) for family in families)]).tolist()
        for own, first in zip(types, first_types, strict=False):
            own["by_capacity"] += first
        self.sheet_types = np.concatenate([np.zeros(0, SHEET_TYPE), *types], dtype=SHEET_TYPE)
        self.families = np.array([self._family_row(family) for family in families], FAMILY)
        self.families["first_type"], self.families["end_type"] = first_types[:-1], first_types[1:]
        self.families["first_lot"], self.families["end_lot"] = first_lots[:-1], first_lots[1:]
        queue: list[int] = []
        for group in self._groups_by_delivery(families):
            first = len(queue)
            queue += (lot for number in group for lot in range(first_lots[number], first_lots[number + 1]))
            self.families["first_queued"][group], self.families["end_queued"][group] = first, len(queue)
        self.queued_sheets = np.array(queue, np.int32)

    def _type_rows(self, family: LotFamily) -> Records:
        rows = np.zeros(len(family.types), SHEET_TYPE)
        if family.types:
            rows[:] = self._all_types[[self._numbers[kind.id] for kind in family.types]]
            rows["outlay"] = rows["area"]
        if family.types and self._outlays.cost_total is not None:
            rows[["outlay", "price"]] = [self._outlays.of_sheet(kind, family.lots[0].job) for kind in family.types]
        rows["most_capacity"] = np.maximum.accumulate(rows["capacity"])
        rows["by_capacity"] = np.argsort(rows["capacity"], kind="stable")[::-1]
        return rows

    @cached_property
    def _all_types(self) -> Records:
        """The problem's, as far as they are the same for every family."""
        instance, types = self._instance, self._instance.types.values()
        rows = np.zeros(len(types), SHEET_TYPE)
        rows["area"], rows["index"] = [round(kind.area_mm2) for kind in types], range(len(types))
        rows["capacity"] = list(map(capacity.capacity_units, types))
        rows[["short_side", "long_side"]] = [tuple(sorted((kind.length_mm, kind.width_mm))) for kind in types]
        rows[["inner_length", "inner_width"]] = [capacity.inner_sides(kind, instance.problem.nesting) for kind in types]
        rows["stock"] = [max(0, instance.stock.get(kind.id, NEVER)) for kind in types]
        rows[["first_delivery", "end_delivery"]] = [self._deliveries.get(kind.id, (0, 0)) for kind in types]
        return rows

    def _awaited_types(self, family: LotFamily) -> list[str]:
        """Those with deliveries that its sheets may have to be dealt to. A pin has its own."""
        name = family.lots[0].fixed_sheet_id
        if name in self._instance.unpinned_sheets:
            return [kind] if (kind := self._instance.fixed_sheets[name].sheet_type_id) in self._deliveries else []
        return [kind.id for kind in family.types if kind.id in self._deliveries]

    def _family_row(self, family: LotFamily) -> tuple[Any, ...]:
        instance, jobs = self._instance, list({lot.job.id: lot.job for lot in family.lots}.values())
        least_area = (
            least_need(instance, jobs, instance.formats[instance.families[jobs[0].id]]).area if family.types else 0
        )
        restricted = any(step.durations for job in jobs for step in instance.routes[job.id] if step.on_sheet)
        awaited = [] if family.types else self._awaited_types(family)
        deliveries = self._deliveries[awaited[0]] if awaited else (0, 0)
        return least_area, *[0] * 6, *deliveries, restricted, not family.types

    def _groups_by_delivery(self, families: Sequence[LotFamily]) -> list[list[int]]:
        """The numbers of the families that may wait for a delivery, with those together that may share one."""
        groups: list[tuple[set[str], list[int]]] = []
        for number, family in enumerate(families if self._deliveries else ()):
            if types := set(self._awaited_types(family)):
                sharing = [group for group in groups if not types.isdisjoint(group[0])]
                groups = [group for group in groups if types.isdisjoint(group[0])]
                groups.append(
                    (types.union(*(one for one, _ in sharing)), [*(n for _, own in sharing for n in own), number])
                )
        return [numbers for _, numbers in groups]

    def sheet_rules(self, typical_duration: int) -> Records:
        instance, types, cost_total = self._instance, self.sheet_types, self._outlays.cost_total
        nesting, charged = instance.problem.nesting, cost_total is not None and bool(instance.prices.rates)
        task_cost = typical(list(instance.prices.rates.values()), 0) * UNITS_PER_COIN * typical_duration
        if not charged or cost_total != AREA:
            outlay = typical(types["outlay"].tolist())
        else:
            outlay = typical(types["outlay"].tolist(), task_cost)
        has_choice = bool((self.families["end_type"] - self.families["first_type"] > 1).any())
        values = {
            "rectangles": nesting.places_parts,
            "guillotine": nesting.guillotine,
            "delivered": len(self.queued_sheets) > 0,
            "charged": charged,
            "picks_types": has_choice and (len(self.queued_sheets) > 0 or cost_total == COST),
            "uniform": not (charged and cost_total == AREA) and bool((types["outlay"] == outlay).all()),
            "cost_total": COST if cost_total is None else cost_total,
            "gap": nesting.gap_mm if nesting.places_parts else 0.0,
            "typical_outlay": max(1, round(outlay)),
            "most_outlay": max(outlay, types["outlay"].max(initial=0)),
            "typical_cost": task_cost or typical(types["price"].tolist()),
        }
        return np.array([tuple(values[name] for name in SHEET_RULES.names or ())], SHEET_RULES)
