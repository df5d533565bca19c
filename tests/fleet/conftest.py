"""Many made-up fleets in one ledger, each a mixed fishery in kilograms."""

import json

import pytest


class Fleets:
    def __init__(self, ledger):
        self.ledger = ledger

    def add(self, code, hauls, catches, fleet, dimensions=(), unit="kg", **assumed):
        """Files are given as text, or as paths."""
        self.ledger.run(f"fishery add {code} --mixed --weight-unit {unit}")
        for kind, given in {"catches": catches, "fleet-trips": fleet, "hauls": hauls}.items():
            if given is not None:
                self.load(code, kind, given, dimensions if kind != "catches" else ())
        for name, value in assumed.items():
            self.assume(code, name, value)

    def load(self, code, kind, given, dimensions=(), *more):
        file = self.ledger.file(f"{code}-{kind}.csv", given) if isinstance(given, str) else given
        options = [word for name in dimensions for word in ("--dimension", name)]
        return self.ledger.run(f"load {kind} --fishery {code} --add-codes", file, *options, *more)

    def assume(self, code, name, value, *more):
        self.ledger.run(f"assume {name} {value} --fishery {code} --source made-up", *more)

    def estimate(self):
        self.ledger.run("estimate")
        self.rows = self.ledger.sql("FROM current_estimates")
        self.all_notes = self.ledger.sql("FROM current_notes")
        self.annual = self.ledger.sql("FROM annual_discards")
        for row in self.rows:
            row |= json.loads(row["dimensions"] or "{}")
        return self

    def all(self, code, quantity, **where):
        wanted = {"fishery": code, "quantity": quantity, **where}
        return [row for row in self.rows if all(row.get(k) == v for k, v in wanted.items())]

    def one(self, code, quantity, **where):
        [row] = self.all(code, quantity, **where)
        return row

    def notes(self, code):
        return "\n".join(
            f"{note['subject']}: {note['message']} {note['remedy']}"
            for note in self.all_notes
            if note["fishery"] == code
        )


@pytest.fixture(scope="module")
def new_fleets(shared_empty, tmp_path_factory):
    return Fleets(shared_empty.copy_to(tmp_path_factory.mktemp("fleets")))
