"""Serve the page. NiceGUI's application is a global one, so a process can do this only once."""

import asyncio
import contextlib
import socket
from collections.abc import AsyncIterator, Iterator

import uvicorn
from fastapi import FastAPI
from nicegui import app, ui

from sheetshop_ui import routes
from sheetshop_ui.desk.desk import Desk
from sheetshop_ui.guard import guarded
from sheetshop_ui.widgets.elements import STATIC

SECONDS_TO_RECONNECT = 30  # it also sets how long a busy browser may take over a ping


class _Server(uvicorn.Server):
    @contextlib.contextmanager
    def capture_signals(self) -> Iterator[None]:
        yield  # they are the command's


@contextlib.asynccontextmanager
async def serving(desk: Desk, listener: socket.socket) -> AsyncIterator[None]:
    routes.add_pages(desk)
    routes.add_files(desk)
    app.add_static_files("/static", STATIC, max_cache_age=0)
    site = FastAPI(openapi_url=None)
    ui.run_with(
        site,
        title="sheetshop",
        favicon=STATIC / "icon.svg",
        language="en-GB",
        binding_refresh_interval=None,
        reconnect_timeout=SECONDS_TO_RECONNECT,
        gzip_middleware_factory=None,
        tailwind=False,
        show_welcome_message=False,
    )
    config = uvicorn.Config(
        guarded(site), log_config=None, access_log=False, proxy_headers=False, timeout_graceful_shutdown=1
    )
    running = asyncio.create_task((server := _Server(config)).serve([listener]))
    try:
        yield
    finally:
        server.should_exit = True
        await running
        await desk.close()
