"""One made-up sample, saved in every form, gives the same stored rows."""

import csv
import gzip
import io
from datetime import date
from pathlib import Path

import duckdb
import pytest
import xlsxwriter

CLEAN = """date,port,sector,target,released_circle,released_other,kept
2022-04-18,Côte,charter,both,1200,3,4
2022-05-03,05,private,salmon,0,0,
2022-12-01,Côte,private,,7,1,2
"""
HEADER, *LINES = CLEAN.splitlines()
BODY = CLEAN.removeprefix(HEADER + "\n")
STORED = [
    (2022, "2022-04-18", "Côte", "charter", "both", 1200, 3, 4),
    (2022, "2022-05-03", "05", "private", "salmon", 0, 0, None),
    (2022, "2022-12-01", "Côte", "private", None, 7, 1, 2),
]
QUERY = """SELECT year, date, port, sector, target, released_circle, released_other, kept
           FROM hook_interviews ORDER BY line"""


def dated(*dates):
    return HEADER + "".join(f"\n{d}{line[10:]}" for d, line in zip(dates, LINES, strict=True))


FORMS = {
    "clean": CLEAN,
    "utf-8 mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "windows": CLEAN.encode("cp1252"),
    "mixed code pages": CLEAN.encode("utf-8-sig").replace("ô".encode(), b"\xf4", 1),
    "decomposed accents": CLEAN.replace("ô", "o\u0302"),
    "cr": CLEAN.replace("\n", "\r"),
    "mixed line ends": CLEAN.replace("\n", "\r\n", 2).rstrip(),
    "gzip": gzip.compress(CLEAN.encode()),
    "semicolons": "sep=;\n" + CLEAN.replace(",", ";").replace("1200;3", "1.200;3,0"),
    "thousands": CLEAN.replace("1200", '"1,200"'),
    "thousands with a space": CLEAN.replace("1200", "1\u00a0200"),
    "counts with decimals": CLEAN.replace("1200,3,4", "1.2e3,3.0,4.00"),
    "titles": 'Made-up trips\n"Year: 2022, port: all\n\n,,,\n' + CLEAN,
    "comments": f'# made up\n{HEADER}\n{LINES[0]}\n# rain, 5" of it\n{LINES[1]}\n{LINES[2]}',
    "empty rows": CLEAN.replace("\n", "\n\n,,,,,,\n\n\n"),
    "footers": CLEAN + "\nSource: made up, 2022\nRows:,3,,,,,\nChecked by the office,,,,,,\n",
    "names under words": "Day,Place,Fleet,Aim,Let go,,Kept fish\n" + CLEAN,
    "units under names": f"{HEADER}\n,,,,fish,fish,fish\n{BODY}",
    "spanning header": "date,port,sector,target,released,,kept\n,,,,circle,other,\n" + BODY,
    "repeated header": f"{HEADER}\n{LINES[0]}\n\ufeff{HEADER}\n{LINES[1]}\n{LINES[2]}",
    "case and spacing": HEADER.upper().replace("_", " ").replace(",", " , ")
    + "\n"
    + BODY.replace("Côte", " CÔTE ").replace("private", "Private"),
    "row numbers": f'"",{HEADER}' + "".join(f'\n"{n}",{x}' for n, x in enumerate(LINES, 1)),
    "row numbers with no header": HEADER + "".join(f"\n{n},{x}" for n, x in enumerate(LINES, 1)),
    "trailing commas": HEADER + "".join(f"\n{line},," for line in LINES),
    "trailing comma in the header": f"{HEADER},\n{BODY}",
    "missing markers": CLEAN.replace("0,0,", "0,0,n.d.").replace(",,7", ",NA,7"),
    "lost leading zero": CLEAN.replace(",05,", ",5,"),
    "us dates": dated("4/18/2022", "5/3/22", "12/01/2022 0:00"),
    "day first": dated("18.04.2022", "03.05.2022", "01.12.2022"),
    "month names": dated("18-Apr-22", '"May 3, 2022"', "01DEC2022"),
    "spreadsheet dates": dated("44669", "44684.5", "20221201"),
    "year, month, day": dated("2022,4,18", "2022,May,3", "2022,12,01").replace(
        "date", "Year,Month,Day"
    ),
    "subtotals": f"{HEADER}\n{LINES[0]}\n,Côte total,,,1200,3,4\n{LINES[1]}\n{LINES[2]}\n"
    "Total,,,,1207,4,6\n2022-12-01,Côte,Subtotal,,1207,4,6",
    "xls": Path(__file__).with_name("made-up-trips.xls"),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_rows(trial, form):
    content = FORMS[form]
    trial.load("interviews", content.encode() if isinstance(content, str) else content)
    assert trial.rows(QUERY) == STORED


@pytest.mark.parametrize("between", ["", "\n", "# rain\n"])
def test_a_plain_file_keeps_its_lines_with_either_splitter(trial, either_splitter, between):
    rows = [f"2024,Homer,{released}\n" for released in range(5)]
    text = "".join(["year,port,released\n", rows[0], between, *rows[1:]])
    trial.load("interviews", text.rstrip().encode())
    lines = [2, *range(3 + bool(between), 7 + bool(between))]
    stored = trial.rows("SELECT released, line FROM hook_interviews ORDER BY line")
    assert stored == list(enumerate(lines))


def write_workbook(path, **sheets):
    with xlsxwriter.Workbook(path, {"default_date_format": "m/d/yy"}) as workbook:
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    return path


def test_a_workbook_gives_the_same_rows_with_their_sheet_and_line(trial):
    rows = [["Made up"], [], HEADER.split(",")]
    rows += [[date.fromisoformat(row[1]), *row[2:]] for row in STORED]
    path = write_workbook(trial.folder / "book.xlsx", Notes=[["Read me"]], Trips=rows)
    assert "Sheets not read: Notes." in trial.load("interviews", path)
    assert trial.rows(QUERY) == STORED
    places = trial.rows("SELECT sheet, line FROM hook_interviews ORDER BY line")
    assert places == [("Trips", 4), ("Trips", 5), ("Trips", 6)]


def test_several_readable_sheets_must_be_named(trial):
    header = ["year", "port", "length_cm"]
    sheets = {"One": [header, [2022, "Homer", 1.234]], "Two": [header, [2022, "Seward", 80]]}
    path = write_workbook(trial.folder / "book.xlsx", **sheets)
    assert "--sheet" in trial.refused("lengths", path)
    assert 'Did you mean "Two"?' in trial.refused("lengths", path, "--sheet Twoo")
    trial.load("lengths", path, "--sheet one --sheet Two --decimal comma")
    assert trial.rows("SELECT length_cm FROM fish_lengths ORDER BY 1") == [(1.234,), (80,)]


def test_a_workbooks_error_cells_are_not_taken_for_blanks(trial):
    with xlsxwriter.Workbook(trial.folder / "book.xlsx") as workbook:
        sheet = workbook.add_worksheet("Fish")
        sheet.write_row(0, 0, ["year", "port", "length_cm"])
        sheet.write_column(1, 0, [2022, 2022, 2022])
        sheet.merge_range(1, 1, 3, 1, "Homer")
        sheet.write_formula(1, 2, "=1/0", None, "#DIV/0!")
        sheet.write_formula(2, 2, "=40+40", None, "")
        sheet.write_formula(3, 2, "=40+40", None, 80)
    message = trial.refused("lengths", trial.folder / "book.xlsx")
    assert message.startswith("2 errors (spreadsheet-error)")
    assert 'sheet "Fish" line 2, length_cm: the cell holds the error #DIV/0!' in message
    assert "line 3, length_cm: the cell's formula has no result" in message
    assert "(blank)" not in message


def test_merged_labels_belong_to_each_row_and_merged_counts_to_the_first(trial):
    with xlsxwriter.Workbook(trial.folder / "book.xlsx") as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, ["year", "vessel", "female", "sublegal"])
        for at, value in enumerate([2024, 5812, "12"]):
            sheet.merge_range(1, at, 2, at, value)
        sheet.write_column(1, 3, [1, 2])
    trial.load("pot-lifts", trial.folder / "book.xlsx")
    stored = trial.rows("SELECT year, vessel, female FROM observer_pot_lifts ORDER BY line")
    assert stored == [(2024, "5812", 12), (2024, "5812", None)]


