"""A made-up fishery to load into."""

import itertools
from pathlib import Path

import pytest

from trials import Trial


class Intake:
    """Loads made-up files into the fishery ``f``, which has ports Homer, Seward, Côte and 05."""

    def __init__(self, ledger, folder=None):
        self.ledger = ledger
        self.folder = folder or ledger.folder

    def path(self, content, name="file.csv"):
        if isinstance(content, str):
            content = "".join(f"{line.strip()}\n" for line in content.strip().splitlines()).encode()
        if isinstance(content, bytes):
            (self.folder / name).write_bytes(content)
            return self.folder / name
        return content

    def load(self, kind, content, options="", name="file.csv", status=0):
        """The messages of a load."""
        command = f"load {kind} --fishery f {options}"
        return self.ledger.run(command, self.path(content, name), status=status).stderr

    def refused(self, kind, content, options="", name="file.csv"):
        """The message of a refusal, which must leave the database as it was."""
        before = self.ledger.path.read_bytes()
        message = self.load(kind, content, options, name, status=1)
        assert self.ledger.path.read_bytes() == before
        return message

    def rows(self, query):
        return [tuple(row.values()) for row in self.ledger.sql(query)]

    def set_aside(self):
        return dict(self.rows("SELECT reason, row_count FROM load_set_aside"))


class TrialIntake(Intake):
    """For a test that needs no ledger of its own: whatever it loads is rolled back."""

    def __init__(self, ledger, file, folder):
        super().__init__(ledger, folder)
        self._file, self.trial = file, Trial()

    def load(self, *load, **options):
        with self.trial.joined():
            return super().load(*load, **options)

    def refused(self, kind, content, options="", name="file.csv"):
        """Run as for a user, and so before any load. Neither the file nor its log is written."""
        assert self.trial.connection is None
        before = self._written()
        message = super().load(kind, content, options, name, status=1)
        assert self._written() == before
        return message

    def rows(self, query):
        with self.trial.joined():
            return super().rows(query)

    def _written(self):
        files = self._file.parent.glob(f"{self._file.name}*")
        return {file: (file.stat().st_size, file.stat().st_mtime_ns) for file in files}


@pytest.fixture(scope="session")
def shared_intake(shared_empty, tmp_path_factory):
    intake = Intake(shared_empty.copy_to(tmp_path_factory.mktemp("intake")))
    intake.ledger.run("fishery add f --species Made-up")
    intake.load("ports", "port,area\nHomer,A\nSeward,B\nCôte,A\n05,B", "--add-codes")
    sectors = "year,sector,catch\n1900,charter,1\n1900,private,1"
    intake.load("survey-estimates", sectors, "--add-codes")
    return intake


@pytest.fixture
def intake(shared_intake, tmp_path):
    return Intake(shared_intake.ledger.copy_to(tmp_path))


@pytest.fixture(scope="session")
def shared_trials(shared_intake, tmp_path_factory):
    ledger = shared_intake.ledger.copy_to(tmp_path_factory.mktemp("trials"))
    return ledger, ledger.path


@pytest.fixture
def trial(shared_trials, tmp_path):
    intake = TrialIntake(*shared_trials, tmp_path)
    yield intake
    intake.trial.end()


@pytest.fixture(params=["small", "large"])
def either_splitter(request, monkeypatch):
    """Read as a small file is, and as a large one: DuckDB splits all but the last line."""
    if request.param == "large":
        monkeypatch.setattr("discards.intake.conversion.FEW_ROWS", 0)
        monkeypatch.setattr("discards.intake.formats.delimited.LARGE_BYTES", 0)
        monkeypatch.setattr("discards.intake.formats.delimited._FOOTER_LINES", 2)


class Fishery:
    """A fishery of its own in a ledger that other tests share."""

    def __init__(self, ledger, code):
        self.ledger, self.code = ledger, code

    def run(self, command, *words, status=0):
        return self.ledger.run(f"{command} --fishery {self.code}", *words, status=status)

    def load(self, kind, content, options="", layout=None, status=0):
        """The messages of a load, with new codes accepted."""
        path = self.ledger.file("file.csv", content) if isinstance(content, str) else content
        words = ["--layout", self.ledger.file("own.toml", layout)] if layout else []
        return self.run(f"load {kind} --add-codes {options}", path, *words, status=status).stderr

    def refused(self, kind, content, options="", layout=None):
        return self.load(kind, content, options, layout, status=1)

    def rows(self, view, columns):
        query = f"SELECT {columns} FROM {view} WHERE fishery = '{self.code}' ORDER BY ALL"
        return [tuple(row.values()) for row in self.ledger.sql(query)]

    def warnings(self):
        return self.rows("load_warnings", "code, value")

    def set_aside(self):
        return dict(self.rows("load_set_aside", "reason, row_count"))


@pytest.fixture(scope="session")
def fishery(shared_empty, tmp_path_factory):
    """Adds a fishery of one species, or a mixed one if none is named."""
    ledger = shared_empty.copy_to(tmp_path_factory.mktemp("fisheries"))
    codes = (f"f{number}" for number in itertools.count())

    def add(species=None, options=""):
        code = next(codes)
        words = ["--species", species] if species else ["--mixed"]
        ledger.run(f"fishery add {code} {options}", *words)
        return Fishery(ledger, code)

    return add


@pytest.fixture(scope="session")
def meanings():
    """Made-up files whose rows mean something else than they seem to."""
    return Path(__file__).with_name("meanings")
