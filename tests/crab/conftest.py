"""A new fishery to load made-up crab data into."""

from itertools import count

import pytest


class Fishery:
    def __init__(self, ledger, code, options=""):
        self.ledger, self.code, self._files = ledger, code, count(1)
        ledger.run(f"fishery add {code} --species Crab {options}")

    def load(self, kind, data, options="", status=0):
        """Load text or a file, and return the messages."""
        if isinstance(data, str):
            data = self.ledger.file(f"{self.code}-{kind}-{next(self._files)}.csv", data)
        command = f"load {kind} --fishery {self.code} --add-codes {options}"
        return self.ledger.run(command, data, status=status).stderr

    def assume(self, words):
        self.ledger.run(f"assume {words} --fishery {self.code} --source 'made up'")

    def estimate(self, estimator=""):
        """The messages, as one line."""
        return " ".join(
            self.ledger.run(f"estimate {estimator} --fishery {self.code}").stderr.split()
        )

    def rows(self, view="current_estimates", **filters):
        rows = self.ledger.sql(f"FROM {view} WHERE fishery = '{self.code}'")
        return [row for row in rows if all(row[name] == value for name, value in filters.items())]

    def one(self, quantity, method=None, **filters):
        [row] = self.rows(quantity=quantity, method=method, **filters)
        return row

    def by_method(self, quantity, field="value", **filters):
        return {row["method"]: row[field] for row in self.rows(quantity=quantity, **filters)}


@pytest.fixture
def new_fishery(empty):
    numbers = count(1)
    return lambda options="": Fishery(empty, f"crab-{next(numbers)}", options)


@pytest.fixture
def crab(new_fishery):
    return new_fishery()
