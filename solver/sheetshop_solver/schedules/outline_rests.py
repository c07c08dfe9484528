"""What is left of a sheet whose parts are placed by their outlines."""

from collections.abc import Mapping, Sequence

import numpy as np

from sheetshop_solver.instance.instance import Instance, Lot
from sheetshop_solver.instance.outlines import of_boxes, rectangle_of, ring_of
from sheetshop_solver.model.problem import Job, Nesting, SheetType
from sheetshop_solver.model.schedule import Part, Placement, Rectangle, Sheet
from sheetshop_solver.model.shape import Shape
from sheetshop_solver.schedules import layouts


def reusable(instance: Instance, sheet: Sheet) -> Rectangle | None:
    """The piece that the sheet states, if it is free; else the largest."""
    lots, kind = instance.lots_on(sheet), instance.types[sheet.sheet_type_id]
    if sheet.reusable and layouts.is_free(sheet.reusable, *_boxes(instance.shapes, lots, sheet.parts), kind):
        return sheet.reusable
    return largest_rest(instance.shapes, lots, sheet.parts, kind, instance.problem.nesting)


def largest_rest(
    shapes: Mapping[str, Shape], lots: Sequence[Lot], parts: Sequence[Part], kind: SheetType, nesting: Nesting
) -> Rectangle | None:
    """Clear of the parts' boxes."""
    return layouts.reusable(*_boxes(shapes, lots, parts), kind, of_boxes(nesting))


def _boxes(shapes: Mapping[str, Shape], lots: Sequence[Lot], parts: Sequence[Part]) -> tuple[list[Job], list[Part]]:
    boxes = [box for (job, _), part in zip(lots, parts, strict=True) for box in _by_angle(shapes, job, part)]
    return [job for job, _ in boxes], [part for _, part in boxes]


def _by_angle(shapes: Mapping[str, Shape], job: Job, part: Part) -> list[tuple[Job, Part]]:
    """A rectangular job for each angle, with its places."""
    found = []
    ring = np.array(ring_of(shapes[job.shape_id].outline) if job.shape_id else rectangle_of(job)) @ (1, 1j)
    for angle in dict.fromkeys(at.angle_deg for at in part.placements):
        turned = (ring * np.exp(1j * np.radians(angle))).view(float).reshape(-1, 2)
        (x, y), (length, width) = turned.min(axis=0).tolist(), np.ptp(turned, axis=0).tolist()
        places = [Placement(at.x_mm + x, at.y_mm + y) for at in part.placements if at.angle_deg == angle]
        box = Job(id=job.id, operations=(), part_length_mm=length, part_width_mm=width)
        found.append((box, Part(job.id, len(places), places)))
    return found
