"""What the kernels' totals AREA and COST count, which depends on the objectives."""

import statistics
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.kernels.state.draft import AREA, CHANGES, COST, EARLINESS, ENERGY, MAKESPAN, TARDINESS
from sheetshop_solver.model.options import Objective
from sheetshop_solver.model.problem import Job, SheetType

UNITS_PER_COIN = 3_600_000  # money is counted in whole numbers; a second at a rate with three decimals is one


def totals_of(objectives: Sequence[Objective]) -> list[int]:
    """The total that counts each objective."""
    totals = {
        Objective.WASTE: AREA,
        Objective.TARDINESS: TARDINESS,
        Objective.EARLINESS: EARLINESS,
        Objective.ENERGY: ENERGY,
        Objective.MAKESPAN: MAKESPAN,
        Objective.CHANGES: CHANGES,
        Objective.COST: COST if Objective.WASTE in objectives else AREA,
    }
    return [totals[objective] for objective in objectives]


class Outlays:
    def __init__(self, instance: Instance, objectives: Sequence[Objective]) -> None:
        self._instance = instance
        self.cost_total = dict(zip(objectives, totals_of(objectives), strict=True)).get(Objective.COST)

    def price(self, kind: SheetType, job: Job) -> int:
        return round(self._instance.prices.of_sheet(kind, job) * UNITS_PER_COIN)

    def of_sheet(self, kind: SheetType, job: Job) -> tuple[int, int]:
        """What it adds to AREA, and to COST."""
        if self.cost_total == AREA:
            return self.price(kind, job), 0
        return round(kind.area_mm2), self.price(kind, job) if self.cost_total == COST else 0

    def in_order(self, types: Sequence[SheetType], job: Job) -> Sequence[SheetType]:
        """By rising outlay. `types` come smallest first, and stay so among equals."""
        return types if self.cost_total is None else sorted(types, key=lambda kind: self.of_sheet(kind, job))

    def rates(self, machine_numbers: Mapping[str, int]) -> NDArray[np.float64]:
        rates = np.zeros(max(machine_numbers.values(), default=-1) + 1)
        for name, number in machine_numbers.items():
            rates[number] = self._instance.machines[name].cost_per_hour * (UNITS_PER_COIN / 3600)
        return rates


def typical(values: Sequence[float], otherwise: float = 1.0) -> float:
    """The median of those above 0."""
    return statistics.median([value for value in values if value > 0] or [otherwise])
