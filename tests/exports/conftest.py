"""A made-up crab fishery whose every year tries the confidentiality rule in another way."""

import csv

import pytest

POT_HEADER = (
    "year,area,vessel,trip,pot_lifts,sublegal,legal_retained,legal_discarded,discarded_lb,"
    "retained_lb"
)
TICKET_HEADER = "year,area,vessel,trip,pot_lifts,retained,retained_lb,observed"
FLEET = ["Aurora", "Beluga", "Curlew", "Dunlin", "Eider", "Fulmar", "Gannet", "Harrier"]


class Records:
    """Lines of made-up pot lifts and fish tickets. No two lines hold the same catch."""

    def __init__(self):
        self.pots, self.tickets = [], []

    def fish(self, year, area, vessels, observed="", landed=True):
        for vessel in vessels:
            n = len(self.tickets) + 1
            crab = (1000 + 7 * n) * landed
            self.tickets.append(
                f"{year},{area},{vessel},t{n},{100 + n},{crab},{3 * crab},{observed}"
            )

    def observe(self, year, area, vessels, weighed=True):
        for vessel in vessels:
            n = len(self.pots) + 1
            pounds = f"{60 + n},{300 + n}" if weighed else ","
            self.pots.append(f"{year},{area},{vessel},t{n},10,{40 + n},{100 + n},5,{pounds}")

    def season(self, year, area, fleet, observed):
        self.fish(year, area, fleet)
        self.observe(year, area, observed)

    def load(self, ledger, options=""):
        for kind, lines in {
            "pot-lifts": [POT_HEADER, *self.pots],
            "fish-tickets": [TICKET_HEADER, *self.tickets],
        }.items():
            if len(lines) > 1:
                file = ledger.file(f"Aurora-{kind}.csv", "\n".join(lines))
                ledger.run(f"load {kind} --fishery crab --add-codes {options} --note Beluga", file)


@pytest.fixture
def records():
    return Records()


@pytest.fixture(scope="session")
def shared_unfished(tmp_path_factory, shared_empty):
    ledger = shared_empty.copy_to(tmp_path_factory.mktemp("unfished"))
    ledger.run("fishery add crab --species Crab")
    ledger.run("assume handling_mortality 0.2 --fishery crab --source 'Deck trial on the AURORA'")
    ledger.run("assume bootstrap_draws 100 --fishery crab --source made-up")
    return ledger


@pytest.fixture
def crab(shared_unfished, tmp_path):
    return shared_unfished.copy_to(tmp_path)


@pytest.fixture(scope="session")
def shared_crab(tmp_path_factory, shared_unfished):
    ledger = shared_unfished.copy_to(tmp_path_factory.mktemp("crab"))
    made = Records()
    made.season(2001, "east", FLEET[:6], FLEET[:3])
    made.season(2002, "east", FLEET[:6], FLEET[:2])
    made.season(2003, "east", FLEET[:5], FLEET[:3])
    made.season(2004, "east", FLEET[:6], FLEET[:3])
    made.season(2004, "west", FLEET[6:], FLEET[6:])
    made.season(2005, "east", FLEET[:6], ["Aurora", "F/V AURORA", "Beluga"])
    made.season(2006, "east", FLEET[:6], FLEET[:1])
    made.observe(2006, "east", FLEET[1:3], weighed=False)
    made.season(2007, "east", FLEET[:2], FLEET[:3])
    made.fish(2007, "east", FLEET[2:3], landed=False)
    made.fish(2008, "east", FLEET[:2], observed="yes")
    made.fish(2008, "east", FLEET[2:6], observed="no")
    made.observe(2008, "east", ["", "", ""])
    made.fish(2009, "east", FLEET[:6])
    made.season(2010, "east", ["", ""], ["", "", ""])
    made.season(2011, "east", FLEET[:6], FLEET[:3])
    made.fish(2011, "west", FLEET[:3])
    made.load(ledger)
    sizes = "year,fate,size_mm,count\n2001,discarded,70,9\n2002,discarded,70,8"
    ledger.run("load crab-sizes --fishery crab", ledger.file("sizes.csv", sizes))
    classes = ledger.file("classes.csv", "size_mm,weight_lb\n60,1\n100,3")
    ledger.run("load size-classes --fishery crab", classes)
    for year in (2004, 2011):
        ledger.run(f"assume strata area --fishery crab --years {year} --source made-up")
    ledger.run("assume projected_ratio 0.05 --fishery crab --source made-up")
    ledger.run("assume preferred_method lnr --fishery crab --source made-up")
    ledger.run("estimate")
    return ledger


@pytest.fixture
def exported(tmp_path):
    """Export to CSV, and give the rows and what the command said."""

    def export(ledger, options=""):
        file = tmp_path / "exported.csv"
        said = ledger.run(f"export {options} --output", file).stderr
        with file.open(encoding="utf-8", newline="") as stream:
            return list(csv.DictReader(stream)), said

    return export
