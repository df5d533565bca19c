"""Rows of zeros, which state that a place or a whole year had no fishing."""

import pytest
from pytest import approx

from batches import Stored, assume_all

FLEET = """year,area,sector,trips,effort
    2001,N,net,10,
    2001,S,net,10,
    2001,S,line,10,
    2002,N,net,10,
    2002,S,net,0,0
    2003,N,net,10,
    2003,S,line,0,0
    2004,N,net,10,
    2005,N,net,0,0
    2011,N,net,10,
    2011,S,net,10,
    2012,,,0,
    2013,N,net,10,
    2014,N,net,0,
    2021,N,net,0,5
    2022,N,net,0,0
    2023,N,net,1,0
    2024,N,net,10,
    2024,S,net,1,0"""
OBSERVED = [(year, "N") for year in (2001, 2002, 2003, 2004, 2011, 2013, 2022, 2024)]
OBSERVED += [(2001, "S"), (2011, "S")]
TICKETS = """year,area,species,pot_lifts,retained_lb
    2031,N,crab,100,600
    2031,S,crab,100,600
    2032,N,crab,100,600
    2032,S,crab,0,0
    2032,S,king,100,600
    2033,N,crab,0,0
    2033,S,king,0,0
    2041,N,crab,0,0
    2042,N,crab,,0
    2043,N,crab,0,
    2043,N,crab,0,600"""
POTS = """year,area,species,pot_lifts,sublegal,legal_discarded,legal_retained
    2031,N,crab,5,10,0,50
    2031,S,crab,5,10,0,50
    2032,N,crab,5,10,0,50
    2041,N,crab,5,10,0,50"""


@pytest.fixture(scope="module")
def ledger(shared_empty, tmp_path_factory):
    ledger = shared_empty.copy_to(tmp_path_factory.mktemp("closures"))
    hauls = [f"{year},{area}{n},{area},net" for year, area in OBSERVED for n in (1, 2)]
    catches = [f"{year},{area}{n},cod,{n * 4}" for year, area in OBSERVED for n in (1, 2)]
    files = {
        "fleet-trips": FLEET,
        "hauls": "\n".join(["year,trip,area,sector", *hauls]),
        "catches": "\n".join(["year,trip,species,weight_kg", *catches]),
        "fish-tickets": TICKETS,
        "pot-lifts": POTS,
    }
    ledger.run("fishery add f --mixed --weight-unit kg")
    for kind, text in files.items():
        ledger.run(f"load {kind} --fishery f --add-codes", ledger.file(f"{kind}.csv", text))
    stated = ("mortality_rate 0.5", "handling_mortality 0.2", "preferred_method lnr", "strata area")
    assume_all(ledger, "f", *stated, "tally_cv 0.1")
    ledger.said, ledger.stored = ledger.run("estimate --all").stderr, Stored(ledger)
    return ledger


def test_zeros_close_a_stratum_from_then_on_if_they_stand_for_all_its_fishing(ledger):
    # S has zeros for nets in 2002, for lines too in 2003, and for one of two crabs in 2032.
    assert "no figure for S (2002, 2013-2014) and line (2002), though" in ledger.said


def test_a_fleets_closed_year_adds_nothing_to_a_total(ledger):
    [total] = ledger.rows("total --quantity dead_weight --species cod --area N --years 2003-2005")
    assert total["value"] == approx(2 * (4 + 8) / 2 * 10 * 0.5)
    assert total["se"] > 0
    assert "no-fishing" in total["flags"]
    assert "no-figure" not in total["flags"]


def test_a_closed_crab_season_adds_nothing_to_a_total(ledger):
    [total] = ledger.rows("total --quantity dead_count --species crab --years 2031-2033")
    assert total["value"] == approx(3 * 10 / 5 * 100 * 0.2)
    assert "no-figure" not in total["flags"]


def test_only_stated_zeros_that_no_record_contradicts_close_a_year(ledger):
    closed = {
        row["year"]: (row["released"], row["dead_count"], row["dead_weight"])
        for row in ledger.stored.view("annual_totals")
        if "no-fishing" in (row["flags"] or "")
    }
    assert closed == dict.fromkeys([2005, 2012, 2014, 2033], (0, 0, 0))
    assert not [row for row in ledger.stored.view("annual_totals") if row["year"] in (2022, 2041)]
    assert "no fishing, but observers recorded some" in ledger.said


def test_zeros_that_count_as_a_trip_are_told_how_to_state_a_closure(ledger):
    notes = ledger.stored.view("current_notes")
    assert {note["year"] for note in notes if "trips 0" in note["message"]} == {2023, 2024}
