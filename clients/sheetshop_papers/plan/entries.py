"""The jobs, sheets, tasks and machines of a plan, each joined with what the problem says of it."""

from dataclasses import dataclass, field

from sheetshop.v1.problem_pb2 import Job, SheetType
from sheetshop.v1.schedule_pb2 import JobReport, Sheet, Task
from sheetshop_papers.hours import Span, WorkingHours
from sheetshop_papers.plan.mismatches import parts_left, quantity_of
from sheetshop_papers.text import number
from sheetshop_papers.weights import kilograms


@dataclass
class PlannedJob:
    job: Job
    completion: int = 0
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
    def part_area_mm2(self) -> float:
        return self.job.part_area_mm2 or self.job.part_length_mm * self.job.part_width_mm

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
    first: "PlannedTask | None" = None

    @property
    def area_m2(self) -> float:
        return self.kind.length_mm * self.kind.width_mm / 1e6

    @property
    def parts_m2(self) -> float:
        return sum(job.part_area_mm2 * count for job, count in self.lots) / 1e6

    @property
    def kilograms(self) -> float:
        return kilograms(self.area_m2, self.lots[0][0].job)

    @property
    def material(self) -> str:
        return self.lots[0][0].material

    @property
    def is_remnant(self) -> bool:
        return self.kind.HasField("stock") and self.kind.stock == 1

    @property
    def has_started(self) -> bool:
        return self.first is not None and self.first.status in ("done", "running")


@dataclass
class PlannedTask:
    task: Task
    lots: list[Lot]
    status: str  # planned, pinned, running or done
    spans: list[Span]  # in which its machine is open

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
    def work_seconds(self) -> int:
        return max(0, sum(end - start for start, end in self.spans) - self.setup_seconds)

    @property
    def late_jobs(self) -> list[PlannedJob]:
        return [job for job, _ in self.lots if job.lateness > 0]


@dataclass
class PlannedMachine:
    id: str
    center_id: str
    hours: WorkingHours
    down: list[Span]  # its own closures
    tasks: list[PlannedTask] = field(default_factory=list)
