"""What a few changes buy: each trial starts from the best schedule within a cap on changes, and keeps to that cap.

Differential variation has no part in this. Each gene that it alters would be one more change to take back.
"""

import math
import time
from functools import partial

import numpy as np

from sheetshop_solver.algorithms.gde3.briefs import Briefer
from sheetshop_solver.algorithms.gde3.cooling import Stage
from sheetshop_solver.algorithms.gde3.goals import Goals
from sheetshop_solver.algorithms.gde3.individual import Individual
from sheetshop_solver.algorithms.gde3.search import Search
from sheetshop_solver.kernels.state.draft import AREA, CHANGES
from sheetshop_solver.model.options import Objective
from sheetshop_solver.model.result import StopReason
from sheetshop_solver.parameters import PARAMETERS

CALM = PARAMETERS.calm


class Ladder:
    """A rung is a number of changes beyond those of the plan that is kept."""

    def __init__(self, search: Search, goals: Goals, kept: Individual) -> None:
        self._search, self._goals, self._kept, options = search, goals, kept, search.context.options
        self._top = math.inf if options.max_changes is None else options.max_changes
        lower = [
            rung for rung in CALM.rungs if rung < min(self._top, len(search.encoding.data.operations) + CALM.rungs[0])
        ]
        self._rungs: list[float] = [*lower] if Objective.CHANGES in options.objectives else []
        self._rungs += [self._top] if self._top < math.inf or not self._rungs else []
        self._area = kept.area if Objective.WASTE in options.objectives else math.inf
        self._prices: dict[float, float] = {}  # of a change above each rung
        self._turn = 0
        wished = [self._top, 0, *self._rungs]
        search.front.wishes = [partial(self._best, kept.changes + rung, self._area) for rung in wished]

    def _best(self, changes: float, area: float, members: list[Individual]) -> Individual:
        """Within both caps, or else as near to them as any."""
        return min(members, key=lambda one: (max(one.changes, changes), max(one.area, area), self._goals.cost_of(one)))

    def highest(self) -> Individual:
        """The best so far on no more steel than the plan that is kept."""
        return self._best(math.inf, self._area, self._search.front.best)

    def climb(self, stage: Stage) -> StopReason | None:
        """None if the stage is over before the run is."""
        search, history, size = self._search, self._search.history, self._search.context.options.population_size or 0
        briefer = Briefer(search.encoding, search.context, self._goals, stage, search.random)
        while not (reason := search.reason_to_stop(self._goals)) and not briefer.cooling.is_over(history.generation):
            started, aims, rungs = time.monotonic(), self._goals.plain(size), self._next_rungs(size)
            first_price = CALM.change_price * self._goals.delay
            # While the plan that is kept breaks a rule, there is no count of changes to go by.
            least = math.inf if not search.front.members else history.kept.changes if history.kept else 0
            aims["cap"][:, CHANGES] = [least + rung for rung in rungs]
            aims["price"][:, CHANGES] = [self._prices.get(rung, first_price) for rung in rungs]
            aims["cap"][:, AREA] = [self._area_cap(changes) for changes in aims["cap"][:, CHANGES]]
            parents = [self._best(caps[CHANGES], caps[AREA], search.front.best) for caps in aims["cap"]]
            briefs = briefer.briefs(briefer.cooling.pace(history.generation + 1, size, False, False), aims, parents)
            trials = search.improved(np.array([parent.genes for parent in parents]), briefs)
            if len(trials) == size:
                self._prices |= {rung: trial.prices[CHANGES] for rung, trial in zip(rungs, trials, strict=True)}
                briefer.learn(briefs, time.monotonic() - started)
                history.report(trials, search.front, sum(not trial.violation for trial in trials) / size)
        return reason

    def _next_rungs(self, size: int) -> list[float]:
        """If there is a most, it gets most of the trials. The others take turns."""
        rungs = [self._top] * (round(CALM.top_share * size) if self._top < math.inf else 0)
        while len(rungs) < size:
            rungs.append(self._rungs[self._turn % len(self._rungs)])
            self._turn += 1
        return rungs

    def _area_cap(self, changes: float) -> float:
        """That of the plan that is kept. At times a sheet less than the leanest, or more than the loosest."""
        members = [one for one in self._search.front.members if one.changes <= changes]
        draw, areas = self._search.random.random(), [one.area for one in members]
        if self._area == math.inf or not members:
            return math.inf
        if draw < CALM.lean_chance:
            return min(areas) - self._goals.sheet
        return max(areas) + self._goals.sheet if draw > 1 - CALM.loose_chance else self._area
