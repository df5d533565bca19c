"""A fishery with made-up studies, and the published one."""

import pytest

from batches import Batch, Case, assume_all

STANDING = ("control_condition good", "posterior_draws 20000")


class Counts:
    def counts(self):
        """Recaptured and tagged, by condition."""
        results = self.results()
        return {
            condition: (results["recaptured", condition]["value"], row["value"])
            for (quantity, condition), row in results.items()
            if quantity == "tagged"
        }


class Species(Case, Counts):
    """One of the studies that are estimated together."""

    def results(self):
        return {(row["quantity"], row["category"]): row for row in self.view(self.estimates)}


class Study(Counts):
    """The command line, for one fishery."""

    def __init__(self, ledger, fishery):
        self.ledger, self.fishery = ledger, fishery

    def copy_to(self, folder):
        return Study(self.ledger.copy_to(folder), self.fishery)

    def load(self, kind, text, options="", status=0):
        path = self.ledger.file(f"{kind}.csv", text)
        command = f"load {kind} --fishery {self.fishery} --add-codes {options}"
        return self.ledger.run(command, path, status=status).stderr

    def assume(self, words):
        self.ledger.run(f"assume {words} --fishery {self.fishery} --source made-up")

    def estimate(self, estimator="tag-survival", status=0):
        return self.ledger.run(
            f"estimate {estimator} --fishery {self.fishery}", status=status
        ).stderr

    def results(self, scenario="base"):
        rows = self.ledger.rows(f"show --fishery {self.fishery} --scenario {scenario}")
        return {(row["quantity"], row["category"]): row for row in rows}


@pytest.fixture(scope="session")
def shared_bare(tmp_path_factory, shared_empty):
    ledger = shared_empty.copy_to(tmp_path_factory.mktemp("snapper"))
    ledger.run("fishery add snapper --species Snapper")
    return Study(ledger, "snapper")


@pytest.fixture
def bare(shared_bare, tmp_path):
    return shared_bare.copy_to(tmp_path)


@pytest.fixture(scope="session")
def shared_study(tmp_path_factory, shared_bare):
    study = shared_bare.copy_to(tmp_path_factory.mktemp("study"))
    assume_all(study.ledger, study.fishery, *STANDING)
    return study


@pytest.fixture(scope="module")
def outcomes(request, shared_empty, tmp_path_factory):
    ledger = shared_empty.copy_to(tmp_path_factory.mktemp("together"))
    ledger.run("fishery add reef --mixed")
    batch = Batch(ledger, "reef", estimator="tag-survival")
    batch.statements += STANDING
    return batch.outcomes(request.module.__name__, Species)


@pytest.fixture
def study(shared_study, tmp_path):
    return shared_study.copy_to(tmp_path)


@pytest.fixture(scope="session")
def published(shared_demo):
    """For tests that only read."""
    return Study(shared_demo, "atlantic-dolphinfish")
