"""The lists that a request can have, and how long they may be."""

import functools
from dataclasses import dataclass

from google.protobuf.descriptor import Descriptor, FieldDescriptor

from sheetshop_service.admission import schedules
from sheetshop_service.errors import OversizeError
from sheetshop_solver.model import limits
from sheetshop_solver.model.faults import Place

OTHER_ENTRIES = 2_000_000  # of any list that has no limit of its own, over all its messages

IN_ALL = {
    "Problem.jobs": ("jobs", limits.JOBS),
    "Problem.work_centers": ("work centres", limits.WORK_CENTERS),
    "Problem.sheet_types": ("sheet types", limits.SHEET_TYPES),
    "Problem.calendars": ("calendars", limits.CALENDARS),
    "Problem.resources": ("resources", limits.RESOURCES),
    "Problem.materials": ("materials", limits.MATERIALS),
    "Problem.shapes": ("shapes", limits.SHAPES),
    "Job.operations": ("operations", limits.OPERATIONS),
    "Job.after_job_ids": ("links between jobs", limits.LINKS),
    "Job.labels": ("labels", limits.JOBS * limits.LABELS),
    "Operation.machine_durations": ("machine durations", limits.MACHINE_DURATIONS),
    "WorkCenter.machines": ("machines", limits.MACHINES),
    "WorkCenter.changeovers": ("changeovers", limits.CHANGEOVERS),
    "Machine.closures": ("closures of machines", limits.CLOSURES),
    "Resource.closures": ("closures of resources", limits.CLOSURES),
    "SheetType.deliveries": ("deliveries", limits.DELIVERIES),
    "Calendar.shifts": ("shifts", limits.CALENDARS * limits.SHIFTS),
    "Shape.outline": ("points", limits.POINTS),
    "Shape.holes": ("holes", limits.POINTS // 3),
    "Shape.contours": ("contours", limits.POINTS // 2),
    "Hole.points": ("points", limits.POINTS),
    "Contour.vertices": ("vertices", limits.POINTS),
    "Fixed.sheets": ("fixed sheets", limits.OPERATIONS),
    "Fixed.tasks": ("fixed tasks", limits.OPERATIONS),
    "Schedule.tasks": ("tasks", schedules.TASKS),
    "Schedule.sheets": ("sheets", schedules.SHEETS),
    "Schedule.jobs": ("jobs", limits.JOBS),
    "Schedule.machines": ("machines", limits.MACHINES),
    "Schedule.resources": ("resources", limits.RESOURCES),
    "Sheet.parts": ("lots on sheets", schedules.PARTS),
    "Part.placements": ("placements", limits.NESTED_PARTS),
}
IN_ONE = {
    "Calendar.shifts": ("shifts in one calendar", limits.SHIFTS),
    "Calendar.closures": ("closures in one calendar", limits.CLOSURES),
    "Calendar.openings": ("openings in one calendar", limits.CLOSURES),
    "Job.labels": ("labels on one job", limits.LABELS),
    "Resource.skills": ("skills of one resource", limits.SKILLS),
    "WorkCenter.needs": ("needs of one work centre", limits.NEEDS),
    "Operation.needs": ("needs of one operation", limits.NEEDS),
    "Task.resource_ids": ("resources on one task", 2 * limits.NEEDS),
    "Shape.outline": ("points in one shape", limits.POINTS_OF_A_SHAPE),
    "Shape.holes": ("holes in one shape", limits.HOLES_OF_A_SHAPE),
    "Hole.points": ("points in one shape", limits.POINTS_OF_A_SHAPE),
    "Contour.vertices": ("vertices in one shape", limits.POINTS_OF_A_SHAPE),
}


@dataclass(frozen=True, eq=False)
class Counted:
    """A list, or a message with a list somewhere in it. `inner` is the kind of its entries, if they have lists."""

    field: FieldDescriptor
    inner: Descriptor | None
    in_all: tuple[str, int]
    in_one: tuple[str, int]

    def check(self, path: str, in_all: int, in_one: int = 0) -> None:
        for count, (what, limit) in ((in_one, self.in_one), (in_all, self.in_all)):
            if count > limit:
                raise too_many(path + self.field.json_name, what, limit)


@functools.cache
def counted(message: Descriptor) -> dict[int, Counted]:
    """By number."""
    found = {}
    for field in message.fields:
        inner = field.message_type if field.message_type and counted(field.message_type) else None
        if inner or field.is_repeated:
            in_all = IN_ALL.get(name := f"{message.name}.{field.name}", ("entries", OTHER_ENTRIES))
            found[field.number] = Counted(field, inner, in_all, IN_ONE.get(name, in_all))
    return found


def too_many(path: str, what: str, limit: int) -> OversizeError:
    place = Place(path.removeprefix("problem."))
    return OversizeError([place.fault(f"there are more {what} than the limit of {limit:,}")])
