"""The rules that a problem uses, so that an algorithm which lacks one can refuse it by name."""

from collections.abc import Iterator
from enum import Enum

from sheetshop_solver.instance import capacity
from sheetshop_solver.instance.formats import formats_by_family
from sheetshop_solver.model.faults import Place
from sheetshop_solver.model.problem import Problem


class Feature(Enum):
    """A rule beyond the core model: sheets by area, routes, parallel machines, changeovers and releases."""

    CALENDARS = "calendars"
    TRANSFERS = "transfer times"
    STOCK = "limited stock"
    DIVIDED_LOTS = "lots divided over sheets"
    RECTANGLES = "nesting of rectangles"
    ASSEMBLIES = "jobs that come after others"
    DEADLINES = "hard deadlines"
    FIXED_WORK = "fixed work"
    DONE_WORK = "done quantities"
    RESOURCES = "people and tools"
    SUPPLIERS = "outside steps"
    OVERLAP = "transfer quantities"
    OWN_SETUPS = "an operation's own setup time"
    DELIVERIES = "deliveries of sheets"
    GUILLOTINE = "guillotine layouts"
    SHAPES = "true shapes"


def features(problem: Problem) -> dict[Feature, Place]:
    """Each feature that a valid problem uses, with the first place that does."""
    found: dict[Feature, Place] = {}
    for feature, place in _uses(problem):
        found.setdefault(feature, place)
    return found


def _uses(problem: Problem) -> Iterator[tuple[Feature, Place]]:
    if problem.nesting.rectangles:
        yield Feature.RECTANGLES, Place("nesting.mode")
    if problem.nesting.shapes:
        yield Feature.SHAPES, Place("nesting.mode")
    if problem.nesting.guillotine:
        yield Feature.GUILLOTINE, Place("nesting.guillotine")
    if problem.fixed.sheets or problem.fixed.tasks:
        yield Feature.FIXED_WORK, Place("fixed")
    for index, kind in enumerate(problem.sheet_types):
        if kind.stock is not None:
            yield Feature.STOCK, Place(f"sheetTypes[{index}].stock", kind.id)
        if kind.deliveries:
            yield Feature.DELIVERIES, Place(f"sheetTypes[{index}].deliveries", kind.id)
    for index, center in enumerate(problem.work_centers):
        if center.needs:
            yield Feature.RESOURCES, Place(f"workCenters[{index}].needs", center.id)
        if center.is_outside:
            yield Feature.SUPPLIERS, Place(f"workCenters[{index}].mode", center.id)
        for number, machine in enumerate(center.machines):
            if machine.calendar_id:
                yield Feature.CALENDARS, Place(f"workCenters[{index}].machines[{number}].calendarId", machine.id)
            if machine.closures:
                yield Feature.CALENDARS, Place(f"workCenters[{index}].machines[{number}].closures", machine.id)
            if machine.busy_until_time is not None:
                yield Feature.FIXED_WORK, Place(f"workCenters[{index}].machines[{number}].busyUntilTime", machine.id)
    sheet_centers = capacity.sheet_center_ids(problem)
    formats_for = formats_by_family(problem)
    for index, job in enumerate(problem.jobs):
        if job.deadline_time is not None:
            yield Feature.DEADLINES, Place(f"jobs[{index}].deadlineTime", job.id)
        if job.operations[0].done_quantity:
            yield Feature.DONE_WORK, Place(f"jobs[{index}].operations[0].doneQuantity", job.id)
        if job.after_job_ids:
            yield Feature.ASSEMBLIES, Place(f"jobs[{index}].afterJobIds", job.id)
        if any(operation.transfer_duration for operation in job.operations[:-1]):
            yield Feature.TRANSFERS, Place(f"jobs[{index}].operations", job.id)
        for number, operation in enumerate(job.operations):
            if operation.needs:
                yield Feature.RESOURCES, Place(f"jobs[{index}].operations[{number}].needs", job.id)
            if operation.transfer_quantity:
                yield Feature.OVERLAP, Place(f"jobs[{index}].operations[{number}].transferQuantity", job.id)
            if operation.setup_duration:
                yield Feature.OWN_SETUPS, Place(f"jobs[{index}].operations[{number}].setupDuration", job.id)
        family = capacity.family_of(job, sheet_centers) if job.quantity > 1 else None
        types = formats_for(family).roomiest if family else []
        if family and (job.splittable or not any(capacity.lot_fits(job, kind, problem.nesting) for kind in types)):
            yield Feature.DIVIDED_LOTS, Place(f"jobs[{index}]", job.id)
