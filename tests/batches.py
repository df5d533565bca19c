"""Many small cases for the cost of one: each is a species, a year or a scenario of one fishery.

A test marked ``@together`` is a generator. It gives its inputs, and ``said = yield`` waits until
every such test of its module has, so that they are all loaded and estimated at once. The module,
or its folder, has a fixture ``outcomes`` that returns ``Batch.outcomes``.
"""

import csv
import io
import shlex
from collections import defaultdict

import pytest

from discards.grouping import grouped

CASES = defaultdict(dict)
_BLANK_IS_NOT_ABSENT = {"area", "trips", "count", "sampled", "fate"}
"""Files become one, with blanks for the columns that each lacks, unless they differ in these."""


def together(test):
    CASES[test.__module__][test.__name__] = test

    def outcome(outcomes):
        if fault := outcomes[test.__name__]:
            raise fault

    return outcome


class Results:
    """What a test can ask of a ledger's views."""

    estimates = "current_estimates"

    def view(self, name):
        raise NotImplementedError

    def all(self, quantity, **where):
        wanted = {"quantity": quantity, **where}.items()
        return [row for row in self.view(self.estimates) if wanted <= row.items()]

    def one(self, quantity, **where):
        [row] = self.all(quantity, **where)
        return row

    def flags(self, quantity, **where):
        return set((self.one(quantity, **where)["flags"] or "").split(", "))

    def annual(self, column):
        """The year's total, or None if it is unknown or incomplete."""
        totals = [row[column] for row in self.view("annual_totals")]
        return sum(totals) if totals and None not in totals else None


class Stored(Results):
    """A ledger that will not change, so each view is fetched once."""

    def __init__(self, ledger):
        self.ledger, self._views = ledger, {}

    def view(self, name):
        if name not in self._views:
            self._views[name] = self.ledger.sql(f"FROM {name}")
        return self._views[name]


class Case(Results):
    def __init__(self, batch, own):
        self.batch, self.ledger, self.own = batch, batch.ledger, own
        if batch.column == "scenario":
            self.estimates = "estimate_details WHERE is_current"

    def load(self, kind, text, options=""):
        rows = csv.DictReader(line.strip() for line in text.strip().splitlines())
        file = (kind, options, frozenset(_BLANK_IS_NOT_ABSENT.intersection(rows.fieldnames)))
        self.batch.files[file] += [{self.batch.column: self.own} | row for row in rows]

    def survey(self, text, options=""):
        self.load("survey-estimates", text, options)

    def assume(self, *statements):
        option = "years" if self.batch.column == "year" else self.batch.column
        self.batch.statements += [f"{words} --{option} {self.own}" for words in statements]

    def view(self, name):
        return [row for row in self.batch.stored.view(name) if row[self.batch.column] == self.own]

    def said(self):
        """Its own notes, as if it had the fishery to itself."""
        column, own, notes = self.batch.column, self.own, self.batch.stored.view("current_notes")
        if column == "species":
            notes = [note for note in notes if own in (note["subject"] or "")]
        else:
            notes = [note for note in notes if note[column] == own]
        text = "\n".join(f"({n['subject']}): {n['message']} {n['remedy']}" for n in notes)
        return text.replace(f" --species {own}", "").replace(f"{own} ", "")


class Batch:
    """``column`` tells the cases apart."""

    def __init__(self, ledger, fishery, column="species", estimator=""):
        self.ledger, self.fishery, self.column, self.estimator = ledger, fishery, column, estimator
        self.files, self.statements = defaultdict(list), []
        self.stored, self.rounds = Stored(ledger), 0

    def outcomes(self, within, case_type=Case):
        """The failure, or None, of each collected test of a module or a package."""
        waiting, outcomes = {}, {}
        modules = [name for name in sorted(CASES) if f"{name}.".startswith(f"{within}.")]
        for at, (name, test) in enumerate(pair for one in modules for pair in CASES[one].items()):
            assert name not in waiting, "Two tests have one name."
            case = case_type(self, 2001 + at if self.column == "year" else f"case-{at:03}")
            waiting[name] = (test(case), case)
        while waiting:
            for name, (steps, case) in list(waiting.items()):
                try:
                    steps.send(case.said() if self.rounds else None)
                except (Exception, pytest.fail.Exception) as ending:
                    outcomes[name] = None if isinstance(ending, StopIteration) else ending
                    del waiting[name]
            if waiting:
                self._estimate()
        return outcomes

    def store(self):
        # Kind by kind, since one kind's rows may refer to another's.
        for files in grouped(self.files, lambda file: file[0]).values():
            for file in files:
                _load(self.ledger, self.fishery, " ".join(file[:2]), self.files.pop(file))
        if self.statements:
            assume_all(self.ledger, self.fishery, *self.statements)

    def _estimate(self):
        self.store()
        self.ledger.run(f"estimate {self.estimator}")
        self.stored, self.statements, self.rounds = Stored(self.ledger), [], self.rounds + 1


def assume_all(ledger, fishery, *statements):
    """State in one file what ``discards assume`` would take a command each for."""
    rows = []
    for name, *words in map(shlex.split, statements):
        row = {"name": name, "value": words.pop(0) if len(words) % 2 else "", "source": "test"}
        columns = (option.removeprefix("--").replace("-", "_") for option in words[::2])
        rows.append(row | dict(zip(columns, words[1::2], strict=True)))
    _load(ledger, fishery, "assumptions", rows)


def _load(ledger, fishery, words, rows):
    text = io.StringIO()
    writer = csv.DictWriter(text, dict.fromkeys(name for row in rows for name in row))
    writer.writeheader()
    writer.writerows(rows)
    path = ledger.file("batch.csv", text.getvalue())
    ledger.run(f"load {words} --fishery {fishery} --add-codes", path)
