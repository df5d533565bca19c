"""Many made-up fleets in one ledger, each a mixed fishery or a year of one."""

import json
import os
from contextlib import suppress

import pytest

from batches import Batch, Case, assume_all

KINDS = ("hauls", "catches", "fleet-trips")


class Fleets:
    HAULS = """year,trip,haul,area,effort,kept_all_kg
        2030,a,1,north,1,100
        2030,a,2,north,1,100
        2030,b,1,north,2,50
        2030,c,1,south,2,100
        2030,d,1,south,2,300"""
    CATCHES = """year,trip,haul,species,weight_kg,count
        2030,a,1,cod,4,2
        2030,a,1,cod,2,1
        2030,b,1,cod,2,1
        2030,c,1,cod,10,5
        2030,d,1,ray,6,1"""
    FLEET = """year,area,trips,effort,kept_all_kg
        2030,north,10,40,5000
        2030,south,20,100,2000"""

    def __init__(self, ledger):
        self.ledger, self.where, self._batches, self._views = ledger, {}, {}, {}

    def add(self, code, files=(), *assumed, dimensions=(), unit="kg"):
        """A fishery. Its hauls, catches and fleet trips are given as text, or as paths."""
        self.ledger.run(f"fishery add {code} --mixed --weight-unit {unit}")
        self.where[code] = {"fishery": code}
        # Catches before their hauls, since files load in any order.
        for kind, given in reversed(list(zip(KINDS, files, strict=False))):
            self.load(code, kind, given, *_options(kind, dimensions))
        if assumed:
            assume_all(self.ledger, code, *assumed)

    def add_year(self, code, name, files, *assumed, dimensions=()):
        """Files of 2030 as a new year of a fishery, whose years are all loaded together."""
        if code not in self._batches:
            self.add(code)
            self._batches[code] = Batch(self.ledger, code, "year")
        self.where[name] = {"fishery": code, "year": 2000 + len(self.where)}
        self._case(name).assume(*assumed)
        for kind, text in zip(KINDS, files, strict=True):
            if text:
                self._add_file(name, kind, text, *_options(kind, dimensions))

    def append(self, name, kind, text):
        """A second file for that year."""
        self._add_file(name, kind, text, "--append")

    def load(self, code, kind, given, *options):
        file = self.ledger.file(f"{code}-{kind}.csv", given) if isinstance(given, str) else given
        self.ledger.run(f"load {kind} --fishery {code} --add-codes", file, *options)

    def estimate(self):
        for batch in self._batches.values():
            batch.store()
        self.ledger.run("estimate")

    def options(self, name):
        """What narrows a command to a fleet."""
        return " ".join(f"--{option} {value}" for option, value in self.where[name].items())

    def rows(self, name, view="current_estimates", **where):
        if view not in self._views:
            self._views[view] = [
                row | json.loads(row.get("dimensions") or "{}")
                for row in self.ledger.sql(f"FROM {view}")
            ]
        wanted = (self.where[name] | where).items()
        return [row for row in self._views[view] if all(row.get(k) == v for k, v in wanted)]

    def all(self, name, quantity, **where):
        return self.rows(name, quantity=quantity, **where)

    def one(self, name, quantity, **where):
        [row] = self.all(name, quantity, **where)
        return row

    def notes(self, name):
        notes = self.rows(name, "current_notes")
        return "\n".join(f"{note['subject']}: {note['message']} {note['remedy']}" for note in notes)

    def _case(self, name):
        return Case(self._batches[self.where[name]["fishery"]], self.where[name]["year"])

    def _add_file(self, name, kind, text, *options):
        case = self._case(name)
        case.load(kind, text.replace("2030", str(case.own)), " ".join(options))


def _options(kind, dimensions):
    return [word for name in dimensions if kind != "catches" for word in ("--dimension", name)]


@pytest.fixture(scope="module")
def new_fleets(shared_empty, tmp_path_factory):
    return Fleets(shared_empty.copy_to(tmp_path_factory.mktemp("fleets")))


@pytest.fixture(scope="module")
def fleets(request, shared_empty, tmp_path_factory):
    """What the module's fixture ``loaded`` gives. The first process leaves it for the rest."""
    own = tmp_path_factory.getbasetemp()
    left = (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / request.path.stem
    if left.exists():
        folder = tmp_path_factory.mktemp("fleets")
        fleets = Fleets(type(shared_empty)(left / "discards.duckdb").copy_to(folder))
        fleets.where = json.loads((left / "where.json").read_text())
        return fleets
    fleets = request.getfixturevalue("loaded")
    fleets.estimate()
    spare = tmp_path_factory.mktemp("left")
    fleets.ledger.copy_to(spare).file("where.json", json.dumps(fleets.where))
    # Another process may have left its own meanwhile.
    with suppress(OSError):
        spare.rename(left)
    return fleets
