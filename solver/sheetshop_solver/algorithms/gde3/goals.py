"""What each trial's local search aims for: one total is minimised, and the other objectives are capped."""

import math

import numpy as np

from sheetshop_solver.algorithms.context import Context
from sheetshop_solver.algorithms.gde3.encoding.outlays import UNITS_PER_COIN, totals_of
from sheetshop_solver.algorithms.gde3.individual import Individual
from sheetshop_solver.kernels.runtime.jit import Records
from sheetshop_solver.kernels.state.data import NEVER, Data
from sheetshop_solver.kernels.state.draft import (
    AREA,
    CHANGES,
    COST,
    DRIFT,
    ENERGY,
    MAKESPAN,
    TARDINESS,
    TOTALS,
    VIOLATION,
)
from sheetshop_solver.kernels.state.trial import GOAL
from sheetshop_solver.model.options import Objective
from sheetshop_solver.parameters import PARAMETERS

CAPS = PARAMETERS.caps


class Goals:
    def __init__(self, data: Data, context: Context, first: Individual) -> None:
        objectives, sheet_rules = context.options.objectives, data.sheet_rules[0]
        self._totals = [total for total in totals_of(objectives) if total != CHANGES]  # the ladder sees to those
        self.trades_steel = AREA in self._totals  # or money
        # The first is the one to minimise.
        self._timed = sorted(total for total in self._totals if total != AREA) or [TARDINESS]
        self.minimises_tardiness = self._timed[0] == TARDINESS
        weights = data.jobs["weight"][(data.jobs["due"] < NEVER) & (data.jobs["weight"] > 0)]
        power = float(np.maximum(data.machines["idle_power"], data.machines["power"] / CAPS.idle_share).mean())
        self.weight = max(1e-9, float(weights.mean())) if len(weights) else 1.0
        self.delay = self.weight * int(data.rules["typical_duration"][0])
        self.sheet, self._in_whole_sheets = int(sheet_rules["typical_outlay"]), sheet_rules["uniform"]

        self._template = goals = np.zeros(TOTALS, GOAL)
        unit_costs = np.ones(TOTALS)
        unit_costs[[AREA, ENERGY]] = self.delay / self.sheet, self.weight / max(power, 1e-9)
        unit_costs[[MAKESPAN, VIOLATION]] = self.weight * math.sqrt(len(data.jobs)), self.weight
        unit_costs[[CHANGES, COST]] = self.delay, self.delay / sheet_rules["typical_cost"]
        goals["price"] = unit_costs
        goals["least_price"], goals["most_price"] = unit_costs / CAPS.price_range, unit_costs * CAPS.most_price
        goals["price"][[AREA, VIOLATION]] *= CAPS.first_price
        goals["least_price"][[AREA, VIOLATION]] = unit_costs[[AREA, VIOLATION]]
        goals["weight"][self._timed] = unit_costs[self._timed] * CAPS.slack_cost
        goals["weight"][[self._timed[0], CHANGES]] = unit_costs[self._timed[0]], CAPS.change_cost * self.delay
        goals["weight"][DRIFT] = CAPS.drift_cost * self.weight
        goals["cap"], goals["bound"] = math.inf, math.inf
        goals["cap"][VIOLATION] = 0
        # The kernels do not count the tardiness of jobs that facts have completed.
        uncounted = first.metrics.weighted_tardiness_seconds - first.totals[TARDINESS]
        least = np.zeros(TOTALS)
        least[AREA] = data.families["least_area"].sum()
        if Objective.COST in objectives:  # nor the price of fixed sheets; and they round every other
            total = sheet_rules["cost_total"]
            above = (first.metrics.cost - context.bounds.cost) * UNITS_PER_COIN
            least[total] = first.totals[total] - above + len(data.operations) + len(data.lots)
        least[TARDINESS] = (context.bounds.weighted_tardiness_seconds - uncounted) * (1 + 1e-13) + 1e-9
        least[MAKESPAN] = max(context.earliest.values()) - context.instance.start
        goals["bound"][[*self._totals, CHANGES, DRIFT, VIOLATION]] = least[[*self._totals, CHANGES, DRIFT, VIOLATION]]

        self.has_much_to_gain = self._cost_above_bounds(first) > CAPS.much_gain * self.delay

    def _cost_above_bounds(self, individual: Individual) -> float:
        total = self._timed[0]
        return float(self._template["weight"][total] * (individual.totals[total] - self._template["bound"][total]))

    def plain(self, count: int) -> Records:
        """A row for each of so many trials, without caps."""
        return np.tile(self._template, (count, 1))

    def cost_of(self, individual: Individual) -> float:
        return float(self._template["weight"] @ individual.totals)

    def for_settling(self, parents: list[Individual]) -> Records:
        """Take back what has moved from the hint for no gain, within each parent's caps."""
        goals = self.plain(len(parents))
        goals["cap"][:, self._totals] = [parent.totals[self._totals] for parent in parents]
        goals["price"][:, self._totals] *= CAPS.settling_price
        return goals

    @property
    def first_prices(self) -> Records:
        return self._template["price"].copy()

    def is_optimal(self, individual: Individual) -> bool:
        return self._is_at_bounds(individual, self._totals)

    def only_packing_is_left(self, front: list[Individual]) -> bool:
        return AREA in self._totals and self._is_at_bounds(min(front, key=lambda member: member.area), self._timed)

    def _is_at_bounds(self, individual: Individual, totals: list[int]) -> bool:
        return not individual.violation and bool((individual.totals <= self._template["bound"])[totals].all())

    def for_trials(
        self, progress: float, parents: list[Individual], front: list[Individual], random: np.random.Generator
    ) -> Records:
        """A row of goals for each parent's trial. `progress` is 0 in the first generation, and at most 1."""
        goals = self.plain(len(parents))
        if AREA in self._totals and not front[0].violation:
            goals["cap"][:, AREA] = self._area_caps(progress, parents, front, random)
        for total in self._timed[1:]:
            goals["cap"][:, total] = _caps_near_parents(total, parents, front, random)
        # A price that grew in the hunt for an end of the front would freeze any other trial.
        prices, least = np.array([parent.prices for parent in parents]), np.min([m.totals for m in front], axis=0)
        goals["price"] = np.where(goals["cap"] < least, prices, np.minimum(prices, CAPS.price_range * goals["price"]))
        return goals

    def cap_anywhere(self, goals: Records, front: list[Individual], random: np.random.Generator) -> None:
        """The objectives other than waste, changes and the one that is minimised: below the most on the front."""
        for total in self._timed[1:]:
            goals["cap"][:, total] = max(member.totals[total] for member in front) * random.random(len(goals))

    def _area_caps(
        self, progress: float, parents: list[Individual], front: list[Individual], random: np.random.Generator
    ) -> Records:
        """Caps that rise with the parents' areas and cover the front, closest together at its lean end."""
        lean, count, bound = min(front, key=lambda member: member.area), len(parents), self._template["bound"][AREA]
        if self.only_packing_is_left(front):
            return np.full(count, bound)
        reach = (max(member.area for member in front) - lean.area) / self.sheet + CAPS.sheets_past_front
        if not progress:
            reach = max(reach, lean.area / self.sheet / CAPS.first_reach)
        ranks = np.argsort(np.argsort([parent.area for parent in parents], kind="stable"))
        shares = ((ranks + random.random(count)) / count) ** CAPS.lean_bias
        caps = lean.area + np.floor(shares * (reach + 1)) * self.sheet
        if progress and not self._in_whole_sheets:  # the front has finer steps, and may be narrower than a sheet
            beyond = (CAPS.sheets_past_front + 1) * (ranks == count - 1) - CAPS.sheets_past_front
            caps = lean.area + shares * (reach + beyond) * self.sheet
        # The bound may be out of reach, so the hunt for it slowly gives way to improving the leanest schedule.
        hunts = not progress or random.random() < CAPS.hunt_chance - CAPS.hunt_decline * progress
        caps[ranks == 0] = bound if hunts else lean.area
        return caps


def _caps_near_parents(
    total: int, parents: list[Individual], front: list[Individual], random: np.random.Generator
) -> Records:
    """But the parents at either end go for that end of the front."""
    values, spread = np.array([parent.totals[total] for parent in parents]), np.ptp([m.totals[total] for m in front])
    caps = np.maximum(0, values + random.normal(0, CAPS.spread, len(values)) * (spread or values))
    order = np.argsort(values, kind="stable")
    caps[order[0]], caps[order[-1]] = 0, math.inf
    return caps
