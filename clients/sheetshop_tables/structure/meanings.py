"""Headers that can mean several things. The other columns, and their own cells, say which."""

import re
from dataclasses import replace

from sheetshop_tables.drawings.folders import is_dxf
from sheetshop_tables.formats.grids import as_shown, is_blank, squashed
from sheetshop_tables.headers import Column
from sheetshop_tables.outcome.reading import KEEP
from sheetshop_tables.outcome.wording import quoted, setting
from sheetshop_tables.structure.looks import looks_of, number_in
from sheetshop_tables.structure.table import Table
from sheetshop_tables.vocabulary.fields import PLAIN_RANK
from sheetshop_tables.vocabulary.units import LENGTH
from sheetshop_tables.vocabulary.words import OTHER_GOODS, SHEET_GOODS, hints_at

_LAST = 10 * PLAIN_RANK
_SIDES = ("partLengthMm", "partWidthMm", "thicknessMm")
_TIMES = re.compile(r"\s*[x×*]\s*(?=[0-9.,])", re.IGNORECASE)
_THICKEST_MM = 60  # a height above this is more likely that of a bent part


def settle_meanings(table: Table) -> None:
    for column in table.columns.copy():
        if column.field == "setupDuration" and column.rank >= 0 and looks_of(table, column).is_words:
            table.mean(column, "")  # the name of a tool, or yes and no
        elif column.center and column.field == "duration" and column.rank >= 0 and not column.unit:
            _refuse_words(table, column)
        elif column.field in ("needs", "setupNeeds") and column.rank >= 0 and not table.shop.problem.resources:
            _settle_needs(table, column)
        elif column.field == "drawing" and column.rank >= 0:
            _settle_drawing(table, column)
        elif column.field == "materialType":
            _settle_material_type(table, column)
        elif column.field == "quantity" and squashed(column.header) == "nombre" and looks_of(table, column).is_words:
            table.mean(column, "label")  # a number in French, and a name in Spanish
        elif column.field == "remainingQuantity":
            _settle_rest(table, column)
        elif column.field == "totalQuantity":
            _settle_total(table, column)
        elif column.field == "totalArea" and not table.has("partLengthMm", "partAreaMm2", "size"):
            table.columns[column.index] = replace(column, field="partAreaMm2", is_total=True)
    if (size := table.best("size")) and not table.has("partLengthMm") and not table.has("partWidthMm"):
        _split_size(table, size)
    _settle_third_side(table)


def _refuse_words(table: Table, column: Column) -> None:
    """Assembly may be a work centre, and also what a part belongs to."""
    if len((looks := looks_of(table, column)).texts) > 2 and looks.is_words:
        remedy = f"give the times, or map it to `keep` under {setting('columns')}"
        table.refuse(table.header_row, column, f"names a work centre, but holds words and no times; {remedy}")
        table.mean(column, KEEP)


def _settle_needs(table: Table, column: Column) -> None:
    if table.is_filled(column):
        table.note(f"column {column.name} is only a label, as the shop file has no people or tools")
        table.mean(column, KEEP)


def _settle_drawing(table: Table, column: Column) -> None:
    """An ERP's Drawing is often a number that names no file."""
    names = {as_shown(row.cells[column.index]) for row in table.rows} - {""}
    if names and not any(map(is_dxf, names)) and not any(map(table.drawings.find, names)):
        table.mean(column, KEEP)
        if not table.has("partLengthMm", "partAreaMm2", "size"):
            table.note(f"column {column.name} names no DXF file in {quoted(str(table.drawings.path))}")


def _settle_material_type(table: Table, column: Column) -> None:
    """It tells sheet goods from bars and hardware, or else it is the material itself."""
    words = {squashed(str(row.cells[column.index])) for row in table.rows}
    is_of_materials = hints_at(column.header, "material")
    if column.rank < 0:
        return
    if words.isdisjoint(SHEET_GOODS | OTHER_GOODS):
        table.columns[column.index] = replace(column, field="material" * is_of_materials, rank=_LAST)
    elif not is_of_materials and words.isdisjoint(SHEET_GOODS - {"panel"}):
        # A Type of Beam or Edge may well be folded from a sheet.
        table.mean(column, "")
        if not words.isdisjoint(OTHER_GOODS) and not any(one.field == "duration" for one in table.columns):
            table.ask(column, "may be what marks the rows that are not cut from sheets", "Material type")


