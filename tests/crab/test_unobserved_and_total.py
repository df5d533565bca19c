"""Seasons without observers, and total catch against the limit. The data are made up."""

import math
from statistics import stdev

import pytest
from pytest import approx

HEADER = "year,pot_lifts,sublegal,legal_discarded,legal_retained,discarded_lb,retained_lb"
# Discards are 2, 4 and 9 lb a pot, where the fleet keeps 10, 20 and 30.
POTS = f"""{HEADER}
    2001,10,20,0,30,20,100
    2002,10,40,0,60,40,200
    2003,10,90,0,90,90,300"""
TICKETS = """year,pot_lifts,retained,retained_lb,observed
    2001,100,300,1000,yes
    2002,100,600,2000,yes
    2003,100,900,3000,yes
    2004,200,1500,5000,no"""
AVERAGE_SE = stdev([2, 4, 9]) * math.sqrt(1 + 1 / 3)
T_2 = 4.302653


@pytest.fixture(scope="module")
def predicted(shared_fishery):
    """2004's limit is the upper end of one method's interval, and 2001's lacks a part."""
    crab = shared_fishery()
    crab.load("pot-lifts", POTS)
    crab.load("fish-tickets", TICKETS)
    crab.assume(
        "handling_mortality 0.5",
        f"catch_limit {5000 + 500 * math.exp(T_2 * AVERAGE_SE / 5)} --years 2004",
        "abc_buffer 0.6 --years 2001",
        "retained_ofl 2000 --years 2001",
    )
    crab.said = crab.estimate()
    return crab


@pytest.fixture
def seasons(predicted, tmp_path):
    return predicted.copy_to(tmp_path)


@pytest.fixture(scope="module")
def restated(predicted, tmp_path_factory):
    """With a lower limit and other removals for 2004, and the rest of 2001's limit."""
    crab = predicted.copy_to(tmp_path_factory.mktemp("restated"))
    crab.assume(
        "catch_limit 5600 --years 2004",
        "other_removals 200 --years 2004",
        "discard_ofl 400 --years 2001",
        "projected_ratio 0.04 --years 2001",
    )
    crab.estimate()
    return crab


def test_an_average_has_the_prediction_interval_of_its_years(predicted):
    dead = predicted.one("dead_weight", "average-lnr")
    reach = math.exp(T_2 * AVERAGE_SE / 5)
    expected = [0.5 * 200 * AVERAGE_SE, 500 / reach, 500 * reach]
    assert [dead["se"], dead["lower"], dead["upper"]] == approx(expected, rel=1e-5)


def test_a_regression_has_the_prediction_interval_of_its_line(predicted):
    # The line -2 + 0.35 x leaves 0.5, -1 and 0.5, on one degree of freedom; x is 25, of 10 to 30.
    rate = predicted.one("discard_cpue_lb", category="regression")
    assert rate["se"] == approx(math.sqrt(1.5 * (1 + 1 / 3 + 5**2 / 200)))
    slope = predicted.one("slope", category="discard_cpue_lb")
    assert slope["se"] == approx(math.sqrt(1.5 / 200))
    # The observed vessels are the fleet, so their line fits perfectly and shows no scatter.
    assert "no-se:unobserved" in predicted.flags("dead_weight", "regression-lnr2")


def test_the_chance_of_passing_the_limit_follows_the_interval(predicted):
    chances = predicted.by_method("probability_over_limit")
    assert chances["average-lnr"] == approx(0.025, rel=1e-4)
    assert "regression-lnr2" not in chances
    assert "no probability_over_limit for regression-lnr2" in predicted.notes()


def test_only_the_unobserved_year_is_predicted_and_each_method_is_tested(predicted):
    seasons, said = predicted, predicted.notes()
    assert {row["year"] for row in seasons.rows(estimator="unobserved-season")} == {2004}
    dead = seasons.by_method("dead_weight", year=2004)
    assert len(dead) == 14
    assert dead["average-lnr"] == approx(0.5 * 5 * 200)
    assert dead["average-lb-lnr"] == approx(0.5 * (0.2 + 0.2 + 0.3) / 3 * 5000)
    assert dead["regression-lnr"] == approx(0.5 * (-2 + 0.35 * 25) * 200)
    # Held out, the years are given 6.5, 5.5 and 3 lb a pot.
    errors = [0.5 * 100 * error for error in (6.5 - 2, 5.5 - 4, 3 - 9)]
    rmse = seasons.by_method("loo_rmse")
    assert rmse["average-lnr"] == approx(math.sqrt(sum(error**2 for error in errors) / 3))
    assert "regression-lnr" not in rmse
    assert "loo_rmse for regression-lnr," in said
    assert "no sizes of males in a trawl survey" in said
    assert "discards assume projected_ratio" in said


