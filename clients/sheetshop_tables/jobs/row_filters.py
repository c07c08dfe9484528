"""Which orders are left out: those not enabled, those of a skipped status, and what a cut list buys or saws."""

from sheetshop_tables.formats.grids import squashed
from sheetshop_tables.jobs.orders import Order, read_values
from sheetshop_tables.jobs.progress import Progress
from sheetshop_tables.outcome.wording import quoted, setting
from sheetshop_tables.structure.cells import Cells
from sheetshop_tables.vocabulary.words import CANCELLED, FINISHED, OTHER_GOODS, SHEET_GOODS

FILTERS = ("enabled", "status", "materialType")
_ENDED = FINISHED | CANCELLED | {"stopped"}


def wanted_orders(cells: Cells, orders: list[Order], progress: Progress) -> list[Order]:
    table = cells.table
    columns = {name: table.fields[name] for name in FILTERS if name in table.fields}
    if not columns and not progress.is_reported:
        return orders
    read_values(cells, orders, columns)
    skipped = set(map(squashed, table.shop.settings.skip_statuses))
    wanted = []
    for order in orders:
        status, kind = (order.values.get(name) or "" for name in ("status", "materialType"))
        rows = [row.number for row in order.rows]
        if order.values.get("enabled") is False:
            table.skip("skipped, as not enabled", *rows)
        elif status and squashed(status) in skipped:
            table.skip(f"skipped, as the status is {quoted(status)}", *rows)
        elif progress.is_skipped(order):
            table.skip("skipped, as every operation has a status that is skipped", *rows)
        elif squashed(kind) in OTHER_GOODS:
            table.skip(f"skipped, as {quoted(kind)} is not cut from sheets", *rows)
        else:
            if squashed(status) in _ENDED and not (progress.is_reported and squashed(status) in FINISHED):
                table.note(f"planned, though {quoted(status)}; to skip them, set {setting('skipStatuses')}", rows[0])
            if kind and squashed(kind) not in SHEET_GOODS:
                table.note(f"{quoted(kind)} is taken to be cut from sheets", rows[0])
            wanted.append(order)
    return wanted
