"""The hours in which a task goes on: those that its machine and its resources have in common."""

from collections.abc import Iterable
from typing import NamedTuple

from sheetshop_solver.instance.hours import FAR_AWAY, Hours, SpanHours

MOST_MISSES = 2_000  # shifts in a row that some other party does not share; after them nothing is taken to be shared


class CommonHours(SpanHours):
    def __init__(self, parties: Iterable[SpanHours], origin: int, until: int = FAR_AWAY) -> None:
        super().__init__(origin)
        self._parties, self._until = list(parties), until

    def has_closure(self, start: int, end: int) -> bool:
        return any(hours.has_closure(start, end) for hours in self._parties)

    def has_opening(self, start: int, end: int) -> bool:
        return any(hours.has_opening(start, end) for hours in self._parties)

    def _lay_out_more(self) -> None:
        time = self._known_until
        for _ in range(MOST_MISSES):
            opens = max(hours.opening(time) for hours in self._parties)
            if opens >= self._until:
                break
            if opens == time:
                self._known_until = min(hours.closing(time) for hours in self._parties)
                return self._add(time, self._known_until)
            time = opens
        return self._add(FAR_AWAY, 2**62)


class TaskHours(NamedTuple):
    """Those for the setup lie within those for the work, since fewer people stay than set up."""

    for_setup: Hours
    for_work: Hours

    def opening(self, instant: int, setup: int, work: int) -> int:
        """When a task that is ready can start."""
        return self.for_setup.opening(instant) if setup else self.for_work.opening(instant) if work else instant

    def finish(self, start: int, setup: int, work: int) -> int:
        if self.for_setup is self.for_work:
            return self.for_work.finish(start, setup + work)
        return self.for_work.finish(self.for_setup.finish(start, setup), work)

    def start_ending_from(self, ready: int, setup: int, work: int, end: int) -> int:
        """The first start from `ready` on, for a task that must not end before `end`."""
        start = self.opening(ready, setup, work) if setup or work else max(ready, end)
        while (finish := self.finish(start, setup, work)) < end:
            start = self.opening(self.for_work.finish(start, max(1, self.for_work.worked(finish, end))), setup, work)
        return start

    def worked(self, start: int, setup: int, end: int) -> int:
        """The seconds between two times in which a task with this setup goes on."""
        if self.for_setup is self.for_work:
            return self.for_work.worked(start, end)
        set_up = min(end, self.for_setup.finish(start, setup))
        return self.for_setup.worked(start, set_up) + self.for_work.worked(set_up, end)
