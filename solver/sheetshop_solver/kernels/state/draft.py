"""The schedule that the local search works on, and the journal that takes back a move.

Each machine's tasks form a linked list between a head and a tail. Each task also has a *slot* in one sparse array,
after every task that it waits for. Slots keep the draft free of cycles, and give the order in which to re-time it.

A family never needs more sheets than it has lots, so sheet `s` borrows lot `s`'s number and the numbers of its
operations, whether or not that lot is on it. Task `t` is thus described by operation `t`.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sheetshop_solver.kernels.runtime.jit import Records, inline
from sheetshop_solver.kernels.state.data import NONE, Data, record
from sheetshop_solver.kernels.state.steel import LOT_STATE, SHEET_STATE
from sheetshop_solver.kernels.state.works import Roster, new_roster
from sheetshop_solver.kernels.state.workspace import Workspace, workspace_for

SLOTS_PER_TASK = 8
LIFTED = -1  # the slot of a task that is on no machine

# A draft's totals. Area is that of its sheets, in mm²; energy is in kW·s; a violation is in seconds.
# Drift is by how much jobs are complete later than in the hint. It keeps work that has slack from sliding for nothing.
# If cost is an objective and waste is not, AREA counts the money, so that the search trades it as it would steel.
AREA, TARDINESS, EARLINESS, ENERGY, MAKESPAN, COST, CHANGES, DRIFT, VIOLATION = range(9)
TOTALS = 9

TASK = record(
    end="i8",
    work="i8",  # on its machine, with its setup but without the changeover
    release="i8",
    slot="i4",
    machine="i4",
    before="i4",  # its neighbours on the machine
    after="i4",
    source="i4",  # the task that hands it the work; one of them, if it joins
    leaves_class="i4",
    turn="i4",  # in the hint; NONE for new work, and on a sheet that is not as it was
    moved="i4",  # 1 if it counts as a change
    id="i4",
    saved_in="i4",  # the last move that wrote it to the journal
)
DETAIL = record(  # by task, and saved with it; a plain draft has no use for them
    transfer="i8",
    hold="i8",  # it is deliberately not started before this
    length="i8",  # in working time
    charge="f8",  # for its machine's time, as the totals have it
    overrun="i8",  # by which a pin cannot be kept, or the task passes the horizon
)
STAKE = record(
    pressure="f8",  # the weight of the late jobs on whose critical path it lies: what each second more would cost
    latest_end="i8",  # at which it adds no tardiness
)
JOB = record(completion="i8", id="i4", saved_in="i4")
STATE = record(
    random="u8",
    effort="i8",  # about one for each task timed: a clock that is the same on every machine
    move="i8",
    saved_tasks="i8",
    saved_jobs="i8",
    saved_lots="i8",
    saved_sheets="i8",
    loose="i8",
    first_stale="i8",  # bounds on the slots that need re-timing
    last_stale="i8",
    last_hopeful="i8",  # past this slot, re-timing can only make tasks later
    task_count="i8",  # in the order
    late_count="i8",
    moved_count="i8",
    slots_per_landmark="i8",
    idle_energy="f8",
    idle_energy_before="f8",
)


class Draft(NamedTuple):
    state: Records  # one record
    totals: NDArray[np.float64]
    tasks: Records  # one for each operation, then each machine's head and tail, then the source of those without one
    details: Records
    jobs: Records
    lots: Records
    sheets: Records
    stock_used: NDArray[np.int64]  # by the problem's sheet type
    slots: NDArray[np.int32]  # the task in each slot, or NONE
    stale: NDArray[np.uint64]  # a bit for each slot
    loose: NDArray[np.int32]  # lots that a move has taken off their sheets; later in it, jobs taken off their machines
    roster: Roster
    # The journal.
    totals_before: NDArray[np.float64]
    saved_tasks: Records
    saved_details: Records
    saved_jobs: Records
    saved_lots: Records
    saved_sheets: Records
    # Room to sort and to nest in.
    keys: NDArray[np.float64]  # by task
    spare: NDArray[np.int32]
    chain: NDArray[np.int32]  # by task
    workspace: Workspace
    # Guides, as of the last tidying. Moves may outdate them.
    order: NDArray[np.int32]  # the tasks by start time
    stakes: Records  # by task
    late_jobs: NDArray[np.int32]
    moved_tasks: NDArray[np.int32]
    lineup: NDArray[np.int32]  # for each family, its sheets in use by start time and then the empty ones
    sheets_in_use: NDArray[np.int32]  # by family
    landmarks: NDArray[np.int32]  # for each stretch of slots and each machine, a task to start walking from


def new_draft(data: Data) -> Draft:
    operations, machines, jobs, lots = len(data.operations), len(data.machines), len(data.jobs), len(data.lots)
    tasks, slots = operations + 2 * machines + 1, (operations + 2) * SLOTS_PER_TASK
    state = np.zeros(1, STATE)
    state["slots_per_landmark"] = 2 * SLOTS_PER_TASK * machines
    return Draft(
        state=state,
        totals=np.zeros(TOTALS),
        tasks=np.zeros(tasks, TASK),
        details=np.zeros(tasks, DETAIL),
        jobs=np.zeros(jobs, JOB),
        lots=np.zeros(lots, LOT_STATE),
        sheets=np.zeros(lots, SHEET_STATE),
        stock_used=np.zeros(data.sheet_types["index"].max(initial=0) + 1, np.int64),
        slots=np.zeros(slots, np.int32),
        stale=np.zeros(slots // 64 + 1, np.uint64),
        loose=np.zeros(jobs + lots, np.int32),
        roster=new_roster(data, tasks, slots, SLOTS_PER_TASK),
        totals_before=np.zeros(TOTALS),
        saved_tasks=np.zeros(tasks, TASK),
        saved_details=np.zeros(0 if data.rules["plain"][0] else tasks, DETAIL),
        saved_jobs=np.zeros(jobs, JOB),
        saved_lots=np.zeros(lots, LOT_STATE),
        saved_sheets=np.zeros(lots, SHEET_STATE),
        keys=np.zeros(operations),
        spare=np.zeros(operations, np.int32),
        chain=np.zeros(operations, np.int32),
        workspace=workspace_for(data, state["effort"]),
        order=np.zeros(operations, np.int32),
        stakes=np.zeros(tasks, STAKE),
        late_jobs=np.zeros(jobs, np.int32),
        moved_tasks=np.zeros(operations, np.int32),
        lineup=np.zeros(lots, np.int32),
        sheets_in_use=np.zeros(len(data.families), np.int32),
        landmarks=np.zeros((slots // int(state["slots_per_landmark"][0]) + 1) * machines, np.int32),
    )


@inline
def head(data: Data, machine: int) -> int:
    return len(data.operations) + 2 * machine


@inline
def is_task(data: Data, task: int) -> bool:
    """False for a machine's head or tail."""
    return task < len(data.operations)


