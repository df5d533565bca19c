"""How a file meets what is already stored."""

import runpy
import sys
import zlib
from threading import Event

import pytest

import discards
from discards.intake.binding import Binding
from discards.intake.layout import Layout
from discards.ledger.loads import archive
from discards.ledger.loads.load import loadable_kinds

HEADER = "year,port,sector,released_circle,released_other\n"
HOMER = "2024,Homer,charter,1,0\n2024,Homer,private,2,0\n"
SEWARD = "2024,Seward,charter,4,0\n"
LATER = "2024,Homer,charter,8,0\n"


@pytest.fixture
def season(intake):
    intake.load("interviews", HEADER + HOMER + SEWARD, name="first.csv")
    return intake


def in_force(intake):
    return intake.ledger.value("SELECT sum(released_circle) FROM hook_interviews")


def test_the_same_rows_in_any_order_record_nothing(season):
    before = season.ledger.path.read_bytes()
    shuffled = HEADER + "".join(reversed((HOMER + SEWARD).splitlines(keepends=True)))
    for option in ("", "--replace", "--append"):
        assert "Nothing is new." in season.load("interviews", shuffled, option)
    assert season.ledger.path.read_bytes() == before


def test_a_slice_that_differs_is_named_and_refused(season):
    message = season.refused("interviews", HEADER + LATER + SEWARD)
    assert "year 2024, port Homer: 2 rows of first.csv (load 3) stored; 1 in file.csv" in message
    assert "Seward" not in message


def test_a_replacement_says_what_it_removed_and_left(season):
    message = season.load("interviews", HEADER + LATER, "--replace")
    assert "year 2024, port Homer: 2 rows of first.csv (load 3), by 1" in message
    assert "Still in force from first.csv (load 3):\n  year 2024, port Seward" in message
    assert in_force(season) == 8 + 4
    assert season.ledger.value("SELECT count(*) FROM stored_hook_interviews") == 4
    loads = season.ledger.rows("loads --kind interviews")
    assert [(load["rows_stored"], load["rows_in_force"]) for load in loads] == [(3, 1), (1, 1)]


def test_an_unchanged_slice_is_set_aside_with_its_warnings(intake):
    doubtful = HEADER + "2024,Seward,,4,0\n"
    intake.load("interviews", doubtful)
    message = intake.load("interviews", doubtful + HOMER)
    assert "3 rows read, 2 stored, 1 set aside" in message
    assert intake.set_aside() == {"already stored": 1}
    assert intake.rows("SELECT load_id FROM load_warnings") == [(3,)]
    assert in_force(intake) == 7


def test_rows_stored_before_their_kind_gained_a_column_are_not_stored_again(trial):
    trial.load("lengths", "year,port,sector,length_cm\n2024,Homer,charter,80")
    text = "year,port,sector,length_cm,boat\n2024,Homer,charter,80,Gull"
    said = trial.load("lengths", text, "--append")
    assert "Nothing is new." in said and "stored without boat" in said
    trial.load("lengths", text, "--replace")
    assert trial.rows("SELECT boat FROM fish_lengths") == [("Gull",)]


def test_a_file_is_archived_where_isal_is_not_installed(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "isal.isal_zlib", None)
    (tmp_path / "file").write_bytes(content := HOMER.encode() * 50)
    packed = runpy.run_path(archive.__file__)["Packed"](tmp_path / "file", tmp_path / "packed")
    packed.pack(Event())
    assert zlib.decompress((tmp_path / "packed").read_bytes()) == content


def test_appending_the_same_file_twice_adds_it_once(season):
    for _ in range(2):
        season.load("interviews", HEADER + LATER, "--append")
        assert in_force(season) == 7 + 8
    assert "Nothing is new." in season.load("interviews", HEADER + HOMER + LATER)
    season.load("interviews", HEADER + LATER, "--replace")
    assert in_force(season) == 8 + 4


def test_appending_a_season_to_date_warns_that_rows_count_twice(season):
    assert "counts twice" not in season.load("interviews", HEADER + LATER, "--append --dry-run")
    assert "counts twice" in season.load("interviews", HEADER + HOMER + LATER, "--append")


def test_two_files_with_one_slice_need_append(intake):
    first = intake.path(HEADER + HOMER, "first.csv")
    for option in ("", "--replace"):
        message = intake.refused("interviews", HEADER + LATER, f"{option} {first}")
        assert "year 2024, port Homer: in first.csv and file.csv" in message
    intake.load("interviews", HEADER + LATER, f"--append {first} {first}")
    assert in_force(intake) == 3 + 8


