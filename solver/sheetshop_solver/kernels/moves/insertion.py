"""Put lifted jobs back where they seem to cost least."""

import math

from sheetshop_solver.kernels.moves.links import any_machine, hinted_place, last_before, link, work_on
from sheetshop_solver.kernels.moves.turns import likely_ready
from sheetshop_solver.kernels.runtime.jit import inline, routine
from sheetshop_solver.kernels.state.chance import pop_loose, uniform
from sheetshop_solver.kernels.state.changes import is_change
from sheetshop_solver.kernels.state.data import NO_CLASS, NONE, Data, changeover
from sheetshop_solver.kernels.state.draft import LIFTED, Draft, is_task
from sheetshop_solver.kernels.state.works import is_outside
from sheetshop_solver.kernels.timing.shifts import finish_time
from sheetshop_solver.kernels.timing.times import complete, ready_time, sources
from sheetshop_solver.parameters import PARAMETERS

INSERTION = PARAMETERS.insertion


@inline
def _own_cost(
    data: Data, draft: Draft, index: int, before: int, ready: int, work: int, push_cost: float
) -> tuple[float, int]:
    """Of a lifted task's lateness and waiting, if it went behind another; and its end there."""
    operation, previous = data.operations[index], draft.tasks[before]
    setup = changeover(data, operation.center, previous.leaves_class, operation.setup_class)
    end = finish_time(data, previous.machine, max(ready, previous.end), setup + work)
    cost = data.jobs[operation.owner].urgency * max(0, end - data.times[index].latest_end)
    return cost + INSERTION.wait_cost * push_cost * (end - ready), end


@inline
def _push(data: Data, draft: Draft, index: int, before: int, end: int, push_cost: float) -> float:
    """What it costs that the next task on the machine ends later."""
    operation, previous = data.operations[index], draft.tasks[before]
    after = previous.after
    if not is_task(data, after):
        return 0.0
    leaves_class = previous.leaves_class if operation.setup_class == NO_CLASS else operation.setup_class
    length = changeover(data, operation.center, leaves_class, data.operations[after].setup_class)
    push = max(0, finish_time(data, previous.machine, end, length + draft.tasks[after].work) - draft.tasks[after].end)
    pinned = not data.rules[0].plain and data.times[after].pinned_end != NONE
    return float(push_cost * push * (INSERTION.pin_factor if pinned else 1))


@routine
def _turn_at_supplier(
    data: Data, draft: Draft, index: int, earliest: int, push_cost: float, change_cost: float
) -> tuple[float, int]:
    """Behind those that go out before it, or in its place in the hint."""
    machine, turn, ready, before = (
        draft.tasks[earliest].machine,
        draft.tasks[index].turn,
        ready_time(data, draft, index),
        earliest,
    )
    while is_task(data, draft.tasks[before].after) and draft.roster.timings[draft.tasks[before].after].start <= ready:
        before = draft.tasks[before].after
    end = finish_time(data, machine, max(ready, data.machines[machine].free_time), work_on(data, draft, index, machine))
    cost = data.jobs[data.operations[index].owner].urgency * max(0, end - data.times[index].latest_end)
    cost += INSERTION.wait_cost * push_cost * (end - ready)
    if data.machines[machine].first_turn < turn < data.machines[machine].last_turn:
        home = hinted_place(data, draft, index, before)
        wait = abs(draft.roster.timings[home].start - draft.roster.timings[before].start)
        if draft.tasks[home].slot >= draft.tasks[earliest].slot and push_cost * wait <= change_cost:
            return cost, home
    return cost + change_cost * (turn != NONE), before


@inline
def _best_gap(
    data: Data, draft: Draft, index: int, machine: int, push_cost: float, change_cost: float
) -> tuple[float, int]:
    """The place on a machine where a lifted task seems to cost least: one of the first, or that in the hint."""
    work, turn = work_on(data, draft, index, machine), draft.tasks[index].turn
    ready = likely_ready(data, draft, index, work)
    before = earliest = last_before(data, draft, machine, sources(data, draft, index)[1])
    least, best = math.inf, before
    if work == NONE:
        return least, best
    if is_outside(data, index):
        return _turn_at_supplier(data, draft, index, before, push_cost, change_cost)
    while is_task(data, draft.tasks[before].after) and draft.tasks[draft.tasks[before].after].end <= ready:
        before = draft.tasks[before].after
    if data.machines[machine].first_turn < turn < data.machines[machine].last_turn:
        home = hinted_place(data, draft, index, before)
        if draft.tasks[home].slot >= draft.tasks[earliest].slot:
            cost, end = _own_cost(data, draft, index, home, ready, work, push_cost)
            least, best = cost + _push(data, draft, index, home, end, push_cost), home
    for _ in range(INSERTION.gaps_tried):
        cost, end = _own_cost(data, draft, index, before, ready, work, push_cost)
        if cost >= least:
            break
        after = draft.tasks[before].after
        cost += _push(data, draft, index, before, end, push_cost)
        if turn != NONE and cost < least and is_change(draft, turn, before, after):
            cost += change_cost
        if cost < least:
            least, best = cost, before
        if not is_task(data, after):
            break
        before = after
    draft.state[0].effort += 4
    return least, best


@routine
def bound_loose_jobs(data: Data, draft: Draft) -> None:
    """Count each lifted job as complete at the earliest time that it could be."""
    for index in range(draft.state[0].loose):
        job = draft.loose[index]
        task = data.jobs[job].first_operation
        while draft.tasks[task].slot != LIFTED:
            task += 1
        operation = data.operations[task]
        least = operation.setup + operation.duration + data.times[task].tail
        complete(data, draft, job, ready_time(data, draft, task) + least)


@routine
def put_back_loose_jobs(data: Data, draft: Draft, typical_weight: float, change_cost: float) -> bool:
    most = INSERTION.machines_tried
    while draft.state[0].loose:
        job = data.jobs[pop_loose(draft)]
        push_cost = typical_weight * (INSERTION.least_push_cost + INSERTION.push_cost_range * uniform(draft) ** 2)
        for task in range(job.first_operation, job.end_operation):
            if draft.tasks[task].slot != LIFTED:
                continue
            center = data.centers[data.operations[task].center]
            machines = center.end_machine - center.first_machine
            least, best = math.inf, NONE
            for turn in range(min(machines, most)):
                machine = center.first_machine + turn if machines <= most else any_machine(data, draft, task)
                cost, before = _best_gap(data, draft, task, machine, push_cost, change_cost)
                if cost < least:
                    least, best = cost, before
            if not link(data, draft, task, best):
                return False
    return True
