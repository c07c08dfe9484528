"""Runs, what belongs to them, and servers."""

import sqlalchemy as sql
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    def required(kind: type, *names: str) -> list[sql.Column[object]]:
        return [sql.Column(name, kind, nullable=False) for name in names]

    def run_id() -> sql.Column[str]:
        return sql.Column("run_id", sql.String, sql.ForeignKey("runs.id", ondelete="CASCADE"), primary_key=True)

    op.create_table(
        "runs",
        sql.Column("id", sql.String, primary_key=True),
        *required(sql.String, "caller"),
        sql.Column("request_id", sql.LargeBinary),
        *required(sql.Integer, "state", "job_count", "attempt", "worker_deaths", "server_deaths"),
        *required(sql.Boolean, "cancelled"),
        *required(sql.BigInteger, "created"),
        sql.Column("ended", sql.BigInteger),
        sql.Column("server_id", sql.String),
        sql.Column("tied_to", sql.String),
        *required(sql.LargeBinary, "digest", "message"),
    )
    op.create_index("runs_by_request", "runs", ["caller", "request_id"], unique=True)
    op.create_index("runs_by_caller", "runs", ["caller", "created"])
    op.create_index("runs_by_state", "runs", ["state"])
    op.create_index("runs_by_end", "runs", ["ended"])
    op.create_table("inputs", run_id(), *required(sql.LargeBinary, "problem", "options"))
    op.create_table("checkpoints", run_id(), *required(sql.LargeBinary, "body"))
    op.create_table(
        "pages",
        run_id(),
        sql.Column("schedule_id", sql.String, primary_key=True),
        sql.Column("number", sql.Integer, primary_key=True, autoincrement=False),
        *required(sql.LargeBinary, "body"),
    )
    op.create_table(
        "servers",
        sql.Column("id", sql.String, primary_key=True),
        *required(sql.Integer, "workers"),
        *required(sql.Double, "lease_end"),
        sql.Column("ballast", sql.LargeBinary),
    )
