"""Laying true shapes out costs far more than timing a move, and most moves lose.

So a move takes sheets on trust, and they are laid out only if it is to be kept. A sheet that nearly closes is squeezed
only for a move that has come that far, and saves steel by it.
"""

from sheetshop_solver.kernels.packing.fit import holds
from sheetshop_solver.kernels.packing.outlines import ask, note_layout
from sheetshop_solver.kernels.runtime.jit import inline, routine
from sheetshop_solver.kernels.state.chance import chance, uniform
from sheetshop_solver.kernels.state.data import NONE, Data
from sheetshop_solver.kernels.state.draft import Draft
from sheetshop_solver.kernels.state.question import NO, RECALL, SQUEEZE
from sheetshop_solver.kernels.state.trial import BATCH, RESTORE, Trial, is_timed_at_best


@routine
def choose_trust(draft: Draft, trial: Trial, move: int) -> None:
    """Hope rises while filling takes less than its share of the effort, and falls while it takes more."""
    question, trust, effort = draft.workspace.link.question[0], draft.workspace.link.trust[0], draft.state[0].effort
    question.hope, question.daring = 0.0, 1.0
    if move // 2 != BATCH and move // 2 != RESTORE:
        return
    only_packs = is_timed_at_best(draft, trial)
    share = trust.packing_filling_share if only_packs else trust.filling_share
    step = -trust.hope_step if question.filled > share * (effort - question.squeezed) else trust.hope_step
    question.usual_hope = min(1.0, max(trust.least_hope, question.usual_hope * (1 + step)))
    question.hope = question.usual_hope * (1 + trust.hope_spread * (2 * uniform(draft) - 1))
    share = trust.packing_squeezing_share if only_packs else trust.squeezing_share
    question.may_squeeze = question.squeezed <= share * effort


@routine
def dare(draft: Draft) -> None:
    """For a move that empties a sheet: at times it counts on squeezing."""
    question, trust = draft.workspace.link.question[0], draft.workspace.link.trust[0]
    if question.may_squeeze and chance(draft, trust.dare):
        question.daring = uniform(draft) ** trust.daring_bias


@inline
def _dares(data: Data, draft: Draft, trial: Trial, index: int, daring: float, way: int) -> bool:
    sheet, question = draft.sheets[index], draft.workspace.link.question[0]
    question.most_effort, question.daring = trial.pace[0].effort - draft.state[0].effort, daring
    found = ask(data, draft, sheet.first_lot, NONE, sheet.type, way)
    question.daring = 1.0
    return found != NO


@routine
def lay_out_changed_sheets(data: Data, draft: Draft, trial: Trial) -> bool:
    """For a move that is otherwise to be kept. False if one of them does not hold its lots after all."""
    question, changed, doubtful = draft.workspace.link.question[0], draft.state[0].saved_sheets, 0
    daring, question.hope, question.daring = question.daring, 0.0, 1.0
    for index in range(changed):
        sheet = draft.sheets[draft.saved_sheets[index].id]
        if sheet.type != NONE and not holds(data, draft, sheet.id, sheet.type):
            if daring == 1 or not _dares(data, draft, trial, sheet.id, daring, RECALL):
                return False
            draft.spare[doubtful], doubtful = sheet.id, doubtful + 1
    for index in range(doubtful):  # last, since it is dearest
        if not _dares(data, draft, trial, draft.spare[index], daring, SQUEEZE):
            return False
    for index in range(changed):
        note_layout(data, draft, draft.saved_sheets[index].id)
    return True
