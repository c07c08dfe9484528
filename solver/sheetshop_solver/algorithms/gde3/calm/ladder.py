"""What changes buy. A rung is a number of changes beyond those of the plan that is kept.

Most of the effort goes to the top rung, on no more steel than that plan takes, as that is what a planner picks. The
rest goes round the lower rungs and other amounts of steel. Each trial starts from the best schedule within its caps.
Differential variation has no part in this: each gene that it altered would be one more change to take back.
"""

import math
import time
from collections import defaultdict
from functools import partial
from itertools import cycle
from typing import NamedTuple

import numpy as np

from sheetshop_solver.algorithms.gde3.briefs import Briefer, Briefs, joined
from sheetshop_solver.algorithms.gde3.cooling import Range
from sheetshop_solver.algorithms.gde3.goals import Goals
from sheetshop_solver.algorithms.gde3.individual import Individual
from sheetshop_solver.algorithms.gde3.search import Search
from sheetshop_solver.kernels.runtime.jit import Records
from sheetshop_solver.kernels.state.draft import AREA, CHANGES
from sheetshop_solver.model.options import Objective
from sheetshop_solver.model.result import StopReason
from sheetshop_solver.parameters import PARAMETERS

CALM = PARAMETERS.calm
ANY = -1  # a rung that is drawn, to fill a gap between the others


class Aim(NamedTuple):
    rung: float
    explores: bool = False  # other amounts of steel, or of any further objective
    share: float = 0.0  # of a generation's effort


