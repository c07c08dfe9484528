"""A run as the server holds it, and the runs that it remembers."""

import asyncio
import uuid
from collections import deque
from collections.abc import AsyncIterator

import structlog

from sheetshop.v1 import run_pb2
from sheetshop_service.errors import NotFoundError
from sheetshop_solver.faults import shown

UPDATES_KEPT = 64  # a reader that falls further behind than this skips ahead
ENDED_RUNS_KEPT = 200
ENDED_BYTES_KEPT = 512 * 2**20


class Run:
    def __init__(self, problem: bytes, options: run_pb2.Options, request_id: str, digest: bytes) -> None:
        self.id = uuid.uuid4().hex
        self.message = run_pb2.Run(id=self.id, state=run_pb2.RUN_STATE_QUEUED, options=options, request_id=request_id)
        self.message.create_time.GetCurrentTime()
        self.message.options.ClearField("hint")  # it may be larger than a reply can be
        self.problem, self.options, self.digest = problem, options.SerializeToString(), digest
        self.pages: dict[str, list[bytes]] = {}
        self.log = structlog.get_logger().bind(run_id=self.id)
        self.callers = 0  # of Solve; when the last hangs up, the run is cancelled
        self.cancelled = False
        self.ended = asyncio.Event()
        self._updates: deque[run_pb2.Progress] = deque(maxlen=UPDATES_KEPT)
        self._changed = asyncio.Event()

    def start(self) -> None:
        self.message.state = run_pb2.RUN_STATE_RUNNING
        self.message.start_time.GetCurrentTime()

    def advance(self, progress: run_pb2.Progress) -> None:
        progress.sequence = self.message.progress.sequence + 1
        self.message.progress.CopyFrom(progress)
        self._updates.append(progress)
        self._wake_readers()

    def end(self, outcome: run_pb2.Run, pages: dict[str, list[bytes]]) -> None:
        self.message.MergeFrom(outcome)
        self.message.end_time.GetCurrentTime()
        self.problem, self.options, self.pages = b"", b"", pages
        self.ended.set()
        self._wake_readers()

    def _wake_readers(self) -> None:
        self._changed.set()
        self._changed = asyncio.Event()

    async def updates(self) -> AsyncIterator[run_pb2.Progress]:
        """In order and without repeats, until the run has ended. The search never waits for the reader."""
        sequence = 0
        while True:
            if update := next((update for update in self._updates if update.sequence > sequence), None):
                sequence = update.sequence
                yield update
            elif self.ended.is_set():
                return
            else:
                await self._changed.wait()


class Runs:
    """Every run that is queued or running, and the latest that have ended."""

    def __init__(self) -> None:
        self._by_id: dict[str, Run] = {}
        self._by_request_id: dict[str, Run] = {}
        self._ended: deque[tuple[Run, int]] = deque()

    def add(self, run: Run) -> None:
        self._by_id[run.id] = run
        if run.message.request_id:
            self._by_request_id[run.message.request_id] = run

    def get(self, run_id: str) -> Run:
        if run_id not in self._by_id:
            raise NotFoundError(f'there is no run "{shown(run_id)}"; the server forgets old runs, and all at a restart')
        return self._by_id[run_id]

    def made_by(self, request_id: str) -> Run | None:
        return self._by_request_id.get(request_id)

    def retire(self, run: Run) -> None:
        self._ended.append((run, sum(len(page) for pages in run.pages.values() for page in pages)))
        while len(self._ended) > ENDED_RUNS_KEPT or sum(size for _, size in self._ended) > ENDED_BYTES_KEPT:
            oldest, _ = self._ended.popleft()
            del self._by_id[oldest.id]
            self._by_request_id.pop(oldest.message.request_id, None)
