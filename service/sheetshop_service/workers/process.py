"""The server's end of a worker process."""

import asyncio
import contextlib
from collections.abc import Callable

from sheetshop_service.workers import launch, wire
from sheetshop_service.workers.pipes import Pipes
from sheetshop_service.workers.pool import WorkerDiedError


class WorkerProcess:
    """Making one starts the process, and may raise `OSError`."""

    def __init__(self, start: Callable[[], launch.Process] = launch.worker) -> None:
        self._loop, self._ended, self._cause = asyncio.get_running_loop(), asyncio.Event(), ""
        self._notices: asyncio.Queue[wire.Notice | str] = asyncio.Queue()
        self._pipes = Pipes(self._hand_to_loop, start)
        self.pid: int | None = self._pipes.process.pid
        self.is_alive = True

    def _hand_to_loop(self, notice: wire.Notice | str) -> None:
        with contextlib.suppress(RuntimeError):  # the loop has closed
            self._loop.call_soon_threadsafe(self._take, notice)

    def _take(self, notice: wire.Notice | str) -> None:
        self._notices.put_nowait(notice)
        if isinstance(notice, str):
            self.is_alive, self._cause = False, notice
            self._ended.set()

    def send(self, instruction: wire.Instruction) -> None:
        self._pipes.send(instruction)

    async def receive(self) -> wire.Notice:
        if isinstance(notice := await self._notices.get(), str):
            self._notices.put_nowait(notice)  # for whoever asks next
            raise WorkerDiedError(notice)
        return notice

    async def death(self) -> str:
        """Wait for it, and give its cause."""
        await self._ended.wait()
        return self._cause

    def kill(self) -> None:
        self.is_alive = False
        self._pipes.process.kill()

    async def close(self) -> None:
        self.kill()
        await self._ended.wait()
