"""Random numbers from the draft's own stream (SplitMix64), whichever thread runs it."""

import numpy as np

from sheetshop_solver.kernels.runtime.hashes import GOLDEN, fraction
from sheetshop_solver.kernels.runtime.jit import inline
from sheetshop_solver.kernels.state.draft import Draft


@inline
def uniform(draft: Draft) -> float:
    """At least 0 and below 1."""
    draft.state[0].random += np.uint64(GOLDEN)
    return fraction(draft.state[0].random)


@inline
def chance(draft: Draft, probability: float) -> bool:
    return uniform(draft) < probability


@inline
def below(draft: Draft, limit: int) -> int:
    return int(uniform(draft) * limit)


@inline
def distance(draft: Draft, limit: int) -> int:
    """From 1 to `limit`, with a chance that falls as 1/distance²: mostly near, but anywhere at times."""
    return int(1 / (1 - uniform(draft) * limit / (limit + 1)))


@inline
def pop_loose(draft: Draft) -> int:
    """Any one of what is loose."""
    state = draft.state[0]
    index = below(draft, state.loose)
    item = draft.loose[index]
    state.loose -= 1
    draft.loose[index] = draft.loose[state.loose]
    return int(item)
