"""Share the local search's moves among their kinds, by what each has lately gained for its effort."""

import numpy as np

from sheetshop_solver.kernels.runtime.jit import Records
from sheetshop_solver.kernels.state.data import Data
from sheetshop_solver.kernels.state.trial import BATCH, CREW, MOVE, MOVE_SHEET, MOVES, RESTORE
from sheetshop_solver.parameters import PARAMETERS

SHARES = PARAMETERS.shares


class MoveShares:
    def __init__(self, data: Data) -> None:
        kinds, on_sheet = np.arange(MOVES) // 2, data.operations["on_sheet"]
        self._fixed = np.zeros(MOVES)
        self._fixed[kinds == BATCH] = np.multiply(SHARES.batching, on_sheet.any())
        self._restoring = np.zeros(MOVES)
        self._restoring[kinds == RESTORE] = np.multiply(SHARES.restoring, (True, len(data.hinted_sheets) > 0))
        self._adapts = np.where(kinds <= MOVE_SHEET, on_sheet.any(), not on_sheet.all()) & ~np.isin(
            kinds, (BATCH, RESTORE)
        )
        self._adapts[kinds == CREW] = len(data.needs) > 0
        self._gains, self._efforts = np.zeros(MOVES), np.zeros(MOVES)

    def for_trials(self, count: int, data: Data) -> Records:
        """A row of moves for each trial on this data."""
        rates = self._adapts * self._gains / np.maximum(self._efforts, 1)
        shares = self._adapts * np.maximum(rates / (rates.max() or 1), SHARES.least_rate) ** SHARES.bias
        shares = self._fixed + shares * (1 - self._fixed.sum()) / shares.sum()
        if data.rules["focused"][0]:
            shares[::2] *= SHARES.unaimed
        thresholds = np.cumsum(shares + self._restoring * data.rules["hinted"][0])
        moves = np.zeros((count, MOVES), MOVE)
        moves["threshold"] = thresholds / thresholds[-1]  # the last is exactly 1
        return moves

    def record(self, moves: Records) -> None:
        self._gains = SHARES.memory * self._gains + moves["gain"].sum(axis=0)
        self._efforts = SHARES.memory * self._efforts + moves["effort"].sum(axis=0)
