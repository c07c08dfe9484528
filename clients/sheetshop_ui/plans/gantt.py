"""What static/gantt.js draws. Instants are seconds since 1970."""

import bisect
from datetime import UTC
from typing import Any

from sheetshop.v1.schedule_pb2 import Task
from sheetshop_papers.hours import closed_spans, local
from sheetshop_papers.words import duration
from sheetshop_ui.plans.open_plan import OpenPlan

Spans = list[tuple[int, int]]


def closed_hours(plan: OpenPlan, machine_id: str, start: int, end: int) -> Spans:
    spans = closed_spans(plan.problem, machine_id, local(start, UTC), local(end, UTC))
    return [(int(shuts.timestamp()), int(opens.timestamp())) for shuts, opens in spans]


def after_working(closed: Spans, start: int, seconds: int) -> int:
    """When a machine that begins at `start` has worked so long."""
    now = start
    for index in range(bisect.bisect_right(closed, start, key=lambda span: span[1]), len(closed)):
        shuts, opens = closed[index]
        if (hours := max(shuts - now, 0)) >= seconds:
            break
        now, seconds = opens, seconds - hours
    return now + seconds


def gantt_data(plan: OpenPlan) -> dict[str, Any]:
    times = [at.seconds for task in plan.schedule.tasks for at in (task.start_time, task.end_time)]
    first, last = min([plan.local_time.start, *times]), max([plan.local_time.start, *times])
    margin = max((last - first) // 100, 300)
    start, end = first - margin, last + margin
    calendars = {machine.id: machine.calendar_id for center in plan.problem.work_centers for machine in center.machines}
    users = {calendar: machine for machine, calendar in calendars.items()}
    closed = {calendar: closed_hours(plan, machine, start, end) for calendar, machine in users.items()}
    rows = {name: row for row, name in enumerate(calendars)}
    numbers = {name: number for number, name in enumerate(plan.jobs)}

    def bar(task: Task) -> dict[str, Any]:
        jobs, setup = sorted(plan.jobs_of(task), key=plan.lateness, reverse=True), task.setup_duration.seconds
        work = after_working(closed[calendars[task.machine_id]], task.start_time.seconds, setup)
        return {
            "row": rows[task.machine_id],
            "start": task.start_time.seconds,
            "work": min(work, task.end_time.seconds),
            "end": task.end_time.seconds,
            "step": task.operation_index,
            "label": task.sheet_id or task.job_id,
            "isSheet": bool(task.sheet_id),
            "late": plan.lateness(jobs[0]) > 0,
            "jobs": [numbers[name] for name in jobs],
            "setup": f"Setup {duration(setup)}{f' for {task.setup_class}' if task.setup_class else ''}"
            if setup
            else "",
        }

    return {
        "zone": str(plan.local_time.zone),
        "start": start,
        "end": end,
        "machines": [{"id": name, "closed": closed[calendar]} for name, calendar in calendars.items()],
        "jobs": [
            {"id": name, "due": job.due_time.seconds if job.HasField("due_time") else None, "fate": plan.fate(name)}
            for name, job in plan.jobs.items()
        ],
        "tasks": [bar(task) for task in plan.schedule.tasks],
    }
