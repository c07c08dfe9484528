"""Random numbers from the plan's own stream (SplitMix64), whichever thread runs it."""

import numpy as np

from sheetshop_solver.kernels.jit import inline
from sheetshop_solver.kernels.plan import Plan


@inline
def uniform(plan: Plan) -> float:
    """At least 0 and below 1."""
    state = plan.state[0]
    state.random += np.uint64(0x9E3779B97F4A7C15)
    bits = state.random
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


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
    """Any one of the loose jobs."""
    state = plan.state[0]
    index = below(plan, state.loose_jobs)
    job = plan.loose[index]
    state.loose_jobs -= 1
    plan.loose[index] = plan.loose[state.loose_jobs]
    return int(job)
