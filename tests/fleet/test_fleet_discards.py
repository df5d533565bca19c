"""Small made-up fleets, with the arithmetic shown."""

import csv
import math
from pathlib import Path

import pytest
from pytest import approx

CASES = Path(__file__).parent / "cases"
MIXED = [(CASES / f"mixed.{kind}.csv").read_text() for kind in ("hauls", "catches", "fleet-trips")]
SUBSAMPLED = (
    """year,trip,haul,area,sampled
    2030,a,1,north,yes
    2030,a,2,south,yes
    2030,a,3,north,no
    2030,a,4,north,no
    2030,b,1,north,yes
    2030,c,1,south,yes""",
    """year,trip,haul,species,fate,weight_kg
    2030,a,1,cod,discarded,3
    2030,a,2,cod,discarded,5
    2030,b,1,cod,discarded,2
    2030,a,,cod,kept,40
    2030,b,,cod,kept,14""",
    "year,area,trips\n2030,north,20\n2030,south,10",
)
VESSELS = (
    "year,vessel,trip,effort\n2030,A,1,1\n2030,A,2,1\n2030,B,1,2\n2030,C,1,4",
    "year,vessel,trip,species,count\n2030,A,1,cod,3\n2030,A,2,cod,5\n2030,C,1,cod,8",
    "year,area,trips,effort\n2030,north,30,60\n2030,south,10,20",
)
PART_TRIPS = (
    "year,trip,haul,area\n2030,a,1,north\n2030,a,2,south\n2030,b,1,north",
    "year,trip,haul,species,count\n2030,a,1,cod,10\n2030,a,2,cod,10\n2030,b,1,cod,10",
    "year,trip,area\n2030,a,north\n2030,a,south\n2030,b,north\n2030,c,north\n2030,c,south",
)
YEARS = (
    "year,trip\n2030,a\n2031,b\n2032,c",
    """year,trip,species,fate,count
    2030,a,cod,discarded,10
    2031,b,cod,discarded,20
    2031,b,cod,kept,80
    2032,c,cod,kept,90""",
    "year,trips\n2030,4\n2031,5\n2032,6\n2033,7",
)


@pytest.fixture(scope="module")
def loaded(new_fleets):
    f, by_area = new_fleets, "strata area"
    for name, rates in {
        "mixed": ["mortality_rate 0.1", "mortality_rate 1 --category damaged"],
        "half-rated": ["mortality_rate 0.5 --species dogfish --where depth=deep"],
    }.items():
        f.add_year("shelf", name, MIXED, "strata depth", *rates, dimensions=["depth"])

    f.add(
        "plain",
        (f.HAULS, f.CATCHES, f.FLEET),
        by_area,
        "expand_by trips,effort,kept",
        "mortality_rate 0.5 --species cod --se 0.1",
        "preferred_method effort",
        unit="lb",
    )
    f.add("years", YEARS, "pooling year:3")

    thin = (f.HAULS, f.CATCHES, f"{f.FLEET}\n2030,east,3,8,100\n2030,west,30,16,100")
    f.add_year("bank", "thin", thin, by_area, "expand_by effort")
    f.add_year("bank", "pooled", thin, by_area, "expand_by effort", "pooling area")
    blank = (f.HAULS, f.CATCHES, f.FLEET.replace(",2000", ","))
    f.add_year("bank", "no landings", blank, by_area, "expand_by kept,effort")
    f.add_year("bank", "subsampled", SUBSAMPLED)
    f.add_year("bank", "crossing", SUBSAMPLED, by_area)
    f.add_year("bank", "vessels", VESSELS, "sampling_unit vessel")
    f.add_year("bank", "part-trips", PART_TRIPS, by_area, "minimum_trips 2", "pooling area")
    return f


