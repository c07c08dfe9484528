"""The work that waits at each centre and machine, the most urgent first."""

import heapq
import math
from collections import deque
from dataclasses import dataclass, field

from sheetshop_solver.instance.instance import Lot
from sheetshop_solver.model.schedule import Task

LOOK_AHEAD = 15  # in a queue, for other work while the most urgent lacks a person or a tool of its own


@dataclass(slots=True, eq=False)
class Work:
    """A sheet or a job that waits for an operation. A job without a sheet id at a sheet operation is still uncut."""

    lots: list[Lot]
    operation_index: int
    sheet_id: str = ""
    taken: bool = False
    last_batch: int | None = None  # when its last parts are there, if they come in batches


_Queue = list[tuple[int, int, Work]]


@dataclass(slots=True, eq=False)
class MachineState:
    id: str
    setup_class: str
    free_time: int
    pins: deque[Task]
    alarm: int | None = None
    queue: _Queue = field(default_factory=list)  # work that only some machines may do


@dataclass(slots=True, eq=False)
class CenterState:
    id: str
    machines: dict[str, MachineState]
    queue: _Queue = field(default_factory=list)  # work that any machine may do

    def most_urgent(self, machine: MachineState) -> Work | None:
        first = self._first(machine)
        return first[2] if first else None

    def rank(self, machine: MachineState) -> float:
        first = self._first(machine)
        return first[0] if first else math.inf

    def next_most_urgent(self, machine: MachineState) -> list[Work]:
        """Those of a heap's first few that come after the most urgent."""
        front = sorted(entry for queue in (self.queue, machine.queue) for entry in queue[:LOOK_AHEAD])
        return [work for _, _, work in front if not work.taken][1:]

    def _first(self, machine: MachineState) -> tuple[int, int, Work] | None:
        first = None
        for queue in (self.queue, machine.queue):
            while queue and queue[0][2].taken:
                heapq.heappop(queue)
            if queue and (first is None or queue[0] < first):
                first = queue[0]
        return first
