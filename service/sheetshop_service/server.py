"""Start the service and stop it."""

import asyncio
import importlib
from collections.abc import AsyncIterator, Callable
from contextlib import aclosing, asynccontextmanager
from dataclasses import dataclass

import structlog

from sheetshop_service import tasks
from sheetshop_service.metrics import Metrics
from sheetshop_service.settings import Settings, missing_extra
from sheetshop_service.workers.local import LocalPool
from sheetshop_service.workers.pool import Pool


@dataclass(frozen=True)
class Server:
    address: str
    ready: asyncio.Task[None]  # ends when the store is open and the workers have their kernels, or in `StartError`


@asynccontextmanager
async def serving(settings: Settings, on_compile: Callable[[], None] = lambda: None) -> AsyncIterator[Server]:
    """Answers calls at once. Runs wait in the queue, and health says not serving, until the workers are ready."""
    settings.check()
    metrics = Metrics()
    async with aclosing(_pool(settings, metrics, on_compile)) as pool, tasks.meanwhile(pool.start()) as workers:
        # The rest takes half a second to import. By then the first worker is well on its way.
        await asyncio.to_thread(importlib.import_module, "sheetshop_service.assembly")
        from sheetshop_service.assembly import assembled

        async with assembled(settings, pool, workers, metrics) as (address, ready):
            yield Server(address, ready)
    structlog.get_logger().info("stopped")


def _pool(settings: Settings, metrics: Metrics, on_compile: Callable[[], None]) -> Pool:
    if not settings.dask:
        size = (settings.most_runs or settings.cores) if settings.has_workers else 0
        return LocalPool(size, settings.cores, metrics, on_compile)
    try:
        from sheetshop_service.workers.cluster import ClusterPool
    except ImportError:
        raise missing_extra("--dask", "dask") from None
    return ClusterPool(settings.dask, metrics)
