"""Carry the handlers over gRPC: read each request, map refusals to statuses, and count every call."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import aclosing, asynccontextmanager
from typing import Any

import grpc
import structlog
from google.protobuf.descriptor import MethodDescriptor
from google.protobuf.message import DecodeError, Message
from google.protobuf.message_factory import GetMessageClass
from grpc_status import rpc_status

from sheetshop.v1 import scheduler_pb2
from sheetshop_service.errors import BadRequestError, CallError
from sheetshop_service.handlers import Handlers
from sheetshop_service.metrics import Metrics
from sheetshop_solver.faults import Place

SERVICE = scheduler_pb2.DESCRIPTOR.services_by_name["SchedulerService"]
Context = grpc.aio.ServicerContext[bytes, bytes]

log = structlog.get_logger()


def scheduler_service(handlers: Handlers, metrics: Metrics) -> grpc.GenericRpcHandler:
    methods = {method.name: _method(method, getattr(handlers, method.name), metrics) for method in SERVICE.methods}
    return grpc.method_handlers_generic_handler(SERVICE.full_name, methods)


def _method(method: MethodDescriptor, handle: Any, metrics: Metrics) -> Any:
    def read(body: bytes) -> Message:
        try:
            return GetMessageClass(method.input_type).FromString(body)
        except DecodeError:
            raise BadRequestError([Place("request").fault(f"is not a valid {method.input_type.name}")]) from None

    async def unary(body: bytes, context: Context) -> Any:
        async with _call(method.name, context, metrics):
            return (await handle(read(body))).SerializeToString()

    async def stream(body: bytes, context: Context) -> None:
        async with _call(method.name, context, metrics), aclosing(handle(read(body))) as responses:
            async for response in responses:
                await _write(context, response.SerializeToString())

    if method.server_streaming:
        return grpc.unary_stream_rpc_method_handler(stream)
    return grpc.unary_unary_rpc_method_handler(unary)


async def _write(context: Context, message: bytes) -> None:
    try:
        await context.write(message)
    except grpc.aio.BaseError:  # the caller went while the message was on its way
        raise asyncio.CancelledError from None


@asynccontextmanager
async def _call(method: str, context: Context, metrics: Metrics) -> AsyncIterator[None]:
    code = grpc.StatusCode.OK
    try:
        yield
    except asyncio.CancelledError:
        # A client cancels at its own deadline, a moment before the server's copy of it passes.
        time_left = context.time_remaining()
        expired = time_left is not None and time_left < 0.05
        code = grpc.StatusCode.DEADLINE_EXCEEDED if expired else grpc.StatusCode.CANCELLED
        raise
    except Exception as error:
        if not isinstance(error, CallError):
            log.exception("call failed", method=method)
        refusal = error if isinstance(error, CallError) else CallError("the server failed; its log has the cause")
        status = rpc_status.to_status(refusal.status())
        code = status.code
        log.info("call refused", method=method, code=code.name, cause=status.details)
        await context.abort(status.code, status.details, status.trailing_metadata)
    finally:
        metrics.calls.labels(method, code.name).inc()
