"""Put lifted jobs back where they seem to cost least."""

import math

from sheetshop_solver.kernels.chance import pop_loose, uniform
from sheetshop_solver.kernels.jit import inline, step
from sheetshop_solver.kernels.plan import LIFTED, Plan, is_task
from sheetshop_solver.kernels.sequencing import any_machine, last_before, link, work_on
from sheetshop_solver.kernels.shifts import finish_time
from sheetshop_solver.kernels.shop import NO_CLASS, NONE, Shop, changeover
from sheetshop_solver.kernels.timing import complete, ready_time, sources

GAPS_TRIED = 10  # on each machine
MACHINES_TRIED = 4
PIN_FACTOR = 100  # pushing a pin breaks a rule


@inline
def _best_gap(shop: Shop, plan: Plan, index: int, machine: int, push_cost: float) -> tuple[float, int]:
    """The place on a machine where a lifted task seems to cost least: its own lateness, and the push to the next."""
    operation, latest_end = shop.operations[index], shop.times[index].latest_end
    ready, work = ready_time(shop, plan, index), work_on(shop, plan, index, machine)
    before = last_before(shop, plan, machine, sources(shop, plan, index)[1])
    least, best = math.inf, before
    if work == NONE:
        return least, best
    while is_task(shop, plan.tasks[before].after) and plan.tasks[plan.tasks[before].after].end <= ready:
        before = plan.tasks[before].after
    for _ in range(GAPS_TRIED):
        previous = plan.tasks[before]
        setup = changeover(shop, operation.center, previous.leaves_class, operation.setup_class)
        end = finish_time(shop, machine, max(ready, previous.end), setup + work)
        cost = shop.jobs[operation.owner].urgency * max(0, end - latest_end) + 0.02 * push_cost * (end - ready)
        if cost >= least:
            break
        after = previous.after
        if is_task(shop, after):
            leaves_class = previous.leaves_class if operation.setup_class == NO_CLASS else operation.setup_class
            length = changeover(shop, operation.center, leaves_class, shop.operations[after].setup_class)
            push = max(0, finish_time(shop, machine, end, length + plan.tasks[after].work) - plan.tasks[after].end)
            pinned = not shop.rules[0].plain and shop.times[after].pinned_end != NONE
            cost += push_cost * push * (PIN_FACTOR if pinned else 1)
        if cost < least:
            least, best = cost, before
        if not is_task(shop, after):
            break
        before = after
    plan.state[0].effort += 4
    return least, best


@step
def bound_loose_jobs(shop: Shop, plan: Plan) -> None:
    """Count each lifted job as complete at the earliest time that it could be."""
    for index in range(plan.state[0].loose):
        job = plan.loose[index]
        task = shop.jobs[job].first_operation
        while plan.tasks[task].slot != LIFTED:
            task += 1
        operation = shop.operations[task]
        least = shop.centers[operation.center].setup + operation.duration + shop.times[task].tail
        complete(shop, plan, job, ready_time(shop, plan, task) + least)


@step
def put_back_loose_jobs(shop: Shop, plan: Plan, typical_weight: float) -> bool:
    while plan.state[0].loose:
        job = shop.jobs[pop_loose(plan)]
        push_cost = typical_weight * (0.1 + 4 * uniform(plan) ** 2)
        for task in range(job.first_operation, job.end_operation):
            if plan.tasks[task].slot != LIFTED:
                continue
            center = shop.centers[shop.operations[task].center]
            machines = center.end_machine - center.first_machine
            least, best = math.inf, NONE
            for turn in range(min(machines, MACHINES_TRIED)):
                machine = center.first_machine + turn if machines <= MACHINES_TRIED else any_machine(shop, plan, task)
                cost, before = _best_gap(shop, plan, task, machine, push_cost)
                if cost < least:
                    least, best = cost, before
            if not link(shop, plan, task, best):
                return False
    return True
