"""Errors of the sport estimators on made-up data, against arithmetic done here."""

import math
import re
import shlex

import numpy as np
from pytest import approx
from scipy import optimize, stats

from batches import assume_all, together
from discards.ledger.runs.flags import flag_of

SURVEY = "year,area,sector,catch,catch_se,harvest,harvest_se,released,released_se\n"
TRIPS = "year,port,sector,released_circle,released_other,trips\n"
LENGTHS = "year,port,sector,boat,trip,length_cm\n"


def fish(*boats):
    """Each is a boat, a trip and its lengths. A fish weighs its length squared over 1,000."""
    return LENGTHS + "\n".join(f"2020,Northport,boat,{b},{t},{n}" for b, t, cm in boats for n in cm)


@together
def test_no_more_can_die_than_were_released(sport):
    sport.survey(SURVEY + "2020,,,,,,,1000,")
    sport.assume("mortality_rate 0.9 --se 0.1")
    yield
    dead = sport.one("dead_count")
    assert (dead["se"], dead["lower"], dead["upper"]) == approx((100, 704, 1000), abs=0.01)


@together
def test_a_hook_mortality_used_by_two_sectors_is_one_error(sport):
    trips = [
        f"2020,{port},{s},1,1,1" for port in ("Northport", "Southport") for s in ("boat", "shore")
    ]
    sport.load("interviews", TRIPS + "\n".join(trips * 3))
    sport.survey(SURVEY + "2020,R,boat,,,,,1000,\n2020,R,shore,,,,,3000,")
    sport.assume("hook_mortality 0.1 --category other --se 0.02")
    sport.assume("release_share 0.5 --area N", "release_share 0.5 --area S")
    yield
    assert sport.one("dead_count", is_total=True)["se"] == approx(4000 * 0.5 * 0.02)


@together
def test_an_assumed_cv_gives_tallies_an_interval(sport):
    sport.load("interviews", TRIPS + "2020,Northport,boat,9,9,4\n2020,Southport,boat,0,5,")
    sport.assume("tally_cv 0.2", "release_share 0.5 --area N", "release_share 0.5 --area S")
    yield
    assert sport.one("mortality_rate", category="Northport")["se"] == approx(0.2 * 0.07)
    assert sport.one("mortality_rate", area="R")["se"] == approx(0.1 * math.hypot(0.07, 0.1))


@together
def test_an_assumed_cv_serves_only_the_counts_that_have_no_error(sport):
    sport.survey(SURVEY + "2020,N,boat,,,,,600,30\n2020,S,boat,,,,,400,")
    sport.assume("survey_cv 0.1")
    yield
    assert sport.one("released")["se"] == approx(50)
    assert sport.flags("released") == {"survey-cv"}


@together
def test_shares_take_the_delta_method_with_the_covariance_that_the_survey_shows(sport):
    sport.survey(SURVEY + "2020,,,1500,100,500,40,1000,70")
    sport.assume("mortality_rate 0.1", "harvest_mean_weight 10", "weight_ratio 1")
    yield
    covariance = (100**2 - 40**2 - 70**2) / 2

    def se(by_released, by_harvest):
        both = 2 * by_released * by_harvest * covariance
        return math.sqrt((by_released * 70) ** 2 + (by_harvest * 40) ** 2 + both)

    expected = {
        "released_share_of_catch": se(500 / 1500**2, -1000 / 1500**2),
        "dead_count_share": se(0.1 / 500, -100 / 500**2),
        "total_removals": se(1, 10),
    }
    assert {quantity: sport.one(quantity)["se"] for quantity in expected} == approx(expected)


@together
def test_the_weights_of_subareas_bring_their_error_to_the_rate(sport):
    sport.load("interviews", TRIPS + "2020,Northport,boat,2,0,1\n2020,Southport,boat,0,2,1\n" * 2)
    sport.survey(SURVEY + "2020,N,boat,,,,,600,30\n2020,S,boat,,,,,400,40")
    yield
    share_se = math.hypot(400 * 30, 600 * 40) / 1000**2
    assert sport.one("release_share", area="N")["se"] == approx(share_se)
    assert sport.one("mortality_rate", area="R")["se"] == approx(0.06 * share_se)
    # The dead are 0.04 N + 0.1 S, which only comes out if rate and releases err together.
    assert sport.one("dead_count")["se"] == approx(math.hypot(0.04 * 30, 0.1 * 40))


@together
def test_boats_are_the_units_of_a_mean_weight(sport):
    sport.load("lengths", fish(("a", 1, [100] * 2), ("a", 2, [100] * 2), ("b", 1, [200] * 4)))
    yield
    mean = sport.one("harvest_mean_weight", area="N")
    assert (mean["value"], mean["se"]) == approx((25, 15))
    assert mean["upper"] == approx(25 * math.exp(stats.t.ppf(0.975, 1) * 15 / 25))
    assert "no-boats" not in mean["flags"]


@together
def test_one_name_for_many_boats_does_not_hide_how_their_trips_differ(sport):
    trips = [("private", 1, [100] * 3), ("private", 2, [200] * 3), ("b", 1, [100, 200])]
    sport.load("lengths", fish(*trips))
    yield
    # The trips' residuals are -45, 45 and 0 lb, among 8 fish.
    assert sport.one("harvest_mean_weight", area="N")["se"] == approx(math.sqrt(1.5 * 4050) / 8)


