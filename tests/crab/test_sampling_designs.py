"""Ways of sampling that a plain expansion gets wrong. All the data, cases/ too, are made up."""

import math
import re
from pathlib import Path
from statistics import pvariance, variance

import pytest
from pytest import approx

import discards

CASES = Path(__file__).parent / "cases"
T_2 = 4.302653
"""Student's t on 2 degrees of freedom."""

# Three of six trips, with 3 of 12 pots sampled on each. Every pot keeps 10 crab.
BY_TRIP = {("A", 1): [1, 2, 6], ("A", 2): [4, 9, 8], ("B", 1): [10, 15, 17]}
POTS = "vessel,trip,pot,sublegal,legal_discarded,legal_retained\n" + "\n".join(
    f"{vessel},{trip},{pot},{crab},0,10"
    for (vessel, trip), pots in BY_TRIP.items()
    for pot, crab in enumerate(pots)
)
TICKETS = "vessel,trip,pot_lifts,retained\n" + "\n".join(
    f"{vessel},{trip},12,120" for vessel in "ABC" for trip in (1, 2)
)
TWO_STAGE = 2 * math.sqrt(
    (1 - 3 / 6) * 3 * variance([4 * sum(pots) for pots in BY_TRIP.values()])
    + 3 / 6 * sum(12**2 * (1 - 3 / 12) * variance(pots) / 3 for pots in BY_TRIP.values())
)
TALLY = "pot_lifts,sublegal,legal_discarded,legal_retained,discarded_lb\n10,30,10,50,60"
FLEET = "pot_lifts,retained\n100,400"
BOATS = "vessel,trip,pot_lifts,sublegal,legal_discarded,legal_retained\n" + "\n".join(
    f"{vessel},{trip},{pots},{crab},0,{kept}"
    for vessel, pots, crab, kept in [("A", 10, 10, 50), ("B", 20, 60, 40), ("C", 10, 50, 30)]
    for trip in range(4)
)
MANY_BOATS = "vessel,trip,pot_lifts,retained\n" + "\n".join(
    f"{vessel},{trip},{20 if vessel == 'B' else 10},{ {'A': 50, 'B': 40}.get(vessel, 30) }"
    for vessel in "ABCDEFGHIJKL"
    for trip in range(4)
)
BIASES = {(16, 28): True, (16, 22): False, (4, 40): False}
"""Observed trips and a long trip's pots; and whether pooling them is flagged."""


def files(name):
    return [(CASES / f"{name}.{kind}.csv").read_text() for kind in ("pots", "tickets")]


def short_and_long_trips(observed, long_trips_lift):
    """Half of a fleet's trips, one pot a row. Short ones lift 20 pots, and discard 2 or 18."""
    lifts = [(20, long_trips_lift)[trip % 2] for trip in range(2 * observed)]
    crab = [(2, 22, 18, 38)[trip % 4] for trip in range(observed)]
    pots = [f"{trip},{pot},{own},0" for trip, own in enumerate(crab) for pot in (1, 2)]
    return (
        "\n".join(["trip,pot,sublegal,legal_discarded", *pots]),
        "\n".join(["trip,pot_lifts", *(f"{trip},{own}" for trip, own in enumerate(lifts))]),
    )


def pots_in(*areas):
    """Six trips an area, each with 5 pots that hold 20 small crab and 50 kept, of 3 lb each."""
    rows = [f"{area},{area}{trip},5,20,0,50,150" for area in areas for trip in range(6)]
    header = "area,trip,pot_lifts,sublegal,legal_discarded,legal_retained,retained_lb"
    return "\n".join([header, *rows])


def tallies(**areas):
    rows = [f"{area},{amounts}" for area, amounts in areas.items()]
    return "\n".join(["area,pot_lifts,retained,retained_lb", *rows])


