"""The reasons behind a schedule's metrics. Times are in seconds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field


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
    skill_seconds: Mapping[str, int] = field(default_factory=dict)  # for a person or a tool
    delivery_seconds: int = 0  # for its sheet to be delivered


@dataclass(frozen=True, slots=True)
class JobReport:
    job_id: str
    completion_time: int
    lateness_seconds: int  # negative if it is early, and 0 without a due time
    delay: Delay | None = None  # only if it is late
    # What a re-plan from this schedule must know of the problem that it was made for.
    quantity: int = 0
    done_quantities: Sequence[int] = ()  # by operation, if any is above 0
    release_time: int | None = None  # with done quantities, if it is after the start
    labels: Mapping[str, str] = field(default_factory=dict, hash=False)  # the job's


@dataclass(frozen=True, slots=True)
class MachineReport:
    """A machine's working hours from the problem's start to the end of the schedule."""

    machine_id: str
    working_seconds: int
    setup_seconds: int
    idle_seconds: int
    busy_until_time: int | None = None  # the machine's, if it is after the start
    initial_setup_class: str = ""
    running_seconds: int = field(default=0, compare=False)  # of working time, that work under way still takes


@dataclass(frozen=True, slots=True)
class ResourceReport:
    """A resource's working hours from the problem's start to the end of the schedule, times its count."""

    resource_id: str
    busy_seconds: int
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
    change_count: int = 0  # sheets that are not as they were, and tasks out of their order
    finished_sheet_count: int = 0  # those of the changes that are only sheets which now count as done quantities


@dataclass(frozen=True, slots=True)
class Change:
    """What the floor must be told: of a sheet's parts, or with a `machine_id` of a task's place."""

    description: str
    sheet_id: str = ""
    job_id: str = ""
    operation_index: int = 0
    machine_id: str = ""


@dataclass(frozen=True, slots=True)
class Quote:
    completion_time: int  # of the last of the enquiry's jobs
    harmed_job_count: int
    harm_seconds: int


@dataclass(frozen=True, slots=True)
class Harm:
    job_id: str
    delay_seconds: int  # past both its due time and its completion in the plan in force


@dataclass(frozen=True, slots=True, kw_only=True)
class Report:
    jobs: Sequence[JobReport]
    machines: Sequence[MachineReport]
    bottleneck_work_center_id: str  # busy for the largest share of its working hours
    materials: Sequence[MaterialNeed]
    movement: Movement | None  # from the hint
    changes: Sequence[Change] = ()
    quote: Quote | None = None
    harms: Sequence[Harm] = ()  # the worst first
    resources: Sequence[ResourceReport] = ()
    bottleneck_resource_id: str = ""  # if it is busier than any work centre
    crew_changes: Sequence[Change] = ()  # they do not count as changes
