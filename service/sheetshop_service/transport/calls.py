"""What every call goes through, over gRPC or HTTP: authentication, its handler, and being logged and counted."""

import asyncio
from collections.abc import AsyncGenerator, Callable, Iterator
from contextlib import aclosing, contextmanager
from dataclasses import dataclass

import structlog
from google.protobuf.descriptor import MethodDescriptor
from google.protobuf.message import Message
from google.protobuf.message_factory import GetMessageClass
from google.rpc import code_pb2

from sheetshop.v1 import scheduler_pb2
from sheetshop_service.admission import reading
from sheetshop_service.auth.callers import Caller, Callers, Credentials
from sheetshop_service.errors import BadRequestError, CallError, OversizeError
from sheetshop_service.observability.metrics import ServerMetrics
from sheetshop_service.runs.examiners import Examiners
from sheetshop_service.runs.handlers import Handlers
from sheetshop_solver.model.faults import Place

SERVICE = scheduler_pb2.DESCRIPTOR.services_by_name["SchedulerService"]
QUICK_BYTES = 8_000  # so much is read or written in a few milliseconds, and needs no examiner
PLAIN_BYTES = 32_000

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
        for method in SERVICE.methods:  # from zero, so that a rate sees the first of each
            for code in ("OK", "INTERNAL", "UNAVAILABLE", "RESOURCE_EXHAUSTED", "UNAUTHENTICATED"):
                metrics.calls.labels(method.name, code)

    async def unary(self, call: Call) -> bytes:
        with self._observed(call) as facts:
            caller = self._identify(call, facts)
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
            request = await self._read(call, caller)
            async with aclosing(getattr(self._handlers, call.method.name)(request, caller)) as responses:
                async for response in responses:
                    yield await self._written(response, call, caller)

    def _identify(self, call: Call, facts: dict[str, str]) -> Caller:
        caller = self._callers.identify(call.credentials)
        facts["caller"] = caller.name
        return caller

    async def _read(self, call: Call, caller: Caller) -> Message | reading.Sent:
        kind, is_small = GetMessageClass(call.method.input_type), len(call.body) <= QUICK_BYTES
        if "problem" in call.method.input_type.fields_by_name:
            if is_small:
                return reading.opened(kind, call.body, call.is_json)
            return await self._examiners.run(caller, reading.opened, kind, call.body, call.is_json)
        if len(call.body) > PLAIN_BYTES:
            cause = f"has no problem in it, and so may be at most {PLAIN_BYTES:,} bytes"
            raise BadRequestError([Place("request").fault(cause)])
        request: Message = reading.read(kind, call.body, call.is_json)
        return request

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
