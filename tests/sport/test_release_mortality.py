"""Equation 1 on made-up surveys."""

import math

from pytest import approx

from batches import together

HEADER = "year,area,sector,source,harvest,released,released_se\n"
REGION = "2020,R,boat,mail,500,1000,100\n"
NORTH, SOUTH = "2020,N,boat,mail,200,600,30\n", "2020,S,boat,mail,300,400,40\n"
INTERVIEWS = """year,port,sector,released_circle,released_other
    2020,Northport,boat,5,0
    2020,Northport,boat,0,5
    2020,Southport,boat,8,0
    2020,Southport,boat,0,8"""
TWO_SOURCES = HEADER + REGION + "2020,R,boat,Logbook,600,2000,"
CATCH = "year,catch,catch_se,harvest,harvest_se,released_se\n2020,1500,100,500,40,"
# These imply correlations of (2500 + 900 - 1600) / 3000 = 0.6 and 1.
EARLIER_CATCHES = "\n2018,1500,50,500,30,40\n2019,1500,50,500,30,20"
RECAPTURES = ("mortality_rate 0.05", "recapture_probability 0.05", "max_recaptures 2")


def test_one_rate_gives_a_count_with_an_error_and_no_talk_of_hooks(sport):
    sport.survey("year,released,released_se\n2020,1000,100")
    sport.assume("mortality_rate 0.15")
    said = sport.estimate()
    dead = sport.one("dead_count")
    assert (dead["value"], dead["se"], dead["upper"]) == approx((150, 15, 179.4), abs=0.01)
    assert dead["flags"] == "exact:mortality_rate"
    assert sport.all("dead_weight") == []
    assert "hook" not in said
    assert "derived" not in said


@together
def test_without_a_rate_the_releases_stand_and_the_deaths_are_unknown(sport):
    sport.survey(HEADER + REGION)
    assert "discards assume mortality_rate" in (yield)
    assert (sport.annual("released"), sport.annual("dead_count")) == (1000, None)


@together
def test_weights_give_removals_and_shares_of_the_harvest(sport):
    sport.survey(HEADER + REGION)
    sport.assume("mortality_rate 0.1", "harvest_mean_weight 20", "weight_ratio 0.5")
    yield
    expected = {
        "dead_weight": 1000 * 0.1 * 20 * 0.5,
        "total_removals": 500 * 20 + 1000,
        "dead_weight_share": 1000 / (500 * 20),
        "dead_count_share": 100 / 500,
    }
    assert {quantity: sport.one(quantity)["value"] for quantity in expected} == approx(expected)


@together
def test_an_areas_own_row_is_used_and_its_subareas_are_not_counted_again(sport):
    sport.survey(HEADER + REGION.replace("1000", "1003") + NORTH + SOUTH)
    sport.assume("mortality_rate 0.1")
    yield
    assert sport.one("dead_count")["value"] == approx(100.3)
    assert sport.annual("released") == 1003


@together
def test_without_its_own_row_an_area_is_the_sum_of_its_subareas(sport):
    sport.survey(HEADER + NORTH + SOUTH)
    sport.assume("mortality_rate 0.1")
    yield
    released = sport.one("released", area="R")
    assert (released["value"], released["se"]) == approx((1000, 50))


@together
def test_a_missing_subarea_leaves_the_area_without_a_total(sport):
    sport.survey(HEADER + NORTH)
    sport.assume("mortality_rate 0.1")
    assert "South" in (yield)
    assert [row["area"] for row in sport.all("dead_count")] == ["N"]
    assert [(row["area"], row["sector"]) for row in sport.view("annual_gaps")] == [("R", "boat")]
    assert sport.annual("dead_count") is None


@together
def test_a_subareas_rate_is_used_where_the_survey_has_subareas(sport):
    sport.survey(HEADER + REGION + NORTH + SOUTH)
    sport.assume("mortality_rate 0.1", "mortality_rate 0.5 --area S")
    yield
    assert sport.one("dead_count", area="R", is_total=True)["value"] == approx(60 + 200)
    assert sport.annual("dead_count") == approx(260)


@together
def test_a_subareas_rate_that_cannot_be_used_is_said_and_flagged(sport):
    sport.survey(HEADER + REGION)
    sport.assume("mortality_rate 0.1", "mortality_rate 0.5 --area S")
    assert "mortality_rate for area S is not used" in (yield)
    assert "unused:mortality_rate=S" in sport.flags("dead_count")


