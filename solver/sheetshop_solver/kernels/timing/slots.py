"""Give the tasks evenly spaced slots in order of their start, and renew the guides that moves look things up in."""

from sheetshop_solver.kernels.runtime.jit import inline, routine
from sheetshop_solver.kernels.state.changes import recount_changes
from sheetshop_solver.kernels.state.data import NONE, Data
from sheetshop_solver.kernels.state.draft import EARLINESS, SLOTS_PER_TASK, TARDINESS, Draft, begin_move, head
from sheetshop_solver.kernels.state.works import is_outside
from sheetshop_solver.kernels.timing.duties import thread_duties
from sheetshop_solver.kernels.timing.forecast import set_stakes
from sheetshop_solver.kernels.timing.stale import mark_stale
from sheetshop_solver.kernels.timing.times import retime, start_time
from sheetshop_solver.kernels.timing.totals import tally


@routine
def sort_by_key(draft: Draft, count: int) -> None:
    """A stable merge sort of the first `count` in the order. numpy's own would allocate."""
    items, keys, spare, width = draft.order, draft.keys, draft.spare, 1
    while width < count:
        for first in range(0, count - width, 2 * width):
            right, end = first + width, min(first + 2 * width, count)
            if keys[items[right - 1]] <= keys[items[right]]:
                continue
            for left in range(width):
                spare[left] = items[first + left]
            left, place = 0, first
            while left < width:
                if right < end and keys[items[right]] < keys[spare[left]]:
                    items[place] = items[right]
                    right += 1
                else:
                    items[place] = spare[left]
                    left += 1
                place += 1
        width *= 2


@inline
def give_slots(draft: Draft) -> None:
    count = draft.state[0].task_count
    spacing = max(SLOTS_PER_TASK, (len(draft.slots) - 2) // (count + 2))
    for index in range(count):
        task = draft.order[index]
        draft.tasks[task].slot = (index + 1) * spacing
        draft.slots[(index + 1) * spacing] = task


@inline
def _line_up_sheets(data: Data, draft: Draft) -> None:
    for family in range(len(data.families)):
        draft.sheets_in_use[family] = 0
    for index in range(draft.state[0].task_count):
        operation = data.operations[draft.order[index]]
        if operation.on_sheet and operation.leads:
            family = data.lots[operation.owner].family
            draft.sheets[operation.owner].turn = draft.sheets_in_use[family]
            draft.sheets_in_use[family] += 1
    for family in range(len(data.families)):
        first, turn = data.families[family].first_lot, draft.sheets_in_use[family]
        for sheet in range(first, data.families[family].end_lot):
            if draft.sheets[sheet].lot_count == 0:
                draft.sheets[sheet].turn = turn
                turn += 1
            draft.lineup[first + draft.sheets[sheet].turn] = sheet


@inline
def _line_up_at_suppliers(data: Data, draft: Draft) -> None:
    """A task there may have passed others, since it need not wait for them. So each goes to the back, in turn."""
    for place in range(draft.state[0].task_count):
        task = draft.tasks[draft.order[place]]
        if is_outside(data, task.id):
            draft.tasks[task.before].after, draft.tasks[task.after].before = task.after, task.before
            last = draft.tasks[head(data, task.machine) + 1]
            task.before, task.after = last.before, last.id
            draft.tasks[last.before].after = task.id
            last.before = task.id


@inline
def _set_landmarks(data: Data, draft: Draft) -> None:
    machines, stretch_length = len(data.machines), draft.state[0].slots_per_landmark
    for machine in range(machines):
        task = head(data, machine)
        for stretch in range(len(draft.landmarks) // machines):
            middle = min(stretch * stretch_length + stretch_length // 2, len(draft.slots) - 1)
            while draft.tasks[draft.tasks[task].after].slot < middle:
                task = draft.tasks[task].after
            draft.landmarks[stretch * machines + machine] = task


@routine
def settle(data: Data, draft: Draft) -> None:
    """After tidying, a pool serves its tasks in the order of their starts, which may let some start sooner."""
    if len(draft.roster.members):
        begin_move(draft)
        for place in range(draft.state[0].task_count):
            mark_stale(draft, draft.order[place], True)
        draft.roster.state[0].reassigns = False
        retime(data, draft)
        tally(data, draft)


@routine
def tidy(data: Data, draft: Draft) -> None:
    state = draft.state[0]
    state.task_count = 0
    for slot in range(len(draft.slots)):
        task = draft.slots[slot]
        if task != NONE:
            draft.order[state.task_count], draft.keys[task], draft.slots[slot] = (
                task,
                start_time(data, draft, task),
                NONE,
            )
            state.task_count += 1
    sort_by_key(draft, state.task_count)
    give_slots(draft)
    if data.rules[0].works:
        _line_up_at_suppliers(data, draft)
        thread_duties(data, draft)
    _line_up_sheets(data, draft)
    _set_landmarks(data, draft)
    set_stakes(data, draft)
    if data.rules[0].hinted:
        recount_changes(data, draft)
    draft.totals[TARDINESS] = draft.totals[EARLINESS] = 0.0  # summed afresh, so that rounding errors never pile up
    for index in range(len(data.jobs)):
        job, completion = data.jobs[index], draft.jobs[index].completion
        draft.totals[TARDINESS] += job.weight * max(0, completion - job.due)
        draft.totals[EARLINESS] += job.early_weight * max(0, job.due - completion)
    state.effort += 4 * state.task_count
