"""GDE3 (Kukkonen and Lampinen 2005) varies and selects, and a local search improves each trial in between."""

import time
from dataclasses import replace

from sheetshop_solver.algorithms.gde3.briefs import Briefer
from sheetshop_solver.algorithms.gde3.cooling import Range
from sheetshop_solver.algorithms.gde3.goals import Goals
from sheetshop_solver.algorithms.gde3.population import Population
from sheetshop_solver.algorithms.gde3.search import Search
from sheetshop_solver.evolution import Matrix
from sheetshop_solver.model.result import StopReason


def evolve(search: Search, goals: Goals, temperatures: Range, first_genes: Matrix) -> StopReason:
    front, history = search.front, search.history
    briefer = Briefer(search.encoding, search.context, goals, temperatures, search.random)
    stand_in = replace(front.best[0], prices=goals.first_prices)
    population = Population(first_genes, stand_in, search.context.options, search.random)

    while not (reason := search.reason_to_stop(goals)):
        started = time.monotonic()
        # Mutation and crossover give each parent a trial.
        genes = population.vary()
        # Each trial is repaired, improved under caps of its own, and evaluated.
        briefs = briefer.along_front(history.generation + 1, population.members, front.best)
        trials = search.improved(genes, briefs)
        if len(trials) == len(genes):
            # Selection keeps the better of parent and trial, or both, and cuts the population back to its size.
            population.select(trials)
            briefer.learn(briefs, time.monotonic() - started)
            history.report(trials, front, population.feasible_fraction)
    return reason
