"""Guess what a move will cost before it is worked out. Most moves lose, and re-timing is most of their work.

Tardiness is convex in the tasks' ends, so its slope gives an estimate that tends to be too low. The slopes are those of
the last tidying, which makes it no bound. It only ever drops a move: one that is kept has been re-timed in full.
"""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from sheetshop_solver.kernels.runtime.jit import inline, routine
from sheetshop_solver.kernels.state.data import NEVER, NONE, Data, changeover
from sheetshop_solver.kernels.state.draft import LIFTED, MAKESPAN, TARDINESS, Draft
from sheetshop_solver.kernels.state.trial import Trial, typical_delay
from sheetshop_solver.kernels.timing.critical_path import cause_of, last_task
from sheetshop_solver.kernels.timing.times import ready_time, retime_some
from sheetshop_solver.parameters import PARAMETERS

FORECAST = PARAMETERS.forecast


@inline
def can_forecast(data: Data) -> bool:
    """With shifts, a minute's delay may cost a night or nothing, and the slopes mislead. So they do for a makespan."""
    return len(data.shifts) == 0 and not (data.rules[0].works and data.rules[0].counts_makespan)


@inline
def _end_by(draft: Draft, task: int, time: int) -> None:
    draft.stakes[task].latest_end = min(draft.stakes[task].latest_end, time)


@routine
def set_stakes(data: Data, draft: Draft) -> None:
    """One pass backwards through the order, as in the critical-path method. The keys must hold the starts."""
    for task in range(len(draft.stakes)):
        draft.stakes[task].pressure, draft.stakes[task].latest_end = 0.0, NEVER
    state = draft.state[0]
    state.late_count = 0
    for index in range(len(data.jobs)):
        job, completion, task = data.jobs[index], draft.jobs[index].completion, last_task(data, draft, index)
        is_aim = job.is_new if data.rules[0].focused else completion > job.due and job.weight > 0
        if data.rules[0].counts_makespan and task != NONE and not data.rules[0].focused:
            slack = draft.totals[MAKESPAN] - draft.tasks[task].end
            is_aim |= slack <= FORECAST.nearly_last * data.rules[0].typical_duration
        if completion > job.deadline or is_aim:
            draft.late_jobs[state.late_count] = index
            state.late_count += 1
        if task != NONE and job.weight:
            draft.stakes[task].pressure += job.weight * (completion > job.due)
            _end_by(draft, task, max(completion, job.due))
    for place in range(state.task_count - 1, -1, -1):
        index = draft.order[place]
        task, stake, times = draft.tasks[index], draft.stakes[index], data.times[index]
        latest_start = stake.latest_end - task.end + int(draft.keys[index])
        _end_by(draft, task.before, latest_start)
        _end_by(draft, task.source, latest_start)
        if data.operations[index].joins:
            for other in range(times.first_predecessor, times.end_predecessor):
                if last_task(data, draft, data.predecessors[other]) != NONE:
                    _end_by(draft, last_task(data, draft, data.predecessors[other]), latest_start)
        if stake.pressure:
            draft.stakes[cause_of(data, draft, index)].pressure += stake.pressure


@inline
def _follows_its_machine(data: Data, draft: Draft, task: int) -> bool:
    """Whether it starts once its parts are there and its machine is free. Any other is not forecast."""
    step = data.steps[task]
    return bool(draft.roster.timings[task].blocker == NONE and not step.outside and not step.batch_before)


@routine
def _tardiness_to_come(data: Data, draft: Draft, typical_weight: float) -> float:
    """From the tasks that wait to be re-timed: each by its pressure, and the worst that runs out of slack."""
    state, linear, overrun = draft.state[0], 0.0, 0
    for word in range(state.first_stale >> 6, (state.last_stale >> 6) + 1):
        bits = draft.stale[word]
        while bits:
            index = draft.slots[(word << 6) + np.int64(trailing_zeros(bits))]
            bits &= bits - np.uint64(1)
            if index == NONE:
                continue
            task, operation, stake = draft.tasks[index], data.operations[index], draft.stakes[index]
            previous_class = draft.tasks[task.before].leaves_class
            if task.leaves_class == NONE or previous_class == NONE:  # it or the one before has yet to be timed there
                continue
            if data.rules[0].works and not _follows_its_machine(data, draft, index):
                continue
            setup = changeover(data, operation.center, previous_class, operation.setup_class)
            end = max(ready_time(data, draft, index), draft.tasks[task.before].end) + setup + task.work
            linear += stake.pressure * (end - task.end)
            if not stake.pressure:
                overrun = max(overrun, end - max(task.end, stake.latest_end))
            state.effort += 1
    return float(linear + typical_weight * overrun)


@routine
def retime_unless_lost(data: Data, draft: Draft, trial: Trial, even: float, margin: float) -> bool:
    """Re-time in ever longer stretches. False once the tardiness seems set to pass `even` by more than the margin."""
    count, most_tardiness = FORECAST.first_stretch if can_forecast(data) else NEVER, even + margin
    doubt = margin / 2 + FORECAST.doubt * typical_delay(data, trial)
    while not retime_some(data, draft, most_tardiness, count):
        to_come = _tardiness_to_come(data, draft, trial.pace[0].typical_weight)
        likely = draft.totals[TARDINESS] + min(to_come, FORECAST.overlap * to_come)
        if likely >= (most_tardiness + doubt if count < FORECAST.long_ripple else even):
            return False
        count = count * 5 // 2
    return bool(draft.totals[TARDINESS] <= most_tardiness)


@routine
def likely_tardiness(data: Data, draft: Draft) -> float:
    """Once lots have changed sheets, before any machine knows of it. It tends to be too low."""
    tardiness = draft.totals[TARDINESS]
    for index in range(draft.state[0].saved_lots):
        old = draft.saved_lots[index]
        new, lot = draft.lots[old.id], data.lots[old.id]
        if new.sheet == old.sheet and new.quantity == old.quantity:
            continue
        job, quantity = data.jobs[lot.job], data.parts[lot.job].ordered
        for stage in range(lot.end_operation - lot.first_operation):
            each = data.operations[lot.first_operation + stage].duration / quantity
            if old.quantity:
                tardiness -= each * old.quantity * draft.stakes[data.lots[old.sheet].first_operation + stage].pressure
            if new.quantity:
                tardiness += each * new.quantity * draft.stakes[data.lots[new.sheet].first_operation + stage].pressure
        last = draft.tasks[data.lots[new.sheet].end_operation - 1]
        end = last.end + data.times[lot.end_operation - 1].tail if new.quantity and last.slot != LIFTED else 0
        tardiness += job.weight * (max(end, job.due) - max(draft.jobs[lot.job].completion, job.due))
    return float(tardiness)
