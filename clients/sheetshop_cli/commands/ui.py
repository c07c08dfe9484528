"""`sheetshop ui`"""

import argparse
import asyncio
import logging
import socket
import sys
import threading
import webbrowser
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import quote

import platformdirs

from sheetshop_cli.arguments.page import USUAL_PORT
from sheetshop_cli.connection import Connection, connect
from sheetshop_cli.exits import BAD_INPUT, SOLVED, CommandError
from sheetshop_cli.signals import on_first_signal
from sheetshop_client import AsyncClient
from sheetshop_service.settings import LOOPBACK, Settings, StartError, missing_extra
from sheetshop_system import STOP_SIGNALS
from sheetshop_tables import is_table
from sheetshop_tables.drawings.folders import is_dxf
from sheetshop_ui.desk.data_folder import DAYS_KEPT, DataFolder


def run(arguments: argparse.Namespace) -> int:
    if not find_spec("nicegui"):
        raise CommandError(f"error: {missing_extra('the page', 'ui')}")
    for path in filter(None, (arguments.file, arguments.shop)):
        try:
            path.open("rb").close()
        except OSError as error:
            raise CommandError(f"{path}: cannot be read: {error.strerror}", BAD_INPUT) from None
    if arguments.server and arguments.workers:
        print("warning: --workers has no effect with --server, which shares out its own cores", file=sys.stderr)
    root = platformdirs.user_data_path("sheetshop") / "desk"
    try:
        (folder := DataFolder(root)).prune()
    except OSError as error:
        raise CommandError(f"error: cannot use the data folder {root}: {error.strerror}") from None
    if drawings := arguments.drawings or (arguments.file and is_table(arguments.file) and arguments.file.parent):
        _remember_drawings(drawings, folder)
    try:
        with _listener(arguments.port) as listener:
            asyncio.run(_serve(arguments, listener, folder, root / "runs.db"))
    except StartError as error:
        raise CommandError(f"error: {error}") from None
    return SOLVED


def _remember_drawings(source: Path, folder: DataFolder) -> None:
    try:
        for path in (path for path in source.iterdir() if is_dxf(path.name) and path.is_file()):
            folder.keep_drawing(path.name, path.read_bytes())
    except OSError as error:
        raise CommandError(f"{error.filename}: cannot be read: {error.strerror}", BAD_INPUT) from None


def _listener(port: int | None) -> socket.socket:
    if port is None:
        with suppress(OSError):
            return socket.create_server((LOOPBACK, USUAL_PORT))
    try:
        return socket.create_server((LOOPBACK, port or 0))
    except OSError as error:
        cause = str(error.strerror).partition(" (while")[0]  # `os.strerror` does not know the socket errors of Windows
        raise CommandError(f"error: cannot listen on port {port}: {cause}; give another --port") from None


@asynccontextmanager
async def _connect(
    arguments: argparse.Namespace, store: Path, on_compile: Callable[[], None]
) -> AsyncIterator[Connection]:
    if arguments.server:
        async with connect(arguments) as connection:
            yield connection
        return

    from sheetshop_service.server import serving

    # Two desks may share this store as any two servers do: each sees all runs, and one goes on with the other's.
    settings = Settings(
        cores=arguments.workers,
        most_runs=1,
        store=f"sqlite:///{quote(str(store))}",
        keep_days=DAYS_KEPT,
        log_level=logging.ERROR,
    )
    async with serving(settings, on_compile) as server, AsyncClient(server.address) as client:
        yield Connection(client, server.ready)


async def _serve(arguments: argparse.Namespace, listener: socket.socket, folder: DataFolder, store: Path) -> None:
    stop, compiling = asyncio.get_running_loop().create_future(), asyncio.Event()
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    with on_first_signal(lambda: stop.set_result(None), *STOP_SIGNALS):
        async with _connect(arguments, store, compiling.set) as connection:
            from sheetshop_ui.desk.desk import Desk
            from sheetshop_ui.server import serving  # a second, in which the worker loads too

            def is_compiling() -> bool:
                return compiling.is_set() and not connection.ready.done()

            now = int(arguments.now.timestamp()) if arguments.now else None
            desk = Desk(connection.client, folder, arguments.file, arguments.shop, is_compiling, arguments.shop_id, now)
            async with serving(desk, listener):
                _announce(f"http://{LOOPBACK}:{listener.getsockname()[1]}/", not arguments.no_browser)
                await asyncio.wait([stop, connection.ready], return_when=asyncio.FIRST_COMPLETED)
                if not stop.done():
                    await connection.ready
                    await stop


def _announce(address: str, opens_browser: bool) -> None:
    print(address, flush=True)
    print("The planner's page is open at that address. Ctrl-C closes it.", file=sys.stderr)
    if opens_browser:  # in a thread, since some browsers return only when they are closed
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
