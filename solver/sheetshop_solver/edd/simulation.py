"""The shop's own policy, earliest due date (EDD), as a discrete-event simulation after Weijers (2023).

The policy dissolves every sheet that has not started at each release, and batches again. Making a sheet only when a
machine is free to cut it gives the same sheets without the repeated work.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from sheetshop_solver import rules
from sheetshop_solver.model import Job, Operation, Problem, WorkCenter
from sheetshop_solver.schedule import Metrics, Part, Schedule, Sheet, Task

NOT_WAITING = np.iinfo(np.int64).max


def edd_schedule(problem: Problem) -> Schedule:
    """What the shop would do by its own policy."""
    return _Simulation(problem).run()


@dataclass(slots=True, eq=False)
class _Work:
    """A sheet or a job that waits for an operation. Jobs are known by their rank in due-date order."""

    ranks: list[int]
    operation_index: int
    sheet_id: str = ""
    taken: bool = False


_Queue = list[tuple[int, int, _Work]]


@dataclass(slots=True, eq=False)
class _Machine:
    id: str
    setup_class: str
    free_time: int
    busy: bool = False
    queue: _Queue = field(default_factory=list)  # work that only some machines may do


class _Center:
    def __init__(self, center: WorkCenter, start_time: int) -> None:
        self.data = center
        self.machines = {m.id: _Machine(m.id, m.initial_setup_class, start_time) for m in center.machines}
        self.changeovers = {(c.from_class, c.to_class): c.duration for c in center.changeovers}
        self.queue: _Queue = []  # work that any machine may do

    def most_urgent(self, machine: _Machine) -> _Work | None:
        for queue in (self.queue, machine.queue):
            while queue and queue[0][2].taken:
                heapq.heappop(queue)
        heads = self.queue[:1] + machine.queue[:1]
        return min(heads)[2] if heads else None

    def setup(self, previous: str, current: str) -> int:
        unlisted = self.data.default_changeover_duration if previous and current and previous != current else 0
        return self.data.setup_duration + self.changeovers.get((previous, current), unlisted)


class _Pool:
    """The jobs of one family in due-date order, with the areas of those that wait for a sheet."""

    def __init__(self, problem: Problem, family: rules.Family, ranks: list[int]) -> None:
        self.stages = len(family.sheet_route)
        self.types = sorted(rules.types_for(family, problem.sheet_types), key=lambda kind: -kind.area_mm2)
        self.ranks = ranks
        self.place = {rank: place for place, rank in enumerate(ranks)}
        self.areas = np.full(len(ranks), NOT_WAITING)

    def next_within(self, room: int, place: int) -> int | None:
        """The first waiting job from `place` on that needs no more than `room`."""
        fitting = self.areas[place:] <= room
        first = int(fitting.argmax()) if len(fitting) else 0
        return place + first if len(fitting) and fitting[first] else None


class _Simulation:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.jobs = sorted(problem.jobs, key=lambda job: math.inf if job.due_time is None else job.due_time)
        self.centers = {center.id: _Center(center, problem.start_time) for center in problem.work_centers}
        self.pools = self._make_pools()
        self.uncut: dict[int, _Work] = {}
        self.events: list[tuple[int, int, _Work, tuple[_Center, _Machine] | None]] = []
        self.serial = count()
        self.stirred: dict[_Center, None] = {}  # centres with new work or a newly free machine, in a stable order
        self.sheets: list[Sheet] = []
        self.tasks: list[Task] = []
        self.completions: dict[int, int] = {}

    def _make_pools(self) -> dict[int, _Pool]:
        sheet_centers, members = rules.sheet_center_ids(self.problem), defaultdict(list)
        for rank, job in enumerate(self.jobs):
            if family := rules.family_of(job, sheet_centers):
                members[family].append(rank)
        pools = [_Pool(self.problem, family, ranks) for family, ranks in members.items()]
        return {rank: pool for pool in pools for rank in pool.ranks}

    def run(self) -> Schedule:
        start = self.problem.start_time
        for rank, job in enumerate(self.jobs):
            release = start if job.release_time is None else max(start, job.release_time)
            heapq.heappush(self.events, (release, next(self.serial), _Work([rank], 0), None))
        while self.events:
            now = self.events[0][0]
            while self.events and self.events[0][0] == now:
                _, _, work, place = heapq.heappop(self.events)
                if place:
                    self._finish(work, *place, now)
                else:
                    self._release(work)
            stirred, self.stirred = self.stirred, {}
            for center in stirred:
                self._dispatch(center, now)
        return Schedule(self._metrics(), self.sheets, self.tasks)

    def _release(self, work: _Work) -> None:
        rank = work.ranks[0]
        if pool := self.pools.get(rank):
            pool.areas[pool.place[rank]] = rules.lot_units(self.jobs[rank])
            self.uncut[rank] = work
        self._enqueue(work)

    def _finish(self, work: _Work, center: _Center, machine: _Machine, now: int) -> None:
        machine.busy = False
        self.stirred[center] = None
        index = work.operation_index + 1
        if work.sheet_id and index < self.pools[work.ranks[0]].stages:
            self._enqueue(_Work(work.ranks, index, work.sheet_id))
            return
        for rank in work.ranks:
            if index < len(self.jobs[rank].operations):
                self._enqueue(_Work([rank], index))
            else:
                self.completions[rank] = now

    def _enqueue(self, work: _Work) -> None:
        operations = [self.jobs[rank].operations[work.operation_index] for rank in work.ranks]
        center, allowed = self.centers[operations[0].work_center_id], None
        for operation in operations:
            allowed = _narrow(allowed, operation)
        entry = (work.ranks[0], next(self.serial), work)
        for queue in [center.queue] if allowed is None else [center.machines[name].queue for name in allowed]:
            heapq.heappush(queue, entry)
        self.stirred[center] = None

    def _dispatch(self, center: _Center, now: int) -> None:
        idle = [machine for machine in center.machines.values() if not machine.busy]
        for machine in sorted(idle, key=lambda machine: machine.free_time):
            if work := center.most_urgent(machine):
                work.taken = True
                if center.data.works_on_sheets and not work.sheet_id:
                    work = self._open_sheet(work.ranks[0], machine)
                self._start(work, center, machine, now)

    def _open_sheet(self, first: int, machine: _Machine) -> _Work:
        """The job due first opens a sheet of the largest type that suits it; the waiting jobs that fit fill it."""
        pool = self.pools[first]
        kind = next(kind for kind in pool.types if rules.lot_fits(self.jobs[first], kind))
        room, ranks = rules.capacity_units(kind), []
        allowed: list[set[str] | None] = [{machine.id}, *[None] * (pool.stages - 1)]
        place: int | None = pool.place[first]
        while place is not None:
            rank = pool.ranks[place]
            job = self.jobs[rank]
            narrowed = [_narrow(machines, op) for machines, op in zip(allowed, job.operations, strict=False)]
            if rules.part_fits(job, kind) and set() not in narrowed:
                allowed, room = narrowed, room - int(pool.areas[place])
                pool.areas[place], self.uncut.pop(rank).taken = NOT_WAITING, True
                ranks.append(rank)
            place = pool.next_within(room, place + 1)
        parts = [Part(self.jobs[rank].id, self.jobs[rank].quantity) for rank in ranks]
        self.sheets.append(Sheet(f"S{len(self.sheets) + 1}", kind.id, parts))
        return _Work(ranks, 0, self.sheets[-1].id)

    def _start(self, work: _Work, center: _Center, machine: _Machine, now: int) -> None:
        job, index = self.jobs[work.ranks[0]], work.operation_index
        setup_class = job.material if work.sheet_id else job.operations[index].setup_class
        setup = center.setup(machine.setup_class, setup_class)
        end = now + setup
        for rank in work.ranks:
            operation = self.jobs[rank].operations[index]
            end += operation.machine_durations.get(machine.id, operation.duration)
        machine.busy, machine.free_time, machine.setup_class = True, end, setup_class or machine.setup_class
        self.tasks.append(Task(machine.id, work.sheet_id, "" if work.sheet_id else job.id, index, now, end, setup))
        heapq.heappush(self.events, (end, next(self.serial), work, (center, machine)))

    def _metrics(self) -> Metrics:
        areas = {kind.id: kind.area_mm2 for kind in self.problem.sheet_types}
        cut = math.fsum(areas[sheet.sheet_type_id] for sheet in self.sheets)
        used = math.fsum(self.jobs[rank].lot_area_mm2 for rank in self.pools)
        late = _late(self.jobs, self.completions)
        return Metrics(
            sheet_count=len(self.sheets),
            waste_area_m2=max(0.0, cut - used) / 1e6,
            weighted_tardiness_seconds=math.fsum(late),
            late_job_count=len(late),
            makespan_seconds=max(self.completions.values()) - self.problem.start_time,
        )


def _late(jobs: Sequence[Job], completions: dict[int, int]) -> list[float]:
    """The weighted tardiness of each late job."""
    return [
        job.weight * (completions[rank] - job.due_time)
        for rank, job in enumerate(jobs)
        if job.due_time is not None and completions[rank] > job.due_time
    ]


def _narrow(allowed: set[str] | None, operation: Operation) -> set[str] | None:
    """The machines left when a sheet takes on an operation. None stands for all."""
    if not operation.machine_durations:
        return allowed
    return set(operation.machine_durations) if allowed is None else allowed & operation.machine_durations.keys()
