"""annual_discards is safe to sum, whichever estimators count the same fish."""

import json

import pytest

ASSUME = "assume --fishery perch --source made-up"
DEAD_IN_2020 = "SELECT area, sector, dead_count FROM annual_discards WHERE year = 2020 ORDER BY ALL"


def test_totals_are_left_out(shared_perch):
    total = shared_perch.value("SELECT sum(dead_count) FROM annual_discards WHERE year = 2020")
    assert total == pytest.approx((1000 + 200 + 3000 + 400) * 0.1)


def test_two_estimators_at_different_levels_are_rivals_until_one_is_preferred(perch):
    perch.run("load areas --fishery perch", perch.file("bay.csv", "area,parent\nbay,north"))
    encounters = perch.file("creel.csv", "year,area,sector,retained,released\n2020,bay,boat,0,50")
    perch.run("load encounters --fishery perch", encounters)
    perch.run(f"{ASSUME} dropoff_rate 0")
    perch.run("estimate")

    def dead():
        return {(row["area"], row["sector"]): row["dead_count"] for row in perch.sql(DEAD_IN_2020)}

    others = {("north", "shore"): 20, ("south", "boat"): 300, ("south", "shore"): 40}
    assert dead() == {("bay", "boat"): None, ("north", "boat"): None, **others}
    perch.run("release undecided")
    undecided = perch.rows("show --annual")
    perch.run(f"{ASSUME} preferred_method adopted")
    assert dead() == {("north", "boat"): 100, **others}
    assert "passed-over" not in perch.run("total --quantity dead_count --year 2020").output
    perch.run(f"{ASSUME} preferred_method incidental-mortality")
    assert dead() == {("bay", "boat"): 5, **others}
    # The rest of the north is in no figure now.
    [total] = perch.rows("total --quantity dead_count --year 2020")
    assert total["value"] == pytest.approx(5 + 20 + 300 + 40)
    assert "passed-over:north boat" in total["flags"]
    perch.run("load areas --fishery perch --replace", perch.file("bay.csv", "area,parent\nbay,"))
    assert perch.rows("show --annual --release undecided") == undecided
    assert dead() == {("bay", "boat"): 5, ("north", "boat"): 100, **others}
    perch.run("estimate")
    perch.run("release apart")
    assert perch.rows("show --annual --release apart") == perch.rows("show --annual")
    by_one = "total --quantity dead_count --year 2020 --method incidental-mortality"
    assert "2020 south boat: It has no figure by incidental-mortality" in perch.refused(by_one)
    assert perch.rows(f"{by_one} --area bay")[0]["value"] == 5


@pytest.fixture(scope="module")
def bays(shared_perch, tmp_path_factory):
    """The north is two bays, of which one has a creel. Its survey of 2022 has no figure."""
    ledger = shared_perch.copy_to(tmp_path_factory.mktemp("bays"))
    for kind, rows in {
        "areas": "area,parent\nbay,north\ncove,north",
        "survey-estimates": "year,area,sector,harvest,released\n2022,north,boat,5,",
        "encounters": "year,area,sector,retained,released\n2022,bay,boat,0,50\n2023,bay,boat,0,70",
    }.items():
        ledger.run(f"load {kind} --fishery perch", ledger.file(f"{kind}.csv", rows))
    ledger.run(f"{ASSUME} dropoff_rate 0")
    ledger.run("estimate")
    return ledger


def test_a_figure_for_part_of_a_gaps_place_does_not_fill_it(bays):
    assert bays.value("SELECT is_complete FROM annual_totals WHERE year = 2022") is False
    assert "perch 2022 north boat" in bays.refused("total --quantity dead_count --year 2022")


def test_a_subarea_with_no_figure_is_named_on_the_total(bays):
    command = "total --quantity released --year 2023 --area"
    north = bays.run(command, "north", "--format", "json")
    [whole], [part] = json.loads(north.stdout), bays.rows(command, "bay")
    assert whole["value"] == part["value"] == 70
    assert "no-figure:cove" in whole["flags"]
    assert "cove" not in part["flags"]
    assert "no figure for cove (2023), in north" in north.stderr


def test_a_gap_of_one_method_at_one_depth_stops_only_the_totals_that_it_touches(empty):
    empty.run("fishery add trawl --species Skate")
    for kind, rows in {
        "fleet-trips --dimension depth": "year,depth,trips,effort\n2030,deep,10,\n2030,shoal,20,60",
        "hauls --dimension depth": "year,trip,depth,effort\n2030,a,deep,2\n2030,b,shoal,2",
        "catches": "year,trip,species,count\n2030,a,Skate,3\n2030,b,Skate,5",
    }.items():
        empty.run(f"load {kind} --fishery trawl --add-codes", empty.file("made-up.csv", rows))
    assume = "assume --fishery trawl --source made-up"
    empty.run(f"{assume} strata depth")
    empty.run(f"{assume} expand_by trips,effort")
    empty.run("estimate")
    total, year = "total --quantity released", "SELECT released, is_complete FROM annual_totals"
    [by_trips] = empty.rows(f"{total} --method trips")
    assert by_trips["value"] == 3 * 10 + 5 * 20
    assert "year-incomplete" not in by_trips["flags"]
    assert empty.rows(f"{total} --method effort --where depth=shoal")[0]["value"] == 5 * 60 / 2
    for options in ("--method effort", "--method effort --where depth=deep", ""):
        assert "depth deep" in empty.refused(f"{total} {options}")
    empty.run(f"{assume} preferred_method effort")
    assert empty.sql(year) == [{"released": None, "is_complete": False}]
    empty.run(f"{assume} preferred_method trips")
    assert empty.sql(year) == [{"released": 130, "is_complete": True}]
