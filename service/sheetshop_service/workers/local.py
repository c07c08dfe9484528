"""Warm worker processes on this machine."""

import asyncio
import math
from collections.abc import Callable

import structlog

from sheetshop_service import background
from sheetshop_service.observability.metrics import ServerMetrics
from sheetshop_service.settings import StartError
from sheetshop_service.workers import wire
from sheetshop_service.workers.pool import Pool, Worker, WorkerDiedError
from sheetshop_service.workers.process import WorkerProcess
from sheetshop_system import resident_bytes

SECONDS_BETWEEN_STARTS = 1  # after a worker has died before it was ready
TRIES_AT_START = 3

log = structlog.get_logger()


class LocalPool(Pool):
    def __init__(
        self, size: int, cores: int, metrics: ServerMetrics, first: WorkerProcess | None, on_compile: Callable[[], None]
    ) -> None:
        """`first` is a worker that has been started already."""
        super().__init__(size, cores)
        self._metrics, self._first, self._on_compile = metrics, first, on_compile
        self._idle: list[WorkerProcess] = []
        self._keepers: list[asyncio.Task[None]] = []
        self._pids: set[int] = set()
        metrics.worker_memory.set_function(lambda: max(map(resident_bytes, self._pids.copy()), default=0))

    async def start(self) -> None:
        """The first worker goes alone, so that the kernels are compiled only once."""

        async def add_worker() -> None:
            self._keepers.append(asyncio.create_task(self._keep(await self._new_worker(TRIES_AT_START))))

        for count in (min(1, self.size), self.size - 1):
            await asyncio.gather(*(add_worker() for _ in range(count)))

    async def aclose(self) -> None:
        await background.stop(*self._keepers)

    def take(self) -> Worker | None:
        return self._idle.pop() if self._idle else None

    def give_back(self, worker: Worker) -> None:
        assert isinstance(worker, WorkerProcess)
        if worker.is_alive:
            self._idle.append(worker)

    async def _keep(self, worker: WorkerProcess) -> None:
        """Offer a worker, and replace it when it dies."""
        while True:
            self._idle.append(worker)
            self._pids.add(worker.pid or 0)
            self.on_free()
            try:
                with self._metrics.workers.track_inprogress():
                    cause = await worker.death()
            except asyncio.CancelledError:
                await worker.close()
                raise
            self._pids.discard(worker.pid or 0)
            if worker in self._idle:
                self._idle.remove(worker)
            log.error("worker died", pid=worker.pid, cause=cause)
            self._metrics.worker_deaths.inc()
            worker = await self._new_worker(math.inf)

    async def _ready_worker(self) -> WorkerProcess:
        worker, self._first = self._first or WorkerProcess(), None
        try:
            while isinstance(await worker.receive(), wire.Compiling):
                log.info("compiling the kernels; this happens once, and takes under a minute", pid=worker.pid)
                self._on_compile()
        except BaseException:
            await worker.close()
            raise
        log.info("worker ready", pid=worker.pid)
        return worker

    async def _new_worker(self, tries: float) -> WorkerProcess:
        while True:
            try:
                return await self._ready_worker()
            except (WorkerDiedError, OSError) as error:
                if (tries := tries - 1) <= 0:
                    raise StartError(f"a worker did not start: {error}") from None
                log.error("worker did not start", cause=str(error))
                await asyncio.sleep(SECONDS_BETWEEN_STARTS)
