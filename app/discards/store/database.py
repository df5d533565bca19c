"""A command's one connection to a ledger, and the few ways the package talks to it."""

import getpass
import os
import re
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from itertools import groupby
from pathlib import Path
from typing import Any, TypeVar, cast

import duckdb
import sqlalchemy as sa

from discards.errors import DiscardsError
from discards.interrupts import storing, watching
from discards.store import chain, tables
from discards.store.drafts import clear_leftovers
from discards.store.duckdb_files import (
    is_read_only,
    open_driver,
    require_duckdb_file,
    storage_faults,
)
from discards.store.engine import connect
from discards.store.locks import InUse
from discards.store.logs import log_of, settle_log
from discards.store.result_table import Table

REVISIONS = ("0001", "0002")
"""Every schema revision, oldest first: known here so that opening need not import Alembic."""

LOCK_WAIT_SECONDS = 3.0
FRAME_CELLS = 10_000
"""From this many cells on, rows are inserted as a frame. Fewer are not worth importing pandas."""
# Consecutive ids are asked for as a range. Each range is tested on every row, so they are few.
_SHORTEST_RANGE, _MOST_RANGES = 100, 20

DatabasePath = str | os.PathLike[str] | None
Parameters = Sequence[Any] | Mapping[str, Any]
Row = dict[str, Any]
Result = sa.CursorResult[*tuple[Any, ...]]
T = TypeVar("T")


def database_path(path: DatabasePath) -> Path:
    return Path(path or os.environ.get("DISCARDS_DB") or "discards.duckdb").expanduser()


class Database:
    """A command's one connection. Fetch each result whole: a second query would empty it."""

    def __init__(self, connection: sa.Connection, path: Path) -> None:
        self.connection = connection
        self.path = path

    @property
    def driver(self) -> duckdb.DuckDBPyConnection:
        """DuckDB's own side of the connection, in the same transaction."""
        return cast(duckdb.DuckDBPyConnection, self.connection.connection.driver_connection)

    def execute(self, statement: sa.Executable) -> Result:
        return self.connection.execute(statement)

    def sql(self, text: str, parameters: Parameters = ()) -> Result:
        """SQL as text: for staging a file, a kind's rules, the query library and users' queries."""
        bound = dict(parameters) if isinstance(parameters, Mapping) else tuple(parameters)
        return self.connection.exec_driver_sql(text, bound)

    def text_of(self, statement: sa.ClauseElement) -> str:
        """A statement with no users' text in it, for a kind's rules to build on."""
        return str(statement.compile(self.connection, compile_kwargs={"literal_binds": True}))

    def table(self, statement: sa.Executable) -> Table:
        return Table.of_result(self.execute(statement))

    def rows(self, statement: sa.Executable) -> list[Row]:
        return self.table(statement).records()

    def next_id(self, table: sa.Table) -> int:
        last = self.execute(sa.select(sa.func.max(table.c[0]))).scalar()
        return int(last or 0) + 1

    def insert(self, table: sa.Table, rows: Sequence[Mapping[str, Any]]) -> None:
        """Insert rows that share their keys, in one statement: executemany is far slower."""
        if rows:
            self.insert_columns(table, {name: [row[name] for row in rows] for name in rows[0]})

    def insert_columns(self, table: sa.Table, columns: Mapping[str, Any]) -> None:
        """Insert lists or NumPy arrays of one length, with None for NULL."""
        names = list(columns)
        if sum(map(len, columns.values())) < FRAME_CELLS:
            plain = (one.tolist() if hasattr(one, "tolist") else one for one in columns.values())
            lists = [sa.func.unnest(as_list(values)) for values in plain]
            self.execute(sa.insert(table).from_select(names, sa.select(*lists)))
            return
        from discards.store.frames import frame_of

        frame = sa.table("arriving_frame", *map(sa.column, names))
        self.driver.register(frame.name, frame_of(table, columns))
        self.execute(sa.insert(table).from_select(names, sa.select(frame)))
        self.driver.unregister(frame.name)

    def record_events(self, action: str, note: str | None = None, count: int = 1) -> int:
        """Add consecutive entries to the journal and return the id of the first."""
        first = self.next_id(tables.events)
        entry = {"action": action, "recorded_by": _user(), "recorded_at": datetime.now(UTC)}
        entries = [entry | {"event_id": n, "note": note} for n in range(first, first + count)]
        self.insert(tables.events, [one | {"digest": chain.event_digest(one)} for one in entries])
        return first

    @contextmanager
    def transaction(self, *, keep: bool = True) -> Iterator[None]:
        """Seal and keep everything done inside, or nothing. ``keep=False`` is a rehearsal."""
        # Earlier reads began a transaction of their own.
        self.connection.rollback()
        self.connection.begin()
        try:
            before = chain.extent(self.connection)
            yield
            if keep:
                changed = chain.seal(self.connection, self.path, before)
                with storing(f"The change was stored in {self.path}." if changed else None):
                    self.connection.commit()
        finally:
            with suppress(duckdb.Error):
                self.connection.rollback()


