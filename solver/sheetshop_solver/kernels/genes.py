"""From a plan to the real-valued genes that differential evolution varies. All lie between 0 and 1.

Every operation has a *turn*, which orders all tasks, and a *machine* gene. Every lot has an *alone* gene. Lots of a
family whose first turns are equal share a sheet. Any other lot gets a sheet of its own if its alone gene is set, and
else joins the sheet nearest in turn. Where the problem calls for them, lots also have a *quantity* and a sheet *type*
gene, and operations a *hold* gene. Every schedule without needless idle time can be written so.
"""

import numpy as np
from numpy.typing import NDArray

from sheetshop_solver.kernels.jit import inline, step
from sheetshop_solver.kernels.plan import Plan, task_of
from sheetshop_solver.kernels.shop import NONE, Shop

Genes = NDArray[np.float64]

ALONE, SHARED = 0.75, 0.25


def gene_count(shop: Shop) -> int:
    return int(shop.rules["first_hold_gene"][0] + shop.rules["waits"][0] * len(shop.operations))


@inline
def machine_gene(shop: Shop, operation: int) -> int:
    return len(shop.operations) + operation


@inline
def alone_gene(shop: Shop, lot: int) -> int:
    return 2 * len(shop.operations) + lot


@inline
def choice(gene: float, first: int, end: int) -> int:
    return first + min(int(gene * (end - first)), end - first - 1)


@inline
def _gene_for(chosen: int, first: int, end: int) -> float:
    return (chosen - first + 0.5) / (end - first)


@step
def encode(shop: Shop, plan: Plan, genes: Genes) -> None:
    """The genes of empty lots are left as they were, but for their quantity."""
    rules = shop.rules[0]
    for operation in range(len(shop.operations)):
        task, center = task_of(shop, plan, operation), shop.centers[shop.operations[operation].center]
        if task == NONE:
            continue
        genes[operation] = plan.tasks[task].slot / len(plan.slots)
        machine = plan.tasks[task].machine
        genes[machine_gene(shop, operation)] = _gene_for(machine, center.first_machine, center.end_machine)
        if rules.waits:
            genes[rules.first_hold_gene + operation] = plan.details[task].hold / rules.longest_hold
    for index in range(len(shop.lots)):
        lot, family = plan.lots[index], shop.families[shop.lots[index].family]
        if rules.divides:
            genes[rules.first_quantity_gene + index] = lot.quantity / shop.parts[shop.lots[index].job].quantity
        if lot.quantity and not family.locked:
            sheet = plan.sheets[lot.sheet]
            genes[alone_gene(shop, index)] = ALONE if sheet.lot_count == 1 else SHARED
            if rules.limited:
                genes[rules.first_type_gene + index] = _gene_for(sheet.type, family.first_type, family.end_type)
    plan.state[0].effort += len(shop.operations) // 2
