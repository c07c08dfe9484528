"""Tell the rows of data from totals, headings, remarks and footers. Every row that is skipped is noted."""

import math
import re
from collections import Counter

from sheetshop_tables.formats.grids import Cell, Row, Styled
from sheetshop_tables.outcome.reading import IGNORE, KEEP
from sheetshop_tables.structure.table import Table
from sheetshop_tables.vocabulary.words import any_of

_TOTAL = re.compile(rf"(grand |sub-? ?)?({any_of('total')})( ?[:(].*| [0-9]+ .*)?", re.I)
_REMARK = re.compile(r"#\s|//|```")
_FOOTER = re.compile(r"\S+\s+\S+\s+\S|(page|printed|exported|generated|source|notes?|end of)\b", re.I)
_GROUP = re.compile(r".+ \([0-9]+\)")  # Odoo heads a group with its name and size
_SUMMED = (
    "",
    IGNORE,
    KEEP,
    "quantity",
    "totalQuantity",
    "totalArea",
    "partAreaMm2",
    "duration",
    "setupDuration",
    "weight",
    "doneQuantity",
    "producedQuantity",
    "scrapQuantity",
    "remainingQuantity",
)


def data_rows(table: Table, header: Row, rows: list[Row]) -> list[Row]:
    end = len(rows)
    while end > 1 and _is_lone(rows[end - 1], _FOOTER):
        end -= 1
        table.skip("skipped below the table", rows[end].number)
    usual_width = Counter(len(row.cells) for row in (header, *rows)).most_common(1)[0][0]
    texts = [column.index for column in table.columns if column.field in ("material", "workCenterId", "item")]
    ids = [column.index for column in table.columns if column.field in ("id", "label") and column.index]
    firsts = [row.cells[0] or next((cell for cell in row.cells if cell != ""), "") for row in rows[:end]]
    labels = {*firsts, *(row.cells[at] for at in ids for row in rows if at < len(row.cells))}
    odd: set[Cell] = {
        cell for cell in labels if isinstance(cell, str) and (_TOTAL.fullmatch(cell) or _REMARK.match(cell))
    }
    odd.add(next(cell for cell in header.cells if cell != ""))
    plain_width = usual_width if usual_width <= len(header.cells) else -1
    data = []
    for row, first in zip(rows, firsts, strict=False):
        cells = row.cells
        if first not in odd and len(cells) == plain_width and (len(odd) == 1 or not ids):
            data.append(row)
        elif cells == header.cells:
            table.skip("skipped as a repeated header", row.number)
        elif _is_total(first, cells, texts) or (
            ids and any(_is_total(cells[at], cells, texts) for at in ids if at < len(cells))
        ):
            table.skip("skipped as a total", row.number)
        elif isinstance(first, str) and _REMARK.match(first) and _is_lone(row, _REMARK):
            table.skip("skipped as a remark", row.number)
        elif not table.grid.separator or _lines_up(table, row, header, usual_width):
            data.append(row)
    data = _without_headings(table, data)
    if len(data) > 2 and _is_bare_total(table, data[-1], data[:-1]):
        table.skip("skipped as a total", data.pop().number)
    if hidden := [row.number for row in data if row.number in table.grid.hidden_rows]:
        table.note("read, though hidden or filtered out", *hidden)
    return data


def _without_headings(table: Table, rows: list[Row]) -> list[Row]:
    """Such as `Week 2` in the column of ids. Where a job's id has a space too, they cannot be told from jobs."""
    columns = [column for column in table.columns if column.field == "id"]
    if not columns:
        return rows
    at = min(columns, key=lambda column: column.rank).index
    named = [row for row in rows if at < len(row.cells) and row.cells[at] != ""]
    spaced = [row for row in named if " " in str(row.cells[at]) and isinstance(row.cells[at], str)]
    if len(spaced) in (0, len(named)) or not all(_is_heading(table, row, at) for row in spaced):
        return rows
    table.skip("skipped as a heading", *(numbers := {row.number for row in spaced}))
    return [row for row in rows if row.number not in numbers]


def _is_heading(table: Table, row: Row, at: int) -> bool:
    others = [
        (one, cell) for one, cell in zip(table.columns, row.cells, strict=False) if one.index != at and cell != ""
    ]
    if not _GROUP.fullmatch(str(row.cells[at])):
        return not others
    return all(_number(cell) is not None and not one.center and one.field in _SUMMED for one, cell in others)


def _is_bare_total(table: Table, last: Row, above: list[Row]) -> bool:
    """A row without a label, whose every cell is the sum of those above. A part has a size, and a job a name."""
    filled = [(one, _number(cell)) for one, cell in zip(table.columns, last.cells, strict=False) if cell != ""]
    return any(one.field != "partAreaMm2" for one, _ in filled) and all(
        total is not None
        and one.field in _SUMMED
        and math.isclose(total, sum(_number(row.cells[one.index]) or 0 for row in above if one.index < len(row.cells)))
        for one, total in filled
    )


def _number(cell: Cell) -> float | None:
    if not isinstance(cell, str):
        return cell.value if isinstance(cell, Styled) else cell
    return float(cell.replace(",", ".")) if re.fullmatch("[0-9]+([.,][0-9]+)?", cell) else None


def _is_total(label: Cell, cells: list[Cell], texts: list[int]) -> bool:
    """A job may be called Total, but then it has a material or the like."""
    if not isinstance(label, str) or not _TOTAL.fullmatch(label):
        return False
    return all(cells[index] in ("", label) for index in texts if index < len(cells))


def _is_lone(row: Row, pattern: re.Pattern[str]) -> bool:
    filled = [cell for cell in row.cells if cell != ""]
    return (
        len(filled) == 1 and isinstance(filled[0], str) and bool(pattern.match(filled[0]) or _REMARK.match(filled[0]))
    )


def _lines_up(table: Table, row: Row, header: Row, usual_width: int) -> bool:
    """One separator too many moves every later value into the wrong column."""
    if len(row.cells) > max(usual_width, len(header.cells)) or any(row.cells[len(header.cells) :]):
        cause = f"has {len(row.cells)} cells where the header has {len(header.cells)}"
        table.refuse(row.number, None, f"{cause}; a value with {table.grid.separator!r} in it needs quotes around it")
        return False
    if len(row.cells) < usual_width:
        table.note("has fewer cells than the other rows; the missing ones were taken as the last", row.number)
    return True
