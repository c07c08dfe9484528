"""How hard each trial's local search works, and how hot it runs."""

from typing import NamedTuple

from sheetshop_solver.context import Context

# Temperatures are in typical delays: a typical job's weight times a typical operation's length.
HOT, COLD = 8.0, 0.2
WARM = 4.0  # with a hint, which should be improved and not melted
SETTLING = 0.01
ROAMING = 0.92  # of a run
GENERATIONS = 50  # that a time limit is divided into, unless trials would then be needlessly long


class Pace(NamedTuple):
    effort: int  # for each trial
    first_temperature: float
    last_temperature: float
    progress: float  # of the run, from 0 to 1
    roams: bool = False  # without heed to the hint
    settles: bool = False  # back towards it


class Pacing:
    """With `max_generations` nothing here depends on the clock."""

    def __init__(self, operations: int, context: Context) -> None:
        self._operations, self._max_generations = operations, context.options.max_generations
        self._clock, self._started = context.clock, context.clock.elapsed
        self._hinted = context.options.hint is not None
        self._hottest = WARM if self._hinted else HOT
        self._full_effort = 150 * (operations + 10) ** 2  # enough for one trial to cool all the way
        self._effort_per_second = 4e7  # until it has been measured

    def record_speed(self, effort: int, seconds: float) -> None:
        self._effort_per_second = effort / max(seconds, 1e-6)

    def pace(self, generation: int, trials: int, has_much_to_gain: bool, is_optimal: bool) -> Pace:
        """The run cools once. A trial that has the effort for more of that way goes more of it.

        With a hint and much to gain, charging for every task that moves would cost too much of that gain. The run then
        roams first, and settles at the end.
        """
        effort, progress, end = self._share_of_run(generation, trials)
        roams = self._hinted and has_much_to_gain
        if generation > 1 and (is_optimal or (roams and end > ROAMING)):
            return Pace(max(effort, 1000), SETTLING, SETTLING, progress, settles=True)
        progress, end = (progress / ROAMING, end / ROAMING) if roams else (progress, end)
        span = effort / self._full_effort
        stretch = (min(progress, 1 - span), min(1.0, max(end, progress + span)))
        first, last = (self._hottest * (COLD / self._hottest) ** share for share in stretch)
        return Pace(max(effort, 1000), first, last, progress, roams)

    def _share_of_run(self, generation: int, trials: int) -> tuple[int, float, float]:
        """The effort for each trial, and how far the run is before and after this generation."""
        if self._max_generations:
            effort = min(self._full_effort, 2_000_000 + 100 * self._operations)
            return effort, (generation - 1) / self._max_generations, generation / self._max_generations
        spent = self._clock.elapsed - self._started
        whole = max(1e-6, spent + self._clock.remaining)
        seconds = min(whole / GENERATIONS, 1.0)
        # The first front should come at once; later generations must outweigh the cost of variation and decoding.
        seconds = min(seconds, 0.2) if generation == 1 else max(seconds, 0.02, 2e-5 * self._operations)
        effort = min(self._full_effort, int(seconds * self._effort_per_second / trials))
        return effort, spent / whole if generation > 1 else 0.0, (spent + seconds) / whole
