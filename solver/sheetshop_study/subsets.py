"""Smaller and altered problems, and whether an algorithm takes them."""

from collections.abc import Sequence
from dataclasses import replace

from sheetshop_solver import Algorithm, Fault, Job, Options, Problem, validate
from sheetshop_solver.algorithms.catalogue import option_faults
from sheetshop_solver.model.problem import Fixed

# The command may not import the solver, so it takes the two types from here.
__all__ = ["Fault", "Problem", "first_jobs", "most_urgent_jobs", "refusals", "with_usable_fraction"]


def with_jobs(problem: Problem, jobs: Sequence[Job]) -> Problem:
    """Fixed work, and links to the jobs left out, go with those jobs."""
    if len(jobs) == len(problem.jobs):
        return problem
    kept = {job.id for job in jobs}
    linked = [replace(job, after_job_ids=tuple(name for name in job.after_job_ids if name in kept)) for job in jobs]
    return replace(problem, jobs=linked, fixed=Fixed())


def first_jobs(problem: Problem, count: int) -> Problem:
    return with_jobs(problem, problem.jobs[:count])


def most_urgent_jobs(problem: Problem, count: int) -> Problem:
    """Jobs drawn at random would have the shop nearly to themselves, and none would be late."""
    by_due_time = sorted(problem.jobs, key=lambda job: (job.due_time is None, job.due_time))
    return with_jobs(problem, by_due_time[:count])


def with_usable_fraction(problem: Problem, fraction: float) -> Problem:
    return replace(problem, sheet_types=[replace(kind, usable_fraction=fraction) for kind in problem.sheet_types])


def refusals(problem: Problem, algorithm: Algorithm) -> list[Fault]:
    return validate(problem).errors or list(option_faults(Options(algorithm=algorithm), problem))
