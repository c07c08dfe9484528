"""A schedule: which jobs share a sheet, and when each machine does what."""

from collections.abc import Sequence
from dataclasses import dataclass

from sheetshop_solver.model.report import Report


@dataclass(frozen=True, slots=True)
class Metrics:
    """What a schedule costs."""

    sheet_count: int
    waste_area_m2: float
    weighted_tardiness_seconds: float
    late_job_count: int
    makespan_seconds: int
    weighted_earliness_seconds: float = 0.0
    energy_kwh: float = 0.0
    cost: float = 0.0


@dataclass(frozen=True, slots=True)
class Placement:
    """A part's lowest corner. x runs along the sheet's length, and so does the part's length unless it is rotated.

    A shape is instead turned anticlockwise about its (0, 0), and then moved by x and y.
    """

    x_mm: float
    y_mm: float
    rotated: bool = False
    angle_deg: float = 0.0


@dataclass(frozen=True, slots=True)
class Rectangle:
    x_mm: float
    y_mm: float
    length_mm: float
    width_mm: float


@dataclass(frozen=True, slots=True)
class Part:
    """The parts of one job on a sheet."""

    job_id: str
    quantity: int
    placements: Sequence[Placement] = ()  # with rectangles or shapes, one for each part


@dataclass(frozen=True, slots=True)
class Sheet:
    """One sheet and what is cut from it."""

    id: str
    sheet_type_id: str
    parts: Sequence[Part]
    reusable: Rectangle | None = None  # with rectangles or shapes, the largest piece that is left


@dataclass(frozen=True, slots=True)
class Task:
    """One operation on one machine: setup, then work. One of `sheet_id` and `job_id` is empty."""

    machine_id: str
    sheet_id: str
    job_id: str
    operation_index: int
    start_time: int
    end_time: int
    setup_duration: int = 0  # in working time, with the changeover
    setup_class: str = ""
    resource_ids: Sequence[str] = ()  # one for each need, the centre's first
    setup_end_time: int | None = None  # with resources


@dataclass(frozen=True, slots=True)
class Violation:
    """A broken rule."""

    description: str
    job_ids: Sequence[str] = ()
    sheet_type_ids: Sequence[str] = ()


@dataclass(frozen=True, slots=True)
class Proof:
    """What the exact algorithm knows of the least tardiness among schedules with no more waste."""

    proven: bool
    tardiness_bound_seconds: float


@dataclass(frozen=True, slots=True)
class Schedule:
    """Tasks stand by start time; those that start together on one machine, in the order in which it does them."""

    metrics: Metrics
    sheets: Sequence[Sheet]
    tasks: Sequence[Task]
    violations: Sequence[Violation] = ()  # only a baseline or a nearest schedule has any
    proof: Proof | None = None
    report: Report | None = None  # every schedule of a result has one
    start_time: int | None = None  # of its problem
    next_sheet_number: int = 0  # a re-plan numbers its new sheets from here on
