"""The search: GDE3 (Kukkonen and Lampinen 2005) varies and selects, and a local search improves each trial between."""

import math
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from sheetshop_solver.algorithms.context import Context
from sheetshop_solver.algorithms.gde3.briefs import Briefer
from sheetshop_solver.algorithms.gde3.checkpoint import Checkpoint, read_checkpoint
from sheetshop_solver.algorithms.gde3.encoding.encoding import Encoding
from sheetshop_solver.algorithms.gde3.front import Front, front_capacity
from sheetshop_solver.algorithms.gde3.goals import Goals
from sheetshop_solver.algorithms.gde3.history import History
from sheetshop_solver.algorithms.gde3.local_search import LocalSearch
from sheetshop_solver.algorithms.gde3.population import Population
from sheetshop_solver.analysis.pareto import point_of
from sheetshop_solver.evolution import Matrix
from sheetshop_solver.kernels.state.genes import Genes, gene_count
from sheetshop_solver.model.result import StopReason
from sheetshop_solver.model.schedule import Schedule


class Search:
    """One run of the search, from the `starts` unless it has a hint, a checkpoint or no warm start."""

    def __init__(self, encoding: Encoding, context: Context, starts: Sequence[Schedule]) -> None:
        options, data = context.options, encoding.data
        saved = read_checkpoint(context.checkpoint, gene_count(data)) if context.checkpoint else None
        self._context, self.history = context, History(context, saved)
        random = np.random.default_rng([options.seed, self.history.generation])
        capacity = front_capacity(len(data.operations), None if options.max_generations else options.time_limit)
        self.front = Front(capacity, point_of(context.baseline.metrics, options.objectives))
        self._local_search = LocalSearch(encoding, context)
        genes, known = _first_genes(encoding, context, starts, saved, random)
        self.front.offer(*map(self._local_search.score, known))
        self._goals = Goals(data, context, self.front.best[0])
        self._briefer = Briefer(data, context, self._goals, random)
        stand_in = replace(self.front.best[0], prices=self._goals.first_prices)
        self._population = Population(genes, stand_in, options, random)

    def run(self) -> StopReason:
        with ThreadPoolExecutor(len(self._population.members), "search") as threads:
            while not (reason := self._reason_to_stop()):
                self._generation(threads)
        return reason

    def _generation(self, threads: ThreadPoolExecutor) -> None:
        population, started = self._population, time.monotonic()
        # Mutation and crossover give each parent a trial.
        genes = population.vary()
        # Each trial is repaired, improved under its own caps, and evaluated.
        briefs = self._briefer.briefs(self.history.generation + 1, population.members, self.front.best)
        trials = self._local_search.improve(genes, briefs, threads)
        self.front.offer(*trials)
        self.history.count(trials, int(briefs.moves["tried"].sum()))
        if len(trials) < len(genes):  # the run was stopped on the way
            return
        # Selection keeps the better of parent and trial, or both, and cuts the population back to its size.
        population.select(trials)
        self._briefer.learn(briefs, time.monotonic() - started)
        self.history.report(trials, self.front, population.feasible_fraction)

    def _reason_to_stop(self) -> StopReason | None:
        context, history, best = self._context, self.history, self.front.best[0]
        if history.generation and self._goals.is_optimal(best) and (history.has_settled or not best.movement):
            return StopReason.OPTIMAL
        if self._local_search.was_stopped:  # in the middle of a generation
            return context.timer.reason_to_stop() or StopReason.TIME_LIMIT
        if history.generation >= (context.options.max_generations or math.inf):
            return StopReason.MAX_GENERATIONS
        if context.is_infeasible and history.has_settled:
            return StopReason.STALLED
        if (span := context.options.stall_generations) and self.front.members and history.has_stalled(span):
            return StopReason.STALLED
        return context.timer.reason_to_stop()


def _first_genes(
    encoding: Encoding,
    context: Context,
    starts: Sequence[Schedule],
    saved: Checkpoint | None,
    random: np.random.Generator,
) -> tuple[Matrix, list[Genes]]:
    """Those of the first population, and some for the front: even a run with no time at all has a schedule."""
    options, size = context.options, context.options.population_size or 0
    warm = [encoding.genes_of(start) for start in starts if options.warm_start and not saved]
    hinted = [encoding.genes_of(hint, last) for hint in [options.hint] if hint and not saved for last in (False, True)]
    if seeds := list(saved.genes) if saved else hinted or warm:
        return np.array(seeds)[np.arange(size) * len(seeds) // size], seeds + (warm if hinted else [])
    genes = random.random((size, gene_count(encoding.data)))
    genes[:, encoding.data.rules["first_hold_gene"][0] :] = 0
    return genes, [genes[0].copy()]
