"""Seeded, made-up observer pot lifts and fish tickets. No such fishery exists."""

from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

POTS_A_TRIP = 50
OBSERVED_VESSELS = 200
FIRST_YEAR = 2101
SEED = 1


def write_seasons(pots: Path, tickets: Path, years: int, pots_a_year: int) -> None:
    """Pots have ten columns. Half of the fleet's vessels carry observers."""
    random = np.random.default_rng(SEED)
    seasons = [_season(random, FIRST_YEAR + at, pots_a_year) for at in range(years)]
    with duckdb.connect() as connection:
        for path, frames in zip((pots, tickets), zip(*seasons, strict=True), strict=True):
            connection.register("made_up", pd.concat(frames))
            connection.execute("COPY made_up TO ?", [str(path)])


def _season(random: np.random.Generator, year: int, pots: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    observed = pots // POTS_A_TRIP
    number = np.arange(2 * observed)
    trips = pd.DataFrame(
        {
            "year": year,
            "area": pd.Categorical.from_codes(number % 2, pd.Index(["north", "south"])),
            "trip": pd.Categorical([f"T{one:06d}" for one in number]),
            "vessel": 1000 + number % OBSERVED_VESSELS + OBSERVED_VESSELS * (number >= observed),
        }
    )
    density = random.gamma(4, 0.25, len(trips))
    trip_of = np.repeat(np.arange(observed), POTS_A_TRIP)
    sublegal, retained, discarded = (random.poisson(mean * density[trip_of]) for mean in (9, 14, 1))
    sampled = trips.iloc[trip_of].assign(
        pot=np.tile(np.arange(1, POTS_A_TRIP + 1), observed),
        sublegal=sublegal,
        legal_retained=retained,
        legal_discarded=discarded,
        discarded_lb=np.round(1.3 * sublegal + 2.5 * discarded, 1),
        retained_lb=3 * retained,
    )
    landed = random.poisson(14 * 4 * POTS_A_TRIP * density)
    return sampled, trips.assign(pot_lifts=4 * POTS_A_TRIP, retained=landed, retained_lb=3 * landed)
