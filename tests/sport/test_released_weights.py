"""Mean weights and the retention curve on made-up lengths, where weight = length squared / 1000."""

import math

from pytest import approx

from batches import together

HEADER = "year,port,sector,length_cm,count\n"
NORTH = "2020,Northport,boat,70,3\n2020,Northbay,boat,100,1\n"  # 4.9 and 10 lb
SOUTH = "2020,Southport,boat,100,1\n2020,Southport,boat,200,1\n"  # 10 and 40 lb
NORTH_MEAN, NORTH_SE = 6.175, 1.275
SURVEY = """year,area,sector,harvest,harvest_se,released
    2020,N,boat,900,90,500
    2020,S,boat,100,20,500"""
REGION = {"area": "R", "category": None}


@together
def test_subareas_are_weighted_by_harvest_and_not_by_sample_size(sport):
    sport.load("lengths", HEADER + NORTH + SOUTH + "2020,Southport,boat,,1")
    sport.survey(SURVEY)
    sport.assume("round_weight_ratio 1.5")
    yield
    mean = 0.9 * NORTH_MEAN + 0.1 * 25
    se = math.hypot(0.9 * NORTH_SE, 0.1 * 15, (NORTH_MEAN - mean) * 0.09, (25 - mean) * 0.02)
    net = sport.one("harvest_mean_weight", **REGION)
    assert (net["value"], net["se"]) == approx((mean, se))
    assert sport.one("harvest_mean_round_weight", **REGION)["value"] == approx(1.5 * mean)


@together
def test_each_area_and_year_has_its_own_coefficients(sport):
    sport.load("lengths", HEADER + NORTH + SOUTH + SOUTH.replace("2020", "2019"))
    sport.assume("length_weight_a 0.002 --area S --years 2020-")
    assert "no harvest by subarea" in (yield)
    means = {(row["year"], row["area"]): row["value"] for row in sport.all("harvest_mean_weight")}
    assert means == approx({(2019, "S"): 25, (2020, "S"): 50, (2020, "N"): NORTH_MEAN})


@together
def test_a_subarea_with_no_measured_fish_leaves_its_area_no_mean(sport):
    sport.load("lengths", HEADER + NORTH)
    sport.survey(SURVEY)
    assert "South (S) has no measured fish" in (yield)
    assert sport.all("harvest_mean_weight", **REGION) == []


@together
def test_a_borrowed_sample_does_not_shrink_the_error(sport):
    sport.load("lengths", HEADER + NORTH)
    sport.survey(SURVEY)
    sport.assume("substitute_area N --area S")
    yield
    assert sport.one("harvest_mean_weight", **REGION)["se"] == approx(NORTH_SE)


def test_an_unlikely_length_marks_the_mean(sport):
    assert "length_mm" in sport.load("lengths", HEADER + "2020,Southport,boat,950,1").stderr
    sport.estimate()
    assert "unlikely-length" in sport.flags("harvest_mean_weight")


def load_two_classes(sport, released):
    """A harvest of 300 fish in the class at 4.5 lb and 100 in that at 10.5 lb."""
    sport.load("lengths", HEADER + NORTH)
    sport.survey(f"year,area,sector,harvest,released\n2020,N,boat,400,{released}\n2020,S,boat,0,0")


@together
def test_the_curve_passes_through_the_anchor_and_predicts_the_surveys_releases(sport):
    # Keeping 0.3 at the anchor releases 700. The other 100 mean that half are kept at 10.5 lb.
    load_two_classes(sport, 800)
    sport.assume("retention_at_anchor 0.3")
    yield
    classes = {row["category"]: row["value"] for row in sport.all("released_at_weight")}
    assert classes == approx({"4-5 lb": 700, "10-11 lb": 100})
    assert sport.one("kappa")["value"] == approx(math.log((0.9 / 0.3 - 1) / (0.9 / 0.5 - 1)) / 6)
    assert sport.one("released_mean_weight")["value"] == approx(5.25)
    assert sport.one("weight_ratio")["value"] == approx(5.25 / NORTH_MEAN)


def test_an_anchor_that_cannot_fit_stores_nothing_and_gives_the_range(sport):
    # At least 100 / 0.9 are caught at 10.5 lb, so the anchor is from 300 / 1088.9 to 400 / 1200.
    load_two_classes(sport, 800)
    sport.assume("retention_at_anchor 0.5")
    assert "from 0.276 to 0.333" in sport.ledger.refused("estimate retention-curve")
    assert sport.all("kappa") == []


@together
def test_an_anchor_for_one_subarea_is_named_as_unused(sport):
    load_two_classes(sport, 800)
    sport.assume("retention_at_anchor 0.3", "retention_at_anchor 0.32 --area N")
    said = yield
    assert "retention_at_anchor for area N is not used" in said
    assert "retention_at_anchor VALUE --fishery test --area R" in said
    assert sport.one("released_mean_weight")["value"] == approx(5.25)


@together
def test_a_source_with_no_subareas_is_named_and_lengths_are_not_asked_for_again(sport):
    sport.load("lengths", HEADER + NORTH + SOUTH)
    sport.load(
        "interviews", "year,port,sector,released_circle,released_other\n2020,Northport,boat,1,1"
    )
    sport.survey(SURVEY)
    sport.survey("year,area,sector,source,harvest,released\n2020,R,boat,logbook,950,800")
    sport.assume("survey_source logbook", "release_share 1 --area N", "release_share 0 --area S")
    said = yield
    assert "logbook estimates have no harvest by subarea" in said
    assert "counts but no dead_weight" in said
    assert "load lengths" not in said


@together
def test_too_few_releases_for_any_curve_point_to_the_maximum(sport):
    load_two_classes(sport, 0)
    sport.assume("retention_at_anchor 0.5")
    assert "discards assume retention_max" in (yield)
