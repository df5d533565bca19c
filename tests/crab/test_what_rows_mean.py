"""Totals among the tickets, further dimensions, units and species. The data are made up."""

import json
import re
from pathlib import Path

import pytest
from pytest import approx

CASES = Path(__file__).parent / "cases"
COUNTS = "pot_lifts,sublegal,legal_discarded,legal_retained"
KG_IN_LB = 0.45359237


@pytest.fixture(scope="module")
def wholes(shared_fishery):
    crab = shared_fishery()
    crab.load("areas", "area,parent\nbay,\nN,bay\nS,bay")
    pots = [f"{year},{area},10,50,0,100" for year in (2020, 2021, 2022) for area in "NS"]
    crab.load("pot-lifts", "\n".join([f"year,area,{COUNTS}", *pots]))
    header = "year,area,pot_lifts,retained"
    crab.load(
        "fish-tickets", [CASES / "tally.csv", f"{header}\n2021,bay,326,3405\n2022,bay,400,4000"]
    )
    # A load refuses totals that it can see, so these are out of force while their parts go in.
    said = crab.load("fish-tickets", f"{header}\n2020,N,1,1\n2021,N,1,1\n2022,N,1,1", "--replace")
    parts = [f"{year},{part}" for year in (2021, 2022) for part in ("N,117,1234", "S,209,2171")]
    crab.load(
        "fish-tickets", [CASES / "tally-in-detail.csv", "\n".join([header, *parts])], "--append"
    )
    # Release 1.0.0 allowed this withdrawal.
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("discards.ledger.loads.withdrawal.require_checked_together", lambda *_: None)
        crab.ledger.run("withdraw --reason test load", re.search(r"Load (\d+)", said)[1])
    crab.assume("strata area --years 2021")
    crab.estimate("observer-expansion")
    return crab


def test_a_tally_and_its_landings_count_once_and_every_estimate_says_so(wholes):
    assert wholes.one("discards", "ratio", year=2020)["value"] == approx(0.5 * 3000)
    assert all("taken-as-total" in row["flags"] for row in wholes.rows(year=2020))


def test_an_area_that_totals_its_subareas_is_no_stratum(wholes):
    rows = wholes.rows(year=2021, quantity="discards", method="lnr")
    assert {row["area"]: row["value"] for row in rows} == {"N": 585, "S": 1045, None: 1630}
    assert not wholes.rows("annual_gaps", year=2021)


def test_an_area_that_may_hold_its_subareas_is_flagged(wholes):
    assert "may-count-twice" in wholes.flags("discards", "lnr", year=2022)


@pytest.fixture(scope="module")
def quarters(shared_fishery):
    crab = shared_fishery()
    pots, tickets = (
        [f"date,area,gear,trip,{COUNTS},discarded_lb"],
        ["date,area,gear,trip,pot_lifts"],
    )
    for year in (2020, 2021, 2022):
        for month, gear, caught in [("02", "cone", 10), ("08", "box", 40)]:
            place = f"{year}-{month}-01,N,{gear}"
            pots += [f"{place},{gear}{n},5,{caught + 2 * n},0,9,{caught + 2 * n}" for n in (-1, 1)]
            tickets += [f"{place},{gear}{n},{5 if abs(n) == 1 else 40}" for n in (-1, 0, 1)]
    crab.load("pot-lifts", "\n".join(pots), "--dimension gear")
    crab.load("fish-tickets", "\n".join([*tickets, "2022-11-01,N,box,late,50"]), "--dimension gear")
    crab.assume(
        "strata area,quarter",
        "strata gear --years 2021",
        "handling_mortality 0.5",
        "handling_mortality 0.1 --where gear=box --years 2021",
        "preferred_method lnr",
    )
    crab.estimate("observer-expansion")
    return crab


def test_quarters_are_strata_whose_total_is_the_annual_figure(quarters):
    rows = quarters.rows(year=2020, quantity="discards", method="lnr")
    found = {
        (r["area"], json.loads(r["dimensions"] or "{}").get("quarter")): r["value"] for r in rows
    }
    assert found == {("N", "1"): 100, ("N", "3"): 400, ("N", None): 500, (None, None): 500}
    assert [row["released"] for row in quarters.rows("annual_discards", year=2020)] == [500]


def test_a_further_dimension_is_a_stratum_and_the_scope_of_a_rate(quarters):
    [year] = quarters.rows("annual_discards", year=2021)
    assert year["dead_count"] == approx(0.5 * 100 + 0.1 * 400)


def test_an_unobserved_quarter_leaves_its_area_without_a_figure(quarters):
    assert len(quarters.rows(year=2022, quantity="discards", method="lnr")) == 2
    assert not quarters.rows("annual_discards", year=2022)
    assert {gap["area"] for gap in quarters.rows("annual_gaps", year=2022)} == {"N"}


def test_each_species_has_its_own_figures_in_the_fisherys_units(shared_fishery):
    crab = shared_fishery("--mixed --weight-unit kg", species=None)
    said = crab.load(
        "pot-lifts",
        f"""year,species,{COUNTS},discarded_lb,retained_lb
        2020,Snow crab,10,40,0,50,60,100
        2020,Halibut,10,40,0,50,800,2000""",
    )
    said += crab.load(
        "fish-tickets",
        """year,species,pot_lifts,retained,retained_kg
        2020,Snow crab,100,400,400
        2020,Halibut,100,400,8000
        2021,Snow crab,200,700,700""",
    )
    assert "lb a crab" not in said
    crab.assume("handling_mortality 0.5", "catch_limit 1000 --species 'Snow crab'")
    crab.estimate()
    for species, unit, pounds in [("Snow crab", "crab", 600), ("Halibut", "fish", 8000)]:
        assert crab.one("discards", "lnr", species=species)["unit"] == unit
        dead = crab.one("dead_weight", "lnr", species=species)
        assert (dead["value"], dead["unit"]) == (approx(pounds / 2 * KG_IN_LB), "kg")
    snow = {"species": "Snow crab", "year": 2020}
    assert crab.one("dead_weight", "ratio-lb", **snow)["value"] == approx(0.5 * 0.6 * 400)
    assert crab.one("share_of_limit", "ratio-lb", **snow)["value"] == approx(520 / 1000)
    predicted = crab.one("dead_weight", "average-lnr", year=2021)
    assert (predicted["value"], predicted["unit"]) == (approx(600 * KG_IN_LB), "kg")
    assert "lb" not in {row["unit"].split("/")[0] for row in crab.rows()}
