"""From a draft to the real-valued genes that differential evolution varies. All lie between 0 and 1.

Every operation has a *turn*, which orders all tasks, and a *machine* gene. Every lot has an *alone* gene. Lots of a
family whose first turns are equal share a sheet. Any other lot gets a sheet of its own if its alone gene is set, and
else joins the sheet nearest in turn. Where the problem calls for them, lots also have a *quantity* and a sheet *type*
gene, duties a *unit* gene, and operations a *hold* gene. Every schedule without needless idle time can be written so.
"""

import numpy as np
from numpy.typing import NDArray

from sheetshop_solver.kernels.runtime.jit import inline, routine
from sheetshop_solver.kernels.state.data import NONE, Data
from sheetshop_solver.kernels.state.draft import Draft, task_of

Genes = NDArray[np.float64]

ALONE, SHARED = 0.75, 0.25
ANY_UNIT = 0.0  # the decoder chooses


def gene_count(data: Data) -> int:
    return int(data.rules["first_hold_gene"][0] + data.rules["waits"][0] * len(data.operations))


@inline
def machine_gene(data: Data, operation: int) -> int:
    return len(data.operations) + operation


@inline
def alone_gene(data: Data, lot: int) -> int:
    return 2 * len(data.operations) + lot


@inline
def choice(gene: float, first: int, end: int) -> int:
    return first + min(int(gene * (end - first)), end - first - 1)


@inline
def _gene_for(chosen: int, first: int, end: int) -> float:
    return (chosen - first + 0.5) / (end - first)


@inline
def _encode_units(data: Data, draft: Draft, genes: Genes, operation: int, task: int) -> None:
    for own in range(data.steps[operation].first_duty, data.steps[operation].end_duty):
        duty = own - data.steps[operation].first_duty + data.steps[task].first_duty
        place = first = data.needs[duty].first_able + 0
        while data.able[place] != draft.roster.duties[duty].unit:
            place += 1
        genes[data.rules[0].first_unit_gene + own] = _gene_for(place, first, data.needs[duty].end_able)


@routine
def encode(data: Data, draft: Draft, genes: Genes) -> None:
    """The genes of empty lots are left as they were, but for their quantity."""
    rules = data.rules[0]
    for operation in range(len(data.operations)):
        task, center = task_of(data, draft, operation), data.centers[data.operations[operation].center]
        if task == NONE:
            continue
        genes[operation] = draft.tasks[task].slot / len(draft.slots)
        machine = draft.tasks[task].machine
        genes[machine_gene(data, operation)] = _gene_for(machine, center.first_machine, center.end_machine)
        if rules.staffed:
            _encode_units(data, draft, genes, operation, task)
        if rules.waits:
            genes[rules.first_hold_gene + operation] = draft.details[task].hold / rules.longest_hold
    for index in range(len(data.lots)):
        lot, family = draft.lots[index], data.families[data.lots[index].family]
        if rules.divides:
            genes[rules.first_quantity_gene + index] = lot.quantity / data.parts[data.lots[index].job].quantity
        if lot.quantity and not family.locked:
            sheet = draft.sheets[lot.sheet]
            genes[alone_gene(data, index)] = ALONE if sheet.lot_count == 1 else SHARED
            if rules.typed:
                genes[rules.first_type_gene + index] = _gene_for(sheet.type, family.first_type, family.end_type)
    draft.state[0].effort += len(data.operations) // 2
