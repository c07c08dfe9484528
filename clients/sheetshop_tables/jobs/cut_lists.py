"""A table without times is only nested. This supplies what a Problem needs beyond that."""

from sheetshop.v1.problem_pb2 import NESTING_MODE_RECTANGLES, NESTING_MODE_SHAPES, WORK_CENTER_MODE_SHEET, Machine
from sheetshop_tables.jobs.orders import More, Order, Step
from sheetshop_tables.outcome.wording import quoted
from sheetshop_tables.structure.table import Table

_NO_MATERIAL, _NO_THICKNESS = "unspecified", 1.0
_HOW = {NESTING_MODE_RECTANGLES: "as rectangles", NESTING_MODE_SHAPES: "by their outlines"}
_SHEETS = "sheetTypes: [{id: full, lengthMm: 3000, widthMm: 1500}]"


def nest_alone(table: Table, orders: list[Order]) -> None:
    shop, problem = table.shop, table.shop.problem
    if not problem.sheet_types:
        remedy = "give the shop file" if shop.text.file else "give a shop file (--shop) with"
        cause = f"which needs the sizes of the sheets; {remedy} a line like `{_SHEETS}`"
        table.refuse(None, None, f"has no times, so it is a cut list, {cause}")
    if not shop.sheet_centers:
        name = "cutting"
        while shop.stations.find(name):
            name = f"sheet {name}"
        problem.work_centers.add(id=name, mode=WORK_CENTER_MODE_SHEET, machines=[Machine(id=name)])
        shop.sheet_centers.append(name)
    center, more = (shop.cutters or shop.sheet_centers)[0], More(is_untimed=bool(shop.cutting.cutting_speeds))
    if not problem.nesting.mode and not any(
        "partAreaMm2" in one.values and "partLengthMm" not in one.values for one in orders
    ):
        problem.nesting.mode = NESTING_MODE_RECTANGLES
    how = _HOW.get(problem.nesting.mode, "by area")
    table.note(f"has no times, so it is a cut list: its parts are only nested, {how}, and cut at {quoted(center)}")
    for order in orders:
        order.steps = [Step(center, 0, {}, None, 0, more, {}, order.rows[0])]
        order.values.setdefault("splittable", True)
        _complete_stock(table, order)


def _complete_stock(table: Table, order: Order) -> None:
    """A material or a thickness that is left out is the only one that the sheets have, or does not matter."""
    types, values, row = table.shop.problem.sheet_types, order.values, order.rows[0].number
    if "material" not in values:
        materials = {kind.material for kind in types} or {""}
        if len(materials) == 1 or "" in materials:
            values["material"] = min(materials) or _NO_MATERIAL
            table.note(f"parts without a material are given {quoted(values['material'])}", row)
    if "thicknessMm" not in values and values.get("material"):
        material = values["material"].casefold()
        sizes = {kind.thickness_mm for kind in types if kind.material.casefold() in ("", material)} or {0}
        if len(sizes) == 1 or 0 in sizes:
            values["thicknessMm"] = min(sizes) or _NO_THICKNESS
            table.note(f"parts without a thickness are given {values['thicknessMm']:g} mm", row)
