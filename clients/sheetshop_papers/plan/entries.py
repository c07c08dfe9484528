"""The jobs, sheets, tasks, machines and resources of a plan, each joined with what the problem says of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from sheetshop.v1.problem_pb2 import Job, Need, SheetType
from sheetshop.v1.schedule_pb2 import JobReport, Sheet, Task
from sheetshop_papers.hours import Span, WorkingHours
from sheetshop_papers.outlines import Outline
from sheetshop_papers.plan.mismatches import parts_left, quantity_of
from sheetshop_papers.text import number
from sheetshop_papers.weights import kilograms


@dataclass
class PlannedJob:
    job: Job
    completion: int
    part_area_mm2: float
    outline: Outline | None
    densities: Mapping[str, float]
    sheet_ids: list[str] = field(default_factory=list)
    report: JobReport | None = None  # only if it is still true of the tasks

    @property
    def quantity(self) -> int:
        return quantity_of(self.job)

    @property
    def is_finished(self) -> bool:
        """Before the plan starts. Nobody has said when, so it has no completion time and is not late."""
        return not self.sheet_ids and not parts_left(self.job, -1)

    @property
    def weight(self) -> float:
        return self.job.weight if self.job.HasField("weight") else 1

    @property
    def due(self) -> int | None:
        return self.job.due_time.seconds if self.job.HasField("due_time") else None

    @property
    def lateness(self) -> int:
        return 0 if self.due is None or self.is_finished else self.completion - self.due

    @property
    def misses_deadline(self) -> bool:
        has_one = self.job.HasField("deadline_time") and not self.is_finished
        return has_one and self.completion > self.job.deadline_time.seconds

    @property
    def sides(self) -> tuple[float, float]:
        """The length and width of a part, or zeros."""
        return self.outline.sides if self.outline else (self.job.part_length_mm, self.job.part_width_mm)

    def kilograms(self, area_m2: float) -> float:
        return kilograms(area_m2, self.job, self.densities)

    @property
    def material(self) -> str:
        thickness = f"{number(self.job.thickness_mm, 3)} mm" if self.job.thickness_mm else ""
        return f"{self.job.material} {thickness}".strip()


Lot = tuple[PlannedJob, int]  # so many of a job's parts


@dataclass
class PlannedSheet:
    sheet: Sheet
    kind: SheetType
    lots: list[Lot]
    price_per_kg: float | None
    first: "PlannedTask | None" = None

    @property
    def area_m2(self) -> float:
        return self.kind.length_mm * self.kind.width_mm / 1e6

    @property
    def parts_m2(self) -> float:
        return sum(job.part_area_mm2 * count for job, count in self.lots) / 1e6

    @property
    def kilograms(self) -> float:
        return self.lots[0][0].kilograms(self.area_m2)

    @property
    def has_price(self) -> bool:
        return self.kind.HasField("price") or self.price_per_kg is not None

    @property
    def price(self) -> float:
        return self.kind.price if self.kind.HasField("price") else self.kilograms * (self.price_per_kg or 0)

    @property
    def material(self) -> str:
        return self.lots[0][0].material

    @property
    def is_remnant(self) -> bool:
        return self.kind.HasField("stock") and self.kind.stock == 1 and not self.kind.deliveries

    @property
    def has_started(self) -> bool:
        return self.first is not None and self.first.has_started


@dataclass
class PlannedTask:
    task: Task
    lots: list[Lot]
    status: str  # planned, pinned, running or done
    spans: list[Span]  # in which it goes on: its machine is open, and its people are there
    cost_per_hour: float = 0
    holds: list["Hold"] = field(default_factory=list)
    setup_end: int | None = None  # if it has holds

    @property
    def start(self) -> int:
        return self.task.start_time.seconds

    @property
    def end(self) -> int:
        return self.task.end_time.seconds

    @property
    def setup_seconds(self) -> int:
        return self.task.setup_duration.seconds

    @property
    def seconds(self) -> int:
        return sum(end - start for start, end in self.spans)

    @property
    def work_seconds(self) -> int:
        return max(0, self.seconds - self.setup_seconds)

    @property
    def has_started(self) -> bool:
        return self.status in ("done", "running")

    @property
    def cost(self) -> float:
        return 0 if self.has_started else self.seconds / 3600 * self.cost_per_hour

    @property
    def crew(self) -> str:
        return ", ".join(hold.words for hold in self.holds)

    @property
    def batches(self) -> str:
        """What the floor must know if the next operation does not wait for the whole lot."""
        job, parts = self.lots[0]
        size = job.job.operations[self.task.operation_index].transfer_quantity
        return f"send on in batches of {size:,}" if self.task.job_id and 0 < size < parts else ""

    @property
    def late_jobs(self) -> list[PlannedJob]:
        return [job for job, _ in self.lots if job.lateness > 0]


@dataclass(eq=False)
class Hold:
    """A resource's part in a task."""

    task: PlannedTask = field(repr=False)
    resource_id: str
    skill: str
    setup_only: bool

    @property
    def end(self) -> int:
        return self.task.setup_end if self.setup_only and self.task.setup_end is not None else self.task.end

    @property
    def spans(self) -> list[Span]:
        return [(start, min(end, self.end)) for start, end in self.task.spans if start < self.end]

    @property
    def words(self) -> str:
        return self.resource_id + " (setup)" * self.setup_only


@dataclass
class PlannedResource:
    id: str
    skills: list[str]
    count: int
    hours: WorkingHours
    away: list[Span]  # its own closures
    is_like_a_tool: bool  # it has no working hours, and only single operations ask for it
    holds: list[Hold] = field(default_factory=list)


@dataclass
class PlannedMachine:
    id: str
    center_id: str
    hours: WorkingHours
    down: list[Span]  # its own closures
    is_outside: bool
    needs: Sequence[Need]
    cost_per_hour: float
    tasks: list[PlannedTask] = field(default_factory=list)
