"""GDE3's steps from pymoo 0.6.2, for where pymoode has no wheel.

They draw the same random numbers in the same order as pymoode's, so a seed gives the same schedules with both.
"""

from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.random import RandomState
from numpy.typing import NDArray
from pymoo.algorithms.moo.gde3 import GDE3
from pymoo.core.infill import InfillCriterion
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination
from pymoo.operators.crossover.binx import mut_binomial
from pymoo.operators.crossover.dex import bounce_back, de_differential
from pymoo.operators.crossover.expx import mut_exp
from pymoo.operators.selection.des import DES
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding
from pymoo.operators.survival.rank_and_crowding.metrics import get_crowding_function
from pymoo.util.dominator import Dominator
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

from sheetshop_solver.evolution.matrix import Matrix


class Algorithm:
    """Asks for and is told about pymoo's populations."""

    def __init__(self, problem: Problem, first_genes: Matrix, variant: str, random: RandomState) -> None:
        sorting = NonDominatedSorting(dominator=Dominator())  # without one, a rank's members come in another order
        self._gde3 = GDE3(len(first_genes), sampling=first_genes, survival=RankAndCrowding(sorting))
        self._gde3.setup(problem, termination=NoTermination())
        self._gde3.mating = self._variation = _Variation(variant)
        self._gde3.random_state = _as_generator(random)

    def ask(self, crossover_rates: Matrix, scale_factors: Matrix) -> Any:
        self._variation.crossover_rates, self._variation.scale_factors = crossover_rates, scale_factors
        return self._gde3.ask()

    def tell(self, trials: Any) -> Any:
        """The next population."""
        self._gde3.tell(infills=trials)
        return self._gde3.pop


class _Variation(InfillCriterion):  # type: ignore[misc]
    """pymoo's operators, with a CR and an F for each individual. Its own `VariantDE` takes one of each for all."""

    crossover_rates: Matrix
    scale_factors: Matrix

    def __init__(self, variant: str) -> None:
        super().__init__()
        _, self._selection, differences, crossover = variant.split("/")
        self._differences = int(differences) + ("-to-" in variant)
        self._mask = {"bin": mut_binomial, "exp": mut_exp}[crossover]

    def _do(self, problem: Problem, population: Any, count: int, random_state: Any, **_: object) -> Any:
        genes = population.get("X")
        parents = genes[_parents(self._selection, self._differences, population, random_state).T]
        mutants = de_differential(parents, self.scale_factors, jitter=False, random_state=random_state)
        mutants = bounce_back(mutants, parents[0], *problem.bounds(), random_state=random_state)
        crossed = [self._mask(1, problem.n_var, rate, random_state=random_state) for rate in self.crossover_rates]
        return Population.new("X", np.where(np.vstack(crossed), mutants, genes))


def rand_1_bin(genes: Matrix, crossover_rate: float, scale_factor: float, random: RandomState) -> Matrix:
    """A trial for each row, which may lie out of bounds."""
    generator = _as_generator(random)
    parents = genes[_parents("rand", 1, genes, generator).T]
    mutants = de_differential(parents, scale_factor, jitter=False, random_state=generator)
    return np.where(mut_binomial(*genes.shape, crossover_rate, random_state=generator), mutants, genes)


def crowding_distances(points: Matrix) -> Matrix:
    return np.asarray(get_crowding_function("cd").do(points))


def _parents(selection: str, differences: int, population: Any, generator: Any) -> NDArray[np.intp]:
    """For each individual, its base and then the two ends of each difference."""
    if selection == "ranked":
        # As pymoode ranks: not the base, and the difference starts at the better of its ends, even if it ends there.
        parents = _parents("rand", differences, population, generator)
        ranks = np.array([place if rank is None else rank for place, rank in enumerate(population.get("rank"))])
        parents[:, 1] = np.where(ranks[parents[:, 2]] < ranks[parents[:, 1]], parents[:, 2], parents[:, 1])
        return parents
    chosen = DES(selection).do(None, population, len(population), 2 + 2 * differences, False, random_state=generator)
    return np.asarray(chosen[:, 1:])  # the first is the individual itself


def _as_generator(random: RandomState) -> Any:
    """The older generator that pymoode draws from, under the newer one's names."""
    return SimpleNamespace(
        random=random.random, integers=random.randint, choice=random.choice, permutation=random.permutation
    )
