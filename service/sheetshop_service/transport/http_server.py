"""Carry the calls over HTTP, in the Connect protocol: JSON or binary."""

import asyncio
import contextlib
import contextvars
import json
import re
import socket
import ssl
from collections.abc import AsyncIterator, Callable, Coroutine, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import uvicorn
from connectrpc.code import Code
from connectrpc.errors import ConnectError, ErrorDetail
from connectrpc.method import IdempotencyLevel, MethodInfo, StreamType
from connectrpc.request import RequestContext
from connectrpc.server import ConnectASGIApplication, Endpoint
from google.protobuf import any_pb2, json_format
from google.protobuf.descriptor import MethodDescriptor
from google.rpc import code_pb2
from protobuf import wkt
from uvicorn.protocols.http.h11_impl import H11Protocol

from sheetshop_service import background
from sheetshop_service.auth.callers import Credentials
from sheetshop_service.errors import CallError
from sheetshop_service.settings import MESSAGE_BYTES, Settings, StartError, address_of, is_loopback
from sheetshop_service.transport import openapi
from sheetshop_service.transport.calls import SERVICE, Call, Calls
from sheetshop_service.transport.origins import Origins

SECONDS_FOR_LAST_REPLIES = 2

Context = RequestContext[Any, Any]

_certificate: contextvars.ContextVar[bytes] = contextvars.ContextVar("certificate")


@dataclass(frozen=True)
class _Codec:
    """Passes bytes through. They are read once the caller is known, and by our stricter rules."""

    format: str

    def name(self) -> str:
        return self.format

    def decode(self, data: bytes | bytearray, message_class: Any) -> Any:
        return self.format, bytes(data)

    def encode(self, message: bytes) -> bytes:
        return message


class _Detail(ErrorDetail):
    """Also spelt out as JSON, under `debug`, for callers who have no protobuf."""

    def __init__(self, packed: any_pb2.Any) -> None:
        super().__init__(wkt.Any(type_url=packed.type_url, value=packed.value))
        self._fields = {key: value for key, value in json_format.MessageToDict(packed).items() if key != "@type"}

    def value(self, *_: Any) -> Any:
        return wkt.Struct.from_json(json.dumps(self._fields))


@contextlib.contextmanager
def _statuses() -> Iterator[None]:
    try:
        yield
    except CallError as error:
        status = error.status()
        raise ConnectError(
            Code[code_pb2.Code.Name(status.code)], status.message, map(_Detail, status.details)
        ) from None


def _endpoint(method: MethodDescriptor, calls: Calls, local_only: bool) -> Any:
    def call(form: str, body: bytes, context: Context) -> Call:
        headers = context.request_headers
        host = headers.get("host", "localhost")
        # A web page can have its own name resolve to loopback, and so reach a server that trusts this machine.
        if local_only and not (is_loopback(host) or is_loopback(host.rpartition(":")[0])):
            raise ConnectError(Code.PERMISSION_DENIED, "without authentication, the Host header must be a loopback one")
        credentials = Credentials(headers.get("authorization", ""), _certificate.get())
        peer = context.client_address or ""
        return Call(
            method, credentials, peer, body, form != "proto", lambda: (left := context.timeout_ms) and left / 1000
        )

    async def unary(request: tuple[str, bytes], context: Context) -> bytes:
        with _statuses():
            return await calls.unary(call(*request, context))

    async def stream(request: tuple[str, bytes], context: Context) -> AsyncIterator[bytes]:
        with _statuses():
            async with contextlib.aclosing(calls.stream(call(*request, context))) as responses:
                async for response in responses:
                    yield response

    info: MethodInfo[Any, Any] = MethodInfo(
        name=method.name,
        service_name=SERVICE.full_name,
        input=tuple,
        output=bytes,
        idempotency_level=IdempotencyLevel.UNKNOWN,
        stream_type=StreamType.SERVER_STREAM if method.server_streaming else StreamType.UNARY,
    )
    return Endpoint.server_stream(info, stream) if method.server_streaming else Endpoint.unary(info, unary)


