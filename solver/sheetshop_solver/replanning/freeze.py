"""From the problem as it is now and the plan in force, to the problem that is left to plan."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from sheetshop_solver.instance import capacity
from sheetshop_solver.instance.instance import Instance, key_of
from sheetshop_solver.model.faults import InvalidInputError, shown
from sheetshop_solver.model.problem import Fixed, Job, Machine, Problem
from sheetshop_solver.model.result import Note
from sheetshop_solver.model.schedule import Schedule
from sheetshop_solver.replanning.course import Course
from sheetshop_solver.replanning.edits import Edits
from sheetshop_solver.replanning.ledger import Ledger
from sheetshop_solver.replanning.notes import Notes
from sheetshop_solver.replanning.plan_in_force import PlanInForce
from sheetshop_solver.replanning.reported_work import ReportedWork
from sheetshop_solver.replanning.window import with_pins
from sheetshop_solver.schedules.sheets import NOTHING_LEFT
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
    problem = _with_plans_sheets(_without_links_to_gone_jobs(replace(problem, start_time=now), plan), plan)
    undone = replace(problem, jobs=[_with_done(job, [0] * len(job.operations)) for job in problem.jobs])
    if faults := shape_faults(replace(problem, fixed=Fixed())) or list(fixed_work.name_faults(undone)):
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

    _note_stock(ledger, notes)
    frozen = _problem_from(problem, ledger)
    return Frozen(with_pins(frozen, in_force, now + window, notes) if window > 0 else frozen, notes.listed())


def _without_links_to_gone_jobs(problem: Problem, plan: Schedule) -> Problem:
    """A part that is finished leaves the export before its assembly does."""
    planned = {*(task.job_id for task in plan.tasks), *(p.job_id for sheet in plan.sheets for p in sheet.parts)}
    planned.update(job.job_id for job in (plan.report.jobs if plan.report else ()))
    gone = planned - {job.id for job in problem.jobs}
    jobs = [
        replace(job, after_job_ids=[name for name in job.after_job_ids if name not in gone])
        if job.after_job_ids
        else job
        for job in problem.jobs
    ]
    return replace(problem, jobs=jobs)


def _with_plans_sheets(problem: Problem, plan: Schedule) -> Problem:
    """A fixed task may name a sheet of the plan, without listing it."""
    fixed = problem.fixed
    named = {task.sheet_id for task in fixed.tasks} - {sheet.id for sheet in fixed.sheets}
    return replace(problem, fixed=replace(fixed, sheets=[*fixed.sheets, *(s for s in plan.sheets if s.id in named)]))


def _with_done(job: Job, done: Sequence[int]) -> Job:
    if not any(done) and all(operation.done_quantity is None for operation in job.operations):
        return job
    counts = (min(count, job.quantity) or None for count in done)
    return replace(job, operations=[replace(op, done_quantity=n) for op, n in zip(job.operations, counts, strict=True)])


def _note_stock(ledger: Ledger, notes: Notes) -> None:
    plan, tasks = ledger.plan, ledger.happened.values()
    cut = {task.sheet_id for task in tasks if not task.operation_index and not plan.was_fact(task)}
    for name, count in sorted(Counter(plan.sheets[one].sheet_type_id for one in cut & plan.sheets.keys()).items()):
        if name in ledger.shop.types and (stock := ledger.shop.types[name].stock):
            story = f"the stock of {shown(name)}, {stock:,}, is taken to be what is left"
            notes.add(f"{story} after the {count:,} cut since the plan was made")


def _problem_from(problem: Problem, ledger: Ledger) -> Problem:
    """The problem's own fixed work stays first, so that a fault in it is named by its own place."""
    given, now = problem.fixed, problem.start_time
    begun = {task.sheet_id for task in given.tasks if task.start_time < now}
    tasks = {key_of(task): task for task in given.tasks if task.start_time >= now or key_of(task) in ledger.facts}
    sheets = {sheet.id: sheet for sheet in given.sheets if sheet.id not in begun or sheet.id in ledger.sheets}
    for name, sheet in ledger.sheets.items():
        # Its offcut stays as it was, though it may now list fewer parts.
        keeps_none = (
            problem.nesting.rectangles and ledger.plan.machines and name in ledger.plan.sheets and not sheet.reusable
        )
        sheets[name] = replace(sheet, reusable=NOTHING_LEFT) if keeps_none else sheet
    classes = _first_classes(ledger)

    def machine(one: Machine) -> Machine:
        busy = max(now, ledger.busy_until.get(one.id, now), one.busy_until_time or now)
        return replace(
            one,
            initial_setup_class=classes.get(one.id, one.initial_setup_class),
            busy_until_time=busy if busy > now else None,
        )

    waiting = {
        (t.job_id, t.operation_index): t.machine_id
        for t in ledger.plan.tasks
        if ledger.busy_until.get(t.machine_id, now) > now
    }
    return replace(
        problem,
        work_centers=[replace(center, machines=list(map(machine, center.machines))) for center in problem.work_centers],
        jobs=[_job_from(job, ledger, waiting) for job in problem.jobs],
        fixed=Fixed(sheets=list(sheets.values()), tasks=list((tasks | ledger.facts).values())),
    )


def _first_classes(ledger: Ledger) -> dict[str, str]:
    """Each machine's class before its first fact that has one."""
    plan, settled = ledger.plan, set()
    classes = {
        name: one.initial_setup_class
        for name, one in plan.machines.items()
        if one.initial_setup_class and plan.is_replan
    }
    for key, task in ledger.happened.items():
        if (name := ledger.class_of(task)) and task.machine_id not in settled:
            if key in ledger.facts:
                settled.add(task.machine_id)
            else:
                classes[task.machine_id] = name
    return classes


def _job_from(job: Job, ledger: Ledger, waiting: dict[tuple[str, int], str]) -> Job:
    """`waiting` has the plan's operations on machines that are busy with booked work."""
    shop, done = ledger.shop, ledger.done[job.id]
    job = _with_done(job, done)
    if (release := ledger.releases.get(job.id, ledger.now)) > max(ledger.now, job.release_time or ledger.now):
        job = replace(job, release_time=release)
    for index, step in enumerate(shop.routes[job.id] if waiting and any(done) else ()):
        name = waiting.get((job.id, index), "")
        # The rest of a lot follows those of its parts that are still on a machine, so its next step waits for both.
        if (
            0 < done[index] < job.quantity
            and name in shop.machines
            and shop.center_of[name].id == step.center_id
            and name in (step.durations or [name])
        ):
            operations = list(job.operations)
            operations[index] = replace(operations[index], machine_durations={name: step.duration_on(name)})
            job = replace(job, operations=operations)
    left, counts = job.quantity - done[0], [count for _, count in ledger.sheets_of(job)]
    if counts and min(counts) < left and not job.splittable:
        lot = replace(job, quantity=left)
        if any(capacity.lot_fits(lot, kind, shop.problem.nesting) for kind in shop.types_of(job)):
            return replace(job, splittable=True)  # it has been divided, whatever the rules say
    return job
