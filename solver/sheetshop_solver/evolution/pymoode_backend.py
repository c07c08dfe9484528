"""GDE3's steps from pymoode 0.3.0, on pymoo 0.6.1."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.random import RandomState
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination
from pymoode.algorithms import GDE3
from pymoode.operators.variant import DifferentialVariant
from pymoode.survival.rank_and_crowding.metrics import get_crowding_function

from sheetshop_solver.evolution.matrix import Matrix

_global_generator = threading.Lock()


class Algorithm:
    """Asks for and is told about pymoo's populations."""

    def __init__(self, problem: Problem, first_genes: Matrix, variant: str, random: RandomState) -> None:
        self._random = random
        # No jitter: jobs share a sheet by having equal genes, and their mutants should too.
        self._gde3 = GDE3(len(first_genes), variant, gamma=None, sampling=first_genes)
        self._gde3.setup(problem, termination=NoTermination())
        self._cross = self._gde3.mating.crossover.cross_function

    def ask(self, crossover_rates: Matrix, scale_factors: Matrix) -> Any:
        mating = self._gde3.mating
        mating.de_mutation.scale_factor = lambda count: scale_factors
        mating.crossover.cross_function = lambda count, genes, *_: np.vstack(
            [self._cross(1, genes, rate, True) for rate in crossover_rates]
        )
        with _drawing_from(self._random):
            return self._gde3.ask()

    def tell(self, trials: Any) -> Any:
        """The next population."""
        with _drawing_from(self._random):
            self._gde3.tell(infills=trials)
        return self._gde3.pop


def rand_1_bin(genes: Matrix, crossover_rate: float, scale_factor: float, random: RandomState) -> Matrix:
    """A trial for each row, which may lie out of bounds."""
    variant = DifferentialVariant("DE/rand/1/bin", crossover_rate, float(scale_factor), gamma=None)
    with _drawing_from(random):
        parents = variant.selection._do(None, genes, len(genes), variant.n_parents)
        mutants = variant.de_mutation._do(None, genes[parents.T])
        return np.ascontiguousarray(variant.crossover._do(None, np.stack([genes, mutants])))


def crowding_distances(points: Matrix) -> Matrix:
    return np.asarray(get_crowding_function("cd").do(points))


@contextmanager
def _drawing_from(random: RandomState) -> Iterator[None]:
    """pymoode draws from numpy's global generator. Lend that our state, and give the caller's back."""
    with _global_generator:
        theirs = np.random.get_state()
        np.random.set_state(random.get_state())
        try:
            yield
        finally:
            random.set_state(np.random.get_state())
            np.random.set_state(theirs)
