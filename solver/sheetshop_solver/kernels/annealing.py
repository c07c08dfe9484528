"""The local search: simulated annealing on tardiness, under a cap on sheet area."""

import math

import numpy as np
from numpy.typing import NDArray

from sheetshop_solver.kernels.borrowing import borrow
from sheetshop_solver.kernels.chance import below, chance, uniform
from sheetshop_solver.kernels.genes import Genes, encode
from sheetshop_solver.kernels.jit import Records, inline, kernel, step
from sheetshop_solver.kernels.moves import (
    dissolve_sheet,
    replan_jobs,
    schedule_changed_sheets,
    shift_tasks,
    split_sheet,
    swap_tasks,
    transfer_job,
)
from sheetshop_solver.kernels.plan import LIFTED, Plan, begin_move, undo_move
from sheetshop_solver.kernels.sequencing import bound_loose_jobs, put_back_loose_jobs
from sheetshop_solver.kernels.shop import NONE, Shop
from sheetshop_solver.kernels.tidying import tidy
from sheetshop_solver.kernels.timing import retime

ROUNDS = 200  # steps of temperature and price in one trial
QUENCH = 0.1  # the last part of a trial, in which the temperature falls to nothing
MOST_PACKING_STEPS = 200_000
PRICE_RISE, PRICE_FALL = 1.05, 1.02  # in a round that ends above the cap, and in one that does not
PRICE_FALLS_UNTIL = 0.6  # of a trial; after that it only rises, so that the trial ends within its cap

TRIAL = np.dtype(
    [
        ("area_cap", "i8"),  # the result should use no more sheet area than this, in mm²
        ("area_ceiling", "i8"),  # on its way the search may use this much
        ("price", "f8"),  # in tardiness, of each mm² above the cap; it adapts, and the next trial inherits it
        ("least_price", "f8"),
        ("most_price", "f8"),
        ("first_temperature", "f8"),
        ("last_temperature", "f8"),
        ("typical_weight", "f8"),
        ("least_tardiness", "f8"),  # a bound: there is nothing left to gain on reaching it within the cap
        ("effort", "i8"),
        ("moves", "i8"),  # tried
        ("best_area", "i8"),
        ("best_tardiness", "f8"),
    ],
    align=True,
)


@inline
def _area_cost(trial: Records, area: int) -> float:
    return float(trial.price * max(0, area - trial.area_cap))


@inline
def _change_sheets(shop: Shop, plan: Plan, trial: Records, job: int) -> bool:
    state, pick = plan.state[0], uniform(plan)
    near_slot = plan.tasks[shop.jobs[plan.lots[job].sheet].first_operation].slot
    if state.area > trial.area_cap and (pick < 0.1 or state.tardiness <= trial.least_tardiness):
        # The dearer a sheet has become, the more packing it is worth.
        steps = min(trial.price / trial.least_price, trial.effort // 20, MOST_PACKING_STEPS) ** uniform(plan)
        made = dissolve_sheet(shop, plan, plan.lots[job].sheet, 20 + int(steps))
    elif pick < 0.01:
        made = dissolve_sheet(shop, plan, plan.lots[job].sheet, 20)
    elif pick > 0.92 and state.area < trial.area_ceiling:
        made = split_sheet(shop, plan, job)
    else:
        made = transfer_job(shop, plan, job)
    within = state.area <= max(trial.area_ceiling, state.area_before)
    return made and within and schedule_changed_sheets(shop, plan, near_slot)


@step
def try_move(shop: Shop, plan: Plan, trial: Records, temperature: float) -> bool:
    """Make a random move and re-time the plan. False if the move must be undone."""
    state = plan.state[0]
    # Drawing the threshold first lets re-timing give up early.
    allowed = state.tardiness + _area_cost(trial, state.area) - temperature * math.log(1 - uniform(plan))
    job, task = below(plan, len(shop.jobs)), plan.order[below(plan, state.task_count)]
    on_sheet = shop.operations[task].on_sheet
    if plan.lots[job].sheet != NONE and chance(plan, 0.35):
        made, on_sheet = _change_sheets(shop, plan, trial, job), True
    elif plan.tasks[task].slot == LIFTED:  # its sheet has been dissolved since the last tidying
        made = False
    elif not on_sheet and chance(plan, 0.25):
        made = replan_jobs(shop, plan, task)
    elif chance(plan, 0.3):
        made = swap_tasks(shop, plan, task)
    else:
        made = shift_tasks(shop, plan, task)
    if not made:
        return False
    allowed -= _area_cost(trial, state.area)
    if on_sheet and state.loose_jobs:
        # Most changes to sheets lose even if the lifted jobs never queue, and the rest need true times to place them.
        if not retime(shop, plan, allowed):
            return False
        bound_loose_jobs(shop, plan)
        if state.tardiness > allowed:
            return False
    return put_back_loose_jobs(shop, plan, trial.typical_weight) and retime(shop, plan, allowed)


@inline
def _keep_if_best(shop: Shop, plan: Plan, trial: Records, genes: Genes) -> None:
    """Within the cap comes first, then tardiness, then area."""
    state = plan.state[0]
    best = (max(trial.best_area, trial.area_cap), trial.best_tardiness, trial.best_area)
    if (max(state.area, trial.area_cap), state.tardiness, state.area) < best:
        trial.best_area, trial.best_tardiness = state.area, state.tardiness
        encode(shop, plan, genes)


@kernel
def anneal(shop: Shop, plan: Plan, trials: Records, genes: Genes, stop: NDArray[np.int64]) -> None:
    """Improve a decoded plan as the one record in `trials` says, and write the best plan met into `genes`.

    Another thread may set `stop[0]` to end it early.
    """
    shop, plan, trial = borrow(shop), borrow(plan), trials[0]
    state = plan.state[0]
    state.effort, trial.best_area, trial.best_tardiness = 0, state.area, math.inf
    _keep_if_best(shop, plan, trial, genes)
    since_tidy = since_kept = 0
    for done in range(1, ROUNDS + 1):
        cooling = (trial.last_temperature / trial.first_temperature) ** (done / ROUNDS)
        cooling *= min(1.0, (1 - done / (ROUNDS + 1)) / QUENCH)
        while state.effort < trial.effort * done // ROUNDS and not stop[0]:
            begin_move(plan)
            if not try_move(shop, plan, trial, trial.first_temperature * cooling):
                undo_move(plan)
            state.effort += 8
            trial.moves += 1
            # Both take time in proportion to the plan, so they are done once in as many moves.
            since_tidy, since_kept = since_tidy + 1, since_kept + 1
            if since_kept > state.task_count // 16:
                _keep_if_best(shop, plan, trial, genes)
                since_kept = 0
            if since_tidy > state.task_count + 16:
                tidy(shop, plan)
                since_tidy = 0
        if state.area > trial.area_cap:
            trial.price = min(trial.most_price, trial.price * PRICE_RISE)
        elif state.tardiness <= trial.least_tardiness:
            break
        elif done < PRICE_FALLS_UNTIL * ROUNDS:
            trial.price = max(trial.least_price, trial.price / PRICE_FALL)
    _keep_if_best(shop, plan, trial, genes)
