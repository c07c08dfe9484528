"""Make one move, re-time the draft, and judge the move as early as possible."""

import math

from sheetshop_solver.kernels.moves.crew_moves import change_crew
from sheetshop_solver.kernels.moves.deliveries import deal_after_move
from sheetshop_solver.kernels.moves.holds import change_holds
from sheetshop_solver.kernels.moves.insertion import bound_loose_jobs, put_back_loose_jobs
from sheetshop_solver.kernels.moves.restoration import lost_lot, restore_sheet, restore_task
from sheetshop_solver.kernels.moves.sheet_moves import (
    dissolve_sheet,
    is_movable,
    schedule_changed_sheets,
    split_sheet,
    trade_types,
    transfer_lot,
)
from sheetshop_solver.kernels.moves.task_moves import replan_jobs, shift_tasks, swap_tasks
from sheetshop_solver.kernels.packing.lots import retype_changed_sheets
from sheetshop_solver.kernels.runtime.jit import inline, routine
from sheetshop_solver.kernels.state.chance import below, chance, uniform
from sheetshop_solver.kernels.state.changes import match_changed_sheets
from sheetshop_solver.kernels.state.data import NEVER, NONE, Data
from sheetshop_solver.kernels.state.draft import AREA, CHANGES, MAKESPAN, TARDINESS, VIOLATION, Draft, task_of
from sheetshop_solver.kernels.state.trial import (
    BATCH,
    CREW,
    MOVE_SHEET,
    REORDER,
    REPLAN,
    RESTORE,
    SHIFT,
    SWAP,
    Trial,
    cost,
    cost_of,
    is_timed_at_best,
    typical_delay,
    untimed_cost,
)
from sheetshop_solver.kernels.timing.charges import charge
from sheetshop_solver.kernels.timing.critical_path import critical_task, late_lot
from sheetshop_solver.kernels.timing.forecast import can_forecast, likely_tardiness, retime_unless_lost
from sheetshop_solver.kernels.timing.times import complete
from sheetshop_solver.kernels.timing.totals import tally
from sheetshop_solver.parameters import PARAMETERS

FORECAST = PARAMETERS.forecast
CREWS = PARAMETERS.crews
HOLDS = PARAMETERS.holds
PACKING = PARAMETERS.packing
SHEET_MOVES = PARAMETERS.sheet_moves
TASK_MOVES = PARAMETERS.task_moves

REJECTED = -math.inf  # in place of a gain


@inline
def _packing_steps(draft: Draft, trial: Trial) -> int:
    """The dearer a sheet has become, the more packing it is worth; and most if nothing else is left to gain."""
    effort, area = trial.pace[0].effort, trial.goals[AREA]
    if is_timed_at_best(draft, trial):
        most = min(effort / PACKING.least_effort_per_step, PACKING.most_steps)
        return int(most ** (uniform(draft) ** PACKING.long_bias))
    most = min(area.price / area.least_price, effort / PACKING.effort_per_step, PACKING.priced_steps)
    return int(most ** uniform(draft))


