"""Runs migrations on a DuckDB file, in one transaction."""

from alembic import context
from alembic.ddl.impl import DefaultImpl
from sqlalchemy import URL, NullPool, create_engine

from discards.store.database import SETTINGS, database_path


class DuckDBImpl(DefaultImpl):
    """Defining this registers the dialect; a failed upgrade then rolls back whole."""

    __dialect__ = "duckdb"
    transactional_ddl = True


file = database_path(context.config.attributes.get("database"))
engine = create_engine(
    URL.create("duckdb", database=str(file.resolve())),
    connect_args={"config": dict(SETTINGS)},
    poolclass=NullPool,
)
with engine.connect() as connection:
    context.configure(connection=connection)
    with context.begin_transaction():
        context.run_migrations()
