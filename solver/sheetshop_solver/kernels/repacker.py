"""The least steel for each family, whatever it does to time: annealing by ruin and recreate, on sheets alone.

The local search moves a lot or two, and each move must be timed. That cannot reach a plan on other sizes of sheet.
"""

import math

from sheetshop_solver.kernels.packing.fit import set_type
from sheetshop_solver.kernels.packing.lots import put_on, set_quantity, take_off
from sheetshop_solver.kernels.packing.refill import empty_some, refill
from sheetshop_solver.kernels.runtime.jit import Records, inline, kernel, routine
from sheetshop_solver.kernels.runtime.pointers import borrow
from sheetshop_solver.kernels.state.chance import below, chance, uniform
from sheetshop_solver.kernels.state.data import NONE, Data
from sheetshop_solver.kernels.state.draft import AREA, VIOLATION, Draft, begin_move, task_of, undo_move
from sheetshop_solver.kernels.state.genes import ALONE, SHARED, Genes, alone_gene, encode
from sheetshop_solver.kernels.state.trial import Trial
from sheetshop_solver.parameters import PARAMETERS

REPACKING = PARAMETERS.repacking


@inline
def _setup_outlay(data: Data, family: Records) -> float:
    """What the setups of one more sheet add to the total, if that counts money."""
    outlay, lot = 0.0, data.lots[family.first_lot]
    for index in range(lot.first_operation, lot.end_operation if data.sheet_rules[0].cost_total == AREA else 0):
        center = data.centers[data.operations[index].center]
        outlay += data.operations[index].setup * data.rates[center.first_machine]
    return float(round(outlay))


@inline
def _costs(data: Data, sheet: Records, setup: float) -> tuple[float, float]:
    """Its outlay, and the credit for its spare room. That is convex, so that room gathers on one sheet."""
    if sheet.type == NONE:
        return 0.0, 0.0
    kind = data.sheet_types[sheet.type]
    return kind.outlay + setup, (kind.outlay + setup) * (1 - sheet.load / kind.capacity) ** 2


@inline
def _change(data: Data, draft: Draft, setup: float) -> tuple[float, float]:
    outlay = credit = 0.0
    for index in range(draft.state[0].saved_sheets):
        saved = draft.saved_sheets[index]
        before, after = _costs(data, saved, setup), _costs(data, draft.sheets[saved.id], setup)
        outlay, credit = outlay + after[0] - before[0], credit + after[1] - before[1]
    return outlay, credit


@routine
def _keep(data: Data, draft: Draft, family: Records) -> None:
    for index in range(family.first_lot, family.end_lot):
        best = draft.workspace.best[index]
        best.quantity, best.sheet, best.type = (
            draft.lots[index].quantity,
            draft.lots[index].sheet,
            draft.sheets[index].type,
        )
    draft.state[0].effort += (family.end_lot - family.first_lot) // 8


@routine
def _restore(data: Data, draft: Draft, family: Records) -> None:
    begin_move(draft)
    for index in range(family.first_lot, family.end_lot):
        while draft.sheets[index].lot_count:
            take_off(data, draft, draft.sheets[index].first_lot)
        set_type(data, draft, index, draft.workspace.best[index].type)
    for index in range(family.first_lot, family.end_lot):
        set_quantity(data, draft, index, draft.workspace.best[index].quantity)
        if draft.lots[index].quantity:
            put_on(data, draft, draft.workspace.best[index].sheet, index)


@inline
def _area_to_gain(data: Data, draft: Draft, family: Records) -> float:
    """At most. If the total counts money, there is no telling."""
    area = 0
    for sheet in range(family.first_lot, family.end_lot):
        area += data.sheet_types[draft.sheets[sheet].type].area if draft.sheets[sheet].type != NONE else 0
    counts_area = data.sheet_rules[0].cost_total != AREA and not draft.totals[VIOLATION]
    return float(area - family.least_area) if counts_area else math.inf


