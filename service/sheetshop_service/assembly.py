"""Put the service together. What starts first stops last."""

import asyncio
import ssl
import time
from collections.abc import AsyncIterator, Callable
from contextlib import AbstractAsyncContextManager, AsyncExitStack, aclosing, asynccontextmanager

import structlog

from sheetshop_service import background
from sheetshop_service.auth.callers import Callers
from sheetshop_service.auth.tls import expiry, keep_warning, tls_context
from sheetshop_service.errors import UnavailableError
from sheetshop_service.observability import endpoint
from sheetshop_service.observability.logs import configure_logs
from sheetshop_service.observability.metrics import ServerMetrics
from sheetshop_service.runs.dispatcher import Dispatcher
from sheetshop_service.runs.examiners import Examiners
from sheetshop_service.runs.feeds import Feeds
from sheetshop_service.runs.handlers import Handlers
from sheetshop_service.runs.upkeep import Upkeep
from sheetshop_service.settings import Settings, is_loopback, missing_extra
from sheetshop_service.store.database import Database
from sheetshop_service.transport import grpc_server
from sheetshop_service.transport.calls import Calls
from sheetshop_service.workers.local import LocalPool
from sheetshop_service.workers.pool import Pool
from sheetshop_service.workers.process import WorkerProcess
from sheetshop_solver.algorithms.control import available_cores

SECONDS_BETWEEN_TRIES = 1

log = structlog.get_logger()


@asynccontextmanager
async def assembled(
    settings: Settings, first: WorkerProcess | None, on_compile: Callable[[], None]
) -> AsyncIterator[tuple[str, asyncio.Task[None]]]:
    """Gives the gRPC address, and a task that ends when the service is ready."""
    configure_logs(settings.log_level)
    metrics, cores = ServerMetrics(), settings.cores or available_cores()
    size = (settings.most_runs or cores) if settings.has_workers else 0
    pool = _cluster(settings.dask, metrics) if settings.dask else LocalPool(size, cores, metrics, first, on_compile)
    callers, tls = Callers(settings), tls_context(settings)
    database, feeds = Database(settings.store), Feeds()
    dispatcher = Dispatcher(database, pool, feeds, metrics)
    upkeep = Upkeep(dispatcher.server_id, database, pool, settings, metrics)
    is_ready = False
    metrics.store_up.set_function(lambda: not database.fault)
    certificate_end = expiry(settings)
    metrics.certificate_left.set_function(lambda: certificate_end - time.time())

    def is_healthy() -> bool:
        return is_ready and not database.fault and not dispatcher.draining

    async def join_store() -> bool:
        try:
            await database.open()
            await upkeep.renew()
        except UnavailableError:
            return False
        return True

    async def get_ready() -> None:
        nonlocal is_ready
        while not await join_store():
            await asyncio.sleep(SECONDS_BETWEEN_TRIES)
        await workers
        is_ready = True
        log.info("serving")

    async with AsyncExitStack() as stack:
        enter = stack.enter_async_context
        await enter(aclosing(pool))
        workers = await enter(background.meanwhile(pool.start()))
        examiners = await enter(aclosing(Examiners(settings.examiners, metrics)))
        calls = Calls(Handlers(database, dispatcher, feeds, examiners, settings), callers, examiners, metrics)
        await enter(aclosing(database))
        stack.push_async_callback(upkeep.leave)
        await join_store()
        metrics_address = http_address = None
        if (port := settings.metrics_port) is not None:
            metrics_address = stack.enter_context(endpoint.serving(metrics, settings.metrics_host, port, is_healthy))
        if (port := settings.http_port) is not None:
            http_address = await enter(_serving_http(calls, settings, port, tls))
        address = await enter(grpc_server.serving(calls, settings, is_healthy))
        log.info(
            "listening",
            address=address,
            http_address=http_address,
            metrics_address=metrics_address,
            cores=cores,
        )
        if settings.api_keys and not tls and not is_loopback(settings.host):
            log.warning("API keys travel in the clear; give --tls-cert, unless a proxy ends TLS for this server")
        stack.push_async_callback(calls.close)
        await enter(background.meanwhile(keep_warning(certificate_end)))
        await enter(background.meanwhile(upkeep.run()))
        await enter(background.meanwhile(dispatcher.run()))
        stack.push_async_callback(dispatcher.drain, settings.drain_seconds)
        yield address, await enter(background.meanwhile(get_ready()))
    log.info("stopped")


def _cluster(address: str, metrics: ServerMetrics) -> Pool:
    try:
        from sheetshop_service.workers.cluster import ClusterPool
    except ImportError:
        raise missing_extra("--dask", "dask") from None
    return ClusterPool(address, metrics)


def _serving_http(
    calls: Calls, settings: Settings, port: int, tls: ssl.SSLContext | None
) -> AbstractAsyncContextManager[str]:
    try:
        from sheetshop_service.transport import http_server
    except ImportError:
        raise missing_extra("--http-port", "http") from None
    return http_server.serving(calls, settings, port, tls)
