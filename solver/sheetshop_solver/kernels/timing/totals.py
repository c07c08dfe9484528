"""The totals that depend on tasks rather than on jobs. A plain draft has none."""

from sheetshop_solver.kernels.runtime.jit import Records, inline, routine
from sheetshop_solver.kernels.state.data import Data
from sheetshop_solver.kernels.state.draft import ENERGY, LIFTED, MAKESPAN, VIOLATION, Draft, head, is_task
from sheetshop_solver.kernels.state.works import is_outside
from sheetshop_solver.kernels.timing.charges import charge
from sheetshop_solver.kernels.timing.shifts import worked_until


@inline
def _count(data: Data, draft: Draft, task: Records, detail: Records, sign: int) -> None:
    if task.slot != LIFTED:
        machine = data.machines[task.machine]
        draft.totals[VIOLATION] += sign * detail.overrun
        draft.totals[ENERGY] += sign * detail.length * (machine.power - machine.idle_power)


@routine
def idle_energy(data: Data, draft: Draft) -> float:
    """What the machines would draw if they idled from their first task's start to their last one's end."""
    energy = 0.0
    for machine in range(len(data.machines)):
        first, last = draft.tasks[head(data, machine)].after, draft.tasks[head(data, machine) + 1].before
        if is_task(data, first) and data.machines[machine].idle_power:
            began = worked_until(data, machine, draft.tasks[first].end) - draft.details[first].length
            if data.rules[0].works:  # it may have paused for its crew
                began = worked_until(data, machine, draft.roster.timings[first].start)
            energy += data.machines[machine].idle_power * (worked_until(data, machine, draft.tasks[last].end) - began)
    return energy


@routine
def tally(data: Data, draft: Draft) -> None:
    """Once for each move, when it has been re-timed."""
    state = draft.state[0]
    for index in range(state.saved_tasks):
        task = draft.saved_tasks[index].id
        _count(data, draft, draft.saved_tasks[index], draft.saved_details[index], -1)
        _count(data, draft, draft.tasks[task], draft.details[task], 1)
    if data.sheet_rules[0].charged:
        charge(data, draft)
    if data.rules[0].counts_energy:
        state.idle_energy = idle_energy(data, draft)
        draft.totals[ENERGY] += state.idle_energy - state.idle_energy_before
    if data.rules[0].counts_makespan:
        draft.totals[MAKESPAN] = 0
        for machine in range(len(data.machines)):
            last = draft.tasks[head(data, machine) + 1].before
            draft.totals[MAKESPAN] = max(draft.totals[MAKESPAN], draft.tasks[last].end)
            while is_task(data, last) and is_outside(data, last):  # at a supplier, any may end last
                draft.totals[MAKESPAN] = max(draft.totals[MAKESPAN], draft.tasks[last].end)
                last = draft.tasks[last].before
