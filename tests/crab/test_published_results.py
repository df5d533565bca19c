"""Norton Sound against its appendix, and two other fisheries against their agencies' figures."""

import csv
import math

import pytest

from discards.estimators import declared_flags
from discards.ledger.runs.flags import flag_of

NORTON = "fishery = 'norton-sound-crab'"


def doubted(rows):
    flags = ("fleet-incomplete", "unobserved-places", "files-disagree")
    return {(row["year"], flag) for row in rows for flag in flags if flag in (row["flags"] or "")}


def expected(reference, name):
    with (reference / "expected" / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def norton(shared_demo):
    rows = shared_demo.sql(f"FROM current_estimates WHERE {NORTON}")
    return {(r["estimator"], r["year"], r["method"], r["category"], r["quantity"]): r for r in rows}


def test_norton_sounds_files_fit_each_other(norton):
    assert not doubted(norton.values())


def test_ten_methods_give_the_recomputed_tables(norton, reference):
    rows = expected(reference, "crab-observed.csv")
    assert len(rows) == 80
    for row in rows:
        for quantity in ("discards", "dead_weight"):
            if row[quantity]:
                found = norton[
                    "observer-expansion", int(row["year"]), row["method"], None, quantity
                ]
                assert found["value"] == pytest.approx(float(row[quantity]), rel=1e-6)
                assert (found["se"], found["flags"]) == (None, "no-se:tally")


def test_the_unobserved_season_gives_the_recomputed_table_9(norton, reference):
    rows = expected(reference, "crab-2022.csv")
    assert len(rows) == 14
    for row in rows:
        found = norton["unobserved-season", 2022, row["method"], None, "dead_weight"]
        assert found["value"] == pytest.approx(float(row["dead_weight"]), rel=1e-6)


def test_every_estimate_of_deaths_has_an_interval_or_a_command_that_gives_one(norton):
    declared_flags()
    deaths = [row for row in norton.values() if "dead_" in row["quantity"]]
    assert len(deaths) > 150
    for row in deaths:
        reasons = [flag_of(flag) for flag in (row["flags"] or "").split(", ") if "no-se" in flag]
        assert row["lower"] is not None or (reasons and all(why.remedy for why in reasons)), row
    predicted = {row["method"] for row in deaths if row["lower"] is not None}
    assert len(predicted) == 15


def test_the_trawl_methods_error_is_its_misses_in_the_observed_years(norton):
    misses = [
        math.log(
            row["value"]
            / norton["observer-expansion", int(year), "ratio", None, "dead_weight"]["value"]
        )
        for (_, _, method, year, quantity), row in norton.items()
        if (method, quantity) == ("trawl", "loo_prediction")
    ]
    dead = norton["unobserved-season", 2022, "trawl", None, "dead_weight"]
    assert len(misses) == 4
    assert dead["se"] == pytest.approx(dead["value"] * math.hypot(*misses) / 2)


def test_a_negative_prediction_is_kept_and_flagged_downstream(norton):
    dead = norton["unobserved-season", 2022, "average-sub", None, "dead_weight"]
    assert dead["value"] < 0
    assert "negative" in dead["flags"].split(", ")
    total = norton["total-catch", 2022, "average-sub", None, "total_catch"]
    assert "negative:dead_weight" in total["flags"]


def test_2022_lies_outside_the_catch_rates_that_the_regressions_saw(norton):
    # 317,173 / 5,154 = 61.5 lb a pot, and Table 2b's highest is 52.46.
    dead = norton["unobserved-season", 2022, "regression-lnr2", None, "dead_weight"]
    assert "extrapolated" in dead["flags"]


def test_every_printed_result_is_met_or_has_a_reason(norton, shared_demo):
    printed = shared_demo.sql(f"FROM printed_results WHERE {NORTON}")
    assert len(printed) > 400
    for row in printed:
        key = tuple(row[n] for n in ("estimator", "year", "method", "category", "quantity"))
        differs = abs(norton[key]["value"] - row["value"]) > row["tolerance"]
        assert differs == bool(row["reason"]), row


def test_snow_crab_gives_the_agencys_33_years_and_nothing_for_1989(crab, reference):
    folder = reference / "field-data" / "crab"
    crab.load("pot-lifts", folder / "snow-crab-observed.csv")
    crab.load("fish-tickets", folder / "snow-crab-tickets.csv")
    crab.assume("handling_mortality 0.3")
    crab.estimate()
    found = {row["year"]: row for row in crab.rows("annual_discards", method="sub")}
    rows = expected(reference, "snow-crab-sub.csv")
    assert len(found) == len(rows) == 33
    for row in rows:
        year = found[int(row["year"])]
        assert year["released"] == pytest.approx(float(row["discards"]), rel=1e-6)
        assert year["dead_count"] == pytest.approx(float(row["dead_count"]), rel=1e-6)
    assert not crab.rows(year=1989)
    assert not doubted(crab.rows())


def test_longline_strata_give_bycatch_estimators_results(crab, reference):
    crab.load("pot-lifts", reference / "field-data" / "longline" / "observed.csv")
    crab.load("fish-tickets", reference / "field-data" / "longline" / "fleet.csv")
    crab.assume("strata area,sector")
    crab.estimate("observer-expansion")
    found = {(r["year"], r["area"], r["sector"]): r for r in crab.rows(quantity="discards")}
    rows = expected(reference, "longline-lnr.csv")
    assert len(rows) == 139
    assert not doubted(crab.rows())
    for row in rows:
        stratum = found.get((int(row["year"]), row["area"], row["sector"]))
        if not row["discards"]:
            assert stratum is None
            assert (int(row["year"]), None, None) not in found
            continue
        assert stratum["value"] == pytest.approx(float(row["discards"]), rel=1e-6)
        if row["se"]:
            assert stratum["se"] == pytest.approx(float(row["se"]), rel=1e-6)
        else:
            assert stratum["se"] is None
            assert "no-se:one-trip" in stratum["flags"]
