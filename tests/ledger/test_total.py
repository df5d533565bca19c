"""Sums of annual figures: their shared errors, and the parts over which there is no sum."""

import json
import math

import pytest

import discards

SURVEY = "year,area,sector,harvest,released,released_se\n"


@pytest.fixture(scope="module")
def ledger(tmp_path_factory, shared_empty):
    """Made-up fisheries. The lake is the north and south basins, and the river lies outside it."""
    ledger = shared_empty.copy_to(tmp_path_factory.mktemp("totals"))

    def fishery(code, options, survey, *assumed):
        ledger.run(f"fishery add {code} {options}")
        if code == "perch":
            areas = ledger.file("areas.csv", "area,parent\nlake,\nnorth,lake\nsouth,lake\nriver,")
            ledger.run("load areas --fishery perch", areas)
        file = ledger.file(f"{code}.csv", survey)
        ledger.run(f"load survey-estimates --fishery {code} --add-codes", file)
        for words in assumed:
            ledger.run(f"assume {words} --fishery {code} --source made-up")

    weights = ("harvest_mean_weight 2", "weight_ratio 0.5")
    rows = """2020,north,boat,9,1000,30
        2020,south,boat,9,3000,40
        2020,river,boat,9,500,120
        2021,north,boat,9,2000,0
        2021,south,boat,9,1000,0
        2023,lake,boat,9,700,0"""
    fishery("perch", "--species Perch", SURVEY + rows, "mortality_rate 0.1 --se 0.02", *weights)
    rows = "2021,,boat,9,600,0"
    options = "--species PERCH --weight-unit kg"
    fishery("sea-perch", options, SURVEY + rows, "mortality_rate 0.5 --se 0.06", *weights)
    rows = """year,species,area,sector,harvest,released,released_se
        2020,black,reef,boat,9,100,20
        2020,black,reef,shore,9,40,0
        2020,yelloweye,reef,boat,9,50,5
        2020,yelloweye,reef,shore,9,10,0"""
    rates = (
        "mortality_rate 0.2 --species black",
        "mortality_rate 0.6 --species yelloweye --sector boat",
    )
    fishery("rockfish", "--mixed", rows, *rates)
    rows = "2020,north,boat,9,80,0\n2020,south,boat,9,,"
    fishery("bass", "--species Bass", SURVEY + rows, "mortality_rate 0.1")
    ledger.run("estimate")
    return ledger


def total(ledger, options):
    [row] = ledger.rows(f"total {options}")
    return row


def test_independent_errors_add_in_squares(ledger):
    row = total(ledger, "--quantity released --fishery perch --year 2020")
    assert list(row) == ["value", "se", "lower", "upper", "unit", "flags"]
    assert (row["value"], row["unit"]) == (4500, "fish")
    assert row["se"] == pytest.approx(math.hypot(30, 40, 120))
    assert row["lower"] < 4500 < row["upper"]


def test_one_rate_errs_alike_in_every_area_and_year(ledger):
    row = total(ledger, "--quantity dead_count --fishery perch --years 2020-2021")
    survey = math.hypot(30, 40, 120)
    assert row["value"] == pytest.approx(7500 * 0.1)
    # Goodman's variance of a product.
    assert row["se"] == pytest.approx(math.hypot(7500 * 0.02, survey * 0.1, survey * 0.02))


def test_an_area_takes_in_its_subareas(ledger):
    row = total(ledger, "--quantity released --fishery perch --year 2020 --area lake")
    assert (row["value"], row["se"], row["flags"]) == (4000, pytest.approx(50), None)


def test_one_row_keeps_its_own_figures(ledger):
    options = "--fishery perch --year 2020 --area river"
    [annual] = ledger.rows(f"show --annual {options}")
    row = total(ledger, f"--quantity dead_count {options}")
    assert row["value"] == pytest.approx(50)
    assert (row["lower"], row["upper"]) == (annual["dead_count_lower"], annual["dead_count_upper"])


def test_fisheries_of_one_species_add_up(ledger):
    result = discards.total("dead_count", year=2021, db=ledger.path)
    assert result["value"].item() == pytest.approx(3000 * 0.1 + 600 * 0.5)
    assert result["se"].item() == pytest.approx(math.hypot(3000 * 0.02, 600 * 0.06))
    assert "perch and sea-perch" in result.attrs["messages"][0]


def test_species_add_up_within_a_fishery_or_are_taken_alone(ledger):
    assert total(ledger, "--quantity released --fishery rockfish")["value"] == 200
    assert total(ledger, "--quantity dead_count --species BLACK")["value"] == pytest.approx(28)


