"""Seeded, made-up seasons against the two-stage formula, worked here a haul at a time."""

import math
import statistics

import numpy as np
import pytest

YEARS = range(2030, 2036)
SPECIES = ("cod", "ray", "eel")
FLEET = {"north": (50, 400.0), "south": (30, 150.5)}


def season(year):
    random = np.random.default_rng(year)
    hauls = []
    for trip in range(8):
        made = int(random.integers(2, 7))
        for haul in range(random.integers(2, made + 1)):
            caught = {s: int(random.poisson(6) * (random.random() < 0.6)) for s in SPECIES}
            own = {"year": year, "trip": trip, "haul": haul, "trip_hauls": made}
            hauls.append(
                own | caught | {"area": list(FLEET)[trip % 2], "effort": random.integers(1, 5)}
            )
    return hauls


def by_formula(hauls, area, species):
    trips = {}
    for haul in (haul for haul in hauls if haul["area"] == area):
        trips.setdefault(haul["trip"], []).append((sum(haul[s] for s in species), haul))
    fleet_trips, effort = FLEET[area]
    n, f = len(trips), len(trips) / fleet_trips
    made = {trip: own[0][1]["trip_hauls"] for trip, own in trips.items()}
    y = {t: sum(y for y, _ in own) * made[t] / len(own) for t, own in trips.items()}
    x = {t: sum(h["effort"] for _, h in own) * made[t] / len(own) for t, own in trips.items()}
    rate = sum(y.values()) / sum(x.values())
    variance = (1 - f) * n / (n - 1) * sum((y[t] - rate * x[t]) ** 2 for t in trips)
    for t, own in trips.items():
        spread = statistics.variance([float(y - rate * h["effort"]) for y, h in own])
        variance += f * made[t] ** 2 * (1 - len(own) / made[t]) * spread / len(own)
    return rate * effort, (effort / sum(x.values())) ** 2 * variance


@pytest.fixture(scope="module")
def loaded(new_fleets):
    hauls = [haul for year in YEARS for haul in season(year)]
    columns = ("year", "trip", "haul", "trip_hauls", "area", "effort")
    listed = [",".join(str(haul[name]) for name in columns) for haul in hauls]
    caught = [
        f"{h['year']},{h['trip']},{h['haul']},{s},{h[s]}" for h in hauls for s in SPECIES if h[s]
    ]
    np.random.default_rng(1).shuffle(listed)
    fished = [
        f"{year},{area},{n},{effort}" for year in YEARS for area, (n, effort) in FLEET.items()
    ]
    files = (
        "\n".join([",".join(columns), *listed]),
        "\n".join(["year,trip,haul,species,count", *caught]),
        "\n".join(["year,area,trips,effort", *fished]),
    )
    new_fleets.add("f", files, "strata area")
    return new_fleets


@pytest.mark.parametrize("year", YEARS)
def test_each_stratum_has_the_two_stage_estimate_and_error(fleets, year):
    for area in FLEET:
        for species in SPECIES:
            value, variance = by_formula(season(year), area, [species])
            found = fleets.one("f", "discards", year=year, area=area, species=species)
            assert (found["value"], found["se"]) == pytest.approx((value, math.sqrt(variance)))


def test_a_sum_over_species_areas_and_years_is_that_of_the_summed_catch(fleets):
    parts = [by_formula(season(year), area, SPECIES) for year in YEARS for area in FLEET]
    values, variances = zip(*parts, strict=True)
    [total] = fleets.ledger.rows("total --quantity released --years 2030-2035")
    assert (total["value"], total["se"]) == pytest.approx((sum(values), math.sqrt(sum(variances))))
