"""Edits made behind the ledger's back."""

import json
import re
from functools import partial

import duckdb
import pytest
import sqlalchemy as sa

import discards
from discards.api.histories import histories
from discards.ledger.audit import seals, verify
from discards.ledger.audit.verify import check_ledger
from discards.store import chain, tables
from discards.store.database import open_database
from discards.store.definitions import are_alike, definitions, definitions_digest
from discards.store.views import VIEWS

REDEFINED = "CREATE OR REPLACE VIEW annual_discards AS FROM annual_discards_by_method"


def faults(ledger):
    rows = json.loads(ledger.run("verify --format json", status=1).stdout)
    return "\n".join(f"{r['subject']}: {r['detail']}" for r in rows if r["result"] == "failed")


@pytest.fixture(scope="module")
def shared_reported(shared_perch, tmp_path_factory):
    """Perch with a warning, a row set aside, a withdrawal and, last, a release."""
    ledger = shared_perch.copy_to(tmp_path_factory.mktemp("released"))
    rows = "year,area,sector,harvest,released,remark\n2019,north,boat,5,10,x\n"
    ledger.run(
        "load survey-estimates --fishery perch", ledger.file("old.csv", rows + "Total,,,5,10,")
    )
    ledger.run("withdraw load 3 --reason mistaken")
    [ledger.digest] = {row["digest"] for row in ledger.rows("release first")}
    return ledger


@pytest.fixture
def reported(shared_reported, tmp_path):
    return shared_reported.copy_to(tmp_path)


@pytest.fixture(scope="module")
def kept_open(shared_reported, tmp_path_factory):
    """One connection for all the edits that can be rolled back."""
    ledger = shared_reported.copy_to(tmp_path_factory.mktemp("open"))
    with open_database(ledger.path, write=True) as database:
        database.sql("SET threads = 1")
        assert list(faults_of(database)) == []
        yield database


@pytest.fixture
def database(kept_open):
    yield kept_open
    kept_open.connection.rollback()


@pytest.fixture(scope="module")
def defined(kept_open):
    return definitions(kept_open.connection)


@pytest.fixture
def only_rows_edited(defined, monkeypatch):
    """Spares reading the same definitions for each edit."""
    monkeypatch.setattr(verify, "definitions", lambda _: defined)


def faults_of(database):
    found = check_ledger(database, partial(histories, database, None))
    return (f"{one.subject}: {one.detail}" for one in found if one.result == "failed")


def test_the_demo_verifies(shared_demo):
    rows = shared_demo.rows("verify")
    versions = shared_demo.value("SELECT count(*) FROM versions")
    assert {row["result"] for row in rows} == {"ok"}
    assert {row["check"]: row["subject"] for row in rows}["recomputation"] == f"{versions} checked"


@pytest.mark.parametrize(
    ("statement", "said"),
    [
        ("UPDATE stored_survey_estimates SET released = 1 WHERE line = 4", "row from line 4"),
        ("UPDATE stored_survey_estimates SET released_se = 1 WHERE line = 7", "row from line 7"),
        ("UPDATE stored_survey_estimates SET line = 40 WHERE line = 4", "survey.csv (load 2)"),
        ("DELETE FROM stored_survey_estimates WHERE line = 5", "0 are stored; 1 were"),
        ("UPDATE assumptions SET value = 0.01", "assumption 1 (mortality_rate)"),
        ("UPDATE assumptions SET source = 'a better one'", "assumption 1 (mortality_rate)"),
        ("UPDATE estimates SET value = value + 1 WHERE estimate_id = 2", "estimate 2 ("),
        ("UPDATE estimates SET flags = 'fine' WHERE estimate_id = 2", "2020 version 1"),
        ("UPDATE operands SET value = 7", "version 1"),
        ("UPDATE file_chunks SET content = 'other'::BLOB", "do not match the file's SHA-256"),
        ("UPDATE events SET recorded_by = 'other' WHERE action = 'release'", "user, time or note"),
        ("DELETE FROM release_runs WHERE run_id = 1", "does not hold the versions"),
        ("UPDATE fisheries SET season_start_month = 7", "month 7, and month 1 was recorded"),
        ("UPDATE fisheries SET species = 'Pike'", "fisheries, fishery_id 1"),
        ("UPDATE loads SET file_name = 'other.csv' WHERE load_id = 2", "loads, load_id 2"),
        ("UPDATE stored_survey_estimates SET sheet = 'other'", "stored_survey_estimates, slice_id"),
        ("UPDATE files SET byte_count = 1", "files, load_id 1"),
        ("INSERT INTO files VALUES ('abc', 1)", "files: It has 1 row of no known sha256"),
        ("INSERT INTO codes VALUES (99, 1, 'area', 'east')", "codes, code_id 99: No seal"),
        ("DELETE FROM set_aside_rows", "set_aside_rows, load_id 3: Rows have been deleted"),
        ("DELETE FROM seals WHERE seal_id = 3", "seal 4: The chain is broken"),
    ],
)
def test_an_edited_row_is_found_and_named(database, only_rows_edited, statement, said):
    assert_found(database, statement, said)


