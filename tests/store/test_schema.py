"""The migrations, against the tables as they are declared."""

import os
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest
import sqlalchemy as sa
from alembic.script import ScriptDirectory

from discards.store.database import REVISIONS
from discards.store.kinds import all_kinds
from discards.store.tables import metadata
from discards.store.views import VIEWS

ROOT = Path(__file__).parents[2]
COLUMNS = """
    SELECT table_name, column_name, column_index, data_type, is_nullable, column_default, c.comment
    FROM duckdb_columns() AS c JOIN duckdb_tables() USING (table_name)
    WHERE table_name <> 'alembic_version' ORDER BY ALL
"""
CONSTRAINTS = """
    SELECT DISTINCT table_name, constraint_type, constraint_column_names, expression,
           referenced_table, referenced_column_names
    FROM duckdb_constraints() WHERE table_name <> 'alembic_version' ORDER BY ALL
"""
VIEW_COLUMNS = """
    SELECT view_name, list(column_name ORDER BY column_index) FROM duckdb_views() AS views
    JOIN duckdb_columns() ON table_name = view_name WHERE NOT views.internal GROUP BY 1
"""


def fetch(path, query):
    with duckdb.connect(path, read_only=True) as connection:
        return connection.execute(query).fetchall()


@pytest.fixture(scope="module")
def declared(tmp_path_factory):
    path = tmp_path_factory.mktemp("declared") / "declared.duckdb"
    engine = sa.create_engine(f"duckdb:///{path}", poolclass=sa.NullPool)
    with engine.begin() as connection:
        for table in metadata.sorted_tables:
            connection.execute(sa.schema.CreateTable(table))
    return path


def test_migrated_columns_are_those_declared(shared_empty, declared):
    migrated = fetch(shared_empty.path, COLUMNS)
    assert [row[:-1] for row in migrated] == [row[:-1] for row in fetch(declared, COLUMNS)]
    assert {(row[0], row[1]): row[-1] for row in migrated} == {
        (table.name, column.name): column.comment
        for table in metadata.tables.values()
        for column in table.columns
    }


def test_migrated_keys_and_checks_are_those_declared(shared_empty, declared):
    assert fetch(shared_empty.path, CONSTRAINTS) == fetch(declared, CONSTRAINTS)


def test_each_kind_has_a_view_with_its_input_names(shared_empty):
    columns = dict(fetch(shared_empty.path, VIEW_COLUMNS))
    for kind in all_kinds().values():
        names = columns[kind.view]
        # Columns added to a released kind go last, so that the older ones keep their places.
        origin = ("load_id", "file_name", "sheet", "line")
        assert [name for name in names if name not in origin] == [
            "fishery",
            *(column.name for column in kind.stored_columns),
        ]


def test_every_table_view_and_column_has_a_comment(shared_empty):
    query = """
        SELECT * FROM (
            SELECT table_name, '', comment FROM duckdb_tables()
            UNION ALL SELECT view_name, '', comment FROM duckdb_views() WHERE NOT internal
            UNION ALL SELECT table_name, column_name, comment FROM duckdb_columns()
            WHERE NOT internal
        ) WHERE coalesce(comment, '') = ''
    """
    assert fetch(shared_empty.path, query) == []


def test_the_known_revisions_are_those_of_the_migrations():
    scripts = ScriptDirectory(str(ROOT / "migrations")).walk_revisions()
    assert tuple(script.revision for script in scripts)[::-1] == REVISIONS


def test_alembic_builds_the_same_database_from_the_checkout(tmp_path, shared_empty):
    path = tmp_path / "by-alembic.duckdb"
    environment = os.environ | {"DISCARDS_DB": str(path)}
    command = [sys.executable, "-m", "alembic", "upgrade", "head"]
    subprocess.run(command, cwd=ROOT, env=environment, check=True)
    assert fetch(path, COLUMNS) == fetch(shared_empty.path, COLUMNS)


def test_the_file_has_the_storage_format_of_duckdb_1_0(shared_demo):
    # DuckDB's storage documentation: a checksum, "DUCK", then the version; 64 is that of 1.0.
    assert int.from_bytes(shared_demo.path.read_bytes()[12:20], "little") == 64


def test_the_plain_client_reads_every_view(shared_demo):
    with duckdb.connect(shared_demo.path, read_only=True) as client:
        views = client.execute("SELECT view_name FROM duckdb_views() WHERE NOT internal").fetchall()
        sizes = {view: len(client.execute(f"FROM {view}").fetchall()) for (view,) in views}
    assert sizes["swhs_areas"] == 14  # Meyer (2007), Table 1
    for view in ("current_estimates", "estimate_assumptions", "estimate_sources", "dependents"):
        assert sizes[view] > 0


def test_migrated_views_are_those_declared(shared_empty):
    assert dict(fetch(shared_empty.path, VIEW_COLUMNS)) == {
        name: view.c.keys() for name, view in VIEWS.items()
    }