@routine
def _repack_family(data: Data, draft: Draft, trial: Trial, number: int, effort: int, gathers: bool) -> bool:
    """True if it takes less; with `gathers`, also if more of its spare room is on one sheet."""
    state, family, sheet = draft.state[0], data.families[number], data.sheet_rules[0].typical_outlay
    setup, end, to_gain = _setup_outlay(data, family), state.effort + effort, _area_to_gain(data, draft, family)
    hot = sheet * REPACKING.coolest * (REPACKING.hottest / REPACKING.coolest) ** uniform(draft)
    share, whole = REPACKING.most_credit * (0.2 + 0.8 * uniform(draft)), chance(draft, REPACKING.whole_family)
    outlay = credit = least = 0.0  # now, less that at first
    best = first = (draft.totals[VIOLATION], 0.0, 0.0)
    _keep(data, draft, family)
    while state.effort < end and -least < to_gain and not trial.stop[0]:
        begin_move(draft)
        empty_some(data, draft, number, whole)
        whole, state.effort = False, state.effort + 8
        if not refill(data, draft, trial, number, end):
            undo_move(data, draft)
            continue
        dearer, roomier = _change(data, draft, setup)
        margin = -hot * (end - state.effort) / effort * math.log(1 - uniform(draft))
        if (draft.totals[VIOLATION] - draft.totals_before[VIOLATION], dearer - share * roomier) > (0.0, margin):
            undo_move(data, draft)
            continue
        outlay, credit = outlay + dearer, credit + roomier
        now = (draft.totals[VIOLATION], outlay, -credit * gathers)
        if now < best:
            best, least = now, outlay
            _keep(data, draft, family)
    _restore(data, draft, family)
    return best < first


@routine
def _note_turns(data: Data, draft: Draft) -> None:
    """Of each lot's sheet. An empty lot has its job's latest."""
    for job in range(len(data.jobs)):
        latest = 0
        for noting in (False, True):
            lot = data.jobs[job].first_lot
            while lot != NONE:
                task = task_of(data, draft, data.lots[lot].first_operation)
                latest = latest if task == NONE else max(latest, draft.tasks[task].slot)
                if noting:
                    draft.workspace.best[lot].slot = latest if task == NONE else draft.tasks[task].slot
                lot = data.lots[lot].next_of_job


@routine
def _write_genes(data: Data, draft: Draft, family: Records, genes: Genes) -> None:
    """A sheet takes the turn of its earliest lot."""
    rules = data.rules[0]
    for lot in range(family.first_lot, family.end_lot if rules.divides else 0):
        genes[rules.first_quantity_gene + lot] = draft.lots[lot].quantity / data.parts[data.lots[lot].job].quantity
    for index in range(family.first_lot, family.end_lot):
        sheet, slot = draft.sheets[index], len(draft.slots) - 1
        lot = sheet.first_lot
        while lot != NONE:
            slot, lot = min(slot, draft.workspace.best[lot].slot), draft.lots[lot].next_on_sheet
        lot = sheet.first_lot
        while lot != NONE:
            for operation in range(data.lots[lot].first_operation, data.lots[lot].end_operation):
                genes[operation] = (slot + index / len(data.lots)) / len(draft.slots)
            genes[alone_gene(data, lot)] = ALONE if sheet.lot_count == 1 else SHARED
            if rules.typed:
                place = sheet.type - family.first_type
                genes[rules.first_type_gene + lot] = (place + 0.5) / (family.end_type - family.first_type)
            lot = draft.lots[lot].next_on_sheet


@kernel
def repack(data: Data, draft: Draft, trial: Trial, genes: Genes, effort: int, gathers: bool) -> bool:
    """Write a decoded draft into the genes, with the families that could be improved on new sheets. True if any was.

    The draft is spoiled, and must be decoded again.
    """
    data, draft, trial = borrow(data), borrow(draft), borrow(trial)
    encode(data, draft, genes)
    _note_turns(data, draft)
    lots, improved, start = 0, False, below(draft, len(data.families))
    for number in range(len(data.families)):
        family = data.families[number]
        lots += (family.end_lot - family.first_lot) * (not family.locked and _area_to_gain(data, draft, family) > 0)
    for turn in range(len(data.families)):  # the first has the pick of the stock
        number = (start + turn) % len(data.families)
        family = data.families[number]
        share = effort * (family.end_lot - family.first_lot) // max(1, lots)
        if not family.locked and _repack_family(data, draft, trial, number, share + 1, gathers):
            _write_genes(data, draft, family, genes)
            improved = True
    return improved
