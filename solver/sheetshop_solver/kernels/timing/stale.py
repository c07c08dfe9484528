"""Mark the tasks that need re-timing."""

import numpy as np

from sheetshop_solver.kernels.runtime.jit import inline
from sheetshop_solver.kernels.state.draft import Draft


@inline
def mark_ahead(draft: Draft, task: int, hopeful: bool) -> None:
    """`mark_stale` for a task that comes after one which is known to be stale."""
    state, slot = draft.state[0], draft.tasks[task].slot
    if 0 < slot < len(draft.slots) - 1:
        draft.stale[slot >> 6] |= np.uint64(1) << np.uint64(slot & 63)
        state.last_stale = max(state.last_stale, slot)
        state.last_hopeful = max(state.last_hopeful, slot * hopeful)


@inline
def mark_stale(draft: Draft, task: int, hopeful: bool) -> None:
    """Have a task re-timed. It is `hopeful` unless it can only get later."""
    if draft.tasks[task].slot > 0:
        draft.state[0].first_stale = min(draft.state[0].first_stale, draft.tasks[task].slot)
        mark_ahead(draft, task, hopeful)
