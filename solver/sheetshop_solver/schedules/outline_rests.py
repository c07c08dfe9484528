"""What is left of a sheet whose parts are placed by their outlines."""

import numpy as np

from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.instance.outlines import of_boxes, rectangle_of, ring_of
from sheetshop_solver.model.problem import Job
from sheetshop_solver.model.schedule import Part, Placement, Rectangle, Sheet
from sheetshop_solver.schedules import layouts


def reusable(instance: Instance, sheet: Sheet) -> Rectangle | None:
    """The piece that the sheet states, if it is free; else the largest rectangle clear of its parts' boxes."""
    boxes = [box for part in sheet.parts for box in _boxes(instance, part)]
    jobs, parts, kind = [job for job, _ in boxes], [part for _, part in boxes], instance.types[sheet.sheet_type_id]
    if sheet.reusable and layouts.is_free(sheet.reusable, jobs, parts, kind):
        return sheet.reusable
    return layouts.reusable(jobs, parts, kind, of_boxes(instance.problem.nesting))


def _boxes(instance: Instance, part: Part) -> list[tuple[Job, Part]]:
    """A rectangular job for each angle, with its places."""
    job, found = instance.jobs[part.job_id], []
    ring = np.array(ring_of(instance.shapes[job.shape_id].outline) if job.shape_id else rectangle_of(job)) @ (1, 1j)
    for angle in dict.fromkeys(at.angle_deg for at in part.placements):
        turned = (ring * np.exp(1j * np.radians(angle))).view(float).reshape(-1, 2)
        (x, y), (length, width) = turned.min(axis=0).tolist(), np.ptp(turned, axis=0).tolist()
        places = [Placement(at.x_mm + x, at.y_mm + y) for at in part.placements if at.angle_deg == angle]
        box = Job(id=job.id, operations=(), part_length_mm=length, part_width_mm=width)
        found.append((box, Part(job.id, len(places), places)))
    return found
