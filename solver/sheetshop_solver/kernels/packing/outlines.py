"""Ask the nester whether lots fit a sheet by their outlines."""

from sheetshop_solver.kernels.runtime.calls import call
from sheetshop_solver.kernels.runtime.jit import inline, routine
from sheetshop_solver.kernels.state.data import NONE, Data
from sheetshop_solver.kernels.state.draft import Draft
from sheetshop_solver.kernels.state.question import FILL, NO, RECALL


@inline
def has_nester(draft: Draft) -> bool:
    return len(draft.workspace.link.question) > 0


@routine
def ask(data: Data, draft: Draft, first: int, end: int, type_index: int, way: int) -> int:
    """Of the lots from `first` to before `end`. The layout of the last one's sheet is the base."""
    link, kind, lot, sheet = draft.workspace.link, data.sheet_types[type_index], first, NONE
    question = link.question[0]
    question.way, question.count, question.length, question.width = way, 0, kind.inner_length, kind.inner_width
    while lot != end:
        wanted = link.wanted[question.count]
        wanted.shape, wanted.count = link.shapes[data.lots[lot].job], draft.lots[lot].quantity
        question.count += 1
        sheet, lot = draft.lots[lot].sheet, draft.lots[lot].next_on_sheet
    question.base = NO if sheet == NONE else link.layouts[sheet]
    return call(question.function, question.nest)


@inline
def is_known_or_hoped(data: Data, draft: Draft, first: int, type_index: int) -> bool:
    return has_nester(draft) and ask(data, draft, first, NONE, type_index, RECALL) != NO


@inline
def can_be_filled(data: Data, draft: Draft, first: int, type_index: int) -> bool:
    """A move that hopes leaves this until it is kept."""
    if not has_nester(draft) or draft.workspace.link.question[0].hope:
        return False
    return ask(data, draft, first, NONE, type_index, FILL) != NO


@routine
def note_layout(data: Data, draft: Draft, index: int) -> None:
    """Of a sheet that is sure. A lot beyond its plain grid is noted alone too, since the decoder asks about it so."""
    sheet, layouts = draft.sheets[index], draft.workspace.link.layouts
    found = NO if sheet.type == NONE else ask(data, draft, sheet.first_lot, NONE, sheet.type, RECALL)
    layouts[index], lot = found, sheet.first_lot if found != NO else NONE
    while lot != NONE:
        part, following = data.parts[data.lots[lot].job], draft.lots[lot].next_on_sheet
        if part.divisible and draft.lots[lot].quantity > part.most_per_sheet:
            ask(data, draft, lot, following, sheet.type, FILL)
        lot = following
