"""An export repeats a transfer quantity along the whole route. It can hold only between two job operations."""

from collections.abc import Sequence

from sheetshop_tables.jobs.orders import Order
from sheetshop_tables.structure.table import Table


def settle_overlaps(table: Table, orders: Sequence[Order]) -> None:
    if not any(column.field == "transferQuantity" for column in table.used):
        return
    whole = {*table.shop.sheet_centers, *table.shop.outside_centers}
    for steps in (order.steps for order in orders):
        for at, step in enumerate(steps):
            is_last = at + 1 == len(steps)
            if step.more.transfer_quantity and (is_last or step.center in whole or steps[at + 1].center in whole):
                steps[at] = step._replace(more=step.more._replace(transfer_quantity=0))
                if not is_last:
                    story = "a lot leaves a sheet whole, and goes to a supplier and back whole"
                    table.note(f"{story}, whatever its transfer quantity", step.row.number)
