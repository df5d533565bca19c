"""One DuckDB instance for a test's run of commands on one file.

Starting DuckDB and reading a ledger's catalog takes longer than most commands do on made-up
data. Each command still has a connection and transactions of its own, on the real file. The
commands that handle the file itself open it as they do for a user, as do all of tests/store.
"""

from contextlib import contextmanager

import pytest

from discards.api import sql
from discards.store import database

# `sql` locks the settings of its instance for good.
OPEN_FOR_THEMSELVES = {"backup", "demo", "init", "publish", "restore", "sql", "upgrade"}
_connect = database._connect


class _Reading:
    """A connection that cannot write, though its instance can."""

    def __init__(self, connection):
        self._connection = connection

    def __getattr__(self, name):
        return getattr(self._connection, name)

    def begin(self):
        self._connection.execute("BEGIN TRANSACTION READ ONLY")


class KeptOpen:
    def __init__(self):
        self.is_allowed = True
        self._instance = self._file = None
        self._can_write = self._is_in_use = False

    def close(self):
        """Leave the file whole and unlocked, for anything that is not a command."""
        if self._instance:
            self._instance.close()
        self._instance = None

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
        if not self._instance or self._file != file.resolve() or write > self._can_write:
            self.close()
            self._instance = _connect(file, write)
            self._file, self._can_write = file.resolve(), write
            # The tests have a process for each core.
            self._instance.execute("SET threads = 1")
        return self._instance.cursor() if write else _Reading(self._instance.cursor())


KEPT = KeptOpen()
