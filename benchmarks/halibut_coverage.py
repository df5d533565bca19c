"""How often the intervals of the derived sport method hold the truth, in made-up seasons.

    python benchmarks/halibut_coverage.py [SEASONS]

A region has four subareas, each with a port. Every season draws a new survey, new interviews and
new boats from one known fishery, whose anglers keep fish by a logistic curve. Fish on a boat are
alike in size, and the anglers on a trip in their hooks. The seasons are loaded as years, and the
product's results are read as they are computed, and not stored.
"""

import csv
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

import discards
from discards.estimators import catalog
from discards.ledger.runs.computation import Refresher
from discards.ledger.runs.history import History
from discards.methods.arrays import Floats
from discards.store.database import open_database
from discards.store.fisheries import all_fisheries

Rows = list[dict[str, object]]


class Subarea(NamedTuple):
    name: str
    catch: float
    median_weight: float
    circle_share: float
    survey_cv: float


SUBAREAS = (
    Subarea("a", 90_000, 11, 0.90, 0.07),
    Subarea("b", 60_000, 14, 0.75, 0.09),
    Subarea("c", 30_000, 17, 0.60, 0.12),
    Subarea("d", 20_000, 20, 0.80, 0.15),
)
BOATS, TRIPS = 25, 100
"""Boats whose fish are measured, and trips interviewed, at each port."""
SPREAD_OF_BOATS, SPREAD_OF_FISH = 0.3, 0.45
"""Standard deviations of the logarithm of a caught fish's weight."""
KAPPA, CIRCLE_MORTALITY, OTHER_MORTALITY = 0.19, 0.035, 0.1
ASSUMED = {
    "length_weight_a": 6.921e-6,
    "length_weight_b": 3.24,
    "retention_max": 0.95,
    "retention_at_anchor": 0.2,
    "anchor_weight": 4.0,
    "catch_harvest_correlation": 0.9,
}
MEASURED = {
    "hook-rate": ["mortality_rate"],
    "harvest-weight": ["harvest_mean_weight"],
    "retention-curve": ["released_mean_weight"],
    "release-mortality": ["dead_count", "dead_weight"],
}
FIRST_YEAR, SEASONS_A_LOAD = 1901, 100


def retention(weights: Floats) -> Floats:
    most = ASSUMED["retention_max"]
    odds = most / ASSUMED["retention_at_anchor"] - 1
    return most / (1 + odds * np.exp(-KAPPA * (weights - ASSUMED["anchor_weight"])))


def true_catch(subarea: Subarea) -> tuple[Floats, Floats, Floats]:
    """A fine grid of weights, and the fish kept and released at each."""
    z = np.linspace(-7, 7, 2001)
    weights = subarea.median_weight * np.exp(z * np.hypot(SPREAD_OF_BOATS, SPREAD_OF_FISH))
    caught = subarea.catch * np.exp(-z * z / 2) / np.exp(-z * z / 2).sum()
    return weights, caught * retention(weights), caught * (1 - retention(weights))


def truths() -> dict[str, float]:
    weights, kept, released = np.stack([true_catch(subarea) for subarea in SUBAREAS], axis=1)
    circle = np.array([subarea.circle_share for subarea in SUBAREAS])
    dead = released.sum(axis=1) @ (circle * CIRCLE_MORTALITY + (1 - circle) * OTHER_MORTALITY)
    return {
        "mortality_rate": dead / released.sum(),
        "harvest_mean_weight": np.average(weights, weights=kept),
        "released_mean_weight": np.average(weights, weights=released),
        "dead_count": dead,
        "dead_weight": dead * np.average(weights, weights=released),
    }


def survey(random: np.random.Generator) -> Rows:
    """Catch and harvest with their standard errors, for each subarea and for the region."""
    correlation = ASSUMED["catch_harvest_correlation"]
    true = np.array([[one.catch, true_catch(one)[1].sum()] for one in SUBAREAS])
    cvs = np.array([[one.survey_cv] for one in SUBAREAS])
    errors = random.multivariate_normal([0, 0], [[1, correlation], [correlation, 1]], len(true))
    found = (true * (1 + cvs * errors)).round()
    parts = np.hstack([found, found * cvs])
    whole = [*found.sum(axis=0), *np.linalg.norm(found * cvs, axis=0)]
    columns = ("area", "catch", "harvest", "catch_se", "harvest_se")
    rows = [[one.name, *part] for one, part in zip(SUBAREAS, parts, strict=True)]
    return [dict(zip(columns, row, strict=True)) for row in [*rows, ["region", *whole]]]


