"""What a plan's tasks wait for, and how long they take on a machine with its people. The server checks the result."""

import math
from collections import defaultdict
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from google.protobuf.duration_pb2 import Duration

from sheetshop.v1.problem_pb2 import Operation
from sheetshop.v1.run_pb2 import OBJECTIVE_EARLINESS, OBJECTIVE_ENERGY
from sheetshop.v1.schedule_pb2 import Task
from sheetshop_papers.hours import merged
from sheetshop_ui.plans.errors import RefusedError
from sheetshop_ui.plans.hours import Spans, after_working, closed_hours, hours_away, machines_of
from sheetshop_ui.plans.open_plan import OpenPlan

SECONDS_AHEAD = 30 * 86_400  # for which closed hours are laid out at a time
MOST_SECONDS_AHEAD = 3650 * 86_400

Crew = tuple[str, ...]  # a resource for each of a task's needs


class Slot(NamedTuple):
    machine: str
    start: int
    end: int
    setup: int = 0
    crew: Crew = ()


class Links(NamedTuple):
    """Each by task."""

    releases: list[int]
    awaited: list[dict[int, int]]  # the tasks that it waits for, and the transfer time after each
    followers: list[list[int]]
    batches: dict[int, tuple[int, Fraction]]  # the task that sends it parts ahead, and their share of the lot


def _whole(duration: Duration) -> int:
    return duration.seconds + (duration.nanos > 0)


def machines_for(plan: OpenPlan, task: Task) -> list[str]:
    operations = [plan.jobs[name].operations[task.operation_index] for name in plan.jobs_of(task)]
    machines = (machine.id for machine in plan.centers[task.machine_id].machines)
    return [name for name in machines if all(name in (one.machine_durations or [name]) for one in operations)]


