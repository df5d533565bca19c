"""The table of year, fleet, value, CV and unit."""

import pytest

from batches import Stored, assume_all
from discards.outputs.assessment_season import Season
from discards.outputs.fleets import Nesting

TABLE = "--table assessment"


def by_fleet(rows, year):
    return {row["fleet"]: row for row in rows if row["year"] == str(year)}


def test_each_year_and_fleet_has_one_row_and_no_total_is_among_them(shared_perch, exported):
    rows, _ = exported(shared_perch, TABLE)
    assert list(rows[0])[:5] == ["year", "fleet", "value", "cv", "unit"]
    assert len(rows) == 8
    assert {fleet: float(row["value"]) for fleet, row in by_fleet(rows, 2020).items()} == {
        "north boat": 100,
        "north shore": 20,
        "south boat": 300,
        "south shore": 40,
    }
    assert {(row["unit"], row["quantity"], row["cv"]) for row in rows} == {
        ("fish", "dead_count", "")
    }


def test_the_cv_is_the_surveys_when_all_else_is_exact(shared_demo, exported):
    rows, _ = exported(shared_demo, f"{TABLE} --fishery alaska-halibut --year 1996")
    row = by_fleet(rows, 1996)["2C charter"]
    # Meyer (2007), Table 3: 41,203 released, with a standard error of 2,917.
    assert (float(row["cv"]), row["unit"]) == (pytest.approx(2917 / 41203), "lb")


def test_a_quantity_that_was_not_estimated_is_blank_and_not_zero(shared_perch, exported):
    rows, said = exported(shared_perch, f"{TABLE} --quantity dead_weight")
    assert {row["value"] for row in rows} == {""}
    assert all("gave no dead_weight" in row["left_out"] for row in rows)
    assert "perch 2020-2021: 8 figures left out" in said


def test_rival_methods_give_no_figure_until_one_is_preferred(demo, exported):
    crab = f"{TABLE} --fishery norton-sound-crab"
    rows, said = exported(demo, crab)
    assert {row["value"] for row in rows} == {""}
    assert "discards assume preferred_method" in said
    demo.run("release undecided --fishery norton-sound-crab")
    demo.run("assume preferred_method lnr-lb --fishery norton-sound-crab --source made-up")
    rows, _ = exported(demo, crab)
    # Appendix C, Table 1: 116 lb discarded from 28 pots, and 949 + 4,487 pot lifts in all.
    assert float(by_fleet(rows, 2019)["all"]["value"]) == pytest.approx(116 / 28 * 5436 * 0.2)
    assert "names none of them" in by_fleet(rows, 2022)["all"]["left_out"]
    assert {row["value"] for row in exported(demo, f"{crab} --release undecided")[0]} == {""}


@pytest.fixture(scope="module", params=["shared_demo", "shared_crab"])
def stored(request):
    return Stored(request.getfixturevalue(request.param))


@pytest.mark.parametrize("quantity", ["released", "dead_count", "dead_weight"])
def test_it_agrees_with_annual_discards(stored, exported, quantity):
    rows, _ = exported(stored.ledger, f"{TABLE} --quantity {quantity}")
    expected = [row[quantity] for row in stored.view("annual_discards")]
    assert sorted(float(row["value"]) for row in rows if row["value"]) == pytest.approx(
        sorted(value for value in expected if value is not None)
    )


def test_an_unobserved_stratum_keeps_a_blank_row(shared_crab, exported):
    fleets = by_fleet(exported(shared_crab, f"{TABLE} --year 2011")[0], 2011)
    assert (bool(fleets["east"]["value"]), fleets["west"]["value"]) == (True, "")
    assert fleets["west"]["left_out"].startswith("not estimated: No pots were observed")


def test_a_withheld_fleet_keeps_a_blank_row(shared_crab, exported):
    fleets = by_fleet(exported(shared_crab, f"{TABLE} --year 2004 --public")[0], 2004)
    assert fleets["east"]["value"] and fleets["east"]["cv"]
    assert [fleets["west"][name] for name in ("value", "cv", "se", "left_out")] == [
        *("", "", ""),
        "withheld as confidential",
    ]


def test_two_estimators_never_both_count_an_area_and_its_part(perch, exported):
    areas = "area,name,parent\nnorth,North basin,\nsouth,South basin,\ncove,Cove,north"
    perch.run("load areas --fishery perch --replace", perch.file("areas.csv", areas))
    encounters = "year,area,sector,retained,released\n2020,cove,boat,10,50"
    perch.run("load encounters --fishery perch", perch.file("encounters.csv", encounters))
    perch.run("assume dropoff_rate 0 --fishery perch --source made-up")
    perch.run("estimate")
    fleets = by_fleet(exported(perch, TABLE)[0], 2020)
    assert {name for name, row in fleets.items() if not row["value"]} == {"cove boat", "north boat"}
    [year] = perch.sql("--query", "discards-by-year", "--where", "year=2020")
    assert (year["dead_count"], year["strata_overlap"]) == (None, True)

    perch.run("assume preferred_method adopted --fishery perch --source made-up")
    fleets = by_fleet(exported(perch, TABLE)[0], 2020)
    assert float(fleets["north boat"]["value"]) == 100
    assert "overlaps north boat" in fleets["cove boat"]["left_out"]
    [year] = perch.sql("--query", "discards-by-year", "--where", "year=2020")
    assert (year["dead_count"], year["strata_overlap"]) == (100 + 20 + 300 + 40, False)


def test_a_species_preference_goes_before_a_sectors_as_in_annual_discards(
    shared_bay, tmp_path, exported
):
    ledger = shared_bay.copy_to(tmp_path)
    rows = "year,area,sector,species,retained,released\n2031,north,boat,black,0,500"
    ledger.run("load encounters --fishery bay", ledger.file("encounters.csv", rows))
    assume_all(
        ledger,
        "bay",
        "dropoff_rate 0",
        "preferred_method incidental-mortality --species black",
        "preferred_method adopted --sector boat",
    )
    ledger.run("estimate --fishery bay --year 2031")
    options = "--fishery bay --species black --year 2031"
    fleets = by_fleet(exported(ledger, f"{TABLE} {options} --quantity dead_count")[0], 2031)
    [annual] = ledger.rows(f"show --annual {options} --area north")
    assert float(fleets["north boat"]["value"]) == annual["dead_count"] == 500 * 0.1


@pytest.mark.parametrize(
    ("method", "fleets"), [("effort", []), ("trips", ["west"]), (None, ["west"])]
)
def test_a_gap_in_a_method_that_gave_no_figure_leaves_no_fleet_out(method, fleets):
    made = {"estimator": "fleet-discards", "area": "west", "sector": None}
    figure = made | {"method": "trips", "quantity": "dead_weight", "annual_column": "dead_weight"}
    gap = made | {"method": method, "reason": "A stratum has no figure."}
    season = Season(None, Nesting({}), 2030, None, [figure], [gap])
    assert [fleet.name for fleet in season.gap_rows()] == fleets


def test_a_fishery_with_only_studies_has_no_table(shared_demo, tmp_path):
    command = f"export {TABLE} --fishery pacific-chinook --output"
    assert "no year's discards" in shared_demo.refused(command, tmp_path / "out.csv")
