"""What spreadsheets and data frames do to made-up cells: formats, identifiers, zones, strays."""

import base64
import os
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest
import xlsxwriter

CASES = Path(__file__).parent / "rows"


def workbook(intake, **columns):
    """One row. A value that comes with a format is given as a pair."""
    with xlsxwriter.Workbook(intake.folder / "book.xlsx") as book:
        sheet = book.add_worksheet()
        for at, (name, cell) in enumerate(columns.items()):
            value, code = cell if isinstance(cell, tuple) else (cell, "General")
            sheet.write(0, at, name)
            sheet.write(1, at, value, book.add_format({"num_format": code}))
    return intake.folder / "book.xlsx"


def surveyed(intake):
    return intake.rows("SELECT released, released_se FROM survey_estimates WHERE year = 2024")


def test_a_percent_cell_is_read_as_it_is_shown(trial):
    trial.load("survey-estimates", CASES / "percent-cell.xlsx")
    assert surveyed(trial) == [(30000, 3750)]


@pytest.mark.parametrize(
    ("released", "pse"),
    [
        ((32200, "#,##0"), (0.125, 10)),
        ((32200, '#,##0.0,"K"'), (12.5, '0.0"%"')),
        ((32.2, '0.0" thousand"'), (12.5, r"0.0\%")),
        ((0.0322, '0.00"M"'), (0.125, "[Blue]0%;[Red]-0%")),
    ],
)
def test_formats_are_applied_once_and_keep_every_digit(trial, released, pse):
    trial.load("survey-estimates", workbook(trial, year=2024, released=released, released_pse=pse))
    assert surveyed(trial) == [(32200, 32200 / 8)]


def test_a_percentage_is_a_share_where_the_column_is_one(trial):
    book = workbook(trial, size_mm=(90, '0 "mm"'), selectivity=(0.07, "0%"), retention="35%")
    trial.load("size-classes", book)
    assert trial.rows("SELECT size_mm, selectivity, retention FROM size_classes") == [
        (90, 0.07, 0.35)
    ]


def test_a_percentage_or_another_unit_is_no_count(trial):
    book = workbook(
        trial, year=2024, released=(0.35, "0%"), released_se=(0.1, "0%"), harvest=(5, '0 "kg"')
    )
    message = trial.refused("survey-estimates", book)
    assert '"35%" is not a number of released, but a percentage' in message
    assert "released_pse" in message
    assert '"5 kg" is not a number of harvest' in message
    assert "but a percentage" in trial.refused("survey-estimates", "year,released\n2024,35 %")


def test_a_unit_in_both_the_layout_and_the_cell_is_applied_once(trial):
    layout = trial.path(
        'kind = "survey-estimates"\n[columns]\nreleased = { from = "n", multiply = 1000 }\n'
        'released_pse = { from = "cv", multiply = 100 }',
        "scaled.toml",
    )
    book = workbook(trial, year=2024, n=(32000, "0,"), cv=(0.125, "0%"))
    trial.load("survey-estimates", book, f"--layout {layout.as_posix()}")
    assert surveyed(trial) == [(32000, 4000)]


def test_a_rounded_trip_number_is_warned_of(trial):
    message = trial.load("pot-lifts", CASES / "mangled-trip.csv")
    assert 'lines 2, 3, trip: "2.03E+11" looks like a long number that a spreadsheet' in message


@pytest.mark.parametrize(
    ("trips", "lines"),
    [
        (["7", "1-Mar", "Feb-12"], [3, 4]),
        (["30-41", "3/1/2030"], [3]),
        (["203000000000", "1234567890123450"], [2, 3]),
        (["1234567890123450", "1234567890123451", "2E5", "MAR-1234"], []),
        (["2030-03-01", "2030-03-02"], []),
    ],
)
def test_identifiers_are_doubted_only_where_they_look_changed(trial, trips, lines):
    trial.load("pot-lifts", "\n".join(["year,trip,sublegal", *(f"2030,{t},1" for t in trips)]))
    found = trial.rows("SELECT line FROM warnings WHERE code = 'mangled-identifier' ORDER BY 1")
    assert [line for (line,) in found] == lines


def test_a_zoned_time_gives_the_same_year_in_another_zone(intake):
    intake.ledger.run("fishery add july --species Made-up --season-start-month 7")
    command = [sys.executable, "-m", "discards", "--db", intake.ledger.path, "load", "fish-tickets"]
    said = subprocess.run(
        [*command, CASES / "zoned.parquet", "--fishery", "july"],
        env=os.environ | {"TZ": "America/Anchorage"},
        capture_output=True,
        text=True,
        check=True,
    )
    assert "(time-zone)" in said.stderr
    assert intake.rows("SELECT year, date FROM fish_tickets") == [(2024, "2024-07-01")]


def test_the_zone_that_a_parquet_file_names_gives_its_dates(trial):
    path = trial.folder / "local.parquet"
    schema = base64.b64encode(b"\x11\0\0\0America/Anchorage\0").decode()
    duckdb.execute(
        "COPY (SELECT TIMESTAMPTZ '2024-01-01 04:00:00+00' AS date, 10 AS retained) "
        f"TO '{path}' (KV_METADATA {{'ARROW:schema': '{schema}'}})"
    )
    assert "time-zone" not in trial.load("fish-tickets", path)
    assert trial.rows("SELECT year, date FROM fish_tickets") == [(2023, "2023-12-31")]


def test_a_far_cell_is_named(trial):
    assert "cell CL1048576" in trial.refused("fish-tickets", CASES / "far-cell.xlsx")


def test_a_cell_far_down_and_another_far_across_are_both_named(trial):
    with xlsxwriter.Workbook(trial.folder / "book.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["year", "retained"])
        sheet.write("ZZ2", 1)
        sheet.write("A900000", 2)
    assert "cell A900000 and ZZ2" in trial.refused("fish-tickets", trial.folder / "book.xlsx")
