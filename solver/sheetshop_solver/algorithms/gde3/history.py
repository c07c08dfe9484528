"""What a search has done so far: its counts, its progress and its checkpoints."""

import math

import numpy as np

from sheetshop_solver.algorithms.context import Context
from sheetshop_solver.algorithms.gde3.checkpoint import Checkpoint
from sheetshop_solver.algorithms.gde3.encoding.nesters import NoNesters
from sheetshop_solver.algorithms.gde3.front import Front
from sheetshop_solver.algorithms.gde3.individual import Individual
from sheetshop_solver.evolution import hypervolume
from sheetshop_solver.model.result import Progress
from sheetshop_solver.parameters import PARAMETERS

EVOLUTION = PARAMETERS.evolution
SECONDS_BETWEEN_CHECKPOINTS = 2


class History:
    def __init__(self, context: Context, saved: Checkpoint | None, nesters: NoNesters) -> None:
        past = saved or Checkpoint(np.empty(0), 0, 0, 0, 0.0, 0.0, 0)
        self._context, self._nesters, self.generation = context, nesters, past.generation
        self._moves, self._evaluations = past.moves, past.evaluations
        self._first_feasible, self._saved_at = past.generations_to_feasible or None, -math.inf
        self._hypervolumes, self._leftovers = [past.hypervolume], list[tuple[float, ...]]()
        self.progress: Progress | None = None
        self.kept: Individual | None = None
        self.uncounted_changes = 0  # those that every schedule has, and that the kernels know nothing of
        context.timer.skip(past.elapsed)

    @property
    def has_settled(self) -> bool:
        """Whether the best individual's violation, or else its unrest, has long stopped falling."""
        span = EVOLUTION.patience
        return len(self._leftovers) > span and self._leftovers[-1] >= self._leftovers[-1 - span]

    def has_stalled(self, span: int) -> bool:
        gains = self._hypervolumes
        return len(gains) > span + 1 and gains[-1] <= gains[-1 - span] * EVOLUTION.stall_gain

    def count(self, trials: list[Individual], moves: int) -> None:
        self.generation += 1
        self._evaluations += len(trials)
        self._moves += moves

    def report(
        self, trials: list[Individual], front: Front, feasible_fraction: float, promise_time: int | None = None
    ) -> None:
        """After a whole generation."""
        context, best = self._context, front.best[0]
        if self._first_feasible is None and feasible_fraction == 1:
            self._first_feasible = self.generation
        points = np.array([member.point for member in front.members])
        volume = hypervolume(points / context.reference_point) if front.members else 0
        self._hypervolumes.append(max(volume, self._hypervolumes[-1]))  # a full front may have dropped a point
        self._leftovers.append((best.violation,) if best.violation else (0, *best.unrest))
        now = self.progress = Progress(
            generation=self.generation,
            elapsed=context.timer.elapsed,
            evaluations=self._evaluations,
            moves=self._moves,
            hypervolume=self._hypervolumes[-1],
            front=[member.metrics for member in front.members],
            feasible_fraction=feasible_fraction,
            repaired_fraction=sum(trial.repaired for trial in trials) / len(trials),
            generations_to_feasible=self._first_feasible,
            change_counts=[int(one.changes) + self.uncounted_changes for one in front.members] if self.kept else (),
            kept=self.kept.metrics if self.kept else None,
            promise_time=promise_time,
        )
        context.on_progress(now)
        if context.on_checkpoint and now.elapsed - self._saved_at >= SECONDS_BETWEEN_CHECKPOINTS:
            self._saved_at, genes = now.elapsed, np.array([member.genes for member in front.best])
            counts = (now.generation, now.evaluations, now.moves, now.elapsed, now.hypervolume)
            layouts = self._nesters.saved(member.layouts for member in front.best)
            context.on_checkpoint(Checkpoint(genes, *counts, self._first_feasible or 0, layouts).to_bytes())
