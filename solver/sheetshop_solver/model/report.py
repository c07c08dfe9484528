"""The reasons behind a schedule's metrics. Times are in seconds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass


@dataclass(frozen=True, slots=True, kw_only=True)
class Delay:
    """Where a late job's time goes, from the problem's start to the job's completion. The parts add up to that."""

    work_seconds: int  # its own setups and work
    release_seconds: int
    predecessor_seconds: int
    sheet_seconds: int  # for the other jobs on its sheet to be there, and for their parts
    queue_seconds: Mapping[str, int]  # by work centre, in working hours
    closed_seconds: int
    transfer_seconds: int
    never_on_time: bool  # it would be late even with the shop to itself


@dataclass(frozen=True, slots=True)
class JobReport:
    job_id: str
    completion_time: int
    lateness_seconds: int  # negative if it is early, and 0 without a due time
    delay: Delay | None = None  # only if it is late


@dataclass(frozen=True, slots=True)
class MachineReport:
    """A machine's working hours from the problem's start to the end of the schedule."""

    machine_id: str
    working_seconds: int
    setup_seconds: int
    idle_seconds: int


@dataclass(frozen=True, slots=True)
class MaterialNeed:
    material: str
    thickness_mm: float
    sheet_type_id: str
    sheet_count: int


@dataclass(frozen=True, slots=True)
class Movement:
    """How much of a hint's work has moved. A sheet operation counts once for each job on the sheet."""

    compared_operation_count: int
    moved_operation_count: int  # to another machine or start time
    shift_seconds: int
    rebatched_job_count: int


@dataclass(frozen=True, slots=True, kw_only=True)
class Report:
    jobs: Sequence[JobReport]
    machines: Sequence[MachineReport]
    bottleneck_work_center_id: str  # busy for the largest share of its working hours
    materials: Sequence[MaterialNeed]
    movement: Movement | None  # from the hint
