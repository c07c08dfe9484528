"""The short lists for the floor: a machine's day, the next shift's steel, and what has changed."""

from dataclasses import replace
from datetime import datetime, time, timedelta

from sheetshop.v1.schedule_pb2 import Change
from sheetshop_papers.contents import sheet_lists, work_lists
from sheetshop_papers.contents.table import Column, Kind, Table, table
from sheetshop_papers.hours import DAY, Span
from sheetshop_papers.plan.entries import PlannedMachine, PlannedTask
from sheetshop_papers.plan.plan import Plan
from sheetshop_papers.text import day, when
from sheetshop_papers.words import counted, labels_line

USUAL_SHIFT = 8 * 3600  # where no calendar says


def working_day(plan: Plan, now: int) -> Span:
    """From midnight to midnight: today, or if the plan has no more work today, the next day that has some."""
    spans = (span for machine in plan.own_machines for task in machine.tasks for span in task.spans)
    first = min((max(start, now) for start, end in spans if end > now), default=now)
    midnight = datetime.combine((moment := plan.local(first)).date(), time(), moment.tzinfo)
    start = int(midnight.timestamp())
    return start, int((midnight + timedelta(days=1)).timestamp()) if midnight.year < 9999 else start + DAY


def day_list(plan: Plan, machine: PlannedMachine, today: Span) -> Table:
    """A night shift's list runs to the end of the shift."""
    start, end = today[0], machine.hours.end_of_shift(today[1])
    tasks = [task for task in machine.tasks if task.status != "done" and task.start < end and task.end >= start]
    count = counted(len(tasks), "task") if tasks else "nothing is planned"
    about = f"{day(plan.local(start))}, work centre {machine.center_id}: {count}."
    for shuts, opens in machine.down:
        if shuts < end and opens > start:
            about += f" Down from {when(plan.local(shuts), year=False)} to {when(plan.local(opens), year=False)}."
    return replace(work_lists.dispatch_list(plan, machine, tasks), about=about)


def steel_to_fetch(plan: Plan, now: int) -> list[Table]:
    """For the next shift in which a sheet is started, and for the time until then."""
    firsts = (sheet.first for sheet in plan.sheets.values() if sheet.first and not sheet.has_started)
    waiting = sorted((task for task in firsts if task.start >= now), key=lambda task: task.start)
    shifts = (_shift_of(plan, task) for task in waiting)
    opens, closes = next((shift for shift in shifts if shift[0] >= now), (plan.end + 1, plan.end + 1))

    def fetch(title: str, about: str, start: int, end: int) -> Table:
        sheets = [plan.sheets[task.task.sheet_id] for task in waiting if start <= task.start < end]
        return sheet_lists.to_fetch(plan, sheets, title, about if sheets else "There is nothing to fetch.")

    hours = f"From {when(plan.local(opens))} to {when(plan.local(closes))}."
    before = fetch("Before then", f"Sheets that are started from {when(plan.local(now))} on.", now, opens)
    return [fetch("Next shift", hours, opens, closes), *[before] * bool(before.rows)]


def _shift_of(plan: Plan, task: PlannedTask) -> Span:
    shifts = plan.machines[task.task.machine_id].hours.shifts(task.start, task.start + 1)
    return max(shifts, default=(task.start, task.start + USUAL_SHIFT))


def changes(plan: Plan) -> list[Table]:
    """Cutting programs first, then the tasks, machine by machine, and last who now does what."""
    if not plan.schedule.HasField("movement"):
        return [table("No changes", "This plan was not made from an earlier one.", [], [])]
    tasks = {(one.task.sheet_id, one.task.job_id, one.task.operation_index): one for one in plan.tasks}
    places = {name: place for place, name in enumerate(plan.machines)}

    def start(change: Change) -> datetime | None:
        task = tasks.get((change.sheet_id, change.job_id, change.operation_index))
        return plan.local(task.start) if task else None

    def labels(change: Change) -> str:
        return labels_line(plan.jobs[change.job_id].job.labels) if change.job_id in plan.jobs else ""

    columns: list[Column[Change]] = [
        Column("Change", Kind.TEXT, lambda change: change.description),
        Column("For", Kind.TEXT, labels, optional=True),
        Column("Starts", Kind.TIME, start, optional=True),
    ]
    sheets = [change for change in plan.schedule.changes if not change.machine_id]
    moves = [change for change in plan.schedule.changes if change.machine_id]
    moves.sort(key=lambda change: places.get(change.machine_id, 0))
    crews = plan.schedule.crew_changes
    found = [
        table(
            "Cutting programs", f"{counted(len(sheets), 'sheet')} must not be cut as planned before.", sheets, columns
        ),
        table("Machines", f"{counted(len(moves), 'task')} with another machine or turn.", moves, columns),
        table("People and tools", f"{counted(len(crews), 'task')} with another person or tool.", crews, columns),
    ]
    calm = table("No changes", "All earlier work keeps its sheet, its machine and its turn.", [], [])
    return [one for one in found if one.rows] or [calm]