@together
def test_a_sectors_rate_is_said_to_be_unused_where_the_survey_has_no_sectors(sport):
    sport.survey("year,released\n2020,1000")
    sport.assume("mortality_rate 0.1", "mortality_rate 0.5 --sector shore")
    assert "not divided by sector" in (yield)
    assert "unused:mortality_rate=shore" in sport.flags("dead_count")


@together
def test_rows_for_the_whole_fishery_and_for_all_sectors_are_not_counted_twice(sport):
    sport.survey(HEADER + REGION + "2020,R,,mail,500,1000,100\n2020,,boat,mail,500,1000,100")
    sport.assume("mortality_rate 0.1")
    assert "all sectors is not used" in (yield)
    assert sport.annual("dead_count") == approx(100)


@together
def test_a_stratum_with_no_releases_marks_the_rest_of_its_year(sport):
    sport.survey(HEADER + REGION + "2020,R,shore,mail,50,,\n2021,R,boat,mail,5,10,")
    sport.assume("mortality_rate 0.1")
    yield
    flags = {row["year"]: row["flags"] for row in sport.view("annual_discards")}
    assert "year-incomplete" in flags[2020]
    assert "year-incomplete" not in flags[2021]


@together
def test_a_rate_for_some_subareas_leaves_the_areas_deaths_unknown_but_in_sight(sport):
    sport.survey(HEADER + "2020,N,boat,mail,1,300,\n2020,S,boat,mail,1,700,")
    sport.assume("mortality_rate 0.1 --area N")
    yield
    [row] = sport.view("annual_discards")
    assert (row["area"], row["released"], row["dead_count"]) == ("R", 1000, None)


@together
def test_two_sources_wait_for_a_choice(sport):
    sport.survey(TWO_SOURCES)
    sport.assume("mortality_rate 0.1")
    assert "discards assume survey_source" in (yield)
    assert sport.all("dead_count") == []
    shares = {row["category"]: row["value"] for row in sport.all("released_share_of_catch")}
    assert shares == approx({"mail": 1000 / 1500, "logbook": 2000 / 2600})


@together
def test_a_source_is_chosen_in_any_letter_case(sport):
    sport.survey(TWO_SOURCES)
    sport.assume("mortality_rate 0.1", "survey_source LOGBOOK")
    yield
    assert sport.annual("dead_count") == approx(200)


@together
def test_choosing_a_source_keeps_the_years_that_have_only_another(sport):
    sport.survey(HEADER + REGION + "2021,R,boat,mail,1,1,\n2021,R,boat,logbook,600,2000,")
    sport.assume("mortality_rate 0.1", "survey_source logbook")
    assert "estimates of 2020 are all from mail" in (yield)
    dead = {row["year"]: row for row in sport.all("dead_count")}
    assert (dead[2020]["value"], dead[2021]["value"]) == approx((100, 200))
    chosen = sport.ledger.sql("FROM estimate_assumptions WHERE name = 'survey_source'")
    resting = {row["estimate_id"] for row in chosen}
    assert dead[2021]["estimate_id"] in resting
    assert dead[2020]["estimate_id"] not in resting


@together
def test_a_rates_error_is_shared_by_the_sectors_of_a_total(sport):
    sport.survey(HEADER + REGION + "2020,R,shore,mail,100,3000,200")
    sport.assume("mortality_rate 0.1 --se 0.02")
    yield
    variance = 100**2 + 200**2
    expected = math.sqrt(4000**2 * 0.02**2 + 0.1**2 * variance + 0.02**2 * variance)
    total = sport.one("dead_count", is_total=True)
    assert (total["value"], total["se"]) == approx((400, expected))
    assert sport.annual("dead_count") == approx(400)


@together
def test_a_sector_without_a_rate_leaves_the_area_without_a_total(sport):
    sport.survey(HEADER + REGION + "2020,R,shore,mail,100,3000,200")
    sport.assume("mortality_rate 0.1 --sector boat")
    yield
    assert [row["sector"] for row in sport.all("dead_count")] == ["boat"]


@together
def test_a_rate_adopted_from_an_estimate_brings_its_error(sport):
    sport.load("interviews", INTERVIEWS)
    sport.survey("year,released\n2031,1000")
    yield
    rate = sport.one("mortality_rate", category="Northport")
    sport.assume(f"mortality_rate --from-estimate {rate['estimate_id']} --years 2031")
    yield
    dead = sport.one("dead_count")
    assert (dead["value"], dead["se"]) == approx((70, 1000 * rate["se"]))
    assert dead["flags"] == "exact:hook_mortality, exact:released"


