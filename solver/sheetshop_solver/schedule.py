"""A schedule: which jobs share a sheet, and when each machine does what."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Metrics:
    """What a schedule costs. Waste and weighted tardiness are the objectives."""

    sheet_count: int
    waste_area_m2: float
    weighted_tardiness_seconds: float
    late_job_count: int
    makespan_seconds: int


@dataclass(frozen=True, slots=True)
class Part:
    """The parts of one job on a sheet."""

    job_id: str
    quantity: int


@dataclass(frozen=True, slots=True)
class Sheet:
    """One sheet and what is cut from it."""

    id: str
    sheet_type_id: str
    parts: Sequence[Part]


@dataclass(frozen=True, slots=True)
class Task:
    """One operation on one machine: setup, then work. One of `sheet_id` and `job_id` is empty."""

    machine_id: str
    sheet_id: str
    job_id: str
    operation_index: int
    start_time: int
    end_time: int
    setup_duration: int


@dataclass(frozen=True, slots=True)
class Schedule:
    """Tasks stand by start time; those that start together on one machine, in the order in which it does them."""

    metrics: Metrics
    sheets: Sequence[Sheet]
    tasks: Sequence[Task]
