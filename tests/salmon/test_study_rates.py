"""The committee's rates from its study tables. Rows added to them here are made up."""

import math
import random
from dataclasses import replace

import pytest

from batches import Batch, Stored, assume_all, together
from discards.api.histories import histories
from discards.ledger.runs.computation import compute
from discards.store.database import open_database

FISHERY = "--fishery pacific-chinook"
RECOVERIES = "study,sector,injury,released,recovered\nA,troll,jaw,200,60\nA,troll,gill,100,15"
WOUNDS = "study,sector,injury,landed\nA,sport,gut,25\nA,sport,mouth,75"
BEACH = "study,sector,landed,died\nA,beach,100,10"


def load(ledger, kind, text, options=FISHERY):
    return ledger.run(f"load {kind} {options} --add-codes", ledger.file(f"{kind}.csv", text))


def results(found, quantity, sector):
    return {
        ", ".join(filter(None, [row["area"], row["category"]])): row["value"]
        for row in found.all(quantity, estimator="study-rates", sector=sector)
    }


@pytest.fixture(scope="module")
def outcomes(request, shared_empty, tmp_path_factory):
    ledger = shared_empty.copy_to(tmp_path_factory.mktemp("together"))
    ledger.run("fishery add test --mixed")
    return Batch(ledger, "test").outcomes(request.module.__name__)


# Percentages, recomputed independently from the report's Tables 1, 4, 8 and 12 to 15.
@pytest.mark.parametrize(
    ("quantity", "sector", "percentages"),
    [
        (
            "mortality_rate",
            "troll",
            {
                "barbed, sublegal": 25.35,
                "barbless, sublegal": 21.87,
                "barbed, legal": 22.85,
                "barbless, legal": 19.87,
            },
        ),
        ("mortality_rate", "sport", {"": 12.26, "small": 35.66}),
        ("dropoff_rate", "sport", {"puget-sound": 14.46, "oregon": 2.63, "SEAK": 3.63}),
        ("mortality_rate", "seine", {"": 71.98}),
        ("long_term_expansion", "troll", {"": 112.31}),
        ("daily_mortality", "sport", {"": 0.875}),
    ],
)
def test_the_studies_give_the_derived_rates(committee, quantity, sector, percentages):
    found = results(committee, quantity, sector)
    assert {label: 100 * found[label] for label in percentages} == pytest.approx(
        percentages, abs=0.0051
    )


def test_the_hook_ratio_is_derived_from_the_one_study_of_both_hooks(committee):
    [ratio] = results(committee, "hook_ratio", "troll").values()
    assert ratio == pytest.approx((8.0 + 14.7) / (6.1 + 13.7))


def test_each_printed_result_is_met_or_says_why_not(shared_chinook):
    rows = shared_chinook.sql(
        """
        SELECT p.line, count(e.value) AS matches, any_value(p.reason) AS reason,
               bool_or(abs(e.value - p.value) > p.tolerance + 1e-12) AS differs
        FROM printed_results AS p LEFT JOIN current_estimates AS e
          ON e.estimator = p.estimator AND e.quantity = p.quantity AND e.sector = p.sector
         AND e.area IS NOT DISTINCT FROM p.area AND e.category IS NOT DISTINCT FROM p.category
        GROUP BY p.line
        """
    )
    assert len(rows) > 100
    assert [r for r in rows if r["matches"] != 1 or r["differs"] != bool(r["reason"])] == []


def test_derived_and_recommended_rates_stand_side_by_side(shared_chinook):
    rows = shared_chinook.sql("FROM derived_rates WHERE name = 'mortality_rate'")
    pairs = {(r["sector"], r["hook"], r["size_class"]): r for r in rows}
    assert len(rows) == len(pairs) == 11
    small = pairs["sport", None, "small"]
    assert (small["derived"], small["recommended"]) == (pytest.approx(0.3566, abs=1e-4), 0.322)
    assert (
        pairs["gillnet", None, None]["derived"],
        pairs["gillnet", None, None]["recommended"],
    ) == (
        None,
        0.9,
    )


def test_explain_goes_step_by_step_and_names_only_the_rate_s_own_inputs(shared_chinook):
    estimate = shared_chinook.value(
        "SELECT estimate_id FROM derived_rates "
        "WHERE name = 'mortality_rate' AND hook = 'barbed' AND size_class = 'sublegal'"
    )
    text = shared_chinook.run(f"explain {estimate}").stdout
    for step in ("hook_ratio = 1.15", "holding_expansion = 1.095", "long_term_expansion = 1.123"):
        assert step in text
    used = shared_chinook.sql(f"FROM estimate_assumptions WHERE estimate_id = {estimate}")
    assert {row["name"] for row in used} == {"hook_ratio", "reference_study", "long_term_mortality"}


