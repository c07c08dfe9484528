"""Where the money goes."""

from collections import defaultdict
from typing import NamedTuple

from sheetshop_papers.contents.table import Column, Kind, Table, table
from sheetshop_papers.plan.plan import Plan
from sheetshop_papers.text import listed

MATERIALS_NAMED = 6


class _Item(NamedTuple):
    name: str
    what: str
    cost: float
    kilograms: float | None = None
    seconds: int | None = None


def costs(plan: Plan) -> Table:
    by_material = defaultdict(list)
    for sheet in plan.sheets.values():
        by_material[sheet.lots[0][0].job.material].append(sheet)
    items = [
        _Item(name, "Sheets", sum(one.price for one in sheets), kilograms=sum(one.kilograms for one in sheets))
        for name, sheets in sorted(by_material.items())
    ]
    for machine in plan.machines.values():
        if paid := [task for task in machine.tasks if task.cost]:
            what, seconds = "Supplier" if machine.is_outside else "Machine", sum(task.seconds for task in paid)
            items.append(_Item(machine.id, what, sum(task.cost for task in paid), seconds=seconds))
    columns: list[Column[_Item]] = [
        Column("For", Kind.NAME, lambda one: one.name),
        Column("Kind", Kind.NAME, lambda one: one.what),
        Column("Weight", Kind.MASS, lambda one: one.kilograms, optional=True),
        Column("Setup and work", Kind.DURATION, lambda one: one.seconds, optional=True),
        Column(plan.in_money("Cost"), Kind.MONEY, lambda one: one.cost, summed=True),
        Column("Share", Kind.SHARE, lambda one: one.cost / (plan.metrics.cost or 1)),
    ]
    about = "Whole sheets, and the hours of the machines that have a rate, but for work that has started."
    if free := sorted({sheet.lots[0][0].job.material for sheet in plan.sheets.values() if not sheet.has_price}):
        about += f" Sheets of {listed(free, MATERIALS_NAMED)} have no price, and count as nothing."
    return table("Costs", about, items, columns)