def test_a_newly_observed_year_makes_new_versions_of_what_rests_on_it(seasons):
    seasons.load("pot-lifts", f"{HEADER}\n2005,10,10,0,30,10,100")
    seasons.load("fish-tickets", "year,pot_lifts,retained,retained_lb\n2005,100,300,1000")
    seasons.estimate()
    dead = seasons.one("dead_weight", "average-lnr")
    assert (dead["version"], dead["value"]) == (2, approx(0.5 * (2 + 4 + 9 + 1) / 4 * 200))
    again = {(row["estimator"], row["year"]) for row in seasons.rows("versions", version=2)}
    assert again == {("unobserved-season", 2004), ("total-catch", 2004)}


def test_an_observed_year_that_cannot_be_averaged_is_named_and_flagged(seasons):
    seasons.load("pot-lifts", "year,pot_lifts,sublegal,legal_discarded\n2005,10,10,0")
    seasons.load("fish-tickets", "year,pot_lifts,retained,retained_lb\n2005,100,300,1000")
    assert "leave out the observers' data of 2005" in seasons.estimate()
    flags = seasons.by_method("dead_weight", "flags", year=2004)
    assert "excludes:incomplete-years" in flags["average-lnr"]
    assert "excludes:incomplete-years" in flags["regression-lnr"]
    assert seasons.one("dead_weight", "average-lnr")["value"] == approx(0.5 * 5 * 200)


def test_a_rate_for_one_sector_marks_the_whole_fisherys_deaths_as_not_using_it(seasons):
    seasons.assume("handling_mortality 0.9 --sector winter --add-codes")
    assert "predicted for the whole fishery" in seasons.estimate()
    unused = "unused:handling_mortality=winter"
    assert unused in seasons.one("total_catch", "average-lnr")["flags"]
    assert unused in seasons.one("dead_weight", "lnr", year=2001)["flags"]
    assert unused not in seasons.one("discards", "lnr", year=2001)["flags"]


def test_late_observer_data_replace_the_predictions(seasons):
    seasons.load("pot-lifts", f"{HEADER}\n2004,10,10,0,30,10,100")
    seasons.estimate()
    assert not seasons.rows(estimator="unobserved-season")
    assert set(seasons.by_method("total_catch", year=2004)) >= {"lnr", "sub-lb"}


def test_a_trawl_survey_and_the_assessments_ratio_need_no_observers(crab):
    crab.load("fish-tickets", "year,retained,retained_lb\n2004,1500,5000")
    crab.load("size-classes", "size_mm,weight_lb,selectivity,retention\n60,1,0.5,0\n90,3,1,0.8")
    crab.load("crab-sizes", "year,source,size_mm,count\n2004,trawl,70,20\n2004,trawl,95,10")
    crab.assume("handling_mortality 0.5", "projected_ratio 0.04")
    crab.estimate()
    # Of 10 small and 10 large crab caught, 8 large are kept: 16 lb are discarded for 8 kept.
    expected = {"trawl": 0.5 * 16 / 8 * 1500, "projected": 0.04 * 5000}
    assert crab.by_method("dead_weight") == approx(expected)


def test_total_catch_says_when_it_leaves_out_other_removals(predicted, restated):
    assert "No other_removals are assumed" in predicted.said
    assert "No other_removals are assumed" in predicted.notes(year=2004)
    total = predicted.one("total_catch", "average-lnr")
    assert (total["value"], total["flags"]) == (
        5500,
        "exact:handling_mortality, excludes:other_removals",
    )
    share = restated.one("share_of_limit", "average-lnr")
    assert share["value"] == approx(5700 / 5600)
    assert share["flags"] == "exact:handling_mortality, exact:other_removals, over-limit"
    totals = restated.by_method("total_catch", year=2004).values()
    assert restated.one("total_catch_lowest", year=2004)["value"] == min(totals)
    assert restated.one("total_catch_highest", year=2004)["value"] == max(totals)


def test_the_limit_can_come_from_the_overfishing_levels(predicted, restated):
    assert "No discard_ofl is assumed" in predicted.said
    assert restated.one("catch_limit", year=2001)["value"] == approx(0.6 * (2000 + 0.5 * 400))
    assert restated.one("observed_to_projected", "lnr")["value"] == approx(100 / 1000 / 0.04)


def test_observed_and_unobserved_years_each_keep_their_preferred_method(seasons):
    assert {row["dead_weight"] for row in seasons.rows("annual_discards")} == {None}
    seasons.assume("preferred_method lnr", "preferred_method average-lnr --years 2004")
    annual = {row["year"]: row["dead_weight"] for row in seasons.rows("annual_discards")}
    assert annual == approx({2001: 100, 2002: 200, 2003: 450, 2004: 500})
    for quantity in ("dead_weight", "total_catch"):
        shown = seasons.ledger.rows(f"show --quantity {quantity}")
        assert [row["method"] for row in shown if row["preferred"]] == ["lnr"] * 3 + ["average-lnr"]
