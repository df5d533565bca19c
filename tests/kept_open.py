"""One DuckDB instance for the tests' commands, with the files that they last used attached.

Starting DuckDB and reading a ledger's catalog takes longer than most commands do on made-up
data. Each command still has a connection and transactions of its own, on the real file. The
commands that handle the file itself open it as they do for a user, as do all of tests/store.
"""

from contextlib import contextmanager
from functools import cache, lru_cache

import duckdb
import pytest

from discards.api import sql
from discards.store import database
from discards.store.duckdb_files import SETTINGS, is_read_only

# `sql` locks the settings of its instance for good.
OPEN_FOR_THEMSELVES = {"backup", "demo", "init", "publish", "restore", "sql", "upgrade"}
MOST_KEPT = 4
_connect = database._connect


@cache
def _instance():
    # The tests have a process for each core.
    return duckdb.connect(config=SETTINGS | {"threads": 1})


@lru_cache(4000)
def _parsed(text):
    """Commands ask the same few thousand things, and parsing is a sixth of DuckDB's time."""
    statements = _instance().extract_statements(text)
    is_plain = len(statements) == 1 and statements[0].type != duckdb.StatementType.MULTI
    return statements[0] if is_plain else text


class _Connection:
    """A reading command's cannot write, though the file is attached for writing."""

    def __init__(self, name, write):
        self._connection, self._write = _instance().cursor(), write
        self.execute(f"USE {name}")

    def __getattr__(self, name):
        return getattr(self._connection, name)

    def execute(self, text, *parameters):
        return self._connection.execute(_parsed(text), *parameters)

    def begin(self):
        self.execute("BEGIN TRANSACTION" + " READ ONLY" * (not self._write))


class KeptOpen:
    def __init__(self):
        self.is_allowed = True
        self._names = {}
        """What each file is attached as, the one used last at the end."""
        self._in_use = None

    def close(self, file=None):
        """Leave one file, or all, whole and unlocked for anything that is not a command."""
        for one in [file.resolve()] if file else list(self._names):
            if name := self._names.pop(one, None):
                _instance().execute(f"DETACH {name}")

    def abandon(self, folder):
        """Close the files in a folder that is finished with, and leave changes in their logs."""
        for file in [one for one in self._names if one.is_relative_to(folder.resolve())]:
            _instance().execute("PRAGMA disable_checkpoint_on_shutdown")
            self.close(file)
            _instance().execute("PRAGMA enable_checkpoint_on_shutdown")

    @contextmanager
    def during(self, command):
        """``None`` stands for a test's own query, which needs none of the guards of `sql`."""
        self._in_use = None
        with pytest.MonkeyPatch.context() as patch:
            if self.is_allowed and command not in OPEN_FOR_THEMSELVES:
                patch.setattr(database, "_connect", self._connection)
                patch.setattr(sql, "_reading", database.open_database)
            else:
                self.close()
            yield

    def _connection(self, file, write):
        file = file.resolve()
        if self._in_use not in (None, file):
            # A command's second file, such as the new ledger that verify compares with.
            return _connect(file, write)
        self._in_use = file
        self._names[file] = name = self._names.pop(file, None) or self._attach(file)
        return _Connection(name, write)

    def _attach(self, file):
        if len(self._names) == MOST_KEPT:
            self.close(next(iter(self._names)))
        name = min({f"ledger{at}" for at in range(MOST_KEPT)} - {*self._names.values()})
        quoted = str(file).replace("'", "''")
        _instance().execute(f"ATTACH '{quoted}' AS {name} (READ_ONLY {is_read_only(file)})")
        return name


KEPT = KeptOpen()
