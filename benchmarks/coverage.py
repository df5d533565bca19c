"""How often the observer expansions' 95% intervals hold a known total, in made-up fleets.

    python benchmarks/coverage.py [--seasons 1000]

Each season is a new fleet whose trips differ in effort and catch rate. A random sample of its
trips is observed, and the seasons are loaded and estimated as strata of one fishery.
"""

import argparse
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

import discards

FLEET_TRIPS, VESSELS = 400, 40
STRATA_PER_YEAR = 50
METHODS = ["lnr", "lnr2", "sub", "sub2", "ratio"]


@dataclass(frozen=True)
class Design:
    trips: int
    pots_per_trip: int | None = None
    """None where every pot of an observed trip is sampled."""

    def __str__(self) -> str:
        return f"{self.trips} trips, {self.pots_per_trip or 'all'} pots of each"


DESIGNS = (Design(10), Design(40), Design(160), Design(40, 5), Design(320, 5))


def season(random: np.random.Generator, design: Design) -> tuple[pd.DataFrame, pd.DataFrame, int]:
    """Observer rows, tickets and the fleet's true discards. Crab are clumped by trip and by pot."""
    trip = np.repeat(np.arange(FLEET_TRIPS), random.integers(20, 61, FLEET_TRIPS))
    grounds = random.gamma(6, 1 / 6, FLEET_TRIPS)
    small = grounds * random.gamma(3, 1 / 3, FLEET_TRIPS)
    soak = random.gamma(2, 1 / 2, len(trip))
    pots = pd.DataFrame(
        {
            "trip": trip,
            "vessel": trip % VESSELS,
            "pot_lifts": 1,
            "sublegal": random.poisson(9 * small[trip] * soak),
            "legal_discarded": random.poisson(2 * grounds[trip] * soak),
            "legal_retained": random.poisson(14 * grounds[trip] * soak),
        }
    )
    sampled = pots[pots["trip"].isin(random.choice(FLEET_TRIPS, design.trips, replace=False))]
    if design.pots_per_trip:
        sampled = sampled.groupby("trip").head(design.pots_per_trip)
    observed = sampled.groupby(["trip", "vessel"], as_index=False).sum()
    landed = pots.groupby(["trip", "vessel"], as_index=False)[["pot_lifts", "legal_retained"]].sum()
    total = int(pots["sublegal"].sum() + pots["legal_discarded"].sum())
    return observed, landed.rename(columns={"legal_retained": "retained"}), total


def covered(random: np.random.Generator, design: Design, seasons: int) -> pd.DataFrame:
    """A row for each season and method, saying whether its interval held the truth."""
    areas = [f"season-{number}" for number in range(seasons)]
    observed, tickets, totals = zip(*(season(random, design) for _ in areas), strict=True)
    with tempfile.TemporaryDirectory() as folder:
        db = Path(folder) / "coverage.duckdb"
        discards.init(db=db)
        discards.add_fishery("made-up", species="Made-up crab", db=db)
        for kind, frames in {"pot-lifts": observed, "fish-tickets": tickets}.items():
            file = Path(folder) / f"{kind}.csv"
            rows = [
                frame.assign(year=2000 + at // STRATA_PER_YEAR, area=areas[at])
                for at, frame in enumerate(frames)
            ]
            pd.concat(rows).to_csv(file, index=False)
            discards.load(kind, file, fishery="made-up", add_codes=True, db=db)
        discards.assume("strata", "area", fishery="made-up", source="simulation", db=db)
        discards.estimate("observer-expansion", db=db)
        found = discards.show(quantity="discards", db=db).dropna(subset="area")
    truth = found["area"].map(dict(zip(areas, totals, strict=True)))
    return found.assign(
        covered=truth.between(found["lower"], found["upper"]), above=truth > found["upper"]
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seasons", type=int, default=1000)
    seasons = parser.parse_args().seasons
    print(
        f"| Observed, of {FLEET_TRIPS} trips | {' | '.join(METHODS)} | Truth above lnr's limits |"
    )
    print("|---" * (len(METHODS) + 2) + "|")
    for number, design in enumerate(DESIGNS):
        random = np.random.default_rng([2012, number])
        means = covered(random, design, seasons).groupby("method")[["covered", "above"]].mean()
        rates = [*means["covered"][METHODS], means["above"]["lnr"]]
        print(f"| {design} | {' | '.join(f'{rate:.1%}' for rate in rates)} |", flush=True)


if __name__ == "__main__":
    main()