@inline
def task_of(data: Data, draft: Draft, operation: int) -> int:
    """The task that does an operation: for that of a lot, its sheet's. NONE if the lot is empty."""
    if not data.operations[operation].on_sheet:
        return operation
    lot = data.operations[operation].owner
    if draft.lots[lot].quantity == 0:
        return NONE
    return int(operation - data.lots[lot].first_operation + data.lots[draft.lots[lot].sheet].first_operation)


@inline
def fixed_setup(data: Data, draft: Draft, task: int) -> int:
    """A task's setup without the changeover. A sheet takes the longest among its lots."""
    operation = data.operations[task]
    if not (data.rules[0].sheet_setups and operation.on_sheet):
        return int(operation.setup)
    longest, lot = 0, draft.sheets[operation.owner].first_lot
    while lot != NONE:
        own = data.operations[data.lots[lot].first_operation + task - data.lots[operation.owner].first_operation]
        longest, lot = max(longest, own.setup), draft.lots[lot].next_on_sheet
    return longest


@inline
def _save(records: Records, index: int, journal: Records, length: int, move: int) -> int:
    if records[index].saved_in == move:
        return length
    journal[length] = records[index]
    records[index].saved_in = move
    return length + 1


@inline
def save_task(draft: Draft, task: int) -> None:
    """Without its details."""
    state = draft.state[0]
    state.saved_tasks = _save(draft.tasks, task, draft.saved_tasks, state.saved_tasks, state.move)


@inline
def edit_task(draft: Draft, task: int) -> Records:
    """A task's record, saved with its details so that they may be changed."""
    state = draft.state[0]
    if len(draft.saved_details) and draft.tasks[task].saved_in != state.move:
        draft.saved_details[state.saved_tasks] = draft.details[task]
        if len(draft.roster.timings):
            draft.roster.saved_timings[state.saved_tasks] = draft.roster.timings[task]
    save_task(draft, task)
    return draft.tasks[task]


