"""The lists of work: what each machine does, and how each job fares."""

from collections.abc import Callable
from datetime import datetime

from sheetshop.v1.schedule_pb2 import Delay
from sheetshop_papers.contents.table import Column, Kind, Table, table
from sheetshop_papers.plan.costs import job_costs
from sheetshop_papers.plan.entries import PlannedJob, PlannedMachine, PlannedTask
from sheetshop_papers.plan.plan import Plan
from sheetshop_papers.text import listed
from sheetshop_papers.words import counted, duration, labels_line, why_late

NAMES_IN_A_CELL = 24  # the list of sheets has them all


def _due(plan: Plan, jobs: list[PlannedJob]) -> datetime | None:
    dues = [job.due for job in jobs if job.due is not None]
    return plan.local(min(dues)) if dues else None


def dispatch_list(plan: Plan, machine: PlannedMachine, tasks: list[PlannedTask] | None = None) -> Table:
    """Of all its tasks, or of some, which keep their numbers."""
    numbers = {id(task): number for number, task in enumerate(machine.tasks, 1)}
    on_sheets = any(task.task.sheet_id for task in machine.tasks)

    def sheet_type(task: PlannedTask) -> str:
        return plan.sheets[task.task.sheet_id].kind.id if task.task.sheet_id else ""

    columns: list[Column[PlannedTask]] = [
        Column("No.", Kind.COUNT, lambda one: numbers[id(one)]),
        Column("Start", Kind.TIME, lambda one: plan.local(one.start)),
        Column("End", Kind.TIME, lambda one: plan.local(one.end)),
        Column("Sheet" if on_sheets else "Job", Kind.NAME, lambda one: one.task.sheet_id or one.task.job_id),
        Column("For", Kind.TEXT, _labels, optional=True),
        Column("Material", Kind.NAME, lambda one: one.lots[0][0].material, optional=True),
        Column("Sheet type", Kind.NAME, sheet_type, optional=True),
        Column("Jobs (parts)", Kind.LIST, _lots, optional=True),
        Column("Parts", Kind.COUNT, lambda one: sum(count for _, count in one.lots)),
        Column("Set up for", Kind.NAME, _setup_class, optional=True),
        Column("People and tools", Kind.LIST, lambda one: one.crew, optional=True),
        Column("Setup", Kind.DURATION, lambda one: one.setup_seconds or None, optional=True),
        Column("Work", Kind.DURATION, lambda one: one.work_seconds),
        Column("Next", Kind.LIST, _next_centers, optional=True),
        Column("First due" if on_sheets else "Due", Kind.TIME, lambda one: _due(plan, _jobs(one)), optional=True),
        Column("Note", Kind.TEXT, _note),
    ]
    about = f"Dispatch list for work centre {machine.center_id}: {counted(len(machine.tasks), 'task')}."
    return table(
        machine.id, about, machine.tasks if tasks is None else tasks, columns, mark=lambda task: task.late_jobs
    )


def _jobs(task: PlannedTask) -> list[PlannedJob]:
    return [job for job, _ in task.lots]


def _labels(task: PlannedTask) -> str:
    return labels_line(task.lots[0][0].job.labels) if task.task.job_id else ""


def _lots(task: PlannedTask) -> str:
    lots = [f"{job.job.id} ({count:,})" for job, count in task.lots] if task.task.sheet_id else []
    return listed(lots, NAMES_IN_A_CELL)


def _setup_class(task: PlannedTask) -> str:
    return task.lots[0][0].job.operations[task.task.operation_index].setup_class


def _next_centers(task: PlannedTask) -> str:
    index = task.task.operation_index + 1
    following = (job.job.operations[index] for job in _jobs(task) if index < len(job.job.operations))
    return listed(list(dict.fromkeys(operation.work_center_id for operation in following)), NAMES_IN_A_CELL)


