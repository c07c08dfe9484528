"""Whose turn it is, what a run's key allows, and the labels of runs."""

import sqlalchemy as sql
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("runs", sql.Column("priority", sql.Integer, nullable=False, server_default="0"))
    op.add_column("runs", sql.Column("max_running", sql.Integer))
    op.add_column("runs", sql.Column("turn", sql.BigInteger))
    op.create_index("runs_by_turn", "runs", ["turn"])
    op.create_index("runs_by_callers_turn", "runs", ["caller", "turn"])
    op.create_index("runs_by_creation", "runs", ["created"])
    op.create_table(
        "labels",
        sql.Column("run_id", sql.String, sql.ForeignKey("runs.id", ondelete="CASCADE"), primary_key=True),
        sql.Column("digest", sql.LargeBinary, primary_key=True),
    )
    op.create_index("labels_by_digest", "labels", ["digest"])
