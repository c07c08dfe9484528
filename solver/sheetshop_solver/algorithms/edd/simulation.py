"""The shop's own policy, earliest due date (EDD), as a discrete-event simulation after Weijers (2023).

The policy dissolves every sheet that has not started at each release, and batches again. Making a sheet only when a
machine is free to cut it gives the same sheets without the repeated work. It works around fixed tasks, but does
nothing to meet a deadline, to have a job ready for its pin, or to make the stock last.
"""

import heapq
import math
from collections import defaultdict, deque
from collections.abc import Callable, Mapping
from itertools import count
from operator import attrgetter
from typing import Any

from sheetshop_solver.algorithms.edd.batches import Batcher, narrowed
from sheetshop_solver.algorithms.edd.queues import CenterState, MachineState, Work
from sheetshop_solver.algorithms.edd.staff import Staff
from sheetshop_solver.instance.instance import Instance, key_of
from sheetshop_solver.model.problem import Job
from sheetshop_solver.model.schedule import Schedule, Sheet, Task
from sheetshop_solver.schedules import sheets
from sheetshop_solver.schedules.metrics import measured

_free_time = attrgetter("free_time")


def edd_schedule(
    instance: Instance, due_times: Mapping[str, float] | None = None, first_sheet_number: int = 1, tops_up: bool = False
) -> Schedule:
    """What the shop would do by its own policy. `due_times` replace the jobs' own in deciding what is urgent.

    If it `tops_up`, as the shop does not, each sheet also takes what fits of lots that are divided anyway.
    """
    own = {job.id: math.inf if job.due_time is None else job.due_time for job in instance.jobs.values()}
    return _Simulation(instance, due_times or own, first_sheet_number, tops_up).run()


