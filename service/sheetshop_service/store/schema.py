"""Bring a store to this version's format, or refuse it."""

from pathlib import Path

import sqlalchemy as sql

from sheetshop_service.settings import StartError
from sheetshop_service.store import tables
from sheetshop_solver.model.faults import shown


def is_current(db: sql.Connection) -> bool:
    """Raises `StartError` if the store is not ours to change. Writes nothing."""
    names = set(sql.inspect(db).get_table_names())
    if tables.VERSION_TABLE not in names:
        if taken := sorted(names & set(tables.metadata.tables)):
            raise StartError(f'the store has a table "{taken[0]}" that is not sheetshop\'s; use a database of its own')
        return False
    found = str(db.scalar(sql.select(sql.column("version_num")).select_from(sql.table(tables.VERSION_TABLE))))
    if not (found.isdigit() and len(found) == len(tables.REVISION) and found <= tables.REVISION):
        raise StartError(
            f"the store has format {shown(found)}, from a newer sheetshop; this one reads up to {tables.REVISION}, "
            "and has left it as it was"
        )
    return found == tables.REVISION


def upgrade(db: sql.Connection) -> None:
    from alembic import command, config  # slow to import, and seldom needed

    settings = config.Config(attributes={"connection": db})
    settings.set_main_option("script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%"))
    command.upgrade(settings, "head")
