"""What is left of a cut sheet goes into the shop file as a remnant, and out of it again once a plan has cut it."""

from dataclasses import dataclass
from pathlib import Path

from sheetshop.v1.problem_pb2 import Problem
from sheetshop.v1.schedule_pb2 import Sheet
from sheetshop_papers.hours import local
from sheetshop_tables.shop import changes
from sheetshop_ui.plans.open_plan import OpenPlan

PREFIX = "Remnant of "  # marks the sheet types that the page looks after
SHORTEST_SIDE = 300  # mm


@dataclass(frozen=True)
class Remnant:
    name: str
    length: int
    width: int
    material: str
    thickness: float


def leftover(sheet: Sheet) -> tuple[int, int] | None:
    """Its length and width, if it is worth keeping."""
    sides = int(sheet.reusable.length_mm), int(sheet.reusable.width_mm)
    return sides if min(sides) >= SHORTEST_SIDE else None


def on_the_floor(plan: OpenPlan, done: set[int], shop: Path) -> list[Remnant]:
    """Of the sheets that have been finished since the plan began, and that the shop file does not have yet."""
    last = {task.sheet_id: number for number, task in enumerate(plan.tasks) if task.sheet_id}
    found = []
    for name, number in last.items():
        sheet, end = plan.sheets[name], plan.tasks[number].end_time.seconds
        job = plan.jobs.get(sheet.parts[0].job_id)
        if number in done and end > plan.local_time.start and job and (sides := leftover(sheet)):
            cut = local(end, plan.local_time.zone)
            found.append(Remnant(f"{PREFIX}{name}, {cut.day} {cut:%b}", *sides, job.material, job.thickness_mm))
    known = _places(shop) if found else {}
    return [one for one in found if one.name not in known]


def keep(remnant: Remnant, shop: Path) -> None:
    """It has been paid for, so a plan in money takes it first."""
    size = {"lengthMm": remnant.length, "widthMm": remnant.width}
    kind = {"id": remnant.name, **size, "material": remnant.material, "thicknessMm": f"{remnant.thickness:g}"}
    if remnant.name not in _places(shop):  # or another tab has kept it
        changes.add_item(shop, changes.shop_in(shop), ("sheetTypes",), kind | {"stock": 1, "price": 0})


def use_up(problem: Problem, plan: OpenPlan, begun: set[int]) -> None:
    """Those that the plan's `begun` tasks have cut into, or an earlier plan's, are no longer in stock."""
    sheets = {plan.tasks[number].sheet_id for number in begun} - {""}
    gone = _used_up(plan) | {plan.sheets[name].sheet_type_id for name in sheets}
    for kind in problem.sheet_types:
        if kind.id.startswith(PREFIX) and kind.id in gone:
            kind.stock = 0


def strike_off(plan: OpenPlan, shop: Path) -> None:
    """Once the plan is released. A remnant stays in the file, with no stock, while its sheet is in the plan."""
    needed = {sheet.sheet_type_id for sheet in plan.sheets.values()}
    for name in _used_up(plan):
        if place := _places(shop).get(name):
            shown = changes.shop_in(shop)
            if name in needed:
                changes.set_value(shop, shown, (*place, "stock"), "0")
            else:
                changes.remove_item(shop, shown, place)


def _used_up(plan: OpenPlan) -> set[str]:
    return {kind.id for kind in plan.problem.sheet_types if kind.id.startswith(PREFIX) and not kind.stock}


def _places(shop: Path) -> dict[str, changes.Place]:
    kinds = changes.shop_in(shop).get("sheetTypes")
    listed = enumerate(kinds if isinstance(kinds, list) else ())
    return {str(changes.value_at(kind, ("id",))): ("sheetTypes", place) for place, kind in listed}
