"""All that differs between SQLite and PostgreSQL."""

from pathlib import Path
from typing import Any

import sqlalchemy as sql
from sqlalchemy import exc

from sheetshop_service.settings import StartError, missing_extra

_QUEUE_LOCK = int.from_bytes(b"sheetshp")
_TIMEOUTS = {"connect_timeout": "3", "tcp_user_timeout": "10000", "keepalives_idle": "10"}


def engine_for(address: str) -> sql.Engine:
    try:
        url = sql.make_url(address)
    except (exc.ArgumentError, ValueError):  # not shown, as it may hold a password
        raise StartError("--store must be a URL: sqlite:///FILE or postgresql://USER@HOST/DATABASE") from None
    if url.drivername in ("sqlite", "sqlite+pysqlite"):
        return _sqlite(url)
    if url.drivername in ("postgres", "postgresql", "postgresql+psycopg"):
        return _postgresql(url)
    raise StartError(f"--store must begin with sqlite:// or postgresql://, not {url.drivername}://")


def in_memory(url: sql.URL) -> bool:
    return url.get_backend_name() == "sqlite" and url.database in (None, "", ":memory:")


def _sqlite(url: sql.URL) -> sql.Engine:
    if url.host or url.username or url.port:
        raise StartError("--store needs three slashes before a file: sqlite:///runs.db or sqlite:////var/runs.db")
    if not in_memory(url):
        path = Path(url.database or "")
        try:
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            if not path.exists():
                path.touch(mode=0o600)
        except OSError as error:
            raise StartError(f"cannot open the store {path}: {error.strerror}") from None
    engine = sql.create_engine(
        url,
        poolclass=sql.StaticPool if in_memory(url) else sql.QueuePool,
        connect_args={"isolation_level": None, "check_same_thread": False, "timeout": 10},
        hide_parameters=True,
    )
    _on_connect(
        engine,
        "PRAGMA foreign_keys = ON",
        "PRAGMA synchronous = FULL",
        "PRAGMA fullfsync = ON",  # on macOS a plain fsync leaves the data in the disk's cache
        "PRAGMA journal_size_limit = 16777216",
    )
    return engine


def _postgresql(url: sql.URL) -> sql.Engine:
    url = url.set(drivername="postgresql+psycopg", query=_TIMEOUTS | dict(url.query))
    try:
        engine = sql.create_engine(url, pool_size=8, pool_pre_ping=True, hide_parameters=True)
    except ImportError:
        raise missing_extra("a PostgreSQL store", "postgres") from None
    # A server that freezes inside a transaction must not hold up the others for ever.
    _on_connect(engine, "SET idle_in_transaction_session_timeout = '15s'")
    return engine


def _on_connect(engine: sql.Engine, *statements: str) -> None:
    def run(connection: Any, _: object) -> None:
        for statement in statements:
            connection.execute(statement)
        connection.commit()

    sql.event.listen(engine, "connect", run)


def begin_writing(db: sql.Connection) -> None:
    if db.dialect.name == "sqlite":
        db.exec_driver_sql("BEGIN IMMEDIATE")


def lock_queue(db: sql.Connection) -> None:
    """Until the transaction ends, over all servers. SQLite has only one writer as it is."""
    if db.dialect.name == "postgresql":
        db.execute(sql.select(sql.func.pg_advisory_xact_lock(sql.literal(_QUEUE_LOCK, sql.BigInteger))))


def let_readers_pass(db: sql.Connection) -> None:
    if db.dialect.name == "sqlite":
        db.exec_driver_sql("PRAGMA journal_mode = WAL")


def now(db: sql.Connection) -> float:
    """Seconds since 1970 by the database, so that the servers' clocks need not agree."""
    sqlite, postgresql = "(julianday('now') - 2440587.5) * 86400", "extract(epoch FROM clock_timestamp())"
    return float(db.exec_driver_sql(f"SELECT {sqlite if db.dialect.name == 'sqlite' else postgresql}").scalar_one())
