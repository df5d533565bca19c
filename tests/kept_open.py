"""One DuckDB instance for the tests' commands, with the file that they last used attached.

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
from discards.store.duckdb_files import SETTINGS

# `sql` locks the settings of its instance for good.
OPEN_FOR_THEMSELVES = {"backup", "demo", "init", "publish", "restore", "sql", "upgrade"}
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
    """A reading command's cannot write, even where the file is attached for writing."""

    def __init__(self, write):
        self._connection, self._write = _instance().cursor(), write
        self.execute("USE ledger")

    def __getattr__(self, name):
        return getattr(self._connection, name)

    def execute(self, text, *parameters):
        return self._connection.execute(_parsed(text), *parameters)

    def begin(self):
        self.execute("BEGIN TRANSACTION" + " READ ONLY" * (not self._write))


class KeptOpen:
    def __init__(self):
        self.is_allowed = True
        self._file = None
        self._can_write = self._is_in_use = False

    def close(self):
        """Leave the file whole and unlocked, for anything that is not a command."""
        if self._file:
            _instance().execute("DETACH ledger")
        self._file = None

    def abandon(self, folder):
        """Close a file in a folder that is finished with, and leave its changes in its log."""
        if self._file and self._file.is_relative_to(folder.resolve()):
            _instance().execute("PRAGMA disable_checkpoint_on_shutdown")
            self.close()
            _instance().execute("PRAGMA enable_checkpoint_on_shutdown")

    @contextmanager
    def during(self, command):
        """``None`` stands for a test's own query, which needs none of the guards of `sql`."""
        self._is_in_use = False
        with pytest.MonkeyPatch.context() as patch:
            if self.is_allowed and command not in OPEN_FOR_THEMSELVES:
                patch.setattr(database, "_connect", self._connection)
                patch.setattr(sql, "_reading", database.open_database)
            else:
                self.close()
            yield

    def _connection(self, file, write):
        if self._is_in_use and self._file != file.resolve():
            # A command's second file, such as the new ledger that verify compares with.
            return _connect(file, write)
        self._is_in_use = True
        if self._file != file.resolve() or write > self._can_write:
            self.close()
            name = str(file.resolve()).replace("'", "''")
            _instance().execute(f"ATTACH '{name}' AS ledger (READ_ONLY {not write})")
            self._file, self._can_write = file.resolve(), write
        return _Connection(write)


KEPT = KeptOpen()
