"""How soon a search got somewhere, from its progress."""

from sheetshop.v1.run_pb2 import Progress

SHARE_OF_FINAL = 0.95


class Convergence:
    def __init__(self, is_whole: bool) -> None:
        """It is not whole if an earlier attempt saw the run's start, and then tells no times."""
        self._is_whole = is_whole
        self._steps: list[tuple[float, float]] = []  # seconds and hypervolume, from the first legal schedule on

    def add(self, progress: Progress) -> None:
        if self._is_whole and progress.front and (not self._steps or progress.hypervolume > self._steps[-1][1]):
            self._steps.append((progress.elapsed.ToNanoseconds() / 1e9, progress.hypervolume))

    def seconds_to_legal(self) -> float | None:
        return self._steps[0][0] if self._steps else None

    def seconds_to_near_final(self) -> float | None:
        return next((time for time, volume in self._steps if volume >= SHARE_OF_FINAL * self._steps[-1][1]), None)
