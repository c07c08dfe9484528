"""How hard each trial's local search works, and how hot it runs."""

import math
from typing import NamedTuple

from sheetshop_solver.algorithms.context import Context
from sheetshop_solver.parameters import PARAMETERS

EFFORT = PARAMETERS.effort
TEMPERATURE = PARAMETERS.temperature


class Stage(NamedTuple):
    """Generations that cool once."""

    hottest: float
    coldest: float
    after: int = 0  # generations
    until: float = 1.0  # the share of the run that has passed at its end
    roams: bool = False  # without heed to the hint, and at its end settles back towards it


class Pace(NamedTuple):
    effort: int  # for each trial
    first_temperatures: tuple[float, float]  # the range from which each trial draws its own
    last_temperature: float
    progress: float  # of the stage, from 0 to 1
    roams: bool = False
    settles: bool = False


class Cooling:
    """With `max_generations` nothing here depends on the clock."""

    def __init__(self, operations: int, context: Context, stage: Stage, slowness: float) -> None:
        self._operations, self._stage, most = operations, stage, context.options.max_generations
        self._generations = most and max(1, round(stage.until * most) - stage.after)
        self._timer, self._started = context.timer, context.timer.elapsed
        self._left_over = (1 - stage.until) * (self._started + context.timer.remaining)  # for the stages after it
        self._least_seconds = max(EFFORT.least_seconds, EFFORT.seconds_per_operation * operations)
        self._full_effort = int(EFFORT.full * (operations + EFFORT.spare_operations) ** 2 * slowness)
        self._effort_per_second = EFFORT.per_second

    def is_over(self, generations_done: int) -> bool:
        """The last stage lasts until the run stops, and every stage has a generation."""
        if self._stage.until == 1 or generations_done == self._stage.after:
            return False
        if self._generations:
            return generations_done - self._stage.after >= self._generations
        return self._timer.remaining - self._left_over < self._least_seconds

    def record_speed(self, effort: int, seconds: float) -> None:
        self._effort_per_second = effort / max(seconds, 1e-6)

    def pace(self, generation: int, trials: int, only_packs: bool, is_optimal: bool) -> Pace:
        """The stage cools once. A trial that has the effort for more of that way goes more of it, and may reheat.

        With a hint and much to gain, charging for every task that moves would cost too much of that gain. The run then
        roams first, and settles at the end.
        """
        stage, generation = self._stage, generation - self._stage.after
        effort, progress, end = self._share_of_stage(generation, trials, only_packs)
        if generation > 1 and (is_optimal or (stage.roams and end > EFFORT.roaming)):
            cold = TEMPERATURE.settling
            return Pace(max(effort, EFFORT.least), (cold, cold), cold, progress, settles=True)
        progress, end = (progress / EFFORT.roaming, end / EFFORT.roaming) if stage.roams else (progress, end)
        span = min(EFFORT.longest_span, effort / self._full_effort)
        shares = (progress, min(progress, 1 - span), min(1.0, max(end, progress + span)))
        coolest, hottest, last = (stage.hottest * (stage.coldest / stage.hottest) ** share for share in shares)
        return Pace(max(effort, EFFORT.least), (coolest, hottest), last, progress, stage.roams)

    def _share_of_stage(self, generation: int, trials: int, only_packs: bool) -> tuple[int, float, float]:
        """The effort for each trial, and how far the stage is before and after this generation."""
        if self._generations:
            effort = min(self._full_effort, EFFORT.by_count + EFFORT.by_count_per_operation * self._operations)
            return effort, (generation - 1) / self._generations, generation / self._generations
        spent = self._timer.elapsed - self._started
        whole = max(1e-6, spent + self._timer.remaining - self._left_over)
        # A tight packing yields only to one long attempt, so these grow with the run.
        seconds = min(max(whole / EFFORT.generations, spent * only_packs), EFFORT.most_seconds)
        seconds = min(seconds, EFFORT.first_seconds) if generation == 1 else max(seconds, self._least_seconds)
        # A generation that the limit cuts short would never cool.
        seconds = seconds if whole - spent > EFFORT.last_stretch * seconds else EFFORT.last_share * (whole - spent)
        effort = int(min(math.inf if only_packs else self._full_effort, seconds * self._effort_per_second / trials))
        return effort, spent / whole if generation > 1 else 0.0, (spent + seconds) / whole