def test_a_sum_may_stop_short_of_what_is_unknown(ledger):
    row = total(ledger, "--quantity dead_count --fishery rockfish --sector boat")
    assert row["value"] == pytest.approx(100 * 0.2 + 50 * 0.6)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("dead_count --fishery rockfish", "rockfish 2020 yelloweye reef shore"),
        ("dead_weight --species black", "no dead_weight"),
        ("released --fishery perch --years 2020-2023", "perch 2022: There is no figure"),
        ("released --fishery perch --years 2020-2021 --area river", "perch 2021: There is no fig"),
        ("released --fishery perch --year 2023 --area north", "not split by that area"),
        ("released --fishery perch --year 2020 --category small", "not split by category"),
        ("released --year 2020", "different species"),
        ("dead_weight --year 2021", "kg and lb"),
        ("released --fishery perch --year 2019", "no annual figure"),
        ("harvest --fishery perch", "released, dead_count, dead_weight"),
        ("released --year 2020 --years 2020-", "not both"),
    ],
)
def test_there_is_no_sum_over_what_is_unknown_or_unlike(ledger, options, message):
    result = ledger.run(f"total --quantity {options}", status=1)
    assert message in result.stderr
    assert result.stdout == ""


def test_show_annual_says_when_a_year_is_incomplete(ledger):
    assert "incomplete" not in ledger.run("show --annual --fishery perch").stderr
    assert "bass 2020: the year is incomplete" in ledger.run("show --annual").stderr


def test_a_gap_stops_only_the_totals_that_it_touches(ledger):
    options = "total --quantity released --fishery bass"
    assert "bass 2020 south boat" in ledger.refused(options)
    assert "bass 2020 south boat" in ledger.refused(f"{options} --area south")
    assert ledger.rows(f"{options} --area north")[0]["value"] == 80


def test_a_release_keeps_its_total_and_a_stale_one_says_so(ledger, tmp_path):
    ledger = ledger.copy_to(tmp_path)
    options = "--quantity dead_count --fishery perch --year 2021"
    ledger.run("release first --fishery perch")
    ledger.run("assume mortality_rate 0.3 --fishery perch --source made-up --years 2021")
    assert "perch 2021 is out of date" in ledger.run(f"total {options}").stderr
    ledger.run("estimate --fishery perch")
    assert total(ledger, options)["value"] == pytest.approx(3000 * 0.3)
    frozen = total(ledger, f"{options} --release first")
    assert (frozen["value"], frozen["se"]) == pytest.approx((3000 * 0.1, 3000 * 0.02))


def test_a_fishery_whose_year_is_not_estimated_yet_is_not_left_out_in_silence(ledger, tmp_path):
    ledger = ledger.copy_to(tmp_path)
    survey = ledger.file("late.csv", SURVEY + "2020,,boat,9,700,0")
    ledger.run("load survey-estimates --fishery sea-perch", survey)
    result = ledger.run("total --quantity released --species perch --year 2020 --format json")
    assert json.loads(result.stdout)[0]["value"] == 1000 + 3000 + 500
    assert "sea-perch 2020 is out of date" in result.stderr


def test_rival_methods_have_no_total_until_one_is_named(shared_demo):
    options = "--quantity dead_weight --fishery norton-sound-crab --years 2018-2019"
    assert "Several methods stand" in shared_demo.refused(f"total {options}")
    by_method = "SELECT sum(dead_weight) FROM annual_discards_by_method WHERE method = 'lnr'"
    expected = shared_demo.value(f"{by_method} AND year IN (2018, 2019)")
    assert total(shared_demo, f"{options} --method lnr")["value"] == pytest.approx(expected)


def test_explain_gives_each_sources_share_of_the_variance(ledger):
    rows = ledger.rows(
        "explain --fishery perch --year 2020 --area river --sector boat --quantity dead_count"
    )
    shares = {row["text"]: row["value"] for row in rows if row["type"] == "share"}
    variances = [(120 * 0.1) ** 2, (500 * 0.02) ** 2, (120 * 0.02) ** 2]
    assert list(shares.values()) == pytest.approx([one / sum(variances) for one in variances])
    assert "mortality_rate" in list(shares)[1]


def test_species_select_estimates_and_come_last(ledger):
    stratum = "--species Yelloweye --sector boat --quantity dead_count"
    commands = [f"{name} {stratum}" for name in ("show", "history", "sensitivity")]
    commands += ["dependents --assumption mortality_rate --species yelloweye"]
    for command in commands:
        assert {list(row.items())[-1] for row in ledger.rows(command)} == {("species", "yelloweye")}
    assert (
        "dead_count = 30 fish (2020 yelloweye reef boat)" in ledger.run(f"explain {stratum}").stdout
    )
    assert {row["fishery"] for row in ledger.rows("show --species perch")} == {"perch", "sea-perch"}
    assert 'Did you mean "black"' in ledger.refused("show --species blak")
    assert "species" in ledger.run("show --fishery rockfish").stdout
    assert "species" not in ledger.run("show --fishery perch").stdout
    assert "yelloweye" in ledger.run("status --fishery rockfish").stderr


def test_diff_keeps_species_apart(ledger, tmp_path):
    ledger = ledger.copy_to(tmp_path)
    ledger.run("assume mortality_rate 0.3 --species black --fishery rockfish --source made-up")
    ledger.run("estimate --fishery rockfish")
    rows = [row for row in ledger.rows("diff --sector boat --quantity dead_count") if row["share"]]
    assert [(row["species"], row["share"]) for row in rows] == [("black", pytest.approx(10))]
    assert not any(row["quantity"] for row in ledger.rows("diff --species yelloweye"))
    assert "black reef boat adopted dead_count: 20 to 30" in ledger.run("diff").stdout
