"""Keep this server's workers in step with the store: claim waiting runs, and pass on cancellations and news."""

import asyncio
import contextlib
import math
import time
import uuid
from collections import Counter
from collections.abc import Iterator

import structlog

from sheetshop_service import background
from sheetshop_service.errors import UnavailableError
from sheetshop_service.observability.metrics import ServerMetrics
from sheetshop_service.runs.attempt import SECONDS_TO_OBEY, Attempt
from sheetshop_service.runs.feeds import Feeds
from sheetshop_service.store import claims, runs
from sheetshop_service.store.database import Database
from sheetshop_service.workers import wire
from sheetshop_service.workers.pool import Pool, Worker

SECONDS_BETWEEN_LOOKS = 0.25  # for what other servers have done; what happens here wakes it at once
SHUTTING_DOWN = "the server is shutting down"

log = structlog.get_logger()


class Dispatcher:
    def __init__(self, database: Database, pool: Pool, feeds: Feeds, metrics: ServerMetrics) -> None:
        self.server_id = uuid.uuid4().hex
        self.draining = False
        self._database, self._pool, self._feeds, self._metrics = database, pool, feeds, metrics
        self._attempts: dict[claims.Hold, Attempt] = {}
        self._tasks: set[asyncio.Task[None]] = set()
        self._callers: Counter[str] = Counter()  # of Solve, by run id
        self._queued = 0
        self._oldest: float | None = None
        self._woken, self._turn = asyncio.Event(), asyncio.Lock()
        pool.on_free = self.wake
        metrics.queue_depth.set_function(lambda: self._queued)
        metrics.oldest_queued.set_function(lambda: max(0, time.time() - (self._oldest or math.inf)))
        metrics.busy_workers.set_function(lambda: len(self._busy_workers()))
        metrics.watchers.set_function(lambda: feeds.watchers)

    @property
    def cores_for_next_run(self) -> int:
        return max(1, self._pool.cores // (len(self._attempts) + self._queued + 1))

    def wake(self) -> None:
        self._woken.set()

    @contextlib.contextmanager
    def calling(self, run_id: str) -> Iterator[None]:
        """A run that Solve made is cancelled when no call is left in here."""
        self._callers[run_id] += 1
        try:
            yield
        finally:
            self._callers -= Counter([run_id])
            self.wake()

    async def cancel(self, run_id: str) -> None:
        if run := await self._database.write(runs.cancel, run_id):
            self._metrics.run_ended(run)
            self._feeds.publish(run)
        self.wake()

    async def run(self) -> None:
        while True:
            self._woken.clear()
            await self._look()
            await background.wait_for(self._woken, SECONDS_BETWEEN_LOOKS)

    async def drain(self, seconds: float) -> None:
        """Give running runs this long to end. Then cancel those of Solve calls, and queue the others again."""
        self.draining = True
        log.info("draining", runs=len(self._attempts))
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                async with self._turn:  # a claim may be on its way
                    pass
                await self._all_ended()
        self._database.hurry()
        self._callers.clear()
        await self._look()
        for attempt in self._attempts.values():
            attempt.stop()
        async with background.meanwhile(self._all_ended()) as ended, background.meanwhile(self._given_up()) as given_up:
            await asyncio.wait([ended, given_up], timeout=SECONDS_TO_OBEY + 2, return_when=asyncio.FIRST_COMPLETED)
        await background.stop(*self._tasks)
        self._feeds.close(UnavailableError(SHUTTING_DOWN))

    async def _all_ended(self) -> None:
        if self._tasks:
            await asyncio.wait(self._tasks)

    async def _given_up(self) -> None:
        await self._database.given_up.wait()

    async def _look(self) -> None:
        try:
            async with self._turn:
                await self._catch_up()
                await self._claim()
                await self._refresh_feeds()
        except UnavailableError:
            pass
        except Exception:
            log.exception("dispatching failed")

    async def _catch_up(self) -> None:
        ours = set(self._attempts)
        survey = await self._database.read(claims.survey, self.server_id)
        self._queued, self._oldest = survey.queued, survey.oldest
        deserted = survey.tied - self._callers.keys()
        for hold, attempt in self._attempts.items():
            if hold not in survey.held:
                attempt.stop()
            elif survey.held[hold] or hold.run_id in deserted:
                attempt.cancel()
        for run_id in deserted:
            await self.cancel(run_id)
        for hold in survey.held.keys() - ours:  # claimed, but the store's answer never came
            await self._database.write(claims.requeue, hold)

    async def _claim(self) -> None:
        while self._queued and not self.draining and not self._database.fault and (worker := self._pool.take()):
            claim = None
            try:
                claim = await self._database.write(claims.claim, self.server_id)
            finally:
                if not claim:
                    self._pool.give_back(worker)
            if not claim:
                return
            self._queued -= 1
            self._attempts[claim.hold] = Attempt(claim, worker, self._database, self._feeds, self._metrics)
            self._tasks.add(task := asyncio.create_task(self._carry_out(claim.hold, worker)))
            task.add_done_callback(self._tasks.discard)
            self._share_cores()

    async def _carry_out(self, hold: claims.Hold, worker: Worker) -> None:
        attempt = self._attempts[hold]
        try:
            try:
                outcome = await attempt.work()
            except Exception as error:
                log.exception("attempt failed", run_id=hold.run_id)
                worker.kill()
                outcome = wire.Failed(f"the server failed with {type(error).__name__}; its log has the cause")
            self._pool.give_back(worker)
            self._share_cores()
            self.wake()
            await attempt.settle(outcome)
        except Exception:
            log.exception("attempt failed", run_id=hold.run_id)
            await attempt.settle(wire.Failed("the server could not store the result; its log has the cause"))
        finally:
            del self._attempts[hold]
            self.wake()

    def _busy_workers(self) -> list[Worker]:
        return [worker for attempt in list(self._attempts.values()) if (worker := attempt.worker)]

    def _share_cores(self) -> None:
        """Every run has a core, and the idle ones are lent out, the oldest run first."""
        workers = self._busy_workers()
        for rank, worker in enumerate(workers if self._pool.cores else []):
            share, spare = divmod(self._pool.cores, len(workers))
            worker.send(wire.UseCores(share + (rank < spare)))

    async def _refresh_feeds(self) -> None:
        """Of the watched runs that wait, or that another server has."""
        here = {hold.run_id for hold in self._attempts}
        self._feeds.forget_unused(but=here)
        if elsewhere := self._feeds.awaited() - here:
            for run in await self._database.read(runs.get_many, elsewhere):
                self._feeds.publish(run)
                elsewhere.remove(run.id)
            for run_id in elsewhere:
                self._feeds.fail(run_id, runs.not_found(run_id))
