"""Which trials begin with a hunt for the least steel."""

from sheetshop_solver.kernels.decoder import decode
from sheetshop_solver.kernels.repacker import repack
from sheetshop_solver.kernels.state.data import Data
from sheetshop_solver.kernels.state.draft import AREA, TOTALS, Draft
from sheetshop_solver.kernels.state.genes import Genes
from sheetshop_solver.kernels.state.trial import Trial
from sheetshop_solver.model.problem import Nesting
from sheetshop_solver.parameters import PARAMETERS


def repacks(data: Data, nesting: Nesting) -> bool:
    """By area and on one size, the local search packs better. True shapes take too long to lay out."""
    has_choice = (data.families["end_type"] - data.families["first_type"] > 1).any()
    return bool(len(data.sheet_types) and (has_choice or nesting.rectangles) and not nesting.shapes)


def repack_first(data: Data, draft: Draft, trial: Trial, genes: Genes) -> None:
    """For a decoded trial that aims at the bound on steel, or is short of stock. It leaves less effort for the rest."""
    goals, types = trial.goals, data.sheet_types
    is_short = (draft.stock_used[types["index"]] > types["stock"]).any()
    if data.rules["hinted"][0] or not (is_short or goals["cap"][AREA] <= goals["bound"][AREA] < float("inf")):
        return
    effort = int(PARAMETERS.repacking.share * trial.pace["effort"][0])
    only_packs = bool((draft.totals <= goals["bound"])[AREA + 1 : TOTALS].all())
    repack(data, draft, trial, genes, effort, only_packs)
    decode(data, draft, genes)
    trial.pace["effort"] -= effort
