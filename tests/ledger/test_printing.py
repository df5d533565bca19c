"""What a person at a terminal is given, and what a pipe or a spreadsheet is."""

import os
import re
import shlex
import subprocess
import sys
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from discards.ledger.audit.notices import in_order, notices_of
from discards.ledger.runs.records import Note, Run
from discards.outputs.listing import Listing
from discards.outputs.one_screen import on_one_screen
from discards.outputs.precision import decimals_for, rounded
from discards.store.result_table import Table
from discards.wording import quoted

needs_pty = pytest.mark.skipif(sys.platform == "win32", reason="there is no pseudo-terminal")


def on_terminal(ledger, command):
    """All that a command prints to a real terminal."""
    ours, theirs = os.openpty()
    arguments = [sys.executable, "-m", "discards", "--db", ledger.path, *shlex.split(command)]
    with subprocess.Popen(arguments, stdout=theirs, stderr=theirs) as process:
        os.close(theirs)
        pieces = []
        with os.fdopen(ours, "rb", buffering=0) as screen, suppress(OSError):
            while piece := screen.read(65536):
                pieces.append(piece)
    assert process.returncode == 0
    return b"".join(pieces).decode()


def run_with(year, *notes, has_estimates=True, estimator="method"):
    return Run(estimator, year, "base", 1, "", has_estimates, list, list, lambda: list(notes))


@needs_pty
def test_show_alone_gives_a_terminal_the_yearly_totals_and_a_pipe_every_row(shared_demo):
    screen = on_terminal(shared_demo, "show")
    # Meyer's four strata of 2006: 21,650.58 + 13,745.49 + 96,533.80 + 33,795.95 lb.
    assert re.search(r"2006 .* 166,000 ", screen)
    assert "--fishery" in screen
    assert len(screen.splitlines()) <= 40
    piped = shared_demo.run("show").stdout.splitlines()
    assert len(piped) > shared_demo.value("SELECT count(*) FROM current_estimates")


@needs_pty
def test_a_terminal_gets_one_precision_and_flags_in_words(shared_demo):
    command = "show --year 2006 --sector charter --quantity dead_weight"
    screen, piped = on_terminal(shared_demo, command), shared_demo.run(command).stdout
    assert all(text in screen for text in (" 21,651 ", " 96,534 ", "no interval"))
    assert all(text in piped for text in (" 21,650.58 ", "no-se:released"))


def test_a_flag_comes_with_the_command_that_would_clear_it(shared_perch):
    stratum = "--year 2020 --area north --sector boat --quantity dead_count"
    rows = shared_perch.rows(f"explain {stratum}")
    for_rate, for_survey = [row["text"] for row in rows if row["type"] == "remedy"]
    assert for_rate == "discards assume mortality_rate 0.1 --se SE --fishery perch --source TEXT"
    assert for_survey.startswith("discards assume survey_cv")
    assert for_survey in shared_perch.run(f"show {stratum}").stderr


def test_the_remedy_for_an_exact_rate_has_the_scope_of_the_entry_in_force(demo):
    stratum = "--year 2005 --area 2C --sector charter --quantity dead_count"
    [before] = demo.rows(f"show {stratum}")
    [command] = [row["text"] for row in demo.rows(f"explain {stratum}") if row["type"] == "remedy"]
    demo.run(command.removeprefix("discards ").replace(" SE ", " 0.01 "))
    demo.run("estimate release-mortality --year 2005")
    [after] = demo.rows(f"show {stratum}")
    assert "exact:mortality_rate" in before["flags"]
    assert (after["value"], after["flags"]) == (before["value"], None)
    assert after["se"] > before["se"]


def test_the_demo_fits_one_screen(demo):
    output = demo.run("demo").output
    assert len(output.splitlines()) <= 40
    assert all(text in output for text in ("96,534 lb", "Dolphinfish", "king crab", "Chinook"))
    assert "no-se" not in output


