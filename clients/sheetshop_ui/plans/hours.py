"""When machines are closed and people are away, in seconds since 1970."""

import bisect
from collections.abc import Iterable
from datetime import UTC
from typing import Any

from sheetshop.v1.problem_pb2 import Closure, Machine, Opening, Problem, Resource
from sheetshop_papers.hours import WorkingHours, closed_spans, local
from sheetshop_ui.plans.entries import Absent, CutShort, Down, Entry, Overtime

Spans = list[tuple[int, int]]


def machines_of(problem: Problem) -> dict[str, Machine]:
    return {machine.id: machine for center in problem.work_centers for machine in center.machines}


def closed_hours(problem: Problem, machine_id: str, start: int, end: int) -> Spans:
    spans = closed_spans(problem, machine_id, local(start, UTC), local(end, UTC))
    return [(int(shuts.timestamp()), int(opens.timestamp())) for shuts, opens in spans]


def hours_away(problem: Problem, resource: Resource, start: int, end: int) -> Spans:
    calendar = next((one for one in problem.calendars if one.id == resource.calendar_id), None)
    return WorkingHours(calendar, resource.closures).closed(start, end)


def after_working(closed: Spans, start: int, seconds: int) -> int:
    """When a machine that begins at `start` has worked so long."""
    now = start
    for index in range(bisect.bisect_right(closed, start, key=lambda span: span[1]), len(closed)):
        shuts, opens = closed[index]
        if (hours := max(shuts - now, 0)) >= seconds:
            break
        now, seconds = opens, seconds - hours
    return now + seconds


def enter_hours(problem: Problem, entries: Iterable[Entry]) -> None:
    """Write breakdowns, absences and overtime into a problem, which may have them already."""
    machines, calendars = machines_of(problem), {calendar.id: calendar for calendar in problem.calendars}
    resources = {resource.id: resource for resource in problem.resources}
    for entry in entries:
        match entry:
            case Absent(resource=name) | CutShort(resource=name) if name in resources:
                _enter(resources[name].closures, entry)
            case Down(machine=name) | CutShort(machine=name) if name in machines:
                _enter(machines[name].closures, entry)
            case Overtime(calendar=name) | CutShort(calendar=name) if name in calendars:
                _enter(calendars[name].openings, entry)


def _enter(spans: Any, entry: Down | Absent | Overtime | CutShort) -> None:
    span: Closure | Opening | None = next((one for one in spans if one.start_time.seconds == entry.start), None)
    if not isinstance(entry, CutShort):
        span = span or spans.add(start_time={"seconds": entry.start})
        span.end_time.FromSeconds(max(entry.end, span.end_time.seconds))
    elif span and entry.at > entry.start:
        span.end_time.FromSeconds(entry.at)
    elif span:
        spans.remove(span)


def exceptions(problem: Problem, now: int) -> list[Down | Absent | Overtime]:
    """The breakdowns, the absences and the overtime that are not over."""
    found: list[Down | Absent | Overtime] = []
    for name, machine in machines_of(problem).items():
        found += (Down(name, one.start_time.seconds, one.end_time.seconds) for one in machine.closures)
    for resource in problem.resources:
        found += (Absent(resource.id, one.start_time.seconds, one.end_time.seconds) for one in resource.closures)
    for calendar in problem.calendars:
        found += (Overtime(calendar.id, one.start_time.seconds, one.end_time.seconds) for one in calendar.openings)
    return sorted((one for one in found if one.end > now), key=lambda one: one.start)
