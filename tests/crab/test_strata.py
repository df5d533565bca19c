"""Strata, their totals, and what annual_discards makes of them. The data are made up."""

import math

import pytest
from pytest import approx

POTS = """year,area,trip,pot_lifts,sublegal,legal_discarded,legal_retained,discarded_lb
    2020,N,1,5,10,0,20,10
    2020,N,2,5,30,0,20,30
    2020,S,3,2,10,0,5,20
    2020,S,4,2,30,0,5,60"""
TICKETS = "year,area,pot_lifts,retained,retained_lb\n2020,N,100,300,900\n2020,S,10,20,60"


@pytest.fixture(scope="module")
def stratified(shared_crab, tmp_path_factory):
    crab = shared_crab.copy_to(tmp_path_factory.mktemp("stratified"))
    crab.load("pot-lifts", POTS)
    crab.load("fish-tickets", TICKETS)
    crab.assume("strata area", "handling_mortality 0.5")
    crab.estimate()
    return crab


@pytest.fixture
def crab(stratified, tmp_path):
    return stratified.copy_to(tmp_path)


@pytest.fixture(scope="module")
def cases(new_seasons):
    seasons = new_seasons("strata area")
    add, rate, pooled = seasons.add, "handling_mortality 0.5", "strata none"
    west, south = f"{TICKETS}\n2020,W,30,50,150", "handling_mortality 0.25 --area S"
    add("unobserved", POTS, west, rate)
    add("unobserved, pooled", POTS, west, rate, pooled)
    add("no stratum", POTS, f"{TICKETS}\n2020,,30,50,150", rate)
    add("own rate", POTS, TICKETS, rate, south)
    add("own rate, pooled", POTS, TICKETS, rate, south, pooled)
    unsorted = POTS.replace("discarded_lb", "legal_unsorted").replace(",20,10", ",20,0")
    add("unsorted", unsorted.replace(",20,30", ",20,0"), TICKETS, rate)
    pots = "area,month,pot_lifts,discarded_lb\nN,1,5,10\nS,1,2,20\nS,7,3,33"
    tickets = "area,month,pot_lifts\nN,1,100\nS,1,10\nS,7,13"
    for strata in ("area", "area,month"):
        weighed = (f"strata {strata}", f"{rate} --area N", "preferred_method lnr-lb")
        add(f"weighed by {strata}", pots, tickets, *weighed)
    return seasons.estimate("")


def test_strata_sum_to_a_total_with_their_variances(stratified):
    crab = stratified
    rows = {row["area"]: row for row in crab.rows(quantity="discards", method="lnr")}
    assert {area: row["value"] for area, row in rows.items()} == {"N": 400, "S": 100, None: 500}
    # Residuals are ±10 in both: N has 100 / 10 × sqrt(2 × 200), and S 10 / 4 × the same.
    assert rows[None]["se"] == approx(math.hypot(200, 50))
    assert rows[None]["is_total"]
    assert crab.one("total_catch", "lnr")["value"] == approx(960 + 0.5 * (400 * 1 + 100 * 2))


def test_annual_discards_hold_the_spread_until_a_method_is_preferred(crab):
    north, south = sorted(crab.rows("annual_discards"), key=lambda row: row["area"])
    assert (north["released"], north["released_lowest"], north["released_highest"]) == (
        None,
        40 / 40 * 300,
        80 / 10 * 100 - 300,
    )
    crab.assume("preferred_method ratio")
    released = {row["area"]: row["released"] for row in crab.rows("annual_discards")}
    assert released == {north["area"]: 300, south["area"]: 40 / 10 * 20}


def test_an_unobserved_stratum_has_no_estimate_and_the_year_no_total_until_pooled(cases):
    crab = cases["unobserved"]
    assert f"{crab.year} (W): No pots were observed" in cases.said
    assert {row["area"] for row in crab.rows()} == {"N", "S"}
    for row in crab.rows("annual_discards_by_method"):
        assert "year-incomplete" in row["flags"]
    assert cases["unobserved, pooled"].one("discards", "lnr")["value"] == approx(80 / 14 * 140)


