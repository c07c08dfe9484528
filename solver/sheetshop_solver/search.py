"""The search: GDE3 varies and selects, and a compiled local search improves every trial in between."""

import itertools
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np

from sheetshop_solver import bounds
from sheetshop_solver.arrays import Encoding
from sheetshop_solver.control import Clock
from sheetshop_solver.front import Front, objectives
from sheetshop_solver.gde3 import Gde3, Matrix, hypervolume
from sheetshop_solver.individual import Individual
from sheetshop_solver.kernels.annealing import anneal
from sheetshop_solver.kernels.genes import Genes, decode, gene_count
from sheetshop_solver.kernels.jit import Records
from sheetshop_solver.kernels.plan import Plan, new_plan
from sheetshop_solver.options import Options
from sheetshop_solver.pacing import Pacing
from sheetshop_solver.result import Progress, StopReason
from sheetshop_solver.schedule import Schedule

POLL_SECONDS = 0.01


class Search:
    """One run of the search. `options` must have their defaults filled in."""

    def __init__(self, encoding: Encoding, baseline: Schedule, options: Options, clock: Clock) -> None:
        self._encoding, self._shop, self._options, self._clock = encoding, encoding.shop, options, clock
        self._least_tardiness = bounds.least_tardiness(encoding.problem)
        self._pacing = Pacing(self._shop, self._least_tardiness, options.max_generations, clock)
        self._random = np.random.default_rng(options.seed)
        self._plans = [new_plan(self._shop)]  # one for each thread
        self._stop = np.zeros(1, np.int64)
        self._moves = self._evaluations = 0
        self._first_feasible: int | None = None
        self._baseline = baseline.metrics
        self.front = Front(front_capacity(len(self._shop.operations)), baseline.metrics)
        self.progress: Progress | None = None

        assert options.population_size is not None
        assert options.crossover_rate is not None
        assert options.scale_factor is not None
        if options.warm_start:
            genes = np.tile(encoding.genes_of(baseline), (options.population_size, 1))
        else:
            genes = self._random.random((options.population_size, gene_count(self._shop)))
        first = self._score(self._plans[0], genes[0].copy(), self._pacing.first_price, repaired=False)
        self.front.offer(first)
        self._population = [first] * options.population_size
        self._gde3 = Gde3(
            genes, crossover_rate=options.crossover_rate, scale_factor=options.scale_factor, seed=options.seed
        )

    def run(self, on_progress: Callable[[Progress], None]) -> StopReason:
        with ThreadPoolExecutor(len(self._population), "search") as threads:
            for generation in itertools.count(1):
                if reason := self._clock.reason_to_stop():
                    return reason
                trials = self._generation(generation, threads)
                if len(trials) == len(self._population):
                    self.progress = self._measure(generation, trials)
                    on_progress(self.progress)
                if self._pacing.is_optimal(self.front.members[0]):
                    return StopReason.OPTIMAL
                if self._stop[0]:
                    return self._clock.reason_to_stop() or StopReason.TIME_LIMIT
                if generation == self._options.max_generations:
                    break
        return StopReason.MAX_GENERATIONS

    def _generation(self, generation: int, threads: ThreadPoolExecutor) -> list[Individual]:
        started = time.monotonic()
        genes = self._gde3.ask()
        goals = self._pacing.trials(generation, self._population, self.front.members, self._random)
        trials = self._improve_all(genes, goals, threads)
        for trial in trials:
            self.front.offer(trial)
        self._moves += int(goals["moves"].sum())
        self._evaluations += len(trials)
        if len(trials) == len(genes):
            points = np.array([objectives(trial.metrics) for trial in trials])
            self._gde3.tell([trial.genes for trial in trials], points, np.zeros(len(trials)), trials)
            self._population = self._gde3.records
        self._pacing.record_speed(goals, time.monotonic() - started)
        return trials

    def _improve_all(self, genes: Matrix, goals: Records, threads: ThreadPoolExecutor) -> list[Individual]:
        """Share the trials among the cores. Each has its own random stream, so it does not matter which gets it."""
        seeds = self._random.integers(2**63, size=len(genes))
        waiting, done = iter(range(len(genes))), {}

        def work(core: int) -> None:
            plan = self._plans[core]
            for index in waiting:
                if index and self._stop[0]:
                    return
                plan.state["random"] = seeds[index]
                own, goal = genes[index].copy(), goals[index : index + 1]
                repaired = decode(self._shop, plan, own)
                anneal(self._shop, plan, goal, own, self._stop)
                done[index] = self._score(plan, own, float(goal["price"][0]), repaired)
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

    def _score(self, plan: Plan, genes: Genes, price: float, repaired: bool) -> Individual:
        decode(self._shop, plan, genes)
        return Individual(genes, self._encoding.metrics_of(plan), int(plan.state["area"][0]), price, repaired)

    def _measure(self, generation: int, trials: list[Individual]) -> Progress:
        if self._first_feasible is None and self._gde3.feasible_fraction == 1:
            self._first_feasible = generation
        return Progress(
            generation=generation,
            elapsed=self._clock.elapsed,
            evaluations=self._evaluations,
            moves=self._moves,
            hypervolume=hypervolume(np.array(self.front.all_points) / self._reference_point()),
            front=[member.metrics for member in self.front.members],
            feasible_fraction=self._gde3.feasible_fraction,
            repaired_fraction=sum(trial.repaired for trial in trials) / len(trials),
            generations_to_feasible=self._first_feasible,
        )

    def _reference_point(self) -> tuple[float, float]:
        """Twice the baseline's sheet area, and a tenth more than its tardiness."""
        waste = 2 * self._baseline.waste_area_m2 + self._encoding.parts_area / 1e6
        return waste or 1.0, 1.1 * self._baseline.weighted_tardiness_seconds or 1.0


def front_capacity(operations: int) -> int:
    """Every schedule is checked and sent in full, so a large problem gets fewer."""
    return max(4, min(64, 150_000 // operations))
