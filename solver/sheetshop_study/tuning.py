"""The staged grid search over GDE3's N, CR and F, on a few of a problem's jobs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

import numpy as np

from sheetshop_solver import Algorithm, Fault, InvalidInputError, Options, Problem
from sheetshop_solver.algorithms import study
from sheetshop_solver.model.options import DEFAULT_VARIANT, VARIANTS
from sheetshop_study.batches import RunBatch
from sheetshop_study.measures import Box, Spread, generations_to_feasible
from sheetshop_study.subsets import most_urgent_jobs, refusals
from sheetshop_study.traces import Trace

TIE = 0.005  # mean hypervolumes that differ by less count as equal


class Setting(NamedTuple):
    size: float  # N: in multiples of the gene count D for the study's algorithm, and otherwise in individuals
    crossover_rate: float
    scale_factor: float


@dataclass(frozen=True, slots=True)
class Method:
    """How an algorithm is tuned."""

    jobs: int
    sizes: tuple[float, float]  # the range of N in the first stage
    usual_size: float
    budget: Options


METHODS = {
    Algorithm.STUDY: Method(
        5, (5, 30), study.INDIVIDUALS_PER_GENE, Options(algorithm=Algorithm.STUDY, max_generations=30)
    ),
    # Here a larger population means less local search for each individual, so only equal time is fair.
    Algorithm.GDE3: Method(40, (4, 32), 8, Options(time_limit=0.25)),
}


@dataclass(frozen=True, slots=True)
class Score:
    stage: int
    setting: Setting
    hypervolume: Spread
    generations_to_feasible: Spread | None
    seconds: float  # of a run, on average


@dataclass(frozen=True, slots=True)
class Tuning:
    per_gene: bool  # whether a setting's size is a multiple of D
    scores: list[Score]  # the best first
    options: Options  # the best setting, for the whole problem

    @property
    def is_indifferent(self) -> bool:
        return self.scores[0].hypervolume.mean - min(score.hypervolume.mean for score in self.scores) < TIE


class Tuner:
    """Without an `algorithm` it tunes the study's if that takes the problem, and otherwise the default one."""

    def __init__(self, problem: Problem, algorithm: str | None, jobs: int | None, seeds: int, steps: int) -> None:
        self.algorithm = Algorithm(algorithm or ("gde3" if refusals(problem, Algorithm.STUDY) else "study"))
        self._problem, self._method, self._seeds, self._steps = problem, METHODS[self.algorithm], seeds, steps
        self._per_gene = self.algorithm is Algorithm.STUDY
        self.subset = most_urgent_jobs(problem, jobs or self._method.jobs)
        self.faults: Sequence[Fault] = refusals(problem, self.algorithm) or refusals(self.subset, self.algorithm)

    def run(self, run_batch: RunBatch) -> Tuning:
        """A coarse grid over the whole range, and then a fine one around its best setting."""
        if self.faults:
            raise InvalidInputError(self.faults)
        traces = self._stage(1, run_batch, self._method.sizes, (0, 1), (0, 2))
        size, rate, factor = self._ranked(traces)[0].setting
        # From the study's first winner, 5D, 1 and 1, these give its second grid.
        sizes = (size / 5, size) if self._per_gene else (size / 2, size * 1.5)
        rates, factors = (max(0, rate - 0.2), min(1, rate + 0.2)), (max(0, factor - 0.5), min(2, factor + 0.5))
        scores = self._ranked(traces | self._stage(2, run_batch, sizes, rates, factors))
        options = self._options(self._problem, scores[0].setting, Options(algorithm=self.algorithm))
        return Tuning(self._per_gene, scores, options)

    def _stage(
        self, stage: int, run_batch: RunBatch, *ranges: tuple[float, float]
    ) -> dict[tuple[int, Setting], list[Trace]]:
        sizes, rates, factors = (np.linspace(*ends, self._steps).round(3).tolist() for ends in ranges)
        if not self._per_gene:
            sizes = sorted({max(VARIANTS[DEFAULT_VARIANT], round(size)) for size in sizes})
        grid = [Setting(*values) for values in product(sizes, rates, factors)]
        runs = [
            (self.subset, replace(self._options(self.subset, setting, self._method.budget), seed=seed))
            for setting in grid
            for seed in range(1, self._seeds + 1)
        ]
        traces = iter(run_batch(f"Stage {stage} of 2", runs))
        return {(stage, setting): [next(traces) for _ in range(self._seeds)] for setting in grid}

    def _options(self, problem: Problem, setting: Setting, rest: Options) -> Options:
        size = round(setting.size)
        if self._per_gene:
            size = min(round(setting.size * study.gene_count(problem)), study.largest_population(problem))
        size = max(VARIANTS[DEFAULT_VARIANT], size)
        return replace(
            rest, population_size=size, crossover_rate=setting.crossover_rate, scale_factor=setting.scale_factor
        )

    def _ranked(self, traces: dict[tuple[int, Setting], list[Trace]]) -> list[Score]:
        box = Box.around(one for runs in traces.values() for one in runs)
        return ranked(
            [
                Score(
                    *key,
                    hypervolume=Spread.of(box.hypervolume(one.front) for one in runs),
                    generations_to_feasible=generations_to_feasible(runs),
                    seconds=Spread.of(one.seconds for one in runs).mean,
                )
                for key, runs in traces.items()
            ],
            self._method.usual_size,
        )


def ranked(scores: Sequence[Score], usual_size: float) -> list[Score]:
    """By hypervolume. Of those that tie with the best, the soonest feasible comes first, and then the most usual N.

    Not the smallest N: a population that is enough for a few jobs may be too small for all of them.
    """
    best = max(score.hypervolume.mean for score in scores)

    def order(score: Score) -> tuple[float, ...]:
        feasible, shortfall = score.generations_to_feasible, best - score.hypervolume.mean
        always = feasible and feasible.count == score.hypervolume.count
        generations = round(feasible.mean) if feasible and always else math.inf
        return max(TIE, shortfall), generations, abs(score.setting.size - usual_size), shortfall

    return sorted(scores, key=order)