class _Simulation:
    def __init__(
        self, instance: Instance, due_times: Mapping[str, float], first_sheet_number: int, tops_up: bool
    ) -> None:
        self.instance, jobs = instance, sorted(instance.jobs.values(), key=lambda job: due_times[job.id])
        self.routes = instance.routes
        self.ranks = {job.id: rank for rank, job in enumerate(jobs)}
        self.batcher, self.names = Batcher(instance, jobs, tops_up), instance.sheet_names(first_sheet_number)
        self.centers = {name: CenterState(name, {}) for name in instance.centers}
        for name, center in instance.center_of.items():
            pins = deque(() if center.is_outside else instance.pins[name])
            machine = MachineState(name, instance.first_classes[name], instance.free_times[name], pins)
            self.centers[center.id].machines[name] = machine
        self.now = -(2**62)
        self.events: dict[int, list[tuple[Callable[[Any], None], Any]]] = {}  # by time
        self.times: list[int] = []  # of the events, as a heap
        self.serial = count()
        self.stirred: dict[CenterState, None] = {}  # centres with new work or a newly free machine, in a stable order
        self.uncut: dict[str, Work] = {}
        self.parts_cut: dict[str, int] = defaultdict(int)
        self.dependents: dict[str, list[Job]] = defaultdict(list)
        self.awaited = {job.id: len(set(job.after_job_ids)) for job in jobs if job.after_job_ids}
        self.absent = {name: {part.job_id for part in sheet.parts} for name, sheet in instance.fixed_sheets.items()}
        self.sheets: list[Sheet] = list(instance.fixed_sheets.values())
        self.staff = Staff(instance)
        self.tasks: list[Task] = list(self.staff.fixed_tasks.values())

    def run(self) -> Schedule:
        instance = self.instance
        for name, sheet in instance.fixed_sheets.items():
            if fact := instance.fact((name, "", 0)):
                self._at(fact.start_time, self._arrive, Work(instance.lots_on(sheet), 0, name))
        for job in instance.jobs.values():
            if fact := instance.fact(("", job.id, instance.first_step(job))):
                self._at(fact.start_time, self._arrive, Work([(job, job.quantity)], fact.operation_index))
                continue
            for name in set(job.after_job_ids):
                self.dependents[name].append(job)
            if not job.after_job_ids:
                self._at(instance.release(job), self._release, job)
        while self.events:
            self.now = heapq.heappop(self.times)
            for happen, subject in self.events[self.now]:  # which may add to the list
                happen(subject)
            del self.events[self.now]
            stirred, self.stirred = self.stirred, {}
            machines = [(center, one) for center in stirred for one in sorted(center.machines.values(), key=_free_time)]
            if instance.problem.resources:  # the most urgent work gets its people first
                machines.sort(key=lambda at: at[0].rank(at[1]))
            for center, machine in machines:
                self._dispatch(center, machine)
        return measured(instance, self.sheets, self.tasks)

    def _at(self, time: int, happen: Callable[[Any], None], subject: object) -> None:
        if time < self.now:
            time = self.now
        if time not in self.events:
            self.events[time] = []
            heapq.heappush(self.times, time)
        self.events[time].append((happen, subject))

    def _release(self, job: Job) -> None:
        for name in self.instance.fixed_lots.get(job.id, ()):
            self.absent[name].remove(job.id)
            if not self.absent[name] and not self.instance.fact((name, "", 0)):
                self._arrive(Work(self.instance.lots_on(self.instance.fixed_sheets[name]), 0, name))
        waiting = Work([(job, job.quantity)], self.instance.first_step(job))
        if self.batcher.uncut[job.id]:
            self.batcher.release(job)
            self.uncut[job.id] = waiting
        if job.id in self.uncut or job.id not in self.instance.families:
            self._arrive(waiting)

    def _arrive(self, work: Work) -> None:
        job, index = work.lots[0][0], work.operation_index
        if fixed := self.instance.fixed_tasks.get((work.sheet_id, "" if work.sheet_id else job.id, index)):
            self._pass_on(work, fixed)
            return
        if self.instance.centers[self.routes[job.id][index].center_id].is_outside:
            self._send_out(job, work)
            return
        center, allowed, rank = self.centers[self.routes[job.id][index].center_id], None, len(self.ranks)
        for job, _ in work.lots:
            allowed, rank = narrowed(allowed, self.routes[job.id][index]), min(rank, self.ranks[job.id])
        entry = (rank, next(self.serial), work)
        for queue in [center.queue] if allowed is None else [center.machines[name].queue for name in allowed]:
            heapq.heappush(queue, entry)
        self.stirred[center] = None

    def _send_out(self, job: Job, work: Work) -> None:
        """To the supplier who has it back first."""
        instance, index = self.instance, work.operation_index
        step, tasks = self.routes[job.id][index], []
        for name in step.durations or self.centers[step.center_id].machines:
            start = instance.hours[name].opening(max(self.now, instance.free_times[name]))
            end = instance.hours[name].finish(start, step.setup + step.duration_on(name))
            tasks.append(Task(name, "", job.id, index, start, end, step.setup, step.setup_class))
        self.tasks.append(min(tasks, key=attrgetter("end_time")))
        self._pass_on(work, self.tasks[-1])

    def _pass_on(self, work: Work, task: Task) -> None:
        """Have the work go on when its task ends, or when that has done its first batch."""
        self._at(task.end_time, self._finish, work)
        instance, step = self.instance, self.routes[work.lots[0][0].id][work.operation_index]
        if not step.batch:
            return
        # A pin's setup is not known yet, so its first batch is not either.
        is_pin = key_of(task) in instance.fixed_tasks and task.start_time >= instance.start
        first = task.end_time if is_pin else instance.first_batch_of(task)
        following = Work(work.lots, work.operation_index + 1, last_batch=task.end_time + step.transfer)
        self._at(first + step.transfer, self._arrive, following)

    def _finish(self, work: Work) -> None:
        done, index = work.operation_index, work.operation_index + 1
        self.stirred[self.centers[self.routes[work.lots[0][0].id][done].center_id]] = None
        if self.routes[work.lots[0][0].id][done].batch:
            return
        if work.sheet_id and index < self.instance.stages(work.lots[0][0]):
            transfer = max(self.routes[job.id][done].transfer for job, _ in work.lots)
            self._at(self.now + transfer, self._arrive, Work(work.lots, index, work.sheet_id))
            return
        for job, quantity in work.lots:
            if work.sheet_id:
                self.parts_cut[job.id] += quantity
                if self.parts_cut[job.id] < job.quantity:
                    continue
            if index < len(self.routes[job.id]):
                self._at(
                    self.now + self.routes[job.id][done].transfer, self._arrive, Work([(job, job.quantity)], index)
                )
                continue
            for dependent in self.dependents.get(job.id, ()):
                self.awaited[dependent.id] -= 1
                if not self.awaited[dependent.id]:
                    self._at(self.instance.release(dependent), self._release, dependent)

    def _stir(self, center: CenterState) -> None:
        self.stirred[center] = None

    def _dispatch(self, center: CenterState, machine: MachineState) -> None:
        """Give a machine the most urgent work, or have it look again when it can take some."""
        while (waiting := center.most_urgent(machine)) and self.instance.supplies and self._lacks_steel(waiting):
            pass
        if waiting is None:
            return
        while machine.pins and machine.pins[0].start_time <= self.now:
            pin = machine.pins.popleft()
            machine.free_time = max(machine.free_time, pin.end_time)
            machine.setup_class = self.instance.class_of(pin) or machine.setup_class
        available = self.instance.hours[machine.id].opening(max(self.now, machine.free_time))
        if available == self.now:
            available = self._start(waiting, center, machine)
        if available > self.now >= machine.free_time and not self.instance.centers[center.id].works_on_sheets:
            available = self._start_another(waiting, center, machine, available)
        if available > self.now and machine.alarm != available:
            machine.alarm = available
            self._at(available, self._stir, center)

    def _lacks_steel(self, work: Work) -> bool:
        """If so, the work leaves the queue until the next delivery."""
        job = work.lots[0][0]
        if work.operation_index or job.id not in self.instance.families:
            return False
        if (arrival := self.batcher.arrival_for(job, work.sheet_id, self.now)) <= self.now:
            return False
        work.taken, later = True, Work(work.lots, 0, work.sheet_id)
        if not work.sheet_id:
            self.uncut[job.id] = later
        self._at(arrival, self._arrive, later)
        return True

    def _start_another(self, first: Work, center: CenterState, machine: MachineState, available: int) -> int:
        """While the most urgent work waits for a tool, a person or its parts, other work may not have to."""
        step = self.routes[first.lots[0][0].id][first.operation_index]
        own_needs = len(step.listed_needs) > len(self.instance.centers[center.id].needs)
        is_open = self.instance.hours[machine.id].opening(self.now) == self.now
        for work in center.next_most_urgent(machine) if is_open and (own_needs or first.last_batch is not None) else ():
            available = min(available, self._start(work, center, machine))
            if available == self.now or machine.free_time > self.now:
                break
        return available

    def _start(self, waiting: Work, center: CenterState, machine: MachineState) -> int:
        """Now, if the work has started. Else when to look again: it must wait, or does not fit in before a pin."""
        job, index, instance = waiting.lots[0][0], waiting.operation_index, self.instance
        step = self.routes[job.id][index]
        on_sheet, setup_class = step.on_sheet, step.setup_class
        if on_sheet and step.needs and (start := self.staff.first_free(step, self.now)) > self.now:
            return start  # before a sheet is filled for nothing
        batch = self.batcher.batch_for(job, machine.id) if on_sheet and not waiting.sheet_id else None
        lots = batch.lots if batch else waiting.lots
        setup = instance.setup(center.id, machine.setup_class, setup_class) + instance.own_setup(lots, index)
        work, offer = instance.work(lots, index, machine.id), None
        if step.listed_needs or waiting.last_batch is not None:
            offer = self.staff.offer(step, machine.id, self.now, setup, work, waiting.last_batch)
            if offer.start > self.now:
                return offer.start
        end = offer.end if offer else instance.hours[machine.id].finish(self.now, setup + work)
        if machine.pins and not self._spares_pin(machine, center, end, setup_class or machine.setup_class):
            machine.free_time = machine.pins[0].start_time
            return machine.free_time
        if batch:
            self.batcher.commit(batch)
            self.sheets.append(sheets.new_sheet(instance, next(self.names), lots, batch.kind))
            for cut, _ in lots:
                self.uncut[cut.id].taken = not self.batcher.uncut[cut.id]
            waiting = Work(lots, 0, self.sheets[-1].id)
        elif on_sheet and not index:
            self.batcher.dealer.take(instance.fixed_sheets[waiting.sheet_id].sheet_type_id)
        waiting.taken, machine.free_time, machine.setup_class = True, end, setup_class or machine.setup_class
        subject = (waiting.sheet_id, "") if on_sheet else ("", job.id)
        crew = self.staff.take(step, offer) if offer else ()
        self.tasks.append(Task(machine.id, *subject, index, self.now, end, setup, setup_class, crew))
        self._pass_on(waiting, self.tasks[-1])
        return self.now

    def _spares_pin(self, machine: MachineState, center: CenterState, end: int, leaves_class: str) -> bool:
        """Whether a task ends before the next pin, and leaves it no changeover that it has no time for."""
        pin, instance = machine.pins[0], self.instance
        spare = instance.hours_of(pin).for_setup.worked(pin.start_time, pin.end_time) - instance.work_of(pin)
        spare -= instance.own_setup(instance.lots_of(pin), pin.operation_index)
        now, then = (
            instance.setup(center.id, name, instance.class_of(pin)) for name in (machine.setup_class, leaves_class)
        )
        return end <= pin.start_time and then <= max(spare, now)
