"""Run the study's GDE3."""

import threading

import numpy as np

from sheetshop_solver.algorithms import study
from sheetshop_solver.algorithms.context import Context, Found
from sheetshop_solver.algorithms.core.archive import Archive
from sheetshop_solver.algorithms.study.encoding import Encoding, Trials
from sheetshop_solver.algorithms.study.generations import generations
from sheetshop_solver.algorithms.study.normalization import ideal_point, nadir_point
from sheetshop_solver.analysis.pareto import point_of
from sheetshop_solver.model.result import Progress, StopReason

POLL_SECONDS = 0.02


def run(context: Context) -> Found:
    options, timer, encoding = context.options, context.timer, Encoding(context.problem)
    if not _load_kernel(encoding, context):
        return Found([], StopReason.CANCELLED)
    ideal, extent = np.zeros(2), np.ones(2)
    if options.normalize:
        ideal = ideal_point(encoding, context)
        extent = nadir_point(context.problem) - ideal
        extent[extent <= 0] = 1.0
    archive, first_feasible, generation = Archive(context), None, 0
    evolution = generations(encoding, options, lambda points: (points - ideal) / extent)
    while True:
        trials, feasible_fraction = next(evolution)
        generation += 1
        _keep_best(archive, encoding, trials)
        first_feasible = first_feasible or (generation if feasible_fraction == 1 else None)
        progress = Progress(
            generation=generation,
            elapsed=timer.elapsed,
            evaluations=min(2**31 - 1, generation * len(trials.scores)),
            moves=0,
            hypervolume=archive.hypervolume,
            front=archive.front,
            feasible_fraction=feasible_fraction,
            repaired_fraction=float(trials.scores["repaired"].mean()),
            generations_to_feasible=first_feasible,
        )
        context.on_progress(progress)
        if reason := StopReason.MAX_GENERATIONS if generation == options.max_generations else timer.reason_to_stop():
            return Found(archive.schedules, reason, progress)


def _load_kernel(encoding: Encoding, context: Context) -> bool:
    """False if cancelled meanwhile. The first time on a machine this compiles, which the time limit does not count."""
    no_genes = np.zeros((1, study.gene_count(context.problem)))
    loading = threading.Thread(target=encoding.repair, args=(no_genes, np.random.default_rng(0)), name="compile")
    began = context.timer.elapsed
    loading.start()
    while loading.is_alive() and not context.timer.control.cancelled:
        loading.join(POLL_SECONDS)
    context.timer.skip(began - context.timer.elapsed)
    return not loading.is_alive()


def _keep_best(archive: Archive, encoding: Encoding, trials: Trials) -> None:
    """Only a trial that nothing so far dominates is worth making a schedule of."""
    points, new = trials.objectives, trials.scores["violation"] == 0
    for known in map(point_of, archive.front):
        new &= (points < known).any(axis=1)
    while new.any():
        left = np.flatnonzero(new)
        best = left[np.lexsort((points[left, 1], points[left, 0]))[0]]
        archive.offer(encoding.schedule_of(trials, int(best)))
        new &= points[:, 1] < points[best, 1]
