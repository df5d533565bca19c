"""Years whose files lack a place, some months or some rows, or spell a code in another way."""

from collections import namedtuple

import numpy as np
import pytest
from pytest import approx

from batches import Stored, assume_all
from discards.estimators.agreement import parts_all_observed
from discards.methods.agreement import are_first_too_often, chance_of_all_observed
from discards.outputs.extents import Extent
from discards.outputs.fleets import Fleet, Nesting

Trip = namedtuple("Trip", "name month area sector is_observed")
TRIPS = [
    Trip(f"t{n}", 1 + n // 8, "NS"[n % 2], ("net", "line")[n // 2 % 2], n % 8 in (n // 8 % 4, 7))
    for n in range(48)
]
"""Eight in each of six months, of which two are observed. Half are in each area and sector."""


def only(test):
    return [trip for trip in TRIPS if test(trip)]


FLEET = {
    2001: TRIPS,
    2002: TRIPS,
    2003: only(lambda trip: trip.sector == "net" or trip.is_observed),
    2004: TRIPS,
    2005: TRIPS,
    2006: only(lambda trip: trip.month <= 3),
    2007: only(lambda trip: trip.area == "N"),
    2008: only(lambda trip: trip.area == "N"),
}
TICKETS = {
    2021: only(lambda trip: trip.month <= 2 or trip.is_observed),
    2022: only(lambda trip: trip.area == "N"),
    2023: only(lambda trip: trip.area == "N"),
}
SURVEY = """year,area,species,released,released_se
    2041,N,yelloweye,1000,100
    2041,S,yelloweye,8000,900
    2041,N,ling,10,9
    2041,S,ling,80,60
    2042,N,yelloweye,1100,100
    2042,N,ling,10,9
    2042,S,cod,500,50
    2043,N,yelloweye rockfish,1200,100
    2043,S,cod,500,50"""


def catches(year, trip):
    """Each of two hauls discards 10 kg alive and 10 kg dead."""
    live, dead = {2001: ("live", "D"), 2005: ("live", "dead") if trip.month < 3 else ("", "")}.get(
        year, ("live", "dead")
    )
    hauls = (1,) if year == 2004 else (1, 2)
    return [f"{year},{trip.name},{haul},cod,{one},10" for haul in hauls for one in (live, dead)]


@pytest.fixture(scope="module")
def ledger(shared_empty, tmp_path_factory):
    ledger = shared_empty.copy_to(tmp_path_factory.mktemp("partial"))
    where = "year,date,trip,area,sector"

    def load(kind, header, rows):
        file = ledger.file(f"{kind}.csv", "\n".join([header, *rows]))
        ledger.run(f"load {kind} --fishery f --add-codes", file)

    def lines(years, *endings, observed=False):
        return [
            f"{year},{year}-{t.month:02}-15,{t.name},{t.area},{t.sector},{ending}"
            for year, trips in years.items()
            for t in trips
            for ending in endings
            if t.is_observed or not observed
        ]

    ledger.run("fishery add f --mixed --weight-unit kg")
    load("fleet-trips", f"{where},trips", [*lines(FLEET, 1), "2008,,,S,net,0", "2008,,,S,line,0"])
    load("hauls", f"{where},haul", lines(FLEET, 1, 2, observed=True))
    rows = [row for y in FLEET for t in FLEET[y] if t.is_observed for row in catches(y, t)]
    load("catches", "year,trip,haul,species,category,weight_kg", rows)
    tickets = [*lines(TICKETS, "crab,20,600"), "2023,,,S,net,crab,0,0", "2023,,,S,line,crab,0,0"]
    load("fish-tickets", f"{where},species,pot_lifts,retained_lb", tickets)
    pots = f"{where},species,pot_lifts,sublegal,legal_discarded,legal_retained,discarded_lb"
    load("pot-lifts", pots, lines(TICKETS, "crab,5,10,0,50,15", observed=True))
    samples = [f"2031,{area},{area}{n},100,scup,{area},2" for area in "NS" for n in range(5)]
    samples += [row.replace("2031", "2032") for row in samples[:5]]
    load("survey-samples", "year,stratum,psu,weight,species,area,released", samples)
    ledger.run("load survey-estimates --fishery f --add-codes", ledger.file("survey.csv", SURVEY))
    rates = ("0.2", "1 --category dead", "0.6 --species yelloweye")
    stated = (f"mortality_rate {rate}" for rate in rates)
    assume_all(
        ledger, "f", *stated, "strata area --years 2023", "handling_mortality 0.2 --years 2022"
    )
    ledger.said, ledger.stored = ledger.run("estimate").stderr, Stored(ledger)
    return ledger


@pytest.mark.parametrize(
    ("year", "weight", "flags"),
    [
        pytest.param(2001, 48 * 40 * 0.2, {"new-code:mortality_rate=category D"}, id="older code"),
        pytest.param(2002, 48 * (20 * 0.2 + 20), set(), id="whole"),
        pytest.param(2003, (24 + 8) * 24, {"all-trips-observed:part"}, id="no other lines"),
        pytest.param(2004, 48 * 12, {"hauls-without-catches:later-hauls"}, id="first hauls"),
        pytest.param(2005, 16 * 24 + 32 * 40 * 0.2, {"blank-category"}, id="blank from March"),
        pytest.param(2008, 24 * 24, set(), id="south closed"),
    ],
)
def test_a_fleets_partly_entered_files_flag_the_figure(ledger, year, weight, flags):
    found = ledger.stored.one("dead_weight", year=year, species="cod")
    assert found["value"] == approx(weight)
    own = ledger.stored.flags("dead_weight", year=year, species="cod")
    assert {flag for flag in own if not flag.startswith(("exact", "se-omits", "few-"))} == flags


def test_tickets_of_only_the_observed_trips_in_later_months_are_flagged(ledger):
    lnr = {"year": 2021, "method": "lnr"}
    assert ledger.stored.one("discards", **lnr)["value"] == approx(10 / 5 * 20 * (16 + 8))
    assert "all-trips-observed:part" in ledger.stored.flags("discards", **lnr)


def test_pooled_records_that_lack_a_place_are_told_of_until_it_has_a_row_of_zeros(ledger):
    assert "no figure for S (2007, 2022, 2032) and yelloweye in S (2042), though" in ledger.said
    total = ledger.stored.one("discards", year=2023, method="lnr", is_total=True)
    assert total["value"] == approx(10 / 5 * 20 * 24)
    assert "year-incomplete" not in (total["flags"] or "")


def test_total_catch_is_shown_with_what_its_year_lacks(ledger):
    assert "no figure for S (2022)" in ledger.run("show total-catch --year 2022").stderr


def test_a_total_has_the_flags_of_a_lost_place_and_of_lost_months(ledger):
    assert "in 2006 the fleet's records cover fewer months" in ledger.said
    [total] = ledger.rows("total --quantity dead_weight --species cod --years 2006-2007")
    assert total["value"] == approx((24 + 24) * 24)
    assert {"no-figure:S", "part-year:fewer-months"} <= set(total["flags"].split(", "))


def test_a_respelled_species_is_flagged_with_a_command_that_names_it(ledger):
    said = ledger.run("total --quantity dead_count --year 2043").output
    assert f"{(1200 + 500) * 0.2:.0f}" in said
    assert 'assume mortality_rate VALUE --species "yelloweye rockfish"' in said
    assert "species cod" not in said


def extent(*cells):
    """Each cell is an area, a month and a number of trips."""
    shared = {"sector": None, "is_tally": False, "is_measured": True}
    return Extent([shared | {"area": a, "month": m, "rows": n, "amount": n} for a, m, n in cells])


@pytest.mark.parametrize(
    ("south", "now", "lacks"),
    [
        pytest.param(20, [("N", 1, 20)], [Fleet("S", None)], id="lost"),
        pytest.param(4, [("N", 1, 20)], [], id="few trips"),
        pytest.param(20, [("N", 1, 20), ("South", 1, 18)], [], id="renamed"),
        pytest.param(20, [(None, 1, 40)], [], id="undivided"),
        pytest.param(20, [("N", 1, 20), (None, 1, 1)], [Fleet("S", None)], id="one blank"),
    ],
)
def test_a_place_is_missed_only_if_its_fishing_is(south, now, lacks):
    then = extent(("N", 1, 20), ("S", 1, south))
    assert extent(*now).lacks(then, then.fished, Nesting({})) == lacks


def test_a_small_fleet_may_skip_months_here_and_there():
    then = extent(*(("N", month, 1) for month in range(1, 13)))
    assert not extent(*(("N", month, 1) for month in range(1, 13, 2))).is_shorter_than(then)


def test_high_coverage_may_take_in_a_whole_sector_by_chance():
    assert chance_of_all_observed(2, 4, 10) == approx(4 / 10 * 3 / 9)
    net, line = ("N", "net", "1"), ("N", "line", "1")
    assert not parts_all_observed("trips", [], {net: 5, line: 45}, {net: 5, line: 50})
    assert parts_all_observed("trips", [], {net: 5, line: 5}, {net: 5, line: 50})


@pytest.mark.parametrize(("trips", "first", "is_odd"), [(9, 9, 0), (10, 10, 1), (200, 150, 0)])
def test_first_hauls_alone_are_odd_only_beyond_chance_and_on_most_trips(trips, first, is_odd):
    # One haul of two: 1/2⁹ is over 0.001, and 1/2¹⁰ under.
    assert are_first_too_often(np.full(trips, 2), np.full(trips, 1), first) == is_odd