@together
def test_fish_with_no_boat_are_flagged_and_a_coefficients_error_counts(sport):
    sport.load("lengths", fish(("", "", [100, 200])))
    sport.assume("length_weight_a 0.001 --se 0.0004")
    yield
    assert sport.one("harvest_mean_weight", area="N")["se"] == approx(math.hypot(15, 0.4 * 25))
    assert "no-boats" in sport.flags("harvest_mean_weight", area="N")


@together
def test_the_derived_weight_has_the_error_of_a_curve_fitted_again(sport):
    boats = [[70, 100, 100, 150], [70, 70, 100, 100], [100, 150, 150, 150], [70, 100, 150, 200]]
    sport.load("lengths", fish(*((at, 1, cm) for at, cm in enumerate(boats))))
    sport.load("interviews", TRIPS + "2020,Northport,boat,1,1,1\n" * 2)
    sport.survey(SURVEY + "2020,N,boat,900,50,400,25,500,35\n2020,S,boat,0,,0,,0,")
    sport.assume("retention_at_anchor 0.25")
    yield
    weights = np.floor(np.array(boats) ** 2 / 1000) + 0.5

    def dead_weight(inputs):
        harvest, released, *boat_weights = inputs
        kept = harvest * np.array(boat_weights)[:, None] / (4 * sum(boat_weights))

        def at_weight(kappa):
            return kept * ((1 + (0.9 / 0.25 - 1) * np.exp(-kappa * (weights - 4.5))) / 0.9 - 1)

        kappa = optimize.brentq(lambda k: at_weight(k).sum() - released, 0, 5)
        return 0.07 * (at_weight(kappa) * weights).sum()

    inputs, step = np.array([400, 500, 1, 1, 1, 1.0]), 1e-4 * np.eye(6)
    slopes = np.array([dead_weight(inputs + d) - dead_weight(inputs - d) for d in step]) / 2e-4
    covariance = (50**2 - 25**2 - 35**2) / 2
    survey = slopes[:2] @ [[25**2, covariance], [covariance, 35**2]] @ slopes[:2]
    expected = (dead_weight(inputs), math.sqrt(survey + 4 / 3 * slopes[2:] @ slopes[2:]))
    dead = sport.one("dead_weight")
    assert (dead["value"], dead["se"]) == approx(expected, rel=1e-5)


def test_a_fishery_in_kilograms_has_the_same_fish(empty):
    found = {}
    for unit, pound in (("lb", 1), ("kg", 0.45359237)):
        empty.run(f"fishery add {unit} --species Fish --weight-unit {unit}")
        assumed = {"length_weight_a": 0.001 * pound, "length_weight_b": 2, "retention_max": 0.9}
        assumed |= {"anchor_weight": 4.5 * pound, "retention_at_anchor": 0.3, "weight_ratio": 0.5}
        assumed |= {"mortality_rate": 0.1, "harvest_mean_weight": 10 * pound}
        stated = "\n".join(f"{name},{value!r},test" for name, value in assumed.items())
        for kind, text in {
            "ports": "port,area\nNorthport,N",
            "lengths": fish(("a", 1, [70, 70]), ("b", 1, [70, 101])),
            "survey-estimates": SURVEY + "2020,N,boat,,,400,,800,",
            "assumptions": "name,value,source\n" + stated,
        }.items():
            empty.run(f"load {kind} --fishery {unit} --add-codes", empty.file("made-up.csv", text))
    empty.run("estimate")
    for row in empty.sql("FROM current_estimates WHERE category IS NULL"):
        found[row["fishery"], row["quantity"]] = (row["value"], row["unit"])
    assert found["kg", "dead_weight"] == (approx(400 * pound), "kg")
    assert found["kg", "released_mean_weight"] == (approx(5.25 * pound), "kg")
    assert found["kg", "kappa"] == (approx(found["lb", "kappa"][0] / pound), "per kg")


def test_every_death_and_rate_of_the_paper_has_an_interval_or_the_command_that_gives_one(demo):
    lacking = """SELECT DISTINCT flags FROM current_estimates WHERE lower IS NULL
        AND fishery = 'alaska-halibut' AND regexp_matches(quantity, 'dead|mortality|removals')"""
    commands = set()
    for row in demo.sql(lacking):
        remedies = [flag_of(code).remedy for code in re.findall(r"no-se:[\w-]+", row["flags"])]
        own = {remedy for remedy in remedies if remedy and "_cv" in remedy}
        assert own, row
        commands |= own
    assert len(commands) == 2
    for command in commands:
        words = command.format(fishery="alaska-halibut").replace("VALUE", "0.1")
        demo.run("", *shlex.split(words)[1:])
    demo.run("estimate --fishery alaska-halibut")
    assert demo.sql(lacking) == []


def test_a_study_rate_adopted_for_four_areas_is_one_error_and_keeps_its_skew(demo):
    demo.run("fishery add mahi --species Dolphinfish")
    survey = "year,area,released\n" + "\n".join(f"2020,{area},100000" for area in "abcd")
    demo.run("load survey-estimates --fishery mahi --add-codes", demo.file("mahi.csv", survey))
    rate = demo.estimate("mortality_rate", estimator="tag-survival", category=None)
    adopt = f"mortality_rate --from-estimate {rate['estimate_id']}"
    assume_all(demo, "mahi", *(f"{adopt} --area {area}" for area in "abcd"))
    demo.run("estimate --fishery mahi")
    [total] = demo.rows("total --fishery mahi --quantity dead_count")
    assert total["se"] == approx(400_000 * rate["se"])
    assert total["se"] == approx(33_715, rel=0.02)
    dead = demo.estimate("dead_count", fishery="mahi", area="a")
    assert (dead["lower"], dead["upper"]) == approx((1e5 * rate["lower"], 1e5 * rate["upper"]))
