"""The plan in force with the fewest changes that make it legal, and with new work fitted in where it costs least."""

import math

import numpy as np

from sheetshop_solver.algorithms.gde3.briefs import briefs_for
from sheetshop_solver.algorithms.gde3.cooling import Pace
from sheetshop_solver.algorithms.gde3.goals import Goals
from sheetshop_solver.algorithms.gde3.individual import Individual
from sheetshop_solver.algorithms.gde3.move_shares import MoveShares
from sheetshop_solver.algorithms.gde3.search import Search
from sheetshop_solver.kernels.runtime.jit import Records
from sheetshop_solver.kernels.state.data import NONE, Data
from sheetshop_solver.kernels.state.draft import AREA, CHANGES, VIOLATION
from sheetshop_solver.kernels.state.genes import ANY_UNIT
from sheetshop_solver.parameters import PARAMETERS

CALM, EFFORT = PARAMETERS.calm, PARAMETERS.effort


def as_planned(search: Search) -> list[Individual]:
    """The hint's sheets and orders, re-timed: with new work last, and with new work in time."""
    hint = search.context.options.hint
    assert hint
    return search.scored([search.encoding.genes_of(hint, last) for last in (True, False)])


def focused(data: Data) -> Data:
    data = data._replace(rules=data.rules.copy())
    data.rules["focused"] = True
    return data


def keep(search: Search, goals: Goals, starts: list[Individual]) -> Individual:
    data, sheet_cost = search.encoding.data, CALM.sheet_cost * goals.delay / goals.sheet

    def best(individuals: list[Individual]) -> Individual:
        return min(
            individuals, key=lambda one: (one.violation, one.changes, goals.cost_of(one) + sheet_cost * one.area)
        )

    def aims(most_changes: float) -> Records:
        """A change costs more than any lateness, and a broken rule more than a change."""
        rows = goals.plain(len(starts))
        rows["weight"][:, AREA], rows["cap"][:, CHANGES] = sheet_cost, most_changes
        for price in ("price", "least_price", "most_price"):
            rows[price][:, VIOLATION] *= CALM.kept_change_price
            rows[price][:, CHANGES] = CALM.kept_change_price * goals.delay
        return rows

    unit_genes = starts[0].genes[data.rules["first_unit_gene"][0] :][: len(data.needs)]
    someone_is_away = ((unit_genes == ANY_UNIT) & (data.needs["hinted"] != NONE)).any()
    if best(starts).violation or best(starts).changes:
        hot = CALM.kept_change_price * CALM.repair_temperature
        starts = [best([*starts, *_anneal(search, goals, starts, aims(0), data, hot, math.inf)])] * len(starts)
    if someone_is_away:  # who can stand in may be free only a little later, which decoding does not see
        rows, hot = aims(best(starts).changes), CALM.kept_temperature
        starts = [best([*starts, *_anneal(search, goals, starts, rows, data, hot, math.inf)])] * len(starts)
    if new := int(data.jobs["is_new"].sum()):
        rows, effort = aims(best(starts).changes), CALM.kept_effort * new
        starts = [*starts, *_anneal(search, goals, starts, rows, focused(data), CALM.kept_temperature, effort)]
    return best(starts)


def _anneal(
    search: Search, goals: Goals, starts: list[Individual], aims: Records, data: Data, hot: float, most_effort: float
) -> list[Individual]:
    options = search.context.options
    seconds = (
        CALM.kept_seconds
        if options.max_generations
        else min(CALM.kept_seconds, CALM.kept_share * (options.time_limit or 0))
    )
    effort = int(max(EFFORT.least, min(most_effort, seconds * CALM.effort_per_second)))
    pace, moves = Pace(effort, (hot, hot), hot / CALM.kept_cooling, 0.0), MoveShares(data).for_trials(len(starts), data)
    briefs = briefs_for(pace, goals.delay, goals.weight, aims, moves, data, search.random)
    return search.local_search.improve(np.array([one.genes for one in starts]), briefs)
