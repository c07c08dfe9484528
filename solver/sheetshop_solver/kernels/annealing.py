"""The local search: simulated annealing on one total of a plan, under caps on the others."""

from sheetshop_solver.kernels.borrowing import borrow
from sheetshop_solver.kernels.chance import uniform
from sheetshop_solver.kernels.genes import Genes, encode
from sheetshop_solver.kernels.jit import inline, kernel, step
from sheetshop_solver.kernels.moving import try_move
from sheetshop_solver.kernels.plan import AREA, TOTALS, VIOLATION, Plan, begin_move, undo_move
from sheetshop_solver.kernels.shop import Shop
from sheetshop_solver.kernels.tidying import tidy
from sheetshop_solver.kernels.trial import Trial, cost, cost_of, is_timed_at_best

ROUNDS = 200  # steps of temperature and price in one trial
QUENCH = 0.1  # the last part of a trial, in which the temperature falls to nothing
PRICE_RISE, PRICE_FALL = 1.05, 1.02  # in a round that ends above a cap, and in one that does not
PRICE_FALLS_UNTIL = 0.6  # of a trial; after that it only rises, so that the trial ends within its caps


@step
def _keep_if_best(shop: Shop, plan: Plan, trial: Trial, genes: Genes, anyway: bool) -> bool:
    """Being legal comes first, then keeping within the caps, then the cost, then the area."""
    excess = dearer = 0.0  # now, less that of the best
    for total in range(VIOLATION):
        goal, value = trial.goals[total], plan.totals[total]
        excess += goal.least_price * (max(0.0, value - goal.cap) - max(0.0, goal.best - goal.cap))
        dearer += goal.weight * (value - goal.best)
    violation, area = plan.totals[VIOLATION] - trial.goals[VIOLATION].best, plan.totals[AREA] - trial.goals[AREA].best
    if anyway or (violation, excess, dearer, area) < (0.0, 0.0, 0.0, 0.0):
        for total in range(TOTALS):
            trial.goals[total].best = plan.totals[total]
        encode(shop, plan, genes)
        return True
    return False


@inline
def _adapt_prices(plan: Plan, trial: Trial, may_fall: bool) -> None:
    for total in range(TOTALS):
        goal = trial.goals[total]
        if plan.totals[total] > goal.cap:
            goal.price = min(goal.most_price, goal.price * PRICE_RISE)
        elif may_fall:
            goal.price = max(goal.least_price, goal.price / PRICE_FALL)


@inline
def _move(shop: Shop, plan: Plan, trial: Trial, temperature: float) -> bool:
    """Try a move, by its share, and book what it took and gained. True if it is kept."""
    state, pick, index = plan.state[0], uniform(plan), 0
    while pick >= trial.moves[index].threshold:
        index += 1
    move, effort, before = trial.moves[index], state.effort, cost(shop, plan, trial) - cost_of(trial, plan, AREA)
    begin_move(plan)
    kept = try_move(shop, plan, trial, index, temperature)
    if kept:
        gain = before - cost(shop, plan, trial) + cost_of(trial, plan, AREA)
        move.gain += min(max(0.0, gain), 10 * temperature)  # a rare windfall says little
    else:
        undo_move(shop, plan)
    state.effort += 8
    move.tried += 1
    move.effort += state.effort - effort
    return kept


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
            moved = _move(shop, plan, trial, pace.first_temperature * cooling)
            # Both take time in proportion to the plan, so the moves between them are in proportion too.
            since_tidy, since_kept = since_tidy + 1, since_kept + 1
            if moved and since_kept > state.task_count // 16 and _keep_if_best(shop, plan, trial, genes, False):
                since_kept = 0
            if since_tidy > state.task_count // 3 + 16:
                tidy(shop, plan)
                since_tidy = 0
        if plan.totals[AREA] <= trial.goals[AREA].cap and is_timed_at_best(plan, trial):
            break
        _adapt_prices(plan, trial, done < PRICE_FALLS_UNTIL * ROUNDS)
    _keep_if_best(shop, plan, trial, genes, False)
