"""Carry the calls over gRPC, with health and reflection."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import aclosing, asynccontextmanager
from typing import Any

import grpc
from google.protobuf.descriptor import MethodDescriptor
from grpc_health.v1 import health, health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection
from grpc_status import rpc_status

from sheetshop_service import background
from sheetshop_service.auth.callers import Credentials
from sheetshop_service.errors import CallError
from sheetshop_service.settings import MESSAGE_BYTES, Settings, StartError, address_of
from sheetshop_service.transport.calls import SERVICE, Call, Calls

Context = grpc.aio.ServicerContext[bytes, bytes]

SECONDS_FOR_LAST_REPLIES = 2
SECONDS_BETWEEN_HEALTH_UPDATES = 0.1
OPTIONS = [
    ("grpc.so_reuseport", 0),  # or a second server would share the port in silence
    ("grpc.max_receive_message_length", MESSAGE_BYTES),
    ("grpc.keepalive_time_ms", 60_000),  # finds callers that vanished without hanging up
    ("grpc.http2.min_ping_interval_without_data_ms", 5_000),  # lets clients do the same
]


class Health(health.aio.HealthServicer):  # type: ignore[misc,name-defined,unused-ignore]
    def __init__(self, is_healthy: Callable[[], bool]) -> None:
        super().__init__()
        self._is_healthy = is_healthy
        self._stated: bool | None = None

    async def Check(self, request: Any, context: Any) -> Any:
        await self.update()
        return await super().Check(request, context)

    async def update(self) -> None:
        if (healthy := self._is_healthy()) != self._stated:
            self._stated, reply = healthy, health_pb2.HealthCheckResponse
            for name in ("", SERVICE.full_name):
                await self.set(name, reply.SERVING if healthy else reply.NOT_SERVING)

    async def keep_watchers_told(self) -> None:
        while True:
            await self.update()
            await asyncio.sleep(SECONDS_BETWEEN_HEALTH_UPDATES)


@asynccontextmanager
async def serving(calls: Calls, settings: Settings, is_healthy: Callable[[], bool]) -> AsyncIterator[str]:
    """Gives the address."""
    server, status = grpc.aio.server(options=OPTIONS), Health(is_healthy)
    methods = {method.name: _handler(method, calls) for method in SERVICE.methods}
    server.add_generic_rpc_handlers([grpc.method_handlers_generic_handler(SERVICE.full_name, methods)])
    health_pb2_grpc.add_HealthServicer_to_server(status, server)
    reflection.enable_server_reflection([SERVICE.full_name, health.SERVICE_NAME, reflection.SERVICE_NAME], server)
    port = _listen(server, settings)
    await status.update()
    await server.start()
    try:
        async with background.meanwhile(status.keep_watchers_told()):
            yield address_of(settings.host, port)
    finally:
        await server.stop(SECONDS_FOR_LAST_REPLIES)


def _listen(server: grpc.aio.Server, settings: Settings) -> int:
    address = address_of(settings.host, settings.port)
    try:
        if not (settings.tls_cert and settings.tls_key):
            return server.add_insecure_port(address)
        pair = (settings.tls_key.read_bytes(), settings.tls_cert.read_bytes())
        authority = settings.tls_client_ca.read_bytes() if settings.tls_client_ca else None
        return server.add_secure_port(address, grpc.ssl_server_credentials([pair], authority, bool(authority)))
    except RuntimeError:
        raise StartError(f"cannot listen on {address}; is another server using it?") from None


def _handler(method: MethodDescriptor, calls: Calls) -> Any:
    def call(body: bytes, context: Context) -> Call:
        header = next((value for key, value in context.invocation_metadata() or () if key == "authorization"), "")
        certificate = next(iter(context.auth_context().get("x509_pem_cert", ())), b"")
        return Call(method, Credentials(str(header), certificate), context.peer(), body, False, context.time_remaining)

    async def unary(body: bytes, context: Context) -> Any:
        async with _statuses(context):
            return await calls.unary(call(body, context))

    async def stream(body: bytes, context: Context) -> None:
        async with _statuses(context), aclosing(calls.stream(call(body, context))) as responses:
            async for response in responses:
                try:
                    await context.write(response)
                except grpc.aio.BaseError:  # the caller went while the message was on its way
                    raise asyncio.CancelledError from None

    if method.server_streaming:
        return grpc.unary_stream_rpc_method_handler(stream)
    return grpc.unary_unary_rpc_method_handler(unary)


@asynccontextmanager
async def _statuses(context: Context) -> AsyncIterator[None]:
    try:
        yield
    except CallError as error:
        status = rpc_status.to_status(error.status())
        await context.abort(status.code, status.details, status.trailing_metadata)
