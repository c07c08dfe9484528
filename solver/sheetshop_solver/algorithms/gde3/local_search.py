"""Repair, improve and score trials, on every core that the run has."""

from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np

from sheetshop_solver.algorithms.context import Context
from sheetshop_solver.algorithms.gde3.briefs import Briefs
from sheetshop_solver.algorithms.gde3.encoding.encoding import Encoding
from sheetshop_solver.algorithms.gde3.individual import Individual
from sheetshop_solver.algorithms.gde3.repacking import repack_first, repacks
from sheetshop_solver.analysis.pareto import point_of
from sheetshop_solver.evolution import Matrix
from sheetshop_solver.kernels.annealer import anneal
from sheetshop_solver.kernels.decoder import decode
from sheetshop_solver.kernels.runtime.jit import Records
from sheetshop_solver.kernels.state.draft import CHANGES, TOTALS, VIOLATION
from sheetshop_solver.kernels.state.genes import Genes
from sheetshop_solver.kernels.state.trial import Trial

POLL_SECONDS = 0.01


class LocalSearch:
    def __init__(self, encoding: Encoding, context: Context) -> None:
        self._encoding, self._data, self._options, self._timer = encoding, encoding.data, context.options, context.timer
        self._repacks = repacks(self._data, context.problem.nesting)
        self._least_violation = float(context.is_infeasible)  # the kernels do not see every conflict that is proven
        self._threads = ThreadPoolExecutor(context.options.population_size, "search")
        self._stop, self._nesters = np.zeros(1, np.int64), encoding.nesters
        self._drafts = [self._nesters.draft_for_thread(self._stop)]  # one for each thread

    @property
    def was_stopped(self) -> bool:
        return bool(self._stop[0])

    def close(self) -> None:
        self._threads.shutdown()

    def score(self, genes: Genes) -> Individual:
        self._nesters.catch_up(0, bool(self._options.max_generations))
        individual = self._score(genes, np.zeros(TOTALS), False, 0, 0)
        self._nesters.share()
        return individual

    def _score(self, genes: Genes, prices: Records, repaired: bool, core: int, turn: int) -> Individual:
        draft = self._drafts[core]
        layouts = self._nesters.decode(core, draft, genes, turn)
        draft.totals[VIOLATION] = max(draft.totals[VIOLATION], self._least_violation)
        completions = self._encoding.completions_of(draft)
        metrics = self._encoding.metrics_of(draft, completions)
        point = point_of(metrics, self._options.objectives, int(draft.totals[CHANGES]))
        pressure = draft.stakes["pressure"][: len(self._data.operations)].mean()
        return Individual(
            genes, metrics, point, draft.totals.copy(), prices, float(pressure), completions, repaired, layouts
        )

    def improve(self, genes: Matrix, briefs: Briefs) -> list[Individual]:
        """Fewer than were given if the run is stopped. Each has its own random stream, so any core may get it."""
        waiting, done = iter(range(len(genes))), {}

        def work(core: int) -> None:
            draft = self._drafts[core]
            for index in waiting:
                if index and self._stop[0]:
                    return
                draft.state["random"] = briefs.seeds[index]
                if self._options.max_generations:
                    draft.workspace.layouts[:] = 0  # a remembered answer saves effort, and this core's memory is chance
                self._nesters.catch_up(core, bool(self._options.max_generations))
                own, data = genes[index].copy(), briefs.data[index]
                repaired = decode(data, draft, own)
                pace = briefs.paces[index : index + 1].copy()
                if self._repacks:
                    repack_first(data, draft, Trial(pace, briefs.goals[index], briefs.moves[index], self._stop), own)
                anneal(data, draft, Trial(pace, briefs.goals[index], briefs.moves[index], self._stop), own)
                done[index] = self._score(own, briefs.goals["price"][index].copy(), repaired, core, index)
                if core >= max(1, self._timer.control.cores):  # another run needs it back
                    return

        cores = max(1, min(self._timer.control.cores, len(genes)))
        self._drafts += [self._nesters.draft_for_thread(self._stop) for _ in range(cores - len(self._drafts))]
        workers = [self._threads.submit(work, core) for core in range(cores)]
        try:
            while wait(workers, POLL_SECONDS).not_done:
                self._stop[0] |= self._timer.reason_to_stop() is not None
        except BaseException:  # Ctrl-C, for one
            self._stop[0] = True
            raise
        for worker in workers:
            worker.result()
        self._nesters.share()
        return [done[index] for index in sorted(done)]
