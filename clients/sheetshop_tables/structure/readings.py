"""Say how a table was understood."""

from sheetshop_tables.formats.grids import as_shown
from sheetshop_tables.headers import Column
from sheetshop_tables.outcome.log import rows_listed
from sheetshop_tables.outcome.reading import IGNORE, KEEP, ColumnReading, Reading
from sheetshop_tables.outcome.wording import column_letter
from sheetshop_tables.structure.table import Table
from sheetshop_tables.vocabulary.fields import CENTER_WORDS, FIELDS
from sheetshop_tables.vocabulary.units import SYMBOLS, symbol_of

_ROWS_SHOWN, _COLUMNS_SHOWN = 5, 200
_USUAL_UNITS = {"length": "mm", "area": "mm2"}


def reading_of(table: Table, *others: Table) -> Reading:
    rows, used = table.rows[:_ROWS_SHOWN], {column.index: column for column in table.used}
    used |= {column.index: column for column in table.fields.values()}
    columns = []
    for column in table.columns[:_COLUMNS_SHOWN]:
        cells = tuple(as_shown(row.cells[column.index]) for row in rows)
        if column.source is None and (column.header or any(cells)):
            meaning, unit = _meaning(table, used.get(column.index), column)
            fault = table.column_faults.get(column.index, "")
            columns.append(ColumnReading(column_letter(column.index), column.header, meaning, unit, cells, fault))
    return Reading(
        table.grid.file,
        table.grid.sheet,
        tuple(columns),
        tuple(row.number for row in rows),
        tuple(f"{reason} ({rows_listed(numbers)})" for reason, numbers in table.left_out.items()),
        _choices(table),
        tuple(map(reading_of, others)),
    )


def _meaning(table: Table, used: Column | None, column: Column) -> tuple[str, str]:
    # An import that stopped early has used no column yet, and says what the headers are known as.
    used = used or (column if column.field in FIELDS and not table.is_settled else None)
    if not used:
        return IGNORE if column.field == IGNORE or not column.header else KEEP, ""
    kind, title = used.kind, FIELDS["remainingQuantity" if used.counts_rest else used.field].title
    unit = used.unit or table.shop.settings.units.get(kind) or _USUAL_UNITS.get(kind, "")
    unit = symbol_of(kind, unit) + "/pc" * (used.per_piece and kind == "duration") if unit and kind in SYMBOLS else ""
    return f"{used.machine or used.center} {title.lower()}" if used.center else title, unit


def _choices(table: Table) -> dict[str, tuple[str, ...]]:
    units = {kind: tuple(SYMBOLS[kind]) for kind in ("length", "area")}
    units["duration"] = ("s", "min", "h", "d", "s/pc", "min/pc", "h/pc")
    hidden = ("timeOfDay", *["leadDuration"] * (not table.shop.outside_centers))
    choices = {field.title: units.get(field.kind, ()) for name, field in FIELDS.items() if name not in hidden}
    for center in table.shop.problem.work_centers:
        fields = (FIELDS[name] for name in CENTER_WORDS if name not in ("pieceDuration", "leadDuration"))
        choices |= {f"{center.id} {field.title.lower()}": units.get(field.kind, ()) for field in fields}
    return choices
