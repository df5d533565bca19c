"""A made-up crab fishery of any number of years. No such fishery exists."""

import random
from pathlib import Path

import discards

FIRST_YEAR = 2101
VESSELS, OBSERVED_VESSELS = 8, 4
SEED = 1


def write_ledger(db: Path, years: int) -> None:
    """Every second year has no observers, and is predicted from all those that have.

    That is the hard case: ten times the years store about forty times the estimates.
    """
    draw = random.Random(SEED).randint
    pots = ["year,vessel,trip,pot,sublegal,legal_retained,legal_discarded,discarded_lb,retained_lb"]
    tickets = ["year,vessel,trip,pot_lifts,retained,retained_lb"]
    for year in range(FIRST_YEAR, FIRST_YEAR + years):
        for vessel in range(VESSELS):
            landed = draw(1000, 2000)
            tickets.append(f"{year},V{vessel},1,{draw(90, 110)},{landed},{3 * landed}")
            for pot in range(5 * (vessel < OBSERVED_VESSELS and year % 2)):
                small, kept = draw(5, 15), draw(10, 20)
                pots.append(f"{year},V{vessel},1,{pot},{small},{kept},1,{small + 3},{3 * kept}")
    discards.init(db=db)
    discards.add_fishery("made-up", species="Made-up crab", db=db)
    for kind, lines in (("pot-lifts", pots), ("fish-tickets", tickets)):
        file = db.with_name(f"{db.stem}-{kind}.csv")
        file.write_text("\n".join(lines), encoding="utf-8")
        discards.load(kind, file, fishery="made-up", db=db)
    discards.assume("handling_mortality", 0.2, fishery="made-up", source="made up", db=db)
    discards.estimate(db=db)