@routine
def _change_sheets(data: Data, draft: Draft, trial: Trial, lot: int, restores: bool, most_cost: float) -> bool:
    pace, pick = trial.pace[0], uniform(draft)
    sheet, illegal = draft.lots[lot].sheet, draft.totals[VIOLATION] > 0
    near_slot = draft.tasks[data.lots[sheet].first_operation].slot
    urged = pick < SHEET_MOVES.dissolve_above_cap_below
    if restores:
        made = restore_sheet(data, draft, lot)
    elif (draft.totals[AREA] > trial.goals[AREA].cap or trial.goals[AREA].weight > 0) and (
        urged or (pick < SHEET_MOVES.dissolve_if_timed_below and is_timed_at_best(draft, trial))
    ):
        made = dissolve_sheet(data, draft, sheet, _packing_steps(draft, trial))
    elif illegal and data.rules[0].limited and urged:
        most = min(pace.effort // PACKING.effort_per_step, PACKING.shortage_steps)
        made = dissolve_sheet(data, draft, sheet, int(most ** uniform(draft)))
    elif pick < SHEET_MOVES.dissolve_below:
        made = dissolve_sheet(data, draft, sheet, 0)
    elif pick > SHEET_MOVES.split_above and (illegal or draft.totals[AREA] < pace.area_ceiling):
        made = split_sheet(data, draft, lot)
    elif data.rules[0].typed and pick > SHEET_MOVES.trade_above:
        made = trade_types(data, draft, lot)
    else:
        made = transfer_lot(data, draft, lot)
    if not made or not retype_changed_sheets(data, draft):
        return False
    if data.rules[0].hinted:
        match_changed_sheets(data, draft)
    if can_forecast(data) and draft.totals[AREA] >= draft.totals_before[AREA] and chance(draft, FORECAST.trust):
        likely = likely_tardiness(data, draft) + untimed_cost(draft, trial)
        if likely > most_cost + FORECAST.unlikely * typical_delay(data, trial):
            return False
    within = illegal or draft.totals[AREA] <= max(pace.area_ceiling, draft.totals_before[AREA])
    return within and schedule_changed_sheets(data, draft, near_slot)


@routine
def _change_tasks(data: Data, draft: Draft, kind: int, task: int) -> bool:
    if data.rules[0].waits and chance(draft, HOLDS.share):
        return change_holds(data, draft, task)
    if kind == REPLAN:
        return replan_jobs(data, draft, task)
    if kind == SWAP or (kind != SHIFT and chance(draft, TASK_MOVES.swap)):
        return swap_tasks(data, draft, task, kind == REORDER)
    return shift_tasks(data, draft, task, kind == REORDER)


@inline
def _start_move(data: Data, draft: Draft, trial: Trial, kind: int, aimed: bool, most_cost: float) -> bool:
    if kind == RESTORE and not aimed:
        return restore_task(data, draft)
    if kind == RESTORE:
        lot = lost_lot(data, draft)
        return lot != NONE and _change_sheets(data, draft, trial, lot, True, most_cost)
    if kind == CREW:
        task = critical_task(data, draft) if aimed else data.needs[below(draft, len(data.needs))].task + 0
        return task != NONE and change_crew(data, draft, task)
    if kind in (BATCH, MOVE_SHEET):
        lot = late_lot(data, draft) if aimed else below(draft, len(data.lots))
        if lot == NONE:
            return False
        if kind == BATCH:
            return is_movable(data, draft, lot) and _change_sheets(data, draft, trial, lot, False, most_cost)
        first, end = data.lots[lot].first_operation, data.lots[lot].end_operation
        task = task_of(data, draft, first + below(draft, end - first))
    elif aimed:
        task = critical_task(data, draft)
    else:
        first = data.lots[len(data.lots) - 1].end_operation if len(data.lots) else 0
        task = first + below(draft, len(data.operations) - first)
    return task != NONE and _change_tasks(data, draft, kind, task)


@inline
def _may_win(data: Data, draft: Draft, trial: Trial, even: float, margin: float) -> bool:
    """Most changes to sheets lose even if the lifted jobs never queue, and many lose more than the others could win."""
    bound_loose_jobs(data, draft)
    if draft.totals[TARDINESS] > even + margin + FORECAST.hopeless * typical_delay(data, trial):
        return False
    for index in range(draft.state[0].loose):
        complete(data, draft, draft.loose[index], 0)
    if not retime_unless_lost(data, draft, trial, even, margin):
        return False
    bound_loose_jobs(data, draft)
    return bool(draft.totals[TARDINESS] <= even + margin)


@inline
def _retime(data: Data, draft: Draft, trial: Trial, even: float, margin: float, before: float) -> bool:
    """With crews, where re-timing is dear, it also gives up once the makespan alone would cost too much."""
    roster, weight = draft.roster.state[0], trial.goals[MAKESPAN].weight
    if data.rules[0].works and weight > 0:
        roster.latest_end = int(min(NEVER, 1 + (before + margin) / weight))
    is_timed = retime_unless_lost(data, draft, trial, even, margin) and not roster.is_lost
    roster.is_lost, roster.latest_end = False, NEVER
    return is_timed


@routine
def try_move(data: Data, draft: Draft, trial: Trial, move: int, temperature: float) -> float:
    """What the move gains, apart from area, which may be less than nothing. REJECTED if it must be undone."""
    rules, kind = data.rules[0], move // 2
    # Drawing the threshold first lets re-timing give up early, if tardiness is all that time can win or lose.
    margin = -temperature * math.log(1 - uniform(draft))
    before, area_before = cost(data, draft, trial), cost_of(trial, draft, AREA)
    even = draft.totals[TARDINESS] + untimed_cost(draft, trial)
    if rules.waits or rules.counts_makespan or draft.totals[VIOLATION] > 0:
        even = math.inf
    if rules.staffed:
        draft.roster.state[0].reassigns = chance(draft, CREWS.reassigning)
        draft.roster.state[0].push_cost = CREWS.most_push_cost * uniform(draft) ** 2
    if not _start_move(data, draft, trial, kind, move % 2 == 1, even + margin):
        return REJECTED
    if data.sheet_rules[0].delivered:
        deal_after_move(data, draft)
    if data.sheet_rules[0].charged:
        charge(data, draft)
    # Less what is known by now, that is the tardiness at which the move breaks even.
    moves_sheets = kind in (BATCH, MOVE_SHEET) and draft.state[0].loose
    if moves_sheets and not _may_win(data, draft, trial, even - untimed_cost(draft, trial), margin):
        return REJECTED
    changes = trial.goals[CHANGES]
    change_cost = changes.weight + (changes.price if changes.cap < math.inf else 0.0)
    if not put_back_loose_jobs(data, draft, trial.pace[0].typical_weight, change_cost):
        return REJECTED
    if data.sheet_rules[0].charged:
        charge(data, draft)
    if not _retime(data, draft, trial, even - untimed_cost(draft, trial), margin, before):
        return REJECTED
    if not rules.plain:
        tally(data, draft)
    after = cost(data, draft, trial)
    return before - area_before - after + cost_of(trial, draft, AREA) if after <= before + margin else REJECTED
