"""Guess what a move will cost before it is worked out. Most moves lose, and re-timing is most of their work.

Tardiness is convex in the tasks' ends, so its slope gives an estimate that tends to be too low. The slopes are those of
the last tidying, which makes it no bound. It only ever drops a move: one that is kept has been re-timed in full.
"""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from sheetshop_solver.kernels.aiming import cause_of, last_task
from sheetshop_solver.kernels.jit import inline, step
from sheetshop_solver.kernels.plan import LIFTED, TARDINESS, Plan
from sheetshop_solver.kernels.shop import NEVER, NONE, Shop, changeover
from sheetshop_solver.kernels.timing import retime_some, start_time

LONG_RIPPLE = 300  # tasks in a stretch; to go on from there, a move must promise a gain


@inline
def can_forecast(shop: Shop) -> bool:
    """With shifts, a minute's delay may cost a night or nothing, and the slopes mislead."""
    return len(shop.shifts) == 0


@inline
def _end_by(plan: Plan, task: int, time: int) -> None:
    plan.stakes[task].latest_end = min(plan.stakes[task].latest_end, time)


@step
def set_stakes(shop: Shop, plan: Plan) -> None:
    """One pass backwards through the order, as in the critical-path method. The keys must hold the starts."""
    for task in range(len(plan.stakes)):
        plan.stakes[task].pressure, plan.stakes[task].latest_end = 0.0, NEVER
    state = plan.state[0]
    state.late_count = 0
    for index in range(len(shop.jobs)):
        job, completion, task = shop.jobs[index], plan.jobs[index].completion, last_task(shop, plan, index)
        if completion > job.deadline or (completion > job.due and job.weight):
            plan.late_jobs[state.late_count] = index
            state.late_count += 1
        if task != NONE and job.weight:
            plan.stakes[task].pressure += job.weight * (completion > job.due)
            _end_by(plan, task, max(completion, job.due))
    for place in range(state.task_count - 1, -1, -1):
        index = plan.order[place]
        task, stake, times = plan.tasks[index], plan.stakes[index], shop.times[index]
        latest_start = stake.latest_end - task.end + int(plan.keys[index])
        _end_by(plan, task.before, latest_start)
        _end_by(plan, task.source, latest_start)
        if shop.operations[index].joins:
            for other in range(times.first_predecessor, times.end_predecessor):
                if last_task(shop, plan, shop.predecessors[other]) != NONE:
                    _end_by(plan, last_task(shop, plan, shop.predecessors[other]), latest_start)
        if stake.pressure:
            plan.stakes[cause_of(shop, plan, index)].pressure += stake.pressure


@step
def _tardiness_to_come(shop: Shop, plan: Plan, typical_weight: float) -> float:
    """From the tasks that wait to be re-timed: each by its pressure, and the worst that runs out of slack."""
    state, linear, overrun = plan.state[0], 0.0, 0
    for word in range(state.first_stale >> 6, (state.last_stale >> 6) + 1):
        bits = plan.stale[word]
        while bits:
            index = plan.slots[(word << 6) + np.int64(trailing_zeros(bits))]
            bits &= bits - np.uint64(1)
            if index == NONE:
                continue
            task, operation, stake = plan.tasks[index], shop.operations[index], plan.stakes[index]
            previous_class = plan.tasks[task.before].leaves_class
            if task.leaves_class == NONE or previous_class == NONE:  # it or the one before has yet to be timed there
                continue
            setup = changeover(shop, operation.center, previous_class, operation.setup_class)
            end = start_time(shop, plan, index) + setup + task.work
            linear += stake.pressure * (end - task.end)
            if not stake.pressure:
                overrun = max(overrun, end - max(task.end, stake.latest_end))
            state.effort += 1
    return float(linear + typical_weight * overrun)


@step
def retime_unless_lost(shop: Shop, plan: Plan, even: float, margin: float, typical_weight: float) -> bool:
    """Re-time in ever longer stretches. False once the tardiness seems set to pass `even` by more than the margin."""
    count, most_tardiness = 4 if can_forecast(shop) else NEVER, even + margin
    doubt = margin / 2 + typical_weight * shop.rules[0].typical_duration / 4
    while not retime_some(shop, plan, most_tardiness, count):
        to_come = _tardiness_to_come(shop, plan, typical_weight)
        likely = plan.totals[TARDINESS] + min(to_come, 0.7 * to_come)  # paths may count twice
        if likely >= (most_tardiness + doubt if count < LONG_RIPPLE else even):
            return False
        count = count * 5 // 2
    return bool(plan.totals[TARDINESS] <= most_tardiness)


@step
def likely_tardiness(shop: Shop, plan: Plan) -> float:
    """Once lots have changed sheets, before any machine knows of it. It tends to be too low."""
    tardiness = plan.totals[TARDINESS]
    for index in range(plan.state[0].saved_lots):
        old = plan.saved_lots[index]
        new, lot = plan.lots[old.id], shop.lots[old.id]
        if new.sheet == old.sheet and new.quantity == old.quantity:
            continue
        job, quantity = shop.jobs[lot.job], shop.parts[lot.job].quantity
        for stage in range(lot.end_operation - lot.first_operation):
            each = shop.operations[lot.first_operation + stage].duration / quantity
            if old.quantity:
                tardiness -= each * old.quantity * plan.stakes[shop.lots[old.sheet].first_operation + stage].pressure
            if new.quantity:
                tardiness += each * new.quantity * plan.stakes[shop.lots[new.sheet].first_operation + stage].pressure
        last = plan.tasks[shop.lots[new.sheet].end_operation - 1]
        end = last.end + shop.times[lot.end_operation - 1].tail if new.quantity and last.slot != LIFTED else 0
        tardiness += job.weight * (max(end, job.due) - max(plan.jobs[lot.job].completion, job.due))
    return float(tardiness)
