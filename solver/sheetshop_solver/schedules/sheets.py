"""Make a schedule's sheets. The compiled packer is loaded only for a problem whose parts get places."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from sheetshop_solver.instance import capacity
from sheetshop_solver.instance.instance import Instance, Lot
from sheetshop_solver.model.problem import Job, SheetType
from sheetshop_solver.model.schedule import Part, Rectangle, Schedule, Sheet

if TYPE_CHECKING:
    from sheetshop_solver.schedules.nests import Nests

NOTHING_LEFT = Rectangle(0, 0, 0, 0)  # a fixed sheet's way to say so; None leaves it to be worked out


def _nests(instance: Instance) -> "Nests":
    from sheetshop_solver.schedules.nests import nests_of

    return nests_of(instance)


def most_by_outline(instance: Instance, job: Job, in_grid: int, wanted: int, kind: SheetType) -> int:
    """How many of a job's parts were nested on a sheet, up to the number that is wanted. Fewer may yet fail."""
    return _nests(instance).most_on(job, kind, in_grid, wanted)


def can_lay_out(instance: Instance, lots: Sequence[Lot], kind: SheetType) -> bool:
    if instance.problem.nesting.shapes:
        return _nests(instance).can_lay_out(lots, kind)
    if not instance.problem.nesting.rectangles:
        return True
    from sheetshop_solver.schedules import layouts

    return layouts.can_lay_out(lots, kind, instance.problem.nesting)


def most_in_pattern(instance: Instance, job: Job, in_grid: int, wanted: int, kind: SheetType) -> int:
    """How many of a job's rectangles a sheet holds if some are turned, up to the number that is wanted."""
    if not instance.problem.nesting.rectangles or job.grain_locked or not 0 < in_grid < wanted:
        return in_grid
    from sheetshop_solver.schedules import layouts

    most = min(wanted, capacity.parts_per_sheet(job, kind, capacity.BY_AREA))
    return max(in_grid, min(most, layouts.in_pattern(job, kind, instance.problem.nesting)))


def new_sheet(instance: Instance, name: str, lots: Sequence[Lot], kind: SheetType) -> Sheet:
    if instance.problem.nesting.shapes:
        return _nests(instance).laid_out(name, lots, kind)
    if not instance.problem.nesting.rectangles:
        return Sheet(name, kind.id, [Part(job.id, quantity) for job, quantity in lots])
    from sheetshop_solver.schedules import layouts

    return layouts.laid_out(name, lots, kind, instance.problem.nesting)


def with_reusable(instance: Instance, sheet: Sheet) -> Sheet:
    """A fixed sheet may state its own piece, as it may also have held parts that the problem no longer has."""
    nesting, stated = instance.problem.nesting, sheet.reusable
    if stated and sheet.id not in instance.fixed_sheets:  # the packer's own
        return sheet
    if not nesting.places_parts or stated == NOTHING_LEFT:
        return replace(sheet, reusable=None) if stated else sheet
    from sheetshop_solver.schedules import layouts, outline_rests

    jobs, kind = [instance.jobs[part.job_id] for part in sheet.parts], instance.types[sheet.sheet_type_id]
    if nesting.shapes:
        return replace(sheet, reusable=outline_rests.reusable(instance, sheet))
    if stated and layouts.is_free(stated, jobs, sheet.parts, kind):
        return sheet
    return replace(sheet, reusable=layouts.reusable(jobs, sheet.parts, kind, nesting))


def number_after(sheets: Iterable[Sheet]) -> int:
    """The first from which on no id such as S12 is taken."""
    numbers = (re.fullmatch(r"S([0-9]{1,15})", sheet.id) for sheet in sheets)
    return 1 + max((int(found[1]) for found in numbers if found), default=0)


def first_new_number(hint: Schedule | None) -> int:
    return max(hint.next_sheet_number, number_after(hint.sheets)) if hint else 1


class SheetNames:
    """Ids for new sheets. Without a `first_number`, each schedule counts from 1.

    With one, an id stands for the same parts in every schedule of the run, since any of them may reach the floor.
    """

    def __init__(self, instance: Instance, first_number: int | None) -> None:
        self._instance, self._names = instance, first_number and instance.sheet_names(first_number)
        self._given: dict[tuple[Hashable, int], str] = {}

    def for_schedule(self) -> Callable[[Hashable], str]:
        """A function from what a sheet holds to its id."""
        names, seen = self._names or self._instance.sheet_names(), Counter[Hashable]()
        given = self._given if self._names else {}

        def name_for(content: Hashable) -> str:
            seen[content] += 1
            if (key := (content, seen[content])) not in given:
                given[key] = next(names)
            return given[key]

        return name_for
