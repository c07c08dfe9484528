"""Faults in calendars, nesting and the order of jobs."""

import difflib
import functools
import re
import zoneinfo
from collections.abc import Iterator, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter

from sheetshop_solver.instance import capacity
from sheetshop_solver.instance.earliest import Earliest
from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.model import limits
from sheetshop_solver.model.faults import Fault, Place, listed, shown
from sheetshop_solver.model.problem import Calendar, Closure, Machine, Opening, Problem, Resource
from sheetshop_solver.validation.values import id_faults, instant_faults, range_faults

_GUESSES = 20  # calendars for whose unknown time zone a near match is sought; the search is slow
_CLOCK_TIME = re.compile(r"([01][0-9]|2[0-3]):[0-5][0-9]")


def faults(problem: Problem) -> Iterator[Fault]:
    calendars = [(Place(f"calendars[{i}]", calendar.id), calendar) for i, calendar in enumerate(problem.calendars)]
    yield from id_faults(place for place, _ in calendars)
    for index, (place, calendar) in enumerate(calendars):
        yield from _calendar_faults(place, calendar, guess=index < _GUESSES)
    known = {"", *(calendar.id for calendar in problem.calendars)}
    for i, center in enumerate(problem.work_centers):
        for k, machine in enumerate(center.machines):
            place = Place(f"workCenters[{i}].machines[{k}]", machine.id)
            if machine.calendar_id not in known:
                yield (place / "calendarId").fault(f'there is no calendar "{shown(machine.calendar_id)}"')
            yield from span_faults(place, "closures", machine.closures)
            if machine.busy_until_time is not None:
                yield from instant_faults(place / "busyUntilTime", machine.busy_until_time)
    yield from _nesting_faults(problem)
    yield from _order_faults(problem)


@functools.cache
def _time_zones() -> set[str]:
    return zoneinfo.available_timezones() - {"localtime"}


def _calendar_faults(place: Place, calendar: Calendar, guess: bool) -> Iterator[Fault]:
    if calendar.time_zone not in _time_zones():
        guesses = difflib.get_close_matches(calendar.time_zone[:60], sorted(_time_zones()), 1) if guess else []
        near = guesses or ["Europe/Amsterdam"]
        yield (place / "timeZone").fault(f'must be an IANA name such as "{near[0]}", not "{shown(calendar.time_zone)}"')
    if not calendar.shifts:
        yield (place / "shifts").fault("a calendar needs at least one shift, or its machines would never work")
    for index, shift in enumerate(calendar.shifts):
        at = place / f"shifts[{index}]"
        if not shift.days or not set(shift.days) <= set(range(1, 8)):
            yield (at / "days").fault("must name one or more days, from MONDAY to SUNDAY")
        if not _CLOCK_TIME.fullmatch(shift.start):
            yield (at / "start").fault(f'must be a time from "00:00" to "23:59", not "{shown(shift.start)}"')
        if not _CLOCK_TIME.fullmatch(shift.end) and shift.end != "24:00":
            yield (at / "end").fault(f'must be a time from "00:00" to "24:00", not "{shown(shift.end)}"')
    yield from span_faults(place, "closures", calendar.closures)
    yield from span_faults(place, "openings", calendar.openings)


def span_faults(place: Place, field: str, spans: Sequence[Closure | Opening]) -> Iterator[Fault]:
    for index, span in enumerate(spans):
        at = place / f"{field}[{index}]"
        yield from instant_faults(at / "startTime", span.start_time)
        yield from instant_faults(at / "endTime", span.end_time)
        if span.end_time < span.start_time:
            yield at.fault("ends before it starts")


def _nesting_faults(problem: Problem) -> Iterator[Fault]:
    yield from range_faults(Place("nesting"), "gapMm", problem.nesting.gap_mm, limits.SIDE_MM)
    yield from range_faults(Place("nesting"), "marginMm", problem.nesting.margin_mm, limits.SIDE_MM)
    if problem.nesting.guillotine and not problem.nesting.places_parts:
        yield Place("nesting.guillotine").fault(
            "needs the mode NESTING_MODE_RECTANGLES: only those are cut edge to edge"
        )
    sheet_centers = capacity.sheet_center_ids(problem)
    for index, job in enumerate(problem.jobs if problem.nesting.places_parts else ()):
        place = Place(f"jobs[{index}]", job.id)
        if not capacity.family_of(job, sheet_centers):
            continue
        if min(job.part_length_mm, job.part_width_mm) < limits.LEAST_SIDE_MM:
            how = ("as a rectangle, so it needs", "by its outline, so it needs a shapeId, or")[problem.nesting.shapes]
            yield place.fault(f"is nested {how} a length and a width of at least {limits.LEAST_SIDE_MM} mm")
        if job.quantity > limits.NESTED_PARTS_OF_A_JOB:
            yield (place / "quantity").fault(f"must be at most {limits.NESTED_PARTS_OF_A_JOB:,} when nested")


def _order_faults(problem: Problem) -> Iterator[Fault]:
    graph = {job.id: job.after_job_ids for job in problem.jobs if job.after_job_ids}
    places = {job.id: Place(f"jobs[{i}].afterJobIds", job.id) for i, job in enumerate(problem.jobs)} if graph else {}
    for name, predecessors in graph.items():
        if unknown := [other for other in predecessors if other not in places]:
            yield places[name].fault(f"there is no job {listed(unknown)}")
    if cycle := find_cycle(graph):
        yield places[cycle[0]].fault(f"these jobs each wait for another, so none can start: {listed(cycle)}")


def find_cycle(graph: Mapping[str, Sequence[str]]) -> list[str]:
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return list(error.args[1][:-1])
    return []


def closed_for_good(instance: Instance) -> Iterator[Fault]:
    owners: list[Machine | Resource] = [*instance.machines.values(), *instance.problem.resources]
    may_close = instance.problem.calendars or any(owner.closures for owner in owners)
    completions = Earliest(instance).completions if may_close else {}
    for index, job in enumerate(instance.problem.jobs):
        if completions.get(job.id, 0) > limits.LATEST_TIME:
            yield Place(f"jobs[{index}]", job.id).fault(
                "the calendars of its machines and people have too few hours for it in the 100 years from the start"
            )
