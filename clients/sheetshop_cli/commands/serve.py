"""`sheetshop serve`"""

import argparse
import asyncio
import signal

import structlog

from sheetshop_cli.exits import FAILED, SOLVED
from sheetshop_cli.signals import on_first_signal
from sheetshop_service.logs import configure_logs
from sheetshop_service.server import Settings, StartError, serving


def run(arguments: argparse.Namespace) -> int:
    configure_logs()
    settings = Settings(
        port=arguments.port,
        metrics_port=arguments.metrics_port,
        cores=arguments.workers or Settings().cores,
        queue_size=arguments.queue_size,
    )
    try:
        asyncio.run(_serve(settings))
    except StartError as error:
        structlog.get_logger().error("cannot start", cause=str(error))
        return FAILED
    return SOLVED


async def _serve(settings: Settings) -> None:
    stop = asyncio.get_running_loop().create_future()
    with on_first_signal(lambda: stop.set_result(None), signal.SIGINT, signal.SIGTERM):
        async with serving(settings) as server:
            await asyncio.wait([stop, server.ready], return_when=asyncio.FIRST_COMPLETED)
            if not stop.done():
                await server.ready
                await stop
