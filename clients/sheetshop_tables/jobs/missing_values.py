"""A job that is cut from a sheet needs a material, a thickness and a size."""

from collections.abc import Sequence

from sheetshop_tables.jobs.orders import Order, row_with
from sheetshop_tables.jobs.parts import Parts
from sheetshop_tables.structure.table import Table

_NEEDED = {"material": "material", "thicknessMm": "thickness", "partLengthMm": "length", "partWidthMm": "width"}
_SIDES = {"partLengthMm", "partWidthMm"}


def refuse_missing_values(table: Table, parts: Parts | None, cut: Sequence[Order], unknown: Sequence[Order]) -> None:
    """`unknown` are the orders whose item is not among the parts."""
    lacking: set[str] = set()
    strangers = set(map(id, unknown))
    for order in cut:
        if _NEEDED.keys() <= order.values.keys():
            continue
        missing = [name for name in _NEEDED if name not in order.values]
        if "partAreaMm2" in order.values and set(missing) >= _SIDES:
            missing = missing[:-2]
        if missing and parts and id(order) in strangers:
            column = table.fields.get("item") or table.fields.get("id")
            table.refuse(row_with(order, column), column, parts.no_such_item(order.values.get("item") or order.id))
        else:
            lacking.update(name for name in missing if not _refuse(table, parts, order, name))
    if lacking:
        names = ", ".join(word for name, word in _NEEDED.items() if name in lacking)
        remedy = "" if parts else "a table of parts (--parts) can supply them by item code, or "
        table.lack(f"the {names} of parts that are cut from sheets", remedy)


def _refuse(table: Table, parts: Parts | None, order: Order, name: str) -> bool:
    """At the cell that should have the value. False if there is none."""
    cause = f"the {_NEEDED[name]} is missing, and the part is cut from a sheet"
    if other := next((other for other in order.joined if name in other.fields), None):
        other.refuse(order.joined[other][0].number, other.fields[name], cause)
    elif column := table.fields.get(name) or (name in _SIDES and table.fields.get("partAreaMm2")):
        table.refuse(order.rows[0].number, column, cause)
    elif name in _SIDES and (column := table.fields.get("drawing")):
        table.refuse(
            order.rows[0].number, column, "is empty, and the part is cut from a sheet; give a drawing or a size"
        )
    elif parts and parts.table not in order.joined:
        cause = "there is no item, so the part's material and size are missing"
        table.refuse(order.rows[0].number, table.fields.get("item"), cause)
    else:
        return False
    return True
