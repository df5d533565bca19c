"""Equations 2 to 4 on made-up interviews."""

import math

from pytest import approx

from batches import together

HEADER = "year,port,sector,target,released_circle,released_other,kept\n"
NORTH = "2020,Northport,boat,cod,6,0,2\n2020,Northport,boat,cod,0,2,4\n2020,Northbay,boat,,2,0,4\n"
SOUTH = "2020,Southport,boat,cod,0,5,5\n2020,Southport,boat,cod,5,0,0\n"
NORTH_RATE, SOUTH_RATE = 0.8 * 0.04 + 0.2 * 0.1, 0.07
REGION = {"area": "R", "estimator": "hook-rate"}


def releases(*years):
    rows = [f"{year},N,boat,{north}\n{year},S,boat,{south}" for year, north, south in years]
    return "\n".join(["year,area,sector,released", *rows])


@together
def test_ports_are_pooled_and_subareas_weighted_by_three_years_mean_share(sport):
    sport.load("interviews", HEADER + NORTH + SOUTH)
    sport.survey(releases((2017, 1, 99), (2018, 10, 90), (2019, 100, 100), (2020, 900, 100)))
    yield
    assert sport.one("mortality_rate", area="N", category=None)["value"] == approx(NORTH_RATE)
    # The north's shares are 0.1, 0.5 and 0.9.
    assert sport.one("mortality_rate", **REGION)["value"] == approx((NORTH_RATE + SOUTH_RATE) / 2)
    assert sport.flags("mortality_rate", **REGION) == {
        "doubtful:far-from-other-seasons",
        "exact:hook_mortality",
        "exact:release_share",
    }


@together
def test_a_port_in_no_subarea_does_not_stand_for_the_whole_area(sport):
    sport.load("interviews", HEADER + NORTH + SOUTH + "2020,Midport,boat,cod,0,1,0")
    sport.survey(releases((2020, 100, 100)))
    assert "(Midport): The port is in R but in none of its subareas" in (yield)
    assert sport.one("mortality_rate", **REGION)["value"] == approx((NORTH_RATE + SOUTH_RATE) / 2)


@together
def test_assumptions_that_the_derived_method_cannot_use_are_named(sport):
    sport.load("interviews", HEADER + NORTH + SOUTH)
    sport.survey(releases((2020, 100, 100)))
    sport.assume("weight_ratio 0.4", "recapture_probability 0.1 --area S")
    assert "Only the adopted method uses an assumed weight_ratio" in (yield)
    assert "unused:recapture_probability=S" in sport.flags("dead_count")


@together
def test_a_year_that_lacks_a_subarea_is_left_out_and_flagged(sport):
    sport.load("interviews", HEADER + NORTH + SOUTH)
    sport.survey(releases((2020, 900, 100)) + "\n2019,N,boat,5")
    assert "2019 lack the releases of some subareas" in (yield)
    assert sport.one("release_share", area="N")["value"] == approx(0.9)
    assert "share-years:1" in sport.flags("mortality_rate", **REGION)


@together
def test_assumed_shares_must_cover_every_subarea(sport):
    sport.load("interviews", HEADER + NORTH + SOUTH)
    sport.assume("release_share 0.3 --area N")
    assert "not for S" in (yield)


@together
def test_assumed_shares_are_scaled_to_one(sport):
    sport.load("interviews", HEADER + NORTH + SOUTH)
    sport.assume("release_share 0.3 --area N", "release_share 0.1 --area S")
    yield
    expected = 0.75 * NORTH_RATE + 0.25 * SOUTH_RATE
    assert sport.one("mortality_rate", **REGION)["value"] == approx(expected)


def load_a_south_that_released_nothing(sport):
    sport.load("interviews", HEADER + NORTH + "2020,Southport,boat,cod,0,0,3")
    sport.survey(releases((2020, 50, 50)))