BOTH, LANDED, IN_KG = pots_in("east", "west"), "100,1000,3000", "100,1000,1361"
# The files; the discards, at 4 a pot; and the flag and note that they must have, if any.
FITS = {
    "fitting": (BOTH, tallies(east=LANDED, west=LANDED), 800, None, ""),
    "subareas": (BOTH, tallies(sound=LANDED), 400, None, ""),
    "west unticketed": (BOTH, tallies(east=LANDED), 400, "fleet-incomplete", "lack 6 of 12"),
    "west unobserved": (
        pots_in("east"),
        tallies(east=LANDED, west=LANDED),
        800,
        "unobserved-places",
        "About 50% of the fishing",
    ),
    "west in kg": (
        BOTH,
        tallies(east=LANDED, west=IN_KG),
        800,
        "files-disagree:weight-per-animal",
        "0.45 times the weight per animal that observers recorded, in west",
    ),
    "pot hours": (
        BOTH,
        tallies(sound="2400,1000,3000"),
        9600,
        "files-disagree:catch-per-pot",
        "0.042 times the catch per pot",
    ),
}


@pytest.fixture(scope="module")
def cases(new_seasons):
    seasons = new_seasons("handling_mortality 0.2", "preferred_method lnr")
    add, raised = seasons.add, "trip_weighting raised"
    for name in ("long-trips", "unsampled-pots"):
        add(name, *files(name))
        add(f"{name} raised", *files(name), raised)
    for name in ("two-areas", "no-ticket", "zero-pounds"):
        add(name, *files(name))
    add("two-areas by area", *files("two-areas"), "strata area")
    add("unobserved-area", *files("unobserved-area"), "strata area")
    add("observed-zero", *files("observed-zero"), "strata sector")
    add("females", *files("females"), "handling_mortality 0.5")
    add("two stages", POTS, TICKETS)
    seasons.fishery.load("areas", "area,parent\nsound,\neast,sound\nwest,sound")
    for name, (pots, tickets, *_) in FITS.items():
        add(name, pots, tickets)
    dated = [f"{vessel},2020-07-0{day},12,120" for vessel in "ABC" for day in (1, 2)]
    landings = "\n".join(["vessel,date,pot_lifts,retained", *dated])
    add("landings", POTS, landings.replace("2020", str(2001 + len(seasons.years))))
    first_pots = re.sub(r"(?m)^B(?=,1,[12])", "", POTS).replace("B,", "C,").replace("A,1,", "A,3,")
    add("vessel on first pot", first_pots, TICKETS.replace("A,1,", "A,3,"))
    add("whose trip", re.sub(r"(?m)^B(?=,1,[12])", "", POTS), TICKETS)
    add("nothing to raise to", POTS, FLEET, raised)
    add("few vessels", BOATS, MANY_BOATS)
    add("by vessel", BOATS, MANY_BOATS, "sampling_unit vessel")
    add("respelled", BOATS.replace("A,0,", "F/V A,0,"), MANY_BOATS, "sampling_unit vessel")
    add("alike", "trip,pot_lifts,sublegal,legal_discarded\n1,5,10,0\n2,5,10,0", FLEET)
    add("tally", TALLY, FLEET)
    trips = [f"{area},{area}{trip},5" for area in "nesw" for trip in (1, 2)]
    add(
        "shared rate",
        "\n".join(
            ["area,trip,pot_lifts,sublegal,legal_discarded", *(f"{t},50000,0" for t in trips)]
        ),
        "\n".join(["area,trip,pot_lifts", *trips]),
        "strata area",
        "handling_mortality 0.9 --se 0.1",
    )
    for design in BIASES:
        add(design, *short_and_long_trips(*design))
    return seasons.estimate()


def test_long_trips_are_flagged_when_pooled_and_right_when_raised(cases):
    pooled, raised = cases["long-trips"], cases["long-trips raised"]
    assert pooled.one("discards", "lnr")["value"] == approx(216_000)
    assert "uneven-sampling" in pooled.flags("dead_count", "lnr")
    assert "302,400" in pooled.notes()
    assert "discards assume trip_weighting raised" in pooled.notes()
    assert list(raised.by_method("discards").values()) == approx([302_400] * 5)
    assert not raised.flags("discards", "lnr")


