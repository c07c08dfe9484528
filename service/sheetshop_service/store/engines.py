"""All that differs between SQLite and PostgreSQL."""

import re
import sqlite3
import time
from pathlib import Path
from typing import Any

import sqlalchemy as sql
from sqlalchemy import exc

from sheetshop_service.settings import StartError, missing_extra

_QUEUE_LOCK = int.from_bytes(b"sheetshp")
LEAST_SQLITE = (3, 35)  # the first with RETURNING
SECONDS_FOR_A_LOCK = 10
_TIMEOUTS = {"connect_timeout": "3", "tcp_user_timeout": "10000", "keepalives_idle": "10"}


def engine_for(address: str) -> sql.Engine:
    try:
        url = sql.make_url(_with_hosts_in_query(address))
    except (exc.ArgumentError, ValueError):  # not shown, as it may hold a password
        raise StartError("--store must be a URL: sqlite:///FILE or postgresql://USER@HOST/DATABASE") from None
    if url.drivername in ("sqlite", "sqlite+pysqlite"):
        return _sqlite(url)
    if url.drivername in ("postgres", "postgresql", "postgresql+psycopg"):
        return _postgresql(url)
    raise StartError(f"--store must begin with sqlite:// or postgresql://, not {url.drivername}://")


def _with_hosts_in_query(address: str) -> str:
    """libpq takes postgresql://one:5432,two:5432/runs, but SQLAlchemy only hosts that are in the query."""
    if not (found := re.fullmatch(r"(postgres[^:]*://(?:[^/?]*@)?)([^/?@]*,[^/?@]*)(/[^?]*)?(?:\?(.*))?", address)):
        return address
    places = [re.fullmatch(r"\[?(.*?)\]?(?::([0-9]+))?", place) for place in found[2].split(",")]
    hosts, ports = (",".join(place[n] or usual for place in places if place) for n, usual in ((1, ""), (2, "5432")))
    query = [f"host={hosts}", f"port={ports}", *filter(None, [found[4]])]
    if "target_session_attrs=" not in address:  # or a standby would be taken, and every write fail
        query.append("target_session_attrs=read-write")
    return f"{found[1]}{found[3] or '/'}?{'&'.join(query)}"


def in_memory(url: sql.URL) -> bool:
    return url.get_backend_name() == "sqlite" and url.database in (None, "", ":memory:")


def _sqlite(url: sql.URL) -> sql.Engine:
    if sqlite3.sqlite_version_info < LEAST_SQLITE:
        least = ".".join(map(str, LEAST_SQLITE))
        raise StartError(f"this Python has SQLite {sqlite3.sqlite_version}, and the store needs {least} or later")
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
        connect_args={"isolation_level": None, "check_same_thread": False, "timeout": SECONDS_FOR_A_LOCK},
        hide_parameters=True,
    )
    _on_connect(
        engine,
        "PRAGMA foreign_keys = ON",
        "PRAGMA synchronous = FULL",
        "PRAGMA fullfsync = ON",  # on macOS a plain fsync leaves the data in the disk's cache
        "PRAGMA secure_delete = FAST",  # or some builds need as much room to delete a run as it took to store it
        "PRAGMA journal_size_limit = 16777216",
    )
    return engine


def _postgresql(url: sql.URL) -> sql.Engine:
    url = url.set(drivername="postgresql+psycopg", query=_TIMEOUTS | dict(url.query))
    try:
        # Whatever the database's default: each statement must see what was committed while it waited for the lock.
        engine = sql.create_engine(
            url, isolation_level="READ COMMITTED", pool_size=8, pool_pre_ping=True, hide_parameters=True
        )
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
    """SQLite does not wait for its lock here, as it does elsewhere, when another server is starting too."""
    end = time.monotonic() + SECONDS_FOR_A_LOCK
    while db.dialect.name == "sqlite":
        try:
            db.exec_driver_sql("PRAGMA journal_mode = WAL")
            return
        except exc.OperationalError as error:
            if "locked" not in str(error.orig) or time.monotonic() > end:
                raise
            time.sleep(0.02)


def size(db: sql.Connection) -> int:
    """In bytes. SQLite's file does not shrink, so its pages that are free again do not count."""
    sqlite = "(page_count - freelist_count) * page_size FROM pragma_page_count, pragma_freelist_count, pragma_page_size"
    postgresql = "pg_database_size(current_database())"
    return int(db.exec_driver_sql(f"SELECT {sqlite if db.dialect.name == 'sqlite' else postgresql}").scalar_one())


def now(db: sql.Connection) -> float:
    """Seconds since 1970 by the database, so that the servers' clocks need not agree."""
    sqlite, postgresql = "(julianday('now') - 2440587.5) * 86400", "extract(epoch FROM clock_timestamp())"
    return float(db.exec_driver_sql(f"SELECT {sqlite if db.dialect.name == 'sqlite' else postgresql}").scalar_one())
