"""Slips in a fleet's files or settings: each is refused, or flags the figure. All are made up."""

import csv
import math

import pytest
from pytest import approx


@pytest.fixture(scope="module")
def loaded(new_fleets):
    f = new_fleets
    catches = f"{f.CATCHES}\n2030,z,1,ray,50,1\n2030,b,1,eel,3,\n2030,c,1,eel,3,1"
    f.add_year(
        "bank",
        "faulty",
        (f.HAULS, catches, f.FLEET.replace("north,10", "north,1")),
        "strata area",
        "mortality_rate 0.1",
        "mortality_rate 0.2 --sector trawl --area south",
    )

    f.add_year("bank", "tallies", (f.HAULS, f.CATCHES, f.FLEET))
    f.append("tallies", "fleet-trips", "year,trips,effort,kept_all_kg\n2030,35,150,7500")

    effort = "year,area,effort\n2030,north,40\n2030,south,100"
    f.add_year("bank", "no-trips", (f.HAULS, f.CATCHES, effort))
    f.append(
        "no-trips", "fleet-trips", "year,sector,area,effort\n2030,pot,east,9\n2030,net,west,51"
    )

    fleet = f.FLEET.replace(",40,", ",0,") + "\n2030,south,20,100,2000"
    f.add_year("bank", "appended", (f.HAULS, f.CATCHES.replace("ray,6,1", "ray,0,1"), fleet))
    hauls = "2030,e,1,1,9\n2030,e,2,1,9\n2030,f,1,1,8\n2030,f,2,1,8"
    f.append("appended", "hauls", f"year,trip,haul,effort,kept_all_kg\n{hauls}")
    f.append("appended", "catches", "year,trip,haul,species,weight_kg,count\n2030,b,1,cod,2,1")

    hauls = "year,trip\n" + "\n".join(f"2030,{trip}" for trip in "abcde")
    alike = "year,trip,species,count\n" + "\n".join(f"2030,{trip},cod,1" for trip in "abcde")
    for trips in (5, 100):
        f.add_year("bank", f"{trips} alike", (hauls, alike, f"year,trips\n2030,{trips}"))

    tripless = f"{f.FLEET}\n2030,east,0,50,900\n2030,west,0,0,0"
    f.add_year("bank", "tripless", (f.HAULS, f.CATCHES, tripless), "strata area")

    f.add_year("bank", "no-catches", (f.HAULS, None, f.FLEET))
    return f


def test_a_catch_with_no_haul_is_named_and_flags_its_species(fleets):
    assert "trip z haul 1 (line 7)" in fleets.notes("faulty")
    flags = {
        s: fleets.one("faulty", "discards", species=s, area="south")["flags"]
        for s in ("ray", "cod")
    }
    assert ["catch-without-haul" in text for text in flags.values()] == [True, False]


def test_more_trips_observed_than_fished_is_named_and_flagged(fleets):
    assert "north: More trips observed than fished: 2 against the fleet's 1" in fleets.notes(
        "faulty"
    )
    total = fleets.one("faulty", "discards", species="cod", is_total=True)
    assert "observed-exceeds-fleet" in total["flags"]


def test_a_blank_count_is_unknown_and_not_zero(fleets):
    assert [row["area"] for row in fleets.all("faulty", "discards", species="eel")] == ["south"]
    assert len(fleets.all("faulty", "discard_weight", species="eel")) == 3
    assert "no count, so it is unknown for area north" in fleets.notes("faulty")


def test_a_rate_for_something_the_strata_lack_is_not_ignored_in_silence(fleets):
    assert "mortality_rate stated by sector is not used" in fleets.notes("faulty")
    dead = fleets.all("faulty", "dead_count", species="cod")
    unused = {row["area"]: "unused:mortality_rate" in row["flags"] for row in dead}
    assert unused == {"north": False, "south": True, None: True}


