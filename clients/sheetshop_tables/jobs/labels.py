"""The user's other columns travel with their jobs, as text."""

from collections.abc import Iterator, Sequence

from sheetshop_tables import limits
from sheetshop_tables.formats.grids import Row, as_shown
from sheetshop_tables.headers import Column
from sheetshop_tables.jobs.orders import Order
from sheetshop_tables.outcome.reading import IGNORE
from sheetshop_tables.structure.table import Table


def add_labels(orders: Sequence[Order], tables: Sequence[Table]) -> None:
    """`tables` are the job table, and then those that were joined to it."""
    names: set[str] = set()
    room = limits.LABEL_TEXT_IN_ALL
    for table in tables:
        rows = [order.rows if table is tables[0] else order.joined.get(table, []) for order in orders]
        for name, column in _named(table, table is tables[0]):
            texts = [_text(own, column.index) for own in rows]
            size = sum(len(name) + len(text) for text in texts if text)
            if size > room or (size and len(names | {name}) > limits.LABELS):
                table.note(f"column {column.name} is left out, as the jobs have as many labels as they can take")
            elif size:
                room -= size
                names.add(name)
                for order, text in zip(orders, texts, strict=True):
                    if len(text) > limits.LABEL_TEXT:
                        table.note(f"texts in column {column.name} are cut to {limits.LABEL_TEXT:,} characters")
                    if text:
                        order.labels.setdefault(name, text[: limits.LABEL_TEXT])


def _named(table: Table, is_main: bool) -> Iterator[tuple[str, Column]]:
    """A part's code comes along though it is used, unless it is the job's id. So does its drawing's name."""
    code = table.fields.get("item") if is_main and table.fields.keys() & {"id", "label"} else None
    columns = [column for column in table.unused() if column.header and column.field != IGNORE]
    seen = set()
    for column in sorted(
        [*columns, *filter(None, [code, table.fields.get("drawing")])],
        key=lambda one: one.field not in ("item", "label"),
    ):
        name = " ".join(column.header.split())[: limits.LABEL_NAME - 10]
        yield f"{name} ({column.letter})" if name in seen else name, column
        seen.add(name)


def _text(rows: list[Row], index: int) -> str:
    """What the rows of one job say, each thing once."""
    if len(rows) == 1:
        return as_shown(rows[0].cells[index])
    return "; ".join(filter(None, map(as_shown, dict.fromkeys([row.cells[index] for row in rows]))))
