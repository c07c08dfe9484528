"""Exact geometry takes as long as there are pairs of lines that may cross. A scribble has millions."""

from collections.abc import Sequence

import numpy as np

from sheetshop_tables.drawings.edges import Edge

_SAMPLES, _USUAL_NEIGHBOURS = 100, 8


def tangle_of(edges: Sequence[Edge]) -> float:
    """An estimate of the pairs whose boxes overlap, beyond those that any contour has."""
    points = np.array([(edge.start, edge.middle, edge.end) for edge in edges]).reshape(-1, 3)
    left, right, bottom, top = (end(side, axis=1) for side in (points.real, points.imag) for end in (np.min, np.max))
    counts = sorted(
        np.count_nonzero((left <= right[at]) & (right >= left[at]) & (bottom <= top[at]) & (top >= bottom[at]))
        for at in np.random.default_rng(0).integers(max(1, len(edges)), size=_SAMPLES if len(edges) > _SAMPLES else 0)
    )
    # A few long lines pass by everything, and cost little.
    return len(edges) * (float(np.mean(counts[:-5])) - _USUAL_NEIGHBOURS) if counts else 0
