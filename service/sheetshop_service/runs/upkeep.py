"""A server's chores in the store: renew its lease, take over from dead servers, and delete expired runs."""

import asyncio
import contextlib
import math
import time

import structlog

from sheetshop_service.convert import states
from sheetshop_service.errors import UnavailableError
from sheetshop_service.observability.metrics import ServerMetrics
from sheetshop_service.settings import Settings
from sheetshop_service.store import claims, engines, runs
from sheetshop_service.store.database import Database
from sheetshop_service.workers.pool import Pool

SECONDS_BETWEEN_EXPIRIES = 60

log = structlog.get_logger()


class Upkeep:
    def __init__(
        self, server_id: str, database: Database, pool: Pool, settings: Settings, metrics: ServerMetrics
    ) -> None:
        self._server_id, self._database, self._pool, self._metrics = server_id, database, pool, metrics
        self._lease, self._seconds_kept = settings.lease_seconds, settings.keep_days * 86_400
        self._recovered = self._expired = -math.inf

    async def run(self) -> None:
        while True:
            await asyncio.sleep(min(1, self._lease / 4))
            try:
                with contextlib.suppress(UnavailableError):  # on a full disk, deleting is all that works
                    await self.renew()
                if time.monotonic() - self._expired > min(SECONDS_BETWEEN_EXPIRIES, self._seconds_kept):
                    await self._expire()
                # After an outage the other servers get a whole lease in which to show that they are alive.
                if not self._database.fault and time.monotonic() - self._recovered > self._lease:
                    await self._take_over()
            except UnavailableError:
                pass
            except Exception:
                log.exception("upkeep failed")

    async def renew(self) -> None:
        """After a failure it writes much more than it needs, since a full disk may still take a small write."""
        failing = bool(self._database.fault)
        await self._database.write(claims.renew_lease, self._server_id, self._pool.size, self._lease, failing)
        if failing:
            self._database.recovered()
            self._recovered = time.monotonic()

    async def leave(self) -> None:
        with contextlib.suppress(UnavailableError):
            await self._database.write(claims.leave, self._server_id)

    async def _take_over(self) -> None:
        for run in await self._database.write(claims.take_over):
            if states.has_ended(run):
                self._metrics.run_ended(run)
            else:
                log.warning("run queued again", run_id=run.id, cause="its server died")

    async def _expire(self) -> None:
        if count := await self._database.free(runs.expire, self._seconds_kept):
            log.info("runs expired", count=count)
        if count < runs.DELETED_AT_ONCE:
            self._expired = time.monotonic()
        self._metrics.store_bytes.set(await self._database.read(engines.size))
