"""What the parts of one run share: its front, its history, its local search and its reasons to stop."""

import math
from collections.abc import Sequence

import numpy as np

from sheetshop_solver.algorithms.context import Context
from sheetshop_solver.algorithms.gde3.briefs import Briefs
from sheetshop_solver.algorithms.gde3.checkpoint import read_checkpoint
from sheetshop_solver.algorithms.gde3.encoding.encoding import Encoding
from sheetshop_solver.algorithms.gde3.front import Front, front_capacity
from sheetshop_solver.algorithms.gde3.goals import Goals
from sheetshop_solver.algorithms.gde3.history import History
from sheetshop_solver.algorithms.gde3.individual import Individual
from sheetshop_solver.algorithms.gde3.local_search import LocalSearch
from sheetshop_solver.analysis.pareto import point_of
from sheetshop_solver.evolution import Matrix
from sheetshop_solver.kernels.state.genes import Genes
from sheetshop_solver.model.result import StopReason


class Search:
    def __init__(self, encoding: Encoding, context: Context) -> None:
        options, data = context.options, encoding.data
        saved = read_checkpoint(context.checkpoint, data) if context.checkpoint else None
        self.encoding, self.context, self.history = encoding, context, History(context, saved, encoding.nesters)
        encoding.nesters.restore(saved.layouts if saved else {})
        self.saved_genes: list[Genes] = list(saved.genes) if saved else []
        self.random = np.random.default_rng([options.seed, self.history.generation])
        baseline = point_of(context.baseline.metrics, options.objectives, len(context.baseline.tasks))
        self.front = Front(front_capacity(options, len(data.operations)), baseline)
        self.local_search = LocalSearch(encoding, context)

    def scored(self, genes: Sequence[Genes]) -> list[Individual]:
        return [self.local_search.score(one) for one in genes]

    def offer(self, *individuals: Individual) -> None:
        """One that is legal with fewer changes than the plan that is kept takes its place, and moves the limit."""
        history, most = self.history, self.context.options.max_changes
        for one in individuals:
            if history.kept and (one.violation, one.changes) < (history.kept.violation, history.kept.changes):
                history.kept = one
        if history.kept and most is not None:
            self.front.limit_changes(history.kept.changes + most)
        self.front.offer(*individuals)

    def improved(self, genes: Matrix, briefs: Briefs) -> list[Individual]:
        """One generation's trials. There are fewer than were given if the run is stopped on the way."""
        trials = self.local_search.improve(genes, briefs)
        self.offer(*trials)
        needed = [*self.front.best, *trials, *filter(None, [self.history.kept])]
        self.encoding.nesters.thin_out(one.layouts for one in needed)
        self.history.count(trials, int(briefs.moves["tried"].sum()))
        return trials

    def reason_to_stop(self, goals: Goals | None = None) -> StopReason | None:
        """With `goals`, also if they are all reached."""
        context, history, best = self.context, self.history, self.front.best[0]
        if goals and history.generation and goals.is_optimal(best) and (history.has_settled or not any(best.unrest)):
            return StopReason.OPTIMAL
        if self.local_search.was_stopped:  # in the middle of a generation
            return context.timer.reason_to_stop() or StopReason.TIME_LIMIT
        if history.generation >= (context.options.max_generations or math.inf):
            return StopReason.MAX_GENERATIONS
        if context.is_infeasible and history.has_settled:
            return StopReason.STALLED
        if (span := context.options.stall_generations) and self.front.members and history.has_stalled(span):
            return StopReason.STALLED
        return context.timer.reason_to_stop()
