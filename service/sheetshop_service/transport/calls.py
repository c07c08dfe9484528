"""What every call goes through, over gRPC or HTTP: authentication, its handler, and being logged and counted."""

import asyncio
from collections.abc import AsyncGenerator, Awaitable, Callable, Iterator
from contextlib import aclosing, contextmanager
from dataclasses import dataclass

import structlog
from google.protobuf.descriptor import MethodDescriptor
from google.protobuf.message import DecodeError, Message
from google.protobuf.message_factory import GetMessageClass
from google.rpc import code_pb2

from sheetshop.v1 import scheduler_pb2
from sheetshop_service.auth.callers import Caller, Callers, Credentials
from sheetshop_service.errors import BadRequestError, CallError
from sheetshop_service.observability.metrics import ServerMetrics
from sheetshop_service.runs.handlers import Handlers
from sheetshop_solver.model.faults import Place

SERVICE = scheduler_pb2.DESCRIPTOR.services_by_name["SchedulerService"]

log = structlog.get_logger()


@dataclass(frozen=True, repr=False)
class Call:
    method: MethodDescriptor
    credentials: Credentials
    body: bytes
    read: Callable[[bytes, Message], Awaitable[None]]
    seconds_left: Callable[[], float | None]


async def read_binary(body: bytes, request: Message) -> None:
    try:
        request.ParseFromString(body)
    except DecodeError:
        raise BadRequestError([Place("request").fault(f"is not a valid {request.DESCRIPTOR.name}")]) from None


class Calls:
    """Both methods raise only `CallError`s."""

    def __init__(self, handlers: Handlers, callers: Callers, metrics: ServerMetrics) -> None:
        self._handlers, self._callers, self._metrics = handlers, callers, metrics
        for method in SERVICE.methods:  # from zero, so that a rate sees the first of each
            for code in ("OK", "INTERNAL", "UNAVAILABLE", "RESOURCE_EXHAUSTED", "UNAUTHENTICATED"):
                metrics.calls.labels(method.name, code)

    async def unary(self, call: Call) -> Message:
        with self._observed(call):
            response: Message = await getattr(self._handlers, call.method.name)(*await self._arguments(call))
            return response

    async def stream(self, call: Call) -> AsyncGenerator[Message, None]:
        with self._observed(call):
            async with aclosing(getattr(self._handlers, call.method.name)(*await self._arguments(call))) as responses:
                async for response in responses:
                    yield response

    async def _arguments(self, call: Call) -> tuple[Message, Caller]:
        caller, request = self._callers.identify(call.credentials), GetMessageClass(call.method.input_type)()
        await call.read(call.body, request)
        return request, caller

    @contextmanager
    def _observed(self, call: Call) -> Iterator[None]:
        method, code = call.method.name, code_pb2.OK
        try:
            yield
        except (asyncio.CancelledError, GeneratorExit):
            # A client cancels at its own deadline, a moment before the server's copy of it passes.
            left = call.seconds_left()
            code = code_pb2.DEADLINE_EXCEEDED if left is not None and left < 0.05 else code_pb2.CANCELLED
            raise
        except CallError as error:
            code = error.code
            log.info("call refused", method=method, code=code_pb2.Code.Name(code), cause=error.status().message)
            raise
        except Exception:
            code = code_pb2.INTERNAL
            log.exception("call failed", method=method)
            raise CallError("the server failed; its log has the cause") from None
        finally:
            self._metrics.calls.labels(method, code_pb2.Code.Name(code)).inc()
