"""GDE3 (Kukkonen and Lampinen 2005) from pymoode, behind ask and tell. No other module uses pymoo or pymoode."""

import random
import threading
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pymoo.config import Config

from sheetshop_solver.evolution.deferring import deferred

Config.warnings["not_compiled"] = False  # it would print to standard output

with deferred("scipy.spatial.distance"):  # slower to import than all the rest, and only for metrics that GDE3 skips
    import pymoo.util.mnn  # noqa: F401  (its sorting would import it later)
    from pymoo.core.problem import Problem
    from pymoo.core.termination import NoTermination
    from pymoo.indicators.hv import HV
    from pymoode.algorithms import GDE3
    from pymoode.operators.variant import DifferentialVariant
    from pymoode.survival.rank_and_crowding.metrics import get_crowding_function

Matrix = NDArray[np.float64]

_global_random_state = threading.Lock()


class _RandomState:
    """pymoode draws from the global generators. Lend them a state of our own, and give the caller's back."""

    def __init__(self, seed: int) -> None:
        self._state = np.random.RandomState(seed).get_state()

    @contextmanager
    def lent(self) -> Iterator[None]:
        with _global_random_state:
            theirs = np.random.get_state(), random.getstate()
            np.random.set_state(self._state)
            try:
                yield
            finally:
                self._state = np.random.get_state()
                np.random.set_state(theirs[0])
                random.setstate(theirs[1])


class Gde3:
    """A population of genes between 0 and 1. Each individual carries the caller's own record of it."""

    def __init__(self, first_genes: Matrix, *, variant: str, seed: int, objectives: int = 2) -> None:
        size, genes = first_genes.shape
        self._random_state = _RandomState(seed)
        # No jitter: jobs share a sheet by having equal genes, and their mutants should too.
        self._algorithm = GDE3(size, variant, gamma=None, sampling=first_genes)
        problem = Problem(n_var=genes, n_obj=objectives, n_ieq_constr=1, xl=0.0, xu=1.0)
        self._algorithm.setup(problem, termination=NoTermination())
        self._cross = self._algorithm.mating.crossover.cross_function
        self._trials: Any = None

    def ask(self, crossover_rates: Matrix, scale_factors: Matrix) -> Matrix:
        """The first genes; after that a trial for each individual, in the population's order, by its CR and F."""
        mating = self._algorithm.mating
        mating.de_mutation.scale_factor = lambda count: scale_factors
        mating.crossover.cross_function = lambda count, genes, *_: np.vstack(
            [self._cross(1, genes, rate, True) for rate in crossover_rates]
        )
        with self._random_state.lent():
            self._trials = self._algorithm.ask()
        return np.ascontiguousarray(self._trials.get("X"), np.float64)

    def tell(self, genes: Sequence[Matrix], objectives: Matrix, violations: Matrix, records: Sequence[object]) -> None:
        """Select the next population from the parents and their trials, whose genes may have been changed."""
        for trial, *values in zip(self._trials, genes, objectives, violations[:, None], records, strict=True):
            trial.X, trial.F, trial.G = values[:3]
            trial.set("record", values[3])
        with self._random_state.lent():
            self._algorithm.tell(infills=self._trials)

    @property
    def records(self) -> list[Any]:
        return [individual.get("record") for individual in self._algorithm.pop]

    @property
    def feasible_fraction(self) -> float:
        return float(np.mean(self._algorithm.pop.get("feasible")))


class LargeGde3:
    """GDE3 with DE/rand/1/bin on two objectives, for thousands of individuals whose evaluation is cheap.

    It applies pymoode's operators to whole matrices. `Gde3` keeps an object for each individual, and at this size
    would spend nearly all its time on those.
    """

    def __init__(self, first_genes: Matrix, *, crossover_rate: float, scale_factor: float, seed: int) -> None:
        self.genes, self.objectives, self.violations = first_genes, np.empty((0, 2)), np.empty(0)
        self._random_state = _RandomState(seed)
        self._problem = Problem(n_var=first_genes.shape[1], xl=0.0, xu=1.0)
        self._variant = DifferentialVariant("DE/rand/1/bin", crossover_rate, float(scale_factor), gamma=None)

    def ask(self) -> Matrix:
        """The first genes; after that a trial for each individual, in the population's order."""
        if not len(self.violations):
            return self.genes
        problem, genes, variant = self._problem, self.genes, self._variant
        with self._random_state.lent():
            parents = variant.selection._do(problem, genes, len(genes), variant.n_parents)
            mutants = variant.de_mutation._do(problem, genes[parents.T])
            return np.ascontiguousarray(variant.crossover._do(problem, np.stack([genes, mutants])))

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
            crowding[split] = get_crowding_function("cd").do(objectives[split])
        with self._random_state.lent():
            return np.lexsort((np.random.random(len(ranks)), -crowding, ranks, violations))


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


def running_metric(fronts: Sequence[Matrix]) -> list[float]:
    """How far each front is from the last one (Blank and Deb 2020): the IGD, scaled by the last front's extent."""
    from pymoo.util.running_metric import RunningMetric  # it loads matplotlib

    # Where the last front is one point, pymoo scales by 1, or at 0 by 1e-16. Move all fronts to between 2 and 3.
    points = np.vstack(fronts)
    extent = np.ptp(points, axis=0)
    fronts = [2 + (front - points.min(0)) / np.where(extent, extent, 1) for front in fronts]
    metric = RunningMetric()
    metric.history.extend({"F": front, "ideal": front.min(0), "nadir": front.max(0)} for front in fronts[:-1])
    metric.update(SimpleNamespace(opt={"F": fronts[-1]}))
    return [float(distance) for distance in metric.delta_f]


def hypervolume(points: Matrix) -> float:
    """The share of the unit box that points dominate, when less is better."""
    return float(HV(ref_point=np.ones(points.shape[1]))(points))
