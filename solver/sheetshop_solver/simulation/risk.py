"""How sure a plan's dates are: run it many times, with durations that are off by a spread."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from graphlib import CycleError

from sheetshop_solver.checker import evaluate, task_rules
from sheetshop_solver.checker.reading import Reading
from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.model import limits
from sheetshop_solver.model.faults import InvalidInputError, Place
from sheetshop_solver.model.problem import Problem
from sheetshop_solver.model.schedule import Schedule, Violation
from sheetshop_solver.simulation.disturbances import MOST_SEED, MOST_SPREAD
from sheetshop_solver.validation import examined
from sheetshop_solver.validation.sizes import too_many
from sheetshop_solver.validation.values import range_faults

USUAL_SPREAD = 0.2
FEWEST_SAMPLES, USUAL_SAMPLES, MOST_SAMPLES = 100, 1_000, 100_000
MOST_DRAWS = 6_000_000  # operations times samples, which bounds both time and memory
VIOLATIONS_NAMED = 10


@dataclass(frozen=True, slots=True)
class JobRisk:
    job_id: str
    on_time_chance: float  # 1 without a due time
    completion_time: int  # in the plan
    p50_time: int  # it is complete by then in half of the samples
    p90_time: int  # and by then in nine of ten


@dataclass(frozen=True, slots=True, kw_only=True)
class Risk:
    jobs: Sequence[JobRisk]  # those with work left, in the problem's order
    expected_late_job_count: float
    spread: float
    sample_count: int


def assess_risk(
    problem: Problem, schedule: Schedule, spread: float = USUAL_SPREAD, sample_count: int | None = None, seed: int = 1
) -> Risk:
    """Each job's chance of being on time, and its 90% date, if the floor keeps to the schedule's machines and order.

    `spread` is the standard deviation of an operation's work, as a share of its duration. The draws go by job and
    seed, so two schedules are judged on the same days. Raises `InvalidInputError`.
    """
    from sheetshop_solver.simulation.samples import Samples  # here, since a server imports the solver only to validate

    faults = [
        *range_faults(Place(""), "spread", spread, MOST_SPREAD),
        *range_faults(Place(""), "seed", seed, MOST_SEED),
    ]
    instance = examined(problem)
    if isinstance(instance, list) or faults:
        raise InvalidInputError([*(instance if isinstance(instance, list) else ()), *faults])
    count = _sample_count(instance, schedule, sample_count)
    if impossible := _impossibilities(problem, schedule)[:VIOLATIONS_NAMED]:
        raise InvalidInputError([Place("schedule").fault(one.description) for one in impossible])
    try:
        samples = Samples(instance, schedule, spread, count, seed)
    except CycleError:
        raise InvalidInputError([Place("schedule").fault("its tasks wait for each other in a circle")]) from None
    jobs = []
    for job in instance.jobs.values():
        planned, ends = samples.completions(job)
        chance = 1.0 if job.due_time is None else float((ends <= job.due_time).mean())
        p50, p90 = (min(int(ends[math.ceil(share * count) - 1]), limits.LATEST_TIME) for share in (0.5, 0.9))
        jobs.append(JobRisk(job.id, chance, planned, p50, p90))
    late = math.fsum(1 - job.on_time_chance for job in jobs)
    return Risk(jobs=jobs, expected_late_job_count=late, spread=spread, sample_count=count)


def _impossibilities(problem: Problem, schedule: Schedule) -> list[Violation]:
    """The broken rules that leave no way to time a schedule. A missed deadline or pin is none of them."""
    verdict = evaluate(problem, schedule)
    if not verdict.metrics or not verdict.violations:
        return verdict.violations
    return [breach.violation for breach in task_rules.breaches(Reading(problem, schedule)) if not breach.hard]


def _sample_count(instance: Instance, schedule: Schedule, wanted: int | None) -> int:
    lots = sum(len(sheet.parts) for sheet in schedule.sheets)
    size = max(1, len(schedule.tasks), lots, sum(len(job.operations) for job in instance.jobs.values()))
    most = min(MOST_SAMPLES, MOST_DRAWS // size)
    if most < FEWEST_SAMPLES:
        raise InvalidInputError([too_many("schedule", "operations", size, MOST_DRAWS // FEWEST_SAMPLES)])
    if wanted is None:
        return min(USUAL_SAMPLES, most)
    if not FEWEST_SAMPLES <= wanted <= most:
        cause = f"must be from {FEWEST_SAMPLES} to {most:,} for a schedule of this size, not {wanted:,}"
        raise InvalidInputError([Place("sampleCount").fault(cause)])
    return wanted
