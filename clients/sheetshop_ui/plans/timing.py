"""A plan's times after a task has been moved or pinned. Quick enough to follow a drag; the server checks it."""

import heapq
import math
from collections import defaultdict, deque
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from google.protobuf.duration_pb2 import Duration

from sheetshop.v1.run_pb2 import OBJECTIVE_EARLINESS, OBJECTIVE_ENERGY
from sheetshop.v1.schedule_pb2 import Task
from sheetshop_ui.plans.errors import RefusedError
from sheetshop_ui.plans.hours import Spans, after_working, closed_hours, machines_of
from sheetshop_ui.plans.open_plan import OpenPlan

SECONDS_AHEAD = 30 * 86_400  # for which closed hours are laid out at a time
MOST_SECONDS_AHEAD = 3650 * 86_400


class Slot(NamedTuple):
    machine: str
    start: int
    end: int
    setup: int = 0


class Drop(NamedTuple):
    """Where a dragged task goes. Tasks are known by their number in the plan."""

    task: int
    machine: str
    at: int


class Links(NamedTuple):
    """Each by task."""

    releases: list[int]
    awaited: list[dict[int, int]]  # the tasks that it waits for, and the transfer time after each
    followers: list[list[int]]


def _whole(duration: Duration) -> int:
    return duration.seconds + (duration.nanos > 0)


def machines_for(plan: OpenPlan, task: Task) -> list[str]:
    operations = [plan.jobs[name].operations[task.operation_index] for name in plan.jobs_of(task)]
    machines = (machine.id for machine in plan.centers[task.machine_id].machines)
    return [name for name in machines if all(name in (one.machine_durations or [name]) for one in operations)]


class Timing:
    """What a plan's tasks wait for, and how long they take."""

    def __init__(self, plan: OpenPlan) -> None:
        self.plan, self.tasks, self.machines = plan, plan.tasks, machines_of(plan.problem)
        self.slots = [
            Slot(task.machine_id, task.start_time.seconds, task.end_time.seconds, task.setup_duration.seconds)
            for task in self.tasks
        ]
        self.classes = [task.setup_class for task in self.tasks]
        self.waits_on_purpose = bool({OBJECTIVE_EARLINESS, OBJECTIVE_ENERGY} & set(plan.ended.run.options.objectives))
        self._closed: dict[str, tuple[int, Spans]] = {}
        self._work: dict[tuple[int, str], int] = {}
        self._setups: dict[tuple[str, str, str], int] = {}

    @cached_property
    def links(self) -> Links:
        """Only a move needs them."""
        links = Links([0] * len(self.tasks), [{} for _ in self.tasks], [[] for _ in self.tasks])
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
            before, transfer = numbers, _whole(job.operations[index].transfer_duration)
            last_sheets = {self.tasks[number].sheet_id: number for number in numbers if self.tasks[number].sheet_id}

    def slot(self, number: int, machine: str, earliest: int, previous_class: str) -> Slot:
        setup = self._setup(machine, previous_class, self.classes[number])
        return self._spanning(machine, earliest, setup, self._work_on(number, machine))

    def pinned(self, number: int, machine: str, start: int) -> Slot:
        """With room for the longest changeover, since what will come before it is not known yet."""
        classes = ["", "\0", *(change.from_class for change in self.plan.centers[machine].changeovers)]
        setup = max(self._setup(machine, previous, self.classes[number]) for previous in classes)
        return self._spanning(machine, start, setup, self._work_on(number, machine))

    def _spanning(self, machine: str, earliest: int, setup: int, work: int) -> Slot:
        if not setup + work:
            return Slot(machine, earliest, earliest)
        return Slot(machine, self.after(machine, earliest, 1) - 1, self.after(machine, earliest, setup + work), setup)

    def after(self, machine: str, start: int, seconds: int) -> int:
        """When the machine has worked so long."""
        first = self.plan.local_time.start
        until, closed = self._closed.get(machine, (first, []))
        while (end := after_working(closed, start, seconds)) > until:
            if until > first + MOST_SECONDS_AHEAD:
                raise RefusedError(f"{machine} is not open long enough in the next ten years.")
            until = min(2 * end - first + SECONDS_AHEAD, first + MOST_SECONDS_AHEAD + 1)
            closed = closed_hours(self.plan.problem, machine, first, until)
            self._closed[machine] = until, closed
        return end

    def _setup(self, machine: str, previous: str, current: str) -> int:
        if (key := (machine, previous, current)) not in self._setups:
            center = self.plan.centers[machine]
            listed = [one.duration for one in center.changeovers if (one.from_class, one.to_class) == key[1:]]
            usual = [center.default_changeover_duration] if previous and current and previous != current else []
            self._setups[key] = _whole(center.setup_duration) + sum(map(_whole, (listed or usual)[:1]))
        return self._setups[key]

    def _work_on(self, number: int, machine: str) -> int:
        if (number, machine) not in self._work:
            task, work = self.tasks[number], Fraction()
            for name, parts in self.plan.lots(task).items():
                operation = (job := self.plan.jobs[name]).operations[task.operation_index]
                seconds = _whole(operation.machine_durations.get(machine, operation.duration))
                work += Fraction(seconds * parts, job.quantity or 1)
            self._work[number, machine] = math.ceil(work)
        return self._work[number, machine]


