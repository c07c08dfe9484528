"""The problem that is left to plan, once the ledger has all that has happened."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from sheetshop_solver.instance import capacity
from sheetshop_solver.instance.instance import key_of
from sheetshop_solver.model.faults import shown, stamp
from sheetshop_solver.model.problem import Closure, Fixed, Job, Machine, Problem, Resource
from sheetshop_solver.replanning.ledger import Ledger
from sheetshop_solver.replanning.notes import Notes
from sheetshop_solver.schedules.sheets import NOTHING_LEFT


def with_done(job: Job, done: Sequence[int]) -> Job:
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


def problem_from(problem: Problem, ledger: Ledger, notes: Notes) -> Problem:
    """The problem's own fixed work stays first, so that a fault in it is named by its own place."""
    given, now = problem.fixed, problem.start_time
    begun = {task.sheet_id for task in given.tasks if task.start_time < now}
    tasks = {key_of(task): task for task in given.tasks if task.start_time >= now or key_of(task) in ledger.facts}
    sheets = {sheet.id: sheet for sheet in given.sheets if sheet.id not in begun or sheet.id in ledger.sheets}
    for name, sheet in ledger.sheets.items():
        # Its offcut stays as it was, though it may now list fewer parts.
        keeps_none = (
            problem.nesting.places_parts and ledger.plan.machines and name in ledger.plan.sheets and not sheet.reusable
        )
        sheets[name] = replace(sheet, reusable=NOTHING_LEFT) if keeps_none else sheet
    classes, booked = _first_classes(ledger), [name for name, done in ledger.done.items() if any(done)]
    _note_stock(ledger, notes)

    def machine(one: Machine) -> Machine:
        busy = max(now, ledger.busy_until.get(one.id, now), one.busy_until_time or now)
        if busy > max(now, one.busy_until_time or now) and ledger.plan.busy_until(one.id):
            notes.add(f"{shown(one.id)} is taken to be busy until {stamp(busy)}, as the plan in force has it")
        return replace(
            one,
            initial_setup_class=classes.get(one.id, one.initial_setup_class),
            busy_until_time=busy if busy > now else None,
        )

    def resource(one: Resource) -> Resource:
        """It is away while booked work holds all of its count."""
        ends = sorted(end for name, end in ledger.taken if name == one.id)[-one.count :]
        if len(ends) < one.count:
            return one
        return replace(one, closures=[*one.closures, Closure(start_time=now, end_time=ends[0])])

    waiting = {
        (t.job_id, t.operation_index): t.machine_id
        for t in ledger.plan.tasks
        if ledger.busy_until.get(t.machine_id, now) > now
    }
    return replace(
        problem,
        work_centers=[replace(center, machines=list(map(machine, center.machines))) for center in problem.work_centers],
        resources=list(map(resource, problem.resources)),
        jobs=[_job_from(job, ledger, waiting) for job in problem.jobs],
        fixed=Fixed(sheets=list(sheets.values()), tasks=list((tasks | ledger.facts).values()), booked_job_ids=booked),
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
    job = with_done(job, done)
    if (release := ledger.releases.get(job.id, ledger.now)) > max(ledger.now, job.release_time or ledger.now):
        job = replace(job, release_time=release)
    for index, step in enumerate(shop.routes[job.id] if waiting and any(done) else ()):
        name = waiting.get((job.id, index), "")
        # The rest of a lot follows those of its parts that are still on a machine, so its next step waits for both.
        if 0 < done[index] < job.quantity and shop.is_eligible(name, step):
            operations = list(job.operations)
            operations[index] = replace(operations[index], machine_durations={name: step.duration_on(name)})
            job = replace(job, operations=operations)
    left, counts = job.quantity - done[0], [count for _, count in ledger.sheets_of(job)]
    if counts and min(counts) < left and not job.splittable:
        lot = replace(shop.jobs[job.id], quantity=left)  # which has the size of its shape
        types = shop.formats[shop.families[job.id]].roomiest
        if any(capacity.lot_fits(lot, kind, shop.problem.nesting) for kind in types):
            return replace(job, splittable=True)  # it has been divided, whatever the rules say
    return job
