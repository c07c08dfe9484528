"""What goes out to suppliers, and when it is due back."""

from sheetshop_papers.contents.table import Column, Kind, Table, table
from sheetshop_papers.plan.entries import PlannedMachine, PlannedTask
from sheetshop_papers.plan.plan import Plan
from sheetshop_papers.words import counted, duration, labels_line


def lists(plan: Plan, now: int | None = None) -> list[Table]:
    """One for each supplier that has work. With `now`, without what was due back before then."""
    found = []
    for supplier in plan.suppliers:
        tasks = [one for one in supplier.tasks if now is None or (one.status != "done" and one.end >= now)]
        found += [_list(plan, supplier, tasks)] if tasks else []
    return found


def _list(plan: Plan, supplier: PlannedMachine, tasks: list[PlannedTask]) -> Table:
    def center(task: PlannedTask, offset: int) -> str:
        route, index = task.lots[0][0].job.operations, task.task.operation_index + offset
        return route[index].work_center_id if 0 <= index < len(route) else ""

    def weight(task: PlannedTask) -> float | None:
        job, parts = task.lots[0]
        return job.kilograms(job.part_area_mm2 * parts / 1e6) or None

    columns: list[Column[PlannedTask]] = [
        Column("Job", Kind.NAME, lambda one: one.task.job_id),
        Column("For", Kind.TEXT, lambda one: labels_line(one.lots[0][0].job.labels), optional=True),
        Column("Material", Kind.NAME, lambda one: one.lots[0][0].material, optional=True),
        Column("Parts", Kind.COUNT, lambda one: one.lots[0][1], summed=True),
        Column("Weight", Kind.MASS, weight, optional=True, summed=True),
        Column("From", Kind.NAME, lambda one: center(one, -1), optional=True),
        Column("Goes out", Kind.TIME, lambda one: plan.local(one.start)),
        Column("Due back", Kind.TIME, lambda one: plan.local(one.end)),
        Column("Next", Kind.NAME, lambda one: center(one, 1), optional=True),
        Column(plan.in_money("Cost"), Kind.MONEY, lambda one: one.cost, optional=True, summed=True),
        Column("Note", Kind.TEXT, _note, optional=True),
    ]
    about = f"Supplier of {supplier.center_id}: {counted(len(tasks), 'job')}, in the order in which they go out."
    return table(supplier.id, about, tasks, columns, mark=lambda task: task.late_jobs)


def _note(task: PlannedTask) -> str:
    status = {"planned": "", "running": "is out", "done": "is back"}.get(task.status, task.status)
    return ", ".join(filter(None, [status, *(f"job {duration(job.lateness)} late" for job in task.late_jobs)]))
