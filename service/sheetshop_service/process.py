"""The server's end of a worker process."""

import asyncio
import contextlib
import os
import pickle
import sys
from typing import Self

from sheetshop_service import wire


class WorkerDiedError(Exception):
    pass


class WorkerProcess:
    def __init__(self, process: asyncio.subprocess.Process) -> None:
        assert process.stdin
        assert process.stdout
        self._process, self._orders, self._reports = process, process.stdin, process.stdout
        self.pid = process.pid

    @classmethod
    async def start(cls) -> Self:
        """A fresh interpreter, since gRPC does not survive a fork; in its own session, so that Ctrl-C spares it."""
        process = await asyncio.create_subprocess_exec(
            *(sys.executable, "-P", "-m", "sheetshop_service.worker"),
            stdin=asyncio.subprocess.PIPE,
            stdout=asyncio.subprocess.PIPE,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},  # the search shares out the cores itself
            start_new_session=True,
            limit=2**22,
        )
        return cls(process)

    def send(self, order: wire.Order) -> None:
        """A dead worker shows in `receive`."""
        if not self._orders.is_closing():
            self._orders.write(wire.frame(order))

    async def receive(self) -> wire.Report:
        try:
            (length,) = wire.HEADER.unpack(await self._reports.readexactly(wire.HEADER.size))
            report: wire.Report = pickle.loads(await self._reports.readexactly(length))
        except asyncio.IncompleteReadError:
            status = await self._process.wait()
            cause = f"was killed by signal {-status}" if status < 0 else f"exited with status {status}"
            raise WorkerDiedError(f"the worker process {cause}") from None
        return report

    def kill(self) -> None:
        with contextlib.suppress(ProcessLookupError):
            self._process.kill()

    async def close(self) -> None:
        self.kill()
        self._orders.close()
        await self._reports.read()  # the process counts as ended only once its pipes are drained
        await self._process.wait()