def _settle_rest(table: Table, rest: Column) -> None:
    """Beside the order's quantity, the parts that are left tell how many are done."""
    if not table.has("quantity", "totalQuantity"):
        table.mean(rest, "quantity")
    elif not any(one.field == "doneQuantity" for one in table.columns):
        table.columns[rest.index] = replace(rest, field="doneQuantity", counts_rest=True)


def _settle_total(table: Table, total: Column) -> None:
    """Beside the quantity for one assembly, the total is what must be made."""
    each = table.best("quantity")
    if each and (
        each.rank < 0 <= total.rank
        or any(one.field == "quantityUnit" for one in table.used)
        or not table.is_filled(total)
    ):
        return
    pairs = [(row.cells[each.index], row.cells[total.index]) for row in table.rows] if each else []
    pairs = [(one, whole) for one, whole in pairs if not is_blank(one)]
    if total.rank >= 0 and any((number_in(whole) or 0) < (number_in(one) or 0) for one, whole in pairs):
        table.ask(total, "may be the number of parts to make, but is not always as large as the quantity", "Quantity")
        return
    table.columns[total.index] = replace(total, field="quantity", rank=min(total.rank, 0))
    if each and any(one != whole for one, whole in pairs):
        table.note(f"column {total.name} is the number of parts to make, and not column {each.name}")


def _split_size(table: Table, size: Column) -> None:
    """400 x 250, or 400 x 250 x 4 with the thickness first or last."""
    split = [_sides(str(row.cells[size.index])) for row in table.rows]
    if not any(len(sides) in (2, 3) for sides in split):
        table.mean(size, "")
        return
    count = 3 if any(len(sides) == 3 for sides in split) and not table.has("thicknessMm") else 2
    for row, sides in zip(table.rows, split, strict=True):
        if len(sides) not in (2, 3) and not is_blank(row.cells[size.index]):
            table.refuse(row.number, size, "must be a length and a width, such as 400 x 250")
        row.cells.extend([*sides, "", "", ""][:count])
    table.used.append(size)
    for field in _SIDES[:count]:
        table.columns.append(replace(size, field=field, index=len(table.columns), source=size.index))


def _sides(text: str) -> list[str]:
    sides = _TIMES.split(text)
    unit = re.search(r"[^0-9.,/ ]*$", sides[-1])
    sides = [side + unit[0] if unit and side[-1:].isdigit() else side for side in sides]
    if len(sides) == 3 and (number_in(sides[0]) or 0) < (number_in(sides[2]) or 0):
        return [*sides[1:], sides[0]]
    return sides


def _settle_third_side(table: Table) -> None:
    """A height or a depth stands in for a missing side. Beside both sides it is the thickness, if it is thin."""
    spare = [column for name in ("height", "depth") if (column := table.best(name))]
    if spare and len(missing := [side for side in _SIDES[:2] if not table.has(side)]) == 1:
        table.mean(spare.pop(0), missing[0])
    sides = [column for name in _SIDES[:2] if (column := table.best(name))]
    if len(spare) != 1 or len(sides) != 2 or table.has("thicknessMm") or not table.is_filled(third := spare[0]):
        return
    size = LENGTH.get(third.unit or table.shop.settings.units.get("length", ""), 1)
    for row in table.rows:
        if (value := number_in(row.cells[third.index])) is None:
            continue
        least = min(number_in(row.cells[side.index]) or value for side in sides)
        if value * size > _THICKEST_MM or (value > least and third.unit == sides[0].unit):
            return
    table.columns[third.index] = replace(third, field="thicknessMm", is_guess=True)
