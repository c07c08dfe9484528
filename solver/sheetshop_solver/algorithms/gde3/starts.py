"""The schedules that the search starts from, besides the baseline. Each is the shop's policy with other priorities."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from sheetshop_solver.algorithms.context import Context
from sheetshop_solver.algorithms.edd.simulation import edd_schedule
from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.instance.targets import targets
from sheetshop_solver.model.options import Objective
from sheetshop_solver.model.schedule import Schedule
from sheetshop_solver.parameters import PARAMETERS

STARTS = PARAMETERS.starts


def starts_for(context: Context) -> list[Schedule]:
    """The first is the baseline."""
    instance, starts = context.instance, [context.baseline]
    jobs = instance.jobs.values()
    if any(instance.pins.values()) or any(job.after_job_ids or job.deadline_time is not None for job in jobs):
        # The shop's policy looks at due times alone. Told of the rest, it gives a better start.
        starts.append(edd_schedule(instance, {name: target.time for name, target in targets(instance).items()}))
    if _is_worth_ranking(context):
        ranked = edd_schedule(instance, _ranks(instance, context.baseline), tops_up=True)
        if ranked.metrics.weighted_tardiness_seconds < context.baseline.metrics.weighted_tardiness_seconds:
            starts.append(ranked)
    return starts


def _is_worth_ranking(context: Context) -> bool:
    """If a problem is too large for the search to reorder as a whole. The clock has no say, as a run may be resumed."""
    options, operations = context.options, sum(len(job.operations) for job in context.instance.jobs.values())
    if options.hint or not options.warm_start or Objective.TARDINESS not in options.objectives:
        return False
    has_time = (options.time_limit or 0) >= STARTS.seconds_per_operation * operations
    return operations >= STARTS.operations and has_time and context.baseline.metrics.weighted_tardiness_seconds > 0


def _ranks(instance: Instance, baseline: Schedule) -> dict[str, float]:
    """By the weighted modified due date, as if the shop were one machine: its bottleneck.

    Where all is late, that is Smith's rule: the most weight for the least time goes first.
    """
    names, aims, lengths = list(instance.jobs), targets(instance), _lengths(instance, baseline)
    dues = np.array([aims[name].time - instance.start for name in names])
    weights = np.array([max(aims[name].urgency, 1e-9) for name in names])
    now, waiting, ranks = 0.0, np.arange(len(names)), dict[str, float]()
    while len(waiting):
        slack = np.maximum(lengths[waiting], (dues[waiting] - now) * STARTS.slack_share - STARTS.lead * lengths.mean())
        first = np.argsort(slack / weights[waiting], kind="stable")[: len(names) // STARTS.rounds + 1]
        ranks.update({names[job]: len(ranks) + place for place, job in enumerate(waiting[first])})
        now, waiting = now + lengths[waiting[first]].sum(), np.delete(waiting, first)
    return ranks


def _lengths(instance: Instance, baseline: Schedule) -> NDArray[np.float64]:
    """Each job's share of the baseline's makespan, by the time that it takes at the busiest work centres."""
    numbers, sheets = {name: n for n, name in enumerate(instance.jobs)}, {one.id: one for one in baseline.sheets}
    loads: dict[str, NDArray[np.float64]] = defaultdict(lambda: np.zeros(len(numbers)))
    for task in baseline.tasks:
        center, lots = instance.center_of[task.machine_id], instance.lots_of(task, sheets)
        works = [instance.work([lot], task.operation_index, task.machine_id) + 1 for lot in lots]
        scale = 0 if center.is_outside else (1 + task.setup_duration / sum(works)) / len(center.machines)
        for (job, _), work in zip(lots, works, strict=True):
            loads[center.id][numbers[job.id]] += work * scale
    most = max(load.sum() for load in loads.values()) or 1
    lengths = np.sum([load * (load.sum() / most) ** STARTS.bottleneck_bias for load in loads.values()], axis=0)
    return np.asarray(lengths * baseline.metrics.makespan_seconds / (lengths.sum() or 1))
