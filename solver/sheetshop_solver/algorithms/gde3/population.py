"""The population, and GDE3's two halves: variation and selection."""

from dataclasses import replace

import numpy as np

from sheetshop_solver.algorithms.gde3.individual import Individual
from sheetshop_solver.evolution import Gde3, Matrix
from sheetshop_solver.model.options import Options
from sheetshop_solver.parameters import PARAMETERS

EVOLUTION = PARAMETERS.evolution


class Population:
    """Until the first selection, `stand_in` is the parent of every trial."""

    def __init__(self, genes: Matrix, stand_in: Individual, options: Options, random: np.random.Generator) -> None:
        rate, factor = options.crossover_rate or 0.0, options.scale_factor or 0.0
        self.members = [replace(stand_in, crossover_rate=rate, scale_factor=factor)] * len(genes)
        self._gde3 = Gde3(genes, variant=options.variant, seed=options.seed, objectives=len(options.objectives))
        self._adapts, self._gene_count, self._random = options.adapt_parameters, genes.shape[1], random

    @property
    def feasible_fraction(self) -> float:
        return self._gde3.feasible_fraction

    def vary(self) -> Matrix:
        """The genes of a trial for each member, by differential mutation and crossover. At first, the given genes."""
        self._rates, self._factors = self._parameters()
        return self._gde3.ask(self._rates, self._factors)

    def select(self, trials: list[Individual]) -> None:
        """Each trial meets its parent. If neither is as good as the other, both stay, and crowding then decides."""
        made = zip(trials, self._rates, self._factors, strict=True)
        trials = [replace(trial, crossover_rate=rate, scale_factor=factor) for trial, rate, factor in made]
        points, violations = np.array([t.point for t in trials]), np.array([t.violation for t in trials])
        self._gde3.tell([trial.genes for trial in trials], points, violations, trials)
        self.members = self._gde3.records

    def _parameters(self) -> tuple[Matrix, Matrix]:
        """Each trial's CR and F. If they adapt, some are drawn anew, and live on only if their trial does."""
        rates, factors = np.array([(one.crossover_rate, one.scale_factor) for one in self.members]).T
        if self._adapts:
            anew = self._random.random((2, len(rates))) < EVOLUTION.redraw_chance
            draws, least = self._random.random((2, len(rates))), EVOLUTION.least_scale_factor
            rates = np.where(anew[0], float(self._gene_count) ** -draws[0], rates)  # from one gene to all
            factors = np.where(anew[1], least + (1 - least) * draws[1], factors)
        return rates, factors
