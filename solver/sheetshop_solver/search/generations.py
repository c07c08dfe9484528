"""The search: GDE3 varies and selects, and a compiled local search improves every trial in between."""

import math
import time
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace

import numpy as np

from sheetshop_solver import bounds
from sheetshop_solver.arrays import Encoding
from sheetshop_solver.context import Context
from sheetshop_solver.gde3 import Gde3, Matrix, hypervolume
from sheetshop_solver.kernels.annealing import anneal
from sheetshop_solver.kernels.genes import Genes, decode, gene_count
from sheetshop_solver.kernels.jit import Records
from sheetshop_solver.kernels.plan import Plan, new_plan
from sheetshop_solver.result import Progress, StopReason
from sheetshop_solver.search.checkpoint import Checkpoint, read_checkpoint
from sheetshop_solver.search.front import Front, objectives
from sheetshop_solver.search.individual import Individual
from sheetshop_solver.search.pacing import Pacing

POLL_SECONDS = 0.01
SECONDS_BETWEEN_CHECKPOINTS = 2
STALL_GAIN = 1.0001


class Search:
    """One run of the search."""

    def __init__(self, encoding: Encoding, context: Context) -> None:
        options, baseline = context.options, context.baseline
        self._encoding, self._shop, self._context, self._clock = encoding, encoding.shop, context, context.clock
        self._plans = [new_plan(self._shop)]  # one for each thread
        self._stop = np.zeros(1, np.int64)
        self._saved_at = -math.inf
        self._hypervolumes: list[float] = []
        self.front = Front(front_capacity(len(self._shop.operations)), baseline.metrics)
        self.progress: Progress | None = None

        saved = read_checkpoint(context.checkpoint, gene_count(self._shop)) if context.checkpoint else None
        self._past = saved or Checkpoint(np.empty(0), 0, 0, 0, 0.0, 0.0, 0)
        self._moves, self._evaluations = self._past.moves, self._past.evaluations
        self._first_feasible = self._past.generations_to_feasible or None
        self._random = np.random.default_rng([options.seed, self._past.generation])
        self._pacing = Pacing(self._shop, bounds.least_tardiness(context.problem), options.max_generations, self._clock)
        self._clock.skip(self._past.elapsed)

        size, rate, factor = options.population_size or 0, options.crossover_rate or 0.0, options.scale_factor or 0.0
        if saved or options.warm_start:
            starts = saved.genes if saved else encoding.genes_of(baseline)[None]
            genes = starts[np.arange(size) * len(starts) // size]
        else:
            genes = self._random.random((size, gene_count(self._shop)))
            starts = genes[:1].copy()  # so that even a run with no time at all has a schedule
        for start in starts:
            self.front.offer(self._score(self._plans[0], start, self._pacing.first_price))
        self._population = [replace(self.front.members[0], crossover_rate=rate, scale_factor=factor)] * size
        self._gde3 = Gde3(genes, variant=options.variant, seed=options.seed)

    def run(self) -> StopReason:
        generation = self._past.generation
        with ThreadPoolExecutor(len(self._population), "search") as threads:
            while not (reason := self._reason_to_stop(generation)):
                generation += 1
                trials = self._generation(generation, threads)
                if len(trials) == len(self._population):
                    self._report(generation, trials)
        return reason

    def _reason_to_stop(self, generation: int) -> StopReason | None:
        options, gains = self._context.options, self._hypervolumes
        if self._stop[0]:  # the generation was cut short
            return self._clock.reason_to_stop() or StopReason.TIME_LIMIT
        if generation and self._pacing.is_optimal(self.front.members[0]):
            return StopReason.OPTIMAL
        if generation >= (options.max_generations or math.inf):
            return StopReason.MAX_GENERATIONS
        if (span := options.stall_generations) and len(gains) > span and 0 < gains[-1] < gains[-1 - span] * STALL_GAIN:
            return StopReason.STALLED
        return self._clock.reason_to_stop()

    def _generation(self, generation: int, threads: ThreadPoolExecutor) -> list[Individual]:
        """Vary, repair and improve, then select."""
        started = time.monotonic()
        rates, factors = self._parameters()
        genes = self._gde3.ask(rates, factors)
        goals = self._pacing.trials(generation, self._population, self.front.members, self._random)
        trials = self._improve_all(genes, goals, threads)
        for trial in trials:
            self.front.offer(trial)
        if len(trials) == len(genes):
            trials = [
                replace(t, crossover_rate=r, scale_factor=f) for t, r, f in zip(trials, rates, factors, strict=True)
            ]
            points = np.array([objectives(trial.metrics) for trial in trials])
            self._gde3.tell([trial.genes for trial in trials], points, np.zeros(len(trials)), trials)
            self._population = self._gde3.records
        self._moves += int(goals["moves"].sum())
        self._evaluations += len(trials)
        self._pacing.record_speed(goals, time.monotonic() - started)
        return trials

    def _parameters(self) -> tuple[Matrix, Matrix]:
        """Each trial's CR and F. If they adapt, one in five is drawn anew, and lives on only if its trial does."""
        rates, factors = np.array([(one.crossover_rate, one.scale_factor) for one in self._population]).T
        if self._context.options.adapt_parameters:
            anew, draws = self._random.random((2, len(rates))) < 0.2, self._random.random((2, len(rates)))
            rates = np.where(anew[0], float(gene_count(self._shop)) ** -draws[0], rates)  # from one gene to all
            factors = np.where(anew[1], 0.1 + 0.9 * draws[1], factors)
        return rates, factors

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

    def _score(self, plan: Plan, genes: Genes, price: float, repaired: bool = False) -> Individual:
        decode(self._shop, plan, genes)
        return Individual(genes, self._encoding.metrics_of(plan), int(plan.state["area"][0]), price, repaired)

    def _report(self, generation: int, trials: list[Individual]) -> None:
        now = self.progress = self._measure(generation, trials)
        self._hypervolumes.append(now.hypervolume)
        self._context.on_progress(now)
        if self._context.on_checkpoint and now.elapsed - self._saved_at >= SECONDS_BETWEEN_CHECKPOINTS:
            self._saved_at, genes = now.elapsed, np.array([member.genes for member in self.front.members])
            counts = (now.generation, now.evaluations, now.moves, now.elapsed, now.hypervolume)
            self._context.on_checkpoint(Checkpoint(genes, *counts, self._first_feasible or 0).to_bytes())

    def _measure(self, generation: int, trials: list[Individual]) -> Progress:
        if self._first_feasible is None and self._gde3.feasible_fraction == 1:
            self._first_feasible = generation
        return Progress(
            generation=generation,
            elapsed=self._clock.elapsed,
            evaluations=self._evaluations,
            moves=self._moves,
            hypervolume=max(
                self._past.hypervolume, hypervolume(np.array(self.front.all_points) / self._reference_point())
            ),
            front=[member.metrics for member in self.front.members],
            feasible_fraction=self._gde3.feasible_fraction,
            repaired_fraction=sum(trial.repaired for trial in trials) / len(trials),
            generations_to_feasible=self._first_feasible,
        )

    def _reference_point(self) -> tuple[float, float]:
        """Twice the baseline's sheet area, and a tenth more than its tardiness."""
        waste = 2 * self._context.baseline.metrics.waste_area_m2 + self._encoding.parts_area / 1e6
        return waste or 1.0, 1.1 * self._context.baseline.metrics.weighted_tardiness_seconds or 1.0


def front_capacity(operations: int) -> int:
    """Every schedule is checked and sent in full, so a large problem gets fewer."""
    return max(4, min(64, 150_000 // operations))
