"""Start the service and stop it. This module is quick to import, so that the first worker starts early."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from dataclasses import dataclass

from sheetshop_service.settings import Settings, StartError
from sheetshop_service.workers.process import WorkerProcess


@dataclass(frozen=True)
class Server:
    address: str
    ready: asyncio.Task[None]  # ends when the store is open and the workers have their kernels, or in `StartError`


@asynccontextmanager
async def serving(settings: Settings, on_compile: Callable[[], None] = lambda: None) -> AsyncIterator[Server]:
    """Answers calls at once. Runs wait in the queue, and health says not serving, until the workers are ready."""
    settings.check()
    try:
        first = WorkerProcess() if settings.has_workers and not settings.dask else None
    except OSError as error:
        raise StartError(f"a worker did not start: {error}") from None
    try:
        from sheetshop_service.assembly import assembled  # most of a second, in which the worker loads too

        async with assembled(settings, first, on_compile) as (address, ready):
            yield Server(address, ready)
    finally:
        if first:
            await first.close()
