"""The schedule that the local search works on, and the journal that takes back a move.

Each machine's tasks form a linked list between a head and a tail. Each task also has a *slot* in one sparse array,
after every task that it waits for. Slots keep the plan free of cycles, and give the order in which to re-time it.

A family never needs more sheets than it has jobs, so sheet `s` borrows job `s`'s number and the numbers of its
sheet operations, whether or not that job is on it. Task `t` is thus described by operation `t`.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sheetshop_solver.kernels.jit import Records, inline
from sheetshop_solver.kernels.shop import NONE, Shop

SLOTS_PER_TASK = 8
LIFTED = -1  # the slot of a task that is on no machine

TASK = np.dtype(
    [
        ("end", "i8"),
        ("work", "i8"),  # on its machine, with the centre's setup but without the changeover
        ("release", "i8"),
        ("slot", "i4"),
        ("machine", "i4"),
        ("before", "i4"),  # its neighbours on the machine
        ("after", "i4"),
        ("source", "i4"),  # the task that hands it the work; a machine's head if there is none
        ("leaves_class", "i4"),
        ("id", "i4"),
        ("saved_in", "i4"),  # the last move that wrote it to the journal
    ],
    align=True,
)
LOT = np.dtype(
    [
        ("tardiness", "f8"),  # weighted
        ("sheet", "i4"),
        ("next_on_sheet", "i4"),
        ("id", "i4"),
        ("saved_in", "i4"),
    ],
    align=True,
)
SHEET = np.dtype(
    [
        ("load", "i8"),
        ("area", "i8"),  # of its type, in mm²; 0 while it is empty
        ("long_side", "f8"),  # the longest and the widest of its parts
        ("short_side", "f8"),
        ("type", "i4"),
        ("first_job", "i4"),
        ("job_count", "i4"),
        ("turn", "i4"),  # its place in the line-up
        ("id", "i4"),
        ("saved_in", "i4"),
    ],
    align=True,
)
STATE = np.dtype(
    [
        ("random", "u8"),
        ("tardiness", "f8"),
        ("area", "i8"),  # of all sheets in use, in mm²
        ("tardiness_before", "f8"),
        ("area_before", "i8"),
        ("effort", "i8"),  # about one for each task timed: a clock that is the same on every machine
        ("move", "i8"),
        ("saved_tasks", "i8"),
        ("saved_lots", "i8"),
        ("saved_sheets", "i8"),
        ("loose_jobs", "i8"),
        ("first_stale", "i8"),  # bounds on the slots that need re-timing
        ("last_stale", "i8"),
        ("last_hopeful", "i8"),  # past this slot, re-timing can only make tasks later
        ("task_count", "i8"),  # in the order
        ("slots_per_landmark", "i8"),
    ],
    align=True,
)


class Plan(NamedTuple):
    state: Records  # one record
    tasks: Records  # one for each operation, then each machine's head and tail
    lots: Records  # by job
    sheets: Records
    slots: NDArray[np.int32]  # the task in each slot, or NONE
    stale: NDArray[np.uint64]  # a bit for each slot
    loose: NDArray[np.int32]  # jobs that a move has taken off their sheets, or off their machines
    saved_tasks: Records
    saved_lots: Records
    saved_sheets: Records
    keys: NDArray[np.float64]  # by task, for sorting
    spare: NDArray[np.int32]
    # Guides, as of the last tidying. Moves may outdate them.
    order: NDArray[np.int32]  # the tasks by start time
    lineup: NDArray[np.int32]  # for each family, its sheets in use by start time and then the empty ones
    sheets_in_use: NDArray[np.int32]  # by family
    landmarks: NDArray[np.int32]  # for each stretch of slots and each machine, a task to start walking from


def new_plan(shop: Shop) -> Plan:
    operations, machines, jobs = len(shop.operations), len(shop.initial_classes), len(shop.jobs)
    slots = (operations + 2) * SLOTS_PER_TASK
    state = np.zeros(1, STATE)
    state["slots_per_landmark"] = 2 * SLOTS_PER_TASK * machines
    return Plan(
        state=state,
        tasks=np.zeros(operations + 2 * machines, TASK),
        lots=np.zeros(jobs, LOT),
        sheets=np.zeros(jobs, SHEET),
        slots=np.zeros(slots, np.int32),
        stale=np.zeros(slots // 64 + 1, np.uint64),
        loose=np.zeros(jobs, np.int32),
        saved_tasks=np.zeros(operations + 2 * machines, TASK),
        saved_lots=np.zeros(jobs, LOT),
        saved_sheets=np.zeros(jobs, SHEET),
        keys=np.zeros(operations),
        spare=np.zeros(operations, np.int32),
        order=np.zeros(operations, np.int32),
        lineup=np.zeros(jobs, np.int32),
        sheets_in_use=np.zeros(len(shop.families), np.int32),
        landmarks=np.zeros((slots // int(state["slots_per_landmark"][0]) + 1) * machines, np.int32),
    )


@inline
def head(shop: Shop, machine: int) -> int:
    return len(shop.operations) + 2 * machine


@inline
def is_task(shop: Shop, task: int) -> bool:
    """False for a machine's head or tail."""
    return task < len(shop.operations)


