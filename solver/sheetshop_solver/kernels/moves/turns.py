"""Find a task its slot among those of other machines, which matters once they share people or tools.

A unit serves its duties in the order of the slots and fills no gaps. So that order should be the order of the starts.
"""

from sheetshop_solver.kernels.runtime.jit import inline, routine
from sheetshop_solver.kernels.state.chance import chance, uniform
from sheetshop_solver.kernels.state.data import NONE, Data
from sheetshop_solver.kernels.state.draft import Draft
from sheetshop_solver.kernels.timing.times import ready_time
from sheetshop_solver.parameters import PARAMETERS

CREWS = PARAMETERS.crews


@inline
def likely_ready(data: Data, draft: Draft, task: int, work: int) -> int:
    """`ready_time`, but so late that the task will not run out of parts which come in batches."""
    ready = ready_time(data, draft, task)
    if not data.rules[0].works or not data.steps[task].batch_before or data.steps[task].last_batch != NONE:
        return ready
    step = data.steps[task]
    ahead = work - work * step.batch_before // step.ordered
    return int(max(ready, draft.tasks[task - 1].end + draft.details[task].transfer - ahead))


@routine
def slot_in_time(data: Data, draft: Draft, time: int, low: int, high: int) -> int:
    """The slot from `low` to `high` that follows the tasks which start by about a time."""
    if chance(draft, CREWS.out_of_turn):
        time += int((2 * uniform(draft) - 1) * CREWS.reach * data.rules[0].typical_duration)
    while low < high:
        middle = probe = (low + high) >> 1
        while probe < high and draft.slots[probe] == NONE:
            probe += 1
        if probe < high and draft.roster.timings[draft.slots[probe]].start <= time:
            low = probe + 1
        else:
            high = middle
    draft.state[0].effort += 2
    return low