def test_an_estimate_is_found_on_either_side_of_its_standard_error(trial):
    trial.load("survey-estimates", "year,Harvest,,Catch,\n,SE,Estimate,No.,SE\n2024,5,100,300,9")
    query = "SELECT harvest, harvest_se, catch, catch_se FROM survey_estimates WHERE year = 2024"
    assert trial.rows(query) == [(100, 5, 300, 9)]


def test_the_reading_of_a_day_number_is_shown(trial):
    assert "44669 is 2022-04-18" in trial.load("interviews", FORMS["spreadsheet dates"])


def test_parquet_gives_the_same_rows(trial):
    source, path = trial.path(CLEAN), trial.folder / "year=1999 [a].parquet"
    duckdb.execute(
        f"COPY (SELECT * REPLACE (coalesce(kept::DOUBLE, 'nan') AS kept) FROM '{source}') "
        f"TO '{path}'"
    )
    trial.load("interviews", path)
    assert trial.rows(QUERY) == STORED


def test_standard_input_is_loaded_and_archived(intake):
    content = gzip.compress(CLEAN.encode("utf-16"))
    [first, _] = intake.ledger.run(
        "load interviews - --fishery f --format csv", input=content
    ).stdout.splitlines()[1:]
    assert intake.rows(QUERY) == STORED
    [[name, load_id, *_]] = csv.reader(io.StringIO(first))
    intake.ledger.run(f"original {load_id} --output", intake.folder / "back")
    assert (name, (intake.folder / "back").read_bytes()) == ("standard input", content)