@pytest.mark.parametrize(
    ("statement", "said"),
    [
        (REDEFINED, "view annual_discards: It has been redefined"),
        ("DROP VIEW dependents", "view dependents: It has been dropped"),
        ("DROP TABLE seals", "table seals: It has been dropped"),
        ("ALTER TABLE runs ADD COLUMN remark TEXT", "table runs: It has been redefined"),
        ("CREATE MACRO fsum(x) AS 2 * sum(x)", "macro fsum: discards did not make it"),
    ],
)
def test_an_edited_definition_is_found_and_named(database, statement, said):
    assert_found(database, statement, said)


def assert_found(database, statement, said):
    database.sql(statement)
    found = []
    assert any(found.append(fault) or said in fault for fault in faults_of(database)), found


def another(column):
    """A value that the column does not hold."""
    return {
        bool: lambda: sa.not_(sa.func.coalesce(column, False)),
        int: lambda: sa.func.coalesce(column, 0) + 1,
        float: lambda: sa.func.coalesce(column, 0) + 1,
        str: lambda: sa.func.concat(column, "x"),
        bytes: lambda: b"x",
    }.get(column.type.python_type, lambda: "2001-02-03")()


def edits_of(table):
    """Each way to change a table, of which its keys and checks allow only some."""
    yield from (sa.update(table).values({one: another(one)}) for one in reversed(table.c))
    yield sa.delete(table)
    for number in (1, 2000):
        cells = {bool: True, int: number, float: number, str: "x", bytes: b"x"}
        required = [one for one in table.c if not one.nullable]
        yield sa.insert(table).values(
            {
                one: 1 if one.foreign_keys else cells.get(one.type.python_type, "2001-02-03")
                for one in required
            }
            | {one: 2000 for one in required if one.name in ("year", "row_id")}
        )


@pytest.mark.parametrize("name", tables.metadata.tables)
def test_no_table_can_be_edited_unnoticed(database, only_rows_edited, name):
    table = tables.metadata.tables[name]
    is_empty = not database.rows(sa.select(table))
    for edit in edits_of(table):
        try:
            if edit.is_insert or not is_empty:
                database.execute(edit)
                break
        except duckdb.ConstraintException:
            database.connection.rollback()
    else:
        pytest.fail(f"{name} took none of the edits")
    assert any(faults_of(database))


def test_no_view_can_be_redefined_unnoticed(database):
    # Naming the column tells each from the real one without a DuckDB being started to parse both.
    for name in VIEWS:
        database.sql(f"CREATE OR REPLACE VIEW {name} (one) AS SELECT 1")
    found = "\n".join(faults_of(database))
    assert [name for name in VIEWS if f"view {name}: It has been redefined" not in found] == []


def test_a_sound_ledger_is_checked_without_building_another(database, monkeypatch):
    monkeypatch.delattr(seals, "intended_definitions")
    assert list(faults_of(database)) == []


def test_definitions_hold_when_duckdb_words_them_differently(database, monkeypatch):
    monkeypatch.setattr(seals, "definitions_digest", lambda _: "as a newer DuckDB has it")
    assert list(faults_of(database)) == []
    view = "CREATE VIEW v AS SELECT (a + 1) AS b FROM t;"
    assert are_alike(view, "CREATE VIEW v AS select a+1 b from t;")
    assert not are_alike(view, "CREATE VIEW v AS select a+2 b from t;")


def test_a_users_own_table_or_view_is_a_notice_and_no_failure(reported):
    reported.edit("CREATE TABLE boats (boat INT); CREATE VIEW my_own AS FROM annual_discards")
    others = [(r["result"], r["subject"]) for r in reported.rows("verify") if r["result"] != "ok"]
    assert others == [("notice", "table boats"), ("notice", "view my_own")]
    reported.run("backup")