def as_list(values: Iterable[Any]) -> sa.BindParameter[Any]:
    """Many values as one parameter, which DuckDB takes as a list."""
    return sa.bindparam(None, list(values), type_=sa.types.NullType())


def is_among(column: sa.ColumnElement[Any], ids: Iterable[int]) -> sa.ColumnElement[bool]:
    """Ids are written into the statement, so that DuckDB pushes the filter down through views."""
    listed = sorted({int(one) for one in ids})
    runs = [[one for _, one in run] for _, run in groupby(enumerate(listed), lambda p: p[1] - p[0])]
    long = sorted(runs, key=len, reverse=True)[:_MOST_RANGES]
    long = [run for run in long if len(run) >= _SHORTEST_RANGE]
    rest = sorted(set(listed).difference(*long))

    def written(value: int | list[int]) -> sa.BindParameter[Any]:
        many = isinstance(value, list)
        return sa.bindparam(None, value, sa.BigInteger, expanding=many, literal_execute=True)

    tests = [column.between(written(run[0]), written(run[-1])) for run in long]
    return sa.or_(sa.false(), *tests, *([column.in_(written(rest))] if rest else []))


def _user() -> str:
    try:
        return os.environ.get("DISCARDS_USER") or getpass.getuser()
    except (KeyError, OSError):
        return "unknown"


@contextmanager
def open_database(path: DatabasePath = None, *, write: bool = False) -> Iterator[Database]:
    """Open an existing, up-to-date ledger. Only readers can share a file."""
    file = database_path(path)
    if write:
        if is_read_only(file):
            raise DiscardsError(
                f"{file} is read-only, as a published copy is. Point --db at the working database."
            )
        if log_of(file).exists():
            # Opening to write would fold the log in, and a newer release's file must stay as it is.
            with open_file(file) as database:
                schema_revision(database)
    with open_file(file, write=write) as database:
        if schema_revision(database) != REVISIONS[-1]:
            raise DiscardsError(
                f"{file} was written by an older release of discards. "
                "Run `discards upgrade`; it makes a backup first."
            )
        yield database


@contextmanager
def open_file(file: Path, *, write: bool = False) -> Iterator[Database]:
    """Open an existing DuckDB file of any schema, and turn its faults into refusals."""
    clear_leftovers(file.resolve().parent)
    require_duckdb_file(file)
    with storage_faults(file), connected(file, write=write) as connection:
        yield Database(connection, file)


@contextmanager
def connected(file: Path, *, write: bool) -> Iterator[sa.Connection]:
    """A connection whose faults keep DuckDB's own types, which say what went wrong."""
    with watching(), connect(lambda: when_free(file, lambda: _connect(file, write))) as connection:
        yield connection
    if write:
        # If closing wrote to the file and could not finish, the log is still the file's own.
        with suppress(OSError):
            os.utime(log_of(file))


def schema_revision(database: Database) -> str:
    """The file's revision. A file that this release cannot understand is refused."""
    try:
        revision = ", ".join(database.execute(sa.select(tables.alembic_version)).scalars().all())
    except duckdb.CatalogException:
        revision = ""
    if not revision:
        raise DiscardsError(
            f"{database.path} is a DuckDB file, but not a discards ledger. Check --db."
        )
    if revision not in REVISIONS:
        raise DiscardsError(
            f"{database.path} was written by a newer release of discards (schema {revision}; this "
            f"one knows up to {REVISIONS[-1]}). It was left untouched. Install the newer release."
        )
    return revision


def when_free(file: Path, attempt: Callable[[], T]) -> T:
    """Wait a little for another program to let go of the file, and then name it."""
    deadline = time.monotonic() + LOCK_WAIT_SECONDS
    while True:
        try:
            return attempt()
        except InUse as error:
            if time.monotonic() > deadline:
                found = re.search(r"(?:held|open) in\s+(.+?\(PID \d+\))", str(error), re.DOTALL)
                raise DiscardsError(
                    f"{file} is in use by {found[1] if found else 'another program'}. Close it "
                    "there and try again. To keep a client open while loading goes on, point it "
                    "at a copy made by `discards publish`."
                ) from error
            time.sleep(0.1)


def _connect(file: Path, write: bool) -> duckdb.DuckDBPyConnection:
    try:
        if file.exists():
            settle_log(file, _last_seal)
    except InUse:
        # DuckDB's own refusal names the holder.
        open_driver(file, write=False).close()
        raise
    connection = open_driver(file, write)
    if write and log_of(file).exists():
        # Once this command had touched the file, the log could not be shown to be its own.
        connection.execute("CHECKPOINT")
    return connection


def _last_seal(file: Path) -> str:
    try:
        with connected(file, write=False) as connection:
            return chain.last_seal(connection)[1]
    except (duckdb.Error, DiscardsError):
        return ""
