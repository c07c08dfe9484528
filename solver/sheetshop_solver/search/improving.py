"""Repair, improve and score trials, on every core that the run has."""

from concurrent.futures import ThreadPoolExecutor, wait
from typing import NamedTuple

import numpy as np

from sheetshop_solver.context import Context
from sheetshop_solver.evolution import Matrix
from sheetshop_solver.kernels.annealing import anneal
from sheetshop_solver.kernels.decoding import decode
from sheetshop_solver.kernels.genes import Genes
from sheetshop_solver.kernels.jit import Records
from sheetshop_solver.kernels.plan import TOTALS, VIOLATION, new_plan
from sheetshop_solver.kernels.trial import Trial
from sheetshop_solver.pareto import point_of
from sheetshop_solver.search import parts
from sheetshop_solver.search.encoding import Encoding
from sheetshop_solver.search.individual import Individual

POLL_SECONDS = 0.01


class Briefs(NamedTuple):
    """What a generation's trials are to do, with a row for each. The local search writes its figures back."""

    paces: Records
    goals: Records
    moves: Records
    seeds: Records
    roams: bool  # pay no heed to the hint, which is also quicker


class Improver:
    def __init__(self, encoding: Encoding, context: Context) -> None:
        self._encoding, self._shop, self._options, self._clock = encoding, encoding.shop, context.options, context.clock
        self._plans = [new_plan(self._shop)]  # one for each thread
        self._least_violation = float(context.is_infeasible)  # the kernels do not see every conflict that is proven
        self._stop = np.zeros(1, np.int64)

    @property
    def was_stopped(self) -> bool:
        return bool(self._stop[0])

    def score(self, genes: Genes, prices: Records = None, repaired: bool = False, core: int = 0) -> Individual:
        plan = self._plans[core]
        decode(self._shop, plan, genes)
        plan.totals[VIOLATION] = max(plan.totals[VIOLATION], self._least_violation)
        metrics, prices = self._encoding.metrics_of(plan), np.zeros(TOTALS) if prices is None else prices
        point = point_of(metrics, self._options.objectives)
        pressure = plan.stakes["pressure"][: len(self._shop.operations)].mean()
        return Individual(genes, metrics, point, plan.totals.copy(), prices, float(pressure), repaired)

    def improve(self, genes: Matrix, briefs: Briefs, threads: ThreadPoolExecutor) -> list[Individual]:
        """Fewer than were given if the run is stopped. Each has its own random stream, so any core may get it."""
        shop = self._encoding.shop_without_hint if briefs.roams else self._shop
        waiting, done = iter(range(len(genes))), {}

        def work(core: int) -> None:
            plan = self._plans[core]
            for index in waiting:
                if index and self._stop[0]:
                    return
                plan.state["random"] = briefs.seeds[index]
                if self._options.max_generations:
                    plan.layouts[:] = 0  # a remembered answer saves effort, and this core's memory is chance
                own = genes[index].copy()
                repaired = decode(shop, plan, own)
                if parts.IN_USE.local_search:
                    pace = briefs.paces[index : index + 1]
                    anneal(shop, plan, Trial(pace, briefs.goals[index], briefs.moves[index], self._stop), own)
                done[index] = self.score(own, briefs.goals["price"][index].copy(), repaired, core)
                if core >= max(1, self._clock.control.cores):  # another run needs it back
                    return

        cores = max(1, min(self._clock.control.cores, len(genes)))
        self._plans += [new_plan(self._shop) for _ in range(cores - len(self._plans))]
        workers = [threads.submit(work, core) for core in range(cores)]
        try:
            while wait(workers, POLL_SECONDS).not_done:
                self._stop[0] |= self._clock.reason_to_stop() is not None
        except BaseException:  # Ctrl-C, for one
            self._stop[0] = True
            raise
        for worker in workers:
            worker.result()
        return [done[index] for index in sorted(done)]
