"""The stored format. A change here needs a migration, and a new `REVISION`."""

import sqlalchemy as sql
from sqlalchemy import BigInteger, Boolean, Column, Double, Index, Integer, LargeBinary, String, Table

REVISION = "0003"
VERSION_TABLE = "sheetshop_version"

metadata = sql.MetaData()


def _run_id() -> Column[str]:
    return Column("run_id", String, sql.ForeignKey("runs.id", ondelete="CASCADE"), primary_key=True)


runs = Table(
    "runs",
    metadata,
    Column("id", String, primary_key=True),
    Column("caller", String, nullable=False),  # empty without authentication
    Column("request_id", LargeBinary),  # in UTF-8, since PostgreSQL's text cannot hold every string
    Column("digest", LargeBinary, nullable=False),  # of the request
    Column("state", Integer, nullable=False),  # a RunState; it overrules the one in `message`
    Column("message", LargeBinary, nullable=False),  # a Run
    Column("job_count", Integer, nullable=False),
    Column("created", BigInteger, nullable=False),  # microseconds since 1970
    Column("ended", BigInteger),
    Column("server_id", String),  # that holds it while it is running
    Column("tied_to", String),  # the server of the Solve call that it ends with
    Column("cancelled", Boolean, nullable=False, default=False),
    Column("attempt", Integer, nullable=False, default=0),  # only the latest attempt may write
    Column("worker_deaths", Integer, nullable=False, default=0),
    Column("server_deaths", Integer, nullable=False, default=0),
    Column("priority", Integer, nullable=False, server_default="0"),  # of the key that made it
    Column("max_running", Integer),  # it waits while its caller has so many running
    Column("turn", BigInteger),  # counts up with each claim of any run
    Index("runs_by_turn", "turn"),
    Index("runs_by_callers_turn", "caller", "turn"),
    Index("runs_by_creation", "created"),
    Index("runs_by_request", "caller", "request_id", unique=True),
    Index("runs_by_caller", "caller", "created"),
    Index("runs_by_state", "state"),
    Index("runs_by_end", "ended"),
)

inputs = Table(
    "inputs",
    metadata,
    _run_id(),
    Column("problem", LargeBinary, nullable=False),  # a Problem
    Column("options", LargeBinary, nullable=False),  # the Options in force, with their hint
)

labels = Table(
    "labels",
    metadata,
    _run_id(),
    Column("digest", LargeBinary, primary_key=True),  # of a name with its text; the run's message has both
    Index("labels_by_digest", "digest"),
)

checkpoints = Table("checkpoints", metadata, _run_id(), Column("body", LargeBinary, nullable=False))

pages = Table(
    "pages",
    metadata,
    _run_id(),
    Column("schedule_id", String, primary_key=True),
    Column("number", Integer, primary_key=True, autoincrement=False),
    Column("body", LargeBinary, nullable=False),  # a Schedule
)

servers = Table(
    "servers",
    metadata,
    Column("id", String, primary_key=True),
    Column("workers", Integer, nullable=False),
    Column("lease_end", Double, nullable=False),  # seconds since 1970 on the database's clock
    Column("ballast", LargeBinary),  # written to see whether a full disk has room again
)

shops = Table(
    "shops",
    metadata,
    Column("id", String, primary_key=True),  # the store's own
    Column("caller", String, nullable=False),
    Column("name", LargeBinary, nullable=False),  # the caller's id for it, in UTF-8
    Column("revision", Integer, nullable=False),
    Column("run_id", String, sql.ForeignKey("runs.id"), nullable=False),  # in force, and so it cannot be deleted
    Column("next_sheet_number", BigInteger, nullable=False),  # the highest of its releases
    Index("shops_by_name", "caller", "name", unique=True),
    Index("shops_by_run", "run_id"),
)

releases = Table(
    "releases",
    metadata,
    Column("shop", String, sql.ForeignKey("shops.id", ondelete="CASCADE"), primary_key=True),
    Column("revision", Integer, primary_key=True, autoincrement=False),
    Column("run_id", String, nullable=False),  # the run may have gone
    Column("message", LargeBinary, nullable=False),  # a Release
    Index("releases_by_run", "run_id"),
)

released_sheets = Table(
    "released_sheets",
    metadata,
    Column("shop", String, sql.ForeignKey("shops.id", ondelete="CASCADE"), primary_key=True),
    Column("sheet_id", LargeBinary, primary_key=True),  # in UTF-8
    Column("revision", Integer, primary_key=True, autoincrement=False),  # from which the id stands for this sheet
    Column("digest", LargeBinary, nullable=False),
    Column("contents", LargeBinary, nullable=False),  # a Sheet without places
    Index("released_sheets_by_digest", "digest"),
)
