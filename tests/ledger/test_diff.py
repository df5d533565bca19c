"""Why a number changed, and how it could."""

from itertools import permutations
from statistics import fmean

import pytest
from hypothesis import given
from hypothesis import strategies as st

from discards.methods.shapley import shapley_values

ASSUME = "assume --fishery perch --source made-up"
NORTH_BOAT = "--year 2020 --area north --sector boat --quantity dead_count"


def shares(ledger, options):
    return {row["cause"]: row["share"] for row in ledger.rows(f"diff {options}") if row["share"]}


def test_a_corrected_file_and_a_raised_rate_share_the_change(demo):
    source = demo.value("SELECT DISTINCT source FROM survey_estimates WHERE year = 2006")
    corrected = demo.file(
        "made-up.csv",
        f"year,area,sector,source,harvest,released\n2006,2C,charter,{source},90471,103098",
    )
    demo.run("load survey-estimates --fishery alaska-halibut --replace", corrected)
    demo.run(
        "assume mortality_rate 0.08 --fishery alaska-halibut --area 2C --sector charter "
        "--years 2006 --source test"
    )
    stale = demo.rows("status")
    assert {row["year"] for row in stale} == {2006}
    assert {row["cause"] for row in stale} == {"load", "assumption"}
    demo.run("estimate")
    found = shares(demo, "--area 2C --sector charter --quantity dead_weight")
    [file, rate] = found
    assert "made-up.csv" in file
    assert "mortality_rate = 0.08" in rate
    # Each input's effect at the mean of the other's two values, at 20.0 × 0.35 = 7 lb a fish.
    assert found[file] == pytest.approx(51_549 * 0.07 * 7)
    assert found[rate] == pytest.approx(51_549 * 1.5 * 0.02 * 7)
    text = demo.run("diff").stdout
    assert all(figure in text for figure in ("+36,084.30 lb", "+25,259.01", "+10,825.29"))
    demo.run("verify --fishery alaska-halibut")


def test_a_change_that_came_through_an_upstream_estimate_is_named_as_that(demo):
    tickets = demo.file(
        "made-up.csv", "year,pot_lifts,retained,retained_lb\n2022,5000,90000,300000"
    )
    demo.run("load fish-tickets --fishery norton-sound-crab --replace", tickets)
    demo.run("assume handling_mortality 0.4 --fishery norton-sound-crab --years 2012 --source x")
    stale = demo.rows("status --year 2022")
    assert any("itself out of date" in row["detail"] for row in stale)
    demo.run("estimate")
    moved = [row for row in demo.rows("diff total-catch --year 2022") if row["share"]]
    assert any("unobserved-season 2022 version 2" in row["cause"] for row in moved)
    for estimate_id in {row["new_id"] for row in moved}:
        own = [row for row in moved if row["new_id"] == estimate_id]
        assert sum(row["share"] for row in own) == pytest.approx(own[0]["change"])


def test_scenarios_and_releases_compare_like_versions(perch):
    perch.run("release first")
    perch.run(f"{ASSUME} mortality_rate 0.5 --scenario high")
    perch.run(f"{ASSUME} mortality_rate 0.2")
    perch.run("estimate")
    perch.run("release second")
    assert list(shares(perch, f"{NORTH_BOAT} --scenarios base high").values()) == [500 - 200]
    assert list(shares(perch, f"{NORTH_BOAT} --releases second first").values()) == [100 - 200]
    assert list(shares(perch, f"{NORTH_BOAT} --release first").values()) == [200 - 100]
    assert list(shares(perch, f"{NORTH_BOAT} --versions 2 1").values()) == [100 - 200]
    assert "Nothing differs" in perch.run("diff --release second").stderr