@pytest.mark.parametrize(("design", "is_flagged"), BIASES.items())
def test_a_bias_under_a_standard_error_is_flagged_if_it_is_no_chance_and_matters(
    cases, design, is_flagged
):
    # Short trips discard 10 crab a pot and long ones 30. Pooled, that is 20.
    observed, long = design
    found = cases[design].one("discards", "lnr")
    bias = observed * (10 * 20 + 30 * long) - found["value"]
    # Residuals of ±18 and ±2 go with the weights 1.56 standard deviations in 4 trips, 3.1 in 16.
    assert 0 < bias < found["se"]
    assert (bias > 0.4 * found["se"]) == (long > 22)
    assert ("uneven-sampling" in cases[design].flags("discards", "lnr")) == is_flagged


def test_unsampled_pots_are_raised_and_never_leave_an_error_of_zero(cases):
    for name, pounds in {"unsampled-pots": 220, "unsampled-pots raised": 140}.items():
        found = cases[name].one("discard_weight", "lnr-lb")
        assert found["value"] == approx(pounds)
        assert found["se"] > 0


def test_a_trip_that_fishes_two_areas_is_one_source_of_error(cases):
    for name in ("two-areas", "two-areas by area"):
        total = cases[name].one("discards", "lnr", area=None)
        assert (total["value"], total["se"]) == approx((2000, 489.898))


def test_observed_trips_without_a_ticket_are_named_and_flagged(cases):
    crab = cases["no-ticket"]
    assert crab.one("discards", "lnr")["value"] == approx(3718)
    assert all(
        "observed-trip-without-ticket" in row["flags"] for row in crab.rows(quantity="discards")
    )
    assert [trip for trip in range(10) if f"trip {trip} of" in crab.notes()] == [5, 6, 7, 8, 9]


def test_an_observed_zero_is_a_zero(cases):
    rows = cases["observed-zero"].rows(quantity="discard_weight", method="lnr-lb")
    assert {row["sector"]: row["value"] for row in rows} == {"trap": 0, "trawl": 500, None: 500}
    assert cases["observed-zero"].one("discard_weight", "sub-lb", sector="trap")["upper"] is None


def test_crab_cannot_weigh_nothing(cases):
    for method in ("lnr", "lnr-lb"):
        assert cases["zero-pounds"].one("dead_weight", method)["value"] == approx(5400)
        assert "zero-weight" in cases["zero-pounds"].flags("dead_weight", method)


def test_females_have_figures_of_their_own(cases):
    crab = cases["females"]
    quantities = ("discards", "dead_count", "female_discards", "female_dead_count")
    assert [crab.one(name, "lnr")["value"] for name in quantities] == [200, 100, 600, 300]
    assert [row["released"] for row in crab.rows("annual_discards")] == [200]


def test_a_year_with_an_unobserved_area_has_no_total(cases):
    crab = cases["unobserved-area"]
    years = crab.fishery.ledger.rows("sql --query discards-by-year")
    [year] = [row for row in years if row["year"] == crab.year]
    assert (year["released"], year["dead_count"]) == (None, None)
    assert [gap["area"] for gap in crab.rows("annual_gaps")] == ["s"]


@pytest.mark.parametrize("name", ["two stages", "landings", "vessel on first pot"])
def test_pots_within_trips_add_the_second_term_to_every_method(cases, name):
    # Landings name no trip, so each observed trip is given the fleet's mean of 12 pots.
    assert list(cases[name].by_method("discards", "se").values()) == approx([TWO_STAGE] * 5)
    assert not cases[name].flags("discards", "lnr")


