"""Steer a run from another thread."""

import os
import time

from sheetshop_solver.model.options import DEFAULT_TIME_LIMIT, Options
from sheetshop_solver.model.result import StopReason


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Control:
    """`cores` may be changed, and `cancel` called, at any time during a run."""

    def __init__(self, cores: int | None = None) -> None:
        self.cores = available_cores() if cores is None else cores
        self.cancelled = False

    def cancel(self) -> None:
        """End the run with the best front so far."""
        self.cancelled = True


class Timer:
    """A run's time. `started` is a reading of `time.monotonic`."""

    def __init__(self, started: float, options: Options, control: Control) -> None:
        self.control = control
        self.reserved = 0.0  # seconds kept back for what follows the search
        self._started = started
        self._time_limit = options.time_limit or DEFAULT_TIME_LIMIT

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def remaining(self) -> float:
        return self._time_limit - self.reserved - self.elapsed

    def skip(self, seconds: float) -> None:
        """Count time that an earlier attempt at the run has used."""
        self._started -= seconds

    def reason_to_stop(self) -> StopReason | None:
        if self.control.cancelled:
            return StopReason.CANCELLED
        return StopReason.TIME_LIMIT if self.remaining <= 0 else None
