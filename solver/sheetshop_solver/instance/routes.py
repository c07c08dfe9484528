"""Routes as numbers. This is the one place where those who plan read an operation."""

from collections.abc import Mapping
from typing import NamedTuple

from sheetshop_solver.model.problem import Job, WorkCenter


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

    @property
    def least_length(self) -> int:
        return self.setup + self.shortest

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
    route, last = [], len(job.operations) - 1
    lefts = parts_left(job, centers) if job.operations[0].done_quantity else [job.quantity] * (last + 1)
    for index, (operation, left) in enumerate(zip(job.operations, lefts, strict=True)):
        center, durations = centers[operation.work_center_id], operation.machine_durations
        on_sheet, shortest = center.works_on_sheets, min(durations.values()) if durations else operation.duration
        parts = job.quantity if on_sheet and left else left
        if parts < job.quantity:
            shortest = -(-shortest * parts // job.quantity)
            durations = {name: -(-seconds * parts // job.quantity) for name, seconds in durations.items()}
        setup_class = job.material if on_sheet else operation.setup_class
        setup, transfer = (
            center.setup_duration if left else 0,
            operation.transfer_duration if left and index < last else 0,
        )
        route.append(Step(center.id, on_sheet, setup_class, setup, shortest, durations, transfer, parts))
    return route


def least_length(route: list[Step]) -> int:
    """From the start of its first step to the end of its last, if nothing waits for a machine."""
    return sum(step.least_length + step.transfer for step in route)
