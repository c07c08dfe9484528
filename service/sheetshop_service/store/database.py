"""Run queries off the event loop, each in one transaction, and know whether the database works."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Concatenate, ParamSpec, TypeVar

import sqlalchemy as sql
import structlog
from sqlalchemy import exc

from sheetshop_service.errors import UnavailableError
from sheetshop_service.settings import StartError
from sheetshop_service.store import engines, schema, tables

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")

SECONDS_TO_ANSWER = 20
_UNAVAILABLE = "the store is not available; try again shortly"

log = structlog.get_logger()


class Database:
    """`read` and `write` raise `UnavailableError` if it is absent or full. Such a write may have happened."""

    def __init__(self, url: str) -> None:
        self._engine = engines.engine_for(url)
        self._is_local = self._engine.dialect.name == "sqlite"
        self._writers = ThreadPoolExecutor(1 if self._is_local else 4, "store-write")
        # Reads have threads of their own, so that they never wait for a disk to flush.
        self._readers = self._writers if engines.in_memory(self._engine.url) else ThreadPoolExecutor(4, "store-read")
        self._is_open = False
        self.fault: str | None = None  # of the last failure, until `recovered` is called

    async def open(self) -> None:
        """Raises `StartError` if waiting would not help."""
        if not self._is_open:
            try:
                await self._run(self._writers, self._migrate)
            except UnavailableError:
                if self._is_local:
                    raise StartError(f"cannot open the store {self._engine.url.database}: {self.fault}") from None
                raise
            except exc.ProgrammingError as error:
                raise StartError(f"cannot set up the store: {_first_line(error.orig)}") from None
            self._is_open = True

    def _migrate(self) -> None:
        with self._engine.begin() as db:
            if engines.in_memory(self._engine.url):
                tables.metadata.create_all(db)  # no history to follow, and much quicker
                return
            engines.begin_writing(db)
            engines.lock_queue(db)
            if not schema.is_current(db):
                schema.upgrade(db)
        with self._engine.connect() as db:
            engines.let_readers_pass(db)

    async def aclose(self) -> None:
        for threads in (self._readers, self._writers):
            await asyncio.to_thread(threads.shutdown, cancel_futures=True)
        self._engine.dispose()

    async def read(
        self,
        query: Callable[Concatenate[sql.Connection, Arguments], Answer],
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Answer:
        return await self._transact(lambda db: query(db, *args, **kwargs), writes=False)

    async def write(
        self,
        change: Callable[Concatenate[sql.Connection, Arguments], Answer],
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Answer:
        return await self._transact(lambda db: change(db, *args, **kwargs), writes=True)

    async def _transact(self, work: Callable[[sql.Connection], Answer], writes: bool) -> Answer:
        def transaction() -> Answer:
            with self._engine.begin() as db:
                if writes:
                    engines.begin_writing(db)
                return work(db)

        if not self._is_open:
            raise UnavailableError(_UNAVAILABLE)
        return await self._run(self._writers if writes else self._readers, transaction)

    async def _run(self, threads: ThreadPoolExecutor, work: Callable[[], Answer]) -> Answer:
        try:
            async with asyncio.timeout(SECONDS_TO_ANSWER):
                return await asyncio.get_running_loop().run_in_executor(threads, work)
        except (exc.IntegrityError, exc.ProgrammingError, exc.DataError):
            raise  # our own mistakes
        except exc.DBAPIError as error:
            fault = _first_line(error.orig)
        except (TimeoutError, exc.TimeoutError):
            fault = f"no answer in {SECONDS_TO_ANSWER} s"
        if fault != self.fault:
            log.error("store failing", cause=fault)
        self.fault = fault
        raise UnavailableError(_UNAVAILABLE)

    def recovered(self) -> None:
        self.fault = None
        log.info("store recovered")


def _first_line(error: object) -> str:
    return str(error).partition("\n")[0] or type(error).__name__
