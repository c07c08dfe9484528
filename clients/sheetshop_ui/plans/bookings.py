"""When people and tools are free, while a plan is timed anew."""

import bisect
from collections import defaultdict

from sheetshop_ui.plans.timing import Slot, Timing


class Bookings:
    """Tasks are booked in the order in which each resource takes them. Pins are reserved first, at their own times."""

    def __init__(self, timing: Timing) -> None:
        self._timing, self._counts = timing, timing.plan.counts
        self._ends: dict[str, list[int]] = defaultdict(list)  # the latest ones, rising; no more than its count
        self._reserved: dict[str, list[tuple[int, int]]] = defaultdict(list)

    def book(self, number: int, slot: Slot) -> None:
        for name, end in self._timing.holds(number, slot) if slot.crew else ():
            bisect.insort(self._ends[name], end)
            del self._ends[name][: -self._counts.get(name, 1)]

    def reserve(self, number: int, slot: Slot) -> None:
        for name, end in self._timing.holds(number, slot):
            self._reserved[name].append((slot.start, end))

    def next_chance(self, number: int, slot: Slot) -> int | None:
        """None if the slot's crew is free for it. Otherwise, when one of the tasks that are in its way ends."""
        holds = self._timing.holds(number, slot)
        for name, end in holds:
            others = [last for last in self._ends[name] if last > slot.start]
            others += [last for first, last in self._reserved[name] if first < end and last > slot.start]
            if others and len(others) + sum(name == one for one, _ in holds) > self._counts.get(name, 1):
                return min(others)
        return None
