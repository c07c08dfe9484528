"""Which tabs the workbook has, and what they are called."""

import re
from collections.abc import Iterator

from sheetshop_papers.contents import (
    cost_list,
    overview,
    people_lists,
    sheet_lists,
    steel_orders,
    supplier_lists,
    work_lists,
)
from sheetshop_papers.contents.table import Table
from sheetshop_papers.plan.plan import Plan
from sheetshop_papers.text import visible

TAB_NAME_LENGTH = 31  # in UTF-16 units
# Excel allows an apostrophe within a name, but readers of print ranges stumble over it, and over a comma.
_NOT_IN_A_TAB_NAME = re.compile(r"[\[\]:*?/\\',]|(?<=_)[xX](?=[0-9a-fA-F]{4}_)")


def workbook(plan: Plan) -> bytes:
    """An XLSX file: summary, jobs, steel, costs, and a list for each machine, person and supplier at work."""
    from sheetshop_papers.documents.xlsx_tabs import WorkbookWriter  # openpyxl is slow to import

    book, taken = WorkbookWriter(plan), {"summary", "history"}  # Excel keeps the second for itself
    book.add_summary("Summary")
    for table in _tables(plan):
        book.add_table(_tab_name(table.title, taken), table)
    return book.saved()


def _tables(plan: Plan) -> Iterator[Table]:
    yield overview.front(plan)
    if plan.is_timed or plan.label_names:
        yield work_lists.jobs(plan)
    if plan.is_timed:
        yield work_lists.late_jobs(plan, by_cause=True)
    if plan.sheets:
        yield from (sheet_lists.material(plan), sheet_lists.sheets(plan))
    if steel_orders.is_planned(plan):
        yield from (one for one in (steel_orders.to_order(plan), steel_orders.deliveries(plan)) if one.rows)
    if plan.has_prices:
        yield cost_list.costs(plan)
    if plan.is_timed:
        yield overview.machine_load(plan)
        yield from [people_lists.load(plan)] if plan.resources else ()
        yield from (work_lists.dispatch_list(plan, machine) for machine in plan.own_machines if machine.tasks)
        yield from (people_lists.work_list(plan, resource) for resource in people_lists.at_work(plan))
        yield from supplier_lists.lists(plan)


def _tab_name(title: str, taken: set[str]) -> str:
    """Legal, and new to `taken`, which it joins."""
    legal, suffix, count = _NOT_IN_A_TAB_NAME.sub("_", visible(title)).strip() or "_", "", 1
    while True:
        room = TAB_NAME_LENGTH - len(suffix)
        name = legal.encode("utf-16-le")[: 2 * room].decode("utf-16-le", "ignore").rstrip() + suffix
        if (folded := name.upper().casefold()) not in taken:
            taken.add(folded)
            return name
        count += 1
        suffix = f" ({count})"
