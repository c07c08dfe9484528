"""Problems that pass the limits."""

from collections.abc import Iterator

from sheetshop_solver.instance import capacity
from sheetshop_solver.model import limits
from sheetshop_solver.model.faults import Fault, Place
from sheetshop_solver.model.problem import Problem


def faults(problem: Problem) -> Iterator[Fault]:
    operations = [op for job in problem.jobs for op in job.operations]
    centers, resources = problem.work_centers, problem.resources
    classes = ({name for c in center.changeovers for name in (c.from_class, c.to_class)} for center in centers)
    sheet_centers = capacity.sheet_center_ids(problem)
    families = {capacity.family_of(job, sheet_centers) for job in problem.jobs}
    calendars, nested = problem.calendars, problem.jobs if problem.nesting.places_parts else ()
    closures = [machine.closures for center in centers for machine in center.machines]
    labels = sum(len(name) + len(text) for job in problem.jobs for name, text in job.labels.items())
    sizes = (
        ("calendars", "calendars", len(calendars), limits.CALENDARS),
        ("calendars", "shifts in one calendar", max((len(c.shifts) for c in calendars), default=0), limits.SHIFTS),
        (
            "calendars",
            "closures in one calendar",
            max((len(c.closures) for c in calendars), default=0),
            limits.CLOSURES,
        ),
        (
            "calendars",
            "openings in one calendar",
            max((len(c.openings) for c in calendars), default=0),
            limits.CLOSURES,
        ),
        ("workCenters", "closures of machines", sum(map(len, closures)), limits.CLOSURES),
        ("workCenters", "machines with closures", sum(map(bool, closures)), limits.CALENDARS),
        ("resources", "resources", len(resources), limits.RESOURCES),
        ("resources", "skills of one", max((len(one.skills) for one in resources), default=0), limits.SKILLS),
        ("resources", "closures of resources", sum(len(one.closures) for one in resources), limits.CLOSURES),
        ("workCenters", "needs of one work centre", max((len(one.needs) for one in centers), default=0), limits.NEEDS),
        ("jobs", "needs of one operation", max((len(one.needs) for one in operations), default=0), limits.NEEDS),
        ("fixed", "fixed tasks and sheets", len(problem.fixed.tasks) + len(problem.fixed.sheets), limits.OPERATIONS),
        ("jobs", "links between jobs", sum(len(job.after_job_ids) for job in problem.jobs), limits.LINKS),
        ("jobs", "nested parts", sum(job.quantity for job in nested), limits.NESTED_PARTS),
        ("jobs", "jobs", len(problem.jobs), limits.JOBS),
        ("jobs", "characters in labels", labels, limits.LABEL_CHARACTERS),
        ("jobs", "operations", len(operations), limits.OPERATIONS),
        ("jobs", "machine durations", sum(len(op.machine_durations) for op in operations), limits.MACHINE_DURATIONS),
        ("workCenters", "work centres", len(centers), limits.WORK_CENTERS),
        ("workCenters", "machines", sum(len(center.machines) for center in centers), limits.MACHINES),
        ("workCenters", "changeovers", sum(len(center.changeovers) for center in centers), limits.CHANGEOVERS),
        ("workCenters", "pairs of setup classes", sum(len(names) ** 2 for names in classes), limits.CHANGEOVER_CELLS),
        ("sheetTypes", "sheet types", len(problem.sheet_types), limits.SHEET_TYPES),
        ("sheetTypes", "deliveries", sum(len(kind.deliveries) for kind in problem.sheet_types), limits.DELIVERIES),
        ("materials", "materials", len(problem.materials), limits.MATERIALS),
        (
            "sheetTypes",
            "pairs of a type and a family",
            len(problem.sheet_types) * len(families),
            limits.FAMILY_TYPE_PAIRS,
        ),
    )
    for field, what, count, limit in sizes:
        if count > limit:
            yield too_many(field, what, count, limit)


def too_many(field: str, what: str, count: int, limit: int) -> Fault:
    return Place(field).fault(f"{count:,} {what} are more than the limit of {limit:,}")
