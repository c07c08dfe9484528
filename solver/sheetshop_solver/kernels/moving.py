"""Make one move, re-time the plan, and judge the move as early as possible."""

import math

from sheetshop_solver.kernels.aiming import critical_task, late_lot
from sheetshop_solver.kernels.batching import retype_changed_sheets
from sheetshop_solver.kernels.chance import below, chance, uniform
from sheetshop_solver.kernels.forecasting import can_forecast, likely_tardiness, retime_unless_lost
from sheetshop_solver.kernels.holding import change_holds
from sheetshop_solver.kernels.inserting import bound_loose_jobs, put_back_loose_jobs
from sheetshop_solver.kernels.jit import inline, step
from sheetshop_solver.kernels.plan import AREA, TARDINESS, VIOLATION, Plan, task_of
from sheetshop_solver.kernels.sheet_moves import (
    dissolve_sheet,
    is_movable,
    schedule_changed_sheets,
    split_sheet,
    trade_types,
    transfer_lot,
)
from sheetshop_solver.kernels.shop import NONE, Shop
from sheetshop_solver.kernels.tallying import tally
from sheetshop_solver.kernels.task_moves import replan_jobs, restore_task, shift_tasks, swap_tasks
from sheetshop_solver.kernels.timing import complete
from sheetshop_solver.kernels.trial import (
    BATCH,
    MOVE_SHEET,
    REORDER,
    REPLAN,
    SHIFT,
    SWAP,
    Trial,
    cost,
    cost_of,
    is_timed_at_best,
)

# By how many typical delays a change to sheets may seem to lose, and still be worked out further.
UNLIKELY = 3  # by the pressures alone
HOPELESS = 40  # with its jobs lifted
MOST_PACKING_STEPS = 2_000_000


@inline
def _typical_delay(shop: Shop, trial: Trial) -> float:
    return float(trial.pace[0].typical_weight * shop.rules[0].typical_duration)


@inline
def _packing_steps(plan: Plan, trial: Trial) -> int:
    """The dearer a sheet has become, the more packing it is worth; and most if nothing else is left to gain."""
    effort, area = trial.pace[0].effort, trial.goals[AREA]
    if is_timed_at_best(plan, trial):
        return int(min(effort / 8, MOST_PACKING_STEPS) ** (uniform(plan) ** 0.3))
    return int(min(area.price / area.least_price, effort / 20, MOST_PACKING_STEPS / 10) ** uniform(plan))


@step
def _change_sheets(shop: Shop, plan: Plan, trial: Trial, lot: int, most_cost: float) -> bool:
    pace, pick = trial.pace[0], uniform(plan)
    sheet, illegal = plan.lots[lot].sheet, plan.totals[VIOLATION] > 0
    near_slot = plan.tasks[shop.lots[sheet].first_operation].slot
    if plan.totals[AREA] > trial.goals[AREA].cap and (pick < 0.1 or (pick < 0.8 and is_timed_at_best(plan, trial))):
        made = dissolve_sheet(shop, plan, sheet, 20 + _packing_steps(plan, trial))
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
    # The estimate is no bound, so a few get past it.
    if can_forecast(shop) and plan.totals[AREA] >= plan.totals_before[AREA] and chance(plan, 0.98):
        likely = likely_tardiness(shop, plan) + cost_of(trial, plan, AREA)
        if likely > most_cost + UNLIKELY * _typical_delay(shop, trial):
            return False
    within = illegal or plan.totals[AREA] <= max(pace.area_ceiling, plan.totals_before[AREA])
    return within and schedule_changed_sheets(shop, plan, near_slot)


@step
def _change_tasks(shop: Shop, plan: Plan, kind: int, task: int) -> bool:
    if shop.rules[0].waits and chance(plan, 0.4):
        return change_holds(shop, plan, task)
    if shop.rules[0].hinted and plan.details[task].movement and chance(plan, 0.2):
        return restore_task(shop, plan, task)
    if kind == REPLAN:
        return replan_jobs(shop, plan, task)
    if kind == SWAP or (kind != SHIFT and chance(plan, 0.3)):
        return swap_tasks(shop, plan, task, kind == REORDER)
    return shift_tasks(shop, plan, task, kind == REORDER)


@inline
def _start_move(shop: Shop, plan: Plan, trial: Trial, kind: int, aimed: bool, most_cost: float) -> bool:
    if kind in (BATCH, MOVE_SHEET):
        lot = late_lot(shop, plan) if aimed else below(plan, len(shop.lots))
        if lot == NONE:
            return False
        if kind == BATCH:
            return is_movable(shop, plan, lot) and _change_sheets(shop, plan, trial, lot, most_cost)
        first, end = shop.lots[lot].first_operation, shop.lots[lot].end_operation
        task = task_of(shop, plan, first + below(plan, end - first))
    elif aimed:
        task = critical_task(shop, plan)
    else:
        first = shop.lots[len(shop.lots) - 1].end_operation if len(shop.lots) else 0
        task = first + below(plan, len(shop.operations) - first)
    return task != NONE and _change_tasks(shop, plan, kind, task)


@inline
def _may_win(shop: Shop, plan: Plan, trial: Trial, even: float, margin: float) -> bool:
    """Most changes to sheets lose even if the lifted jobs never queue, and many lose more than the others could win."""
    bound_loose_jobs(shop, plan)
    if plan.totals[TARDINESS] > even + margin + HOPELESS * _typical_delay(shop, trial):
        return False
    for index in range(plan.state[0].loose):
        complete(shop, plan, plan.loose[index], 0)
    if not retime_unless_lost(shop, plan, even, margin, trial.pace[0].typical_weight):
        return False
    bound_loose_jobs(shop, plan)
    return bool(plan.totals[TARDINESS] <= even + margin)


@step
def try_move(shop: Shop, plan: Plan, trial: Trial, move: int, temperature: float) -> bool:
    """False if the move must be undone."""
    rules, kind = shop.rules[0], move // 2
    # Drawing the threshold first lets re-timing give up early, if tardiness is all that time can win or lose.
    margin = -temperature * math.log(1 - uniform(plan))
    allowed = cost(shop, plan, trial) + margin
    even = plan.totals[TARDINESS] + cost_of(trial, plan, AREA)
    if rules.waits or rules.counts_makespan or plan.totals[VIOLATION] > 0:
        even = math.inf
    if not _start_move(shop, plan, trial, kind, move % 2 == 1, even + margin):
        return False
    even -= cost_of(trial, plan, AREA)  # now the tardiness at which the move breaks even
    if kind in (BATCH, MOVE_SHEET) and plan.state[0].loose and not _may_win(shop, plan, trial, even, margin):
        return False
    weight = trial.pace[0].typical_weight
    if not put_back_loose_jobs(shop, plan, weight) or not retime_unless_lost(shop, plan, even, margin, weight):
        return False
    if not rules.plain:
        tally(shop, plan)
    return cost(shop, plan, trial) <= allowed
