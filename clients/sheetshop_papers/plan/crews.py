"""Who does a task, and so in which hours it goes on."""

from collections.abc import Iterable, Mapping, Sequence

from sheetshop.v1.problem_pb2 import Need, Problem
from sheetshop_papers.hours import Span, WorkingHours, merged, open_together
from sheetshop_papers.plan.entries import Hold, PlannedMachine, PlannedResource, PlannedTask


def resources_of(problem: Problem) -> dict[str, PlannedResource]:
    calendars = {calendar.id: calendar for calendar in problem.calendars}
    at_machines = {need.skill for center in problem.work_centers for need in center.needs}
    return {
        one.id: PlannedResource(
            id=one.id,
            skills=list(one.skills),
            count=one.count if one.HasField("count") else 1,
            hours=WorkingHours(calendars.get(one.calendar_id), one.closures),
            away=merged((closure.start_time.seconds, closure.end_time.seconds) for closure in one.closures),
            is_like_a_tool=not one.calendar_id and at_machines.isdisjoint(one.skills),
        )
        for one in problem.resources
    }


def staff(planned: PlannedTask, machine: PlannedMachine, resources: Mapping[str, PlannedResource]) -> None:
    """Give a task its holds, and leave it only the hours in which its people are there."""
    task, needs = planned.task, list[Need](machine.needs)
    if task.job_id:
        needs += planned.lots[0][0].job.operations[task.operation_index].needs
    # Work that has been done may name somebody who has since left, or lack a need that came later.
    crew = [(need, name, resources.get(name)) for need, name in zip(needs, task.resource_ids, strict=False)]

    def hours(is_setup: bool) -> Iterable[WorkingHours]:
        there = (one.hours for need, _, one in crew if one and (is_setup or not need.setup_only))
        return (machine.hours, *there) if planned.status != "done" else ()

    setup = _first(open_together(hours(True), planned.start, planned.end), planned.setup_seconds)
    planned.setup_end = setup[-1][1] if setup else planned.start
    planned.spans = merged([*setup, *open_together(hours(False), planned.setup_end, planned.end)])
    for need, name, resource in crew:
        planned.holds.append(hold := Hold(planned, name, need.skill, need.setup_only))
        if resource:
            resource.holds.append(hold)


def _first(spans: Sequence[Span], seconds: int) -> list[Span]:
    """So much of them."""
    taken = []
    for start, end in spans:
        if seconds > 0:
            taken.append((start, min(end, start + seconds)))
            seconds -= end - start
    return taken