def test_one_more_study_gives_a_new_version_and_moves_only_its_own_rate(chinook, committee):
    troll = results(committee, "mortality_rate", "troll")
    before = results(committee, "delayed_mortality", "sport")[""]
    load(chinook, "holding-studies", "study,sector,days,held,died\nMade-up,sport,5,200,30")
    [version] = chinook.rows("estimate")
    assert (version["estimator"], version["version"]) == ("study-rates", 2)
    expected, after = 0.07 + (3 * before + (30 / 200 - 0.07) * 1.13) / 4, Stored(chinook)
    assert results(after, "mortality_rate", "sport")[""] == pytest.approx(expected)
    assert results(after, "mortality_rate", "troll") == troll


def estimated(ledger):
    found = Stored(ledger)
    found.said = ledger.run("estimate").stderr
    return found


@pytest.fixture(scope="module")
def more_studies(shared_chinook, tmp_path_factory):
    """One more study for sport, and a long one for troll."""
    chinook = shared_chinook.copy_to(tmp_path_factory.mktemp("more"))
    chinook.run(f"assume use_study yes {FISHERY} --where 'study=Grover 1995b' --source test")
    rows = "study,sector,hook,size_class,hours,held,died\n"
    rows += "Long,troll,barbed,legal,130,100,20\nLong,troll,barbed,legal,400,100,30"
    load(chinook, "holding-studies", rows)
    return estimated(chinook)


def test_a_study_left_out_by_the_committee_can_be_brought_back(more_studies, committee):
    before = results(committee, "delayed_mortality", "sport")[""]
    daily = math.log(0.93 / 0.898) / 4
    grover = (1 - (1 - 0.369) * math.exp(-daily * (5 - 34 / 24)) - 0.07) * 1.13
    found = results(more_studies, "delayed_mortality", "sport")[""]
    assert found == pytest.approx((3 * before + grover) / 4)


def test_a_troll_study_longer_than_the_reference_is_read_at_the_reference_s_end(more_studies):
    immediate = (18 + 117 * 1.15) / (608 + 1967)
    found = results(more_studies, "standard_delayed_mortality", "troll")["Long, barbed, legal"]
    assert found == pytest.approx(0.2 - immediate)


@pytest.fixture(scope="module")
def odd_studies(shared_chinook, tmp_path_factory):
    chinook = shared_chinook.copy_to(tmp_path_factory.mktemp("odd"))
    load(chinook, "holding-studies", "study,sector,days,held,died\nGentle,sport,5,200,2")
    rows = """study,sector,hook,size_class,landed,died,reported_mortality
        Vague,troll,,legal,50,5,
        Bare,troll,barbed,legal,,,0.1"""
    load(chinook, "landing-studies", rows)
    return estimated(chinook)


def test_a_study_with_fewer_deaths_than_the_immediate_rate_flags_what_rests_on_it(odd_studies):
    assert "negative:" in odd_studies.one("mortality_rate", sector="sport", category=None)["flags"]


def test_a_troll_study_with_no_hook_type_is_not_left_out_in_silence(odd_studies):
    assert "neither barbed nor barbless" in odd_studies.said


def test_a_troll_study_without_counts_stops_the_pooled_rate_and_is_named(odd_studies):
    assert "Bare lacks the counts" in odd_studies.said
    assert set(results(odd_studies, "mortality_rate", "troll")) == {
        "barbed, sublegal",
        "barbless, sublegal",
    }


@together
def test_the_control_injury_is_never_guessed(case):
    case.load("recovery-studies", RECOVERIES)
    assert "assume control_injury" in (yield)


@together
def test_recoveries_by_injury_give_delayed_mortality_against_the_control(case):
    case.load("recovery-studies", RECOVERIES)
    case.assume("control_injury jaw", "control_injury_mortality 0.1 --where study=A")
    yield
    # Of 100 gill-hooked fish half die, as 15 return where 30 would; then a tenth of the other 250.
    assert results(case, "tag_delayed_mortality", "troll") == pytest.approx(
        {"A": 50 / 300, "A, assumed control mortality": 75 / 300}
    )


def test_wound_shares_weight_the_rates_seen_and_the_rates_assumed(committee):
    seen = results(committee, "wound_mortality", "sport")["Grover 1995b"]
    projected = results(committee, "projected_mortality", "sport")["Grover 1995b"]
    assert (seen, projected) == pytest.approx((80 / 217, (134 * 0.98 + 5 + 6) / 217))


@together
def test_wounds_of_fish_that_were_not_held_need_a_rate_for_every_wound(case):
    case.load("wound-studies", WOUNDS)
    case.assume("wound_mortality 0.8 --where injury=gut")
    assert "No wound_mortality is counted or assumed for mouth" in (yield)


