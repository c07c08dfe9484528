"""The local search: simulated annealing on one total of a plan, under caps on the others."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sheetshop_solver.kernels.batching import retype_changed_sheets
from sheetshop_solver.kernels.borrowing import borrow
from sheetshop_solver.kernels.chance import below, chance, uniform
from sheetshop_solver.kernels.genes import Genes, encode
from sheetshop_solver.kernels.holding import change_holds
from sheetshop_solver.kernels.inserting import bound_loose_jobs, put_back_loose_jobs
from sheetshop_solver.kernels.jit import Records, inline, kernel, step
from sheetshop_solver.kernels.plan import AREA, LIFTED, TARDINESS, TOTALS, VIOLATION, Plan, begin_move, undo_move
from sheetshop_solver.kernels.sheet_moves import (
    dissolve_sheet,
    is_movable,
    schedule_changed_sheets,
    split_sheet,
    trade_types,
    transfer_lot,
)
from sheetshop_solver.kernels.shop import Shop, record
from sheetshop_solver.kernels.tallying import tally
from sheetshop_solver.kernels.task_moves import replan_jobs, restore_task, shift_tasks, swap_tasks
from sheetshop_solver.kernels.tidying import tidy
from sheetshop_solver.kernels.timing import complete, retime

ROUNDS = 200  # steps of temperature and price in one trial
QUENCH = 0.1  # the last part of a trial, in which the temperature falls to nothing
HOPELESS = 40  # typical delays
MOST_PACKING_STEPS = 200_000
PRICE_RISE, PRICE_FALL = 1.05, 1.02  # in a round that ends above a cap, and in one that does not
PRICE_FALLS_UNTIL = 0.6  # of a trial; after that it only rises, so that the trial ends within its caps

PACE = record(
    first_temperature="f8",
    last_temperature="f8",
    typical_weight="f8",
    area_ceiling="f8",  # on its way, a legal plan may use this much
    effort="i8",
    moves="i8",  # tried
)
GOAL = record(  # for one total
    weight="f8",  # what each unit costs
    cap="f8",  # the result should stay within this
    price="f8",  # what each unit above the cap costs; it adapts, and the next trial inherits it
    least_price="f8",
    most_price="f8",
    bound="f8",  # no plan has less
    best="f8",  # in the best plan met
)


class Trial(NamedTuple):
    pace: Records  # one record
    goals: Records  # one for each total
    stop: NDArray[np.int64]  # another thread may set its one value, to end the trial early


@inline
def _cost_of(trial: Trial, plan: Plan, total: int) -> float:
    goal, value = trial.goals[total], plan.totals[total]
    return float(goal.weight * value + goal.price * max(0.0, value - goal.cap))


@inline
def _cost(shop: Shop, plan: Plan, trial: Trial) -> float:
    cost = 0.0
    for total in range(TARDINESS + 1 if shop.rules[0].plain else TOTALS):
        cost += _cost_of(trial, plan, total)
    return cost


@inline
def _is_timed_at_best(plan: Plan, trial: Trial) -> bool:
    """Whether every total but the area is at its bound."""
    for total in range(AREA + 1, TOTALS):  # noqa: SIM110 (numba has no generator expressions)
        if plan.totals[total] > trial.goals[total].bound:
            return False
    return True


@step
def _change_sheets(shop: Shop, plan: Plan, trial: Trial, lot: int) -> bool:
    pace, area, pick = trial.pace[0], trial.goals[AREA], uniform(plan)
    sheet, illegal = plan.lots[lot].sheet, plan.totals[VIOLATION] > 0
    near_slot = plan.tasks[shop.lots[sheet].first_operation].slot
    if plan.totals[AREA] > area.cap and (pick < 0.1 or (pick < 0.8 and _is_timed_at_best(plan, trial))):
        # The dearer a sheet has become, the more packing it is worth.
        steps = min(area.price / area.least_price, pace.effort // 20, MOST_PACKING_STEPS) ** uniform(plan)
        made = dissolve_sheet(shop, plan, sheet, 20 + int(steps))
    elif illegal and shop.rules[0].limited and pick < 0.1:
        made = dissolve_sheet(shop, plan, sheet, 20 + int(min(pace.effort // 20, 2000) ** uniform(plan)))
    elif pick < 0.01:
        made = dissolve_sheet(shop, plan, sheet, 20)
    elif pick > 0.92 and (illegal or plan.totals[AREA] < pace.area_ceiling):
        made = split_sheet(shop, plan, lot)
    elif shop.rules[0].limited and pick > 0.85:
        made = trade_types(shop, plan, lot)
    else:
        made = transfer_lot(shop, plan, lot)
    if not made or not retype_changed_sheets(shop, plan):
        return False
    within = illegal or plan.totals[AREA] <= max(pace.area_ceiling, plan.totals_before[AREA])
    return within and schedule_changed_sheets(shop, plan, near_slot)


@step
def _change_tasks(shop: Shop, plan: Plan, task: int) -> bool:
    if plan.tasks[task].slot == LIFTED:  # its sheet has been dissolved since the last tidying
        return False
    if shop.rules[0].waits and chance(plan, 0.4):
        return change_holds(shop, plan, task)
    if shop.rules[0].hinted and plan.details[task].movement and chance(plan, 0.2):
        return restore_task(shop, plan, task)
    if not shop.operations[task].on_sheet and chance(plan, 0.25):
        return replan_jobs(shop, plan, task)
    return swap_tasks(shop, plan, task) if chance(plan, 0.3) else shift_tasks(shop, plan, task)


@step
def try_move(shop: Shop, plan: Plan, trial: Trial, temperature: float) -> bool:
    """Make a random move and re-time the plan. False if the move must be undone."""
    state, rules = plan.state[0], shop.rules[0]
    # Drawing the threshold first lets re-timing give up early, if tardiness is all that time can win or lose.
    margin = -temperature * math.log(1 - uniform(plan))
    allowed = _cost(shop, plan, trial) + margin
    most_tardiness = plan.totals[TARDINESS] + margin + _cost_of(trial, plan, AREA)
    if rules.waits or rules.counts_makespan or plan.totals[VIOLATION] > 0:
        most_tardiness = math.inf
    lot, task = below(plan, len(shop.lots)), plan.order[below(plan, state.task_count)]
    if len(shop.lots) and chance(plan, 0.35) and is_movable(shop, plan, lot):
        made, on_sheet = _change_sheets(shop, plan, trial, lot), True
    else:
        made, on_sheet = _change_tasks(shop, plan, task), shop.operations[task].on_sheet
    if not made:
        return False
    most_tardiness -= _cost_of(trial, plan, AREA)
    if on_sheet and state.loose:
        # Most changes to sheets lose even if the lifted jobs never queue, and many lose more than the others could win.
        bound_loose_jobs(shop, plan)
        if plan.totals[TARDINESS] > most_tardiness + HOPELESS * trial.pace[0].typical_weight * rules.typical_duration:
            return False
        for index in range(state.loose):
            complete(shop, plan, plan.loose[index], 0)
        if not retime(shop, plan, most_tardiness):
            return False
        bound_loose_jobs(shop, plan)
        if plan.totals[TARDINESS] > most_tardiness:
            return False
    if not put_back_loose_jobs(shop, plan, trial.pace[0].typical_weight) or not retime(shop, plan, most_tardiness):
        return False
    if not rules.plain:
        tally(shop, plan)
    return _cost(shop, plan, trial) <= allowed


@step
def _keep_if_best(shop: Shop, plan: Plan, trial: Trial, genes: Genes, anyway: bool) -> None:
    """Being legal comes first, then keeping within the caps, then the cost, then the area."""
    excess = cost = 0.0  # now, less that of the best
    for total in range(VIOLATION):
        goal, value = trial.goals[total], plan.totals[total]
        excess += goal.least_price * (max(0.0, value - goal.cap) - max(0.0, goal.best - goal.cap))
        cost += goal.weight * (value - goal.best)
    violation, area = plan.totals[VIOLATION] - trial.goals[VIOLATION].best, plan.totals[AREA] - trial.goals[AREA].best
    if anyway or (violation, excess, cost, area) < (0.0, 0.0, 0.0, 0.0):
        for total in range(TOTALS):
            trial.goals[total].best = plan.totals[total]
        encode(shop, plan, genes)


@inline
def _adapt_prices(plan: Plan, trial: Trial, may_fall: bool) -> None:
    for total in range(TOTALS):
        goal = trial.goals[total]
        if plan.totals[total] > goal.cap:
            goal.price = min(goal.most_price, goal.price * PRICE_RISE)
        elif may_fall:
            goal.price = max(goal.least_price, goal.price / PRICE_FALL)


@kernel
def anneal(shop: Shop, plan: Plan, trial: Trial, genes: Genes) -> None:
    """Improve a decoded plan, and write the best plan met into `genes`."""
    shop, plan, trial = borrow(shop), borrow(plan), borrow(trial)
    state, pace = plan.state[0], trial.pace[0]
    state.effort = since_tidy = since_kept = 0
    _keep_if_best(shop, plan, trial, genes, True)
    for done in range(1, ROUNDS + 1):
        cooling = (pace.last_temperature / pace.first_temperature) ** (done / ROUNDS)
        cooling *= min(1.0, (1 - done / (ROUNDS + 1)) / QUENCH)
        while state.effort < pace.effort * done // ROUNDS and not trial.stop[0]:
            begin_move(plan)
            if not try_move(shop, plan, trial, pace.first_temperature * cooling):
                undo_move(shop, plan)
            state.effort += 8
            pace.moves += 1
            # Both take time in proportion to the plan, so they are done once in as many moves.
            since_tidy, since_kept = since_tidy + 1, since_kept + 1
            if since_kept > state.task_count // 16:
                _keep_if_best(shop, plan, trial, genes, False)
                since_kept = 0
            if since_tidy > state.task_count + 16:
                tidy(shop, plan)
                since_tidy = 0
        if plan.totals[AREA] <= trial.goals[AREA].cap and _is_timed_at_best(plan, trial):
            break
        _adapt_prices(plan, trial, done < PRICE_FALLS_UNTIL * ROUNDS)
    _keep_if_best(shop, plan, trial, genes, False)
