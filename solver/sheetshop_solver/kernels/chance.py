"""Random numbers from the plan's own stream (SplitMix64), whichever thread runs it."""

import numpy as np

from sheetshop_solver.kernels.jit import inline
from sheetshop_solver.kernels.mixing import GOLDEN, fraction
from sheetshop_solver.kernels.plan import Plan


@inline
def uniform(plan: Plan) -> float:
    """At least 0 and below 1."""
    plan.state[0].random += np.uint64(GOLDEN)
    return fraction(plan.state[0].random)


@inline
def chance(plan: Plan, probability: float) -> bool:
    return uniform(plan) < probability


@inline
def below(plan: Plan, limit: int) -> int:
    return int(uniform(plan) * limit)


@inline
def distance(plan: Plan, limit: int) -> int:
    """From 1 to `limit`, with a chance that falls as 1/distance²: mostly near, but anywhere at times."""
    return int(1 / (1 - uniform(plan) * limit / (limit + 1)))


@inline
def pop_loose(plan: Plan) -> int:
    """Any one of what is loose."""
    state = plan.state[0]
    index = below(plan, state.loose)
    item = plan.loose[index]
    state.loose -= 1
    plan.loose[index] = plan.loose[state.loose]
    return int(item)
