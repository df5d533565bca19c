"""Bad files are refused with the place, the cause and the remedy, and nothing is stored."""

import csv
import gzip

import pytest

TRIPS = "year,port,sector,released_circle,released_other\n"
GOOD = "2024,Homer,charter,1,2\n"


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("2024,Homr,charter,1,2", 'port: "Homr" is not a port of f. Did you mean "Homer"?'),
        ("2024,Homer,charter,-1,2", "released_circle: -1 is negative"),
        ("2024,Homer,charter,1.5,2", '"1.5" is not a whole number'),
        ("2024,Homer,charter,nan,2", '"nan" is not a number'),
        ("2024,Homer,charter,0x10,2", '"0x10" is not a number'),
        ("2024,Homer,charter,-,2", '"-" is not a number'),
        ("2024,Homer,charter,1e30,2", '"1e30" is too large'),
        ("24,Homer,charter,1,2", "year: 24 is below the least possible"),
        (",Homer,charter,1,2", "year: the year or date is blank"),
        ("2024,,,,", "port: the port is blank"),
        ("two,Homer,charter,x,y", '"two" is not a number'),
    ],
)
def test_a_bad_cell_is_named_with_its_line(trial, row, expected):
    message = trial.refused("interviews", TRIPS + GOOD + row)
    assert "file.csv line 3" in message
    assert expected in message
    assert "Nothing was loaded." in message


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("2024,Homer,charter,1,200,2", "line 3: the row has 6 cells and the header has 5"),
        ("2024,Hom", "line 3: the row has 2 cells and the header has 5"),
        ('2024,Homer,"charter,1,2', "line 3: a quotation mark"),
        ('2024,Homer,",1,2\n2024,Homer,",1,2', "line 3: a quotation mark"),
        (f"2024,Homer,{'x' * 70_000},1,2", "line 3: a cell is over the limit of 64 KiB"),
    ],
    ids=["long", "short", "open quote", "ditto marks", "large cell"],
)
def test_a_misshapen_row_is_refused(trial, either_splitter, row, expected):
    assert expected in trial.refused("interviews", f"{TRIPS}{GOOD}{row}\n{GOOD * 3}")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b"", "the file is empty"),
        (TRIPS, "no row of data"),
        ("a,b\n1,2", "no row is a header of interviews"),
        ("year,released\n2024,1", "the header lacks port"),
        (
            "year,port,target\n2024,Homer,both",
            "lacks released_circle or released_other or released",
        ),
        ("year,port,released,Released\n2024,Homer,1,2", "two columns are called released"),
        ("YEAR,PORT,USER,LENGTH\n2024,Homer,Private,80", "`discards load lengths`"),
        ("year,month,day,port,released\n2023,2,29,Homer,1", "there is no day 29 in month 2"),
        ("year,port,released" + ",x" * 2000 + "\n2024,Homer,1", "the limit is 2,000"),
        (b"%PDF-1.4\x00\x01\x02" + b"x" * 99, "not text, a workbook or Parquet"),
        (b"PK\x03\x04 cut short", "cannot be read as a workbook"),
        (b"PAR1 cut short", "Parquet file is damaged"),
        (gzip.compress((TRIPS + GOOD).encode())[:-9], "gzip file is damaged"),
        ((TRIPS + GOOD).encode("utf-16")[:-1], "cut short"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_an_unreadable_file_is_refused(trial, content, expected):
    assert expected in trial.refused("interviews", content)


def test_the_size_limit_applies_after_unpacking(trial, monkeypatch):
    monkeypatch.setattr("discards.intake.formats.sources.MAX_BYTES", 1000)
    content = (TRIPS + GOOD * 100).encode()
    assert "2 GiB once unpacked" in trial.refused("interviews", content)
    assert "2 GiB once unpacked" in trial.refused("interviews", gzip.compress(content))


def test_a_harvest_above_the_catch_is_refused(trial):
    message = trial.refused("survey-estimates", "year,harvest,catch\n2024,12,10")
    assert "line 2, harvest: a harvest of 12 is above the catch of 10" in message


def test_a_harvest_above_the_catch_loads_only_within_their_sampling_error(trial):
    # The difference has a standard error of 5.
    text = "year,harvest,harvest_se,catch,catch_se\n2024,{},3,100,4"
    assert "(harvest-above-catch)" in trial.refused("survey-estimates", text.format(111))
    assert "1 warning (catch-under-harvest)" in trial.load("survey-estimates", text.format(110))


def test_one_bad_cell_sets_off_no_other_error(trial):
    message = trial.refused("survey-estimates", "year,harvest,catch\n2024,12,-10\nabc,1,2")
    assert [line for line in message.splitlines() if "error" in line] == [
        "1 error (out-of-range):",
        "1 error (not-a-number):",
    ]


def test_every_problem_of_every_file_is_reported_at_once(trial):
    other = trial.path("no,header\n1,2", "other.csv")
    good = trial.path(TRIPS + "2023,Homer,charter,1,2", "good.csv")
    listing = trial.folder / "problems.csv"
    rows = "2024,Homr,charter,1,2\n" * 30 + "2024,Homer,charter,=1+1,2\n2024,Homer,,1,2"
    message = trial.refused("interviews", TRIPS + rows, f"--problems {listing} {other} {good}")
    assert "30 errors (unknown-code):\n  file.csv lines 2, 3, 4, 5 and 26 more, port" in message
    assert "other.csv: no row is a header" in message
    with listing.open(encoding="utf-8") as stream:
        problems = list(csv.DictReader(stream))
    assert [row["code"] for row in problems] == [
        "no-header",
        *["unknown-code"] * 30,
        "not-a-number",
        "no-sector",
    ]
    assert (problems[-2]["line"], problems[-2]["value"]) == ("32", "'=1+1")


def test_the_list_of_problems_never_overwrites_another_file(trial):
    path = trial.path(TRIPS + GOOD)
    assert "exists" in trial.refused("interviews", path, f"--problems {path}")
    assert path.read_text(encoding="utf-8") == TRIPS + GOOD


def test_a_repeated_key_names_both_lines(trial):
    message = trial.refused("pot-lifts", "year,trip,pot,sublegal\n2024,1,1,5\n2024,1,1,6")
    assert "line 3, pot: year 2024, trip 1, pot 1 is also on line 2" in message


def test_a_key_already_stored_cannot_be_appended(intake):
    intake.load("pot-lifts", "year,trip,pot,sublegal\n2024,1,1,5")
    message = intake.refused("pot-lifts", "year,trip,pot,sublegal\n2024,1,1,6", "--append")
    assert "is already stored" in message


def test_warnings_load_and_can_be_queried(trial):
    text = "year,port,sector,length_cm,cont\n2024,Homer,charter,950,2\n2024,Homer,,,1"
    assert "line 2, length_cm: 950 cm is very long" in trial.load("lengths", text)
    assert trial.rows("SELECT line, code FROM load_warnings ORDER BY ALL") == [
        (1, "unread-column"),
        (2, "unlikely-length"),
        (3, "no-sector"),
        (3, "unmeasured"),
    ]


def test_new_codes_are_listed_once_as_first_spelled(trial):
    rows = "2024,Elfin Cove,charter,1,2\n2024,ELFIN  COVE,charter,1,2"
    assert "New port code: Elfin Cove\n" in trial.load("interviews", TRIPS + rows, "--add-codes")
    assert trial.rows("SELECT port FROM hook_interviews") == [("Elfin Cove",)] * 2


def test_a_new_code_close_to_an_old_one_is_pointed_out(trial):
    message = trial.load("interviews", TRIPS + "2024,Homr,charter,1,2", "--add-codes")
    assert '"Homr" is a new code, and much like "Homer"' in message


def test_text_that_looks_like_sql_stays_text(trial):
    port = "x'); DROP TABLE loads; -- {year} $p0 ?"
    trial.load("interviews", f"year,port,released\n2024,{port},1", "--add-codes")
    assert trial.rows("SELECT port FROM hook_interviews") == [(port,)]


@pytest.mark.parametrize(
    ("lower", "expected"),
    [
        (",Charter,Private", 'harvest spans "Charter" and "Private"'),
        (",(thousands),", 'harvest is marked "(thousands)"'),
    ],
)
def test_a_second_header_row_that_changes_a_columns_meaning_is_refused(trial, lower, expected):
    assert expected in trial.refused("survey-estimates", f"year,harvest,\n{lower}\n2024,5,100")


def test_text_in_another_code_page_is_not_stored_garbled(trial):
    content = "year,port,released\n2024,Мурманск,1".encode("cp1251")
    assert "--encoding cp1251" in trial.refused("interviews", content, "--add-codes")
    trial.load("interviews", content, "--add-codes --encoding cp1251")
    assert trial.rows("SELECT port FROM hook_interviews") == [("Мурманск",)]


@pytest.mark.parametrize(("encoding", "warned"), [("cp1250", True), ("utf-8", False)])
def test_a_new_code_whose_code_page_was_guessed_is_pointed_out(trial, encoding, warned):
    content = "year,port,released\n2024,Łeba,1".encode(encoding)
    message = trial.load("interviews", content, "--add-codes")
    assert ('"£eba". If that is garbled, load it with --encoding' in message) == warned


def test_a_new_code_is_one_code_with_or_without_its_leading_zero(trial):
    trial.load("interviews", "year,port,released\n2024,07,1\n2025,7,2", "--add-codes")
    assert trial.rows("SELECT port FROM hook_interviews") == [("07",), ("07",)]


def test_a_full_stop_or_wide_letters_make_no_new_code(trial):
    text = "year,port,released\n2024,Homer.,1\n2025,\uff28omer,2"
    assert 'The port "Homer." was read as "Homer".' in trial.load("interviews", text)
    assert trial.rows("SELECT port FROM hook_interviews") == [("Homer",), ("Homer",)]


def test_an_area_left_blank_below_its_first_row_is_pointed_out(trial):
    text = "year,area,sector,catch\n2024,A,charter,5\n2024,,private,7"
    assert "line 3, area: other rows give the area" in trial.load("survey-estimates", text)


@pytest.mark.parametrize(
    "rows",
    [
        "A,charter,5 B,charter,7 ,charter,12",
        "A,charter,5 A,private,7 A,,12 B,charter,30 ,,42",
        ",charter,100 A,charter,30",
    ],
)
def test_a_stated_whole_is_not_taken_for_a_gap_below_a_code(trial, rows):
    text = "\n2024,".join(["year,area,sector,catch", *rows.split()])
    assert "warning" not in trial.load("survey-estimates", text)


@pytest.mark.parametrize("rate", ["NaN", "#DIV/0!", "about 0.1"])
def test_a_first_record_with_a_bad_figure_is_not_taken_for_a_header(trial, rate):
    text = f"species,citation,mortality_rate\nCod,Made up,{rate}\nLing,Made up,0.2"
    assert "line 2, mortality_rate" in trial.refused("literature-rates", text)
