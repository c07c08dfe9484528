"""What each trial of a generation is to aim for, how hot, how long and with which moves."""

from typing import NamedTuple

import numpy as np

from sheetshop_solver.algorithms.context import Context
from sheetshop_solver.algorithms.gde3.cooling import Cooling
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
    roams: bool  # pay no heed to the hint, which is also quicker


class Briefer:
    def __init__(self, data: Data, context: Context, goals: Goals, random: np.random.Generator) -> None:
        self._goals, self._random = goals, random
        self._heat, self._shares = Heat(data, goals), MoveShares(data)
        self._cooling = Cooling(len(data.operations), context, goals, self._heat.slowness)

    def briefs(self, generation: int, parents: list[Individual], front: list[Individual]) -> Briefs:
        size, goals, random = len(parents), self._goals, self._random
        pace = self._cooling.pace(generation, size, goals.only_packing_is_left(front), goals.is_optimal(front[0]))
        aims = goals.for_settling(parents) if pace.settles else goals.for_trials(pace.progress, parents, front, random)
        paces, unit = np.zeros(size, PACE), self._heat.unit(parents)
        coolest, hottest = pace.first_temperatures
        paces["first_temperature"] = unit * coolest * (hottest / coolest) ** random.random(size)
        paces["last_temperature"] = unit * pace.last_temperature
        paces["effort"], paces["typical_weight"] = pace.effort, goals.weight
        paces["area_ceiling"] = aims["cap"][:, AREA] + PARAMETERS.caps.sheets_above_cap * goals.largest_sheet
        return Briefs(paces, aims, self._shares.for_trials(size), random.integers(2**63, size=size), pace.roams)

    def learn(self, briefs: Briefs, seconds: float) -> None:
        """From the figures that the local search has written back, and the time that the generation took."""
        self._shares.record(briefs.moves)
        self._cooling.record_speed(int(briefs.paces["effort"].sum()), seconds)
