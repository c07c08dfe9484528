"""The decoder's first half: from genes to lots on sheets. Each routine returns whether it had to repair them."""

from sheetshop_solver.kernels.packing.fit import choose_type, fits, holds, in_stock, set_type, share_machines
from sheetshop_solver.kernels.packing.lots import put_on, set_quantity, take_off
from sheetshop_solver.kernels.runtime.jit import inline, routine
from sheetshop_solver.kernels.state.changes import equal_sheet, set_hinted
from sheetshop_solver.kernels.state.data import NONE, Data
from sheetshop_solver.kernels.state.draft import (
    Draft,
)
from sheetshop_solver.kernels.state.genes import Genes, alone_gene, choice
from sheetshop_solver.kernels.timing.slots import sort_by_key
from sheetshop_solver.model.units import MOST_UNITS
from sheetshop_solver.parameters import PARAMETERS

PACKING = PARAMETERS.packing


@routine
def clear_sheets(data: Data, draft: Draft) -> None:
    for index in range(len(draft.stock_used)):
        draft.stock_used[index] = 0
    for index in range(len(data.lots)):
        lot, sheet = draft.lots[index], draft.sheets[index]
        lot.id, lot.sheet, lot.saved_in = index, NONE, 0
        sheet.id, sheet.first_lot, sheet.type, sheet.hinted = index, NONE, NONE, NONE
        sheet.load = sheet.arrival = sheet.lot_count = sheet.saved_in = sheet.long_side = sheet.short_side = 0


@routine
def _divide_job(data: Data, draft: Draft, genes: Genes, job: int) -> bool:
    """As the genes say if that adds up and each lot fits a sheet, else in the plainest way."""
    part, total, sound, lot = data.parts[job], 0, True, data.jobs[job].first_lot
    while lot != NONE:
        if not data.families[data.lots[lot].family].locked:
            quantity = round(genes[data.rules[0].first_quantity_gene + lot] * part.quantity)
            set_quantity(data, draft, lot, quantity)
            total, sound = total + quantity, sound and (quantity <= part.most_per_sheet or fits(data, draft, lot, lot))
        lot = data.lots[lot].next_of_job
    if sound and total == part.to_cut:
        return False
    lot = data.jobs[job].first_lot
    while lot != NONE:
        set_quantity(data, draft, lot, data.lots[lot].quantity)
        lot = data.lots[lot].next_of_job
    return True


@routine
def divide_jobs(data: Data, draft: Draft, genes: Genes) -> bool:
    repaired = False
    for lot in range(len(data.lots)):
        set_quantity(data, draft, lot, data.lots[lot].quantity)
    for job in range(len(data.jobs)):
        if data.parts[job].divisible:
            repaired |= _divide_job(data, draft, genes, job)
    return repaired


@routine
def _give_type(data: Data, draft: Draft, genes: Genes, sheet: int) -> bool:
    """Whether a sheet's lots can share it. If so it gets the type that its gene names, or else the best there is."""
    family = data.families[data.lots[sheet].family]
    if family.restricted and not share_machines(data, draft, draft.sheets[sheet].first_lot):
        return False
    former = draft.sheets[sheet].type + 0
    set_type(data, draft, sheet, NONE)
    if data.rules[0].typed:
        wanted = choice(genes[data.rules[0].first_type_gene + sheet], family.first_type, family.end_type)
        if in_stock(data, draft, wanted) and holds(data, draft, sheet, wanted):
            set_type(data, draft, sheet, wanted)
            return True
    return choose_type(data, draft, sheet, former, True)


@inline
def _sheet_to_join(data: Data, draft: Draft, place: int, count: int) -> int:
    """The sheet nearest in turn that has room for the lot at `place` in the order, or NONE."""
    first = draft.order[place]
    job, times = data.jobs[data.lots[data.operations[first].owner].job], data.times[first]
    if job.first_dependent < job.end_dependent or times.first_predecessor < times.end_predecessor:
        return NONE  # its turn must not change
    for away in range(1, PACKING.neighbours_tried + 1):
        for other in (place - away, place + away):
            sheet = draft.lots[data.operations[draft.order[other]].owner].sheet if 0 <= other < count else NONE
            if sheet != NONE and fits(data, draft, sheet, data.operations[first].owner):
                return int(sheet)
    return NONE


@routine
def _batch_family(data: Data, draft: Draft, genes: Genes, family: int) -> bool:
    """Put a family's lots on sheets, each named after the lot that opens it."""
    count, repaired = 0, False
    for lot in range(data.families[family].first_lot, data.families[family].end_lot):
        if data.families[family].locked:
            put_on(data, draft, data.families[family].first_lot, lot)
        elif draft.lots[lot].quantity:
            draft.order[count] = data.lots[lot].first_operation
            count += 1
    sort_by_key(draft, count)
    place = 0
    while place < count:
        sheet, end = data.operations[draft.order[place]].owner, place + 1
        while end < count and draft.keys[draft.order[end]] == draft.keys[draft.order[place]]:
            end += 1
        if end > place + 1 or genes[alone_gene(data, sheet)] >= 0.5:
            # All at once: the packer may lay out a set of lots and yet fail on some of them.
            for member in range(place, end):
                if draft.sheets[sheet].load <= MOST_UNITS:
                    put_on(data, draft, sheet, data.operations[draft.order[member]].owner)
            while not _give_type(data, draft, genes, sheet):
                lot, repaired = draft.sheets[sheet].first_lot, True
                take_off(data, draft, lot)
                draft.lots[lot].sheet = NONE
        place = end
    for place in range(count):
        lot = data.operations[draft.order[place]].owner
        if draft.lots[lot].sheet == NONE:
            sheet = _sheet_to_join(data, draft, place, count)
            repaired |= sheet == NONE
            sheet = lot if sheet == NONE else sheet
            put_on(data, draft, sheet, lot)
            _give_type(data, draft, genes, sheet)
    return repaired


@routine
def fill_sheets(data: Data, draft: Draft, genes: Genes) -> bool:
    """The draft's keys must hold the turns."""
    repaired = False
    for family in range(len(data.families)):
        repaired |= _batch_family(data, draft, genes, family)
    for sheet in range(len(data.lots) if data.rules[0].hinted else 0):
        set_hinted(data, draft, sheet, equal_sheet(data, draft, sheet))
    return repaired
