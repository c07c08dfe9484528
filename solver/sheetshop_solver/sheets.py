"""Make a schedule's sheets. The compiled packer is loaded only for a problem with rectangles."""

from collections.abc import Sequence
from dataclasses import replace

from sheetshop_solver.model import Job, SheetType
from sheetshop_solver.plant import Plant
from sheetshop_solver.schedule import Part, Sheet


def can_lay_out(plant: Plant, lots: Sequence[tuple[Job, int]], kind: SheetType) -> bool:
    if not plant.problem.nesting.rectangles:
        return True
    from sheetshop_solver import layouts

    return layouts.can_lay_out(lots, kind, plant.problem.nesting)


def new_sheet(plant: Plant, name: str, lots: Sequence[tuple[Job, int]], kind: SheetType) -> Sheet:
    if not plant.problem.nesting.rectangles:
        return Sheet(name, kind.id, [Part(job.id, quantity) for job, quantity in lots])
    from sheetshop_solver import layouts

    return layouts.laid_out(name, lots, kind, plant.problem.nesting)


def with_reusable(plant: Plant, sheet: Sheet) -> Sheet:
    """A sheet that a caller has laid out."""
    if not plant.problem.nesting.rectangles or sheet.reusable:
        return sheet
    from sheetshop_solver import layouts

    jobs, kind = [plant.jobs[part.job_id] for part in sheet.parts], plant.types[sheet.sheet_type_id]
    return replace(sheet, reusable=layouts.reusable(jobs, sheet.parts, kind, plant.problem.nesting))
