"""What an algorithm is given, and what it hands back."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from sheetshop_solver.control import Clock
from sheetshop_solver.model import Problem
from sheetshop_solver.options import Options
from sheetshop_solver.result import Progress, StopReason
from sheetshop_solver.schedule import Schedule


@dataclass(frozen=True, slots=True, kw_only=True)
class Context:
    problem: Problem  # valid
    options: Options  # in force
    baseline: Schedule
    clock: Clock
    on_progress: Callable[[Progress], None]
    on_checkpoint: Callable[[bytes], None] | None = None  # an algorithm that cannot resume never calls it
    checkpoint: bytes | None = None


@dataclass(frozen=True, slots=True)
class Found:
    """The schedules are checked after this, and a cancelled run may take only the first few."""

    schedules: Iterable[Schedule]  # a Pareto set, the most useful first; without a legal schedule, the nearest or none
    stop_reason: StopReason
    progress: Progress | None = None
