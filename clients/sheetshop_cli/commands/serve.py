"""`sheetshop serve`"""

import argparse
import asyncio
import dataclasses
from urllib.parse import quote

import platformdirs
import structlog

from sheetshop_cli.exits import FAILED, SOLVED
from sheetshop_cli.signals import on_first_signal
from sheetshop_service.observability.logs import configure_logs
from sheetshop_service.server import serving
from sheetshop_service.settings import Settings, StartError
from sheetshop_system import STOP_SIGNALS


def run(arguments: argparse.Namespace) -> int:
    configure_logs()
    named = {field.name for field in dataclasses.fields(Settings)}
    settings = dataclasses.replace(
        Settings(**{name: value for name, value in vars(arguments).items() if name in named}),
        host=arguments.host.strip("[]"),
        cores=arguments.workers,
        allow_origin=arguments.allow_origin or (),
        store=arguments.store or f"sqlite:///{quote(str(platformdirs.user_data_path('sheetshop') / 'runs.db'))}",
    )
    if arguments.dask and arguments.workers:
        structlog.get_logger().warning("--workers has no effect with --dask, where each thread takes one run")
    try:
        asyncio.run(_serve(settings))
    except StartError as error:
        structlog.get_logger().error("cannot start", cause=str(error))
        return FAILED
    return SOLVED


async def _serve(settings: Settings) -> None:
    stop = asyncio.get_running_loop().create_future()
    with on_first_signal(lambda: stop.set_result(None), *STOP_SIGNALS):
        async with serving(settings) as server:
            await asyncio.wait([stop, server.ready], return_when=asyncio.FIRST_COMPLETED)
            if not stop.done():
                await server.ready
                await stop
