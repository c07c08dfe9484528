"""SplitMix64's mixing of bits, for random numbers and for hashes."""

from typing import Any

import numpy as np

from sheetshop_solver.kernels.runtime.jit import inline

GOLDEN = 0x9E3779B97F4A7C15


@inline
def mixed(number: Any) -> Any:
    bits = np.uint64(number)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inline
def fraction(number: Any) -> float:
    """At least 0 and below 1, and unrelated to that of any other number."""
    return float(np.int64(mixed(number) >> np.uint64(11))) * 2.0**-53
