"""The best schedules that a run has met."""

import math
from collections.abc import Callable

from sheetshop_solver.algorithms.gde3.individual import Individual
from sheetshop_solver.analysis.pareto import Point, is_as_good
from sheetshop_solver.model.options import Objective, Options
from sheetshop_solver.parameters import PARAMETERS

FRONT_SIZE = PARAMETERS.front_size


def front_capacity(options: Options, operations: int) -> int:
    seconds = None if options.max_generations else options.time_limit
    room = FRONT_SIZE.operations + FRONT_SIZE.operations_per_second * (seconds or math.inf)
    calm = Objective.CHANGES in options.objectives
    least, most = FRONT_SIZE.calm if calm else (FRONT_SIZE.least, FRONT_SIZE.most)
    return max(least, min(most, int(min(FRONT_SIZE.most_operations, room)) // operations))


class Front:
    """A Pareto set of at most `capacity` legal individuals; until there is one, the nearest to legal."""

    def __init__(self, capacity: int, baseline: Point) -> None:
        self._capacity, self._baseline = capacity, baseline
        self.members: list[Individual] = []  # by their first objective
        self.nearest: Individual | None = None
        self._most_changes = math.inf
        self.wishes: list[Callable[[list[Individual]], Individual]] = []  # each picks a member that must not be dropped

    @property
    def best(self) -> list[Individual]:
        return self.members or ([self.nearest] if self.nearest else [])

    def limit_changes(self, most: float) -> None:
        self._most_changes, self.members = most, [member for member in self.members if member.changes <= most]

    def offer(self, *individuals: Individual) -> None:
        for individual in individuals:
            self._consider(individual)

    def _consider(self, new: Individual) -> None:
        if new.violation:
            if not self.nearest or (new.violation, new.point) < (self.nearest.violation, self.nearest.point):
                self.nearest = new
            return
        if new.changes > self._most_changes:
            return
        for old in self.members:
            if is_as_good(old.point, new.point) and (old.point != new.point or old.unrest <= new.unrest):
                return
        self.members = sorted(
            [new, *(m for m in self.members if not is_as_good(new.point, m.point))], key=lambda m: m.point
        )
        if len(self.members) > self._capacity:
            self.members.remove(self.most_useful_first()[-1])

    def most_useful_first(self) -> list[Individual]:
        """Those wished for, an answer to the baseline, each objective's best, the leanest answer, the least crowded."""
        room = dict.fromkeys(self.members, 0.0)
        answers = [member for member in self.members if is_as_good(member.point, self._baseline)]
        ends = [*(wish(self.members) for wish in self.wishes if self.members), *answers[-1:]]
        for axis in range(len(self._baseline) if self.members else 0):
            row = sorted(self.members, key=lambda member: member.point[axis])
            ends.append(row[0])
            for low, member, high in zip(row, row[1:], row[2:], strict=False):
                room[member] += (high.point[axis] - low.point[axis]) / (row[-1].point[axis] - row[0].point[axis] or 1)
        return list(dict.fromkeys([*ends, *answers[:1], *sorted(room, key=lambda member: -room[member])]))
