"""What a sheet can hold, as validation, the EDD policy and the search read it. The checker has its own reading."""

from collections.abc import Container, Iterable
from typing import NamedTuple

from sheetshop_solver.instance.outlines import as_box, fits_aslant, of_boxes
from sheetshop_solver.instance.supply import total_stock
from sheetshop_solver.model.problem import Job, Nesting, Problem, SheetType
from sheetshop_solver.model.units import FORGIVEN_MM, FORGIVEN_UNITS, MOST_UNITS, UNITS_PER_MM2

BY_AREA = Nesting()


class Family(NamedTuple):
    """What jobs must have in common to share a sheet."""

    material: str
    thickness_mm: float
    sheet_route: tuple[str, ...]


def sheet_center_ids(problem: Problem) -> set[str]:
    return {center.id for center in problem.work_centers if center.works_on_sheets}


def family_of(job: Job, sheet_centers: Container[str]) -> Family | None:
    """None for a job that is not cut from a sheet."""
    route = tuple([op.work_center_id for op in job.operations if op.work_center_id in sheet_centers])
    return Family(job.material, job.thickness_mm, route) if route else None


def types_for(family: Family, sheet_types: Iterable[SheetType]) -> list[SheetType]:
    return [
        kind
        for kind in sheet_types
        if kind.material in ("", family.material) and kind.thickness_mm in (0, family.thickness_mm)
    ]


def part_area(job: Job) -> float:
    return job.part_area_mm2 or job.part_length_mm * job.part_width_mm


def lot_units(job: Job, quantity: int | None = None) -> int:
    """The area of so many of a job's parts; by default of all."""
    units = part_area(job) * (job.quantity if quantity is None else quantity) * UNITS_PER_MM2
    return round(MOST_UNITS if units > MOST_UNITS else units)


def capacity_units(kind: SheetType) -> int:
    return round(kind.area_mm2 * kind.usable_fraction * UNITS_PER_MM2) + FORGIVEN_UNITS


def part_fits(job: Job, kind: SheetType) -> bool:
    """Whether one part lies within the sheet's edges, turned if need be and allowed."""
    length, width = job.part_length_mm, job.part_width_mm
    turned = not job.grain_locked and width <= kind.length_mm and length <= kind.width_mm
    return turned or (length <= kind.length_mm and width <= kind.width_mm)


def inner_sides(kind: SheetType, nesting: Nesting) -> tuple[float, float]:
    """Within the margin, and with one gap added, so that parts with a gap added may touch."""
    extra = nesting.gap_mm - 2 * nesting.margin_mm if nesting.places_parts else 0.0
    return kind.length_mm + extra, kind.width_mm + extra


def parts_per_sheet(job: Job, kind: SheetType, nesting: Nesting) -> int:
    """How many of a job's parts a sheet holds: by area, and with rectangles also as a plain grid. At most all."""
    if nesting.shapes:
        boxes = parts_per_sheet(as_box(job, nesting), kind, of_boxes(nesting))
        return boxes or int(lot_units(job, 1) <= capacity_units(kind) and fits_aslant(job, kind, nesting))
    if not part_fits(job, kind):
        return 0
    room, count = capacity_units(kind), job.quantity
    if lot_units(job) > room:
        count = int(room / UNITS_PER_MM2 / part_area(job))
        count += (lot_units(job, count + 1) <= room) - (lot_units(job, count) > room)
    if nesting.rectangles:
        x, y = (max(0.0, side + FORGIVEN_MM) for side in inner_sides(kind, nesting))
        length, width = job.part_length_mm + nesting.gap_mm, job.part_width_mm + nesting.gap_mm
        count = min(count, int(max(x // length * (y // width), 0 if job.grain_locked else x // width * (y // length))))
    return count


def lot_fits(job: Job, kind: SheetType, nesting: Nesting = BY_AREA) -> bool:
    return parts_per_sheet(job, kind, nesting) == job.quantity


def share_per_sheet(job: Job, kind: SheetType, nesting: Nesting) -> int:
    """The same for a lot that is divided: none on a type that could hold it whole, unless it is splittable."""
    count = parts_per_sheet(job, kind, nesting)
    return count if count < job.quantity or job.splittable else 0


def is_divided(job: Job, types: Iterable[SheetType], nesting: Nesting) -> bool:
    """Whether the solver may divide a lot: if it is splittable, or a sheet that holds it whole may not be had."""
    if job.quantity == 1 or job.splittable:
        return job.quantity > 1
    return not any(total_stock(kind) is None and lot_fits(job, kind, nesting) for kind in types)
