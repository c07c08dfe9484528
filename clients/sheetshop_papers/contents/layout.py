"""What is drawn of a sheet, in mm from its lower left corner, whatever the file format."""

from dataclasses import dataclass
from typing import NamedTuple

from sheetshop.v1.problem_pb2 import NESTING_MODE_SHAPES
from sheetshop.v1.schedule_pb2 import Placement
from sheetshop_papers.contents.sheet_lists import lot_note, part_size
from sheetshop_papers.outlines import Outline, Pose
from sheetshop_papers.plan.plan import Plan
from sheetshop_papers.text import size, when

NOT_NESTED = "Not nested: parts were fitted by area only, and have no positions"


class Box(NamedTuple):
    x: float
    y: float
    length: float  # along x
    width: float


class Placed(NamedTuple):
    key: int  # its job's number in the legend
    job_id: str
    shape: Box | tuple[Outline, Pose]


@dataclass(frozen=True)
class Layout:
    title: str
    facts: str
    stamp: str
    warning: str
    sheet: Box
    margin: Box | None
    offcut: Box | None
    parts: list[Placed]  # empty if the sheet is not nested
    used: float  # the parts' share of the area
    legend: list[str]


def pose_of(plan: Plan, outline: Outline, place: Placement) -> Pose:
    """Among rectangles, a part's place is that of its box."""
    if plan.problem.nesting.mode == NESTING_MODE_SHAPES:
        return Pose(place.x_mm, place.y_mm, place.angle_deg)
    left, bottom = outline.corner
    if place.rotated:
        return Pose(place.x_mm + bottom + outline.sides[1], place.y_mm - left, 90)
    return Pose(place.x_mm - left, place.y_mm - bottom, 0)


def _placed(plan: Plan, outline: Outline, place: Placement, key: int, job_id: str) -> Placed:
    pose, (left, bottom), (length, width) = pose_of(plan, outline, place), outline.corner, outline.sides
    if not outline.fills_its_box or pose.degrees % 90:
        return Placed(key, job_id, (outline, pose))
    (x, y), (far_x, far_y) = pose.of(left, bottom), pose.of(left + length, bottom + width)
    sides = (width, length) if pose.degrees % 180 else (length, width)
    return Placed(key, job_id, Box(min(x, far_x), min(y, far_y), *sides))


def layout_of(plan: Plan, sheet_id: str) -> Layout:
    """Raises `KeyError` if the schedule has no such sheet."""
    planned = plan.sheets[sheet_id]
    sheet, kind, edge = planned.sheet, planned.kind, plan.problem.nesting.margin_mm
    parts, legend = [], []
    for key, (part, (lot, count)) in enumerate(zip(sheet.parts, planned.lots, strict=True), 1):
        note, outline = lot_note(lot, count), lot.outline or Outline.rectangle(*lot.sides)
        parts += [_placed(plan, outline, place, key, part.job_id) for place in part.placements if all(lot.sides)]
        legend.append(f"{part.job_id}: {count:,} at {part_size(lot)}" + (f" ({note})" if note else ""))
    if len(parts) != sum(part.quantity for part in sheet.parts):
        parts = []  # a drawing with some of them would pass for the whole
    piece = sheet.reusable
    offcut = Box(piece.x_mm, piece.y_mm, piece.length_mm, piece.width_mm)
    used = planned.parts_m2 / planned.area_m2
    facts = [planned.material, kind.id + " (remnant)" * planned.is_remnant, f"{used:.0%} used"]
    if has_offcut := bool(parts and offcut.length > 0 and offcut.width > 0):
        facts.append(f"offcut {size(offcut.length, offcut.width)}")
    if planned.first and plan.is_timed:
        facts.append(f"{planned.first.task.machine_id}, {when(plan.local(planned.first.start))}")
    if planned.first and planned.first.status != "planned":
        facts.append(planned.first.status)
    return Layout(
        title=f"Sheet {sheet.id}",
        facts=" · ".join(facts),
        stamp=plan.stamp,
        warning=plan.warning,
        sheet=Box(0, 0, kind.length_mm, kind.width_mm),
        margin=Box(edge, edge, kind.length_mm - 2 * edge, kind.width_mm - 2 * edge) if parts and edge else None,
        offcut=offcut if has_offcut else None,
        parts=parts,
        used=used,
        legend=legend,
    )
