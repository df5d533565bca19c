"""tag-survival on made-up studies. Expected quantiles are SciPy's."""

import re
from unittest import mock

import pytest
from scipy import stats

from batches import Batch, Case, assume_all, together

TAGS = """
    year,program,condition,released,recaptured
    2023,reef,good,4000,400
    2023,reef,poor,2000,100
"""
COUNTS = """
    year,program,trip,condition,count
    2023,reef,1,good,500
    2023,reef,1,poor,100
    2023,reef,2,good,250
    2023,reef,2,poor,150
"""
FATES = "study,condition,outcome,hours,hours_from,hours_to,count\n"
WINDOWED = """pen,good,died,24,,,1
    pen,good,died,24.1,,,2
    pen,good,died,,24,48,4
    pen,good,died,,0,24,8
    pen,good,alive,96,,,16
    pen,poor,died,1,,,32"""
SHED = "sat,good,shed,10,,,1\nsat,good,shed,99,,,2\nsat,good,alive,99,,,4"


@pytest.fixture(scope="module")
def unrated(tmp_path_factory, shared_empty):
    """Gives what was said of a species. Each lacks something, so nothing at all is estimated."""
    ledger = shared_empty.copy_to(tmp_path_factory.mktemp("unrated"))
    ledger.run("fishery add reef --mixed")
    batch, control = Batch(ledger, "reef"), "control_condition good"
    for species, (tags, fates, *assumed) in {
        "no-control": (TAGS, ""),
        "no-recaptures": (TAGS.replace("4000,400", "4000,0"), "", control),
        "excluded": (TAGS, "", control, "include_tags no"),
        "bounded": (TAGS, WINDOWED, control, "mortality_window_hours 36"),
        "shed": (TAGS, SHED, control, "mortality_window_hours 72"),
    }.items():
        study = Case(batch, species)
        study.load("tag-releases", tags)
        study.load("fates", FATES + fates)
        study.assume(*assumed)
    batch.store()
    said = ledger.run("estimate tag-survival --all", status=1).stderr
    assert ledger.sql("FROM current_estimates") == []
    notices = re.split(r"\n(?! )", said)
    return lambda species: "\n".join(one for one in notices if f"({species}" in one)


def survived_and_followed(study):
    own = study.one("control_survival")["estimate_id"]
    parts = study.ledger.sql(f"FROM estimate_parts WHERE estimate_id = {own} AND part = 'operand'")
    values = {part["name"]: part["value"] for part in parts}
    return values["survived"], values["followed"]


@together
def test_without_fates_control_survival_is_one_and_flagged(study):
    study.load("tag-releases", TAGS)
    study.load("condition-counts", COUNTS)
    assert "all taken to survive" in (yield)
    results = study.results()
    assert results["control_survival", "good"]["value"] == 1
    assert results["mortality_rate", "good"]["value"] == 0
    # A quarter of the fish are poor, and those come back half as often.
    assert results["mortality_rate", None]["value"] == pytest.approx(0.25 * 0.5, abs=0.002)
    assert results["mortality_rate", None]["flags"] == "exact:control_survival"


@together
def test_any_number_of_conditions_is_weighted_by_their_shares(study):
    study.load("tag-releases", TAGS)
    study.load("tag-releases", "program,condition,released,recaptured\nreef,fair,5000,400")
    study.load("condition-counts", COUNTS + "2023,reef,2,fair,1000")
    study.load("fates", FATES + "pen,good,alive,48,,,900\npen,good,died,5,,,100")
    yield
    results = study.results()
    expected = 1 - 0.9 * (0.375 * 1 + 0.5 * 0.8 + 0.125 * 0.5)
    assert results["mortality_rate", None]["value"] == pytest.approx(expected, abs=0.003)
    share = results["condition_share", "poor"]
    assert [share[name] for name in ("lower", "value", "upper")] == pytest.approx(
        stats.beta(251, 1752).ppf([0.025, 0.5, 0.975]), abs=0.001
    )


@together
def test_without_condition_counts_there_is_no_overall_rate_until_a_source_is_declared(study):
    study.load("tag-releases", TAGS)
    assert "assume condition_source tag-releases" in (yield)
    assert ("mortality_rate", None) not in study.results()
    assert study.results()["mortality_rate", "poor"]["value"] == pytest.approx(0.5, abs=0.005)
    study.assume("condition_source tag-releases")
    yield
    overall = study.results()["mortality_rate", None]
    assert overall["value"] == pytest.approx(0.5 / 3, abs=0.002)
    assert "substitute:condition-counts=tag-releases" in overall["flags"]


@together
def test_a_counted_condition_with_no_tags_stops_the_overall_rate(study):
    study.load("tag-releases", TAGS)
    study.load("condition-counts", COUNTS + "2023,reef,2,floating,3")
    assert "none in: floating" in (yield)
    assert ("mortality_rate", None) not in study.results()


@together
def test_a_tagged_condition_that_was_never_counted_is_flagged(study):
    study.load("tag-releases", TAGS)
    study.load("condition-counts", "program,condition,count\nreef,good,80")
    yield
    assert "never-counted:poor" in study.results()["mortality_rate", None]["flags"]


