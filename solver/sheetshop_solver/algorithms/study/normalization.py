"""The study's estimates of the best and the worst that each objective can be."""

from dataclasses import replace
from itertools import islice

import numpy as np

from sheetshop_solver.algorithms import study
from sheetshop_solver.algorithms.context import Context
from sheetshop_solver.algorithms.core.schedules import horizon, longest_times
from sheetshop_solver.algorithms.study.encoding import Encoding
from sheetshop_solver.algorithms.study.generations import generations
from sheetshop_solver.algorithms.study.repair import Reals
from sheetshop_solver.instance import capacity
from sheetshop_solver.model.problem import Problem

SHARE_OF_TIME = 0.25  # at most, for each of the two runs


def ideal_point(encoding: Encoding, context: Context) -> Reals:
    return np.array([_least(encoding, context, objective) for objective in range(2)])


def _least(encoding: Encoding, context: Context, objective: int) -> float:
    """By a run on this objective alone, in which GDE3 is plain DE. 0 if it finds nothing feasible."""
    size, timer = study.INDIVIDUALS_PER_GENE * study.gene_count(context.problem), context.timer
    options = replace(context.options, population_size=size, crossover_rate=0.5, scale_factor=1.0)
    until, values = timer.elapsed + SHARE_OF_TIME * timer.remaining, []
    run = generations(encoding, options, lambda points: points[:, [objective, objective]])
    for trials, _ in islice(run, options.max_generations or study.GENERATIONS):
        if (feasible := trials.scores["violation"] == 0).any():
            values.append(float(trials.objectives[feasible, objective].min()))
        if timer.reason_to_stop() or timer.elapsed > until:
            break
    return min(values, default=0.0)


def nadir_point(problem: Problem) -> Reals:
    """Each job has a sheet to itself. The job due first ends at the horizon, and each next one just before the last."""
    sheet_centers, waste = capacity.sheet_center_ids(problem), 0.0
    for job in problem.jobs:
        if family := capacity.family_of(job, sheet_centers):
            types = capacity.types_for(family, problem.sheet_types)
            waste += min(kind.area_mm2 for kind in types if capacity.lot_fits(job, kind)) - job.lot_area_mm2
    jobs = zip(problem.jobs, longest_times(problem), strict=True)
    end, tardiness = problem.start_time + horizon(problem), 0.0
    for due, weight, length in sorted((job.due_time, job.weight, t) for job, t in jobs if job.due_time is not None):
        tardiness += weight * max(0, end - due)
        end -= length
    return np.array([waste / 1e6, tardiness])
