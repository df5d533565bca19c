"""A total never leaves a place out without a word, in any output."""

import pytest

FILES = {
    "survey-estimates": """
        year,area,sector,species,released
        2030,north,sport,cod,1000
        2030,south,sport,cod,3000
        2030,west,sport,cod,500
        2031,north,sport,cod,1100
        2031,west,sport,cod,0
        2032,north,sport,ling,10
        2034,north,sport,cod,1200
        2040,north,sport,cod,1300
    """,
    "fleet-trips": "year,sector,trips\n2040,trawl,10",
    "hauls": "year,trip,sector\n2039,z,trawl\n2040,a,trawl\n2040,b,trawl",
    "catches": "year,trip,species,count\n2040,a,cod,3\n2040,b,cod,5",
}
TOTAL = "total --quantity dead_count --species cod"


@pytest.fixture(scope="module")
def coast(shared_empty, tmp_path_factory):
    """The survey lacks the south from 2031, when the west closes. 2040 has a trawl fleet too."""
    ledger = shared_empty.copy_to(tmp_path_factory.mktemp("coast"))
    ledger.run("fishery add coast --mixed")
    for kind, rows in FILES.items():
        ledger.run(f"load {kind} --fishery coast --add-codes", ledger.file("made-up.csv", rows))
    ledger.run("assume mortality_rate 0.1 --fishery coast --source made-up")
    ledger.said = ledger.run("estimate").stderr
    ledger.advice = ledger.refused(f"{TOTAL} --year 2040")
    ledger.run("assume preferred_method trips --years 2040 --fishery coast --source made-up")
    return ledger


def test_a_place_that_earlier_years_have_is_missed_for_three_years_unless_it_had_zeros(coast):
    assert "no figure for south sport (2031-2032), though earlier years" in coast.said
    assert "south sport (2031), though" in coast.run("status --year 2031").stderr
    [total] = coast.rows(f"{TOTAL} --year 2031")
    assert total["value"] == pytest.approx(1100 * 0.1)
    assert "no-figure:south sport" in total["flags"]
    assert "no-figure" not in coast.run(f"{TOTAL} --year 2031 --area north").output


def test_preferring_a_fleet_that_names_no_sector_says_that_the_sport_is_left_out(coast):
    assert "discards assume strata area,sector" in coast.advice
    [total] = coast.rows(f"{TOTAL} --year 2040")
    assert total["value"] == pytest.approx((3 + 5) / 2 * 10 * 0.1)
    assert "passed-over:north sport" in total["flags"]


def test_the_assessment_table_flags_the_year(coast, exported):
    rows, said = exported(coast, "--table assessment --species cod")
    flagged = {row["year"] for row in rows if "no-figure:south sport" in row["flags"]}
    assert flagged == {"2031"}
    assert "south sport (2031)" in said
    assert "2 species" not in said


def test_stock_synthesis_blocks_carry_their_warnings_and_a_year_of_no_one_species(coast, tmp_path):
    coast.run("export --species cod --output", tmp_path / "cod.ss")
    text = (tmp_path / "cod.ss").read_text(encoding="utf-8")
    assert "for species cod, scenario base" in text.splitlines()[0]
    assert "# Warning: coast: there is no figure for south sport (2031)" in text
    assert text.count("there is no figure for south sport") == 1
    assert "# 2039, fleet 1: not estimated" in text


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("--year 2031 --species cod", "Main caution.</b> The total leaves out south sport, which"),
        ("--year 2031", "Main caution.</b> For cod: The total leaves out south sport, which"),
        ("--year 2032", "There is no figure at all for cod."),
    ],
)
def test_the_report_says_so_first(coast, tmp_path, monkeypatch, options, said):
    monkeypatch.setattr("discards.outputs.report.chapter.pictures", lambda *_: {"svg": b"<svg/>"})
    coast.run(f"report {options} --output", tmp_path / "report.html")
    assert said in (tmp_path / "report.html").read_text(encoding="utf-8")
