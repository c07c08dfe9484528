"""From the problem as it is now and the plan in force, to the problem that is left to plan."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.model.faults import InvalidInputError, listed
from sheetshop_solver.model.problem import Fixed, Job, Problem
from sheetshop_solver.model.result import Note
from sheetshop_solver.model.schedule import Schedule
from sheetshop_solver.replanning.course import Course
from sheetshop_solver.replanning.edits import Edits
from sheetshop_solver.replanning.ledger import Ledger
from sheetshop_solver.replanning.notes import Notes
from sheetshop_solver.replanning.plan_in_force import PlanInForce
from sheetshop_solver.replanning.remainder import problem_from, with_done
from sheetshop_solver.replanning.reported_work import ReportedWork
from sheetshop_solver.replanning.window import with_pins
from sheetshop_solver.validation import fixed_work, shape_faults

_MEMORY = 3650 * 86_400  # working hours are not laid out for work that ended longer ago


@dataclass(frozen=True, slots=True)
class Frozen:
    problem: Problem  # to solve with the plan as its hint
    notes: Sequence[Note]


def freeze(problem: Problem, plan: Schedule, now: int, window: int = 0) -> Frozen:
    """The problem from `now` on, with what has started by then as facts or done quantities.

    What starts within `window` seconds is pinned. The problem wins where it contradicts the plan, and a note says so.
    Raises `InvalidInputError` with the faults of the problem as it was given.
    """
    notes = Notes()
    problem = _without_links_to_gone_jobs(_without_booked_work(replace(problem, start_time=now), plan), plan, notes)
    undone = replace(problem, jobs=[with_done(job, [0] * len(job.operations)) for job in problem.jobs])
    if faults := shape_faults(replace(problem, fixed=Fixed())) or list(
        fixed_work.name_faults(_with_plans_sheets(undone, plan))
    ):
        raise InvalidInputError(faults)
    origin = min(
        [now, *(task.start_time for task in (*plan.tasks, *problem.fixed.tasks) if task.end_time > now - _MEMORY)]
    )
    in_force = PlanInForce(plan, Instance(replace(undone, start_time=origin, fixed=Fixed())))

    ledger = Ledger(problem, in_force, Course(problem, in_force, notes).started)
    edits = Edits(problem, ledger, notes)
    edits.drop_gone_jobs()
    ReportedWork(problem, ledger, notes).apply()
    edits.apply()

    frozen = _with_plans_sheets(problem_from(problem, ledger, notes), plan)
    return Frozen(with_pins(frozen, in_force, now + window, notes) if window > 0 else frozen, notes.listed())


def _without_booked_work(problem: Problem, plan: Schedule) -> Problem:
    """In a problem that was frozen before, the plan tells that work again. But a count that is lower is a report."""
    booked = set(problem.fixed.booked_job_ids)
    known = {job.job_id: job.done_quantities for job in plan.report.jobs} if booked and plan.report else {}

    def is_booked(job: Job) -> bool:
        counts = zip(job.operations, known.get(job.id, ()), strict=False)
        return job.id in booked and all((operation.done_quantity or 0) >= count for operation, count in counts)

    jobs = [with_done(job, [0] * len(job.operations)) if is_booked(job) else job for job in problem.jobs]
    return replace(problem, jobs=jobs)


def _without_links_to_gone_jobs(problem: Problem, plan: Schedule, notes: Notes) -> Problem:
    """A part that is finished leaves the export before its assembly does. Only a new job's links must all hold."""
    planned = {*(task.job_id for task in plan.tasks), *(p.job_id for sheet in plan.sheets for p in sheet.parts)}
    planned.update(job.job_id for job in (plan.report.jobs if plan.report else ()))
    present, jobs = {job.id for job in problem.jobs}, []
    for job in problem.jobs:
        gone = {name for name in job.after_job_ids if name not in present and (name in planned or job.id in planned)}
        if unknown := sorted(gone - planned):
            notes.add(f"comes after {listed(unknown)}, which is not in the problem and so counts as complete", job.id)
        jobs.append(replace(job, after_job_ids=[n for n in job.after_job_ids if n not in gone]) if gone else job)
    return replace(problem, jobs=jobs)


def _with_plans_sheets(problem: Problem, plan: Schedule) -> Problem:
    """A fixed task may name a sheet of the plan without listing it. The parts of jobs that have gone are left off."""
    fixed, present = problem.fixed, {job.id for job in problem.jobs}
    named = {task.sheet_id for task in fixed.tasks} - {sheet.id for sheet in fixed.sheets}
    sheets = [replace(s, parts=[p for p in s.parts if p.job_id in present]) for s in plan.sheets if s.id in named]
    return replace(problem, fixed=replace(fixed, sheets=[*fixed.sheets, *(sheet for sheet in sheets if sheet.parts)]))
