"""How the policy fills a sheet: the job due first opens it, and the waiting jobs that still fit follow."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, takewhile

from sheetshop_solver.instance import capacity
from sheetshop_solver.instance.instance import Instance, Lot
from sheetshop_solver.instance.routes import Step
from sheetshop_solver.instance.supply import Dealer
from sheetshop_solver.model.problem import Job, SheetType
from sheetshop_solver.schedules import sheets

NOT_WAITING = 2**63 - 1
MISFITS = 200  # jobs whose area fits a sheet but which do not; after so many it counts as full
TOP_UPS = 8  # divided lots that are tried on a sheet


@dataclass(frozen=True, slots=True)
class Batch:
    kind: SheetType
    lots: list[Lot]


class _Pool:
    """The jobs of one family in order of urgency, with the area that each has waiting for a sheet."""

    def __init__(self, jobs: list[Job]) -> None:
        import numpy as np  # here, since a server imports the solver only to validate

        self.jobs, self.areas = jobs, np.full(len(jobs), NOT_WAITING)
        self.places = {job.id: place for place, job in enumerate(jobs)}

    def next_within(self, room: int, place: int) -> int | None:
        """The first waiting job from `place` on that needs no more than `room`."""
        fitting = self.areas[place:] <= room
        first = fitting.tobytes().find(1)
        return place + first if first >= 0 else None

    def larger_than(self, room: int) -> Iterator[Job]:
        """The waiting jobs, in order."""
        places = ((self.areas > room) & (self.areas < NOT_WAITING)).nonzero()[0]
        return map(self.jobs.__getitem__, places[: 2 * MISFITS].tolist())


class Batcher:
    def __init__(self, instance: Instance, jobs_by_urgency: Sequence[Job], tops_up: bool = False) -> None:
        self._tops_up = tops_up
        self._instance, self._nesting, self._stock = instance, instance.problem.nesting, dict(instance.stock)
        self.uncut = {job.id: instance.to_cut(job) for job in jobs_by_urgency}
        self.dealer, self._now = Dealer(instance.supplies), instance.start
        self._counts: dict[tuple[str, str, bool], int] = {}
        members = defaultdict(list)
        for job in jobs_by_urgency:
            if self.uncut[job.id]:
                members[instance.families[job.id]].append(job)
        self._pools = {family: _Pool(jobs) for family, jobs in members.items()}

    def release(self, job: Job) -> None:
        pool, left = self._pools[self._instance.families[job.id]], self.uncut[job.id]
        pool.areas[pool.places[job.id]] = capacity.lot_units(job, left) if left else NOT_WAITING

    def arrival_for(self, job: Job, sheet_id: str, now: int) -> int:
        """When the sheet is there that a job would open now, or else the fixed one with this id."""
        instance, self._now = self._instance, now
        if not sheet_id:
            return self.dealer.next_arrival(self._type_for(job).id)
        return self.dealer.next_arrival(instance.fixed_sheets[sheet_id].sheet_type_id)

    def batch_for(self, first: Job, machine_id: str) -> Batch:
        """The sheet that a job would open on a machine."""
        pool, kind = self._pools[self._instance.families[first.id]], self._type_for(first)
        lots = [(first, min(self.uncut[first.id], self._most_on(first, kind)))]
        if self._nesting.places_parts and lots[0][1] < self.uncut[first.id]:
            most = sheets.most_by_outline if self._nesting.shapes else sheets.most_in_pattern
            lots = [(first, most(self._instance, *lots[0], self.uncut[first.id], kind))]
        stages = self._instance.routes[first.id][: self._instance.stages(first)]
        allowed = [{machine_id}, *(narrowed(None, step) for step in stages[1:])]
        room, misfits = capacity.capacity_units(kind) - capacity.lot_units(*lots[0]), 0
        place = pool.next_within(room, pool.places[first.id] + 1)
        while place is not None and misfits < MISFITS:
            job = pool.jobs[place]
            more = [*lots, (job, self.uncut[job.id])] if self._nesting.places_parts else ()
            left = list(map(narrowed, allowed, self._instance.routes[job.id]))
            fits = set() not in left and self._most_on(job, kind) >= self.uncut[job.id]
            if fits and sheets.can_lay_out(self._instance, more, kind):
                lots.append((job, self.uncut[job.id]))
                allowed, room = left, room - int(pool.areas[place])
            else:
                misfits += 1
            place = pool.next_within(room, place + 1)
        if self._tops_up:
            self._top_up(pool, lots, kind, allowed, room)
        return Batch(kind, lots)

    def _top_up(self, pool: _Pool, lots: list[Lot], kind: SheetType, allowed: list[set[str] | None], room: int) -> None:
        """With some parts of the next lots that have to be divided anyway."""
        instance, taken = self._instance, {job.id for job, _ in lots}
        waiting = (job for job in pool.larger_than(room) if job.id not in taken)
        for job in islice(filter(instance.is_divided, islice(waiting, MISFITS)), TOP_UPS):
            left = list(map(narrowed, allowed, instance.routes[job.id]))
            count = min(capacity.share_per_sheet(job, kind, self._nesting), room // (capacity.lot_units(job, 1) + 1))
            while count and set() not in left:
                if sheets.can_lay_out(instance, [*lots, (job, count)], kind):
                    lots.append((job, count))
                    allowed, room = left, room - capacity.lot_units(job, count)
                    break
                count = count * 2 // 3

    def commit(self, batch: Batch) -> None:
        self.dealer.take(batch.kind.id)
        if batch.kind.id in self._stock:
            self._stock[batch.kind.id] -= 1
        for job, quantity in batch.lots:
            self.uncut[job.id] -= quantity
            self.release(job)

    def _most_on(self, job: Job, kind: SheetType) -> int:
        if (key := (job.id, kind.id, self.uncut[job.id] == job.quantity)) not in self._counts:
            self._counts[key] = (capacity.parts_per_sheet if key[-1] else capacity.share_per_sheet)(
                job, kind, self._nesting
            )
        return self._counts[key]

    def _type_for(self, job: Job) -> SheetType:
        """The largest in stock that holds what is left of a job, or else some; failing that, the next to come."""
        if len(types := self._instance.types_of(job)) == 1:
            return types[0]
        left, formats = self.uncut[job.id], self._instance.formats[self._instance.families[job.id]]
        least = 1 if self._instance.is_divided(job) else left
        fits_one = any(capacity.parts_per_sheet(job, kind, self._nesting) >= left for kind in formats.roomiest)
        for wanted in (left, least) if fits_one else (least,):  # as below, without a look at every remnant
            area = capacity.part_area(job) * wanted * (1 - 1e-9)
            for kind in takewhile(lambda kind: kind.area_mm2 >= area, formats.largest_first):  # noqa: B023
                if self._wait_for(kind) == 0 and self._most_on(job, kind) >= wanted:
                    return kind
        later = (kind for kind in types if self._wait_for(kind))
        counts = {kind.id: self._most_on(job, kind) for kind in later}
        suiting = [kind for kind in types if counts.get(kind.id, 0) >= least]
        return max(suiting, key=lambda kind: (-self._wait_for(kind), counts[kind.id] >= left, kind.area_mm2))

    def _wait_for(self, kind: SheetType) -> float:
        return max(0, self.dealer.next_arrival(kind.id) - self._now) if self._stock.get(kind.id, 1) > 0 else math.inf


def narrowed(allowed: set[str] | None, step: Step) -> set[str] | None:
    """The machines left when a sheet takes on a step. None stands for all."""
    if not step.durations:
        return allowed
    return set(step.durations) if allowed is None else allowed & step.durations.keys()
