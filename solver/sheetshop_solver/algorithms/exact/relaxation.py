"""A bound on tardiness for problems that the solver cannot finish, where its own bound stays near zero."""

from collections import defaultdict

import numpy as np
from scipy.optimize import linear_sum_assignment

from sheetshop_solver.algorithms.core.schedules import release_of
from sheetshop_solver.model.problem import Problem

MOST_JOBS = 500  # at one centre; beyond that the assignment takes too long


def least_tardiness(problem: Problem) -> float:
    """Let jobs queue at one work centre only, the one at which that costs most.

    The k-th job to leave a centre cannot do so before the k shortest operations there are done. So no schedule beats
    the best assignment of jobs to those places.
    """
    centers = {center.id: center for center in problem.work_centers}
    queues: dict[str, dict[str, tuple[float, ...]]] = defaultdict(dict)
    alone = 0.0
    for job in problem.jobs:
        if job.due_time is None:
            continue
        works = [min(op.machine_durations.values(), default=op.duration) for op in job.operations]
        setups = [centers[op.work_center_id].setup_duration for op in job.operations]
        arrival = release_of(problem, job)
        delay = problem.start_time + arrival + sum(works) + sum(setups) - job.due_time
        alone += job.weight * max(0, delay)
        for operation, work, setup in zip(job.operations, works, setups, strict=True):
            shared = setup if centers[operation.work_center_id].works_on_sheets else 0  # may be paid once for all
            end = arrival + setup + work
            queues[operation.work_center_id][job.id] = (arrival + shared, setup + work - shared, end, delay, job.weight)
            arrival = end
    costs = [
        _queueing_cost(np.array(list(queue.values()), float), len(centers[name].machines))
        for name, queue in queues.items()
        if len(queue) <= MOST_JOBS
    ]
    return alone + max(costs, default=0.0)


def _queueing_cost(queue: np.ndarray, machines: int) -> float:
    """The tardiness beyond what each job would have alone."""
    arrivals, lengths, ends, delays, weights = queue.T[:, :, None]
    places = arrivals.min() + np.cumsum(np.sort(lengths[:, 0])) / machines
    costs = weights * (np.maximum(0, delays + np.maximum(0, places - ends)) - np.maximum(0, delays))
    return float(costs[linear_sum_assignment(costs)].sum())