@together
def test_trips_that_released_nothing_give_no_rate_and_ask_for_a_substitute(sport):
    load_a_south_that_released_nothing(sport)
    assert "substitute_area AREA --fishery test --area S" in (yield)
    assert sport.all("mortality_rate", **REGION) == []


@together
def test_a_substitute_lends_its_rate_and_its_error(sport):
    load_a_south_that_released_nothing(sport)
    sport.assume("substitute_area N --area S")
    yield
    region = sport.one("mortality_rate", **REGION)
    # Borrowing adds no information, so the error is the lender's.
    assert region["se"] == approx(sport.one("mortality_rate", area="N", category=None)["se"])
    assert "substitute:S=N" in sport.flags("dead_count")


@together
def test_a_subarea_that_released_nothing_needs_no_samples(sport):
    sport.load("interviews", HEADER + NORTH)
    sport.survey(releases((2020, 50, 0)))
    yield
    assert sport.one("mortality_rate", **REGION)["value"] == approx(NORTH_RATE)


@together
def test_excluded_targets_and_unrecorded_hooks_are_left_out(sport):
    extra = "2020,Southport,boat,Shark,0,90,0\n2020,Southport,boat,cod,,,1"
    sport.load("interviews", HEADER + SOUTH + extra)
    sport.assume("excluded_targets 'tuna, shark'")
    yield
    assert sport.one("mortality_rate", category="Southport")["value"] == approx(SOUTH_RATE)
    assert "hook-type-missing" in sport.flags("mortality_rate", category="Southport")


@together
def test_the_bootstrap_resamples_trips_and_not_fish(sport):
    sport.load("interviews", HEADER + SOUTH * 50)
    yield
    # Each of 100 trips is wholly one hook type or the other, so the mix is binomial in trips.
    rate = sport.one("mortality_rate", category="Southport")
    assert rate["se"] == approx(0.06 * math.sqrt(0.25 / 100), rel=0.08)


@together
def test_a_hook_mortalitys_own_error_is_carried(sport):
    sport.load("interviews", HEADER + "2020,Southport,boat,cod,1,1,0\n" * 5)
    sport.assume("hook_mortality 0.1 --category other --se 0.02")
    yield
    assert sport.one("mortality_rate", category="Southport")["se"] == approx(0.01, rel=0.08)


@together
def test_tallies_and_single_trips_have_no_error(sport):
    rows = "2020,Southport,boat,9,9,4\n2020,Southport,boat,3,1,1\n2020,Northport,boat,3,1,1"
    sport.load("interviews", "year,port,sector,released_circle,released_other,trips\n" + rows)
    yield
    found = {row["category"]: (row["se"], row["flags"]) for row in sport.all("mortality_rate")}
    assert found["Southport"] == (None, "no-se:tally")
    assert found["Northport"] == (None, "no-se:one-trip")


def test_a_season_without_hook_counts_says_so_and_still_gives_the_released_share(sport):
    text = "year,port,sector,released,kept\n2020,Southport,boat,3,1\n2020,Northport,boat,1,3"
    assert "no releases by hook type" in sport.load("interviews", text).stderr
    assert "by hook type" in sport.estimate()
    share = sport.one("released_share_of_catch", category="interviews")
    # The residuals are 1 and -1: sqrt(2 / 1 * 2) / 8.
    assert (share["value"], share["se"]) == approx((0.5, 0.25))


@together
def test_an_area_with_no_samples_anywhere_in_it_can_borrow(sport):
    sport.load("interviews", HEADER + NORTH)
    sport.load("lengths", "year,port,sector,length_cm\n2020,Northport,boat,100")
    sport.survey("year,area,sector,harvest,released\n2020,Lake,boat,50,1000")
    sport.assume("substitute_area N --area Lake")
    yield
    assert sport.one("dead_count", area="Lake")["value"] == approx(1000 * NORTH_RATE)
    assert sport.one("harvest_weight", area="Lake")["value"] == approx(50 * 10)