def test_an_identifier_written_as_a_decimal_is_the_same_identifier(trial):
    trial.load("pot-lifts", "year,vessel,trip,pot,sublegal\n2024,5812.0,3.10,007,1")
    assert trial.rows("SELECT vessel, trip, pot FROM observer_pot_lifts") == [
        ("5812", "3.10", "007")
    ]


def test_another_code_page_is_read_when_named(trial):
    trial.load("areas", "area,name\nK,Камчатка".encode("cp1251"), "--encoding cp1251")
    assert trial.rows("SELECT name FROM areas") == [("Камчатка",)]


def test_dates_that_read_two_ways_name_the_option(trial):
    text = "date,port,released\n03/04/2024,Homer,1\n05/06/2024,Homer,2"
    message = trial.refused("interviews", text)
    assert "2024-03-04 with --date-order mdy and 2024-04-03 with --date-order dmy" in message
    trial.load("interviews", text, "--date-order dmy")
    assert trial.rows("SELECT min(date) FROM hook_interviews") == [("2024-04-03",)]


def test_a_number_that_reads_two_ways_names_the_option(trial):
    text = "year;catch\n2024;1.234"
    message = trial.refused("survey-estimates", text)
    assert "1.234 with --decimal point and 1234 with --decimal comma" in message
    trial.load("survey-estimates", text, "--decimal comma")
    assert trial.rows("SELECT catch FROM survey_estimates WHERE year = 2024") == [(1234,)]


@pytest.mark.parametrize(("other", "expected"), [("0,5", 1234), ("0.5", 1.234)])
def test_other_numbers_in_the_file_settle_the_decimal_mark(trial, other, expected):
    trial.load("survey-estimates", f"year;catch;harvest\n2024;1.234;{other}")
    stored = trial.rows("SELECT catch, harvest FROM survey_estimates WHERE year = 2024")
    assert stored == [(expected, 0.5)]


def test_a_file_with_both_decimal_marks_is_refused(trial):
    message = trial.refused("lengths", 'year,port,length_cm\n2024,Homer,80.5\n2024,Homer,"1,23"')
    assert 'line 3, length_cm: "1,23" is not a number' in message


def test_a_date_takes_the_year_of_its_season(intake):
    intake.ledger.run("fishery set f --season-start-month 7")
    intake.load("pot-lifts", "date,sublegal\n2023-06-30,1\n2023-07-01,2\n2024-02-01,3")
    intake.load("fish-tickets", "year,month,retained\n2024,2,3")
    years = intake.rows("SELECT year FROM observer_pot_lifts ORDER BY line")
    assert years == [(2022,), (2023,), (2023,)]
    assert intake.rows("SELECT year FROM fish_tickets") == [(2023,)]
    assert "date-outside-year" in intake.load("crab-sizes", "year,date,size_mm\n2024,2024-02-01,90")


def test_a_no_break_space_in_a_slices_name_is_a_space(trial):
    text = "species,citation,mortality_rate\nCod,Made up,0.2"
    trial.load("literature-rates", text)
    assert "Nothing is new" in trial.load("literature-rates", text.replace(" ", "\u00a0"))
