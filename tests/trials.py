"""Commands on one ledger that many tests share, each of which finds it as it was at first."""

from contextlib import contextmanager

import pytest

from kept_open import KEPT


class _Enclosed:
    """A connection whose commands all run inside the transaction that the test began."""

    def __init__(self, connection):
        self._connection = connection

    def __getattr__(self, name):
        is_ignored = name in ("begin", "commit", "rollback", "close")
        return (lambda: None) if is_ignored else getattr(self._connection, name)


class Trial:
    """Opening, committing and closing would take half of the time of a test of one small file."""

    def __init__(self):
        self.connection = None

    @contextmanager
    def joined(self):
        """Commands run in the trial's transaction."""
        connect = KEPT._connection

        def enclosed(file, write):
            if self.connection is None:
                self.connection = connect(file, True)
                self.connection.begin()
            return _Enclosed(self.connection)

        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(KEPT, "_connection", enclosed)
            yield

    def end(self):
        if self.connection is not None:
            self.connection.rollback()
            self.connection.close()
