"""What the machines' time costs: each task's setup and work, at its machine's rate."""

import numpy as np

from sheetshop_solver.kernels.runtime.jit import inline, kernel, routine
from sheetshop_solver.kernels.runtime.pointers import borrow
from sheetshop_solver.kernels.state.data import NO_CLASS, Data, changeover
from sheetshop_solver.kernels.state.draft import LIFTED, Draft, is_task


@inline
def _cost_of_task(data: Data, draft: Draft, index: int) -> float:
    task, operation = draft.tasks[index], data.operations[index]
    previous = max(NO_CLASS, draft.tasks[task.before].leaves_class)  # it has none until it is timed
    seconds = task.work + changeover(data, operation.center, previous, operation.setup_class)
    return float(data.rates[task.machine] * seconds)


@routine
def charge(data: Data, draft: Draft) -> None:
    """Bring the total up to date with the tasks that a move has touched so far. It is exact once they are re-timed.

    A lifted job will come back, so until then it costs what it did.
    """
    for place in range(draft.state[0].saved_tasks):
        index = draft.saved_tasks[place].id
        is_lifted = draft.tasks[index].slot == LIFTED
        if is_task(data, index) and (data.operations[index].on_sheet or not is_lifted):
            cost = 0.0 if is_lifted else np.rint(_cost_of_task(data, draft, index))
            draft.totals[data.sheet_rules[0].cost_total] += cost - draft.details[index].charge
            draft.details[index].charge = cost


@kernel
def machine_cost(data: Data, draft: Draft) -> float:
    """Of a draft that has just been decoded, whether or not cost is an objective."""
    data, draft = borrow(data), borrow(draft)
    cost = 0.0
    for place in range(draft.state[0].task_count):
        cost += _cost_of_task(data, draft, draft.order[place])
    return cost
