"""What a table says of a part in a roundabout way: its thickness in the material, its grain, the area of its row."""

import re
from collections.abc import Sequence

from sheetshop_tables.jobs.orders import Order, row_with
from sheetshop_tables.outcome.errors import CellError
from sheetshop_tables.outcome.wording import quoted
from sheetshop_tables.structure.cells import ACROSS
from sheetshop_tables.structure.table import Table
from sheetshop_tables.values.numbers import measure
from sheetshop_tables.vocabulary.units import LENGTH

_NUMBER = r"(?:[0-9]+[ -])?[0-9]+/[0-9]+|[0-9]*[.,]?[0-9]+"
_WITH_UNIT = re.compile(
    rf'(?<![^\W_])(?<![.,/×])(?:[ts] ?=? ?)?((?:{_NUMBER}) ?(?:mm\b|inch\b|in\b|"))(?! ?[x×] ?[0-9])', re.I
)
# A capital T alone is a temper, as in 6061 T6.
_WITH_LETTER = re.compile(r"(?<![^\W_])(?:(?-i:t) ?|[tsde] ?= ?)([0-9]{1,2}(?:[.,][0-9]+)?)(?![^\W_])", re.I)
_BARE = re.compile(r"(?<=[ _/x×-])([0-9]{1,2}(?:[.,][0-9]+)?)$|^([0-9]{1,2}(?:[.,][0-9]+)?)(?=[ _-])")
_SURELY_MORE = 1.3  # than a part's own rectangle, though the table has rounded its area


def split_materials(table: Table, orders: Sequence[Order]) -> None:
    """`S355 4mm` is S355 of 4 mm. The name stays whole unless the shop knows the rest of it."""
    problem = table.shop.problem
    known = {kind.material.casefold() for kind in problem.sheet_types}
    known |= {change.to_class.casefold() for center in problem.work_centers for change in center.changeovers}
    names = {name: _split(name, known - {""}) for name in {order.values.get("material") for order in orders} if name}
    for order in orders if any(names.values()) else ():
        if not (found := names.get(name := order.values.get("material", ""))):
            continue
        rest, thickness = found
        if "thicknessMm" not in order.values:
            order.values["thicknessMm"] = thickness
            table.note(f"{quoted(name)} is read as {thickness:g} mm thick", order.rows[0].number)
        if rest.casefold() in known - {""} and name.casefold() not in known:
            order.values["material"] = rest
            if order.values["thicknessMm"] not in (None, thickness):
                column = table.fields.get("material")
                cause = f"{quoted(name)} does not agree with the thickness, {order.values['thicknessMm']:g} mm"
                table.refuse(row_with(order, column), column, cause)


def _split(name: str, known: set[str]) -> tuple[str, float] | None:
    """A number without a unit may be a grade, so it counts only beside a material that the shop has."""
    for pattern in (_WITH_UNIT, _WITH_LETTER, _BARE) if len(name) < 200 else ():
        if len(found := list(pattern.finditer(name))) != 1:
            continue
        rest = " ".join(f"{name[: found[0].start()]} {name[found[0].end() :]}".split()).strip(" _/×,;()-")
        is_sure = pattern is _WITH_UNIT or (pattern is _WITH_LETTER and "=" in found[0][0])
        rest = rest.removesuffix("x").strip() if rest.casefold() not in known else rest
        try:
            thickness = round(measure(found[0][found[0].lastindex or 0], LENGTH, lambda: 1, lambda: "."), 6)
        except CellError:
            continue
        if 0 < thickness <= 200 and (is_sure or (rest.casefold() in known and name.casefold() not in known)):
            return rest, thickness
    return None


def turn_with_grain(table: Table, orders: Sequence[Order]) -> None:
    for order in orders:
        values = order.values
        if values.get("grainLocked") is ACROSS:
            values["grainLocked"] = True
            if "partLengthMm" in values and "partWidthMm" in values:
                values["partLengthMm"], values["partWidthMm"] = values["partWidthMm"], values["partLengthMm"]
                table.note("where the grain runs along the width, length and width are swapped", order.rows[0].number)


def share_areas(table: Table, orders: Sequence[Order]) -> None:
    """An area that is more than a part's own rectangle is that of the whole row."""
    if not (column := table.fields.get("partAreaMm2")):
        return
    sized = [order for order in orders if order.values.get("partAreaMm2")]
    lots = [order for order in sized if _rectangle(order) and (order.values.get("quantity") or 1) > 1]
    larger = [order for order in lots if order.values["partAreaMm2"] > _SURELY_MORE * _rectangle(order)]
    if not column.is_total and 2 * len(larger) <= len(lots):
        return
    table.note(f"column {column.name} is the area of the whole row, so it is divided by the quantity")
    for order in sized:
        area = order.values["partAreaMm2"] / (order.values.get("quantity") or 1)
        order.values["partAreaMm2"] = round(min(area, _rectangle(order) or area), 6)


def _rectangle(order: Order) -> float:
    return float(order.values.get("partLengthMm") or 0) * float(order.values.get("partWidthMm") or 0)
