"""Make a schedule's sheets. The compiled packer is loaded only for a problem with rectangles."""

from collections.abc import Sequence
from dataclasses import replace

from sheetshop_solver.instance.instance import Instance, Lot
from sheetshop_solver.model.problem import SheetType
from sheetshop_solver.model.schedule import Part, Sheet


def can_lay_out(instance: Instance, lots: Sequence[Lot], kind: SheetType) -> bool:
    if not instance.problem.nesting.rectangles:
        return True
    from sheetshop_solver.schedules import layouts

    return layouts.can_lay_out(lots, kind, instance.problem.nesting)


def new_sheet(instance: Instance, name: str, lots: Sequence[Lot], kind: SheetType) -> Sheet:
    if not instance.problem.nesting.rectangles:
        return Sheet(name, kind.id, [Part(job.id, quantity) for job, quantity in lots])
    from sheetshop_solver.schedules import layouts

    return layouts.laid_out(name, lots, kind, instance.problem.nesting)


def with_reusable(instance: Instance, sheet: Sheet) -> Sheet:
    """A sheet that a caller has laid out."""
    if not instance.problem.nesting.rectangles or sheet.reusable:
        return sheet
    from sheetshop_solver.schedules import layouts

    jobs, kind = [instance.jobs[part.job_id] for part in sheet.parts], instance.types[sheet.sheet_type_id]
    return replace(sheet, reusable=layouts.reusable(jobs, sheet.parts, kind, instance.problem.nesting))