def interviews(random: np.random.Generator) -> Rows:
    rows: Rows = []
    for one in SUBAREAS:
        released = random.negative_binomial(1, 1 / 6, TRIPS)
        shares = random.beta(one.circle_share, 1 - one.circle_share, TRIPS)
        rows += [
            {"port": one.name, "released_circle": circle, "released_other": fish - circle}
            for fish, circle in zip(released, random.binomial(released, shares), strict=True)
        ]
    return rows


def lengths(random: np.random.Generator) -> Rows:
    rows: Rows = []
    for one in SUBAREAS:
        boats = np.repeat(range(BOATS), random.integers(8, 33, BOATS))
        sizes = random.normal(0, SPREAD_OF_BOATS, BOATS)[boats]
        weights = one.median_weight * np.exp(random.normal(sizes, SPREAD_OF_FISH))
        is_kept = random.random(len(boats)) < retention(weights)
        cm = (weights / ASSUMED["length_weight_a"]) ** (1 / ASSUMED["length_weight_b"])
        rows += [
            {"port": one.name, "boat": f"boat {boat}", "length_cm": length}
            for boat, length in zip(boats[is_kept], cm[is_kept].round(1), strict=True)
        ]
    return rows


def load_seasons(random: np.random.Generator, years: range, db: Path) -> None:
    files: dict[str, Rows] = {
        "areas": [{"area": one.name, "parent": "region"} for one in SUBAREAS],
        "ports": [{"port": one.name, "area": one.name} for one in SUBAREAS],
    }
    files["areas"].insert(0, {"area": "region", "parent": ""})
    draws = {"survey-estimates": survey, "interviews": interviews, "lengths": lengths}
    for kind, draw in draws.items():
        files[kind] = [{"year": y, "sector": "boat", **row} for y in years for row in draw(random)]
    stated = [(name, value, "") for name, value in ASSUMED.items()]
    stated += [("hook_mortality", CIRCLE_MORTALITY, "circle")]
    stated += [("hook_mortality", OTHER_MORTALITY, "other")]
    files["assumptions"] = [
        {"name": name, "value": value, "category": category, "source": "simulation"}
        for name, value, category in stated
    ]
    discards.init(db=db)
    discards.add_fishery("made-up", species="Made-up halibut", db=db)
    for kind, rows in files.items():
        with (path := db.with_name(f"{kind}.csv")).open("w", newline="") as file:
            writer = csv.DictWriter(file, rows[0])
            writer.writeheader()
            writer.writerows(rows)
        discards.load(kind, path, fishery="made-up", add_codes=True, db=db)


def held(years: range, db: Path) -> Iterator[str]:
    """Each quantity, once for every season in which its interval holds the truth."""
    true = truths()
    with open_database(db) as database:
        [fishery] = all_fisheries(database)
        refresher = Refresher(History(database, fishery, catalog()).snapshot())
        for key in ((estimator, year) for year in years for estimator in MEASURED):
            for found in refresher.refresh(key).estimates:
                low, high = found.lower, found.upper
                if found.area != "region" or found.quantity not in MEASURED[key[0]]:
                    continue
                if low is not None and high is not None and low <= true[found.quantity] <= high:
                    yield found.quantity


def main(seasons: int = 1000) -> None:
    random, counts = np.random.default_rng(2007), Counter[str]()
    for done in range(0, seasons, SEASONS_A_LOAD):
        years = range(FIRST_YEAR, FIRST_YEAR + min(SEASONS_A_LOAD, seasons - done))
        with tempfile.TemporaryDirectory() as folder:
            load_seasons(random, years, db := Path(folder) / "coverage.duckdb")
            counts.update(held(years, db))
    print(f"| Halibut, {seasons:,} seasons | Intervals that hold the truth |\n|---|---|")
    for quantity in truths():
        print(f"| `{quantity}` | {counts[quantity] / seasons:.1%} |")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
