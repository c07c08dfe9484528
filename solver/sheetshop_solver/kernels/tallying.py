"""The totals that depend on tasks rather than on jobs. A plain plan has none."""

from sheetshop_solver.kernels.jit import Records, inline, step
from sheetshop_solver.kernels.plan import ENERGY, LIFTED, MAKESPAN, MOVEMENT, VIOLATION, Plan, head, is_task
from sheetshop_solver.kernels.shifts import worked_until
from sheetshop_solver.kernels.shop import Shop


@inline
def _count(shop: Shop, plan: Plan, task: Records, detail: Records, sign: int) -> None:
    if task.slot != LIFTED:
        machine = shop.machines[task.machine]
        plan.totals[VIOLATION] += sign * detail.overrun
        plan.totals[MOVEMENT] += sign * detail.movement
        plan.totals[ENERGY] += sign * detail.length * (machine.power - machine.idle_power)


@step
def idle_energy(shop: Shop, plan: Plan) -> float:
    """What the machines would draw if they idled from their first task's start to their last one's end."""
    energy = 0.0
    for machine in range(len(shop.machines)):
        first, last = plan.tasks[head(shop, machine)].after, plan.tasks[head(shop, machine) + 1].before
        if is_task(shop, first) and shop.machines[machine].idle_power:
            span = worked_until(shop, machine, plan.tasks[last].end) - worked_until(
                shop, machine, plan.tasks[first].end
            )
            energy += shop.machines[machine].idle_power * (span + plan.details[first].length)
    return energy


@step
def tally(shop: Shop, plan: Plan) -> None:
    """Once for each move, when it has been re-timed."""
    state = plan.state[0]
    for index in range(state.saved_tasks):
        task = plan.saved_tasks[index].id
        _count(shop, plan, plan.saved_tasks[index], plan.saved_details[index], -1)
        _count(shop, plan, plan.tasks[task], plan.details[task], 1)
    if shop.rules[0].counts_energy:
        state.idle_energy = idle_energy(shop, plan)
        plan.totals[ENERGY] += state.idle_energy - state.idle_energy_before
    if shop.rules[0].counts_makespan:
        plan.totals[MAKESPAN] = 0
        for machine in range(len(shop.machines)):
            last = plan.tasks[head(shop, machine) + 1].before
            plan.totals[MAKESPAN] = max(plan.totals[MAKESPAN], plan.tasks[last].end)
