"""The server's end of a worker process."""

import asyncio
import contextlib
import pickle
import threading
from typing import Self

from sheetshop_service.workers import launch, wire
from sheetshop_service.workers.pool import WorkerDiedError


class WorkerProcess:
    _instructions: asyncio.WriteTransport

    def __init__(self, process: launch.Process) -> None:
        self._process, self._notices, self._ended = process, asyncio.StreamReader(limit=2**22), asyncio.Event()
        self.pid: int | None = process.pid
        self.is_alive = True
        threading.Thread(target=self._wait, args=(asyncio.get_running_loop(),), daemon=True).start()

    @classmethod
    async def start(cls) -> Self:
        self, loop = cls(process := launch.worker()), asyncio.get_running_loop()
        try:
            await loop.connect_read_pipe(lambda: asyncio.StreamReaderProtocol(self._notices), process.stdout)
            self._instructions, _ = await loop.connect_write_pipe(asyncio.Protocol, process.stdin)
        except BaseException:
            process.kill()
            raise
        return self

    def _wait(self, loop: asyncio.AbstractEventLoop) -> None:
        self._process.wait()
        with contextlib.suppress(RuntimeError):  # the loop has closed
            loop.call_soon_threadsafe(self._ended.set)

    def send(self, instruction: wire.Instruction) -> None:
        if not self._instructions.is_closing():
            self._instructions.write(wire.frame(instruction))

    async def receive(self) -> wire.Notice:
        try:
            (length,) = wire.HEADER.unpack(await self._notices.readexactly(wire.HEADER.size))
            notice: wire.Notice = pickle.loads(await self._notices.readexactly(length))
        except asyncio.IncompleteReadError:
            raise WorkerDiedError(await self.death()) from None
        return notice

    async def death(self) -> str:
        """Wait for it, and give its cause."""
        await self._ended.wait()
        self.is_alive = False
        self._instructions.close()
        return wire.cause_of_death(self._process.returncode)

    def kill(self) -> None:
        self.is_alive = False
        self._process.kill()

    async def close(self) -> None:
        self.kill()
        self._instructions.close()
        await self._notices.read()  # the pipe closes only once it is drained
        await self._ended.wait()
