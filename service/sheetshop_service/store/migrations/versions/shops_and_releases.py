"""Shops, their releases, and the sheets that those hold."""

import sqlalchemy as sql
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    def required(kind: type, *names: str) -> list[sql.Column[object]]:
        return [sql.Column(name, kind, nullable=False) for name in names]

    def shop() -> sql.Column[str]:
        return sql.Column("shop", sql.String, sql.ForeignKey("shops.id", ondelete="CASCADE"), primary_key=True)

    op.create_table(
        "shops",
        sql.Column("id", sql.String, primary_key=True),
        *required(sql.String, "caller"),
        *required(sql.LargeBinary, "name"),
        *required(sql.Integer, "revision"),
        sql.Column("run_id", sql.String, sql.ForeignKey("runs.id"), nullable=False),
        *required(sql.BigInteger, "next_sheet_number"),
    )
    op.create_index("shops_by_name", "shops", ["caller", "name"], unique=True)
    op.create_index("shops_by_run", "shops", ["run_id"])
    op.create_table(
        "releases",
        shop(),
        sql.Column("revision", sql.Integer, primary_key=True, autoincrement=False),
        *required(sql.String, "run_id"),
        *required(sql.LargeBinary, "message"),
    )
    op.create_index("releases_by_run", "releases", ["run_id"])
    op.create_table(
        "released_sheets",
        shop(),
        sql.Column("sheet_id", sql.LargeBinary, primary_key=True),
        sql.Column("revision", sql.Integer, primary_key=True, autoincrement=False),
        *required(sql.LargeBinary, "digest", "contents"),
    )
    op.create_index("released_sheets_by_digest", "released_sheets", ["digest"])
