"""Other programs' results for public data, met through the command line alone."""

import csv
from collections import Counter

import pytest
from pytest import approx

from batches import assume_all


@pytest.fixture(scope="module")
def loaded(reference, new_fleets):
    f, data = new_fleets, reference / "field-data"

    def files(folder, *names):
        names = names or ("hauls", "catches", "fleet-trips")
        return [data / "observer" / folder / f"{name}.csv" for name in names]

    f.add("scotland", files("scotland-1999", "hh", "sl", "ce"), "expand_by trips", "strata quarter")
    settings = ("expand_by kept", "strata metier", "target_cv 0.3")
    f.add("north-sea", files("north-sea"), *settings, dimensions=["metier"])
    f.add("two-stage", files("two-stage"), "expand_by trips,effort")

    f.add("longline")
    effort = '[columns]\nsector = "fleet"\neffort = "hooks"'
    marlin = '[species]\nBUM = "Blue marlin"\n[columns]\ncount = "{species}"'
    for kind, name, layout in [
        ("hauls", "observer", effort),
        ("catches", "observer", marlin),
        ("fleet-trips", "logbook", effort),
    ]:
        path = f.ledger.file(f"{kind}.toml", f'kind = "{kind}"\n{layout}')
        f.load("longline", kind, data / "longline" / f"{name}.csv", "--layout", path)
    settings = ("expand_by effort", "strata area,sector", "minimum_trips 6")
    assume_all(f.ledger, "longline", *settings, "pooling year:2,area,sector")
    return f


def key(reference, name):
    with (reference / "expected" / f"{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def numbers(row, *names):
    return [approx(float(row[name]), rel=1e-6) if row[name] else None for name in names]


def test_scotland_gives_costs_values_and_surveys_errors(fleets, reference):
    for row in key(reference, "scotland-1999"):
        found = fleets.one(
            "scotland", "discard_weight", species=row["species"], quarter=row["quarter"] or None
        )
        assert [found["value"], found["se"]] == numbers(row, "discard_weight", "se")


def test_the_north_sea_gives_discards_results(fleets, reference):
    rows = fleets.rows("north-sea")
    found = {(str(r["year"]), r.get("metier"), r["species"], r["quantity"]): r for r in rows}
    for row in key(reference, "north-sea-kept"):
        weight, trips = (
            found.get((row["year"], row["metier"], row["species"], quantity), {})
            for quantity in ("discard_weight", "trips_for_target_cv")
        )
        assert [weight.get("value"), weight.get("se"), trips.get("value")] == numbers(
            row, "discard_weight", "se", "trips_for_target_cv"
        )


def test_two_stages_give_the_results_of_rs_survey(fleets):
    found = [fleets.one("two-stage", "discard_weight", method=m) for m in ("trips", "effort")]
    assert [number for row in found for number in (row["value"], row["se"])] == approx(
        [2_196_969.185, 665_076.415, 2_653_322.180, 364_375.811], rel=1e-6
    )


def test_the_longline_pools_as_bycatch_estimator_does(fleets, reference):
    for row in key(reference, "longline-pooled"):
        at = {"year": int(row["year"]), "area": row["area"], "sector": row["sector"]}
        found = fleets.one("longline", "discards", **at)
        assert [found["value"], found["se"]] == numbers(row, "discards", "se")
        pooled = [flag for flag in (found["flags"] or "").split(", ") if flag.startswith("pooled:")]
        trips = [flag.rpartition("=")[2] for flag in pooled] or [row["observed_trips"]]
        assert trips == [row["pooled_trips"]]


def test_the_only_doubt_about_how_the_files_fit_is_of_scotlands_unobserved_gears(fleets):
    found = fleets.ledger.sql(
        "SELECT DISTINCT fishery, regexp_extract(flags, 'fleet-incomplete|unobserved-places|"
        "files-disagree|hauls-without-catches|catches-too-heavy') AS flag "
        "FROM current_estimates WHERE flag <> ''"
    )
    assert found == [{"fishery": "scotland", "flag": "unobserved-places"}]


def test_the_longlines_limits_hold_the_truth_as_often_as_bycatch_estimators(fleets, reference):
    truth = Counter()
    with (reference / "field-data" / "longline" / "logbook.csv").open(encoding="utf-8") as file:
        for trip in csv.DictReader(file):
            truth[int(trip["Year"])] += int(trip["BUM"])
    totals = fleets.all("longline", "discards", is_total=True)
    held = sum(row["lower"] <= truth[row["year"]] <= row["upper"] for row in totals)
    assert len(totals) == 29
    assert held >= 24
