"""Layouts, on made-up files."""

import json

import pytest
import xlsxwriter

from discards.intake.layout import built_in_layouts
from discards.intake.layout_fit import require_fit
from discards.ledger.loads.load import loadable_kind

TRIPS = "SELECT port, sector, target, released_circle, released, kept FROM hook_interviews"
ESTIMATES = """SELECT area, sector, harvest, harvest_se, catch, catch_se, released, released_se
               FROM survey_estimates WHERE year > 1900 ORDER BY ALL"""


def option(intake, text):
    return f"--layout {intake.path(text, 'own.toml')}"


def test_every_built_in_layout_fits_its_kind():
    assert built_in_layouts()
    for layout in built_in_layouts().values():
        require_fit(layout, loadable_kind(layout.kind))


def test_adfg_interviews_are_recognised(trial):
    header = '"",PORT,TARGET,HAKEPT,HARELCIR,HARELOTH,YEAR,USER,BOATNAME\n'
    message = trial.load("interviews", header + "1,Homer,B+S,4,2,1,2030,Charter,X")
    assert "(layout adfg-interviews)" in message and "Columns not read: BOATNAME." in message
    assert trial.rows(TRIPS) == [("Homer", "charter", "both", 2, 3, 4)]


def test_a_season_without_hook_counts_says_so(trial):
    text = "YEAR,PORT,USER,TARGET,HAKEPT,HAREL\n2005,Homer,Private,H,4,9"
    assert "this season has no hook counts" in trial.load("interviews", text)
    assert trial.rows(TRIPS) == [("Homer", "private", "bottomfish", None, 9, 4)]


@pytest.mark.parametrize(
    "text",
    [
        "port,YEAR,LENGTH,USER\nHomer,2030,85.5,HomCSea",
        "Area_name,DATE,SPECIES,LENGTH,CHAR_NON\nHomer,5/6/2030,200,855,2\nHomer,5/6/2030,9,1,2",
        "SITE,SPECCODE,YEAR,DATE,LENGTH,CLASSN\nHOMER,200,2030,2030-05-06,855,Charter",
    ],
)
def test_adfg_lengths_are_recognised_with_their_unit(trial, text):
    trial.load("lengths", text)
    stored = trial.rows("SELECT year, port, sector, length_cm FROM fish_lengths")
    assert stored == [(2030, "Homer", "charter", 85.5)]


def test_adfg_southeast_fish_of_the_undefined_class_have_no_sector(trial):
    header = "Area_name,YEAR,DATE,SITE,SPECIES,LENGTH,Char_non\n"
    rows = "Homer,2030,2030-05-06,D,200,855,3\nHomer,2030,2030-05-06,D,200,855.5,NA"
    assert "2 warnings (no-sector)" in trial.load("lengths", header + rows)


def test_a_code_that_a_strict_layout_lacks_is_refused_even_with_add_codes(trial):
    text = "Area_name,DATE,LENGTH,CHAR_NON\nHomer,2030-05-06,855,7"
    assert 'CHAR_NON: "7" has no meaning' in trial.refused("lengths", text, "--add-codes")


def test_mrip_gives_harvest_and_a_standard_error_from_its_pse(trial):
    trial.load(
        "survey-estimates",
        "Made-up query results\n\n"
        "Estimate Status,Year,Cumulative Through,Observed Harvest (A),Reported Harvest (B1),"
        "PSE Released Alive (B2),Released Alive (B2)\nPRELIMINARY,2030,WAVE 5,30,12,12.5,800",
    )
    assert trial.rows(ESTIMATES) == [(None, None, 42, None, None, None, 800, 100)]
    status = trial.rows("SELECT source, status FROM survey_estimates WHERE year = 2030")
    assert status == [("mrip", "PRELIMINARY, WAVE 5")]


@pytest.mark.parametrize(("mode", "sector"), [("CHARTER", "charter"), ("ALL MODES COMBINED", None)])
def test_mrip_takes_a_single_area_or_mode_from_its_titles(trial, mode, sector):
    titles = f"·Geographic Area: B\n·Fishing Mode: {mode}\n"
    header = "Estimate Status,Year,Cumulative Through,Released Alive (B2)\n"
    trial.load("survey-estimates", titles + header + "FINAL,2030,ANNUAL,800")
    assert [row[:2] for row in trial.rows(ESTIMATES)] == [("B", sector)]