def test_many_inputs_are_grouped_and_their_shares_still_sum(perch):
    files = []
    for area in ("north", "south"):
        for sector in ("boat", "shore"):
            perch.run(f"{ASSUME} mortality_rate 0.2 --area {area} --sector {sector}")
            rows = f"year,area,sector,harvest,released\n2020,{area},{sector},10,2000"
            files.append(perch.file(f"{area}-{sector}.csv", rows))
    perch.run("load survey-estimates --fishery perch --replace", *files)
    perch.run("estimate")
    found = shares(perch, NORTH_BOAT)
    assert any(cause.startswith("4 changes to") for cause in found)
    assert sorted(found.values()) == pytest.approx([1000 * 0.15, 1500 * 0.1])


def test_an_entry_that_a_narrower_one_hides_is_no_cause(perch):
    for sector in ("boat", "shore"):
        perch.run(f"{ASSUME} mortality_rate 0.2 --sector {sector}")
    perch.run(f"{ASSUME} mortality_rate 0.9")
    assert not any("0.9" in row["detail"] for row in perch.rows("status"))
    perch.run("estimate")
    assert list(shares(perch, NORTH_BOAT).values()) == pytest.approx([200 - 100])


def test_an_estimate_that_is_new_has_no_shares(perch):
    perch.run(f"{ASSUME} harvest_mean_weight 2")
    perch.run(f"{ASSUME} weight_ratio 0.5")
    perch.run("estimate")
    row = perch.rows("diff --year 2020 --area north --sector boat --quantity dead_weight")[-1]
    assert (row["old_value"], row["new_value"], row["share"]) == (None, 100 * 2 * 0.5, None)


@given(
    st.integers(0, 4).flatmap(
        lambda n: st.lists(st.floats(-1e6, 1e6), min_size=2**n, max_size=2**n)
    )
)
def test_shares_are_each_causes_mean_effect_over_all_orders(outcomes):
    causes = range(len(outcomes).bit_length() - 1)
    effects = {cause: [] for cause in causes}
    for order in permutations(causes):
        applied = 0
        for cause in order:
            effects[cause].append(outcomes[applied | 1 << cause] - outcomes[applied])
            applied |= 1 << cause
    found = shapley_values(outcomes)
    assert found == pytest.approx([fmean(effects[cause]) for cause in causes], abs=1e-6)
    assert sum(found) == pytest.approx(outcomes[-1] - outcomes[0], abs=1e-6)


def test_orders_that_pass_through_no_estimate_are_left_out():
    # The second cause alone gives nothing, so the first must come first: 10 to 13, then to 20.
    assert shapley_values([10, 13, None, 20]) == [3, 7]
    assert shapley_values([10, None, None, 20]) is None


def test_sensitivity_ranks_effects_and_stores_nothing(demo):
    rate = demo.estimate(
        "mortality_rate", estimator="hook-rate", category="Homer", sector="charter"
    )
    before = demo.path.read_bytes()
    rows = demo.rows("sensitivity --percent 10", rate["estimate_id"])
    # Table 5: 4,882 released from circle hooks and 256 from others.
    circle, other = 0.0035 * 4882 / 5138, 0.01 * 256 / 5138
    assert [abs(row["change"]) for row in rows] == pytest.approx([circle, circle, other, other])
    assert demo.path.read_bytes() == before


def test_sensitivity_tries_given_values_and_refuses_impossible_ones(shared_perch):
    dead = shared_perch.estimate("dead_count", year=2020, area="north", sector="boat")
    command = f"sensitivity {dead['estimate_id']} --assumption mortality_rate --values"
    assert [row["value"] for row in shared_perch.rows(f"{command} 0.05,0.4")] == [400, 50]
    assert "at most 1" in shared_perch.refused(f"{command} 5")
    unrelated = command.replace("mortality_rate", "harvest_rate")
    assert "does not move with" in shared_perch.refused(f"{unrelated} 0.5")


def test_sensitivity_reruns_upstream_estimators(demo):
    dead = demo.estimate("dead_weight", estimator="unobserved-season", method="average-lb-lnr")
    rows = demo.rows(
        f"sensitivity {dead['estimate_id']} --assumption handling_mortality --values 0.4"
    )
    assert rows[0]["value"] == pytest.approx(dead["value"] * 0.4 / 0.2)
