"""What static/gantt.js draws. Instants are seconds since 1970."""

import json
import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import compress
from typing import Any

from sheetshop.v1.problem_pb2 import Machine, Problem, Resource
from sheetshop.v1.schedule_pb2 import Task
from sheetshop_papers.hours import merged
from sheetshop_papers.words import duration
from sheetshop_ui.plans.edits import Edited
from sheetshop_ui.plans.hours import Spans, after_working, closed_hours, hours_away, machines_of
from sheetshop_ui.plans.job_words import LABELS_NAMED, labels_of, material_of
from sheetshop_ui.plans.open_plan import OpenPlan, fate, step_of

SHORTEST_FOLD = 2 * 3600
ROOM_AFTER = 4 * 86_400  # closed hours are known so far past the plan's end, for work that is dragged there


def gantt_json(plan: OpenPlan) -> str:
    return json.dumps(gantt_data(plan), separators=(",", ":"))


def gantt_data(plan: OpenPlan) -> dict[str, Any]:
    """All that does not change while the plan is open."""
    start, end = _extent(plan)
    closed = _closed(plan.problem, start, end + ROOM_AFTER)
    rows, people = _rows(plan)
    numbers = {name: number for number, name in enumerate(plan.jobs)}
    changed = {(one.sheet_id, one.job_id, one.operation_index) for one in plan.changes if one.machine_id}
    renested = {one.sheet_id for one in plan.schedule.changes if not one.machine_id}

    def bar(number: int, task: Task) -> dict[str, Any]:
        jobs, setup = plan.jobs_of(task), task.setup_duration.seconds
        jobs = sorted(jobs, key=plan.lateness, reverse=True) if len(jobs) > 1 else jobs
        work = begins = task.start_time.seconds
        if setup:
            work = task.setup_end_time.seconds or after_working(closed[task.machine_id], begins, setup)
        drawn = {
            "row": rows[task.machine_id],
            "start": begins,
            "work": min(work, ends := task.end_time.seconds),
            "end": ends,
            "step": task.operation_index,
            "label": task.sheet_id or task.job_id,
            "jobs": [numbers[name] for name in jobs],
        }
        if task.sheet_id:
            drawn["material"] = material_of(plan.jobs[jobs[0]])
        if plan.resources and task.resource_ids:
            drawn["crew"] = _crew(plan, number, task.resource_ids, people)
        if setup:
            drawn["setup"] = _setup_words(setup, task.setup_class)
        if (changed and step_of(task) in changed) or task.sheet_id in renested:
            drawn["changed"] = True
        return drawn

    return {
        "zone": str(plan.local_time.zone),
        "start": start,
        "end": end,
        "lanes": _lanes(plan),
        "jobs": [
            {
                "id": name,
                "due": job.due_time.seconds if job.HasField("due_time") else None,
                "fate": plan.fate(name),
                "late": plan.lateness(name) > 0,
                "labels": list(labels_of(job).values())[:LABELS_NAMED] if job.labels else [],
            }
            for name, job in plan.jobs.items()
        ],
        "tasks": [bar(number, task) for number, task in enumerate(plan.tasks)],
    }


@lru_cache(maxsize=1024)
def _setup_words(seconds: int, setup_class: str) -> str:
    return f"Setup {duration(seconds)}{f' for {setup_class}' if setup_class else ''}"


def _rows(plan: OpenPlan) -> tuple[dict[str, int], dict[str, int]]:
    """Of the machines and suppliers, and below them of the people and tools."""
    machines = {name: row for row, name in enumerate(plan.centers)}
    return machines, {name: row for row, name in enumerate(plan.resources, len(machines))}


def _lanes(plan: OpenPlan) -> list[dict[str, Any]]:
    """The bars of a supplier or a crew overlap, and are stacked."""
    person = plan.schedule.bottleneck_resource_id
    busiest = "" if person else plan.schedule.bottleneck_work_center_id
    lanes = [
        {"id": name, "name": name, "stacks": name in plan.suppliers, "isBottleneck": center.id == busiest}
        for name, center in plan.centers.items()
    ]
    for name, count in plan.counts.items():
        lane = {"id": name, "name": f"{name} × {count:,}" if count > 1 else name, "stacks": count > 1}
        lanes.append(lane | {"isBottleneck": name == person, "isResource": True})
    return lanes


def _crew(plan: OpenPlan, number: int, crew: Sequence[str], rows: dict[str, int]) -> list[tuple[int, bool]]:
    """The row of each person or tool, and whether it is there only for the setup."""
    return [(rows[name], need.setup_only) for name, need in zip(crew, plan.needs(number), strict=False) if name in rows]


def hours_data(plan: OpenPlan, shop: Problem) -> dict[str, Any]:
    """`shop` has the plan's machines and people, with the stops and the overtime that have been entered since."""
    start, end = _extent(plan)
    end += ROOM_AFTER
    # Work that a new breakdown or absence is in the way of stays in sight.
    planned = Problem(work_centers=plan.problem.work_centers, calendars=shop.calendars)
    closed = [*_closed(planned, start, end).values()]
    closed += (hours_away(planned, one, start, end) for one in plan.resources.values())
    machines = machines_of(shop)
    owners: list[Machine | Resource] = [*machines.values(), *shop.resources]
    has_shifts = [bool(one.calendar_id) and name not in plan.suppliers for name, one in machines.items()]
    has_shifts += (bool(one.calendar_id) for one in shop.resources)
    opened = [span for spans in compress(closed, has_shifts) for span in _between(spans, start, end)]
    folds = _between(merged([*opened, *_round_the_clock(plan)]), start, end) if any(has_shifts) else []
    return {
        "closed": closed,
        "down": [[(one.start_time.seconds, one.end_time.seconds) for one in owner.closures] for owner in owners],
        "folds": [(shuts, opens) for shuts, opens in folds if opens - shuts >= SHORTEST_FOLD],
    }


def _round_the_clock(plan: OpenPlan) -> Spans:
    """The work in the shop that no shifts bind."""
    free = {name for name, machine in machines_of(plan.problem).items() if not machine.calendar_id} - plan.suppliers
    bound = {name for name, one in plan.resources.items() if one.calendar_id}

    def is_attended(number: int, task: Task) -> bool:
        pairs = zip(task.resource_ids, plan.needs(number), strict=False)
        return any(name in bound and not need.setup_only for name, need in pairs)

    return [
        (task.start_time.seconds, task.end_time.seconds)
        for number, task in enumerate(plan.tasks if free else ())
        if task.machine_id in free and not (bound and is_attended(number, task))
    ]


def edits_data(edited: Edited) -> dict[str, Any]:
    """The bars and jobs that are not as planned, by their numbers."""
    plan, timing = edited.plan, edited.timing
    rows, people = _rows(plan)
    numbers = {name: number for number, name in enumerate(plan.jobs)}
    return {
        "tasks": [
            (
                number,
                rows[slot.machine],
                slot.start,
                timing.setup_end(slot),
                slot.end,
                _crew(plan, number, slot.crew, people),
            )
            for number, slot in enumerate(() if edited.slots is timing.slots else edited.slots)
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
