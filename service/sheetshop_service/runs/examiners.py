"""Where the work is done that grows with a request: reading, checking, freezing and scoring it.

In the server's own process such work would hold up every other call, and could not be stopped. An examiner is a process
that is killed when its caller goes. A named caller has one at a time, so there is always another for the rest.
"""

import asyncio
import contextlib
from collections import Counter, defaultdict
from collections.abc import AsyncIterator, Callable
from typing import Any, TypeVar, cast

import structlog

from sheetshop_service.admission.basis import Plan
from sheetshop_service.admission.reading import Packed, Sent
from sheetshop_service.auth.callers import Caller
from sheetshop_service.errors import TooCostlyError, UnavailableError
from sheetshop_service.observability.metrics import ServerMetrics
from sheetshop_service.settings import MESSAGE_BYTES
from sheetshop_service.workers import launch, wire
from sheetshop_service.workers.examiner import carry_out
from sheetshop_service.workers.pool import WorkerDiedError
from sheetshop_service.workers.process import WorkerProcess

Answer = TypeVar("Answer")

SECONDS, SECONDS_PER_MB = 20, 10  # of the processor; several times what the slowest sound request takes
SLOWNESS = 10  # an examiner that takes so many times its budget by the clock has been stopped
WAITING_BYTES = 4 * MESSAGE_BYTES  # of one caller
LARGE_BYTES = 8 * 2**20  # after which an examiner is replaced, since it would keep the memory

log = structlog.get_logger()


class Examiners:
    """With a `count` of 0 the work is done on threads, for a private server, whose one caller is its own process."""

    def __init__(self, count: int, metrics: ServerMetrics) -> None:
        self._metrics = metrics
        self._count, self._free = count, asyncio.Semaphore(count)
        self._turns: defaultdict[str, asyncio.Lock] = defaultdict(asyncio.Lock)
        self._waiting = Counter[str]()  # bytes
        self._idle: list[WorkerProcess] = []
        self.processes: set[WorkerProcess] = set()
        self._keep_a_spare()

    async def aclose(self) -> None:
        self._count = 0
        await asyncio.gather(*(process.close() for process in self.processes))

    async def run(self, caller: Caller, function: Callable[..., Answer], *arguments: Any) -> Answer:
        """`function` must be a module's own. It gets each `Packed` argument as its message."""
        if not self._count:
            return cast(Answer, await asyncio.to_thread(carry_out, function, arguments))
        size = sum(map(_size, arguments))
        async with self._turn(caller, size):
            with self._metrics.busy_examiners.track_inprogress():
                work = wire.Examine(function, arguments, SECONDS + SECONDS_PER_MB * size / 1e6)
                answer = await self._examine(work, size)
        if answer.refusal:
            raise answer.refusal
        return cast(Answer, answer.value)

    @contextlib.asynccontextmanager
    async def _turn(self, caller: Caller, size: int) -> AsyncIterator[None]:
        if self._waiting[caller.name] and self._waiting[caller.name] + size > WAITING_BYTES:
            raise TooCostlyError(f"a caller may have {WAITING_BYTES // 2**20} MiB of requests waiting; try again later")
        self._waiting[caller.name] += size
        try:
            async with self._turns[caller.name] if caller.name else contextlib.nullcontext(), self._free:
                yield
        finally:
            self._waiting[caller.name] -= size

    async def _examine(self, work: wire.Examine, size: int) -> wire.Examined:
        process, is_reusable = None, False
        try:
            self._idle = [one for one in self._idle if one.is_alive]
            process = self._idle.pop() if self._idle else self._started()
            process.send(work)
            async with asyncio.timeout(SLOWNESS * work.seconds):
                answer = await process.receive()
            assert isinstance(answer, wire.Examined)
            is_reusable = not answer.is_last and (size < LARGE_BYTES or isinstance(answer.value, Sent))
            return answer
        except (WorkerDiedError, OSError) as error:  # a timeout too
            log.error("examiner died", cause=str(error) or "it did not answer")
            raise UnavailableError("the process that checked the request was lost; try again") from None
        finally:
            if process and is_reusable:
                self._idle.append(process)
            elif process:
                process.kill()
                self.processes.discard(process)
                self._keep_a_spare()

    def _started(self) -> WorkerProcess:
        self.processes = {process := WorkerProcess(launch.examiner), *(one for one in self.processes if one.is_alive)}
        return process

    def _keep_a_spare(self) -> None:
        if self._count and not self._idle:
            with contextlib.suppress(OSError):  # the next call tries again, and says why
                self._idle.append(self._started())


def _size(argument: Any) -> int:
    if isinstance(argument, Packed):
        return len(argument.body)
    if isinstance(argument, Plan):
        return _size(argument.pages)
    return (
        sum(map(_size, argument)) if isinstance(argument, list) else len(argument) if isinstance(argument, bytes) else 0
    )
