"""Give the tasks evenly spaced slots in order of their start, and renew the guides that moves look things up in."""

from sheetshop_solver.kernels.forecasting import set_stakes
from sheetshop_solver.kernels.jit import inline, step
from sheetshop_solver.kernels.plan import EARLINESS, SLOTS_PER_TASK, TARDINESS, Plan, head
from sheetshop_solver.kernels.shop import NONE, Shop
from sheetshop_solver.kernels.timing import start_time


@step
def sort_by_key(plan: Plan, count: int) -> None:
    """A stable merge sort of the first `count` in the order. numpy's own would allocate."""
    items, keys, spare, width = plan.order, plan.keys, plan.spare, 1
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
def give_slots(plan: Plan) -> None:
    count = plan.state[0].task_count
    spacing = max(SLOTS_PER_TASK, (len(plan.slots) - 2) // (count + 2))
    for index in range(count):
        task = plan.order[index]
        plan.tasks[task].slot = (index + 1) * spacing
        plan.slots[(index + 1) * spacing] = task


@inline
def _line_up_sheets(shop: Shop, plan: Plan) -> None:
    for family in range(len(shop.families)):
        plan.sheets_in_use[family] = 0
    for index in range(plan.state[0].task_count):
        operation = shop.operations[plan.order[index]]
        if operation.on_sheet and operation.leads:
            family = shop.lots[operation.owner].family
            plan.sheets[operation.owner].turn = plan.sheets_in_use[family]
            plan.sheets_in_use[family] += 1
    for family in range(len(shop.families)):
        first, turn = shop.families[family].first_lot, plan.sheets_in_use[family]
        for sheet in range(first, shop.families[family].end_lot):
            if plan.sheets[sheet].lot_count == 0:
                plan.sheets[sheet].turn = turn
                turn += 1
            plan.lineup[first + plan.sheets[sheet].turn] = sheet


@inline
def _set_landmarks(shop: Shop, plan: Plan) -> None:
    machines, stretch_length = len(shop.machines), plan.state[0].slots_per_landmark
    for machine in range(machines):
        task = head(shop, machine)
        for stretch in range(len(plan.landmarks) // machines):
            middle = min(stretch * stretch_length + stretch_length // 2, len(plan.slots) - 1)
            while plan.tasks[plan.tasks[task].after].slot < middle:
                task = plan.tasks[task].after
            plan.landmarks[stretch * machines + machine] = task


@step
def tidy(shop: Shop, plan: Plan) -> None:
    state = plan.state[0]
    state.task_count = 0
    for slot in range(len(plan.slots)):
        task = plan.slots[slot]
        if task != NONE:
            plan.order[state.task_count], plan.keys[task], plan.slots[slot] = task, start_time(shop, plan, task), NONE
            state.task_count += 1
    sort_by_key(plan, state.task_count)
    give_slots(plan)
    _line_up_sheets(shop, plan)
    _set_landmarks(shop, plan)
    set_stakes(shop, plan)
    plan.totals[TARDINESS] = plan.totals[EARLINESS] = 0.0  # summed afresh, so that rounding errors never pile up
    for index in range(len(shop.jobs)):
        job, completion = shop.jobs[index], plan.jobs[index].completion
        plan.totals[TARDINESS] += job.weight * max(0, completion - job.due)
        plan.totals[EARLINESS] += job.early_weight * max(0, job.due - completion)
    state.effort += 4 * state.task_count