def test_a_tally_that_could_be_the_fleets_total_is_flagged(fleets):
    assert "may-count-twice" in fleets.one("tallies", "discards", species="cod")["flags"]


def test_tallies_of_effort_are_not_taken_for_a_fleet_that_was_all_observed(fleets):
    found = fleets.one("no-trips", "discards", species="cod")
    residuals = [count - 9 / 4 for count in (3, 1, 5, 0)]
    assert found["se"] == approx(200 / 8 * math.sqrt(4 / 3) * math.hypot(*residuals))
    assert {"fleet-trips-doubtful", "no-fpc"} <= set(found["flags"].split(", "))


@pytest.mark.parametrize(
    ("species", "flag"),
    [
        ("cod", "hauls-without-catches"),
        ("cod", "doubtful:appended-again"),
        ("cod", "doubtful:no-effort"),
        ("cod", "doubtful:repeated-line"),
        ("cod", "doubtful:trip-figure-on-each-row"),
        ("ray", "doubtful:amounts-disagree"),
    ],
)
def test_a_slip_that_would_move_the_figure_is_a_flag_on_it(fleets, species, flag):
    assert flag in fleets.one("appended", "discards", species=species)["flags"]


@pytest.mark.parametrize(("trips", "flags"), [(5, None), (100, "se-omits:trip-sampling")])
def test_trips_that_agree_exactly_are_not_taken_for_a_census(fleets, trips, flags):
    found = fleets.one(f"{trips} alike", "discards", species="cod")
    assert (found["value"], found["flags"]) == (approx(trips), flags)


def test_effort_with_0_trips_is_not_left_out_of_a_total(fleets):
    assert not fleets.all("tripless", "discards", is_total=True)
    gaps = fleets.rows("tripless", "annual_gaps")
    assert [gap["area"] for gap in gaps if "0 trips" in gap["reason"]] == ["east"]


def test_a_trip_over_new_year_is_not_raised_to_its_hauls_twice(fleets):
    file = fleets.ledger.file(
        "bad.csv", "date,trip,haul,trip_hauls\n2031-12-31,a,1,4\n2032-01-01,a,3,4"
    )
    assert "runs into another fishing year" in fleets.ledger.refused(
        "load hauls --fishery bank", file
    )


def test_the_assessment_table_marks_a_year_that_lacks_the_quantity_in_a_stratum(fleets):
    file = fleets.ledger.folder / "table.csv"
    options = f"--table assessment {fleets.options('faulty')} --species eel --quantity released"
    fleets.ledger.run(f"export {options} --output", file)
    with file.open(encoding="utf-8") as stream:
        assert {row["is_complete"] for row in csv.DictReader(stream)} == {"False"}


def test_hauls_without_their_catches_give_no_zeros(fleets):
    assert fleets.rows("no-catches") == []
    assert "No catches of discards" in fleets.notes("no-catches")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("2031,a,1,\n2031,a,1,", "trip a, haul 1 is also on line 2"),
        ("2031,a,1,\n2031,a,,", "would be the whole trip again"),
        ("2031,a,1,1\n2031,a,2,1", "made 1 hauls, and 2 are listed"),
        ("2031,a,1,4\n2031,a,2,5", "has 5 hauls here and 4 on another line"),
    ],
)
def test_hauls_that_cannot_all_be_true_are_refused(fleets, rows, message):
    file = fleets.ledger.file("bad.csv", f"year,trip,haul,trip_hauls\n{rows}")
    assert message in fleets.ledger.refused("load hauls --fishery bank", file)


@pytest.mark.parametrize("words", ["strata gear", "pooling year", "pooling gear", "expand_by days"])
def test_settings_that_name_nothing_are_refused(fleets, words):
    assert words.split()[1] in fleets.ledger.refused(f"assume {words} --fishery bank --source x")


def test_every_version_verifies(fleets):
    assert "Everything is as it was recorded" in fleets.ledger.run("verify").output