def test_a_dry_run_shows_each_action_and_stores_nothing(season):
    before = season.ledger.path.read_bytes()
    path = season.path(HEADER + LATER + SEWARD + "2024,Valdez,charter,1,1")
    plan = season.ledger.rows("load interviews --fishery f --replace --add-codes --dry-run", path)
    assert [(row["slice"], row["action"], row["rows_replaced"]) for row in plan] == [
        ("year 2024, port Homer", "replace", 2),
        ("year 2024, port Seward", "unchanged", None),
        ("year 2024, port Valdez", "add", None),
    ]
    assert season.ledger.path.read_bytes() == before


def test_replace_and_append_together_are_wrong_usage(intake):
    assert "not both" in intake.load("interviews", HEADER + HOMER, "--replace --append", status=2)


def test_a_slice_can_have_a_blank_in_its_key(trial):
    trial.load("survey-estimates", "year,catch\n2024,10")
    trial.load("survey-estimates", "year,catch\n2024,11", "--replace")
    assert trial.rows("SELECT catch FROM survey_estimates WHERE year = 2024") == [(11,)]


def test_the_original_is_written_back_and_overwrites_nothing(intake, monkeypatch):
    monkeypatch.setattr("discards.ledger.loads.archive._CHUNK_BYTES", 64)
    content = (HEADER + HOMER * 9).replace("\n", "\r\n").encode("utf-16")
    path = intake.path(content)
    intake.load("interviews", path)
    monkeypatch.chdir(intake.folder)
    assert "exists" in intake.ledger.refused("original 3")
    path.unlink()
    intake.ledger.run("original 3")
    assert path.read_bytes() == content
    assert "There is no load 9" in intake.ledger.refused("original 9")


def test_every_template_has_a_header_that_its_kind_reads_whole():
    for name, kind in loadable_kinds().items():
        header = discards.template(name).strip().split(",")
        binding = Binding(kind, Layout(), header, None, [], "template.csv")
        assert (binding.lacking, len(binding.used)) == ([], len(header))


def test_a_filled_template_loads(intake):
    path = intake.folder / "blank.csv"
    intake.ledger.run("template ports --output", path)
    assert "exists" in intake.ledger.refused("template ports --output", path)
    assert "no row of data" in intake.refused("ports", path)
    assert "1 stored" in intake.load("ports", path.read_bytes() + b"Valdez,A,Port Valdez")
    assert [row["column"] for row in intake.ledger.rows("kinds ports")] == ["port", "area", "name"]


def test_a_file_that_repeats_an_earlier_one_of_the_load_is_pointed_out(trial):
    june = "year,port,released\n2024,Homer,1\n"
    earlier = trial.path(june, "june.csv")
    message = trial.load("interviews", june + "2024,Homer,2", f"--append {earlier}")
    assert "file.csv: every earlier row for year 2024, port Homer is in this file too" in message


def test_a_stored_slice_is_named_with_its_year_first(intake):
    intake.load("interviews", "year,port,released\n2024,Homer,1")
    intake.load("interviews", "year,port,released\n2024,Homer,2", "--replace")
    [(load_id,)] = intake.rows("SELECT max(load_id) FROM loads")
    result = intake.ledger.run(f"withdraw load {load_id} --reason mistaken")
    assert "year 2024, port Homer" in result.output


def test_a_replacement_names_the_codes_that_each_slice_loses(trial):
    head = "year,area,sector,gear,trips\n"
    old = "2023,B,charter,net,1\n2024,A,charter,net,20\n2024,B,charter,pot,300"
    trial.load("fleet-trips", head + old, "--dimension gear --add-codes")
    new = "2023,B,charter,net,2\n2023,A,private,pot,5\n2024,B,charter,pot,400"
    said = trial.load("fleet-trips", head + new, "--dimension gear --replace")
    assert "area: the stored rows for year 2024 had A, and those that replace them have" in said
    assert "gear: the stored rows for year 2024 had net," in said
    assert said.count("the stored rows for") == 2
    assert trial.rows("SELECT sum(trips) FROM fleet_trips") == [(2 + 5 + 400,)]


def test_a_correction_of_one_species_names_the_others_that_it_takes_away(fishery):
    mixed, head = fishery(), "year,trip,haul,species,weight_kg\n"
    mixed.load("catches", head + "2024,1,1,cod,9\n2024,1,1,skate,20\n2024,1,2,dogfish,300")
    assert "had dogfish, skate," in mixed.load("catches", head + "2024,1,1,cod,8", "--replace")
    assert mixed.rows("catches", "sum(weight_kg)") == [(8,)]
