"""Run the search, and turn its front into schedules."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace

import numpy as np

from sheetshop_solver.algorithms.context import Context, Found
from sheetshop_solver.algorithms.gde3.calm.kept import as_planned, keep
from sheetshop_solver.algorithms.gde3.calm.ladder import Ladder
from sheetshop_solver.algorithms.gde3.calm.quote import Quoter
from sheetshop_solver.algorithms.gde3.cooling import Range
from sheetshop_solver.algorithms.gde3.encoding.encoding import Encoding
from sheetshop_solver.algorithms.gde3.generations import evolve
from sheetshop_solver.algorithms.gde3.goals import Goals
from sheetshop_solver.algorithms.gde3.individual import Individual
from sheetshop_solver.algorithms.gde3.search import Search
from sheetshop_solver.algorithms.gde3.starts import starts_for
from sheetshop_solver.analysis.changes import Changes
from sheetshop_solver.evolution import Matrix
from sheetshop_solver.kernels.state.genes import Genes, gene_count
from sheetshop_solver.model.options import Algorithm, Objective
from sheetshop_solver.model.result import StopReason
from sheetshop_solver.model.schedule import Schedule
from sheetshop_solver.parameters import PARAMETERS

STARTS = PARAMETERS.starts
TEMPERATURE = PARAMETERS.temperature


def run(context: Context) -> Found:
    """For another algorithm than its own, it only keeps the hint."""
    instance, options, starts = context.instance, context.options, starts_for(context)
    encoding = Encoding(instance, options, starts, context.sound_sheets)
    if not len(encoding.data.operations):  # everything has started
        return Found([context.baseline], StopReason.OPTIMAL, kept=context.baseline if options.hint else None)
    search = Search(encoding, context)
    with closing(search.local_search):
        if not options.hint:
            return _found(search, _plan(search, starts))
        if options.quote_job_ids:
            return Quoter(search).run()
        return _replan(search, starts, options.hint)


def _plan(search: Search, starts: Sequence[Schedule]) -> StopReason:
    data, options = search.encoding.data, search.context.options
    if seeds := search.saved_genes or [search.encoding.genes_of(start) for start in starts if options.warm_start]:
        scored = search.scored(seeds)
        best = scored[-1]  # on a large problem, the search would not catch up from a start that this one beats
        is_ahead = len(data.operations) >= STARTS.operations and all(_is_no_worse(best, one) for one in scored)
        genes = _spread([best.genes] if is_ahead else seeds, options.population_size or 0)
    else:
        genes = search.random.random((options.population_size or 0, gene_count(data)))
        genes[:, data.rules["first_hold_gene"][0] :] = 0
        scored = search.scored([genes[0].copy()])  # so that even a run with no time at all has a schedule
    search.offer(*scored)
    goals = Goals(data, search.context, search.front.best[0])
    return evolve(search, goals, Range(TEMPERATURE.hot, TEMPERATURE.cold), genes)


def _replan(search: Search, starts: Sequence[Schedule], hint: Schedule) -> Found:
    encoding, context, history, options = search.encoding, search.context, search.history, search.context.options
    planned = as_planned(search)
    goals = Goals(encoding.data, context, planned[1])
    first = history.kept = keep(search, goals, planned)
    kept = encoding.schedule_of(first.genes)
    if options.algorithm is not Algorithm.GDE3:
        return Found([], StopReason.COMPLETED, kept=kept)
    history.uncounted_changes = Changes(context.instance, hint, kept).count - int(first.changes)
    others = search.saved_genes or [encoding.genes_of(start) for start in starts if options.warm_start]
    search.offer(first, *planned, *search.scored(others))

    if options.max_changes is not None or Objective.CHANGES in options.objectives:
        reason = Ladder(search, goals, first).climb()
    else:
        genes = _spread(search.saved_genes or [first.genes], options.population_size or 0)
        reason = evolve(search, goals, Range(TEMPERATURE.warm, TEMPERATURE.cold, goals.has_much_to_gain), genes)
    return replace(
        _found(search, reason), kept=kept if history.kept is first else encoding.schedule_of(history.kept.genes)
    )


def _is_no_worse(one: Individual, other: Individual) -> bool:
    return one.violation <= other.violation and all(np.less_equal(one.point, other.point))


def _spread(seeds: list[Genes], size: int) -> Matrix:
    return np.array(seeds)[np.arange(size) * len(seeds) // size]


def _found(search: Search, reason: StopReason) -> Found:
    front, schedule_of, progress = search.front, search.encoding.schedule_of, search.history.progress
    if not front.members:
        return Found([], reason, progress, nearest=schedule_of(front.best[0].genes))
    return Found((schedule_of(member.genes) for member in front.most_useful_first()), reason, progress)
