"""Reach a server: the one named, or a private one that lives as long as the command."""

import argparse
import asyncio
import codecs
import logging
import os
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import asynccontextmanager, contextmanager
from dataclasses import dataclass
from pathlib import Path

import grpc

from sheetshop.v1.problem_pb2 import Problem
from sheetshop_cli.exits import BAD_INPUT, CommandError
from sheetshop_client import AsyncClient, InvalidInputError, ServiceError, SheetshopError, Tls

FAULTS_SHOWN = 50
SECONDS_TO_REACH = 1


@dataclass(frozen=True)
class Connection:
    client: AsyncClient
    ready: asyncio.Future[None]  # await it before solving


@asynccontextmanager
async def connect(
    arguments: argparse.Namespace,
    *,
    cores: int | None = None,
    solves: bool = True,
    on_compile: Callable[[], None] = lambda: None,
) -> AsyncIterator[Connection]:
    """`arguments` are those that `add_server` declares."""
    if address := arguments.server:
        api_key, tls = _api_key(arguments), _tls(arguments)
        # A wrong address should fail at once. Only a server that has answered is worth waiting for.
        with plain_errors(None, address):
            async with AsyncClient(address, api_key=api_key, tls=tls, retry_seconds=SECONDS_TO_REACH) as first:
                await first.validate(Problem())
        async with AsyncClient(address, api_key=api_key, tls=tls) as client:
            yield Connection(client, asyncio.ensure_future(asyncio.sleep(0)))
        return

    from sheetshop_service.server import serving
    from sheetshop_service.settings import Settings, StartError

    # No log: whatever goes wrong reaches the command through the run.
    settings = Settings(cores=cores, most_runs=1, has_workers=solves, log_level=logging.CRITICAL)
    try:
        async with serving(settings, on_compile) as server, AsyncClient(server.address) as client:
            yield Connection(client, server.ready)
    except StartError as error:
        raise CommandError(f"error: {error}") from None


def _api_key(arguments: argparse.Namespace) -> str | None:
    """Never a flag of its own, which every user of the machine could read."""
    path: Path | None = arguments.api_key_file
    if not path:
        return os.environ.get("SHEETSHOP_API_KEY")
    try:
        data = path.read_bytes()
    except OSError as error:
        raise CommandError(f"{path}: cannot be read: {error.strerror}", BAD_INPUT) from None
    # Windows PowerShell's `>` writes UTF-16.
    return data.decode("utf-16" if data.startswith(codecs.BOM_UTF16_LE) else "utf-8-sig", "replace")


def _tls(arguments: argparse.Namespace) -> Tls | None:
    tls = Tls(ca=arguments.server_ca, cert=arguments.client_cert, key=arguments.client_key)
    return tls if arguments.tls or tls != Tls() else None


@contextmanager
def plain_errors(source: Path | None, address: str | None = None) -> Iterator[None]:
    """Turn the client's errors into the command's. `source` is the file that faults belong to."""
    try:
        yield
    except InvalidInputError as error:
        lines = [f"{source or 'error'}: {fault.description}" for fault in error.faults[:FAULTS_SHOWN]]
        if error.fault_count > len(lines):
            lines.append(f"… and {error.fault_count - len(lines):,} more")
        raise CommandError("\n".join(lines), BAD_INPUT) from None
    except ServiceError as error:
        if error.code is grpc.StatusCode.UNAVAILABLE and address:
            raise CommandError(f"error: the server at {address} is not available ({error.message})") from None
        if error.code is grpc.StatusCode.RESOURCE_EXHAUSTED and "larger than max" in error.message:
            raise CommandError(f"{source}: is too large for the server ({error.message})", BAD_INPUT) from None
        if error.code is grpc.StatusCode.UNAUTHENTICATED and "API key" in error.message:
            raise CommandError(f"error: {error.message}; set SHEETSHOP_API_KEY or give --api-key-file") from None
        raise CommandError(f"error: {error.message} ({error.code.name})") from None
    except SheetshopError as error:
        raise CommandError(f"error: {error}") from None
