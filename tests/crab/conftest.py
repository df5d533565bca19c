"""Fisheries to load made-up crab data into."""

from copy import copy
from itertools import count

import pytest

from batches import assume_all


class Fishery:
    def __init__(self, ledger, code, options="", species="Crab"):
        self.ledger, self.code, self._files = ledger, code, count(1)
        self._seen = {}
        ledger.run(f"fishery add {code} {options}", *(["--species", species] if species else []))

    def load(self, kind, data, options="", status=0):
        """Load text or a file, or a list of them, and return the messages."""
        files = [
            self.ledger.file(f"{self.code}-{kind}-{next(self._files)}.csv", one)
            if isinstance(one, str)
            else one
            for one in (data if isinstance(data, list) else [data])
        ]
        command = f"load {kind} --fishery {self.code} --add-codes {options}"
        return self._run(command, *files, status=status)

    def copy_to(self, folder):
        other = copy(self)
        other.ledger, other._seen = self.ledger.copy_to(folder), {}
        return other

    def assume(self, *statements):
        if len(statements) > 1:
            self._seen.clear()
            assume_all(self.ledger, self.code, *statements)
        else:
            self._run(f"assume {statements[0]} --fishery {self.code} --source 'made up'")

    def estimate(self, estimator=""):
        """The messages, as one line."""
        return " ".join(self._run(f"estimate {estimator} --fishery {self.code} --all").split())

    def rows(self, view="current_estimates", **filters):
        if view not in self._seen:
            self._seen[view] = self.ledger.sql(f"FROM {view} WHERE fishery = '{self.code}'")
        return [row for row in self._seen[view] if filters.items() <= row.items()]

    def one(self, quantity, method=None, **filters):
        [row] = self.rows(quantity=quantity, method=method, **filters)
        return row

    def flags(self, quantity, method=None, **filters):
        return set(filter(None, (self.one(quantity, method, **filters)["flags"] or "").split(", ")))

    def by_method(self, quantity, field="value", **filters):
        return {row["method"]: row[field] for row in self.rows(quantity=quantity, **filters)}

    def notes(self, **filters):
        """What was skipped or warned of, with the remedies."""
        found = self.rows("current_notes", **filters)
        return " ".join(f"{note['message']} {note['remedy'] or ''}" for note in found)

    def _run(self, command, *words, status=0):
        self._seen.clear()
        return self.ledger.run(command, *words, status=status).stderr


class Seasons:
    """Many small cases in one fishery, each a year of its own, so that one load serves them all."""

    def __init__(self, fishery, assumed):
        self.fishery, self.years, self._rows, self._assumed = fishery, {}, {}, list(assumed)

    def add(self, name, pots, tickets, *assumed, **others):
        """Each file is CSV, whose year is replaced. The keyword of another file is its kind."""
        files = {"pot-lifts": pots, "fish-tickets": tickets, **others}
        year = self.years[name] = 2001 + len(self.years)
        for kind, text in filter(lambda pair: pair[1], files.items()):
            header, *lines = (line.strip().split(",") for line in text.strip().splitlines())
            rows = [dict(zip(header, line, strict=True)) | {"year": str(year)} for line in lines]
            # A code that only some rows of a file give would draw a warning.
            codes = frozenset(header) & {"area", "sector", "month", "date"}
            self._rows.setdefault((kind.replace("_", "-"), codes), []).extend(rows)
        self._assumed += [f"{words} --years {year}" for words in assumed]

    def estimate(self, estimator="observer-expansion"):
        for (kind, _), rows in self._rows.items():
            blank = dict.fromkeys((name for row in rows for name in row), "")
            if kind == "pot-lifts":
                blank["pot_lifts"] = "1"
            lines = [blank, *((blank | row).values() for row in rows)]
            self.fishery.load(kind, "\n".join(map(",".join, lines)), "--append")
        self.fishery.assume(*self._assumed)
        self.said = self.fishery.estimate(estimator)
        return self

    def __getitem__(self, name):
        return Season(self.fishery, self.years[name])


class Season:
    """A fishery's ways of looking at results, held to one year."""

    def __init__(self, fishery, year):
        self.fishery, self.year = fishery, year

    def __getattr__(self, name):
        look = getattr(self.fishery, name)
        return lambda *given, **filters: look(*given, year=self.year, **filters)


@pytest.fixture(scope="module")
def shared_fishery(shared_empty, tmp_path_factory):
    """Makes fisheries in one ledger for the whole module."""
    ledger, numbers = shared_empty.copy_to(tmp_path_factory.mktemp("crab")), count(1)
    return lambda *given, **named: Fishery(ledger, f"crab-{next(numbers)}", *given, **named)


@pytest.fixture(scope="module")
def new_seasons(shared_fishery):
    """Takes what is assumed for every year."""
    return lambda *assumed: Seasons(shared_fishery(), assumed)


@pytest.fixture(scope="session")
def shared_crab(shared_empty, tmp_path_factory):
    """A fishery with no data, to copy or to be refused by."""
    return Fishery(shared_empty.copy_to(tmp_path_factory.mktemp("crab")), "crab-1")


@pytest.fixture
def crab(shared_crab, tmp_path):
    """A fishery with no data, in a ledger of its own."""
    return shared_crab.copy_to(tmp_path)
