"""The local search: simulated annealing on one total of a draft, under caps on the others."""

from sheetshop_solver.kernels.moves.attempt import REJECTED, try_move
from sheetshop_solver.kernels.moves.deliveries import deal_after_tidying
from sheetshop_solver.kernels.moves.trust import choose_trust, lay_out_changed_sheets
from sheetshop_solver.kernels.packing.outlines import has_nester, note_layout
from sheetshop_solver.kernels.runtime.jit import inline, kernel, routine
from sheetshop_solver.kernels.runtime.pointers import borrow
from sheetshop_solver.kernels.state.chance import uniform
from sheetshop_solver.kernels.state.data import Data
from sheetshop_solver.kernels.state.draft import AREA, TOTALS, VIOLATION, Draft, begin_move, undo_move
from sheetshop_solver.kernels.state.genes import Genes, encode
from sheetshop_solver.kernels.state.trial import Trial, is_timed_at_best
from sheetshop_solver.kernels.timing.slots import settle, tidy
from sheetshop_solver.parameters import PARAMETERS

ANNEALING = PARAMETERS.annealing
SHARES = PARAMETERS.shares


@routine
def _keep_if_best(data: Data, draft: Draft, trial: Trial, genes: Genes, anyway: bool) -> bool:
    """Being legal comes first, then keeping within the caps, then the cost, then the area."""
    excess = dearer = 0.0  # now, less that of the best
    for total in range(VIOLATION):
        goal, value = trial.goals[total], draft.totals[total]
        excess += goal.least_price * (max(0.0, value - goal.cap) - max(0.0, goal.best - goal.cap))
        dearer += goal.weight * (value - goal.best)
    violation, area = draft.totals[VIOLATION] - trial.goals[VIOLATION].best, draft.totals[AREA] - trial.goals[AREA].best
    if anyway or (violation, excess, dearer, area) < (0.0, 0.0, 0.0, 0.0):
        for total in range(TOTALS):
            trial.goals[total].best = draft.totals[total]
        encode(data, draft, genes)
        return True
    return False


@inline
def _adapt_prices(draft: Draft, trial: Trial, may_fall: bool) -> None:
    for total in range(TOTALS):
        goal = trial.goals[total]
        if draft.totals[total] > goal.cap:
            goal.price = min(goal.most_price, goal.price * ANNEALING.price_rise)
        elif may_fall:
            goal.price = max(goal.least_price, goal.price / ANNEALING.price_fall)


@inline
def _move(data: Data, draft: Draft, trial: Trial, temperature: float) -> bool:
    """Try a move, by its share, and book what it took and gained. True if it is kept."""
    state, pick, index = draft.state[0], uniform(draft), 0
    while pick >= trial.moves[index].threshold:
        index += 1
    move, effort = trial.moves[index], state.effort
    begin_move(draft)
    if has_nester(draft):
        choose_trust(draft, trial, index)
    gain = try_move(data, draft, trial, index, temperature)
    kept = gain != REJECTED and (not has_nester(draft) or lay_out_changed_sheets(data, draft, trial))
    if kept:
        move.gain += min(max(0.0, gain), SHARES.most_gain * temperature)
    else:
        undo_move(data, draft)
    state.effort += 8
    move.tried += 1
    move.effort += state.effort - effort
    return kept


@kernel
def anneal(data: Data, draft: Draft, trial: Trial, genes: Genes) -> None:
    """Improve a decoded draft, and write the best draft met into `genes`."""
    data, draft, trial = borrow(data), borrow(draft), borrow(trial)
    state, pace, rounds = draft.state[0], trial.pace[0], ANNEALING.rounds
    state.effort = since_tidy = since_kept = 0
    if data.sheet_rules[0].delivered:
        deal_after_tidying(data, draft)
    for sheet in range(len(draft.workspace.link.layouts)):
        note_layout(data, draft, sheet)
    settle(data, draft)
    _keep_if_best(data, draft, trial, genes, True)
    for done in range(1, rounds + 1):
        cooling = (pace.last_temperature / pace.first_temperature) ** (done / rounds)
        cooling *= min(1.0, (1 - done / (rounds + 1)) / ANNEALING.quench)
        while state.effort < pace.effort * done // rounds and not trial.stop[0]:
            moved = _move(data, draft, trial, pace.first_temperature * cooling)
            # Both take time in proportion to the draft, so the moves between them are in proportion too.
            since_tidy, since_kept = since_tidy + 1, since_kept + 1
            due = since_kept > state.task_count // ANNEALING.tasks_per_keep
            if moved and due and _keep_if_best(data, draft, trial, genes, False):
                since_kept = 0
            if since_tidy > state.task_count // ANNEALING.tasks_per_tidy + ANNEALING.least_between_tidies:
                tidy(data, draft)
                settle(data, draft)
                if data.sheet_rules[0].delivered:
                    deal_after_tidying(data, draft)
                since_tidy = 0
        if draft.totals[AREA] <= trial.goals[AREA].cap and is_timed_at_best(draft, trial):
            break
        _adapt_prices(draft, trial, done < ANNEALING.price_falls_until * rounds)
    _keep_if_best(data, draft, trial, genes, False)