def test_hauls_without_a_species_count_as_zeros_and_each_category_has_its_rate(fleets):
    totals = {
        (quantity, row["species"]): row["value"]
        for quantity in ("discard_weight", "dead_weight")
        for row in fleets.all("mixed", quantity, is_total=True)
    }
    # Dogfish: 4 / 4 × 90 + 40 / 4 × 10. Skate: 20 / 4 × 90, of which 6 in 20 are damaged.
    assert totals == approx(
        {
            ("discard_weight", "dogfish"): 190,
            ("discard_weight", "skate"): 450,
            ("dead_weight", "dogfish"): 19,
            ("dead_weight", "skate"): 315 * 0.1 + 135,
        }
    )
    annual = {r["species"]: r for r in fleets.rows("mixed", "annual_discards")}
    assert annual["skate"]["dead_weight"] == approx(166.5)
    assert annual["skate"]["weight_unit"] == "kg"
    total = fleets.one("mixed", "dead_weight", species="skate", is_total=True)
    assert annual["skate"]["dead_weight_se"] == approx(total["se"])
    # Both categories came from one haul, so they err together.
    assert total["se"] == approx(166.5 * math.sqrt(1 - 2 / 45))


def test_a_stratum_that_was_sampled_and_had_none_is_zero(fleets):
    none = fleets.one("mixed", "discard_weight", species="skate", depth="deep")
    assert (none["value"], none["se"], none["upper"]) == (0, 0, None)
    assert "none-observed" in none["flags"]


@pytest.mark.parametrize(
    ("method", "north", "south"),
    [("trips", 4 / 2 * 10, 5 / 2 * 20), ("effort", 4 / 4 * 40, 5 / 4 * 100), ("kept", 80, 25)],
)
def test_each_method_raises_by_its_own_amount(fleets, method, north, south):
    found = fleets.all("plain", "discards", species="cod", method=method)
    assert [row["value"] for row in found] == approx([north, south, north + south])


def test_weights_take_the_fisherys_unit(fleets):
    found = fleets.one("plain", "discard_weight", species="cod", method="kept", area="north")
    assert (found["value"], found["unit"]) == (approx(8 / 250 * 5000 / 0.45359237), "lb")


def test_a_rate_shared_by_strata_is_one_error(fleets):
    # Residuals are ±1 in the north and ±2.5 in the south.
    variance = 10**2 * 0.8 * 2 * 2 + 25**2 * 0.9 * 2 * 12.5
    dead = fleets.one("plain", "dead_count", species="cod", method="effort", is_total=True)
    assert dead["se"] == approx(math.sqrt(variance * (0.5**2 + 0.1**2) + (165 * 0.1) ** 2))


def test_without_a_rate_there_are_discards_and_no_deaths(fleets):
    assert fleets.all("plain", "discards", species="ray")
    assert fleets.all("plain", "dead_count", species="ray", is_total=True) == []
    assert "discards of ray have no deaths" in fleets.notes("plain")
    assert "discards assume mortality_rate VALUE --fishery plain --species ray" in fleets.notes(
        "plain"
    )


def test_an_unobserved_stratum_leaves_the_year_without_a_total(fleets):
    assert {row["area"] for row in fleets.all("thin", "discards")} == {"north", "south"}
    rows = fleets.rows("thin", "annual_discards")
    assert {(row["is_complete"], "year-incomplete" in row["flags"]) for row in rows} == {
        (False, True)
    }
    said = fleets.ledger.run("status --fishery bank --all").output
    assert said.index("None of its 30 trips") < said.index("None of its 3 trips")


def test_a_stratum_that_one_method_lacks_leaves_the_others_total_whole(fleets):
    flags = {
        row["method"]: row["flags"]
        for row in fleets.all("no landings", "discards", species="cod", area="north")
    }
    assert ["year-incomplete" in flags[method] for method in ("kept", "effort")] == [True, False]
    command = f"total --quantity released --species cod {fleets.options('no landings')} --method"
    assert fleets.ledger.rows(command, "effort")[0]["value"] == approx(40 + 125)
    assert "lack kept_all_kg" in fleets.ledger.refused(command, "kept")


def test_strata_that_share_a_pool_say_so_and_share_its_error(fleets):
    by_area = {row["area"]: row for row in fleets.all("pooled", "discards", species="cod")}
    assert by_area["west"]["value"] == approx(9 / 8 * 16)
    assert "pooled:area=4" in by_area["west"]["flags"]
    assert "pooled" not in by_area["north"]["flags"]
    # Each trip's part in its own stratum's error and in the pool's, added and then squared.
    pool = [math.sqrt((1 - 4 / 63) * 4 / 3) * (y - 9 / 4) * 24 / 8 for y in (3, 1, 5, 0)]
    own = [math.sqrt(1.6) * 10 * r for r in (1, -1)] + [
        math.sqrt(1.8) * 25 * r for r in (2.5, -2.5)
    ]
    assert by_area[None]["se"] == approx(
        math.hypot(*(a + b for a, b in zip(pool, own, strict=True)))
    )
    assert (
        "observed_trips = 4" in fleets.ledger.run("explain", by_area["west"]["estimate_id"]).output
    )