class _Application(ConnectASGIApplication[Calls]):
    def __init__(self, calls: Calls, settings: Settings) -> None:
        local_only = not (settings.authenticates or settings.allow_unauthenticated)
        self._openapi = json.dumps(openapi.document(bool(settings.api_keys))).encode()
        endpoints = {f"{self.path}/{one.name}": _endpoint(one, calls, local_only) for one in SERVICE.methods}
        codecs = [_Codec("json"), _Codec("proto")]
        super().__init__(service=calls, endpoints=lambda _: endpoints, read_max_bytes=MESSAGE_BYTES, codecs=codecs)

    @property
    def path(self) -> str:
        return f"/{SERVICE.full_name}"

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        _certificate.set(scope["state"]["certificate"])
        if (scope["method"], scope["path"]) == ("GET", "/openapi.json"):
            await send(
                {"type": "http.response.start", "status": 200, "headers": [(b"content-type", b"application/json")]}
            )
            await send({"type": "http.response.body", "body": self._openapi})
            return
        if re.match(rb"application/grpc(?!-web)", dict(scope["headers"]).get(b"content-type", b"")):
            await send({"type": "http.response.start", "status": 415})
            await send({"type": "http.response.body", "body": b"gRPC is served on a port of its own\n"})
            return
        await _until_hung_up(partial(super().__call__, scope), receive, send)


async def _until_hung_up(answer: Callable[[Any, Any], Coroutine[Any, Any, None]], receive: Any, send: Any) -> None:
    """Stop the work of a call whose caller has gone, which uvicorn does not."""
    has_body, is_answered = asyncio.Event(), False

    async def received() -> Any:
        if has_body.is_set():
            await asyncio.Future()  # all that can come now is the end, and that cancels this
        if not (message := await receive()).get("more_body"):
            has_body.set()
        return message

    async def sent(message: Any) -> None:
        nonlocal is_answered
        is_answered = message["type"] == "http.response.body" and not message.get("more_body")
        await send(message)

    async def watch() -> None:
        await has_body.wait()
        await receive()
        if not is_answered:
            work.cancel()

    async with background.meanwhile(answer(received, sent)) as work, background.meanwhile(watch()):
        await asyncio.wait([work])
    if not work.cancelled():
        work.result()


class _Connection(H11Protocol):
    """Tells the application whose certificate the connection was made with, which uvicorn does not."""

    def connection_made(self, transport: Any) -> None:
        tls = transport.get_extra_info("ssl_object")
        self.app_state = {"certificate": (tls and tls.getpeercert(binary_form=True)) or b""}
        super().connection_made(transport)


class _Server(uvicorn.Server):
    @contextlib.contextmanager
    def capture_signals(self) -> Any:
        yield  # the command handles them


@contextlib.asynccontextmanager
async def serving(calls: Calls, settings: Settings, port: int, tls: ssl.SSLContext | None) -> AsyncIterator[str]:
    """Gives the address."""
    try:
        family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
        listener = socket.create_server((settings.host, port), family=family)
    except OSError as error:
        raise StartError(f"cannot serve HTTP on {address_of(settings.host, port)}: {error.strerror}") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    config = uvicorn.Config(
        Origins(_Application(calls, settings), settings.allow_origin),
        http=_Connection,
        ws="none",
        lifespan="off",
        log_config=None,
        access_log=False,
        server_header=False,
        proxy_headers=False,
        ssl_context_factory=(lambda *_: tls) if tls else None,
        timeout_graceful_shutdown=SECONDS_FOR_LAST_REPLIES,
    )
    server = _Server(config)
    running = asyncio.create_task(server.serve([listener]))
    try:
        yield address_of(settings.host, listener.getsockname()[1])
    finally:
        server.should_exit = True
        await running
