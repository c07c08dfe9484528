"""One attempt at a run: from its claim, through one worker, to its result or its return to the queue."""

import asyncio
import contextlib
from collections import deque
from collections.abc import Callable
from typing import Any

import structlog

from sheetshop.v1 import run_pb2
from sheetshop_service import background
from sheetshop_service.convert import states
from sheetshop_service.errors import UnavailableError
from sheetshop_service.observability.convergence import Convergence
from sheetshop_service.observability.metrics import ServerMetrics
from sheetshop_service.runs.feeds import UPDATES_KEPT, Feeds
from sheetshop_service.store import claims
from sheetshop_service.store.database import Database
from sheetshop_service.workers import wire
from sheetshop_service.workers.pool import Worker, WorkerDiedError

MOST_WORKER_DEATHS = 3
SECONDS_TO_OBEY = 10  # a worker that takes longer over a cancellation is taken for hung, and replaced
SECONDS_OF_SILENCE = 20  # after which a worker is too; it sends a pulse every second
SECONDS_OVER, BYTES_PER_SECOND_OVER = 120, 10_000  # that a run may take beyond its limit, to set up and to finish
SECONDS_BETWEEN_SAVES = 0.2
SECONDS_BETWEEN_TRIES = 0.5

Outcome = wire.Solved | wire.Failed | WorkerDiedError