class Timing:
    """Tasks are known by their number in the plan."""

    def __init__(self, plan: OpenPlan) -> None:
        self.plan, self.tasks, self.machines = plan, plan.tasks, machines_of(plan.problem)
        self.waits_on_purpose = bool({OBJECTIVE_EARLINESS, OBJECTIVE_ENERGY} & set(plan.ended.run.options.objectives))
        self._closed: dict[tuple[str, Crew], tuple[int, Spans]] = {}
        self._work: dict[tuple[int, str], int] = {}
        self._setups: dict[tuple[str, str, str], int] = {}
        self._staying: dict[tuple[int, Crew], Crew] = {}

    @cached_property
    def slots(self) -> list[Slot]:
        has_crews = bool(self.plan.resources)
        return [
            Slot(
                task.machine_id,
                task.start_time.seconds,
                task.end_time.seconds,
                task.setup_duration.seconds,
                tuple(task.resource_ids) if has_crews else (),
            )
            for task in self.tasks
        ]

    @cached_property
    def classes(self) -> list[str]:
        return [task.setup_class for task in self.tasks]

    @cached_property
    def _own_setups(self) -> list[int]:
        return [max(_whole(one.setup_duration) for one in self._operations(task)) for task in self.tasks]

    def _operations(self, task: Task) -> list[Operation]:
        return [self.plan.jobs[name].operations[task.operation_index] for name in self.plan.jobs_of(task)]

    @cached_property
    def links(self) -> Links:
        """Only a move needs them."""
        links = Links([0] * len(self.tasks), [{} for _ in self.tasks], [[] for _ in self.tasks], {})
        for job_id in self.plan.routes:
            self._link(links, job_id)
        for number, awaited in enumerate(links.awaited):
            for other in awaited:
                links.followers[other].append(number)
        return links

    def _link(self, links: Links, job_id: str) -> None:
        plan, job = self.plan, self.plan.jobs[job_id]
        steps: dict[int, list[int]] = defaultdict(list)
        for number in plan.routes[job_id]:
            steps[self.tasks[number].operation_index].append(number)
        before = [number for name in job.after_job_ids for number in plan.routes.get(name, ())]
        transfer, last_sheets = 0, dict[str, int]()
        for index, numbers in sorted(steps.items()):
            for number in numbers:
                links.releases[number] = max(links.releases[number], job.release_time.seconds)
                own = last_sheets.get(self.tasks[number].sheet_id)  # a sheet waits only for itself
                for other in before if own is None else [own]:
                    links.awaited[number][other] = max(transfer, links.awaited[number].get(other, 0))
            if index - 1 in steps and (batch := job.operations[index - 1].transfer_quantity):
                links.batches[numbers[0]] = before[0], min(Fraction(batch, job.quantity or 1), Fraction(1))
            before, transfer = numbers, _whole(job.operations[index].transfer_duration)
            last_sheets = {self.tasks[number].sheet_id: number for number in numbers if self.tasks[number].sheet_id}

    def setup(self, number: int, machine: str, previous_class: str) -> int:
        if (key := (machine, previous_class, self.classes[number])) not in self._setups:
            center, (_, previous, current) = self.plan.centers[machine], key
            listed = [one.duration for one in center.changeovers if (one.from_class, one.to_class) == key[1:]]
            usual = [center.default_changeover_duration] if previous and current and previous != current else []
            self._setups[key] = _whole(center.setup_duration) + sum(map(_whole, (listed or usual)[:1]))
        return self._setups[key] + self._own_setups[number]

    def longest_setup(self, number: int, machine: str) -> int:
        """A pin has room for it, since what will come before that is not known yet."""
        classes = ["", "\0", *(change.from_class for change in self.plan.centers[machine].changeovers)]
        return max(self.setup(number, machine, previous) for previous in classes)

    def slot(self, number: int, machine: str, earliest: int, setup: int, crew: Crew) -> Slot:
        """A setup goes on while all of its crew are there, and the work while those who stay are."""
        if not setup + (work := self.work(number, machine)):
            return Slot(machine, earliest, earliest, 0, crew)
        staying = self._who_stays(number, crew) if crew else crew
        start = self._after(machine, crew if setup else staying, earliest, 1) - 1
        if staying == crew:
            return Slot(machine, start, self._after(machine, crew, start, setup + work), setup, crew)
        end = self._after(machine, staying, self._after(machine, crew, start, setup), work)
        return Slot(machine, start, end, setup, crew)

    def setup_end(self, slot: Slot) -> int:
        return min(self._after(slot.machine, slot.crew, slot.start, slot.setup), slot.end)

    def after_share(self, number: int, slot: Slot, start: int, share: Fraction) -> int:
        """When a task that works from `start` has done so much of its work."""
        seconds = math.ceil(share * self.work(number, slot.machine))
        return self._after(slot.machine, self._who_stays(number, slot.crew), start, seconds)

    def holds(self, number: int, slot: Slot) -> list[tuple[str, int]]:
        """Each resource that the task takes up from its start, and until when."""
        pairs = zip(slot.crew, self.plan.needs(number), strict=False)
        ends = ((name, self.setup_end(slot) if need.setup_only else slot.end) for name, need in pairs)
        return [(name, end) for name, end in ends if end > slot.start]

    def _who_stays(self, number: int, crew: Crew) -> Crew:
        if (number, crew) not in self._staying:
            pairs = zip(crew, self.plan.needs(number), strict=False)
            self._staying[number, crew] = tuple(name for name, need in pairs if not need.setup_only)
        return self._staying[number, crew]

    def _after(self, machine: str, crew: Crew, start: int, seconds: int) -> int:
        """When the machine and these resources have been open together for so long."""
        if not seconds:
            return start
        first, problem = self.plan.local_time.start, self.plan.problem
        until, closed = self._closed.get((machine, crew), (first, []))
        while (end := after_working(closed, start, seconds)) > until:
            if until > first + MOST_SECONDS_AHEAD:
                who = " and ".join((machine, *crew))
                raise RefusedError(f"{who} {'are' if crew else 'is'} not open long enough in the next ten years.")
            until = min(2 * end - first + SECONDS_AHEAD, first + MOST_SECONDS_AHEAD + 1)
            known = (self.plan.resources[name] for name in crew if name in self.plan.resources)
            away = (span for resource in known for span in hours_away(problem, resource, first, until))
            closed = merged([*closed_hours(problem, machine, first, until), *away])
            self._closed[machine, crew] = until, closed
        return end

    def work(self, number: int, machine: str) -> int:
        if (number, machine) not in self._work:
            task, work = self.tasks[number], Fraction()
            for name, parts in self.plan.lots(task).items():
                operation = (job := self.plan.jobs[name]).operations[task.operation_index]
                seconds = _whole(operation.machine_durations.get(machine, operation.duration))
                work += seconds if machine in self.plan.suppliers else Fraction(seconds * parts, job.quantity or 1)
            self._work[number, machine] = math.ceil(work)
        return self._work[number, machine]
