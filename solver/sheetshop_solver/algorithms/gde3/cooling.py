"""How hard each trial's local search works, and how hot it runs."""

import math
from typing import NamedTuple

from sheetshop_solver.algorithms.context import Context
from sheetshop_solver.algorithms.gde3.goals import Goals

HOT, COLD = 8.0, 0.3  # in the goals' unit of temperature
WARM = 4.0  # with a hint, which should be improved and not melted
SETTLING = 0.01
FULL_EFFORT = 150  # times the square of the operations
ROAMING = 0.92  # of a run
GENERATIONS = 20  # that a time limit is divided into, unless trials would then be needlessly long
FIRST_SECONDS, LEAST_SECONDS, MOST_SECONDS = 0.015, 0.035, 2.0  # for a generation
SECONDS_PER_OPERATION = 5e-5


class Pace(NamedTuple):
    effort: int  # for each trial
    first_temperatures: tuple[float, float]  # the range from which each trial draws its own
    last_temperature: float
    progress: float  # of the run, from 0 to 1
    roams: bool = False  # without heed to the hint
    settles: bool = False  # back towards it


class Cooling:
    """With `max_generations` nothing here depends on the clock."""

    def __init__(self, operations: int, context: Context, goals: Goals) -> None:
        self._operations, self._max_generations = operations, context.options.max_generations
        self._timer, self._started = context.timer, context.timer.elapsed
        self._roams = context.options.hint is not None and goals.has_much_to_gain
        self._hottest = HOT if context.options.hint is None else WARM
        self._full_effort = FULL_EFFORT * (operations + 10) ** 2  # enough for one trial to cool all the way
        self._full_effort *= 10 if goals.setups_dominate else 1  # long runs of cheap setups form slowly
        self._effort_per_second = 4e7  # until it has been measured

    def record_speed(self, effort: int, seconds: float) -> None:
        self._effort_per_second = effort / max(seconds, 1e-6)

    def pace(self, generation: int, trials: int, only_packs: bool, is_optimal: bool) -> Pace:
        """The run cools once. A trial that has the effort for more of that way goes more of it, and may reheat.

        With a hint and much to gain, charging for every task that moves would cost too much of that gain. The run then
        roams first, and settles at the end.
        """
        effort, progress, end = self._share_of_run(generation, trials, only_packs)
        if generation > 1 and (is_optimal or (self._roams and end > ROAMING)):
            return Pace(max(effort, 1000), (SETTLING, SETTLING), SETTLING, progress, settles=True)
        progress, end = (progress / ROAMING, end / ROAMING) if self._roams else (progress, end)
        span = min(0.9, effort / self._full_effort)
        shares = (progress, min(progress, 1 - span), min(1.0, max(end, progress + span)))
        coolest, hottest, last = (self._hottest * (COLD / self._hottest) ** share for share in shares)
        return Pace(max(effort, 1000), (coolest, hottest), last, progress, self._roams)

    def _share_of_run(self, generation: int, trials: int, only_packs: bool) -> tuple[int, float, float]:
        """The effort for each trial, and how far the run is before and after this generation."""
        if self._max_generations:
            effort = min(self._full_effort, 2_000_000 + 100 * self._operations)
            return effort, (generation - 1) / self._max_generations, generation / self._max_generations
        spent = self._timer.elapsed - self._started
        whole = max(1e-6, spent + self._timer.remaining)
        # A tight packing yields only to one long attempt, so these grow with the run.
        seconds = min(max(whole / GENERATIONS, spent * only_packs), MOST_SECONDS)
        # The first front should come at once; later generations must outweigh the cost of variation and decoding.
        least = max(LEAST_SECONDS, SECONDS_PER_OPERATION * self._operations)
        seconds = min(seconds, FIRST_SECONDS) if generation == 1 else max(seconds, least)
        # A generation that the limit cuts short would never cool.
        seconds = seconds if whole - spent > 1.3 * seconds else 0.95 * (whole - spent)
        effort = int(min(math.inf if only_packs else self._full_effort, seconds * self._effort_per_second / trials))
        return effort, spent / whole if generation > 1 else 0.0, (spent + seconds) / whole
