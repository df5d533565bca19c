"""The one SQLAlchemy engine. It holds no connection, and serves every file."""

from collections.abc import Callable
from contextvars import ContextVar
from functools import cache

import duckdb
import duckdb_engine
import sqlalchemy as sa
from sqlalchemy.dialects import registry

_OPENER: ContextVar[Callable[[], duckdb.DuckDBPyConnection]] = ContextVar("opener")


class CachingDialect(duckdb_engine.Dialect):
    """duckdb-engine compiles every statement afresh, though its compiler is PostgreSQL's own."""

    supports_statement_cache = True


def connect(opener: Callable[[], duckdb.DuckDBPyConnection]) -> sa.Connection:
    token = _OPENER.set(opener)
    try:
        return _engine().connect()
    finally:
        _OPENER.reset(token)


@cache
def _engine() -> sa.Engine:
    registry.register("duckdb.caching", __name__, CachingDialect.__name__)
    engine = sa.create_engine(
        "duckdb+caching://",
        creator=lambda: duckdb_engine.ConnectionWrapper(_OPENER.get()()),
        poolclass=sa.NullPool,
        query_cache_size=2000,
    )
    sa.event.listen(engine, "handle_error", lambda fault: fault.original_exception, retval=True)
    return engine
