"""The rules of batching, as validation, the EDD policy and the search read them. The checker has its own reading."""

from collections.abc import Container, Iterable
from typing import NamedTuple

from sheetshop_solver.model import Job, Problem, SheetType

# Areas are added and compared as whole numbers, so that the order of a sum never decides whether a lot fits.
UNITS_PER_MM2 = 10**8
# Forgives the last digits of a product such as 1000 × 1000 × 0.57, which a double cannot hold exactly.
FORGIVEN_UNITS = 50


class Family(NamedTuple):
    """What jobs must have in common to share a sheet."""

    material: str
    thickness_mm: float
    sheet_route: tuple[str, ...]


def sheet_center_ids(problem: Problem) -> set[str]:
    return {center.id for center in problem.work_centers if center.works_on_sheets}


def family_of(job: Job, sheet_centers: Container[str]) -> Family | None:
    """None for a job that is not cut from a sheet."""
    route = tuple(op.work_center_id for op in job.operations if op.work_center_id in sheet_centers)
    return Family(job.material, job.thickness_mm, route) if route else None


def types_for(family: Family, sheet_types: Iterable[SheetType]) -> list[SheetType]:
    return [
        kind
        for kind in sheet_types
        if kind.material in ("", family.material) and kind.thickness_mm in (0, family.thickness_mm)
    ]


def lot_units(job: Job) -> int:
    return round(job.lot_area_mm2 * UNITS_PER_MM2)


def capacity_units(kind: SheetType) -> int:
    return round(kind.area_mm2 * kind.usable_fraction * UNITS_PER_MM2) + FORGIVEN_UNITS


def part_fits(job: Job, kind: SheetType) -> bool:
    """Whether one part lies within the sheet's edges, turned if need be."""
    length, width = job.part_length_mm, job.part_width_mm
    return (length <= kind.length_mm and width <= kind.width_mm) or (
        width <= kind.length_mm and length <= kind.width_mm
    )


def lot_fits(job: Job, kind: SheetType) -> bool:
    return part_fits(job, kind) and lot_units(job) <= capacity_units(kind)
