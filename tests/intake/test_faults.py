"""A load that is killed, or runs out of disk, leaves the database as before or as after."""

import os
from contextlib import suppress

import pytest

import discards
from discards.ledger.loads.archive import Packed
from forks import in_a_process

ROWS = 20_000
COUNTS = """SELECT (SELECT count(*) FROM stored_observer_pot_lifts), (SELECT count(*) FROM loads),
                   (SELECT count(*) FROM files), (SELECT count(*) FROM codes WHERE code = 'new')"""
BEFORE, AFTER = [(0, 2, 2, 0)], [(ROWS, 3, 3, 1)]
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX limits and terminals")


@pytest.fixture
def pots(intake):
    rows = "".join(f"2024,new,{n * 7919 % 10007},{n},{n % 40}\n" for n in range(ROWS))
    return intake.path("year,area,trip,pot,sublegal\n" + rows)


def load_in_a_process(intake, path, setup, stderr=None):
    words = ["--db", intake.ledger.path, "load", "pot-lifts", path, "--fishery", "f", "--add-codes"]
    env = {"TMPDIR": str(intake.folder), "TERM": "xterm"}
    return in_a_process(setup, *words, env=env, stderr=stderr)


@pytest.mark.parametrize(
    ("patch", "expected"),
    [
        (
            "from discards.ledger.loads.slices import Slicing as S; S.store = then_die(S.store)",
            BEFORE,
        ),
        ("import duckdb; C = duckdb.DuckDBPyConnection; C.commit = then_die(C.commit)", AFTER),
    ],
    ids=["rows written", "committed, not checkpointed"],
)
def test_a_killed_load_is_all_or_nothing(intake, pots, patch, expected):
    setup = f"import os\ndef then_die(f): return lambda *a: (f(*a), os._exit(9))\n{patch}"
    assert load_in_a_process(intake, pots, setup).returncode == 9
    assert intake.rows(COUNTS) == expected
    intake.load("pot-lifts", pots, "--add-codes")
    assert intake.rows(COUNTS) == AFTER


@posix_only
@pytest.mark.parametrize(("room", "place"), [(10_000, "temporary files"), (10**6, ".duckdb")])
def test_a_full_disk_is_named_and_stores_nothing(intake, pots, room, place):
    setup = f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({room}, {room}))"
    result = load_in_a_process(intake, pots, setup)
    assert result.returncode == 1
    assert "is full" in result.stderr and place in result.stderr
    assert intake.rows(COUNTS) == BEFORE
    intake.load("pot-lifts", pots, "--add-codes")
    assert intake.rows(COUNTS) == AFTER


def test_a_file_that_changes_during_the_load_is_refused(intake, pots, monkeypatch):
    pack = Packed.pack

    def pack_and_edit(self, abandoned):
        pack(self, abandoned)
        with pots.open("a", encoding="utf-8") as stream:
            stream.write("2025,new,1,1,1\n")

    monkeypatch.setattr(Packed, "pack", pack_and_edit)
    with pytest.raises(discards.DiscardsError, match="changed while it was being read"):
        discards.load("pot-lifts", pots, fishery="f", add_codes=True, db=intake.ledger.path)
    assert intake.rows(COUNTS) == BEFORE


@posix_only
def test_a_long_load_shows_progress_on_a_terminal_only(intake, pots):
    setup = "import sys, discards.api.load; sys.modules['discards.api.load']._LONG_LOAD_BYTES = 0"
    piped = load_in_a_process(intake, pots, setup)
    assert piped.returncode == 0 and "Checking" not in piped.stderr
    screen, terminal = os.openpty()
    os.set_blocking(screen, False)
    shown = b""
    # The bar is drawn at each step, and not between them, so that it cannot fill the buffer.
    quiet = f"{setup}\nimport rich.live; rich.live._RefreshThread.run = lambda self: None"
    load_in_a_process(intake, pots, quiet, stderr=terminal)
    with suppress(BlockingIOError):
        while True:
            shown += os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)
    assert b"Checking" in shown
