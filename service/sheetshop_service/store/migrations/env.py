"""Alembic runs this, inside the transaction that `schema.upgrade` holds."""

from alembic import context

from sheetshop_service.store.tables import VERSION_TABLE

context.configure(context.config.attributes["connection"], version_table=VERSION_TABLE, transactional_ddl=True)
context.run_migrations()
