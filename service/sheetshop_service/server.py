"""Put the service together, start it and stop it."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import dataclass, field

import grpc
import prometheus_client
import structlog
from grpc_health.v1 import health, health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection

from sheetshop_service.admission import MESSAGE_BYTES
from sheetshop_service.grpc_transport import SERVICE, scheduler_service
from sheetshop_service.handlers import Handlers
from sheetshop_service.metrics import Metrics
from sheetshop_service.pool import Pool
from sheetshop_service.process import WorkerDiedError
from sheetshop_service.runs import Runs
from sheetshop_solver.control import available_cores

LOOPBACK = "127.0.0.1"
SECONDS_FOR_LAST_REPLIES = 2

log = structlog.get_logger()


class StartError(Exception):
    """The server could not start, for a reason that its operator can mend."""


@dataclass(frozen=True, kw_only=True)
class Settings:
    port: int = 0  # 0: any free one
    metrics_port: int | None = None
    cores: int = field(default_factory=available_cores)
    queue_size: int = 32
    most_runs: int | None = None  # at once; by default one for each core
    has_workers: bool = True  # without them it can only validate


@dataclass(frozen=True)
class Server:
    address: str
    ready: asyncio.Task[None]  # ends when the workers have their kernels; raises `StartError` if they cannot


@asynccontextmanager
async def serving(settings: Settings, on_compile: Callable[[], None] = lambda: None) -> AsyncIterator[Server]:
    """Answers calls at once. Runs wait in the queue, and health says not serving, until the workers are ready."""
    metrics, runs = Metrics(), Runs()
    pool = Pool(settings.most_runs or settings.cores, settings.cores, settings.queue_size, metrics, runs.retire)
    # With SO_REUSEPORT a second server would share the port in silence.
    server = grpc.aio.server(options=[("grpc.so_reuseport", 0), ("grpc.max_receive_message_length", MESSAGE_BYTES)])
    server.add_generic_rpc_handlers([scheduler_service(Handlers(runs, pool), metrics)])
    status = health.aio.HealthServicer()
    health_pb2_grpc.add_HealthServicer_to_server(status, server)
    reflection.enable_server_reflection([SERVICE.full_name, health.SERVICE_NAME, reflection.SERVICE_NAME], server)

    async def set_health(serves: bool) -> None:
        states = health_pb2.HealthCheckResponse
        for name in ("", SERVICE.full_name):
            await status.set(name, states.SERVING if serves else states.NOT_SERVING)

    async def get_ready() -> None:
        if settings.has_workers:
            try:
                await pool.start(on_compile)
            except (WorkerDiedError, OSError) as error:
                raise StartError(f"a worker did not start: {error}") from None
        await set_health(True)
        log.info("serving")

    async with AsyncExitStack() as stack:
        metrics_address = _serve_metrics(settings.metrics_port, metrics, stack)
        try:
            address = f"{LOOPBACK}:{server.add_insecure_port(f'{LOOPBACK}:{settings.port}')}"
        except RuntimeError:
            raise StartError(f"cannot listen on port {settings.port}; is another server using it?") from None
        await set_health(False)
        await server.start()
        log.info("listening", address=address, metrics_address=metrics_address, cores=settings.cores)
        ready = asyncio.create_task(get_ready())
        try:
            yield Server(address, ready)
        finally:
            ready.cancel()
            await asyncio.gather(ready, return_exceptions=True)
            await set_health(False)
            await pool.close()
            await server.stop(SECONDS_FOR_LAST_REPLIES)
            log.info("stopped")


def _serve_metrics(port: int | None, metrics: Metrics, stack: AsyncExitStack) -> str | None:
    if port is None:
        return None
    try:
        http, _ = prometheus_client.start_http_server(port, LOOPBACK, metrics.registry)
    except OSError as error:
        raise StartError(f"cannot serve metrics on port {port}: {error.strerror}") from None
    stack.callback(http.server_close)
    stack.callback(http.shutdown)
    return f"{LOOPBACK}:{http.server_port}"
