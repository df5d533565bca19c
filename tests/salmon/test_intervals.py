"""Intervals of the study rates and the mark-selective model, on made-up studies and the seeds."""

import math

import numpy as np
import pytest
from scipy import stats

from batches import Stored
from discards.estimators import declared_flags
from discards.ledger.runs.flags import flag_of

FILES = {
    "landing-studies": """
        study,sector,landed,died,reported_mortality
        A,seine,200,20,
        A,sport,,,0.05
        A,beach,,,0.4
        B,pound,500,50,
        C,pound,500,200,
        """,
    "holding-studies": """
        study,sector,days,held,died
        A,seine,1,50,20
        A,seine,2,50,20
        A,sport,4,300,45
        A,beach,1,1000,10
        B,pound,1,50,0
        """,
    "dropoff-studies": "study,area,sector,landed,escaped,predated\nA,bay,sport,100,150,4",
    "assumptions": """
        name,value,se,sector,years,source
        study_method,seine,,beach,,made-up
        study_method,seine,,pound,,made-up
        reference_study,A,,sport,,made-up
        standard_holding_days,4,,sport,,made-up
        long_term_expansion,1.5,0.3,sport,,made-up
        escapee_mortality,0.04,,,,made-up
        predation_mortality,1,,,,made-up
        harvest_rate,0.5,,,2001-2002,made-up
        release_mortality,0.3,0.05,,,made-up
        marked_abundance,400,,,2002,made-up
        unmarked_mortality_cap,0.1,,,2001,made-up
        increment,0,,,,made-up
        dropoff,0,,,,made-up
        dropoff_mortality,0,,,,made-up
        marked_recognition,1,,,,made-up
        unmarked_recognition,1,,,,made-up
        unmarked_ratio,2,,,,made-up
        """,
}
LIMITS = [0.025, 0.975]


@pytest.fixture(scope="module")
def studies(tmp_path_factory, shared_empty):
    ledger = shared_empty.copy_to(tmp_path_factory.mktemp("intervals"))
    ledger.run("fishery add coho --species Coho")
    for kind, text in FILES.items():
        ledger.run("load --fishery coho --add-codes", kind, ledger.file(f"{kind}.csv", text))
    ledger.run("estimate")
    return Stored(ledger)


def limits(row):
    return [row["lower"], row["upper"]]


def test_a_count_has_the_limits_of_jeffreys_beta(studies):
    found = studies.one("immediate_mortality", sector="seine", category="A")
    assert limits(found) == pytest.approx(stats.beta(20.5, 180.5).ppf(LIMITS), abs=0.002)


def test_the_checks_of_one_study_are_not_independent(studies):
    found = studies.one("holding_mortality", sector="seine", category="A, 48 h")
    assert limits(found) == pytest.approx(stats.beta(40.5, 10.5).ppf(LIMITS), abs=0.005)


def test_a_rate_adds_its_parts_draw_by_draw(studies):
    variance = stats.beta(20.5, 180.5).var() + stats.beta(40.5, 10.5).var()
    rate = studies.one("mortality_rate", sector="seine")
    assert rate["se"] == pytest.approx(math.sqrt(variance), rel=0.03)
    assert rate["upper"] <= 1


def test_escapes_can_outnumber_the_fish_landed(studies):
    found = studies.one("escape_rate", category="A")
    assert limits(found) == pytest.approx(stats.betaprime(150.5, 100.5).ppf(LIMITS), rel=0.015)


def test_an_assumptions_error_joins_that_of_the_counts(studies):
    # 0.05 + (held − 0.05) × expansion
    rate = studies.one("mortality_rate", sector="sport")
    expected = math.hypot(1.5 * stats.beta(45.5, 255.5).std(), 0.1 * 0.3)
    assert (rate["value"], rate["se"]) == pytest.approx((0.2, expected), rel=0.03)
    assert "exact:reported_rate" in rate["flags"]


def test_a_rate_that_rests_mostly_on_a_figure_without_counts_has_no_interval(studies):
    rate = studies.all("mortality_rate", sector="beach")
    assert [(row["se"], row["flags"]) for row in rate] == [(None, "no-se:reported_rate")]


def test_studies_that_disagree_flag_the_rate(studies):
    assert "studies-disagree" in studies.one("mortality_rate", sector="pound")["flags"]


def test_the_committees_sport_rate_has_the_limits_of_a_plain_simulation(committee):
    random = np.random.default_rng(1)
    held = {(152, 0.099): 2, (67, 0.090): 1.5, (313, 0.102): 4}
    draws = [random.beta(n * p + 0.5, n * (1 - p) + 0.5, 100_000) for n, p in held]
    daily = np.log(0.93 / (1 - draws[-1])) / 4
    carried = [
        1 - (1 - m) * np.exp(-daily * (5 - d)) for m, d in zip(draws, held.values(), strict=True)
    ]
    expected = np.quantile(0.07 + (np.mean(carried, axis=0) - 0.07) * 1.13, LIMITS)
    found = committee.one("mortality_rate", sector="sport", category=None)
    assert limits(found) == pytest.approx(expected, abs=0.003)
    assert "exact:long_term_expansion" in found["flags"]


def test_the_remedies_give_every_seeded_mortality_an_interval(chinook):
    lacking = (
        "FROM current_estimates WHERE lower IS NULL AND regexp_matches(quantity, 'mort|rate$')"
    )
    rows = [row for row in chinook.sql(lacking) if row["unit"] != "ratio"]
    declared_flags()
    values = {"marked_abundance": "1000 --se 50", "hook_ratio": "1.15 --se 0.06"}
    remedies = {}
    for row in rows:
        flags = [flag for flag in row["flags"].split(", ") if flag.startswith("no-se:")]
        assert flags, row
        remedies |= {flag: flag_of(flag).remedy for flag in flags}
    for flag, remedy in remedies.items():
        subject = flag.partition(":")[2]
        command = remedy.format(fishery="pacific-chinook", subject=subject)
        command = command.replace("VALUE --se SE", values.get(subject, "0.1 --se 0.01"))
        chinook.run(command.removeprefix("discards ").replace("VALUE", "0.2"))
    chinook.run("estimate")
    assert len(rows) > 30
    assert [row for row in chinook.sql(lacking) if row["unit"] != "ratio"] == []


def test_the_selective_model_carries_the_doubt_in_its_assumptions(studies):
    # Unmarked mortality is 1 − 0.5^δ, and the highest harvest rate 1 − 0.9^(1/δ).
    found = studies.one("unmarked_mortality", year=2001)
    assert found["se"] == pytest.approx(0.5**0.3 * math.log(2) * 0.05, rel=1e-4)
    assert found["upper"] == pytest.approx(found["value"] + 1.959964 * found["se"])
    assert "exact:harvest_rate" in found["flags"]
    highest = studies.one("highest_harvest_rate", year=2001)
    slope = 0.9 ** (1 / 0.3) * -math.log(0.9) / 0.3**2
    assert highest["se"] == pytest.approx(slope * 0.05, rel=1e-4)


def test_chance_and_the_assumptions_add_in_the_deaths(studies):
    rate = 1 - 0.5**0.3
    expected = math.hypot(800 * 0.5**0.3 * math.log(2) * 0.05, math.sqrt(800 * rate * (1 - rate)))
    assert studies.one("unmarked_deaths", year=2002)["se"] == pytest.approx(expected, rel=1e-4)
