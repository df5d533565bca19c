"""The dolphinfish rate, adopted and applied to made-up releases."""

import math

import pytest


@pytest.fixture(scope="module")
def adopted(published, tmp_path_factory):
    dolphinfish = published.copy_to(tmp_path_factory.mktemp("adopted"))
    rate = dolphinfish.results()["mortality_rate", None]
    dolphinfish.assume(f"mortality_rate --from-estimate {rate['estimate_id']}")
    releases = "year,sector,source,released,released_se\n2031,private,made-up,50000,0"
    dolphinfish.load("survey-estimates", releases)
    dolphinfish.estimate("release-mortality --scenario base")
    return dolphinfish, rate, dolphinfish.results()["dead_count", None]


def test_dead_discards_carry_the_rates_error_and_lead_back_to_the_tag_file(adopted):
    dolphinfish, rate, dead = adopted
    assert math.isclose(dead["value"], 50_000 * rate["value"])
    assert "programs-disagree:poor" in dead["flags"]
    assert math.isclose(dead["se"], 50_000 * rate["se"])
    assert (
        "tag-releases.csv: 4 rows" in dolphinfish.ledger.run("explain", dead["estimate_id"]).stdout
    )


def test_a_new_version_of_the_study_leaves_the_adopted_rate_and_reports_it(adopted, tmp_path):
    shared, rate, dead = adopted
    dolphinfish = shared.copy_to(tmp_path)
    assert (
        "out of date" not in dolphinfish.ledger.run("status --fishery atlantic-dolphinfish").output
    )
    dolphinfish.load("tag-releases", "program,condition,released,recaptured\nnew,poor,300,2")
    dolphinfish.estimate("--scenario base")
    results = dolphinfish.results()
    assert results["mortality_rate", None]["value"] > rate["value"] + 0.01
    assert results["dead_count", None] == dead
    assert (
        "out of date: it rests on tag-survival version 1"
        in dolphinfish.ledger.run("status --fishery atlantic-dolphinfish").output
    )
