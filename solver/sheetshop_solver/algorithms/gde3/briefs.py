"""What each trial of a generation is to aim for, how hot, how long and with which moves."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sheetshop_solver.algorithms.context import Context
from sheetshop_solver.algorithms.gde3.cooling import Cooling, Pace, Range
from sheetshop_solver.algorithms.gde3.encoding.encoding import Encoding
from sheetshop_solver.algorithms.gde3.goals import Goals
from sheetshop_solver.algorithms.gde3.heat import Heat
from sheetshop_solver.algorithms.gde3.individual import Individual
from sheetshop_solver.algorithms.gde3.move_shares import MoveShares
from sheetshop_solver.kernels.runtime.jit import Records
from sheetshop_solver.kernels.state.data import Data
from sheetshop_solver.kernels.state.draft import AREA
from sheetshop_solver.kernels.state.trial import PACE
from sheetshop_solver.parameters import PARAMETERS


class Briefs(NamedTuple):
    """What a generation's trials are to do, with a row for each. The local search writes its figures back."""

    paces: Records
    goals: Records
    moves: Records
    seeds: Records
    data: Sequence[Data]


def briefs_for(
    pace: Pace, unit: float, weight: float, aims: Records, moves: Records, data: Data, random: np.random.Generator
) -> Briefs:
    """`unit` is the cost that a temperature of 1 stands for, and `weight` a typical job's."""
    size, (coolest, hottest) = len(aims), pace.first_temperatures
    paces = np.zeros(size, PACE)
    paces["first_temperature"] = unit * coolest * (hottest / coolest) ** random.random(size)
    paces["last_temperature"] = unit * pace.last_temperature
    paces["effort"], paces["typical_weight"] = pace.effort, weight
    room = PARAMETERS.caps.sheets_above_cap * data.sheet_rules["most_outlay"][0]
    paces["area_ceiling"] = aims["cap"][:, AREA] + room
    return Briefs(paces, aims, moves, random.integers(2**63, size=size), [data] * size)


def joined(parts: Sequence[Briefs]) -> Briefs:
    paces, goals, moves, seeds, data = zip(*parts, strict=True)
    rows = (np.concatenate(paces), np.concatenate(goals), np.concatenate(moves), np.concatenate(seeds))
    return Briefs(*rows, [one for part in data for one in part])


class Briefer:
    def __init__(
        self, encoding: Encoding, context: Context, goals: Goals, temperatures: Range, random: np.random.Generator
    ) -> None:
        self._encoding, self._goals, self._random, data = encoding, goals, random, encoding.data
        self._heat, self._shares = Heat(data, goals), MoveShares(data)
        self.cooling = Cooling(len(data.operations), context, temperatures, self._heat.slowness)

    def along_front(self, generation: int, parents: list[Individual], front: list[Individual]) -> Briefs:
        goals, random = self._goals, self._random
        pace = self.cooling.pace(
            generation, len(parents), goals.only_packing_is_left(front), goals.is_optimal(front[0])
        )
        aims = goals.for_settling(parents) if pace.settles else goals.for_trials(pace.progress, parents, front, random)
        return self.briefs(pace, aims, parents)

    def briefs(self, pace: Pace, aims: Records, parents: list[Individual]) -> Briefs:
        data = self._encoding.data_without_hint if pace.roams else self._encoding.data
        moves = self._shares.for_trials(len(aims), data)
        return briefs_for(pace, self._heat.unit(parents), self._goals.weight, aims, moves, data, self._random)

    def learn(self, briefs: Briefs, seconds: float) -> None:
        """From the figures that the local search has written back, and the time that the generation took."""
        self._shares.record(briefs.moves)
        self.cooling.record_speed(int(briefs.paces["effort"].sum()), seconds)
