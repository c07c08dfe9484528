"""How hard each trial's local search works, and how hot it runs."""

import math
from typing import NamedTuple

from sheetshop_solver.algorithms.context import Context
from sheetshop_solver.parameters import PARAMETERS

EFFORT = PARAMETERS.effort
TEMPERATURE = PARAMETERS.temperature


class Range(NamedTuple):
    """Of temperatures, over a run."""

    hottest: float
    coldest: float
    roams: bool = False  # without heed to the hint, and at its end settles back towards it


class Pace(NamedTuple):
    effort: int  # for each trial
    first_temperatures: tuple[float, float]  # the range from which each trial draws its own
    last_temperature: float
    progress: float  # of the run, from 0 to 1
    roams: bool = False
    settles: bool = False


class Cooling:
    """With `max_generations` nothing here depends on the clock."""

    def __init__(self, operations: int, context: Context, temperatures: Range, slowness: float) -> None:
        self._operations, self._range, self._generations = operations, temperatures, context.options.max_generations
        self._timer, self._started = context.timer, context.timer.elapsed
        self._least_seconds = max(EFFORT.least_seconds, EFFORT.seconds_per_operation * operations)
        self._full_effort = int(EFFORT.full * (operations + EFFORT.spare_operations) ** 2 * slowness)
        self._effort_per_second = EFFORT.per_second

    def record_speed(self, effort: int, seconds: float) -> None:
        self._effort_per_second = effort / max(seconds, 1e-6)

    def pace(self, generation: int, trials: int, only_packs: bool, is_optimal: bool) -> Pace:
        """The run cools once. A trial that has the effort for more of that way goes more of it, and may reheat.

        With a hint and much to gain, charging for every task that moves would cost too much of that gain. The run then
        roams first, and settles at the end.
        """
        hot, cold, roams = self._range
        effort, progress, end = self._share_of_run(generation, trials, only_packs)
        if generation > 1 and (is_optimal or (roams and end > EFFORT.roaming)):
            cold = TEMPERATURE.settling
            return Pace(max(effort, EFFORT.least), (cold, cold), cold, progress, settles=True)
        progress, end = (progress / EFFORT.roaming, end / EFFORT.roaming) if roams else (progress, end)
        span = min(EFFORT.longest_span, effort / self._full_effort)
        shares = (progress, min(progress, 1 - span), min(1.0, max(end, progress + span)))
        coolest, hottest, last = (hot * (cold / hot) ** share for share in shares)
        return Pace(max(effort, EFFORT.least), (coolest, hottest), last, progress, roams)

    def _share_of_run(self, generation: int, trials: int, only_packs: bool) -> tuple[int, float, float]:
        """The effort for each trial, and how far the run is before and after this generation."""
        if self._generations:
            effort = min(self._full_effort, EFFORT.by_count + EFFORT.by_count_per_operation * self._operations)
            return effort, (generation - 1) / self._generations, generation / self._generations
        spent = self._timer.elapsed - self._started
        whole = max(1e-6, spent + self._timer.remaining)
        # A tight packing yields only to one long attempt, so these grow with the run.
        seconds = min(max(whole / EFFORT.generations, spent * only_packs), EFFORT.most_seconds)
        seconds = min(seconds, EFFORT.first_seconds) if generation == 1 else max(seconds, self._least_seconds)
        # A generation that the limit cuts short would never cool.
        seconds = seconds if whole - spent > EFFORT.last_stretch * seconds else EFFORT.last_share * (whole - spent)
        effort = int(min(math.inf if only_packs else self._full_effort, seconds * self._effort_per_second / trials))
        return effort, spent / whole if generation > 1 else 0.0, (spent + seconds) / whole