def test_a_ledger_that_fails_is_not_copied(reported):
    reported.edit("UPDATE loads SET file_name = 'other.csv'")
    assert "discards verify" in reported.refused("backup")
    assert "discards verify" in reported.refused("publish")
    assert list(reported.folder.iterdir()) == [reported.path]


def test_later_work_blesses_no_edit(reported):
    reported.edit(
        "INSERT INTO codes VALUES (99, 1, 'area', 'east');"
        "UPDATE fisheries SET season_start_month = 7"
    )
    reported.run("fishery add pike --species Pike")
    found = faults(reported)
    assert "code_id 99" in found
    assert "month 7" in found


def test_a_digest_holds_under_later_work(reported, shared_reported):
    digest = shared_reported.digest
    reported.run("assume mortality_rate 0.2 --fishery perch --source made-up")
    discards.set_season("perch", season_start_month=4, db=reported.path)
    reported.run("estimate")
    [later] = re.findall("[0-9a-f]{64}", reported.run("release second").output)
    assert [row["digest"] for row in reported.rows("releases")] == [digest, later]
    assert later != digest
    assert "holds all that it held" in reported.run("verify --expect", digest[:12].upper()).stderr
    assert "not a digest" in reported.refused("verify --expect", "")


def test_a_release_deleted_with_its_journal_entry_is_found(reported, shared_reported):
    reported.edit("DELETE FROM release_runs; DELETE FROM releases")
    assert "has been deleted" in faults(reported)
    reported.edit("DELETE FROM events WHERE action = 'release'")
    assert "releases, release_id 1: Rows have been deleted" in faults(reported)
    # With its seal gone too, the ledger is as it once was. Only the digest can tell.
    reported.edit("DELETE FROM seals WHERE seal_id = (SELECT max(seal_id) FROM seals)")
    said = reported.refused("verify --expect", shared_reported.digest)
    assert "sound in itself, but it is not the one" in said


def test_a_forged_seal_cannot_pass_off_a_view_as_the_one_reported(reported, shared_reported):
    with open_database(reported.path, write=True) as database:
        database.sql(REDEFINED)
        forged = definitions_digest(definitions(database.connection))
        now = chain.extent(database.connection)
        chain.seal(database.connection, reported.path, now, definitions=forged)
        database.connection.commit()
    assert "redefined" in reported.run("verify --expect", shared_reported.digest, status=1).stdout


def test_an_upgrade_adds_the_chain_changes_no_row_and_blesses_no_edit(empty, released):
    empty.path.write_bytes(released("1.0.0"))
    empty.edit(
        """
        CREATE VIEW my_own AS FROM fisheries;
        CREATE OR REPLACE VIEW swhs_areas AS FROM (SELECT 1 AS fishery);
        UPDATE assumptions SET source = 'a better one' WHERE assumption_id = 1;
        UPDATE loads SET layout = 'adfg-swhs' WHERE kind IN ('survey-estimates', 'pot-lifts');
        """
    )
    with duckdb.connect(empty.path, read_only=True) as old:
        listed = """SELECT format('SELECT "{}" FROM {}', string_agg(column_name, '","'), table_name)
            FROM duckdb_columns() SEMI JOIN duckdb_tables() USING (table_name)
            WHERE table_name <> 'alembic_version' GROUP BY table_name"""
        before = {query: old.sql(query).fetchall() for (query,) in old.sql(listed).fetchall()}
    # Of the two fisheries now said to hold that workbook, only halibut's areas have parents.
    assert re.findall(r"Warning: (\S+) holds", empty.run("upgrade").output) == ["norton-sound-crab"]
    with duckdb.connect(empty.path, read_only=True) as new:
        assert {query: new.sql(query).fetchall() for query in before} == before
    [release] = empty.rows("releases")
    with open_database(empty.path) as database:
        chosen = partial(histories, database, None)
        found = list(check_ledger(database, chosen, expect=release["digest"], recompute=False))
    assert [one.subject.split(" (")[0] for one in found if one.result == "failed"] == [
        "view swhs_areas",
        "assumption 1",
    ]


def test_an_edit_to_rows_that_were_since_replaced_is_found(perch):
    rows = "year,area,sector,harvest,released\n2020,north,boat,500,2000"
    perch.run("load survey-estimates --fishery perch --replace", perch.file("fix.csv", rows))
    perch.run("estimate")
    perch.run("verify")
    perch.edit("UPDATE stored_survey_estimates SET released = 900 WHERE released = 1000")
    found = faults(perch)
    assert "release-mortality 2020 version 1" in found
    assert "version 2" not in found
