"""From sheets and tasks to a schedule with its metrics."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from operator import attrgetter

from sheetshop_solver.instance.instance import Instance, key_of
from sheetshop_solver.model.schedule import Metrics, Schedule, Sheet, Task
from sheetshop_solver.schedules.sheets import number_after, with_reusable


def measured(instance: Instance, sheets: Iterable[Sheet], tasks: Iterable[Task], own_setups: bool = True) -> Schedule:
    """Tasks that start and end together on one machine must be given in the order in which it does them.

    Without `own_setups` the tasks' setups are worked out here, as those of fixed tasks always are.
    """
    by_id = {sheet.id: sheet for sheet in sheets}
    ordered = sorted(tasks, key=attrgetter("start_time", "end_time"))
    if instance.fixed_tasks or not own_setups:
        ordered = list(_with_setups(instance, by_id, ordered, own_setups))
    cost = _cost(instance, by_id, ordered) if instance.prices.are_given else 0.0
    if instance.fixed_tasks or not own_setups:
        ordered = list(map(_with_setup_within, ordered))
    if instance.problem.resources:
        ordered = [_with_setup_end(instance, by_id, task) for task in ordered]
    started = {task.sheet_id: None for task in ordered if task.sheet_id}
    listed = [with_reusable(instance, by_id[name]) for name in started]
    return Schedule(
        _metrics(instance, listed, ordered, cost),
        listed,
        ordered,
        start_time=instance.start,
        next_sheet_number=number_after(listed),
    )


def _with_setups(instance: Instance, sheets: dict[str, Sheet], tasks: list[Task], own_setups: bool) -> Iterable[Task]:
    classes = {name: machine.initial_setup_class for name, machine in instance.machines.items()}
    for task in tasks:
        if not own_setups or key_of(task) in instance.fixed_tasks:
            current = instance.class_of(task, sheets)
            setup = instance.setup(instance.center_of[task.machine_id].id, classes[task.machine_id], current)
            if instance.has_own_setups:
                setup += instance.own_setup(instance.lots_of(task, sheets), task.operation_index)
            task = replace(task, setup_duration=setup, setup_class=current)
        classes[task.machine_id] = task.setup_class or classes[task.machine_id]
        yield task


def _with_setup_end(instance: Instance, sheets: dict[str, Sheet], task: Task) -> Task:
    """A fact's is as it was given."""
    if not task.resource_ids or task.start_time < instance.start:
        return task
    end = instance.hours_of(task, sheets).for_setup.finish(task.start_time, task.setup_duration)
    return replace(task, setup_end_time=min(end, task.end_time))


def _with_setup_within(task: Task) -> Task:
    """A fact or a pin may be too short for its setup."""
    length = task.end_time - task.start_time
    return task if task.setup_duration <= length else replace(task, setup_duration=length)


def _cost(instance: Instance, sheets: dict[str, Sheet], tasks: Sequence[Task]) -> float:
    """Of all sheets, and of the setup and work of the tasks that are still to start."""
    prices, costs = instance.prices, []
    for task in tasks:
        job = instance.jobs.get(task.job_id)
        lots = [(job, job.quantity)] if job else instance.lots_on(sheets[task.sheet_id]) if task.sheet_id else []
        if task.sheet_id and not task.operation_index:
            costs.append(prices.of_sheet(instance.types[sheets[task.sheet_id].sheet_type_id], lots[0][0]))
        if task.machine_id in prices.rates and task.start_time >= instance.start:
            seconds = task.setup_duration + instance.work(lots, task.operation_index, task.machine_id)
            costs.append(seconds * prices.rates[task.machine_id])
    return math.fsum(costs)


def completions(instance: Instance, sheets: Sequence[Sheet], tasks: Sequence[Task]) -> dict[str, int]:
    found: dict[str, int] = {}
    jobs_on = {sheet.id: [part.job_id for part in sheet.parts] for sheet in sheets}
    for task in tasks:
        for name in jobs_on[task.sheet_id] if task.sheet_id else (task.job_id,):
            is_last = task.operation_index == len(instance.jobs[name].operations) - 1
            if is_last and (name not in found or found[name] < task.end_time):
                found[name] = task.end_time
    return found


def last_ends(schedule: Schedule) -> dict[str, int]:
    """Each job's, in a schedule that may be of another problem."""
    jobs_on, ends = {sheet.id: [part.job_id for part in sheet.parts] for sheet in schedule.sheets}, dict[str, int]()
    for task in schedule.tasks:
        for name in jobs_on.get(task.sheet_id, ()) if task.sheet_id else (task.job_id,):
            ends[name] = max(task.end_time, ends.get(name, task.end_time))
    return ends


def _metrics(instance: Instance, sheets: Sequence[Sheet], tasks: Sequence[Task], cost: float) -> Metrics:
    done = completions(instance, sheets, tasks)
    lateness = [(job.weight, done[job.id] - job.due_time) for job in instance.jobs.values() if job.due_time is not None]
    cut = math.fsum(instance.types[sheet.sheet_type_id].area_mm2 for sheet in sheets)
    return Metrics(
        sheet_count=len(sheets),
        waste_area_m2=max(0.0, cut - instance.parts_area) / 1e6,
        weighted_tardiness_seconds=math.fsum(weight * late for weight, late in lateness if late > 0),
        late_job_count=sum(late > 0 for _, late in lateness),
        makespan_seconds=max([instance.start, *(task.end_time for task in tasks)]) - instance.start,
        weighted_earliness_seconds=math.fsum(-weight * late for weight, late in lateness if late < 0),
        energy_kwh=_energy(instance, sheets, tasks) / 3600,
        cost=cost,
    )


def _energy(instance: Instance, sheets: Sequence[Sheet], tasks: Sequence[Task]) -> float:
    """In kW·s, of the tasks that are still to start."""
    powered = {name for name, machine in instance.machines.items() if machine.power_kw or machine.idle_power_kw}
    queues, energy, by_id = defaultdict(list), 0.0, {sheet.id: sheet for sheet in sheets}
    for task in tasks if powered else ():
        if task.machine_id in powered and task.start_time >= instance.start:
            queues[task.machine_id].append(task)
    for name, queue in queues.items():
        machine, hours = instance.machines[name], instance.hours[name]
        busy = sum(instance.hours_of(t, by_id).worked(t.start_time, t.setup_duration, t.end_time) for t in queue)
        span = hours.worked(queue[0].start_time, max(task.end_time for task in queue))
        energy += machine.power_kw * busy + machine.idle_power_kw * max(0, span - busy)
    return energy
