"""A ledger that holds pacific-chinook alone, so that these tests wait for no other fishery."""

import tomllib

import pytest

from batches import Stored
from discards.resources import bundled


@pytest.fixture(scope="session")
def shared_chinook(tmp_path_factory, shared_empty):
    ledger = shared_empty.copy_to(tmp_path_factory.mktemp("chinook"))
    folder = bundled("seeds") / "pacific-chinook"
    ledger.run("fishery add pacific-chinook --species Chinook")
    for seed in tomllib.loads((folder / "fishery.toml").read_text(encoding="utf-8"))["load"]:
        ledger.run(
            "load --fishery pacific-chinook --add-codes", seed["kind"], folder / seed["file"]
        )
    ledger.run("estimate")
    return ledger


@pytest.fixture(scope="session")
def committee(shared_chinook):
    return Stored(shared_chinook)


@pytest.fixture
def chinook(shared_chinook, tmp_path):
    return shared_chinook.copy_to(tmp_path)


@pytest.fixture(scope="session")
def shared_coho(tmp_path_factory, shared_empty):
    """A fishery with nothing in it."""
    ledger = shared_empty.copy_to(tmp_path_factory.mktemp("coho"))
    ledger.run("fishery add coho --species Coho")
    return ledger


@pytest.fixture
def coho(shared_coho, tmp_path):
    return shared_coho.copy_to(tmp_path)