def swhs_workbook(path, extra=(), without=None):
    with xlsxwriter.Workbook(path) as workbook:
        for measure, scale in (("Harvest", 1), ("Catch", 2)):
            for name, labels, places in (
                (f"IPHC {measure}", ["iphc", "label"], [["2C", "TOTAL 2C"], ["3A", "J"]]),
                (f"Halibut Area {measure}", ["bottom_area"], [["3 - CCI"], ["6 H-R"], *extra]),
            ):
                rows = [["Made up"], ["YEAR", *labels, "TYPE", "hagui", "hapri"]]
                for place in places:
                    for type, figure in (("0-PUB", 100), ("1-SE", 10), ("2-LCL", 80)):
                        rows.append([2030, *place, type, figure * scale, figure * scale + 1])
                if name != without:
                    sheet = workbook.add_worksheet(name)
                    for at, row in enumerate([*rows, ["rounding check"], ["", "", "calc", 5]]):
                        sheet.write_row(at, 0, row)
    return path


def test_swhs_rows_are_merged_across_sheets(trial):
    trial.load("survey-estimates", swhs_workbook(trial.folder / "b.xlsx"), "--add-codes")
    assert trial.rows(ESTIMATES) == [
        (area, sector, 100 + more, 10 + more, 200 + more, 20 + more, None, None)
        for area in ("2C", "CCI")
        for sector, more in (("charter", 0), ("private", 1))
    ]


def test_an_swhs_area_that_the_layout_does_not_know_is_refused(trial):
    path = swhs_workbook(trial.folder / "b.xlsx", extra=[["7 - New"]])
    assert '"7 - New" has no meaning' in trial.refused("survey-estimates", path, "--add-codes")


def test_a_missing_swhs_sheet_is_warned_of(trial):
    path = swhs_workbook(trial.folder / "b.xlsx", without="IPHC Catch")
    assert "merge-incomplete" in trial.load("survey-estimates", path, "--add-codes")


def test_merged_rows_that_disagree_are_refused(trial):
    layout = option(trial, 'kind = "survey-estimates"\nmerge_on = ["year"]')
    assert "merge-conflict" in trial.refused(
        "survey-estimates", "year,catch\n2030,1\n2030,2", layout
    )


def test_a_wide_file_becomes_long_and_keeps_its_layout(intake):
    text = r"""
        kind = "survey-estimates"
        missing = [-9]
        [columns]
        year = { file_name = 'season(\d{4})' }
        area = { from = "Zone", pattern = '^(\w)-', codes = { N = "A" } }
        [[rows]]
        columns = { sector = { value = "charter" }, catch = { from = "C", multiply = 1000 } }
        [[rows]]
        when = { Open = "yes" }
        columns = { sector = { value = "private" }, catch = "P", catch_se = { from = "PSE", percent_of = "catch" } }
    """  # noqa: E501
    file = "Zone;Open;C;P;PSE\nN-1;Yes;1,5;40;25\nB-2;no;-9;x;x"
    intake.load("survey-estimates", file, option(intake, text), name="season2030.csv")
    assert intake.rows(
        "SELECT area, sector, catch, catch_se FROM survey_estimates WHERE year = 2030 ORDER BY ALL"
    ) == [
        ("A", "charter", 1500, None),
        ("A", "private", 40, 10),
        ("B", "charter", None, None),
    ]
    options = json.loads(intake.ledger.value("SELECT options FROM loads WHERE load_id = 3"))
    assert "multiply = 1000" in options["layout_text"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("kind = ", "cannot be used"),
        ('kind = "interviews"', "it is for interviews, not lengths"),
        ('kind = "lengths"\n[colums]', 'colums is not a setting. Did you mean "columns"?'),
        ('kind = "lengths"\n[columns]\nlength = "L"', '"length" is not a column of lengths'),
        ('kind = "lengths"\n[columns]\nport = { from = "P", multiply = 2 }', "not a number"),
        ('kind = "lengths"\n[columns]\nport = { from = "P", pattern = "(" }', "regular expression"),
        ('kind = "lengths"\n[[set_aside]]\ncolumn = "P"\none_of = ["x"]', "set_aside.reason"),
        ('kind = "lengths"\n[columns]\nport = "Harbour"', "the header lacks Harbour"),
    ],
)
def test_a_faulty_layout_is_refused(trial, text, expected):
    file = "year,port,length_cm\n2030,Homer,80"
    assert expected in trial.refused("lengths", file, option(trial, text))