@inline
def _save(records: Records, index: int, journal: Records, length: int, move: int) -> int:
    if records[index].saved_in == move:
        return length
    journal[length] = records[index]
    records[index].saved_in = move
    return length + 1


@inline
def edit_task(plan: Plan, task: int) -> Records:
    """A task's record, saved so that it may be changed."""
    state = plan.state[0]
    state.saved_tasks = _save(plan.tasks, task, plan.saved_tasks, state.saved_tasks, state.move)
    return plan.tasks[task]


@inline
def edit_lot(plan: Plan, job: int) -> Records:
    state = plan.state[0]
    state.saved_lots = _save(plan.lots, job, plan.saved_lots, state.saved_lots, state.move)
    return plan.lots[job]


@inline
def edit_sheet(plan: Plan, sheet: int) -> Records:
    state = plan.state[0]
    state.saved_sheets = _save(plan.sheets, sheet, plan.saved_sheets, state.saved_sheets, state.move)
    return plan.sheets[sheet]


@inline
def begin_move(plan: Plan) -> None:
    """Keep the plan as it is, and start a new journal."""
    state = plan.state[0]
    state.move += 1
    state.saved_tasks = state.saved_lots = state.saved_sheets = state.loose_jobs = 0
    state.tardiness_before, state.area_before = state.tardiness, state.area


@inline
def forget_stale(plan: Plan) -> None:
    state = plan.state[0]
    for word in range(state.first_stale >> 6, (state.last_stale >> 6) + 1):
        plan.stale[word] = 0
    state.first_stale, state.last_stale, state.last_hopeful = len(plan.slots), 0, 0


@inline
def undo_move(plan: Plan) -> None:
    state = plan.state[0]
    for index in range(state.saved_tasks):
        saved = plan.saved_tasks[index]
        slot = plan.tasks[saved.id].slot
        if slot != saved.slot:
            if slot != LIFTED and plan.slots[slot] == saved.id:
                plan.slots[slot] = NONE
            if saved.slot != LIFTED:
                plan.slots[saved.slot] = saved.id
        plan.tasks[saved.id] = saved
    for index in range(state.saved_lots):
        plan.lots[plan.saved_lots[index].id] = plan.saved_lots[index]
    for index in range(state.saved_sheets):
        plan.sheets[plan.saved_sheets[index].id] = plan.saved_sheets[index]
    state.tardiness, state.area = state.tardiness_before, state.area_before
    forget_stale(plan)


@inline
def push_loose(plan: Plan, job: int) -> None:
    state = plan.state[0]
    plan.loose[state.loose_jobs] = job
    state.loose_jobs += 1
