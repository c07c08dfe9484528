"""Routes as numbers. This is the one place where those who plan read an operation."""

from collections.abc import Mapping
from typing import NamedTuple

from sheetshop_solver.model.problem import Job, WorkCenter


class Step(NamedTuple):
    """One operation of one job. Times are in seconds."""

    center_id: str
    on_sheet: bool
    setup_class: str  # on a sheet, the job's material
    setup: int  # that it always pays; a changeover comes on top
    shortest: int  # its work, on the quickest machine
    durations: Mapping[str, int]  # its work by machine, if only those may do it
    transfer: int  # the wait before the next step; 0 on the last

    @property
    def least_length(self) -> int:
        return self.setup + self.shortest

    def duration_on(self, machine_id: str) -> int:
        return self.durations.get(machine_id, self.shortest)


def route_of(job: Job, centers: Mapping[str, WorkCenter]) -> list[Step]:
    route, last = [], len(job.operations) - 1
    for index, operation in enumerate(job.operations):
        center, durations = centers[operation.work_center_id], operation.machine_durations
        setup_class = job.material if center.works_on_sheets else operation.setup_class
        shortest = min(durations.values()) if durations else operation.duration
        transfer = operation.transfer_duration if index < last else 0
        route.append(
            Step(center.id, center.works_on_sheets, setup_class, center.setup_duration, shortest, durations, transfer)
        )
    return route


def least_length(route: list[Step]) -> int:
    """From the start of its first step to the end of its last, if nothing waits for a machine."""
    return sum(step.least_length + step.transfer for step in route)
