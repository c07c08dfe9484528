"""What goes wrong on a simulated floor, and how often."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from sheetshop_solver.model import limits
from sheetshop_solver.model.faults import Fault, Place
from sheetshop_solver.validation.values import range_faults

MOST_SPREAD = 2
MOST_SEED = 2**32 - 1


@dataclass(frozen=True, slots=True, kw_only=True)
class Disturbances:
    """By default nothing goes wrong. docs/planner/replay.md says how each is drawn."""

    spread: float = 0.0  # the standard deviation of an operation's work, as a share of its stated duration
    time_between_breakdowns: int | None = None  # of each machine, on average, in working seconds
    repair_duration: int = 7_200  # on average, in working seconds
    scrap_chance: float = 0.0  # that some parts of a job are spoiled
    rush_chance: float = 0.0  # that a job is ordered again, in a hurry
    seed: int = 1


def disturbance_faults(given: Disturbances) -> Iterator[Fault]:
    place = Place("disturbances")
    yield from range_faults(place, "spread", given.spread, MOST_SPREAD)
    if given.time_between_breakdowns is not None:
        yield from range_faults(place, "timeBetweenBreakdowns", given.time_between_breakdowns, limits.HORIZON, lowest=1)
    yield from range_faults(place, "repairDuration", given.repair_duration, limits.DURATION, lowest=1)
    yield from range_faults(place, "scrapChance", given.scrap_chance, 1)
    yield from range_faults(place, "rushChance", given.rush_chance, 1)
    yield from range_faults(place, "seed", given.seed, MOST_SEED)


def lognormal(spread: float) -> tuple[float, float]:
    """Mu and sigma of a factor whose mean is 1 and whose standard deviation is the spread."""
    variance = math.log1p(spread**2)
    return -variance / 2, math.sqrt(variance)
