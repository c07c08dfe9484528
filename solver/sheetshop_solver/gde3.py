"""GDE3 (Kukkonen and Lampinen 2005) from pymoode, behind ask and tell. No other module uses pymoo or pymoode."""

import random
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pymoo.config import Config

Config.warnings["not_compiled"] = False  # it would print to standard output

from pymoo.core.problem import Problem  # noqa: E402
from pymoo.core.termination import NoTermination  # noqa: E402
from pymoo.indicators.hv import HV  # noqa: E402
from pymoode.algorithms import GDE3  # noqa: E402

Matrix = NDArray[np.float64]

_global_random_state = threading.Lock()


class Gde3:
    """A population of genes between 0 and 1. Each individual carries the caller's own record of it."""

    def __init__(self, first_genes: Matrix, *, variant: str, seed: int, objectives: int = 2) -> None:
        size, genes = first_genes.shape
        self._random_state = np.random.RandomState(seed).get_state()
        # No jitter: jobs share a sheet by having equal genes, and their mutants should too.
        self._algorithm = GDE3(size, variant, gamma=None, sampling=first_genes)
        problem = Problem(n_var=genes, n_obj=objectives, n_ieq_constr=1, xl=0.0, xu=1.0)
        self._algorithm.setup(problem, termination=NoTermination())
        self._cross = self._algorithm.mating.crossover.cross_function
        self._trials: Any = None

    @contextmanager
    def _own_random_state(self) -> Iterator[None]:
        """pymoode draws from the global generators. Lend them our state, and give the caller's back."""
        with _global_random_state:
            theirs = np.random.get_state(), random.getstate()
            np.random.set_state(self._random_state)
            try:
                yield
            finally:
                self._random_state = np.random.get_state()
                np.random.set_state(theirs[0])
                random.setstate(theirs[1])

    def ask(self, crossover_rates: Matrix, scale_factors: Matrix) -> Matrix:
        """The first genes; after that a trial for each individual, in the population's order, by its CR and F."""
        mating = self._algorithm.mating
        mating.de_mutation.scale_factor = lambda count: scale_factors
        mating.crossover.cross_function = lambda count, genes, *_: np.vstack(
            [self._cross(1, genes, rate, True) for rate in crossover_rates]
        )
        with self._own_random_state():
            self._trials = self._algorithm.ask()
        return np.ascontiguousarray(self._trials.get("X"), np.float64)

    def tell(self, genes: Sequence[Matrix], objectives: Matrix, violations: Matrix, records: Sequence[object]) -> None:
        """Select the next population from the parents and their trials, whose genes may have been changed."""
        for trial, *values in zip(self._trials, genes, objectives, violations[:, None], records, strict=True):
            trial.X, trial.F, trial.G = values[:3]
            trial.set("record", values[3])
        with self._own_random_state():
            self._algorithm.tell(infills=self._trials)

    @property
    def records(self) -> list[Any]:
        return [individual.get("record") for individual in self._algorithm.pop]

    @property
    def feasible_fraction(self) -> float:
        return float(np.mean(self._algorithm.pop.get("feasible")))


def hypervolume(points: Matrix) -> float:
    """The share of the unit box that points dominate, when less is better."""
    return float(HV(ref_point=np.ones(points.shape[1]))(points))
