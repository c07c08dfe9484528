"""What every call goes through, over gRPC or HTTP: authentication, its handler, and being logged and counted."""

import asyncio
from collections.abc import AsyncGenerator, AsyncIterator, Callable, Iterator
from contextlib import aclosing, asynccontextmanager, contextmanager
from dataclasses import dataclass
from typing import Any

import structlog
from google.protobuf.descriptor import MethodDescriptor
from google.protobuf.message import Message
from google.protobuf.message_factory import GetMessageClass
from google.rpc import code_pb2

from sheetshop.v1 import scheduler_pb2
from sheetshop_service.admission import reading
from sheetshop_service.auth.callers import Caller, Callers, Credentials
from sheetshop_service.errors import BadRequestError, CallError, OversizeError, UnavailableError
from sheetshop_service.observability.metrics import ServerMetrics
from sheetshop_service.runs.dispatcher import SHUTTING_DOWN
from sheetshop_service.runs.examiners import Examiners
from sheetshop_service.runs.handlers import Handlers
from sheetshop_service.transport.heartbeats import with_heartbeats
from sheetshop_solver.model.faults import Place

SERVICE = scheduler_pb2.DESCRIPTOR.services_by_name["SchedulerService"]
QUICK_BYTES = 8_000  # so much is read or written in a few milliseconds, and needs no examiner
PLAIN_BYTES = 32_000
SECONDS_FOR_LAST_CALLS = 1

log = structlog.get_logger()


@dataclass(frozen=True, repr=False)
class Call:
    method: MethodDescriptor
    credentials: Credentials
    peer: str  # the address that it came from
    body: bytes
    is_json: bool
    seconds_left: Callable[[], float | None]


class Calls:
    """Both methods raise only `CallError`s."""

    def __init__(self, handlers: Handlers, callers: Callers, examiners: Examiners, metrics: ServerMetrics) -> None:
        self._examiners = examiners
        self._handlers, self._callers, self._metrics = handlers, callers, metrics
        self._under_way: set[asyncio.Timeout] = set()
        self._end: float | None = None
        for method in SERVICE.methods:  # from zero, so that a rate sees the first of each
            if not method.server_streaming:
                metrics.call_duration.labels(method.name)
            for code in ("OK", "INTERNAL", "UNAVAILABLE", "RESOURCE_EXHAUSTED", "UNAUTHENTICATED"):
                metrics.calls.labels(method.name, code)

    async def close(self) -> None:
        """End the calls that are left with UNAVAILABLE, which clients retry. A transport would cancel them."""
        self._end = asyncio.get_running_loop().time() + SECONDS_FOR_LAST_CALLS
        for limit in self._under_way:
            limit.reschedule(self._end)
        while self._under_way:
            await asyncio.sleep(0.01)

    @asynccontextmanager
    async def _until_closed(self) -> AsyncIterator[None]:
        try:
            async with asyncio.timeout_at(self._end) as limit:
                self._under_way.add(limit)
                yield
        except TimeoutError:
            raise UnavailableError(SHUTTING_DOWN) from None
        finally:
            self._under_way.discard(limit)

    async def unary(self, call: Call) -> bytes:
        with self._observed(call) as facts, self._metrics.call_duration.labels(call.method.name).time():
            async with self._until_closed():
                return await self._answer(call, self._identify(call, facts))

    async def _answer(self, call: Call, caller: Caller) -> bytes:
        try:
            response = await getattr(self._handlers, call.method.name)(await self._read(call, caller), caller)
        except OversizeError as error:
            if call.method.name != "ValidateProblem":  # whose answer is the faults
                raise
            errors = [scheduler_pb2.Fault(field=one.field, description=one.description) for one in error.faults]
            response = scheduler_pb2.ValidateProblemResponse(errors=errors, error_count=error.count)
        return await self._written(response, call, caller)

    async def stream(self, call: Call) -> AsyncGenerator[bytes, None]:
        with self._observed(call) as facts:
            caller = self._identify(call, facts)
            async with self._until_closed():
                request = await self._read(call, caller)
            events = getattr(self._handlers, call.method.name)(request, caller)
            silence = GetMessageClass(call.method.output_type)()
            async with aclosing(with_heartbeats(events, silence, request.heartbeat_interval)) as responses:
                while True:
                    async with self._until_closed():
                        if (response := await anext(responses, None)) is None:
                            return
                        body = await self._written(response, call, caller)
                    yield body

    def _identify(self, call: Call, facts: dict[str, str]) -> Caller:
        caller = self._callers.identify(call.credentials)
        facts["caller"] = caller.name
        return caller

    async def _read(self, call: Call, caller: Caller) -> Any:
        kind, is_small = GetMessageClass(call.method.input_type), len(call.body) <= QUICK_BYTES
        if "problem" in call.method.input_type.fields_by_name:
            if is_small:
                return reading.opened(kind, call.body, call.is_json)
            return await self._examiners.run(caller, reading.opened, kind, call.body, call.is_json)
        if len(call.body) > PLAIN_BYTES:
            cause = f"has no problem in it, and so may be at most {PLAIN_BYTES:,} bytes"
            raise BadRequestError([Place("request").fault(cause)])
        return reading.read(kind, call.body, call.is_json)

    async def _written(self, response: Message, call: Call, caller: Caller) -> bytes:
        body = response.SerializeToString()
        if call.is_json and len(body) > QUICK_BYTES:
            return await self._examiners.run(caller, reading.as_json, reading.Packed(type(response), body))
        return reading.as_json(response) if call.is_json else body

    @contextmanager
    def _observed(self, call: Call) -> Iterator[dict[str, str]]:
        """Gives what is logged with a failure, to add to."""
        method, code, facts = call.method.name, code_pb2.OK, {"peer": call.peer}
        try:
            yield facts
        except (asyncio.CancelledError, GeneratorExit):
            # A client cancels at its own deadline, a moment before the server's copy of it passes.
            left = call.seconds_left()
            code = code_pb2.DEADLINE_EXCEEDED if left is not None and left < 0.05 else code_pb2.CANCELLED
            raise
        except CallError as error:
            code = error.code
            log.info(
                "call refused", method=method, code=code_pb2.Code.Name(code), cause=error.status().message, **facts
            )
            raise
        except Exception:
            code = code_pb2.INTERNAL
            log.exception("call failed", method=method, **facts)
            raise CallError("the server failed; its log has the cause") from None
        finally:
            self._metrics.calls.labels(method, code_pb2.Code.Name(code)).inc()
