"""How hard each trial's local search works, how hot it runs and how much sheet area it may use."""

import numpy as np

from sheetshop_solver.control import Clock
from sheetshop_solver.kernels.annealing import TRIAL
from sheetshop_solver.kernels.jit import Records
from sheetshop_solver.kernels.shop import NEVER, Shop
from sheetshop_solver.search.individual import Individual

# Temperatures and prices are in units of one typical delay: a typical job's weight times a typical operation's length.
HOT, COLD = 8.0, 0.2
FIRST_PRICE = 20.0  # of a sheet
GENERATIONS = 50  # that a time limit is divided into, unless trials would then be needlessly long
SHEETS_ABOVE_CAP = 2  # that a trial may borrow on its way
SHEETS_PAST_FRONT = 2  # that a trial may add to the loosest schedule so far


class Pacing:
    """Plans each generation's trials. With `max_generations` nothing here depends on the clock."""

    def __init__(self, shop: Shop, least_tardiness: float, max_generations: int | None, clock: Clock) -> None:
        self._max_generations, self._clock, self._started = max_generations, clock, clock.elapsed
        self._least_tardiness, self._least_area = least_tardiness, int(shop.families["least_area"].sum())
        weights = shop.jobs["weight"][(shop.jobs["due"] < NEVER) & (shop.jobs["weight"] > 0)]
        lengths = shop.operations["duration"] + shop.centers["setup"][shop.operations["center"]]
        areas = shop.sheet_types["area"] if len(shop.sheet_types) else np.ones(1)
        self._weight = max(1e-9, float(weights.mean())) if len(weights) else 1.0
        self._delay = self._weight * max(1.0, float(lengths.mean()))
        self._sheet, self._largest_sheet = int(np.median(areas)), int(areas.max())
        self._operations = len(shop.operations)
        self._full_effort = 150 * (self._operations + 10) ** 2  # enough for one trial to cool all the way
        self._effort_per_second = 4e7  # until it has been measured
        self.first_price = FIRST_PRICE * self._delay / self._sheet

    def is_optimal(self, individual: Individual) -> bool:
        return self._is_on_time(individual) and individual.area <= self._least_area

    def _is_on_time(self, individual: Individual) -> bool:
        return individual.metrics.weighted_tardiness_seconds <= self._least_tardiness

    def record_speed(self, trials: Records, seconds: float) -> None:
        self._effort_per_second = int(trials["effort"].sum()) / max(seconds, 1e-6)

    def trials(
        self, generation: int, parents: list[Individual], front: list[Individual], random: np.random.Generator
    ) -> Records:
        """What the local search is to do with each parent's trial."""
        effort, begin, end = self._share_of_run(generation, len(parents))
        # The run cools once, from HOT to COLD. A trial that has the effort for more of that way goes more of it.
        span = effort / self._full_effort
        begin, end = min(begin, 1 - span), min(1.0, max(end, begin + span))
        caps = self._caps(generation, begin, parents, front, random)
        # A price that grew in the hunt for a leaner schedule would freeze any other trial's sheet count.
        prices = np.array([parent.price for parent in parents])
        prices = np.where(caps < front[0].area, prices, np.minimum(prices, 100 * self.first_price))
        trials = np.zeros(len(parents), TRIAL)
        trials["effort"] = max(effort, 1000)
        trials["first_temperature"] = self._delay * HOT * (COLD / HOT) ** begin
        trials["last_temperature"] = self._delay * HOT * (COLD / HOT) ** end
        trials["area_cap"], trials["area_ceiling"] = caps, caps + SHEETS_ABOVE_CAP * self._largest_sheet
        trials["price"] = prices
        trials["least_price"], trials["most_price"] = self.first_price / 20, self.first_price * 1e9
        trials["typical_weight"], trials["least_tardiness"] = self._weight, self._least_tardiness
        return trials

    def _share_of_run(self, generation: int, trials: int) -> tuple[int, float, float]:
        """The effort for each trial, and how far the run is, from 0 to 1, before and after this generation."""
        if self._max_generations:
            effort = min(self._full_effort, 2_000_000 + 100 * self._operations)
            return effort, (generation - 1) / self._max_generations, generation / self._max_generations
        spent = self._clock.elapsed - self._started
        whole = max(1e-6, spent + self._clock.remaining)
        seconds = min(whole / GENERATIONS, 1.0)
        # The first front should come at once; later generations must outweigh the cost of variation and decoding.
        seconds = min(seconds, 0.2) if generation == 1 else max(seconds, 0.02, 2e-5 * self._operations)
        effort = min(self._full_effort, int(seconds * self._effort_per_second / trials))
        return effort, spent / whole, (spent + seconds) / whole

    def _caps(
        self,
        generation: int,
        progress: float,
        parents: list[Individual],
        front: list[Individual],
        random: np.random.Generator,
    ) -> Records:
        """Caps that rise with the parents' areas and cover the front, closest together at its lean end."""
        leanest, count = front[0].area, len(parents)
        if self._is_on_time(front[0]):
            return np.full(count, self._least_area)  # only packing is left to do
        reach = (front[-1].area - leanest) / self._sheet + SHEETS_PAST_FRONT
        if generation == 1:
            reach = max(reach, leanest / self._sheet / 4)
        ranks = np.argsort(np.argsort([parent.area for parent in parents], kind="stable"))
        sheets = np.floor(((ranks + random.random(count)) / count) ** 1.5 * (reach + 1)).astype(np.int64)
        caps = leanest + sheets * self._sheet
        # The bound may be out of reach, so the hunt for it slowly gives way to improving the leanest schedule.
        hunts = generation == 1 or random.random() < 0.8 - 0.6 * progress
        caps[ranks == 0] = self._least_area if hunts else leanest
        return caps