def test_tickets_of_no_stratum_are_flagged_and_leave_no_total(cases):
    crab = cases["no stratum"]
    assert "blank area" in crab.notes()
    flags = {row["area"]: row["flags"] for row in crab.rows(quantity="discards", method="lnr")}
    assert set(flags) == {"N", "S"}
    assert "excludes:fish-tickets-without-stratum" in flags["N"]


def test_a_stratum_rests_on_its_own_rate_and_pooling_says_that_it_ignores_one(cases):
    for area, rate in {"N": 0.5, "S": 0.25}.items():
        dead = cases["own rate"].one("dead_count", "lnr", area=area)["estimate_id"]
        used = cases.fishery.ledger.value(
            "SELECT value FROM estimate_assumptions "
            f"WHERE estimate_id = {dead} AND name = 'handling_mortality'"
        )
        assert used == rate
    assert "handling_mortality stated by area is not used" in cases["own rate, pooled"].notes()


def test_an_unobserved_season_averages_the_stratified_totals(crab):
    crab.load("fish-tickets", "year,area,pot_lifts,retained,retained_lb\n2021,N,220,500,1500")
    crab.estimate()
    assert crab.one("dead_weight", "average-lnr")["value"] == approx(0.5 * 600 / 110 * 220)
    [year] = crab.rows("annual_discards", year=2021)
    assert year["area"] is None


def test_a_method_that_one_stratum_lacks_has_no_total(cases):
    crab, ledger = cases["unsorted"], cases.fishery.ledger
    assert [row["area"] for row in crab.rows(quantity="discards", method="lnr")] == ["N"]
    command = (
        f"total --quantity released --fishery {cases.fishery.code} --year {crab.year} --method"
    )
    ledger.refused(command, "lnr")
    # 80 crab in 10 pots and 130 in 4, less the 320 landed.
    [total] = ledger.rows(command, "sub")
    assert total["value"] == approx(8 * 100 + 32.5 * 10 - 320)


def test_years_that_are_read_together_each_rest_on_their_own_files_and_lines(shared_crab, tmp_path):
    crab, header = shared_crab.copy_to(tmp_path), "year,pot_lifts,sublegal,legal_discarded"
    crab.load("pot-lifts", f"{header},trip\n2020,5,10,0,a\n2021,5,20,0,a\n2022,5,30,0,a")
    crab.load("pot-lifts", f"{header},trip\n2022,5,50,0,b\n2022,5,70,0,c", "--append")
    crab.estimate("observer-expansion")
    rates = {row["year"]: row["value"] for row in crab.rows(quantity="discard_cpue")}
    assert rates == {2020: 2, 2021: 4, 2022: 10}
    read = crab.ledger.sql(
        "SELECT DISTINCT year, load_id, lines FROM input_files JOIN inputs USING (input_id) "
        "JOIN runs USING (run_id) ORDER BY ALL"
    )
    expected = [(2020, 1, "2"), (2021, 1, "3"), (2022, 1, "4"), (2022, 2, "2-3")]
    assert [tuple(row.values()) for row in read] == expected


def test_strata_must_name_dimensions(stratified):
    command = f"assume strata vessel --fishery {stratified.code} --source x"
    assert "area,sector" in stratified.ledger.refused(command)


def test_a_stratum_with_weights_alone_and_no_rate_leaves_the_year_no_total(cases):
    for crab in (cases["weighed by area"], cases["weighed by area,month"]):
        [north] = crab.rows("annual_discards")
        assert (north["dead_weight"], north["is_complete"]) == (approx(0.5 * 2 * 100), False)
        assert {gap["area"] for gap in crab.rows("annual_gaps")} == {"S"}
        assert [year["dead_weight"] for year in crab.rows("annual_totals")] == [None]
