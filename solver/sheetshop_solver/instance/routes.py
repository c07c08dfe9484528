"""Routes as numbers. This is the one place where those who plan read an operation."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from sheetshop_solver.model.problem import Job, Need, WorkCenter


class Step(NamedTuple):
    """What is left of one operation of one job. Times are in seconds."""

    center_id: str
    on_sheet: bool
    setup_class: str  # on a sheet, the job's material
    setup: int  # that it always pays; a changeover comes on top
    shortest: int  # its work, on the quickest machine
    durations: Mapping[str, int]  # its work by machine, if only those may do it
    transfer: int  # the wait before the next step; 0 on the last
    parts: int  # that its work is for. On a sheet that is the whole order, so that a sheet's work is rounded only once
    own_setup: int = 0  # the part of its setup that is not its centre's
    batch: Fraction | None = None  # the share of the order that it sends ahead at a time, if the next step overlaps it
    batch_before: Fraction | None = None  # that of the step before
    needs: tuple[Need, ...] = ()  # that it holds
    listed_needs: tuple[Need, ...] = ()  # with those that are for a setup which it never has

    @property
    def least_length(self) -> int:
        return self.setup + self.shortest

    @property
    def least_lag(self) -> int:
        """From when its last part is there to its end."""
        return self.last_batch(self.shortest) if self.batch_before else self.setup + self.shortest

    def first_batch(self, work: int) -> int:
        """How much of its work is done before the next step may start."""
        return math.ceil((self.batch or 1) * work)

    def last_batch(self, work: int) -> int:
        """How much of its work is left when the step before it ends."""
        return math.ceil((self.batch_before or 1) * work)

    def duration_on(self, machine_id: str) -> int:
        return self.durations.get(machine_id, self.shortest)

    def least_work(self, parts: int) -> int:
        """On so many of its parts, rounded down."""
        return self.shortest * parts // self.parts if self.on_sheet and self.parts else self.shortest


def parts_left(job: Job, centers: Mapping[str, WorkCenter]) -> list[int]:
    """By operation. The first sheet operation speaks for all of them."""
    first = job.operations[0]
    speakers = (first if centers[one.work_center_id].works_on_sheets else one for one in job.operations)
    return [job.quantity - (operation.done_quantity or 0) for operation in speakers]


def route_of(job: Job, centers: Mapping[str, WorkCenter]) -> list[Step]:
    """A step with nothing left has no parts, and takes no time."""
    route, last, batch = list[Step](), len(job.operations) - 1, None
    lefts = parts_left(job, centers) if job.operations[0].done_quantity else [job.quantity] * (last + 1)
    for index, (operation, left) in enumerate(zip(job.operations, lefts, strict=True)):
        center, durations = centers[operation.work_center_id], operation.machine_durations
        on_sheet, shortest = center.works_on_sheets, min(durations.values()) if durations else operation.duration
        parts = job.quantity if on_sheet and left else left
        if parts < job.quantity and not (parts and center.is_outside):  # a lead time is the same for any number
            shortest = -(-shortest * parts // job.quantity)
            durations = {name: -(-seconds * parts // job.quantity) for name, seconds in durations.items()}
        setup_class = job.material if on_sheet else operation.setup_class
        own, goes_on = operation.setup_duration if left else 0, left and index < last
        setup, transfer = center.setup_duration + own if left else 0, operation.transfer_duration if goes_on else 0
        before, batch = batch, None
        if operation.transfer_quantity and goes_on:
            batch = Fraction(min(operation.transfer_quantity, job.quantity), job.quantity)
        route.append(
            Step(center.id, on_sheet, setup_class, setup, shortest, durations, transfer, parts, own, batch, before)
        )
    return route


def least_length(route: list[Step]) -> int:
    """From when its first step has all its parts to the end of its last, if nothing waits for a machine."""
    return sum(step.least_lag + step.transfer for step in route)