class Attempt:
    def __init__(
        self, claim: claims.Claim, worker: Worker, database: Database, feeds: Feeds, metrics: ServerMetrics
    ) -> None:
        self.worker: Worker | None = worker  # until it has done its part
        self._claim, self._database, self._feeds, self._metrics = claim, database, feeds, metrics
        self._run = states.copy(claim.run)
        self._log = structlog.get_logger().bind(run_id=claim.run.id)
        self._updates: deque[run_pb2.Progress] = deque(maxlen=UPDATES_KEPT)  # not yet saved, like the checkpoint
        self._checkpoint: bytes | None = None
        self._has_news = asyncio.Event()
        self._has_front = bool(claim.checkpoint)
        self._started = self._stopping = self._cancelled = False
        self._silence, self._hang = 0, ""
        self._convergence = Convergence(is_whole=not claim.run.progress.sequence)
        feeds.publish(claim.run)
        worker.send(wire.Solve(claim.problem, claim.options, claim.checkpoint))
        if claim.cancelled:
            self.cancel()

    def cancel(self) -> None:
        """End the run with its best front."""
        self._cancelled = True
        self.stop()

    def stop(self) -> None:
        """Free the worker, and leave the run to another attempt."""
        if self.worker and not self._stopping:
            self._stopping = True
            self.worker.send(wire.Cancel())

    async def work(self) -> Outcome:
        """The worker's part."""
        assert self.worker
        try:
            async with background.meanwhile(self._keep_saving()), background.meanwhile(self._kill_if_hung(self.worker)):
                while not isinstance(notice := await self.worker.receive(), wire.Solved | wire.Failed):
                    self._note(notice, self.worker)
                return notice
        except WorkerDiedError as death:
            return WorkerDiedError(self._hang) if self._hang else death
        finally:
            self.worker = None

    async def _kill_if_hung(self, worker: Worker) -> None:
        """It counts its own seconds rather than read a clock, so that a server which was frozen blames nobody."""
        size, running, stopping = len(self._claim.problem) + len(self._claim.options), 0, 0
        longest = 1.1 * self._run.options.time_limit.seconds + SECONDS_OVER + size / BYTES_PER_SECOND_OVER
        while not self._hang:
            await asyncio.sleep(1)
            self._silence, running, stopping = self._silence + 1, running + self._started, stopping + self._stopping
            if stopping > SECONDS_TO_OBEY:
                self._hang = "the worker did not stop when it was told to"
            elif self._silence > SECONDS_OF_SILENCE:
                self._hang = f"the worker was silent for {SECONDS_OF_SILENCE} s"
            elif running > longest:
                self._hang = f"the worker was still at it after {running:,} s, far beyond the time limit"
        self._log.error("worker hung", pid=worker.pid, cause=self._hang)
        worker.kill()

    def _note(self, notice: wire.Notice, worker: Worker) -> None:
        self._silence = 0
        match notice:
            case wire.Started():
                self._started, attempt = True, self._claim.hold.attempt
                self._log.info("run started", pid=worker.pid, attempt=attempt, from_saved_front=self._has_front)
                if attempt == 1:
                    self._metrics.run_started(self._run)
                else:
                    self._metrics.resumes.inc()
            case wire.Advanced():
                self._advance(run_pb2.Progress.FromString(notice.progress), notice.generations_to_feasible)
            case wire.Checkpointed():
                self._checkpoint, self._has_front = notice.checkpoint, True
                self._has_news.set()

    def _advance(self, progress: run_pb2.Progress, generations_to_feasible: int | None) -> None:
        # The checkpoint is a little older than the last update, and watchers must not see the run go back.
        if (earlier := self._claim.run.progress).sequence:
            if progress.generation <= earlier.generation:
                return
            progress.hypervolume = max(progress.hypervolume, earlier.hypervolume)
        progress.sequence = self._run.progress.sequence + 1
        self._metrics.run_advanced(self._run.progress, progress)
        self._run.progress.CopyFrom(progress)
        self._convergence.add(progress)
        if generations_to_feasible is not None:
            self._run.generations_to_feasible = generations_to_feasible
        self._updates.append(progress)
        self._has_news.set()

    async def _keep_saving(self) -> None:
        """The search goes on while the store is away."""
        while True:
            await self._has_news.wait()
            self._has_news.clear()
            run, updates, checkpoint = states.copy(self._run), list(self._updates), self._checkpoint
            try:
                if await self._database.write(claims.save, self._claim.hold, run, checkpoint):
                    self._feeds.publish(run, updates)
                if self._checkpoint is checkpoint:
                    self._checkpoint = None
            except UnavailableError:
                self._has_news.set()
            await asyncio.sleep(SECONDS_BETWEEN_SAVES)

    async def settle(self, outcome: Outcome) -> None:
        """The store's part. It waits for as long as the store is away."""
        match outcome:
            case wire.Solved():
                result = run_pb2.Run.FromString(outcome.run)
                if result.stop_reason == run_pb2.STOP_REASON_CANCELLED and not self._cancelled:
                    await self._requeue("its server stopped it")
                else:
                    if outcome.violations_left is not None:
                        self._metrics.search_ended(self._convergence, outcome.violations_left)
                    await self._finish(result, outcome.pages)
            case wire.Failed():
                await self._fail(outcome.reason, outcome.traceback)
            case _ if self._cancelled and not self._has_front:
                await self._finish(states.cancelled(), {})
            case _:
                # A worker that was dead before it got the run, or was killed to stop a server, is not the run's doing.
                blamed = self._started and (self._cancelled or not self._stopping)
                if blamed and self._claim.worker_deaths + 1 >= MOST_WORKER_DEATHS:
                    await self._fail(f"its worker died {MOST_WORKER_DEATHS} times; the last time, {outcome}")
                else:
                    await self._requeue(str(outcome), blamed)

    async def _fail(self, reason: str, traceback: str = "") -> None:
        self._log.error("run failed", cause=reason, traceback=traceback)
        await self._finish(states.failed(reason), {})

    async def _finish(self, result: run_pb2.Run, pages: dict[str, list[bytes]]) -> None:
        run = states.ended(self._run, result)
        if await self._write(claims.finish, run, pages):
            self._metrics.run_ended(run)
            self._feeds.publish(run, self._updates)

    async def _requeue(self, cause: str, worker_died: bool = False) -> None:
        if not self._started:  # or a broken cluster would have the run go round as fast as it can
            await asyncio.sleep(SECONDS_BETWEEN_TRIES)
        held = await self._write(claims.save, self._run, self._checkpoint)
        if held and await self._write(claims.requeue, worker_died):
            self._log.warning("run queued again", cause=cause)
            self._feeds.publish(self._run, self._updates)

    async def _write(self, change: Callable[..., bool], *arguments: Any) -> bool:
        while True:
            with contextlib.suppress(UnavailableError):
                if not (held := await self._database.write(change, self._claim.hold, *arguments)):
                    self._log.warning("run taken over")
                return held
            await asyncio.sleep(SECONDS_BETWEEN_TRIES)