class Ladder:
    def __init__(self, search: Search, goals: Goals, kept: Individual) -> None:
        self._search, self._goals, options = search, goals, search.context.options
        operations = len(search.encoding.data.operations)
        is_free = options.max_changes is None or options.max_changes >= CALM.free_from * operations + CALM.free_beyond
        self._top = math.inf if is_free else options.max_changes or 0
        trades = goals.trades_steel and kept.area > 0
        self._area = kept.area if trades else math.inf
        rungs = CALM.rungs if Objective.CHANGES in options.objectives else ()
        rungs = tuple(rung for rung in rungs if rung < min(self._top, CALM.free_from * operations + CALM.free_beyond))
        others = [Aim(self._top, True), Aim(self._top, True), Aim(min(self._top, CALM.lean_rung), True)]
        self._round = cycle([*map(Aim, rungs), *others, *[Aim(ANY)] * (Objective.CHANGES in options.objectives)])
        self._tolls = defaultdict[float, float](lambda: CALM.first_toll)  # by rung: what any change costs
        self._calm, self._free = (
            Briefer(search.encoding, search.context, goals, Range(*temperatures), search.random)
            for temperatures in (CALM.temperatures, CALM.free_temperatures)
        )
        wished, weights = [self._top, 0, *reversed(rungs)], goals.plain(1)["weight"][0]
        search.front.wishes = [partial(self._best, kept.changes + rung, self._area, weights) for rung in wished]

    def _best(self, changes: float, area: float, weights: Records, members: list[Individual]) -> Individual:
        """Within both caps, or else as near to them as any."""
        return min(members, key=lambda one: (max(one.changes, changes), max(one.area, area), weights @ one.totals))

    def climb(self) -> StopReason:
        search, history = self._search, self._search.history
        while not (reason := search.reason_to_stop(self._goals)):
            started, aims = time.monotonic(), self._aims()
            parents, parts = zip(*map(self._brief, aims), strict=True)
            briefs = joined(parts)
            trials = search.improved(np.array([parent.genes for parent in parents]), briefs)
            if len(trials) == len(aims):
                self._adapt_tolls(aims, trials)
                for briefer in (self._calm, self._free):
                    own = [self._briefer(aim) is briefer for aim in aims]
                    briefer.learn(briefs._replace(moves=briefs.moves[own]), time.monotonic() - started)
                history.report(trials, search.front, sum(not trial.violation for trial in trials) / len(trials))
        return reason

    def _adapt_tolls(self, aims: list[Aim], trials: list[Individual]) -> None:
        """A changed sheet is hard to take back. So the toll starts high, and the changes that gain most come first."""
        least = self._search.history.kept.changes if self._search.history.kept else 0
        for rung, trial in {
            aim.rung: trial for aim, trial in zip(aims, trials, strict=True) if not aim.explores
        }.items():
            if 0 < rung < math.inf:
                self._tolls[rung] *= CALM.toll_fall ** (1 - (trial.changes - least) / rung)

    def _aims(self) -> list[Aim]:
        """The long trials come first, so that the short ones fill the cores up."""
        options, is_free = self._search.context.options, self._top == math.inf
        size, share = options.population_size or 0, CALM.free_share if is_free else CALM.top_share
        cores = 2 if options.max_generations else self._search.context.timer.control.cores
        long = max(1, min(round(share * cores), size - 2))
        short = [next(self._round)._replace(share=(1 - share) / (size - long)) for _ in range(size - long)]
        return [Aim(self._top, share=share / long)] * long + short

    def _briefer(self, aim: Aim) -> Briefer:
        return self._free if aim.rung == math.inf else self._calm

    def _brief(self, aim: Aim) -> tuple[Individual, Briefs]:
        """A trial's parent, and what it is to do."""
        search, briefer, size = self._search, self._briefer(aim), self._search.context.options.population_size or 0
        pace = briefer.cooling.pace(search.history.generation + 1, size, False, False)
        roams = aim.rung == math.inf and self._goals.has_much_to_gain
        rows = self._capped(aim)
        self._add_early_costs(rows[0], aim, pace.progress)
        parent = self._best(rows["cap"][0, CHANGES], rows["cap"][0, AREA], rows["weight"][0], search.front.best)
        pace = pace._replace(effort=int(pace.effort * size * aim.share), roams=roams)
        return parent, briefer.briefs(pace, rows, [parent])

    def _capped(self, aim: Aim) -> Records:
        """While every schedule breaks a rule, there is nothing to set a cap by."""
        front, kept, rows = self._search.front, self._search.history.kept, self._goals.plain(1)
        if not kept or not front.members:
            return rows
        changes = kept.changes + (self._any_rung(kept.changes) if aim.rung == ANY else aim.rung)
        area = self._other_area(changes) if aim.explores and self._area < math.inf else self._area
        rows["cap"][:, [CHANGES, AREA]] = changes, area
        rows["price"][:, CHANGES] *= CALM.change_price
        if aim.explores:
            rows["price"][:, AREA] *= CALM.steel_price
            self._goals.cap_anywhere(rows, front.members, self._search.random)
        return rows

    def _add_early_costs(self, row: Records, aim: Aim, progress: float) -> None:
        """New work starts on sheets of its own. Closing one loses at first, and pays once the rest has adjusted."""
        delay, pull = self._goals.delay, CALM.free_sheet_pull if aim.rung == math.inf else CALM.sheet_pull
        if row["cap"][AREA] < math.inf:
            row["weight"][AREA] = pull * max(0, 1 - progress / CALM.pull_until) * delay / self._goals.sheet
        if ANY < aim.rung < math.inf:
            most_toll = CALM.first_toll * max(0, 1 - progress / CALM.toll_until)
            row["weight"][CHANGES] += min(self._tolls[aim.rung], most_toll) * delay

    def _any_rung(self, least: float) -> int:
        """As often 1 to 10 as 10 to 100, up to the most on the front."""
        most = max(one.changes for one in self._search.front.best) - least
        return min(int(max(1, most) ** self._search.random.random()), int(max(0, most)))

    def _other_area(self, changes: float) -> float:
        """Anywhere from a sheet less than the leanest within a rung, to a sheet more than the loosest."""
        areas = [one.area for one in self._search.front.best if one.changes <= changes] or [self._area]
        sheets = int((max(areas) - min(areas)) / self._goals.sheet) + 3
        return min(areas) + self._goals.sheet * (int(sheets * self._search.random.random() ** CALM.lean_bias) - 1)
