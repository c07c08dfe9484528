"""Which sheets of a hint can still be cut as they are. The others are no fault: they become changes."""

import math

from sheetshop_solver.checker.sheet_rules import sheet_breaches
from sheetshop_solver.instance.instance import Instance, content_of
from sheetshop_solver.model.problem import Job
from sheetshop_solver.model.schedule import Schedule, Sheet


def is_sound(sheet: Sheet, instance: Instance, ordered: dict[str, Job]) -> bool:
    """`ordered` are the problem's own jobs, by id."""
    names, kind = [part.job_id for part in sheet.parts], instance.types.get(sheet.sheet_type_id)
    families = {instance.families.get(name) for name in names}
    if not kind or not sheet.id or len(families) != 1 or None in families or len(set(names)) < len(names):
        return False
    if not all(math.isfinite(at.x_mm + at.y_mm) for part in sheet.parts for at in part.placements):
        return False
    jobs = [ordered[name] for name in names]
    return not any(sheet_breaches(sheet, kind, jobs, instance.problem.nesting, instance.shapes))


def sound_sheets(instance: Instance, hint: Schedule) -> dict[str, Sheet]:
    """One that had been cut when the hint was made stays only if it is fixed: its id is spent."""
    ordered, made = {job.id: job for job in instance.problem.jobs}, hint.start_time
    spent = {task.sheet_id for task in hint.tasks if made is not None and task.start_time < made}
    return {
        sheet.id: sheet
        for sheet in hint.sheets
        if (
            content_of(fixed) == content_of(sheet)
            if (fixed := instance.fixed_sheets.get(sheet.id))
            else sheet.id not in spent and is_sound(sheet, instance, ordered)
        )
    }
