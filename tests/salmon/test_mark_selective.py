"""The mark-selective model as a user meets it: assumptions in, versions and grids out."""

import csv
import math

import pytest

from batches import Batch, Stored, assume_all, together

FISHERY = "--fishery pacific-chinook"
RESULTS = ("encounters_per_fish", "unmarked_mortality", "marked_mortality")


@pytest.fixture(scope="module")
def outcomes(request, shared_chinook, tmp_path_factory):
    """Each case is a scenario of the worked one."""
    ledger = shared_chinook.copy_to(tmp_path_factory.mktemp("together"))
    return Batch(ledger, "pacific-chinook", "scenario", "mark-selective").outcomes(
        request.module.__name__
    )


def assume(case, options="", **values):
    case.assume(*(f"{name} {value} {options}" for name, value in values.items()))


def results(found, column="value", **where):
    wanted = {"estimator": "mark-selective", **where}.items()
    return {
        " ".join(filter(None, [row["quantity"], row["category"]])): row[column]
        for row in found.view(found.estimates)
        if wanted <= row.items()
    }


def test_the_reference_cases_are_met_and_their_causes_sum_to_the_total(coho, reference):
    with (reference / "expected/mark-selective.csv").open(encoding="utf-8") as file:
        cases = dict(enumerate(csv.DictReader(file), 2001))
    lines = [
        f"{name},{value},{year},test"
        for year, case in cases.items()
        for name, value in case.items()
        if name not in RESULTS
    ]
    file = coho.file("cases.csv", "\n".join(["name,value,years,source", *lines]))
    coho.run("load assumptions --fishery coho", file)
    assert len(coho.rows("estimate mark-selective")) == len(cases) == 7
    stored = Stored(coho)
    for year, case in cases.items():
        found = results(stored, year=year)
        for name in RESULTS:
            assert found[name] == pytest.approx(float(case[name]), abs=1e-8)
        for mark in ("marked", "unmarked"):
            causes = [v for k, v in found.items() if k.startswith(f"{mark}_mortality_by_cause")]
            assert len(causes) == 3
            assert sum(causes) == pytest.approx(found[f"{mark}_mortality"])


@together
def test_a_scenario_leaves_the_base_alone(case):
    before = results(case.batch.stored)
    assume(case, increment=0)
    yield
    steady = results(case)
    assert steady["unmarked_mortality"] == pytest.approx(1 - 0.5**0.3)
    assert results(case.batch.stored) == before
    assert before["unmarked_mortality"] > steady["unmarked_mortality"]


def test_a_harvest_rate_at_the_limit_is_refused_with_the_limit(chinook):
    # Half of the encounters land the fish and a fifth kill it unseen, so 5 of 7 can be retained.
    stated = ("dropoff 0.5", "dropoff_mortality 0.4", f"harvest_rate {5 / 7}")
    assume_all(chinook, "pacific-chinook", *stated)
    assert "the limit is 0.714286" in chinook.refused("estimate mark-selective")
    assert results(Stored(chinook)) == {}


@together
def test_a_cap_gives_the_highest_harvest_rate(case):
    assume(case, increment=0, unmarked_mortality_cap=0.1)
    yield
    assert results(case)["highest_harvest_rate"] == pytest.approx(1 - 0.9 ** (1 / 0.3))


@together
def test_fishing_at_the_highest_harvest_rate_meets_the_cap(case):
    assume(case, unmarked_mortality_cap=0.2, unmarked_recognition=0.9, marked_recognition=0.8)
    yield
    assume(case, harvest_rate=results(case)["highest_harvest_rate"])
    yield
    assert results(case)["unmarked_mortality"] == pytest.approx(0.2)


@together
def test_a_cap_that_no_fishing_reaches_gives_the_limit_with_a_flag(case):
    assume(case, release_mortality=0, unmarked_mortality_cap=0.1)
    yield
    assert results(case)["highest_harvest_rate"] == 1
    assert results(case, column="flags")["highest_harvest_rate"] == "cap-never-reached"


