"""GDE3 on whole matrices."""

from bisect import bisect_right

import numpy as np
from numpy.typing import NDArray

from sheetshop_solver.evolution.backend import crowding_distances, rand_1_bin
from sheetshop_solver.evolution.matrix import Matrix


class LargeGde3:
    """GDE3 with DE/rand/1/bin on two objectives, for thousands of individuals whose evaluation is cheap.

    It applies the library's operators to whole matrices. `Gde3` keeps an object for each individual, and at this size
    would spend nearly all its time on those.
    """

    def __init__(self, first_genes: Matrix, *, crossover_rate: float, scale_factor: float, seed: int) -> None:
        self.genes, self.objectives, self.violations = first_genes, np.empty((0, 2)), np.empty(0)
        self._crossover_rate, self._scale_factor = crossover_rate, scale_factor
        self._random = np.random.RandomState(seed)

    def ask(self) -> Matrix:
        """The first genes; after that a trial for each individual, in the population's order."""
        if not len(self.violations):
            return self.genes
        return rand_1_bin(self.genes, self._crossover_rate, self._scale_factor, self._random)

    def tell(self, genes: Matrix, objectives: Matrix, violations: Matrix) -> None:
        """Each trial meets its parent. If neither weakly dominates, both stay, and rank and crowding then decide."""
        size, staying = len(genes), np.arange(len(genes))
        if len(self.violations):
            feasible = (violations == 0) & (self.violations == 0)
            replaces = np.where(feasible, (objectives <= self.objectives).all(1), violations <= self.violations)
            joins = feasible & (objectives < self.objectives).any(1)
            staying = np.flatnonzero(np.concatenate([~replaces, replaces | joins]))
            genes = np.concatenate([self.genes, genes])
            objectives = np.concatenate([self.objectives, objectives])
            violations = np.concatenate([self.violations, violations])
        if len(staying) > size:
            staying = staying[self._best_first(objectives[staying], violations[staying], size)[:size]]
        self.genes, self.objectives, self.violations = genes[staying], objectives[staying], violations[staying]

    def _best_first(self, objectives: Matrix, violations: Matrix, size: int) -> NDArray[np.intp]:
        """NSGA-II's order. Crowding matters only in the rank in which the population fills up."""
        feasible, ranks, crowding = violations == 0, np.full(len(violations), -1), np.zeros(len(violations))
        ranks[feasible] = _ranks(objectives[feasible])
        if feasible.sum() > size:
            split = ranks == np.sort(ranks[feasible])[size]
            crowding[split] = crowding_distances(objectives[split])
        return np.lexsort((self._random.random(len(ranks)), -crowding, ranks, violations))


def _ranks(points: Matrix) -> NDArray[np.intp]:
    """Non-dominated sorting of pairs in one sweep (Jensen 2003); pymoo's compares every point with every other."""
    distinct, place = np.unique(points[:, 0] + 1j * points[:, 1], return_inverse=True)
    lowest: list[float] = []  # the second objective, in each rank so far
    ranks = []
    for value in distinct.imag.tolist():
        rank = bisect_right(lowest, value)
        lowest[rank : rank + 1] = [value]
        ranks.append(rank)
    return np.array(ranks, np.intp)[place]
