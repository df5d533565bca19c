"""Stating assumptions, and which one applies."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import discards
from discards.ledger.assumptions.entries import Assumed
from discards.ledger.assumptions.scopes import resolve
from discards.ledger.missing import Missing

ASSUME = "assume --fishery perch --source made-up"


def dead(ledger, area, sector, year=2020, **more):
    return ledger.estimate("dead_count", year=year, area=area, sector=sector, **more)["value"]


@pytest.fixture(scope="module")
def refusing(shared_perch, tmp_path_factory):
    ledger = shared_perch.copy_to(tmp_path_factory.mktemp("refusing"))
    return ledger, ledger.value("SELECT count(*) FROM events")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("mortality_rate 6", "If you mean 6%, write 0.06"),
        ("mortality_rate -0.1", "at least 0 and at most 1"),
        ("mortality_rate 6%", "0.06 for 6%"),
        ("mortality_rate nan", "plain number"),
        ("mortality_rate 0.1 --se -1", "standard error"),
        ("mortality_rat 0.1", 'Did you mean "mortality_rate"'),
        ("mortality_rate 0.1 --area nort", 'Did you mean "north"'),
        ("mortality_rate 0.1 --years 2024-2022", "not a run of years"),
        ("mortality_rate 0.1 --years 24", "not a run of years"),
        ("mortality_rate 0.1 --where colour=red", "does not vary by colour"),
        ("mortality_rate 0.1 --where hook", "DIMENSION=VALUE"),
        ("mortality_rate --from-estimate 99999", "no estimate 99999"),
        ("hook_mortality 0.1 --category circel", 'Did you mean "circle"'),
        ("random_seed 1.5", "whole number"),
        ("preferred_method adoptd", 'Did you mean "adopted"'),
    ],
)
def test_a_faulty_assumption_is_refused_and_nothing_is_stored(refusing, words, message):
    perch, before = refusing
    assert message in perch.refused(f"{ASSUME} {words}")
    assert perch.value("SELECT count(*) FROM events") == before


def test_the_narrowest_scope_wins_and_an_area_covers_its_subareas(perch):
    nested = perch.file("nested.csv", "area,parent\nlake,\nnorth,lake\nsouth,lake")
    perch.run("load areas --fishery perch --replace", nested)
    perch.run(f"{ASSUME} mortality_rate 0.3 --area north --sector boat")
    result = perch.run(f"{ASSUME} mortality_rate 0.2 --area lake")
    assert "narrower" in result.stderr
    assert "mortality_rate = 0.3" in result.stderr
    perch.run("estimate")
    assert dead(perch, "north", "boat") == pytest.approx(1000 * 0.3)
    assert dead(perch, "south", "boat") == pytest.approx(3000 * 0.2)


def test_scopes_that_cross_are_an_error_until_their_overlap_has_its_own_entry(perch):
    perch.run(f"{ASSUME} mortality_rate 0.2 --area north")
    assert "overlap" in perch.run(f"{ASSUME} mortality_rate 0.3 --sector boat").stderr
    assert "neither scope contains the other" in perch.refused("estimate")
    assert perch.rows("show --area north --sector boat --quantity dead_count") == []
    perch.run(f"{ASSUME} mortality_rate 0.4 --area north --sector boat")
    perch.run("estimate")
    assert dead(perch, "north", "boat") == pytest.approx(1000 * 0.4)


def test_a_scenario_beats_a_narrower_base_entry_and_leaves_the_base_alone(perch):
    perch.run(f"{ASSUME} mortality_rate 0.3 --area north --sector boat")
    perch.run("estimate")
    before = perch.rows("show")
    warned = perch.run(f"{ASSUME} mortality_rate 0.5 --scenario high").stderr.partition("hides")[2]
    assert "mortality_rate = 0.3 (area north, sector boat" in warned
    assert "mortality_rate = 0.1" not in warned
    perch.run("estimate")
    assert perch.rows("show") == before
    assert dead(perch, "north", "boat", view="estimate_history", scenario="high") == 1000 * 0.5
    shown = perch.run("show --scenarios --year 2020 --area north --sector boat").stdout
    assert ["300", "500"] in [line.split()[-2:] for line in shown.splitlines()]


def test_a_scenario_hides_only_the_base_entries_that_it_has_not_stated_again(perch):
    perch.run(f"{ASSUME} mortality_rate 0.3 --sector boat")
    perch.run(f"{ASSUME} mortality_rate 0.35 --sector shore --years 2021")
    high = f"{ASSUME} --scenario high mortality_rate"
    assert "hides" not in perch.run(f"{high} 0.6 --sector boat").stderr
    assert "hides" not in perch.run(f"{high} 0.5 --years 2020").stderr
    assert "= 0.35" in perch.run(f"{high} 0.4 --area north").stderr
    later = perch.run(f"{ASSUME} mortality_rate 0.2 --area south --years 2020").stderr
    assert "= 0.5 (the whole fishery, 2020, scenario high)" in later


def test_an_entry_is_in_force_until_newer_ones_cover_all_its_years(perch):
    def in_force(options=""):
        return [row["value"] for row in perch.rows(f"assumptions mortality_rate {options}")]

    perch.run(f"{ASSUME} mortality_rate 0.2 --years 2020-2022")
    perch.run(f"{ASSUME} mortality_rate 0.3 --years 2020")
    perch.run(f"{ASSUME} mortality_rate 0.4 --years 2022-")
    assert in_force() == [0.1, 0.2, 0.3, 0.4]
    assert in_force("--year 2021") == [0.2]
    perch.run(f"{ASSUME} mortality_rate 0.5 --years 2021")
    assert in_force() == [0.1, 0.3, 0.4, 0.5]
    assert in_force("--all") == [0.1, 0.2, 0.3, 0.4, 0.5]


def test_restating_a_rate_for_all_years_warns_of_the_single_year_that_it_overrides(perch):
    one_year = f"{ASSUME} mortality_rate 0.3 --years 2020"
    assert "Warning" not in perch.run(one_year).stderr
    said = perch.run(f"{ASSUME} mortality_rate 0.1 --se 0.01").stderr
    assert said.partition("stated for fewer years")[2].splitlines()[1:] == [
        "  2: mortality_rate = 0.3 (the whole fishery, 2020)"
    ]
    perch.run("estimate")
    assert dead(perch, "north", "boat") == pytest.approx(1000 * 0.1)
    perch.run(one_year)
    perch.run("estimate")
    assert dead(perch, "north", "boat") == pytest.approx(1000 * 0.3)


def test_stating_the_same_again_records_nothing(perch):
    assert "Already in force" in perch.run(f"{ASSUME} mortality_rate 0.1").stderr
    assert len(perch.rows("assumptions --all")) == 1


def test_the_api_returns_the_entry_as_it_is_listed(perch):
    place = {"fishery": "perch", "db": perch.path}
    stated = discards.assume("weight_ratio", 0.5, years=2020, area="north", source="x", **place)
    assert stated.equals(discards.assumptions("weight_ratio", **place))
    assert stated.loc[0, ["value", "year", "is_out_of_date"]].tolist() == [0.5, 2020, False]


def test_a_judgement_keeps_its_value_and_the_lineage_of_what_it_rests_on(demo):
    rate = demo.estimate("mortality_rate", estimator="hook-rate", area="2C", sector="charter")
    stated = demo.run(
        "assume mortality_rate 0.055 --fishery alaska-halibut --area 2C --sector charter "
        f"--years 2006 --source 'rounded up' --from-estimate {rate['estimate_id']}"
    )
    assert "applies to every" not in stated.stderr
    demo.run("estimate --fishery alaska-halibut")
    dead = demo.estimate("dead_count", year=2006, area="2C", sector="charter")
    assert dead["value"] == pytest.approx(51_549 * 0.055)
    behind = f"WHERE estimate_id = {dead['estimate_id']}"
    assert "hook_mortality" in {r["name"] for r in demo.sql(f"FROM estimate_assumptions {behind}")}
    assert "interviews" in {row["kind"] for row in demo.sql(f"FROM estimate_sources {behind}")}


def test_a_count_cannot_be_adopted_as_a_rate(perch):
    count = perch.estimate("released", year=2020, area="north", sector="boat")["estimate_id"]
    said = perch.refused(f"{ASSUME} mortality_rate --from-estimate {count}")
    assert f"Estimate {count} is of released (fish), which cannot be taken as" in said


def test_another_proportion_cannot_be_adopted_as_a_mortality_rate(demo):
    error = demo.estimate("monte_carlo_error", category=None)["estimate_id"]
    command = f"assume mortality_rate --from-estimate {error} --fishery alaska-halibut --source x"
    assert "is of monte_carlo_error" in demo.refused(command)


def test_an_adopted_rate_is_out_of_date_only_when_its_own_estimate_moves(demo):
    options = "--fishery alaska-halibut --source x"
    rate = demo.estimate("mortality_rate", estimator="hook-rate", area="2C", sector="charter")
    adopt = f"assume mortality_rate --from-estimate {rate['estimate_id']} --years 2007 {options}"
    assert "again with --area 2C --sector charter." in demo.run(adopt).stderr
    for area, outdated in (("Q", False), ("A", True)):
        demo.run(f"assume release_share 0.5 --area {area} --sector charter --years 2007 {options}")
        assert ("out of date" in demo.run("estimate hook-rate").stderr) == outdated
    demo.run("estimate --fishery alaska-halibut")
    assert [row["cause"] for row in demo.rows("status")] == ["adopted-rate"]
    assert "out of date" in demo.run("release anyway --fishery alaska-halibut").stderr
    total = "total --quantity dead_count --fishery alaska-halibut --year 2006"
    assert "rests on hook-rate" in demo.run(total).stderr


def test_an_assumption_that_nothing_in_the_fishery_uses_is_pointed_out(perch):
    assert "It is for mark-selective" in perch.run(f"{ASSUME} release_mortality 0.1").stderr


def test_a_seed_can_be_stated_for_one_season(perch):
    assert "Recorded" in perch.run(f"{ASSUME} random_seed 7 --years 2020").stderr


def test_a_scenario_ends_when_its_assumptions_are_withdrawn(perch):
    perch.run(f"{ASSUME} mortality_rate 0.5 --scenario high")
    perch.run("estimate")
    perch.run("withdraw assumption 2 --reason mistaken")
    assert perch.value("SELECT DISTINCT scenario FROM versions WHERE is_current") == "base"


scopes = st.fixed_dictionaries(
    {},
    optional={"area": st.sampled_from(["lake", "north", "south"]), "sector": st.sampled_from("ab")},
)


@given(st.lists(scopes, max_size=6), st.randoms(use_true_random=False))
def test_resolution_agrees_with_comparing_the_strata_that_each_entry_covers(stated, random):
    # "far" lies outside the lake, so that the lake is narrower than the whole fishery.
    areas = {None: {"north", "south", "far"}, "lake": {"north", "south"}}
    cells = [
        {
            (area, sector)
            for area in areas.get(scope.get("area"), {scope.get("area")})
            for sector in scope.get("sector", "ab")
        }
        for scope in stated
    ]
    covering = [at for at in range(len(stated)) if ("north", "a") in cells[at]]
    winners = [at for at in covering if all(cells[at] <= cells[other] for other in covering)]
    entries = [Assumed(at + 1, "rate", float(at), scope) for at, scope in enumerate(stated)]
    random.shuffle(entries)
    question = (entries, 2020, {"area": "north", "sector": "a"}, {"north": "lake", "south": "lake"})
    if not covering:
        assert resolve(*question) is None
    elif winners:
        assert resolve(*question).value == winners[-1]
    else:
        with pytest.raises(Missing):
            resolve(*question)
