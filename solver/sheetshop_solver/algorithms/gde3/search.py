"""The search: GDE3 varies and selects, and a compiled local search improves every trial in between."""

import math
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from sheetshop_solver.algorithms.context import Context
from sheetshop_solver.algorithms.gde3 import parts
from sheetshop_solver.algorithms.gde3.checkpoint import Checkpoint, read_checkpoint
from sheetshop_solver.algorithms.gde3.cooling import Cooling
from sheetshop_solver.algorithms.gde3.encoding.encoding import Encoding
from sheetshop_solver.algorithms.gde3.front import Front
from sheetshop_solver.algorithms.gde3.goals import Goals
from sheetshop_solver.algorithms.gde3.individual import Individual
from sheetshop_solver.algorithms.gde3.local_search import Briefs, LocalSearch
from sheetshop_solver.algorithms.gde3.move_shares import MoveShares
from sheetshop_solver.analysis.pareto import point_of
from sheetshop_solver.evolution import Gde3, Matrix, hypervolume
from sheetshop_solver.kernels.state.draft import AREA
from sheetshop_solver.kernels.state.genes import gene_count
from sheetshop_solver.kernels.state.trial import PACE
from sheetshop_solver.model.result import Progress, StopReason
from sheetshop_solver.model.schedule import Schedule

SECONDS_BETWEEN_CHECKPOINTS = 2
SHEETS_ABOVE_CAP = 2  # that a trial may borrow on its way
STALL_GAIN = 1.0001
PATIENCE = 10  # generations without a gain, once only the violation or the movement can still fall


