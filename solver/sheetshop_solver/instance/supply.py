"""How many sheets of each type there are, and from when."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import accumulate

from sheetshop_solver.model.problem import Problem, SheetType
from sheetshop_solver.model.schedule import Sheet, Task

ALWAYS = -(2**62)  # the arrival of a sheet that needs no delivery


def total_stock(kind: SheetType) -> int | None:
    """With all that is to be delivered. None: no limit."""
    return (kind.stock or 0) + sum(one.count for one in kind.deliveries) if kind.deliveries else kind.stock


def after_cutting(kind: SheetType, count: int) -> SheetType:
    """What is left of a type once so many of its sheets are cut: the stock goes first, then each delivery."""
    if not count or total_stock(kind) is None:
        return kind
    stock, deliveries = (kind.stock or 0) - count, []
    short = max(0, -stock)
    for delivery in sorted(kind.deliveries, key=lambda one: one.time):
        if delivery.count > short:
            deliveries.append(replace(delivery, count=delivery.count - short))
        short = max(0, short - delivery.count)
    return replace(kind, stock=max(0, stock), deliveries=deliveries)


class Supply:
    """The sheets of a type that has deliveries. What has come by the start counts as stock."""

    def __init__(self, kind: SheetType, start: int) -> None:
        counts = {start: kind.stock or 0}
        for delivery in kind.deliveries:
            time = max(start, delivery.time)
            counts[time] = counts.get(time, 0) + delivery.count
        self.times = [time for time in sorted(counts) if counts[time] or time == start]
        self._counts = [counts[time] for time in self.times]
        self.totals = list(accumulate(self._counts))  # of the sheets that are there by each time
        self.late_pins: list[str] = []  # pinned sheets that cannot be there in time

    def arrival(self, number: int) -> int:
        """Of the sheet with this number, from 1. For one that there is not, of the last."""
        return self.times[min(bisect_left(self.totals, number), len(self.times) - 1)]

    def reserve(self, time: int) -> bool:
        """Set aside the last sheet to arrive by a time, which leaves the most for others. False if there is none."""
        after = bisect_right(self.times, time)
        places = (*range(after - 1, -1, -1), *range(after, len(self.times)))
        place = next((place for place in places if self._counts[place]), None)
        if place is not None:
            self._counts[place] -= 1
            self.totals = list(accumulate(self._counts))
        return place is not None and place < after

    def has_one_by(self, time: int) -> bool:
        return self.totals[max(0, bisect_right(self.times, time) - 1)] > 0


def supplies_of(problem: Problem) -> dict[str, Supply]:
    """By type, for those that have deliveries, without the sheets that pins take."""
    start, fixed = problem.start_time, problem.fixed
    found = {kind.id: Supply(kind, start) for kind in problem.sheet_types if kind.deliveries}
    types = {sheet.id: sheet.sheet_type_id for sheet in fixed.sheets if sheet.sheet_type_id in found}
    begun = {task.sheet_id for task in fixed.tasks if task.start_time < start} if types else set()
    for task in sorted(fixed.tasks if types else (), key=lambda task: task.start_time):
        takes_one = task.sheet_id in types and not task.operation_index and task.sheet_id not in begun
        if takes_one and not found[types[task.sheet_id]].reserve(task.start_time):
            found[types[task.sheet_id]].late_pins.append(task.sheet_id)
    return found


class Dealer:
    """Hands out sheets in the order in which they arrive."""

    def __init__(self, supplies: Mapping[str, Supply]) -> None:
        self._supplies, self._taken = supplies, dict.fromkeys(supplies, 0)

    def next_arrival(self, type_id: str) -> int:
        return self._supplies[type_id].arrival(self._taken[type_id] + 1) if type_id in self._taken else ALWAYS

    def take(self, type_id: str) -> None:
        if type_id in self._taken:
            self._taken[type_id] += 1


def arrivals(problem: Problem, sheets: Mapping[str, Sheet], tasks: Iterable[Task]) -> dict[str, int]:
    """By id, for a plan's sheets of types that have deliveries: when each is there, if they are cut in its order."""
    dealer = Dealer({kind.id: Supply(kind, problem.start_time) for kind in problem.sheet_types if kind.deliveries})
    begun, found = {task.sheet_id for task in problem.fixed.tasks if task.start_time < problem.start_time}, {}
    firsts = (task for task in tasks if task.sheet_id and not task.operation_index and task.sheet_id not in begun)
    for task in sorted(firsts, key=lambda task: task.start_time):
        if (arrival := dealer.next_arrival(name := sheets[task.sheet_id].sheet_type_id)) != ALWAYS:
            found[task.sheet_id] = arrival
            dealer.take(name)
    return found