def _note(task: PlannedTask) -> str:
    notes = [task.status] if task.status != "planned" else []
    if task.task.job_id and (done := task.lots[0][0].quantity - task.lots[0][1]):
        notes.append(f"{done:,} of {task.lots[0][0].quantity:,} already done")
    if task.batches:
        notes.append(task.batches)
    if any(job.misses_deadline for job in _jobs(task)):
        notes.append("deadline missed")
    if late := task.late_jobs:
        notes.append(counted(len(late), "late job") if task.task.sheet_id else f"job {duration(late[0].lateness)} late")
    if len(task.spans) > 1:
        notes.append("pauses")
    return ", ".join(notes)


def _job_columns(plan: Plan) -> list[Column[PlannedJob]]:
    def deadline(one: PlannedJob) -> datetime | None:
        return plan.local(one.job.deadline_time.seconds) if one.job.HasField("deadline_time") else None

    return [
        Column("Job", Kind.NAME, lambda one: one.job.id),
        Column("Due", Kind.TIME, lambda one: _due(plan, [one])),
        Column("Deadline", Kind.TIME, deadline, optional=True),
        Column("Complete", Kind.TIME, lambda one: "Finished" if one.is_finished else plan.local(one.completion)),
        Column("Late by", Kind.DURATION, lambda one: one.lateness if one.lateness > 0 else None),
        Column("Weight", Kind.NUMBER, lambda one: one.weight),
    ]


def jobs(plan: Plan) -> Table:
    def label(name: str) -> Column[PlannedJob]:
        heading = f"{name} (label)" if name in {column.heading for column in columns} else name
        return Column(heading, Kind.TEXT, lambda one: one.job.labels.get(name, ""))

    columns: list[Column[PlannedJob]] = [
        *_job_columns(plan)[: None if plan.is_timed else 1],
        Column("Parts", Kind.COUNT, lambda one: one.quantity),
        Column("Material", Kind.NAME, lambda one: one.material, optional=True),
        Column("Sheets", Kind.LIST, lambda one: listed(one.sheet_ids, NAMES_IN_A_CELL), optional=True),
    ]
    if plan.has_prices:
        costs = job_costs(plan)
        columns.append(Column(plan.in_money("Cost"), Kind.MONEY, lambda one: costs.get(one.job.id, 0.0)))
    columns += [label(name) for name in plan.label_names]
    about = "When each job is complete." if plan.is_timed else "What each job is cut from."
    return table("Jobs", about, plan.jobs.values(), columns, mark=lambda job: job.lateness > 0 or job.misses_deadline)


def late_jobs(plan: Plan, by_cause: bool = False) -> Table:
    def why(one: PlannedJob) -> str:
        return why_late(one.report) if one.report else "Not known: the schedule has no report that fits this job."

    def cause(heading: str, read: Callable[[Delay], float]) -> Column[PlannedJob]:
        return Column(heading, Kind.DURATION, lambda one: read(one.report.delay) if one.report else None, optional=True)

    causes = [
        cause("Own work", lambda delay: delay.work_seconds),
        cause("Release", lambda delay: delay.release_seconds),
        cause("Earlier jobs", lambda delay: delay.predecessor_seconds),
        cause("Sheet", lambda delay: delay.sheet_seconds),
        cause("Queues", lambda delay: sum(queue.seconds for queue in delay.queues)),
        cause("People and tools", lambda delay: sum(wait.seconds for wait in delay.skills)),
        cause("Delivery", lambda delay: delay.delivery_seconds),
        cause("Closed", lambda delay: delay.closed_seconds),
        cause("Transfer", lambda delay: delay.transfer_seconds),
    ]
    whom: Column[PlannedJob] = Column("For", Kind.TEXT, lambda one: labels_line(one.job.labels), optional=True)
    columns = [*_job_columns(plan), whom, Column("Why", Kind.TEXT, why), *(causes if by_cause else ())]
    about = "The latest first, with where their time goes from the start of the plan."
    about = about if plan.late_jobs else "No job is late."
    return table("Late jobs", about, plan.late_jobs, columns, mark=lambda job: job.misses_deadline)