@together
def test_the_error_of_catch_less_harvest_needs_a_correlation(sport):
    sport.survey(CATCH)
    sport.assume("mortality_rate 0.1 --se 0.01")
    assert "catch_harvest_correlation" in (yield)
    assert (sport.one("dead_count")["se"], sport.flags("dead_count")) == (None, {"no-se:released"})


@together
def test_years_with_all_three_errors_lend_their_mean_correlation(sport):
    sport.survey(CATCH + EARLIER_CATCHES)
    yield
    assert sport.one("released", year=2020)["se"] == approx(math.sqrt(11_600 - 0.8 * 8000))


@together
def test_an_assumed_correlation_beats_that_of_other_years(sport):
    sport.survey(CATCH + EARLIER_CATCHES)
    sport.assume("catch_harvest_correlation 0.5")
    yield
    assert sport.one("released", year=2020)["se"] == approx(math.sqrt(11_600 - 0.5 * 8000))


@together
def test_repeated_capture_waits_for_all_its_assumptions(sport):
    sport.survey("year,released\n2020,10525")
    sport.assume(*RECAPTURES)
    assert "recapture_mortality_factor" in (yield)
    assert sport.all("dead_count") == []


@together
def test_repeated_capture_raises_the_rate_once_all_its_assumptions_are_set(sport):
    sport.survey("year,released\n2020,10525")
    sport.assume(*RECAPTURES, "recapture_mortality_factor 2")
    yield
    assert sport.one("dead_count")["value"] == approx(555)  # Appendix 2
    assert "repeated-capture" in sport.flags("dead_count")


def load_two_methods(sport):
    sport.survey(HEADER + REGION + NORTH + SOUTH)
    sport.load("interviews", INTERVIEWS)
    sport.assume("mortality_rate 0.1", "mortality_rate 0.5 --area S")


@together
def test_the_derived_method_alone_gives_the_years_deaths(sport):
    sport.survey(HEADER + REGION + NORTH + SOUTH)
    sport.load("interviews", INTERVIEWS)
    yield
    assert sport.annual("dead_count") == approx(70)


@together
def test_two_methods_are_never_added_together(sport):
    load_two_methods(sport)
    yield
    [row] = sport.view("annual_discards")
    assert row["dead_count"] is None
    assert (row["dead_count_lowest"], row["dead_count_highest"]) == approx((70, 260))


@together
def test_the_preferred_of_two_methods_gives_the_years_deaths(sport):
    load_two_methods(sport)
    sport.assume("preferred_method adopted")
    yield
    assert sport.annual("dead_count") == approx(260)


def test_a_catch_alone_gives_no_releases(sport):
    sport.survey("year,catch\n2020,1000")
    sport.assume("mortality_rate 0.1")
    assert "neither released" in sport.ledger.refused("estimate release-mortality")


@together
def test_a_preliminary_survey_marks_what_rests_on_it(sport):
    sport.survey("year,released,status\n2020,1000,PRELIMINARY")
    sport.assume("mortality_rate 0.1")
    yield
    assert "preliminary" in sport.flags("dead_count")


@together
def test_repeated_capture_gives_the_rest_of_appendix_2_and_kills_no_fish_twice(sport):
    cases = [(0.05, 0.05, 1, 1), (0.05, 0.05, 2, 1), (0.05, 0.05, 1, 2), (0.6, 0.5, 2, 1)]
    sport.survey("year,released\n2020,10500\n2021,10500\n2022,10525\n2023,15000")
    for year, (rate, chance, factor, most) in enumerate(cases, 2020):
        sport.assume(
            f"mortality_rate {rate} --se 0.01 --years {year}",
            f"recapture_probability {chance} --years {year}",
            f"recapture_mortality_factor {factor} --years {year}",
            f"max_recaptures {most} --years {year}",
        )
    yield
    dead = {row["year"]: row["value"] for row in sport.all("dead_count")}
    assert dead == approx({2020: 525, 2021: 550, 2022: 526.25, 2023: 6000 + 5000})
    # Every recaptured fish dies whatever the rate, so only the first release carries its error.
    assert sport.one("adjusted_mortality_rate", year=2023)["se"] == approx(0.01 / 1.5)
