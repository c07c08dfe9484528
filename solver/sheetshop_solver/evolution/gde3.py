"""GDE3 (Kukkonen and Lampinen 2005) behind ask and tell."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from pymoo.core.problem import Problem

from sheetshop_solver.evolution.backend import Algorithm
from sheetshop_solver.evolution.matrix import Matrix


class Gde3:
    """A population of genes between 0 and 1. Each individual carries the caller's own record of it."""

    def __init__(self, first_genes: Matrix, *, variant: str, seed: int, objectives: int = 2) -> None:
        problem = Problem(n_var=first_genes.shape[1], n_obj=objectives, n_ieq_constr=1, xl=0.0, xu=1.0)
        self._algorithm = Algorithm(problem, first_genes, variant, np.random.RandomState(seed))
        self._population: Any = None
        self._trials: Any = None

    def ask(self, crossover_rates: Matrix, scale_factors: Matrix) -> Matrix:
        """The first genes; after that a trial for each individual, in the population's order, by its CR and F."""
        self._trials = self._algorithm.ask(crossover_rates, scale_factors)
        return np.ascontiguousarray(self._trials.get("X"), np.float64)

    def tell(self, genes: Sequence[Matrix], objectives: Matrix, violations: Matrix, records: Sequence[object]) -> None:
        """Select the next population from the parents and their trials, whose genes may have been changed."""
        for trial, *values in zip(self._trials, genes, objectives, violations[:, None], records, strict=True):
            trial.X, trial.F, trial.G = values[:3]
            trial.set("record", values[3])
        self._population = self._algorithm.tell(self._trials)

    @property
    def records(self) -> list[Any]:
        return [individual.get("record") for individual in self._population]

    @property
    def feasible_fraction(self) -> float:
        return float(np.mean(self._population.get("CV") <= 0))
