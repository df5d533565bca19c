"""Fixtures: real DuckDB files, the command line, and the reference files where they exist."""

import gc
import json
import lzma
import os
import shlex
import shutil
from contextlib import chdir
from functools import cache
from pathlib import Path

import duckdb
import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

import discards
from discards.cli import cli
from kept_open import KEPT
from made_up_bay import shared_bay  # noqa: F401

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")

# As the command does: looking for cycles among the imports would take a tenth of the time.
gc.set_threshold(200_000)


def pytest_collection_finish():
    gc.freeze()


def pytest_sessionfinish():
    gc.freeze()


class Ledger:
    """A database in a folder of its own, driven through the command line."""

    def __init__(self, path):
        self._path = path

    @property
    def path(self):
        KEPT.close(self._path)
        return self._path

    @path.setter
    def path(self, path):
        self._path = path

    @property
    def folder(self):
        return self.path.parent

    def run(self, command, *words, status=0, input=None):
        """Run a command, check its exit status, and return click's result."""
        arguments = [*shlex.split(command), *map(str, words)]
        with KEPT.during(arguments[0]):
            return self._invoke(arguments, status, input)

    def _invoke(self, arguments, status=0, input=None):
        result = CliRunner().invoke(
            cli,
            ["--db", str(self._path), *arguments],
            input=input,
            env={"DISCARDS_DEBUG": "1"},
            catch_exceptions=False,
        )
        assert result.exit_code == status, result.output
        return result

    def refused(self, command, *words):
        """The message of a command that must exit 1."""
        return self.run(command, *words, status=1).stderr

    def rows(self, command, *words):
        return json.loads(self.run(command, *words, "--format", "json").stdout)

    def sql(self, *words):
        with KEPT.during(None):
            return json.loads(self._invoke(["sql", *words, "--format", "json"]).stdout)

    def value(self, query):
        [row] = self.sql(query)
        [value] = row.values()
        return value

    def estimate(self, quantity, view="current_estimates", **stratum):
        """The one row of an estimate."""
        terms = {"quantity": quantity, **stratum}
        where = " AND ".join(f"{name} IS NOT DISTINCT FROM ${name}" for name in terms)
        query = f"SELECT * FROM {view} WHERE {where}"
        with KEPT.during(None):
            [row] = discards.sql(query, terms, db=self._path).to_dict("records")
        return row

    def edit(self, statement):
        """Change the database behind the ledger's back."""
        with duckdb.connect(self.path) as connection:
            connection.execute(statement)

    def file(self, name, text):
        """Write made-up data, without the indentation it has in the test."""
        path = self._path.with_name(name)
        lines = [line.strip() for line in text.strip().splitlines()]
        path.write_text("\n".join(lines) + "\n", encoding="utf-8")
        return path

    def copy_to(self, folder):
        return Ledger(Path(shutil.copy(self.path, folder / "discards.duckdb")))


@pytest.fixture(autouse=True)
def own_file_is_abandoned(request):
    """A shared ledger stays open for later tests."""
    yield
    if own := request.node.funcargs.get("tmp_path"):
        KEPT.abandon(own)


@pytest.fixture
def every_command_opens_the_file(monkeypatch):
    KEPT.close()
    monkeypatch.setattr(KEPT, "is_allowed", False)


@pytest.fixture(scope="session")
def shared_empty(tmp_path_factory):
    ledger = Ledger(tmp_path_factory.mktemp("empty") / "discards.duckdb")
    with chdir(ledger.folder):
        result = CliRunner().invoke(cli, ["init"], env={"DISCARDS_DB": None})
    assert result.exit_code == 0 and ledger.path.exists(), result.output
    return ledger


@pytest.fixture(scope="session")
def shared_demo(tmp_path_factory, shared_empty):
    """The demo, for tests that only read. The first process to make it leaves it for the rest."""
    own = tmp_path_factory.getbasetemp()
    left = (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / "demo.duckdb"
    if left.exists():
        return Ledger(left).copy_to(tmp_path_factory.mktemp("demo"))
    ledger = shared_empty.copy_to(tmp_path_factory.mktemp("demo"))
    ledger.run("demo")
    ledger.copy_to(own).path.replace(left)
    return ledger


@pytest.fixture
def empty(shared_empty, tmp_path):
    return shared_empty.copy_to(tmp_path)


@pytest.fixture
def demo(shared_demo, tmp_path):
    return shared_demo.copy_to(tmp_path)


@pytest.fixture(scope="session")
def shared_perch(tmp_path_factory, shared_empty):
    """A made-up fishery: two sectors in two areas, with a mortality rate of 0.1."""
    ledger = shared_empty.copy_to(tmp_path_factory.mktemp("perch"))
    ledger.run("fishery add perch --species Perch")
    areas = ledger.file("areas.csv", "area,name\nnorth,North basin\nsouth,South basin")
    ledger.run("load areas --fishery perch", areas)
    survey = ledger.file(
        "survey.csv",
        """
        year,area,sector,harvest,released
        2020,north,boat,500,1000
        2020,north,shore,100,200
        2020,south,boat,1500,3000
        2020,south,shore,200,400
        2021,north,boat,600,1100
        2021,north,shore,100,210
        2021,south,boat,1600,3100
        2021,south,shore,200,410
        """,
    )
    ledger.run("load survey-estimates --fishery perch --add-codes", survey)
    ledger.run("assume mortality_rate 0.1 --fishery perch --source made-up")
    ledger.run("estimate")
    return ledger


@pytest.fixture
def perch(shared_perch, tmp_path):
    return shared_perch.copy_to(tmp_path)


@pytest.fixture(scope="session")
def released():
    """Gives the bytes of the database that a release wrote."""
    folder = Path(__file__).parent / "releases"
    return cache(lambda release: lzma.decompress((folder / f"{release}.duckdb.xz").read_bytes()))


@pytest.fixture(scope="session")
def reference():
    """The folder that holds field-data/ and expected/."""
    folder = os.environ.get("DISCARDS_REFERENCE_DIR")
    if not folder:
        pytest.skip("DISCARDS_REFERENCE_DIR is unset: the agencies' files are not in the project")
    return Path(folder)
