"""Pass a run's progress to those who watch it on this server.

Only what the store already holds is published. So whichever server a watcher resumes on, and whichever attempt goes on
with the run, sequence numbers only rise.
"""

import asyncio
import random
import time
from collections import deque
from collections.abc import AsyncGenerator, Collection, Iterable

from sheetshop.v1.run_pb2 import Progress, Run
from sheetshop_service.background import wait_for
from sheetshop_service.convert import states
from sheetshop_service.errors import CallError

UPDATES_KEPT = 128  # a reader that falls further behind than this skips ahead
SECONDS_KEPT = 10  # without a watcher; one that comes just after a short run still gets its generations
FEW_WATCHERS = 8
UPDATES_PER_SECOND = 200  # shared among more watchers than that, so that they cannot take the search's cores


class _Feed:
    def __init__(self) -> None:
        self.run = Run()
        self.updates: deque[Progress] = deque(maxlen=UPDATES_KEPT)
        self.error: CallError | None = None
        self.watchers = 0
        self.used = time.monotonic()
        self.changed, self.over = asyncio.Event(), asyncio.Event()

    def add(self, run: Run, updates: Iterable[Progress]) -> None:
        self.run, self.used = run, time.monotonic()
        for update in (*updates, run.progress):
            if update.sequence > (self.updates[-1].sequence if self.updates else 0):
                self.updates.append(update)
        if states.has_ended(run):
            self.over.set()
        self.changed.set()
        self.changed = asyncio.Event()

    def fail(self, error: CallError) -> None:
        if not self.over.is_set():
            self.error = error
            self.over.set()
            self.changed.set()


class Feeds:
    def __init__(self) -> None:
        self._feeds: dict[str, _Feed] = {}
        self._closed: CallError | None = None
        self.watchers = 0

    def publish(self, run: Run, updates: Iterable[Progress] = ()) -> None:
        """`run` must not change after this."""
        if not (feed := self._feeds.setdefault(run.id, _Feed())).over.is_set():
            feed.add(run, updates)

    def fail(self, run_id: str, error: CallError) -> None:
        if feed := self._feeds.pop(run_id, None):
            feed.fail(error)

    def close(self, error: CallError) -> None:
        self._closed = error
        for feed in self._feeds.values():
            feed.fail(error)

    def awaited(self) -> set[str]:
        return {run_id for run_id, feed in self._feeds.items() if feed.watchers and not feed.over.is_set()}

    def forget_unused(self, but: Collection[str]) -> None:
        since = time.monotonic() - SECONDS_KEPT
        self._feeds = {key: f for key, f in self._feeds.items() if f.watchers or f.used > since or key in but}

    async def follow(self, run: Run, sequence: int) -> AsyncGenerator[Progress | Run, None]:
        """The progress after `sequence`, then the ended run. The search never waits for the reader."""
        if run.id not in self._feeds:
            self.publish(run)
        feed = self._feeds[run.id]
        if self._closed:
            feed.fail(self._closed)
        feed.watchers += 1
        self.watchers += 1
        try:
            while True:
                if feed.updates and feed.updates[-1].sequence > sequence:
                    crowded = self.watchers > FEW_WATCHERS
                    update = feed.updates[-1] if crowded else next(u for u in feed.updates if u.sequence > sequence)
                    sequence = update.sequence
                    yield update
                    if crowded:  # at random, so that they do not all wake at once
                        await wait_for(feed.over, random.uniform(0.5, 1.5) * self.watchers / UPDATES_PER_SECOND)
                elif feed.over.is_set():
                    break
                else:
                    await feed.changed.wait()
        finally:
            feed.watchers -= 1
            self.watchers -= 1
        if feed.error:
            raise feed.error
        yield feed.run