class Search:
    """One run of the search, from the `starts` unless it has a hint, a checkpoint or no warm start."""

    def __init__(self, encoding: Encoding, context: Context, starts: Sequence[Schedule]) -> None:
        options, data = context.options, encoding.data
        self._context, self._timer, self._genes = context, context.timer, gene_count(data)
        saved = read_checkpoint(context.checkpoint, self._genes) if context.checkpoint else None
        self._past = saved or Checkpoint(np.empty(0), 0, 0, 0, 0.0, 0.0, 0)
        self._moves, self._evaluations = self._past.moves, self._past.evaluations
        self._first_feasible, self._saved_at = self._past.generations_to_feasible or None, -math.inf
        self._hypervolumes, self._leftovers = [self._past.hypervolume], list[float]()
        self._random = np.random.default_rng([options.seed, self._past.generation])
        self._local_search, self._shares = LocalSearch(encoding, context), MoveShares(data)
        self._timer.skip(self._past.elapsed)
        capacity = _front_capacity(len(data.operations), None if options.max_generations else options.time_limit)
        self.front = Front(capacity, point_of(context.baseline.metrics, options.objectives))
        self.progress: Progress | None = None

        size, rate, factor = options.population_size or 0, options.crossover_rate or 0.0, options.scale_factor or 0.0
        warm = [encoding.genes_of(start) for start in starts if options.warm_start and not saved]
        hinted = [
            encoding.genes_of(hint, last) for hint in [options.hint] if hint and not saved for last in (False, True)
        ]
        if seeds := list(saved.genes) if saved else hinted or warm:
            genes = np.array(seeds)[np.arange(size) * len(seeds) // size]
        else:
            genes = self._random.random((size, self._genes))
            genes[:, data.rules["first_hold_gene"][0] :] = 0
            seeds = [genes[0].copy()]  # so that even a run with no time at all has a schedule
        for start in seeds + (warm if hinted else []):
            self.front.offer(self._local_search.score(start))
        self._goals = Goals(data, context, self.front.best[0])
        self._cooling = Cooling(len(data.operations), context, self._goals)
        first = replace(self.front.best[0], prices=self._goals.first_prices, crossover_rate=rate, scale_factor=factor)
        self._population = [first] * size
        self._gde3 = Gde3(genes, variant=options.variant, seed=options.seed, objectives=len(options.objectives))

    def run(self) -> StopReason:
        generation = self._past.generation
        with ThreadPoolExecutor(len(self._population), "search") as threads:
            while not (reason := self._reason_to_stop(generation)):
                generation += 1
                trials = self._generation(generation, threads)
                if len(trials) == len(self._population):
                    self._report(generation, trials)
        return reason

    def _generation(self, generation: int, threads: ThreadPoolExecutor) -> list[Individual]:
        """Vary, repair and improve, then select."""
        started, size = time.monotonic(), len(self._population)
        rates, factors = self._parameters()
        genes = self._gde3.ask(rates, factors)
        if generation > self._past.generation + 1 and not parts.IN_USE.variation:
            genes = np.array([parent.genes for parent in self._population])
        briefs = self._briefs(generation)
        trials = self._local_search.improve(genes, briefs, threads)
        for trial in trials:
            self.front.offer(trial)
        if len(trials) == size:
            trials = [
                replace(t, crossover_rate=r, scale_factor=f) for t, r, f in zip(trials, rates, factors, strict=True)
            ]
            points, violations = np.array([t.point for t in trials]), np.array([t.violation for t in trials])
            self._gde3.tell([trial.genes for trial in trials], points, violations, trials)
            self._population = self._gde3.records
        self._moves += int(briefs.moves["tried"].sum())
        self._evaluations += len(trials)
        self._shares.record(briefs.moves)
        self._cooling.record_speed(int(briefs.paces["effort"].sum()), time.monotonic() - started)
        return trials

    def _briefs(self, generation: int) -> Briefs:
        parents, front, size = self._population, self.front.best, len(self._population)
        pace = self._cooling.pace(
            generation, size, self._goals.only_packing_is_left(front), self._goals.is_optimal(front[0])
        )
        if pace.settles:
            goals = self._goals.for_settling(parents)
        else:
            goals = self._goals.for_trials(pace.progress, parents, front, self._random)
        paces, unit = np.zeros(size, PACE), self._goals.temperature_unit(parents)
        coolest, hottest = pace.first_temperatures
        paces["first_temperature"] = unit * coolest * (hottest / coolest) ** self._random.random(size)
        paces["last_temperature"] = unit * pace.last_temperature
        paces["effort"], paces["typical_weight"] = pace.effort, self._goals.weight
        paces["area_ceiling"] = goals["cap"][:, AREA] + SHEETS_ABOVE_CAP * self._goals.largest_sheet
        return Briefs(paces, goals, self._shares.for_trials(size), self._random.integers(2**63, size=size), pace.roams)

    def _parameters(self) -> tuple[Matrix, Matrix]:
        """Each trial's CR and F. If they adapt, one in five is drawn anew, and lives on only if its trial does."""
        rates, factors = np.array([(one.crossover_rate, one.scale_factor) for one in self._population]).T
        if self._context.options.adapt_parameters:
            anew, draws = self._random.random((2, len(rates))) < 0.2, self._random.random((2, len(rates)))
            rates = np.where(anew[0], float(self._genes) ** -draws[0], rates)  # from one gene to all
            factors = np.where(anew[1], 0.1 + 0.9 * draws[1], factors)
        return rates, factors

    def _reason_to_stop(self, generation: int) -> StopReason | None:
        options, gains, best = self._context.options, self._hypervolumes, self.front.best[0]
        settled = len(self._leftovers) > PATIENCE and self._leftovers[-1] >= self._leftovers[-1 - PATIENCE]
        if generation and self._goals.is_optimal(best) and (settled or not best.movement):
            return StopReason.OPTIMAL
        if self._local_search.was_stopped:  # in the middle of a generation
            return self._timer.reason_to_stop() or StopReason.TIME_LIMIT
        if generation >= (options.max_generations or math.inf):
            return StopReason.MAX_GENERATIONS
        if self._context.is_infeasible and settled:
            return StopReason.STALLED
        span = options.stall_generations
        if span and len(gains) > span + 1 and self.front.members and gains[-1] <= gains[-1 - span] * STALL_GAIN:
            return StopReason.STALLED
        return self._timer.reason_to_stop()

    def _report(self, generation: int, trials: list[Individual]) -> None:
        if self._first_feasible is None and self._gde3.feasible_fraction == 1:
            self._first_feasible = generation
        members, best = self.front.members, self.front.best[0]
        volume = (
            hypervolume(np.array([member.point for member in members]) / self._context.reference_point)
            if members
            else 0
        )
        self._hypervolumes.append(max(volume, self._hypervolumes[-1]))  # a full front may have dropped a point
        self._leftovers.append(best.violation or best.movement)
        now = self.progress = Progress(
            generation=generation,
            elapsed=self._timer.elapsed,
            evaluations=self._evaluations,
            moves=self._moves,
            hypervolume=self._hypervolumes[-1],
            front=[member.metrics for member in members],
            feasible_fraction=self._gde3.feasible_fraction,
            repaired_fraction=sum(trial.repaired for trial in trials) / len(trials),
            generations_to_feasible=self._first_feasible,
        )
        self._context.on_progress(now)
        if self._context.on_checkpoint and now.elapsed - self._saved_at >= SECONDS_BETWEEN_CHECKPOINTS:
            self._saved_at, genes = now.elapsed, np.array([member.genes for member in self.front.best])
            counts = (now.generation, now.evaluations, now.moves, now.elapsed, now.hypervolume)
            self._context.on_checkpoint(Checkpoint(genes, *counts, self._first_feasible or 0).to_bytes())


def _front_capacity(operations: int, seconds: float | None) -> int:
    """Every schedule is checked and sent in full, so a large problem gets fewer, the more so if time is short."""
    return max(4, min(64, int(min(150_000, 24_000 + 3_000 * (seconds or math.inf))) // operations))
