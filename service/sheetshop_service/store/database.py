"""Run queries off the event loop, each in one transaction, and know whether the database works."""

import asyncio
import contextlib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Concatenate, ParamSpec, TypeVar

import sqlalchemy as sql
import structlog
from sqlalchemy import exc

from sheetshop_service.errors import UnavailableError
from sheetshop_service.settings import StartError
from sheetshop_service.store import engines, schema, tables
from sheetshop_service.store.reserve import Reserve
from sheetshop_service.store.threads import Threads

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")

SECONDS_TO_ANSWER = 20
SECONDS_WHEN_STOPPING = 4
_UNAVAILABLE = "the store is not available; try again shortly"

log = structlog.get_logger()


class Database:
    """`read` and `write` raise `UnavailableError` if it is absent or full. Such a write may have happened."""

    def __init__(self, url: str) -> None:
        self._engine = engines.engine_for(url)
        self._is_local = self._engine.dialect.name == "sqlite"
        self._writers = Threads(1 if self._is_local else 4, "store-write")
        # Reads have threads of their own, so that they never wait for a disk to flush.
        self._readers = self._writers if engines.in_memory(self._engine.url) else Threads(4, "store-read")
        self._is_open, self._patience = False, SECONDS_TO_ANSWER
        self._waits: set[asyncio.Timeout] = set()
        is_file = self._is_local and not engines.in_memory(self._engine.url)
        self._reserve = Reserve(Path(self._engine.url.database or "")) if is_file else None
        self.given_up = asyncio.Event()  # on a store that did not answer while the server was stopping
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
        if self._reserve:
            self._reserve.take()

    def hurry(self) -> None:
        """The server is stopping, and does not wait long for a store that is frozen."""
        self._patience = SECONDS_WHEN_STOPPING
        end = asyncio.get_running_loop().time() + SECONDS_WHEN_STOPPING
        for wait in self._waits:
            if not wait.expired():
                wait.reschedule(min(end, wait.when() or end))

    async def aclose(self) -> None:
        seconds = 0.1 if self.given_up.is_set() else SECONDS_WHEN_STOPPING
        if all([await asyncio.to_thread(threads.close, seconds) for threads in {self._readers, self._writers}]):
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

    async def free(
        self,
        deletion: Callable[Concatenate[sql.Connection, Arguments], Answer],
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Answer:
        """A write that deletes, and so must work on a full disk too."""
        attempt = partial(self._transaction, lambda db: deletion(db, *args, **kwargs), writes=True)

        def delete() -> Answer:
            try:
                return attempt()
            except exc.OperationalError as error:
                if not self._reserve or "disk" not in str(error.orig):
                    raise
            self._reserve.give_up()
            try:
                return attempt()
            finally:
                with contextlib.suppress(exc.OperationalError), self._engine.connect() as db:
                    db.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)")
                self._reserve.take()

        return await self._run_if_open(self._writers, delete)

    async def _transact(self, work: Callable[[sql.Connection], Answer], writes: bool) -> Answer:
        return await self._run_if_open(
            self._writers if writes else self._readers, partial(self._transaction, work, writes)
        )

    def _transaction(self, work: Callable[[sql.Connection], Answer], writes: bool) -> Answer:
        with self._engine.begin() as db:
            if writes:
                engines.begin_writing(db)
            return work(db)

    async def _run_if_open(self, threads: Threads, work: Callable[[], Answer]) -> Answer:
        if not self._is_open or self.given_up.is_set():
            raise UnavailableError(_UNAVAILABLE)
        return await self._run(threads, work)

    async def _run(self, threads: Threads, work: Callable[[], Answer]) -> Answer:
        try:
            async with asyncio.timeout(self._patience) as wait:
                self._waits.add(wait)
                try:
                    answer: Answer = await asyncio.wrap_future(threads.submit(work))
                    return answer
                finally:
                    self._waits.discard(wait)
        except (exc.IntegrityError, exc.ProgrammingError, exc.DataError):
            raise  # our own mistakes
        except exc.DBAPIError as error:
            fault = _first_line(error.orig)
        except (TimeoutError, exc.TimeoutError):
            fault = f"no answer in {self._patience} s"
            if self._patience == SECONDS_WHEN_STOPPING:
                self.given_up.set()
        if fault != self.fault:
            log.error("store failing", cause=fault)
        self.fault = fault
        raise UnavailableError(_UNAVAILABLE)

    def recovered(self) -> None:
        self.fault = None
        if self._reserve:
            self._writers.submit(self._reserve.take)
        log.info("store recovered")


def _first_line(error: object) -> str:
    return str(error).partition("\n")[0] or type(error).__name__
