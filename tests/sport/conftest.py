"""A made-up sport fishery, small enough to check by hand."""

import pytest

from batches import Batch, Results, assume_all


class Sport(Results):
    """The fishery `test`: area R holds N and S, sampled at Northport and Southport."""

    def __init__(self, ledger):
        self.ledger = ledger

    def load(self, kind, text, options=""):
        path = self.ledger.file(f"{kind}.csv", text)
        return self.ledger.run(f"load {kind} --fishery test --add-codes {options}", path)

    def survey(self, text, options=""):
        return self.load("survey-estimates", text, options)

    def assume(self, *statements):
        assume_all(self.ledger, "test", *statements)

    def estimate(self):
        """What the run had to say."""
        return self.ledger.run("estimate").stderr

    def view(self, name):
        return self.ledger.sql(f"FROM {name}")


def made_up_fishery(ledger, options):
    sport = Sport(ledger)
    sport.ledger.run(f"fishery add test {options}")
    sport.load("areas", "area,name,parent\nR,Region,\nN,North,R\nS,South,R")
    sport.load("ports", "port,area\nNorthport,N\nNorthbay,N\nSouthport,S\nMidport,R")
    sport.load(
        "assumptions",
        """name,value,category,source
        hook_mortality,0.04,circle,test
        hook_mortality,0.1,other,test
        length_weight_a,0.001,,test
        length_weight_b,2,,test
        retention_max,0.9,,test
        anchor_weight,4.5,,test""",
    )
    return sport.ledger


@pytest.fixture(scope="session")
def shared_sport(shared_empty, tmp_path_factory):
    ledger = shared_empty.copy_to(tmp_path_factory.mktemp("sport"))
    return made_up_fishery(ledger, "--species 'Made-up fish'")


@pytest.fixture(scope="session")
def outcomes(shared_empty, tmp_path_factory):
    """The modules load the same kinds, so one batch serves all of those that were collected."""
    ledger = made_up_fishery(shared_empty.copy_to(tmp_path_factory.mktemp("together")), "--mixed")
    return Batch(ledger, "test").outcomes(__package__)


@pytest.fixture
def sport(shared_sport, tmp_path):
    return Sport(shared_sport.copy_to(tmp_path))