def test_many_seasons_fit_one_screen_and_all_gives_everything(empty):
    empty.run("fishery add perch --species Perch")
    rows = [f"{year},bay-{year},boat,5,10" for year in range(1970, 2020)]
    survey = empty.file("made-up.csv", "\n".join(["year,area,sector,harvest,released", *rows]))
    empty.run("load survey-estimates --fishery perch --add-codes", survey)
    for command, last in (("status", "bring up to date"), ("estimate", "new versions")):
        lines = empty.run(command).output.splitlines()
        assert len(lines) <= 40
        assert any("release-mortality" in line and "1970-2019" in line for line in lines)
        assert last in lines[-1]
    brief, whole = empty.run("status").output, empty.run("status --all").output
    assert len(brief.splitlines()) <= 40
    assert "discards assume mortality_rate" in brief
    assert "--all" in brief
    assert all(f"bay-{year}" in whole for year in range(1970, 2020))


def test_a_note_is_said_once_and_its_command_spares_the_years_between():
    runs = [
        run_with(year, Note("skipped", "north", f"{year} has no rate.", f"assume --years {year}"))
        for year in (2018, 2019, 2021)
    ]
    [notice] = notices_of("perch", runs)
    assert notice.text().splitlines() == [
        "Skipped: perch method 2018-2019, 2021 (north): 2018-2019, 2021 has no rate.",
        "    assume --years 2018-2019",
        "    assume --years 2021",
    ]


def test_what_holds_back_the_most_comes_first_and_an_estimators_order_is_kept():
    strata = [
        Note("skipped", f"s{n}", f"{n} trips, none observed.", None) for n in range(99, 0, -1)
    ]
    runs = [
        run_with(2020, Note("warning", None, "A remark.", None), *strata),
        run_with(2020, Note("skipped", None, "No data.", None), has_estimates=False, estimator="b"),
    ]
    listing = Listing.with_notices(Table(["year"], []), in_order(notices_of("perch", runs)))
    _, said = on_one_screen(listing, [], [], None)
    assert len(said) <= 40
    assert [line.rpartition(": ")[2] for line in said[:3]] == [
        "No data.",
        "99 trips, none observed.",
        "98 trips, none observed.",
    ]
    assert f"{100 - (len(said) - 1)} more skipped parts, 1 more warning" in said[-1]


@pytest.mark.parametrize(
    ("figures", "shown"),
    [
        ([(19122.31, 1353.78), (87809.6, 4131.09)], ["19,100", "87,800"]),
        ([(19122.31, 1353.78), (51549.0, None)], ["19,122", "51,549"]),
        ([(0.246531, 0.0842887), (0.5, None)], ["0.247", "0.500"]),
        ([(0.06, None), (0.07, None)], ["0.06", "0.07"]),
        ([(0.2, 0.1), (140.0, 12.0), (90000.0, 9000.0)], ["<1", "140", "90,000"]),
        ([(0.0, 0.0), (-272.4, 30.0)], ["0", "-272"]),
    ],
)
def test_a_column_keeps_two_digits_of_its_errors_and_makes_no_zero(figures, shown):
    assert [rounded(value, decimals_for(figures)) for value, _ in figures] == shown


def test_control_characters_are_spelled_out_and_excel_gets_its_mark(shared_perch):
    query = "SELECT 'Baía' || chr(27) || '[2J' || chr(8238) AS name"
    for format in ("table", "csv", "excel-csv"):
        printed = shared_perch.run("sql", query, "--format", format).stdout_bytes
        assert "Baía\\x1b[2J\\u202e".encode() in printed
        assert printed.startswith(b"\xef\xbb\xbf") == (format == "excel-csv")


@pytest.mark.parametrize("word", ["Cook Inlet", "a&b", "O'Neill", "x|y", "(3A)", r"C:\my data\a"])
def test_a_word_is_quoted_as_cmd_takes_it(word):
    assert quoted(word) == f'"{word}"'


@needs_pty
@given(st.lists(st.text(" a\\\"'$`&*;é#~!", max_size=6), min_size=1, max_size=8))
def test_sh_passes_a_quoted_word_on_whole(words):
    command = "printf '%s\\n' " + " ".join(map(quoted, words))
    printed = subprocess.run(["sh", "-c", command], capture_output=True, check=True).stdout
    assert printed.decode().splitlines() == words
