"""Keep a stream from falling silent, as that of a waiting run would. Proxies end a silent stream."""

import asyncio
from collections.abc import AsyncGenerator
from contextlib import aclosing

from google.protobuf.duration_pb2 import Duration
from google.protobuf.message import Message

from sheetshop_service import background
from sheetshop_service.errors import BadRequestError
from sheetshop_solver.model.faults import Place


async def with_heartbeats(
    events: AsyncGenerator[Message, None], heartbeat: Message, interval: Duration
) -> AsyncGenerator[Message, None]:
    """Only on request, since a client of version 0.1.0 takes every message for an event."""
    async with aclosing(events):
        if not (interval.seconds or interval.nanos):
            async for event in events:
                yield event
            return
        if interval.seconds < 1:
            raise BadRequestError([Place("heartbeatInterval").fault("must be at least 1 s")])
        while True:
            coming = asyncio.ensure_future(anext(events, None))
            try:
                while not (await asyncio.wait([coming], timeout=min(interval.seconds, 3_600)))[0]:
                    yield heartbeat
            finally:
                if not coming.done():
                    await background.stop(coming)
            if (next_one := coming.result()) is None:
                return
            yield next_one
