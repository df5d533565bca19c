"""Fixtures: real DuckDB files, the command line, and the reference files where they exist."""

import json
import os
import shlex
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

import discards
from discards.cli import cli

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


class Ledger:
    """A database in a folder of its own, driven through the command line."""

    def __init__(self, path):
        self.path = path
        self.folder = path.parent

    def run(self, command, *words, status=0, input=None):
        """Run a command, check its exit status, and return click's result."""
        arguments = ["--db", str(self.path), *shlex.split(command), *map(str, words)]
        result = CliRunner().invoke(
            cli, arguments, input=input, env={"DISCARDS_DEBUG": "1"}, catch_exceptions=False
        )
        assert result.exit_code == status, result.output
        return result

    def refused(self, command, *words):
        """The message of a command that must exit 1."""
        return self.run(command, *words, status=1).stderr

    def rows(self, command, *words):
        return json.loads(self.run(command, *words, "--format", "json").stdout)

    def sql(self, query):
        return self.rows("sql", query)

    def value(self, query):
        [row] = self.sql(query)
        [value] = row.values()
        return value

    def file(self, name, text):
        """Write made-up data, without the indentation it has in the test."""
        path = self.folder / name
        lines = [line.strip() for line in text.strip().splitlines()]
        path.write_text("\n".join(lines) + "\n", encoding="utf-8")
        return path

    def copy_to(self, folder):
        return Ledger(Path(shutil.copy(self.path, folder / "discards.duckdb")))


@pytest.fixture(scope="session")
def shared_empty(tmp_path_factory):
    ledger = Ledger(tmp_path_factory.mktemp("empty") / "discards.duckdb")
    discards.init(db=ledger.path)
    return ledger


@pytest.fixture(scope="session")
def shared_demo(tmp_path_factory, shared_empty):
    """The demo, for tests that only read."""
    ledger = shared_empty.copy_to(tmp_path_factory.mktemp("demo"))
    ledger.run("demo")
    return ledger


@pytest.fixture
def empty(shared_empty, tmp_path):
    return shared_empty.copy_to(tmp_path)


@pytest.fixture
def demo(shared_demo, tmp_path):
    return shared_demo.copy_to(tmp_path)


@pytest.fixture(scope="session")
def reference():
    """The folder that holds field-data/ and expected/."""
    folder = os.environ.get("DISCARDS_REFERENCE_DIR")
    if not folder:
        pytest.skip("DISCARDS_REFERENCE_DIR is unset: the agencies' files are not in the project")
    return Path(folder)