def test_the_control_condition_is_never_guessed(unrated):
    assert "one of: good, poor" in unrated("no-control")
    assert "discards assume control_condition" in unrated("no-control")


def test_a_control_with_no_recaptures_gives_no_rate(unrated):
    assert "Not one of the 4,000 fish" in unrated("no-recaptures")


@together
def test_one_control_recapture_gives_limits_and_no_standard_error(study):
    study.load("tag-releases", TAGS.replace("4000,400", "40,1"))
    study.load("condition-counts", COUNTS)
    message = yield
    overall = study.results()["mortality_rate", None]
    assert overall["se"] is None
    assert overall["lower"] < overall["value"] < overall["upper"]
    assert {"no-se:few-recaptures", "few-tags:good"} <= set(overall["flags"].split(", "))
    assert "discards assume posterior_draws" in message


@together
def test_a_negative_rate_is_kept_and_flagged(study):
    study.load("tag-releases", TAGS.replace("2000,100", "2000,300"))
    yield
    results = study.results()
    assert results["mortality_rate", "poor"]["value"] == pytest.approx(1 - 0.15 / 0.1, abs=0.005)
    assert "negative" in results["mortality_rate", "poor"]["flags"]
    assert results["share_below_zero", "poor"]["value"] > 0.999


@together
def test_programs_that_agree_raise_no_warning(study):
    study.load("tag-releases", TAGS)
    study.load("tag-releases", TAGS.replace("reef", "pier").replace("2000,100", "2000,110"))
    assert "disagree" not in (yield)


def test_excluding_every_program_says_so(unrated):
    assert "No program's tags are included" in unrated("excluded")


@together
def test_the_window_takes_in_deaths_up_to_its_end_and_only_control_fish(study):
    study.load("tag-releases", TAGS)
    study.load("fates", FATES + WINDOWED)
    yield
    assert survived_and_followed(study) == (16, 31)
    study.assume("mortality_window_hours 24")
    yield
    assert survived_and_followed(study) == (2 + 4 + 16, 31)
    assert study.results()["control_survival", "good"]["flags"] is None


def test_a_window_that_ends_within_the_bounds_of_a_death_gives_no_rate(unrated):
    assert "span the end of the 36-hour mortality window" in unrated("bounded")


def test_whether_an_early_shed_tag_is_a_death_must_be_stated(unrated):
    assert "discards assume shed_is_death" in unrated("shed")


@together
def test_a_tag_shed_within_the_window_is_a_death_or_a_short_follow_up(study):
    study.load("tag-releases", TAGS)
    study.load("fates", FATES + SHED)
    study.assume("mortality_window_hours 72", "shed_is_death yes")
    yield
    assert survived_and_followed(study) == (6, 7)
    study.assume("shed_is_death no")
    yield
    assert survived_and_followed(study) == (7, 7)
    assert study.results()["mortality_rate", "poor"]["flags"] == "short-follow-up"


@together
def test_tallies_without_times_count_as_within_the_window_and_are_flagged(study):
    study.load("tag-releases", TAGS)
    study.load("fates", "study,condition,outcome,count\ntank,good,died,3\ntank,good,alive,17")
    study.assume("mortality_window_hours 72")
    yield
    survival = study.results()["control_survival", "good"]
    assert survival["value"] == pytest.approx(stats.beta(18, 4).median(), abs=0.003)
    assert survival["flags"] == "untimed-fates"


@together
def test_the_same_seed_gives_the_same_numbers_and_another_does_not(study):
    study.load("tag-releases", TAGS)
    found = []
    for seed in (7, 8, 7):
        study.assume(f"random_seed {seed}")
        yield
        row = study.one("mortality_rate", category="poor")
        found.append((row["value"], row["lower"], row["upper"]))
    assert found[0] != found[1]
    assert found[0] == found[2]


def test_in_a_mixed_fishery_each_species_has_its_own_tags_and_totals(bare):
    bare.ledger.run("fishery add reef --mixed")
    bare.fishery = "reef"
    rows = """year,date,species,program,tag,condition,released,recaptured
              2023,2023-05-01,snapper,reef,1,good,1,0
              2023,2023-05-01,grouper,reef,1,poor,1,0
              2022,2022-05-01,grouper,reef,,good,300,30
              2022,2022-06-01,grouper,reef,,good,200,25"""
    assert "more than one condition" not in bare.load("tag-releases", rows)
    total = "year,species,program,condition,released,recaptured\n2022,grouper,reef,good,500,55"
    # Such a total is refused at load, but a ledger made by 1.0.0 can hold it.
    with mock.patch("discards.intake.checks.check_summary_rows"):
        bare.load("tag-releases", total, "--append")
    bare.load("tag-recaptures", "year,species,tag\n2024,snapper,1")
    assume_all(bare.ledger, "reef", "control_condition good", "posterior_draws 1000")
    bare.estimate()
    found = bare.ledger.sql("FROM current_estimates WHERE quantity = 'recaptured'")
    assert {(row["species"], row["category"]): row["value"] for row in found} == {
        ("snapper", "good"): 1,
        ("grouper", "good"): 55,
        ("grouper", "poor"): 0,
    }
