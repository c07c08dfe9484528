"""What static/gantt.js draws. Instants are seconds since 1970."""

import math
from typing import Any

from sheetshop.v1.problem_pb2 import Problem
from sheetshop.v1.schedule_pb2 import Task
from sheetshop_papers.hours import merged
from sheetshop_papers.words import duration
from sheetshop_ui.plans.edits import Edited
from sheetshop_ui.plans.hours import Spans, after_working, closed_hours, machines_of
from sheetshop_ui.plans.job_words import LABELS_NAMED, labels_of, material_of
from sheetshop_ui.plans.open_plan import OpenPlan, fate, step_of

SHORTEST_FOLD = 2 * 3600
ROOM_AFTER = 4 * 86_400  # closed hours are known so far past the plan's end, for work that is dragged there


def gantt_data(plan: OpenPlan) -> dict[str, Any]:
    """All that does not change while the plan is open."""
    start, end = _extent(plan)
    closed = _closed(plan.problem, start, end + ROOM_AFTER)
    rows = {name: row for row, name in enumerate(closed)}
    numbers = {name: number for number, name in enumerate(plan.jobs)}
    changed = {(one.sheet_id, one.job_id, one.operation_index) for one in plan.schedule.changes if one.machine_id}
    renested = {one.sheet_id for one in plan.schedule.changes if not one.machine_id}

    def bar(task: Task) -> dict[str, Any]:
        jobs, setup = sorted(plan.jobs_of(task), key=plan.lateness, reverse=True), task.setup_duration.seconds
        work = after_working(closed[task.machine_id], task.start_time.seconds, setup)
        drawn = {
            "row": rows[task.machine_id],
            "start": task.start_time.seconds,
            "work": min(work, task.end_time.seconds),
            "end": task.end_time.seconds,
            "step": task.operation_index,
            "label": task.sheet_id or task.job_id,
            "jobs": [numbers[name] for name in jobs],
        }
        if task.sheet_id:
            drawn["material"] = material_of(plan.jobs[jobs[0]])
        if setup:
            drawn["setup"] = f"Setup {duration(setup)}{f' for {task.setup_class}' if task.setup_class else ''}"
        if (changed and step_of(task) in changed) or task.sheet_id in renested:
            drawn["changed"] = True
        return drawn

    return {
        "zone": str(plan.local_time.zone),
        "start": start,
        "end": end,
        "machines": [{"id": name, "center": plan.centers[name].id} for name in closed],
        "jobs": [
            {
                "id": name,
                "due": job.due_time.seconds if job.HasField("due_time") else None,
                "fate": plan.fate(name),
                "late": plan.lateness(name) > 0,
                "labels": list(labels_of(job).values())[:LABELS_NAMED],
            }
            for name, job in plan.jobs.items()
        ],
        "tasks": [bar(task) for task in plan.tasks],
    }


def hours_data(plan: OpenPlan, shop: Problem) -> dict[str, Any]:
    """`shop` has the plan's machines, with the breakdowns and the overtime that have been entered since."""
    start, end = _extent(plan)
    machines = machines_of(shop)
    # Work that a new breakdown is in the way of stays in sight.
    closed = _closed(Problem(work_centers=plan.problem.work_centers, calendars=shop.calendars), start, end + ROOM_AFTER)
    always_open = {name for name, machine in machines.items() if not machine.calendar_id}
    busy = [
        (task.start_time.seconds, task.end_time.seconds)
        for task in (plan.tasks if always_open else ())
        if task.machine_id in always_open
    ]
    with_shifts = [closed[name] for name, machine in machines.items() if machine.calendar_id]
    opened = merged([*busy, *(span for spans in with_shifts for span in _between(spans, start, end + ROOM_AFTER))])
    folds = _between(opened, start, end + ROOM_AFTER) if with_shifts else []
    return {
        "closed": list(closed.values()),
        "down": [[(one.start_time.seconds, one.end_time.seconds) for one in m.closures] for m in machines.values()],
        "folds": [(shuts, opens) for shuts, opens in folds if opens - shuts >= SHORTEST_FOLD],
    }


def edits_data(edited: Edited) -> dict[str, Any]:
    """The bars and jobs that are not as planned, by their numbers."""
    plan, timing = edited.plan, edited.timing
    rows = {name: row for row, name in enumerate(plan.centers)}
    numbers = {name: number for number, name in enumerate(plan.jobs)}
    return {
        "tasks": [
            (number, rows[slot.machine], slot.start, timing.after(slot.machine, slot.start, slot.setup), slot.end)
            for number, slot in enumerate(edited.slots)
            if slot != timing.slots[number]
        ],
        "jobs": [
            (numbers[name], edited.due(name), fate(late, edited.due(name) is not None), late > 0)
            for name, late in edited.lateness.items()
        ],
        "pins": sorted(edited.pins),
        "moved": sorted(edited.moved),
    }


def _extent(plan: OpenPlan) -> tuple[int, int]:
    start = plan.local_time.start
    first = plan.tasks[0].start_time.seconds if plan.tasks else start
    return min(start, first) - 300, start + math.ceil(max(plan.metrics.makespan_seconds, 0)) + 300


def _closed(problem: Problem, start: int, end: int) -> dict[str, Spans]:
    shared: dict[tuple[str, str], Spans] = {}
    closed = {}
    for name, machine in machines_of(problem).items():
        if (key := (machine.calendar_id, name if machine.closures else "")) not in shared:
            shared[key] = closed_hours(problem, name, start, end)
        closed[name] = shared[key]
    return closed


def _between(spans: Spans, start: int, end: int) -> Spans:
    edges = [start, *(edge for span in spans for edge in span), end]
    return [(first, last) for first, last in zip(edges[::2], edges[1::2], strict=True) if first < last]
