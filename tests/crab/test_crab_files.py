"""Loading crab files. All but the last test's are made up."""

import pytest
from pytest import approx

POT_SUMMARY = """fishery,trip,adfg,sampdate,spn,statarea,female,sublegal,legal_ret,legal_nr,legal_ur
    QO19,1,111,11-30-2019,1,705600,2,4,10,1,0
    QO19,2,111,2020-01-15,1,705600,0,6,10,1,0
    QO19,3,111,2/3/2020,1,705630,0,7,10,1,0"""
MEASUREMENTS = """fishery,trip,adfg,sampdate,spn,statarea,spcode,sex,size,legal,shell
    QO19,1,111,11-30-2019,1,705600,932,1,70,0,2
    QO19,1,111,11-30-2019,1,705600,932,1,95,2,2
    QO19,2,111,2020-01-15,1,705600,932,1,110,1,2
    QO19,2,111,2020-01-15,1,705600,932,1,75,3,2
    QO19,2,111,2020-01-15,1,705600,932,1,101,6,2
    QO19,2,111,2020-01-15,1,705600,932,2,60,-7,2
    QO19,2,111,2020-01-15,1,705600,932,0,50,-9,2"""
TICKETS = """{}
    2019/20,T09Q,111,12/1/2019,705600,400,800,40
    2019/20,T09Q,111,2/5/2020,705630,400,800,40
    2019/20,T09Q,222,9/9/9999,705600,100,200,20"""
SPACED = (
    "Season,CFEC,ADFG Number,Date of Landing,Stat Area,Number Of Animals,Whole Weight (sum),"
    "Pot Lifts"
)
DOTTED = SPACED.translate(str.maketrans(" ()", "..."))


@pytest.fixture(scope="module")
def observed(shared_fishery):
    crab = shared_fishery("--season-start-month 7")
    crab.load("pot-lifts", POT_SUMMARY)
    return crab


@pytest.mark.parametrize("header", [SPACED, DOTTED], ids=["spaced", "dotted"])
def test_adfg_files_of_a_season_across_new_year_give_one_estimate(observed, tmp_path, header):
    crab = observed.copy_to(tmp_path)
    crab.load("fish-tickets", TICKETS.format(header))
    crab.estimate("observer-expansion")
    lnr2 = crab.one("discards", "lnr2")
    assert (lnr2["year"], lnr2["value"]) == (2019, approx(20 / 3 / (800 / 80) * 900))


def test_adfg_measurement_codes_become_sex_and_fate(crab):
    crab.load("crab-sizes", MEASUREMENTS)
    assert {row["size_mm"]: (row["sex"], row["fate"]) for row in crab.rows("crab_sizes")} == {
        70: ("male", "discarded"),
        95: ("male", "discarded"),
        110: ("male", "retained"),
        75: ("male", "retained"),
        101: ("male", "unsorted"),
        60: ("female", "discarded"),
        50: (None, None),
    }


def test_a_second_species_is_refused(shared_crab):
    said = shared_crab.load("crab-sizes", MEASUREMENTS.replace("932,1,95", "931,1,95"), status=1)
    assert "line 3" in said
    assert "species 931" in said


def test_a_pot_without_a_date_is_refused_for_want_of_a_year(shared_crab):
    said = shared_crab.load("pot-lifts", POT_SUMMARY.replace("2/3/2020", "9/9/9999"), status=1)
    assert "line 4" in said
    assert "year or date is blank" in said


@pytest.mark.parametrize(
    ("kind", "header", "line"),
    [
        ("pot-lifts", "year,trip,pot,sublegal", "2020,1,7,3"),
        ("fish-tickets", "year,trip,retained", "2020,1,300"),
        ("fish-tickets", "date,vessel,retained", "2020-07-01,Ann,300"),
    ],
)
def test_a_repeated_pot_or_landing_is_refused(shared_crab, kind, header, line):
    assert "also on line 2" in shared_crab.load(kind, f"{header}\n{line}\n{line}", status=1)


def test_like_lines_that_name_no_pot_or_landing_are_kept_and_tallies_draw_a_warning(crab):
    assert "another line" not in crab.load("pot-lifts", "year,sublegal\n2020,3\n2020,3")
    tallies = "year,pot_lifts,{}\n2021,90,30\n2021,90,30"
    assert "another line" in crab.load("pot-lifts", tallies.format("sublegal"))
    assert "another line" in crab.load("fish-tickets", tallies.format("retained"))
    assert [row["is_tally"] for row in crab.rows("observer_pot_lifts", year=2020)] == [False] * 2


def test_pot_lifts_that_repeat_within_a_landing_or_are_0_draw_a_warning(crab):
    lines = ["1,100,900", "1,100,300", "2,0,500", "3,100,900", "3,0,300", "4,0,0"]
    crab.load("fish-tickets", "\n2020,".join(["year,trip,pot_lifts,retained", *lines]))
    found = {(row["line"], row["code"]) for row in crab.rows("load_warnings")}
    assert found == {(2, "repeated-effort"), (3, "repeated-effort"), (4, "catch-without-effort")}


def test_a_slipped_digit_in_a_weight_draws_a_warning(crab):
    header = "year,retained,retained_lb"
    assert "lb a crab" in crab.load("fish-tickets", f"{header}\n2015,144224,4011112")
    assert "lb a crab" not in crab.load("fish-tickets", f"{header}\n2016,100,130\n2017,100,120")
    assert "12 lb a crab" in crab.load("fish-tickets", f"{header}\n2018,100,1200\n2019,100,125")
    pots = "year,sublegal,legal_discarded,discarded_lb\n2015,3,1,400"
    assert "lb a crab" in crab.load("pot-lifts", pots)


def test_a_trawl_file_is_recognised_under_its_titles(crab):
    trawl = """# Made-up survey,,,,
        Year,Haul,ADFG_Station,Sex,Size_mm
        2030,1,10,1,81
        2030,1,10,2,64"""
    crab.load("crab-sizes", trawl)
    rows = {(row["source"], row["sex"], row["size_mm"]) for row in crab.rows("crab_sizes")}
    assert rows == {("trawl", "male", 81), ("trawl", "female", 64)}


def test_the_real_trawl_files_load_every_crab(crab, reference):
    counts = {2014: (471, 411), 2017: (189, 145)}
    crab.load("crab-sizes", [reference / f"field-data/crab/ADFG_Crab_{y}.csv" for y in counts])
    for year, (crabs, males) in counts.items():
        rows = crab.rows("crab_sizes", year=year)
        assert (len(rows), sum(row["sex"] == "male" for row in rows)) == (crabs, males)