class Retiming:
    """Every machine keeps its order, but for the dropped task and those later steps of its jobs that must slip with it.

    `slots` are the new times, and `lifted` the tasks that have left their place in that order. `waits` has
    the times of tasks that were dropped in a gap, from where they must not slide back.
    """

    def __init__(
        self,
        timing: Timing,
        slots: list[Slot],
        pins: set[int],
        waits: dict[int, int],
        now: int,
        drop: Drop | None = None,
    ) -> None:
        self.waits = dict(waits)
        self._timing, self._old, self._drop = timing, slots, drop
        self.slots, self.lifted, self.parts_come = list(slots), set[int](), 0
        self._free = {name: max(now, machine.busy_until_time.seconds) for name, machine in timing.machines.items()}
        self._class = {name: machine.initial_setup_class for name, machine in timing.machines.items()}
        self._pins: dict[str, deque[int]] = defaultdict(deque)
        self._turns: dict[int, float] = {}  # of the tasks that are queued or placed: where they stand in the order
        self._queue: list[tuple[float, int]] = []
        settled = {number for number, slot in enumerate(slots) if slot.start < now or number in pins}
        for number in sorted(settled, key=lambda number: (slots[number].start, number)):
            self._occupy(number) if slots[number].start < now else self._pins[slots[number].machine].append(number)
        self._waiting = {
            n: len(timing.links.awaited[n].keys() - settled) for n in range(len(slots)) if n not in settled
        }
        self._pinned = pins
        for number in [number for number, count in self._waiting.items() if not count]:
            self._enqueue(number)
        while self._queue:
            self._place(*heapq.heappop(self._queue))

    def _ready(self, number: int) -> int:
        ends = [self.slots[other].end + transfer for other, transfer in self._timing.links.awaited[number].items()]
        return max([self._timing.links.releases[number], *ends])

    def _enqueue(self, number: int) -> None:
        turn, ready = float(self._old[number].start), self._ready(number)
        if self._drop and number == self._drop.task:
            turn = self._dropped_turn(self._drop)
            self.parts_come = ready if ready > turn + 1 else 0
            turn = max(turn, ready - 0.5)
            self.lifted.add(number)
        else:
            moved = [
                other for other in self._timing.links.awaited[number] if other in self.lifted or other in self._pinned
            ]
            ends = (self.slots[other].end + self._timing.links.awaited[number][other] for other in moved)
            if (later := max([*ends, *(self._turns.get(other, 0) for other in moved)], default=0)) > turn:
                # The work behind it closes up by its length, and that work must not wait for it.
                turn = later + self._old[number].end - self._old[number].start - 0.25
                self.lifted.add(number)
        self._turns[number] = turn
        heapq.heappush(self._queue, (turn, number))

    def _covering(self, drop: Drop) -> Slot | None:
        others = (slot for number, slot in enumerate(self._old) if number != drop.task)
        return next(
            (slot for slot in others if slot.machine == drop.machine and slot.start <= drop.at < slot.end), None
        )

    def _dropped_turn(self, drop: Drop) -> float:
        """On the first half of another task it goes before that one, and on the second half after it."""
        if not (other := self._covering(drop)):
            return drop.at
        return (other.start if 2 * drop.at < other.start + other.end else other.end) - 0.5

    def _place(self, turn: float, number: int) -> None:
        machine, earliest = self._old[number].machine, self._ready(number)
        if self._drop and number == self._drop.task:
            machine, self.waits[number] = self._drop.machine, 0 if self._covering(self._drop) else self._drop.at
        elif self._timing.waits_on_purpose:
            earliest = max(earliest, self._old[number].start)
        earliest, pins = max(earliest, self.waits.get(number, 0)), self._pins[machine]
        while True:
            slot = self._timing.slot(number, machine, max(earliest, self._free[machine]), self._class[machine])
            if not pins or (
                (turn, number) < (self.slots[pins[0]].start, pins[0]) and slot.end <= self.slots[pins[0]].start
            ):
                break
            self._occupy(pins.popleft())
        self.slots[number] = slot
        self._occupy(number)
        for follower in (one for one in self._timing.links.followers[number] if one in self._waiting):
            self._waiting[follower] -= 1
            if not self._waiting[follower]:
                self._enqueue(follower)

    def _occupy(self, number: int) -> None:
        slot = self.slots[number]
        self._free[slot.machine] = max(self._free[slot.machine], slot.end)
        self._class[slot.machine] = self._timing.classes[number] or self._class[slot.machine]
