"""A killed command's log enters the file that it was written for, and no other."""

import os
import shutil
import subprocess
import sys

import duckdb
import pytest

import discards
from discards.store.database import Database
from discards.store.logs import log_of
from kept_open import KEPT

RATES = "SELECT list(value ORDER BY assumption_id) FROM assumptions"
posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no time of change")


def rates(path):
    return list(discards.sql(RATES, db=path).iloc[0, 0])


def leave_a_log(ledger):
    """State a rate of 0.9, and stop as if killed between the commit and the checkpoint."""
    transaction = Database.transaction

    def never_folded(self):
        self.sql("PRAGMA disable_checkpoint_on_shutdown")
        return transaction(self)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Database, "transaction", never_folded)
        ledger.run("assume mortality_rate 0.9 --fishery perch --source made-up")
    assert log_of(ledger.path).exists()


@pytest.fixture(scope="module")
def shared_logged(shared_perch, tmp_path_factory):
    ledger = shared_perch.copy_to(tmp_path_factory.mktemp("logged"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(KEPT, "is_allowed", False)
        leave_a_log(ledger)
    return ledger


@pytest.fixture
def logged(shared_logged, tmp_path):
    """Perch as ``leave_a_log`` leaves it, with the times that show the log to be its own."""
    ledger = shared_logged.copy_to(tmp_path)
    shutil.copystat(shared_logged.path, ledger.path)
    shutil.copy2(log_of(shared_logged.path), tmp_path)
    return ledger


def leave_another_programs_log(path, statement):
    with duckdb.connect(path) as connection:
        connection.execute(f"PRAGMA disable_checkpoint_on_shutdown; {statement}")
    assert log_of(path).exists()
    # The system's clock for files ticks every few milliseconds.
    clock = path.with_name("clock")
    while not clock.exists() or clock.stat().st_ctime_ns <= log_of(path).stat().st_ctime_ns:
        clock.touch()


def test_a_true_log_is_replayed_by_readers_copies_and_writers(perch, tmp_path_factory):
    leave_a_log(perch)
    moved = perch.copy_to(tmp_path_factory.mktemp("moved"))
    shutil.copy(log_of(perch.path), moved.folder)
    assert rates(perch.path) == rates(moved.path) == [0.1, 0.9]
    assert rates(discards.backup(db=perch.path)) == [0.1, 0.9]
    perch.run("assume mortality_rate 0.3 --fishery perch --source made-up")
    assert not log_of(perch.path).exists()
    assert rates(perch.path) == [0.1, 0.9, 0.3]


def test_a_log_cut_short_before_its_commit_changes_nothing_and_hinders_nothing(logged):
    os.truncate(log_of(logged.path), log_of(logged.path).stat().st_size - 5)
    assert rates(discards.backup(db=logged.path)) == [0.1]
    logged.run("assume mortality_rate 0.3 --fishery perch --source made-up")
    assert rates(logged.path) == [0.1, 0.3]


@pytest.mark.parametrize("put_back", [shutil.copy, shutil.copy2, os.replace])
def test_it_stays_out_of_a_copy_made_just_before_it(perch, put_back):
    copy = shutil.copy2(perch.path, perch.folder / "copy.duckdb")
    leave_a_log(perch)
    rates(perch.path)
    put_back(copy, perch.path)
    assert "was not applied" in perch.run("show").stderr
    assert rates(perch.path) == [0.1]
    assert len(list(perch.folder.glob("*.wal.set-aside-*"))) == 1


def test_it_stays_out_of_another_ledger_even_if_it_arrives_later(perch, shared_logged):
    perch.run("assume mortality_rate 0.5 --fishery perch --source made-up")
    shutil.copy(log_of(shared_logged.path), perch.folder)
    perch.run("fishery add pike --species Pike")
    assert rates(perch.path) == [0.1, 0.5]


def test_it_stays_out_of_a_new_database(logged):
    logged.path.unlink()
    logged.run("init")
    with duckdb.connect(logged.path, read_only=True) as plain_client:
        assert plain_client.execute(RATES).fetchall() == [(None,)]


def test_it_stays_out_of_a_file_of_the_first_release(logged, released):
    logged.path.write_bytes(released("1.0.0"))
    assert "discards upgrade" in logged.refused("estimate")
    assert logged.path.read_bytes() == released("1.0.0")
    assert not log_of(logged.path).exists()


def test_a_log_that_the_file_already_holds_is_not_applied_twice(logged):
    shutil.copy(discards.backup(db=logged.path), logged.path)
    assert "not applied" not in logged.run("show").stderr
    assert rates(logged.path) == [0.1, 0.9]


def test_a_copy_does_not_take_up_a_log_that_lay_in_its_place(logged):
    target = logged.folder / "copy.duckdb"
    log_of(logged.path).rename(log_of(target))
    logged.run("backup --output", target)
    assert not log_of(target).exists()


@posix
def test_a_log_without_a_stamp_enters_only_a_file_that_has_not_changed_since(perch):
    copy = shutil.copy2(perch.path, perch.folder / "copy.duckdb")
    leave_another_programs_log(perch.path, "UPDATE assumptions SET value = 0.9")
    assert rates(perch.path) == [0.9]
    shutil.copy2(copy, perch.path)
    assert rates(perch.path) == [0.1]


def test_the_log_of_a_live_writer_is_left_alone(perch, shared_perch, monkeypatch):
    monkeypatch.setattr("discards.store.database.LOCK_WAIT_SECONDS", 0)
    script = (
        "import duckdb, os, sys; c = duckdb.connect(sys.argv[1]);"
        "c.execute('CREATE TABLE t (a INT)');"
        "os.utime(sys.argv[1]); print(flush=True); sys.stdin.read()"
    )
    command = [sys.executable, "-c", script, perch.path]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as writer:
        writer.stdout.readline()
        assert f"PID {writer.pid}" in perch.refused("show")
        assert "in use" in perch.refused("restore", shared_perch.path)
        assert log_of(perch.path).exists()


def test_restore_keeps_what_it_replaces_with_its_log_and_leaves_the_backup(logged, shared_perch):
    backup = shutil.copy(shared_perch.path, logged.folder / "backup.duckdb")
    saved = backup.read_bytes()
    said = logged.run("restore", backup).stderr
    [kept] = logged.folder.glob("discards.replaced-*")
    assert kept.name in said
    assert (rates(logged.path), rates(kept)) == ([0.1], [0.1, 0.9])
    assert backup.read_bytes() == saved


@pytest.mark.parametrize("left", [None, 20_000, 0])
def test_restore_replaces_a_lost_or_damaged_database(logged, shared_perch, left):
    damaged = shared_perch.path.read_bytes()[:left]
    logged.path.unlink() if left is None else logged.path.write_bytes(damaged)
    logged.run("restore", shared_perch.path)
    assert not log_of(logged.path).exists()
    assert rates(logged.path) == [0.1]
    kept = [path.read_bytes() for path in logged.folder.glob("discards.replaced-*.duckdb")]
    assert kept == [damaged] * (left is not None)


def test_restore_refuses_what_is_no_sound_backup(perch, tmp_path_factory):
    edited = perch.copy_to(tmp_path_factory.mktemp("edited"))
    edited.edit("UPDATE assumptions SET value = 0.9")
    before = perch.path.read_bytes()
    assert "Nothing was restored" in perch.refused("restore", edited.path)
    assert "does not exist" in perch.refused("restore", perch.folder / "none.duckdb")
    assert "not a discards database" in perch.refused("restore", edited.file("a.csv", "year"))
    assert "the database itself" in perch.refused("restore", perch.path)
    assert {path: path.read_bytes() for path in perch.folder.iterdir()} == {perch.path: before}


def test_restore_upgrades_its_copy_of_an_older_backup(perch, released):
    backup = perch.folder / "old.duckdb"
    backup.write_bytes(released("1.0.0"))
    assert "was upgraded" in perch.run("restore", backup).stderr
    assert [row["release"] for row in perch.rows("releases")] == ["first"]
    assert backup.read_bytes() == released("1.0.0")
