"""Wrong paths, locks, other releases, full disks and sudden death."""

import runpy
import shutil
import subprocess
import sys
import threading
from contextlib import contextmanager
from pathlib import Path

import duckdb
import pytest

from discards.resources import bundled
from discards.store import database, migrate
from forks import in_a_process


@contextmanager
def held_open(path, read_only):
    script = (
        "import duckdb, sys; c = duckdb.connect(sys.argv[1], read_only=sys.argv[2] == 'True');"
        "print(flush=True); sys.stdin.read()"
    )
    command = [sys.executable, "-c", script, str(path), str(read_only)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as client:
        client.stdout.readline()
        yield client


@pytest.mark.parametrize("command", ["show", "estimate", "upgrade", "backup", "sql 'SELECT 1'"])
def test_a_mistyped_path_creates_nothing(empty, command):
    empty.path = empty.folder / "discrads.duckdb"
    assert "no database at" in empty.refused(command)
    assert [path.name for path in empty.folder.iterdir()] == ["discards.duckdb"]


@pytest.mark.parametrize("content", [b"", b"year,port\n2024,Homer\n"])
@pytest.mark.parametrize("command", ["init", "show", "estimate"])
def test_a_file_that_is_no_database_is_refused_untouched(empty, command, content):
    empty.path = empty.folder / "season.csv"
    empty.path.write_bytes(content)
    assert "not a discards database" in empty.refused(command)
    assert empty.path.read_bytes() == content


def test_a_folder_or_another_duckdb_file_is_refused(empty):
    empty.path = empty.folder / "other.duckdb"
    empty.edit("CREATE TABLE boats AS SELECT 1 AS boat")
    assert "not a discards ledger" in empty.refused("demo")
    empty.path = empty.folder
    assert "not a discards database" in empty.refused("init")


def test_a_truncated_database_is_refused(perch):
    perch.path.write_bytes(perch.path.read_bytes()[:20_000])
    assert "backup" in perch.refused("show")


@pytest.fixture(scope="module")
def newer(shared_empty, tmp_path_factory):
    ledger = shared_empty.copy_to(tmp_path_factory.mktemp("newer"))
    ledger.edit("UPDATE alembic_version SET version_num = '9999'")
    return ledger


@pytest.mark.parametrize("command", ["show", "estimate", "init", "upgrade", "publish"])
def test_a_database_from_a_newer_release_is_refused_untouched(newer, command):
    before = newer.path.read_bytes()
    assert "newer release" in newer.refused(command)
    assert newer.path.read_bytes() == before


def test_a_lock_names_its_holder_and_the_way_out(perch, monkeypatch):
    monkeypatch.setattr(database, "LOCK_WAIT_SECONDS", 0.2)
    with held_open(perch.path, read_only=True) as client:
        assert perch.rows("show")
        message = perch.refused("estimate")
    assert f"PID {client.pid}" in message
    assert "discards publish" in message


def test_a_brief_lock_is_waited_out(perch, monkeypatch):
    monkeypatch.setattr(database, "LOCK_WAIT_SECONDS", 60)
    with held_open(perch.path, read_only=False) as client:
        threading.Timer(0.3, client.stdin.close).start()
        assert perch.rows("show")


@pytest.fixture(scope="module")
def shared_stale(shared_perch, tmp_path_factory):
    ledger = shared_perch.copy_to(tmp_path_factory.mktemp("stale"))
    ledger.run("assume mortality_rate 0.2 --fishery perch --source made-up")
    return ledger


@pytest.fixture
def stale(shared_stale, tmp_path):
    """Perch, with a second version waiting to be estimated."""
    return shared_stale.copy_to(tmp_path)


@pytest.mark.parametrize(
    ("moment", "version"),
    [("table.name == 'operands'", 1), ("table.name == 'estimates'", 1), ("False", 2)],
)
def test_killed_mid_estimate_it_reopens_as_before_or_as_after(stale, moment, version):
    # It dies after one of the inserts, or else after the commit and before the checkpoint.
    prelude = f"""
import contextlib, os
from discards.store.database import Database
insert, transaction = Database.insert_columns, Database.transaction
def dying_insert(self, table, rows):
    insert(self, table, rows)
    if {moment}: os._exit(9)
@contextlib.contextmanager
def dying_transaction(self):
    with transaction(self): yield
    os._exit(9)
Database.insert_columns, Database.transaction = dying_insert, dying_transaction
"""
    assert in_a_process(prelude, "--db", stale.path, "estimate").returncode == 9
    assert {row["version"] for row in stale.rows("show release-mortality")} == {version}
    stale.run("verify")
    stale.run("backup --output", stale.folder / "copy.duckdb")
    stale.path = stale.folder / "copy.duckdb"
    assert {row["version"] for row in stale.rows("show release-mortality")} == {version}


@pytest.mark.skipif(sys.platform == "win32", reason="limits on file size are a POSIX feature")
def test_a_full_disk_during_estimate_stores_nothing(stale):
    prelude = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))"
    result = in_a_process(prelude, "--db", stale.path, "estimate")
    assert result.returncode == 1
    assert "is full" in result.stderr
    assert {row["version"] for row in stale.rows("show release-mortality")} == {1}


@pytest.fixture
def next_release(tmp_path, monkeypatch):
    """Pretends that a later release has added a migration with the given statements."""

    def add(*statements):
        folder = shutil.copytree(bundled("migrations"), tmp_path / "migrations")
        (folder / "versions" / "next.py").write_text(
            "from alembic import op\nrevision = 'next'\n"
            f"down_revision = {database.REVISIONS[-1]!r}\n"
            f"def upgrade():\n    for statement in {statements!r}: op.execute(statement)\n"
        )
        monkeypatch.setattr(migrate, "bundled", lambda _: folder)
        for module in (migrate, database):
            monkeypatch.setattr(module, "REVISIONS", (*module.REVISIONS, "next"))

    return add


def revision_of(path):
    with duckdb.connect(path, read_only=True) as connection:
        return connection.execute("FROM alembic_version").fetchone()[0]


def test_upgrade_backs_up_first_and_keeps_every_version(perch, next_release):
    old = revision_of(perch.path)
    next_release(
        "ALTER TABLE stored_survey_estimates ADD COLUMN effort DOUBLE",
        "ALTER TABLE estimates ADD COLUMN remark VARCHAR",
    )
    assert "discards upgrade" in perch.refused("show")
    perch.run("upgrade")
    assert revision_of(perch.folder / f"discards.schema-{old}.duckdb") == old
    assert revision_of(perch.path) == "next"
    perch.run("verify")
    assert "up to date" in perch.run("upgrade").stderr


def test_a_failed_upgrade_rolls_back_whole(perch, next_release, monkeypatch):
    # Or it would fail in the new ledger that these come from, and never reach this one.
    monkeypatch.setattr(migrate, "intended_definitions", dict)
    old = revision_of(perch.path)
    next_release("CREATE TABLE boats (boat INTEGER)", "SELECT * FROM no_such_table")
    assert "unchanged" in perch.refused("upgrade")
    assert revision_of(perch.path) == old
    with pytest.raises(duckdb.CatalogException):
        perch.edit("FROM boats")


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.skipif(sys.platform == "win32", reason="it forks; run benchmarks/kills.py there")
def test_killed_at_a_seeded_moment_it_verifies_as_before_or_as_after(tmp_path, shared_empty):
    kills = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "kills.py"))
    outcomes = kills["run"](3, tmp_path, ["load", "restore", "publish"], shared_empty.path)
    assert outcomes.total() == 3
    assert {outcome.split(",")[0] for _, outcome in outcomes} <= {"as before", "as after"}
