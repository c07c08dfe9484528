"""Working hours for arrays of times, from the spans that those hours lay out."""

import numpy as np
from numpy.typing import NDArray

from sheetshop_solver.instance.hours import WEEK, Hours, SpanHours

Times = NDArray[np.int64]


class Clock:
    def __init__(self, hours: Hours) -> None:
        self._hours = hours
        self._opens = self._closes = self._worked = np.zeros(0, np.int64)  # the last by the end of each span

    def finish(self, start: Times, seconds: Times) -> Times:
        if not isinstance(hours := self._hours, SpanHours):
            return start + seconds
        self._reach(hours, hours.finish(int(start.max()), int(seconds.max()) + 1))
        total = self._worked_until(start) + seconds
        span = np.searchsorted(self._worked, total)
        return np.where(seconds > 0, self._closes[span] - self._worked[span] + total, start)

    def worked(self, start: Times, end: Times) -> Times:
        if not isinstance(hours := self._hours, SpanHours):
            return end - start
        self._reach(hours, hours.finish(int(max(start.max(), end.max())), 1))
        return self._worked_until(end) - self._worked_until(start)

    def _reach(self, hours: SpanHours, latest: int) -> None:
        if not len(self._closes) or latest > self._closes[-1]:
            self._opens, self._closes = np.array(hours.spans_until(latest + WEEK)).T.copy()
            self._worked = np.cumsum(self._closes - self._opens)

    def _worked_until(self, times: Times) -> Times:
        span = np.searchsorted(self._closes, times, "right")
        worked: Times = self._worked[span] - self._closes[span] + np.maximum(times, self._opens[span])
        return worked