@together
def test_wounds_of_fish_that_were_not_held_weight_the_rates_assumed(case):
    case.load("wound-studies", WOUNDS)
    case.assume("wound_mortality 0.8 --where injury=gut")
    case.assume("wound_mortality 0.04 --where injury=mouth")
    yield
    assert results(case, "projected_mortality", "sport") == pytest.approx({"A": 0.2 + 0.03})


def test_an_area_with_no_escape_data_takes_the_average_and_is_flagged(committee):
    rows = committee.all("dropoff_rate", sector="sport")
    flag = "substitute:escape_rate=average"
    assert [row["area"] for row in rows if flag in (row["flags"] or "")] == ["SEAK"]


@together
def test_a_sport_study_of_two_hook_types_can_be_the_reference(case):
    case.load("landing-studies", "study,sector,landed,died\nA,sport,100,4")
    held = "study,sector,hook,days,held,died\nA,sport,j,4,100,12\nA,sport,circle,4,100,6"
    case.load("holding-studies", held)
    stated = ("reference_study A", "standard_holding_days 5", "long_term_expansion 1.1")
    case.assume(*(f"{words} --sector sport" for words in stated))
    yield
    z = (math.log(0.96 / 0.88) + math.log(0.96 / 0.94)) / 2 / 4
    expected = 0.04 + (1 - 0.91 * math.exp(-z) - 0.04) * 1.1
    assert results(case, "mortality_rate", "sport") == pytest.approx({"": expected})


def test_hook_types_are_known_in_any_letter_case(coho):
    own = "--fishery coho"
    load(coho, "landing-studies", "study,sector,hook,landed,died\nA,Troll,Barbed,100,4", own)
    load(coho, "holding-studies", "study,sector,hook,days,held,died\nA,Troll,Barbed,3,50,7", own)
    stated = ("reference_study A", "hook_ratio 1.25", "long_term_expansion 1.1")
    assume_all(coho, "coho", *(f"{words} --sector troll" for words in stated))
    coho.run("estimate")
    barbed = 0.04 + (0.14 - 0.04) * 1.1
    expected = {"Barbed": barbed, "barbless": barbed / 1.25}
    assert results(Stored(coho), "mortality_rate", "Troll") == pytest.approx(expected)


@together
def test_a_gear_of_another_name_needs_a_derivation_stated_for_it(case):
    case.load("landing-studies", BEACH)
    assert "assume study_method" in (yield)


@together
def test_the_seines_derivation_needs_delayed_deaths(case):
    case.load("landing-studies", BEACH)
    case.assume("study_method seine --sector beach")
    assert "No study gives delayed deaths" in (yield)


@together
def test_a_gear_of_another_name_follows_the_derivation_stated_for_it(case):
    case.load("landing-studies", BEACH)
    case.assume("study_method seine --sector beach")
    case.load("holding-studies", "study,sector,days,held,died\nB,beach,2,40,2")
    yield
    assert results(case, "mortality_rate", "beach") == pytest.approx({"": 0.1 + 0.05})
    rests_on = "SELECT a.name FROM derived_rates AS d JOIN estimate_assumptions AS a"
    assert case.ledger.value(f"{rests_on} USING (estimate_id) WHERE d.sector = 'beach'") == (
        "study_method"
    )


@pytest.mark.parametrize(
    ("kind", "text", "complaint"),
    [
        ("landing-studies", "study,sector,landed,died\nA,troll,10,11", "more than landed"),
        ("landing-studies", "study,sector,landed,died\nA,troll,10,", "gives no mortality"),
        ("landing-studies", "study,sector,reported_mortality\nA,troll,7.5", "7.5"),
        (
            "holding-studies",
            "study,sector,days,held,died\nA,troll,1,10,6\nA,troll,2,10,7",
            "not the running total",
        ),
        ("recovery-studies", "study,sector,injury,released\nA,troll,jaw,5", "needs both"),
        ("dropoff-studies", "study,area,sector,escaped\nA,x,troll,5", "Fill in landed"),
    ],
)
def test_an_impossible_study_is_refused(shared_coho, kind, text, complaint):
    file = shared_coho.file("study.csv", text)
    assert complaint in shared_coho.refused(f"load {kind} --fishery coho --add-codes", file)


def test_any_subset_of_the_inputs_gives_each_rate_or_says_what_is_lacking(shared_chinook):
    chance = random.Random(1997)
    with open_database(shared_chinook.path) as database:
        [history] = histories(database, None)
        whole = history.snapshot()
        for _ in range(12):
            slices = [part for part in whole.slices if chance.random() < 0.75]
            entries = [entry for entry in whole.entries if chance.random() < 0.75]
            run = compute(replace(whole, slices=slices, entries=entries), ("study-rates", None))
            rated = {e.sector for e in run.estimates if e.quantity == "mortality_rate"}
            noted = {note.subject.split()[0] for note in run.notes}
            assert rated | noted == {"troll", "sport", "seine"}
