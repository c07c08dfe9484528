"""Workers on a dask.distributed cluster. Each of its threads takes one run, through `relay`."""

import asyncio
import contextlib
import pickle
import uuid
from collections import deque
from collections.abc import Callable
from typing import Any

import distributed
import structlog

from sheetshop_service import background
from sheetshop_service.observability.metrics import ServerMetrics
from sheetshop_service.settings import StartError
from sheetshop_service.workers import relay, wire
from sheetshop_service.workers.pool import Pool, Worker, WorkerDiedError

SECONDS_BETWEEN_EXCHANGES = 0.1
SECONDS_BETWEEN_COUNTS = 0.25
SECONDS_TO_ANSWER = 60

log = structlog.get_logger()


class _ClusterWorker:
    """A worker for one run. It is submitted with its first instruction."""

    def __init__(self, client: Any, on_death: Callable[[], None]) -> None:
        self.key = f"sheetshop-{uuid.uuid4().hex}"
        self.pid: int | None = None
        self._client, self._on_death = client, on_death
        self._future: Any = None
        self.address: str | None = None  # of the dask worker, once the task has answered from there
        self._exchanging: asyncio.Task[None] | None = None
        self._instructions: list[wire.Instruction] = []
        self._notices: deque[wire.Notice | str] = deque()
        self._is_reusable = False

    def send(self, instruction: wire.Instruction) -> None:
        self._instructions.append(instruction)

    def kill(self) -> None:
        self.give_up("the worker did not stop when it was told to")

    def give_up(self, cause: str) -> None:
        self._notices.append(cause)
        if self._exchanging:
            self._exchanging.cancel()  # dask would go on knocking for half a minute

    async def receive(self) -> wire.Notice:
        while not self._notices:
            async with background.meanwhile(asyncio.wait_for(self._exchange(), SECONDS_TO_ANSWER)) as self._exchanging:
                await asyncio.wait([self._exchanging])
            if self._exchanging.cancelled():
                self._notices.append("its dask task was cancelled")
            elif error := self._exchanging.exception():
                self._notices.append(f"its dask worker was lost ({type(error).__name__}: {str(error)[:200]})")
            if not self._notices:
                await asyncio.sleep(SECONDS_BETWEEN_EXCHANGES)
        if isinstance(notice := self._notices.popleft(), str):
            log.error("worker died", pid=self.pid, dask_worker=self.address, cause=notice)
            self._on_death()
            raise WorkerDiedError(notice)
        self._is_reusable = isinstance(notice, wire.Solved | wire.Failed)
        return notice

    async def _exchange(self) -> None:
        if self._future is None:
            self._future = self._client.submit(relay.serve, self.key, key=self.key)
        if self._future.done():
            await self._future
            raise LookupError("the task has ended")
        # Until the task has answered, dask may still move it. After that, a rerun elsewhere would start from scratch.
        if address := self.address or await self._find():
            instructions = list(self._instructions)
            if answer := (await self._client.run(relay.exchange, self.key, instructions, workers=[address]))[address]:
                self.address, (self.pid, notices) = address, pickle.loads(answer)
                del self._instructions[: len(instructions)]
                self._notices.extend(notices)
            elif self.address:
                raise LookupError("the task has gone")

    async def _find(self) -> str | None:
        return next((address for address, keys in (await self._client.processing()).items() if self.key in keys), None)

    async def close(self) -> None:
        with contextlib.suppress(Exception):  # a task that cannot be reached ends by itself
            async with asyncio.timeout(relay.SECONDS_OF_SILENCE):
                if self._is_reusable:
                    await self._client.run(relay.dismiss, self.key, True, workers=[self.address])
                    await self._future
                elif self._future is not None:
                    await self._future.cancel()
                    await self._client.run(relay.dismiss, self.key, False, on_error="ignore")  # a rerun too
        self._future = None


class ClusterPool(Pool):
    def __init__(self, address: str, metrics: ServerMetrics) -> None:
        super().__init__(size=0, cores=0)
        try:
            distributed.comm.get_address_host_port(address)
        except (ValueError, NotImplementedError):
            raise StartError(f"--dask must be an address such as tcp://HOST:8786, not {address!r}") from None
        self._address, self._metrics = address, metrics
        self._client: Any = None
        self._taken: dict[str, _ClusterWorker] = {}
        self._others = 0  # tasks of other servers, and of other users of the cluster
        self._background: set[asyncio.Task[None]] = set()
        self._has_workers = asyncio.Event()
        self._keeper: asyncio.Task[None] | None = None
        metrics.workers.set_function(lambda: self.size)

    async def start(self) -> None:
        self._keeper = asyncio.create_task(self._stay_connected())
        await self._has_workers.wait()

    async def aclose(self) -> None:
        if self._background:
            await asyncio.wait(self._background, timeout=2)
        await background.stop(*self._background, *filter(None, [self._keeper]))

    def take(self) -> Worker | None:
        if len(self._taken) + self._others >= self.size:
            return None
        task = _ClusterWorker(self._client, self._metrics.worker_deaths.inc)
        self._taken[task.key] = task
        return task

    def give_back(self, worker: Worker) -> None:
        async def close(task: _ClusterWorker) -> None:
            await task.close()
            del self._taken[task.key]
            if task.pid:
                self.on_free()

        assert isinstance(worker, _ClusterWorker)
        self._background.add(closing := asyncio.create_task(close(worker)))
        closing.add_done_callback(self._background.discard)

    async def _stay_connected(self) -> None:
        while True:
            try:
                async with distributed.Client(
                    self._address, asynchronous=True, set_as_default=False, direct_to_workers=False, timeout=5
                ) as self._client:
                    log.info("cluster connected", address=self._address)
                    await self._keep_count()
            except Exception as error:
                log.error("cluster not available", address=self._address, cause=f"{type(error).__name__}: {error}")
            self.size = 0
            await asyncio.sleep(1)

    async def _keep_count(self) -> None:
        warm: set[str] = set()
        try:
            while self._client.status == "running":
                async with asyncio.timeout(SECONDS_TO_ANSWER):
                    ours = {task: task.address for task in self._taken.values()}
                    threads = await self._client.nthreads()
                    for task, address in ours.items():
                        if address and address not in threads:
                            task.give_up("its dask worker died")
                    running = {key for keys in (await self._client.processing()).values() for key in keys}
                    if new := list(threads.keys() - warm):
                        await self._client.run(relay.warm_up, workers=new, on_error="ignore")
                warm, self.size = set(threads), sum(threads.values())
                self._others = len(running - {task.key for task in ours} - self._taken.keys())
                if self.size:
                    self._has_workers.set()
                await asyncio.sleep(SECONDS_BETWEEN_COUNTS)
        finally:
            self.size = 0
