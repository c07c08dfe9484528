"""The server's end of a worker process."""

import asyncio
import contextlib
import pickle
from typing import Self

from sheetshop_service.workers import wire
from sheetshop_service.workers.pool import WorkerDiedError


class WorkerProcess:
    def __init__(self, process: asyncio.subprocess.Process) -> None:
        assert process.stdin
        assert process.stdout
        self._process, self._orders, self._reports = process, process.stdin, process.stdout
        self.pid: int | None = process.pid
        self.is_alive = True

    @classmethod
    async def start(cls) -> Self:
        """A fresh interpreter, since gRPC does not survive a fork; in its own session, so that Ctrl-C spares it."""
        process = await asyncio.create_subprocess_exec(
            *wire.COMMAND,
            stdin=asyncio.subprocess.PIPE,
            stdout=asyncio.subprocess.PIPE,
            env=wire.environment(),
            start_new_session=True,
            limit=2**22,
        )
        return cls(process)

    def send(self, order: wire.Order) -> None:
        if not self._orders.is_closing():
            self._orders.write(wire.frame(order))

    async def receive(self) -> wire.Report:
        try:
            (length,) = wire.HEADER.unpack(await self._reports.readexactly(wire.HEADER.size))
            report: wire.Report = pickle.loads(await self._reports.readexactly(length))
        except asyncio.IncompleteReadError:
            raise WorkerDiedError(await self.death()) from None
        return report

    async def death(self) -> str:
        """Wait for it, and give its cause."""
        status = await self._process.wait()
        self.is_alive = False
        self._orders.close()
        return wire.cause_of_death(status)

    def kill(self) -> None:
        self.is_alive = False
        with contextlib.suppress(ProcessLookupError):
            self._process.kill()

    async def close(self) -> None:
        self.kill()
        self._orders.close()
        await self._reports.read()  # the process counts as ended only once its pipes are drained
        await self._process.wait()