def test_limits_are_on_the_log_scale_and_for_a_subtraction_on_the_total_catch(cases):
    for method, landed in {"lnr": 0, "sub": 720}.items():
        found = cases["two stages"].one("discards", method)
        reach = math.exp(T_2 * TWO_STAGE / (576 + landed))
        limits = [max((576 + landed) * factor - landed, 0) for factor in (1 / reach, reach)]
        assert [found["lower"], found["upper"]] == approx(limits, rel=1e-5)


def test_trips_that_match_no_ticket_are_pooled_and_said_to_be(cases):
    crab = cases["nothing to raise to"]
    assert crab.one("discards", "lnr")["value"] == approx(8 * 100)
    assert "not-raised" in crab.flags("discards", "lnr")


def test_trips_from_few_vessels_are_flagged_until_vessels_are_the_unit(cases):
    assert "few-vessels" in cases["few vessels"].flags("discards", "lnr")
    assert "discards assume sampling_unit vessel" in cases["few vessels"].notes()
    crab = cases["by vessel"]
    assert not crab.flags("discards", "lnr")
    errors = crab.by_method("discards", "se")
    assert errors["lnr"] == approx(520 * math.sqrt(2 * pvariance([110 / 30, 60 / 20, 70 / 30])))
    assert errors["ratio"] == approx(1560 * math.sqrt(2 * pvariance([110 / 70, 60 / 80, 70 / 90])))
    assert crab.one("observed_vessel_cpue")["se"] == approx(
        math.sqrt(2 * pvariance([70 / 30, 80 / 20, 90 / 30]))
    )


def test_two_spellings_of_a_vessel_are_one_sampling_unit(cases):
    error = 520 * math.sqrt(2 * pvariance([110 / 30, 60 / 20, 70 / 30]))
    assert cases["respelled"].one("discards", "lnr")["se"] == approx(error)


def test_pots_that_could_be_either_vessels_trip_are_flagged(cases):
    assert "unclear-trips" in cases["whose trip"].flags("discards", "lnr")


def test_trips_that_agree_exactly_are_not_taken_for_a_census(cases):
    assert "no-spread" in cases["alike"].flags("discards", "lnr")


def test_the_command_that_comes_with_a_tally_gives_it_intervals(cases):
    crab = cases["tally"]
    assert "no-se:tally" in crab.flags("dead_weight", "lnr")
    [command] = [n["remedy"] for n in crab.rows("current_notes") if "tally_cv" in str(n["remedy"])]
    crab.fishery.ledger.run(command.removeprefix("discards ").replace("VALUE", "0.25"))
    crab.fishery.estimate(f"observer-expansion --year {crab.year}")
    for quantity, method in [
        ("discards", "ratio"),
        ("dead_weight", "lnr"),
        ("dead_weight", "lnr-lb"),
    ]:
        found = crab.one(quantity, method)
        assert found["se"] == approx(0.25 * found["value"])
        assert found["lower"] == approx(found["value"] / math.exp(1.959964 * 0.25))
    assert crab.one("discards", "sub")["se"] == approx(0.25 * 9 * 100)


def test_a_rate_that_strata_share_is_one_error(cases):
    crab = cases["shared rate"]
    total = crab.one("dead_count", "lnr", area=None)
    assert (total["value"], total["se"], total["upper"]) == approx((360_000, 40_000, 400_000))
    summed = discards.total(quantity="dead_count", year=crab.year, db=crab.fishery.ledger.path)
    assert list(summed["se"]) == approx([40_000])


@pytest.mark.parametrize("name", FITS)
def test_files_that_do_not_fit_each_other_flag_the_figure_and_leave_it_as_it_is(cases, name):
    crab, (*_, discards, flag, note) = cases[name], FITS[name]
    assert crab.one("discards", "lnr")["value"] == approx(discards)
    grave = ("fleet-incomplete", "unobserved-places", "files-disagree")
    flags = [one for one in crab.flags("dead_count", "lnr") if one.startswith(grave)]
    assert flags == [flag] * bool(flag)
    assert note in crab.notes()
    assert "in common" not in crab.notes()