@together
def test_an_abundance_gives_deaths_with_the_binomial_variance(case):
    assert results(case.batch.stored, column="se")["marked_mortality"] is None
    assume(case, increment=0, marked_abundance=400, unmarked_ratio=2)
    yield
    values, errors, rate = results(case), results(case, column="se"), 1 - 0.5**0.3
    assert (values["marked_deaths"], errors["marked_deaths"]) == pytest.approx((200, 10))
    assert values["unmarked_deaths"] == pytest.approx(800 * rate)
    assert values["unmarked_variance"] == pytest.approx(rate * (1 - rate))
    assert errors["unmarked_mortality"] == pytest.approx(math.sqrt(rate * (1 - rate) / 800))


@together
def test_an_area_with_a_harvest_rate_of_its_own_has_results_of_its_own(case):
    assume(case, "--area oregon", harvest_rate=0.2, increment=0)
    yield
    assert results(case, area="oregon")["unmarked_mortality"] == pytest.approx(1 - 0.8**0.3)
    assert results(case, area=None)["marked_mortality"] == pytest.approx(0.5)


@together
def test_a_year_with_a_parameter_of_its_own_has_results_of_its_own(case):
    before = results(case.batch.stored)
    assume(case, "--years 2024", increment=0)
    yield
    assert results(case, year=2024)["unmarked_mortality"] == pytest.approx(1 - 0.5**0.3)
    assert results(case, year=None) == before


@together
def test_an_area_with_a_parameter_of_its_own_has_results_of_its_own(case):
    assume(case, "--area oregon", increment=0)
    yield
    assert results(case, area="oregon")["unmarked_mortality"] == pytest.approx(1 - 0.5**0.3)


@together
def test_a_harvest_rate_by_area_meets_parameters_by_sector_and_subarea(case):
    areas = case.ledger.file("areas.csv", "area,parent\nsitka,SEAK")
    case.ledger.run(f"load areas {FISHERY}", areas)
    assume(case, "--area SEAK", harvest_rate=0.2, increment=0)
    assume(case, "--area sitka --sector troll", release_mortality=0.1)
    assume(case, "--sector sport", release_mortality=0.4)
    yield
    found = {
        " ".join(filter(None, [row["area"], row["sector"]])): row["value"]
        for row in case.all("unmarked_mortality")
        if row["area"]
    }
    expected = {"SEAK": 1 - 0.8**0.3, "SEAK sport": 1 - 0.8**0.4, "sitka troll": 1 - 0.8**0.1}
    assert found == pytest.approx(expected)


def test_all_the_parameters_that_are_lacking_are_named_at_once(coho):
    coho.run("assume harvest_rate 0.5 --fishery coho --source test")
    message = coho.refused("estimate mark-selective")
    assert message.count("discards assume ") == 7


def test_the_grid_passes_through_the_stored_case(shared_chinook, committee):
    rows = shared_chinook.rows(f"selective-grid {FISHERY}")
    assert len(rows) == 121
    [row] = [r for r in rows if (r["harvest_rate"], r["release_mortality"]) == (0.5, 0.3)]
    stored = results(committee)["unmarked_mortality"]
    assert row["unmarked_mortality"] == pytest.approx(stored)
    assert row["difference_from_simple"] == pytest.approx(stored - (1 - 0.5**0.3))


def test_the_grid_is_blank_past_the_limit_of_the_values_tried(shared_chinook):
    rows = shared_chinook.rows(
        f"selective-grid {FISHERY} --set dropoff=0.5 --set dropoff_mortality=0.4"
    )
    assert {r["harvest_rate"] for r in rows if r["unmarked_mortality"] is None} == {0.8, 0.9, 1}
    assert [r["harvest_rate_limit"] for r in rows] == pytest.approx([5 / 7] * 121)


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ("--set dropof=0.5", 'Did you mean "dropoff"?'),
        ("--set dropoff=40", "write 0.4"),
        ("--points 1", "2 to 1,001 points"),
        ("--area oregn", 'Did you mean "oregon"?'),
        ("--scenario none", "is not a scenario"),
    ],
)
def test_a_grid_that_cannot_be_drawn_is_refused(shared_chinook, options, complaint):
    assert complaint in shared_chinook.refused(f"selective-grid {FISHERY} {options}")
