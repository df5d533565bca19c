"""survival-curve on made-up fates."""

import pytest

FISH = ("good,2,died,1", "good,4,shed,1", "good,8.5,died,2", "good,30,alive,6", "poor,3,died,2")


def curve(study, condition, name="pen"):
    rows = study.ledger.sql(
        f"FROM survival_curves WHERE study = '{name}' AND condition = '{condition}' ORDER BY hours"
    )
    return {row["hours"]: row for row in rows}


@pytest.fixture(scope="module")
def pen(tmp_path_factory, shared_bare):
    """The same fish in three studies: the cage has its own hours, and the tank untimed deaths."""
    study = shared_bare.copy_to(tmp_path_factory.mktemp("pen"))
    rows = [f"{name},{fish}" for name in ("pen", "cage", "tank") for fish in FISH]
    study.load(
        "fates", "\n".join(["study,condition,hours,outcome,count", *rows, "tank,good,,died,3"])
    )
    study.assume("survival_hours '18 0.25' --where study=cage")
    study.said = study.estimate("survival-curve")
    return study


def test_a_shed_tag_leaves_the_fish_at_risk_without_a_death(pen):
    good = curve(pen, "good")
    assert list(good) == [0, 1, 2, 6, 8.5, 12, 24, 30]
    assert [row["at_risk"] for row in good.values()] == [10, 10, 10, 8, 8, 6, 6, 6]
    assert good[24]["survival"] == pytest.approx(9 / 10 * 6 / 8)
    assert pen.results()["survival", "pen, good, 24 h"]["value"] == good[24]["survival"]


def test_the_ends_of_a_curve_are_flagged(pen):
    poor = curve(pen, "poor")
    assert (poor[1]["survival"], poor[1]["flags"]) == (1, "no-deaths")
    assert (poor[3]["survival"], poor[3]["se"]) == (0, None)
    assert poor[3]["flags"] == "no-se:no-survivors"


def test_the_reporting_hours_can_be_chosen(pen):
    assert list(curve(pen, "good", "cage")) == [0, 0.25, 2, 8.5, 18, 30]
    command = "assume survival_hours 1,200 --fishery snapper --source made-up"
    assert "spaces between" in pen.ledger.refused(command)


def test_a_group_with_an_untimed_fate_is_skipped_whole(pen):
    assert "(tank, good)" in pen.said
    assert curve(pen, "good", "tank") == {}
    assert curve(pen, "poor", "tank") != {}


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("pen,good,died,,9,3", "is before hours_from"),
        ("pen,good,died,12,3,9", "lies outside"),
        ("pen,good,1,12,,", "outcome"),
    ],
)
def test_a_doubtful_fate_is_refused(shared_bare, row, words):
    header = "study,condition,outcome,hours,hours_from,hours_to"
    assert words in shared_bare.load("fates", f"{header}\n{row}", status=1)
