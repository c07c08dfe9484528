"""What one run of the local search is asked for, and what a draft costs by that."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sheetshop_solver.kernels.runtime.jit import Records, inline
from sheetshop_solver.kernels.state.data import Data, record
from sheetshop_solver.kernels.state.draft import AREA, CHANGES, COST, DRIFT, TARDINESS, TOTALS, Draft

# The kinds of move. Each comes twice: at `2 * kind` it starts anywhere, and at the next place it aims at a late job.
# But restoring is of a task at the first place, and of a sheet at the second.
BATCH, MOVE_SHEET, REPLAN, SHIFT, SWAP, REORDER, RESTORE, CREW = range(8)
MOVES = 16

PACE = record(
    first_temperature="f8",
    last_temperature="f8",
    typical_weight="f8",
    area_ceiling="f8",  # on its way, a legal draft may use this much
    effort="i8",
)
GOAL = record(  # for one total
    weight="f8",  # what each unit costs
    cap="f8",  # the result should stay within this
    price="f8",  # what each unit above the cap costs; it adapts, and the next trial inherits it
    least_price="f8",
    most_price="f8",
    bound="f8",  # no draft has less
    best="f8",  # in the best draft met
)
MOVE = record(
    threshold="f8",  # the chance of this move or one before it
    tried="i8",
    effort="i8",
    gain="f8",
)


class Trial(NamedTuple):
    pace: Records  # one record
    goals: Records  # one for each total
    moves: Records
    stop: NDArray[np.int64]  # another thread may set its one value, to end the trial early


@inline
def typical_delay(data: Data, trial: Trial) -> float:
    return float(trial.pace[0].typical_weight * data.rules[0].typical_duration)


@inline
def cost_of(trial: Trial, draft: Draft, total: int) -> float:
    goal, value = trial.goals[total], draft.totals[total]
    return float(goal.weight * value + goal.price * max(0.0, value - goal.cap))


@inline
def cost(data: Data, draft: Draft, trial: Trial) -> float:
    whole = 0.0
    for total in range(TARDINESS + 1 if data.rules[0].plain else TOTALS):
        whole += cost_of(trial, draft, total)
    if data.rules[0].plain and data.rules[0].hinted:
        whole += cost_of(trial, draft, CHANGES) + cost_of(trial, draft, DRIFT)
    return whole


@inline
def untimed_cost(draft: Draft, trial: Trial) -> float:
    """What is known of a move's cost before it is re-timed."""
    return cost_of(trial, draft, AREA) + cost_of(trial, draft, COST) + cost_of(trial, draft, CHANGES)


@inline
def is_timed_at_best(draft: Draft, trial: Trial) -> bool:
    """Whether every total but the area is at its bound."""
    for total in range(AREA + 1, TOTALS):  # noqa: SIM110 (numba has no generator expressions)
        if draft.totals[total] > trial.goals[total].bound:
            return False
    return True
