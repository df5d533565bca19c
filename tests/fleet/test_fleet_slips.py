"""Slips in a fleet's files or settings: each is refused, or flags the figure. All are made up."""

import csv
import math

import pytest
from pytest import approx

OBSERVED, ALL = [*range(1, 7), *range(13, 19)], range(1, 25)
GRAVE = ("fleet-incomplete", "unobserved-places", "files-disagree", "hauls-without", "catches-too")


def even(observed=OBSERVED, entered=None, logged=ALL, fleet="{trip},1,4,200", catch="4,2"):
    """Trips 1 to 12 fish the north in January and February, and 13 to 24 the south in July.

    Each makes two hauls, of effort 2 and 100 kg kept, with 4 kg of cod. So 24 × 8 = 192 kg.
    """

    def where(trip):
        return f"2030-0{1 + trip % 2}-15,north" if trip <= 12 else "2030-07-15,south"

    hauls = [f"{where(trip)},{trip},{haul},2,100" for trip in observed for haul in (1, 2)]
    catches = [
        f"2030,{trip},{haul},{species},{catch}"
        for trip in entered or observed
        for haul in (1, 2)
        for species in ("cod", "ray")
    ]
    trips = [f"{where(trip)},{fleet.format(trip=trip)}" for trip in logged]
    return (
        "\n".join(["date,area,trip,haul,effort,kept_all_kg", *hauls]),
        "\n".join(["year,trip,haul,species,weight_kg,count", *catches]),
        "\n".join(["date,area,trip,trips,effort,kept_all_kg", *trips]),
    )


def tallied(*rows):
    return (*even()[:2], "\n".join(["date,area,trip,trips,effort,kept_all_kg", *rows]))


def in_south(files, old, new):
    lines = [line.replace(old, new) if "south" in line else line for line in files[2].split("\n")]
    return (*files[:2], "\n".join(lines))


NORTH, SOUTH = "2030-01-15,north,,12,48,2400", "2030-07-15,south,,12,48,2400"
WINTER = NORTH, "2030-02-15,south,,1,4,200"
IN_POUNDS, IN_MINUTES = "{trip},1,4,440", "{trip},1,240,"
KEPT, EFFORT = "files-disagree:kept-weight-per-trip", "files-disagree:effort-per-trip"
# The files; the kilograms of cod; and the flag and note that they must have, if any.
CASES = {
    "names tidied": (even(fleet="00{trip}.0,1,4,200"), 192, None, None),
    "named apart": (even(fleet="L{trip},1,4,200"), 192, None, "No observed trip has its name"),
    "one stray": (even(logged=ALL[1:]), 23 * 8, None, "lack 1 of 12 observed trips: trip 1."),
    "gutted": (even(fleet="{trip},1,4,170"), 192 * 0.85, None, None),
    "hauls unlisted": (even(fleet="{trip},1,8,400"), 192 * 2, None, None),
    "south unlogged": (even(logged=ALL[:12]), 12 * 8, "fleet-incomplete", "lack 6 of 12"),
    "south untallied": (tallied(NORTH), 12 * 8, "fleet-incomplete", "no row for south."),
    "winter only": (tallied(*WINTER), 13 * 8, "fleet-incomplete", "no row for month 7."),
    "south unseen": (even(OBSERVED[:6]), 192, "unobserved-places", "About 50% of the fishing"),
    "pounds": (even(fleet=IN_POUNDS), 192 * 2.2, KEPT, "2.2 times the kept weight"),
    "minutes": (even(fleet=IN_MINUTES), 192 * 60, EFFORT, "60 times the effort"),
    "tonnes": (
        tallied(*(row.replace("2400", "2.4") for row in (NORTH, SOUTH))),
        192 / 1000,
        KEPT,
        "0.001 times",
    ),
    "south in tonnes": (in_south(even(), ",200", ",0.2"), 96.096, KEPT, "same trips, in south"),
    "too heavy": (even(catch="1200,2"), 192 * 300, "catches-too-heavy", "500 kg an animal"),
    "grams in all": (even(catch="4000,90"), 192_000, "catches-too-heavy", "over 50 times their"),
    "south unentered": (even(entered=OBSERVED[:6]), 96, "hauls-without-catches", "trips in south"),
    "half unentered": (even(entered=OBSERVED[::2]), 96, "hauls-without-catches", "6 of 12"),
}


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

    for name, (files, *_) in CASES.items():
        f.add_year("bank", name, files)
    f.add_year("bank", "by area", even(logged=ALL[3:]), "strata area")
    return f


@pytest.mark.parametrize("name", CASES)
def test_files_that_do_not_fit_each_other_flag_the_figure_and_leave_it_as_it_is(fleets, name):
    _, weight, flag, note = CASES[name]
    found = fleets.one(name, "discard_weight", species="cod")
    assert found["value"] == approx(weight)
    flags = [one for one in (found["flags"] or "").split(", ") if one.startswith(GRAVE)]
    assert flags == [flag] * bool(flag)
    assert note in fleets.notes(name) if note else "observ" not in fleets.notes(name)


def test_a_doubt_stays_with_the_strata_and_the_measure_that_it_is_about(fleets):
    rows = fleets.all("by area", "discards", species="cod")
    flagged = {row["area"]: "fleet-incomplete" in row["flags"] for row in rows}
    assert flagged == {"north": True, "south": False, None: True}
    assert "too-heavy" not in fleets.one("too heavy", "discards", species="cod")["flags"]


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


@pytest.mark.parametrize(
    ("trips", "flags"), [(5, "all-trips-observed"), (100, "se-omits:trip-sampling")]
)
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