@inline
def edit_duty(draft: Draft, duty: int) -> Records:
    roster, state = draft.roster, draft.roster.state[0]
    if len(roster.members) and roster.duties[duty].saved_in != draft.state[0].move:
        for member in range(state.width):
            roster.saved_members[state.saved_duties * state.width + member] = roster.members[
                duty * state.width + member
            ]
    state.saved_duties = _save(roster.duties, duty, roster.saved_duties, state.saved_duties, draft.state[0].move)
    return roster.duties[duty]


@inline
def edit_job(draft: Draft, job: int) -> Records:
    state = draft.state[0]
    state.saved_jobs = _save(draft.jobs, job, draft.saved_jobs, state.saved_jobs, state.move)
    return draft.jobs[job]


@inline
def edit_lot(draft: Draft, lot: int) -> Records:
    state = draft.state[0]
    state.saved_lots = _save(draft.lots, lot, draft.saved_lots, state.saved_lots, state.move)
    return draft.lots[lot]


@inline
def edit_sheet(draft: Draft, sheet: int) -> Records:
    state = draft.state[0]
    state.saved_sheets = _save(draft.sheets, sheet, draft.saved_sheets, state.saved_sheets, state.move)
    return draft.sheets[sheet]


@inline
def begin_move(draft: Draft) -> None:
    """Keep the draft as it is, and start a new journal."""
    state = draft.state[0]
    state.move += 1
    state.saved_tasks = state.saved_jobs = state.saved_lots = state.saved_sheets = state.loose = 0
    state.idle_energy_before, draft.roster.state[0].saved_duties = state.idle_energy, 0
    for total in range(TOTALS):
        draft.totals_before[total] = draft.totals[total]


@inline
def forget_stale(draft: Draft) -> None:
    state = draft.state[0]
    for word in range(state.first_stale >> 6, (state.last_stale >> 6) + 1):
        draft.stale[word] = 0
    state.first_stale, state.last_stale, state.last_hopeful = len(draft.slots), 0, 0


@inline
def undo_move(data: Data, draft: Draft) -> None:
    state = draft.state[0]
    for index in range(state.saved_tasks):
        saved = draft.saved_tasks[index]
        slot = draft.tasks[saved.id].slot
        if slot != saved.slot:
            if slot != LIFTED and draft.slots[slot] == saved.id:
                draft.slots[slot] = NONE
            if saved.slot != LIFTED:
                draft.slots[saved.slot] = saved.id
        draft.tasks[saved.id] = saved
    for index in range(state.saved_tasks if len(draft.saved_details) else 0):
        draft.details[draft.saved_tasks[index].id] = draft.saved_details[index]
    for index in range(state.saved_tasks if len(draft.roster.timings) else 0):
        draft.roster.timings[draft.saved_tasks[index].id] = draft.roster.saved_timings[index]
    roster, width = draft.roster, draft.roster.state[0].width
    for index in range(roster.state[0].saved_duties):
        duty = roster.saved_duties[index].id
        roster.duties[duty] = roster.saved_duties[index]
        for member in range(width if len(roster.members) else 0):
            roster.members[duty * width + member] = roster.saved_members[index * width + member]
    for index in range(state.saved_jobs):
        draft.jobs[draft.saved_jobs[index].id] = draft.saved_jobs[index]
    for index in range(state.saved_lots):
        draft.lots[draft.saved_lots[index].id] = draft.saved_lots[index]
    for index in range(state.saved_sheets):
        saved = draft.saved_sheets[index]
        if draft.sheets[saved.id].type != NONE:
            draft.stock_used[data.sheet_types[draft.sheets[saved.id].type].index] -= 1
        if saved.type != NONE:
            draft.stock_used[data.sheet_types[saved.type].index] += 1
        draft.sheets[saved.id] = saved
    state.idle_energy = state.idle_energy_before
    for total in range(TOTALS):
        draft.totals[total] = draft.totals_before[total]
    forget_stale(draft)


@inline
def push_loose(draft: Draft, item: int) -> None:
    state = draft.state[0]
    draft.loose[state.loose] = item
    state.loose += 1
