"""A plan's times after a task has been moved or pinned. Quick enough to follow a drag."""

import bisect
import heapq
import math
from collections import defaultdict, deque
from typing import NamedTuple

from sheetshop_ui.plans.bookings import Bookings
from sheetshop_ui.plans.errors import RefusedError
from sheetshop_ui.plans.steel import Racks
from sheetshop_ui.plans.timing import Crew, Slot, Timing


class Drop(NamedTuple):
    """Where a dragged task goes. Tasks are known by their number in the plan."""

    task: int
    machine: str
    at: int
    crew: Crew = ()  # if the planner has said who does it
    resource: str = ""  # in whose lane, if not in the machine's


class Retiming:
    """Every machine keeps its order, but for the dropped task and those later steps of its jobs that must slip with it.

    `slots` are the new times, and `lifted` the tasks that have left their place in that order. `waits` has
    the times of tasks that were dropped in a gap, from where they must not slide back. People and tools keep their
    tasks and their order too. Only the dropped task may go to others, with whom it ends sooner.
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
        self._bookings, self._racks = Bookings(timing), Racks(timing.plan)
        settled = {number for number, slot in enumerate(slots) if slot.start < now or number in pins}
        for number in sorted(settled, key=lambda number: (slots[number].start, number)):
            self._settle(number, is_pin=slots[number].start >= now)
        self._waiting = {
            n: len(timing.links.awaited[n].keys() - settled) for n in range(len(slots)) if n not in settled
        }
        self._pinned = pins
        for number in [number for number, count in self._waiting.items() if not count]:
            self._enqueue(number)
        while self._queue:
            self._place(*heapq.heappop(self._queue))

    def _settle(self, number: int, is_pin: bool) -> None:
        slot = self.slots[number]
        self._racks.take(number, slot.start)
        if not is_pin:
            self._occupy(number)
            self._bookings.book(number, slot)
            return
        self._bookings.reserve(number, slot)
        if slot.machine not in self._timing.plan.suppliers:
            self._pins[slot.machine].append(number)

    def _handed_on(self, other: int, number: int) -> int:
        """When the parts from another task are there for this one: all of them, or their first batch."""
        timing, slot = self._timing, self.slots[other]
        end = slot.end
        if batch := timing.links.batches.get(number):
            end = min(end, timing.after_share(other, slot, timing.setup_end(slot), batch[1]))
        return end + timing.links.awaited[number][other]

    def _ready(self, number: int) -> int:
        ends = [self._handed_on(other, number) for other in self._timing.links.awaited[number]]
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
            ends = (self._handed_on(other, number) for other in moved)
            if (later := max([*ends, *(self._turns.get(other, 0) for other in moved)], default=0)) > turn:
                # The work behind it closes up by its length, and that work must not wait for it.
                turn = later + self._old[number].end - self._old[number].start - 0.25
                self.lifted.add(number)
        self._turns[number] = turn
        heapq.heappush(self._queue, (turn, number))

    def _covering(self, drop: Drop) -> tuple[int, int] | None:
        """The start and the end of the bar on which it was dropped. A lane whose bars overlap has no order."""
        plan = self._timing.plan
        if plan.counts[drop.resource] > 1 if drop.resource else drop.machine in plan.suppliers:
            return None
        for number, slot in enumerate(self._old):
            if slot.start <= drop.at < slot.end and number != drop.task:
                ends = dict(self._timing.holds(number, slot)) if drop.resource else {slot.machine: slot.end}
                if drop.at < (end := ends.get(drop.resource or drop.machine, 0)):
                    return slot.start, end
        return None

    def _dropped_turn(self, drop: Drop) -> float:
        """On the first half of another task it goes before that one, and on the second half after it."""
        if not (other := self._covering(drop)):
            return drop.at
        return (other[0] if 2 * drop.at < sum(other) else other[1]) - 0.5

    def _place(self, turn: float, number: int) -> None:
        machine, earliest = self._old[number].machine, self._ready(number)
        if drop := self._drop if self._drop and number == self._drop.task else None:
            machine, self.waits[number] = drop.machine, 0 if self._covering(drop) else drop.at
        elif self._timing.waits_on_purpose:
            earliest = max(earliest, self._old[number].start)
        earliest = max(earliest, self.waits.get(number, 0), self._racks.take(number))
        crew, pins = self._old[number].crew, self._pins[machine]
        if drop and crew:
            crew = drop.crew or self._quickest_crew(number, machine, earliest)
        while True:
            slot = self._fitted(number, machine, earliest, crew)
            if not pins or (
                (turn, number) < (self.slots[pins[0]].start, pins[0]) and slot.end <= self.slots[pins[0]].start
            ):
                break
            self._occupy(pins.popleft())
        self.slots[number] = slot
        self._occupy(number)
        self._bookings.book(number, slot)
        for follower in (one for one in self._timing.links.followers[number] if one in self._waiting):
            self._waiting[follower] -= 1
            if not self._waiting[follower]:
                self._enqueue(follower)

    def _quickest_crew(self, number: int, machine: str, earliest: int) -> Crew:
        crew, plan = self._old[number].crew, self._timing.plan
        for place, need in enumerate(plan.needs(number)):
            crews = ((*crew[:place], name, *crew[place + 1 :]) for name in (crew[place], *plan.able(need.skill)))
            crew = min(filter(plan.has_enough, crews), key=lambda one: self._end_with(number, machine, earliest, one))
        return crew

    def _end_with(self, number: int, machine: str, earliest: int, crew: Crew) -> float:
        try:
            return self._fitted(number, machine, earliest, crew).end
        except RefusedError:  # they are never there together
            return math.inf

    def _fitted(self, number: int, machine: str, earliest: int, crew: Crew) -> Slot:
        """The first slot at which its machine and its crew are free."""
        timing, setup = self._timing, self._timing.setup(number, machine, self._class[machine])

        def slot_from(start: int) -> Slot:
            return timing.slot(number, machine, start, setup, crew)

        slot = slot_from(max(earliest, self._free[machine]))
        if batch := timing.links.batches.get(number):  # it cannot end before its last batch has come and is through
            last_comes = self.slots[batch[0]].end + timing.links.awaited[number][batch[0]]
            if slot.end < (end := timing.after_share(number, slot, last_comes, batch[1])):
                starts = range(slot.start, end + 1)
                slot = slot_from(starts[bisect.bisect_left(starts, end, key=lambda start: slot_from(start).end)])
        while crew and (later := self._bookings.next_chance(number, slot)):
            slot = slot_from(later)
        return slot

    def _occupy(self, number: int) -> None:
        if (slot := self.slots[number]).machine in self._timing.plan.suppliers:
            return
        self._free[slot.machine] = max(self._free[slot.machine], slot.end)
        self._class[slot.machine] = self._timing.classes[number] or self._class[slot.machine]
