"""Count the changes from the hint: its sheets that are no longer as they were, and the tasks out of its order.

The tasks that are not marked as moved always stand in the hint's order on the hint's machines. So the count is never
too low, and a move updates it by looking at a task's neighbours. Tidying marks the fewest tasks that will do.
"""

from sheetshop_solver.kernels.runtime.jit import inline, routine
from sheetshop_solver.kernels.state.data import NONE, Data
from sheetshop_solver.kernels.state.draft import CHANGES, LIFTED, Draft, edit_sheet, edit_task, head, is_task


@inline
def stays(draft: Draft, task: int) -> bool:
    """Whether a task marks a place in the hint's order. A machine's head and tail do."""
    return bool(draft.tasks[task].turn != NONE and not draft.tasks[task].moved)


@routine
def is_change(draft: Draft, turn: int, before: int, after: int) -> bool:
    """Whether a task with this turn would count as moved between two neighbours."""
    if turn == NONE:
        return False
    while not stays(draft, before):
        before = draft.tasks[before].before
    while not stays(draft, after):
        after = draft.tasks[after].after
    return not draft.tasks[before].turn < turn < draft.tasks[after].turn


@inline
def count_place(draft: Draft, index: int) -> None:
    """For a task that has just come to its place, and is in the journal."""
    task = draft.tasks[index]
    task.moved = is_change(draft, task.turn, task.before, task.after)
    draft.totals[CHANGES] += task.moved


@inline
def forget_place(draft: Draft, index: int) -> None:
    draft.totals[CHANGES] -= draft.tasks[index].moved
    draft.tasks[index].moved = 0


@routine
def sheet_with_same_lots(data: Data, draft: Draft, sheet: int) -> int:
    """Among those of the hint, or NONE."""
    lot = draft.sheets[sheet].first_lot
    hinted = NONE if lot == NONE or not data.rules[0].hinted else data.lots[lot].hinted_sheet
    if hinted == NONE or data.hinted_sheets[hinted].lot_count != draft.sheets[sheet].lot_count:
        return NONE
    while lot != NONE:
        if data.lots[lot].hinted_sheet != hinted or data.lots[lot].hinted_quantity != draft.lots[lot].quantity:
            return NONE
        lot = draft.lots[lot].next_on_sheet
    return int(hinted)


@inline
def equal_sheet(data: Data, draft: Draft, sheet: int) -> int:
    hinted = sheet_with_same_lots(data, draft, sheet)
    return hinted if hinted != NONE and data.hinted_sheets[hinted].type == draft.sheets[sheet].type else NONE


@routine
def set_hinted(data: Data, draft: Draft, sheet: int, hinted: int) -> None:
    """Let a sheet stand for one of the hint's, or for NONE. Its tasks take on the turns of that sheet's."""
    draft.totals[CHANGES] += (draft.sheets[sheet].hinted != NONE) - (hinted != NONE)
    edit_sheet(draft, sheet).hinted = hinted
    first = data.lots[sheet].first_operation
    theirs = first if hinted == NONE else data.lots[data.hinted_sheets[hinted].first_lot].first_operation
    for stage in range(data.lots[sheet].end_operation - first):
        task = edit_task(draft, first + stage)
        forget_place(draft, first + stage)
        task.turn = NONE if hinted == NONE else data.times[theirs + stage].hinted_turn
        if task.slot != LIFTED:
            count_place(draft, first + stage)


@routine
def match_changed_sheets(data: Data, draft: Draft) -> None:
    """All let go first, since one may have taken over the lots of another."""
    for index in range(draft.state[0].saved_sheets):
        sheet = draft.saved_sheets[index].id
        if draft.sheets[sheet].hinted != equal_sheet(data, draft, sheet):
            set_hinted(data, draft, sheet, NONE)
    for index in range(draft.state[0].saved_sheets):
        sheet = draft.saved_sheets[index].id
        if draft.sheets[sheet].hinted != equal_sheet(data, draft, sheet):
            set_hinted(data, draft, sheet, equal_sheet(data, draft, sheet))


@inline
def _mark_fewest(data: Data, draft: Draft, machine: int) -> None:
    """All but a longest rising run of turns, found by patience sorting."""
    ends, longest, index = draft.spare, 0, draft.tasks[head(data, machine)].after
    while is_task(data, index):
        task = draft.tasks[index]
        task.moved = task.turn != NONE
        if data.machines[machine].first_turn < task.turn < data.machines[machine].last_turn:
            low, high = (longest if longest and draft.tasks[ends[longest - 1]].turn < task.turn else 0), longest
            while low < high:
                middle = (low + high) >> 1
                low, high = (middle + 1, high) if draft.tasks[ends[middle]].turn < task.turn else (low, middle)
            ends[low], draft.chain[index], longest = index, ends[low - 1] if low else NONE, max(longest, low + 1)
        index = task.after
    index = ends[longest - 1] if longest else NONE
    while index != NONE:
        draft.tasks[index].moved, index = 0, draft.chain[index]


@routine
def recount_changes(data: Data, draft: Draft) -> None:
    """Between moves. The order must hold the tasks."""
    for machine in range(len(data.machines)):
        _mark_fewest(data, draft, machine)
    state, lost = draft.state[0], len(data.hinted_sheets)
    state.moved_count = 0
    for place in range(state.task_count):
        if draft.tasks[draft.order[place]].moved:
            draft.moved_tasks[state.moved_count] = draft.order[place]
            state.moved_count += 1
    for sheet in range(len(draft.sheets)):
        lost -= draft.sheets[sheet].hinted != NONE
    draft.totals[CHANGES] = lost + state.moved_count
    state.effort += state.task_count