def test_unsampled_hauls_are_raised_to_and_a_trips_landings_are_not(fleets):
    # Trip a: 8 kg in two of four hauls. Its variance among hauls is 2.
    discarded = fleets.one("subsampled", "discard_weight", species="cod")
    between = (1 - 0.1) * 3 / 2 * (10**2 + 4**2 + 6**2)
    assert discarded["value"] == approx((16 + 2 + 0) / 3 * 30)
    assert discarded["se"] == approx(10 * math.sqrt(between + 0.1 * 16 * 0.5 * 2 / 2))
    assert fleets.one("subsampled", "kept_weight", species="cod")["value"] == approx(54 / 3 * 30)
    assert fleets.one("subsampled", "discard_fraction", species="cod")["value"] == approx(18 / 72)


def test_raising_by_trips_that_cross_strata_is_flagged(fleets):
    rows = fleets.all("crossing", "discard_weight", species="cod")
    assert ["trips-cross-strata" in row["flags"] for row in rows] == [True] * 3


def test_vessels_are_left_out_one_at_a_time(fleets):
    found = fleets.one("vessels", "discards", species="cod")
    without = [80 * ratio for ratio in (8 / 6, 16 / 6, 8 / 4)]
    spread = sum((one - sum(without) / 3) ** 2 for one in without)
    assert (found["value"], found["se"]) == approx((16 / 8 * 80, math.sqrt(2 / 3 * spread)))


def test_deaths_in_only_some_strata_or_species_are_no_total(fleets):
    assert fleets.one("half-rated", "dead_weight")["value"] == approx(50)
    totals = fleets.rows("half-rated", "annual_totals")
    assert [(row["species"], row["dead_weight"]) for row in totals] == [("dogfish", None)]
    discarded = fleets.one("half-rated", "discard_weight", species="dogfish", is_total=True)
    assert "year-incomplete" not in discarded["flags"]


def test_a_species_that_two_vessels_alone_caught_is_not_public(fleets):
    fleets.ledger.run(
        f"export --public {fleets.options('vessels')} --output", fleets.ledger.folder / "public.csv"
    )
    with (fleets.ledger.folder / "public.csv").open(encoding="utf-8") as file:
        values = {
            row["quantity"]: row["value"] for row in csv.DictReader(file) if row["species"] != "ray"
        }
    assert (values["discards"], float(values["sample_effort"])) == ("", 8)


def test_a_pool_counts_trips_as_the_fleet_does(fleets):
    # Every trip discards 10 in each area that it fishes.
    assert [row["value"] for row in fleets.all("part-trips", "discards", species="cod")] == approx(
        [30, 20, 50]
    )


def test_a_year_that_recorded_no_discards_or_no_kept_catch_lends_a_pool_no_zeros(fleets):
    discards = {row["year"]: row["value"] for row in fleets.all("years", "discards")}
    assert discards == approx({2030: 40, 2031: 100, 2033: (10 + 20) / 2 * 7})
    fractions = {row["year"]: row["value"] for row in fleets.all("years", "discard_fraction")}
    assert fractions == approx({2031: 0.2})


def test_the_total_of_all_species_follows_the_trips_they_share(fleets):
    [total] = fleets.ledger.rows(f"total --quantity dead_weight {fleets.options('mixed')}")
    # Dead kilograms on each trip: 7.5 and 0.3 in the shallows, 1.8 and 2.2 in the deep.
    variance = 22.5**2 * (1 - 2 / 45) * 4 * 3.6**2 + 2.5**2 * (1 - 2 / 5) * 4 * 0.2**2
    assert (total["value"], total["se"]) == approx((185.5, math.sqrt(variance)))


def test_every_version_verifies(fleets):
    assert "Everything is as it was recorded" in fleets.ledger.run("verify").output
