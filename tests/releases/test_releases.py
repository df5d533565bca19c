"""What earlier releases wrote and promised still holds."""

import json
import runpy
from collections import Counter
from pathlib import Path

import duckdb
import pytest

HERE = Path(__file__).parent
each_release = pytest.mark.parametrize("release", [path.stem for path in HERE.glob("*.json")])


@each_release
def test_its_database_upgrades_whole_and_verifies(release, released, empty):
    empty.path.write_bytes(released(release))
    promised = json.loads((HERE / f"{release}.json").read_text(encoding="utf-8"))
    views = {name[5:]: columns for name, columns in promised.items() if name.startswith("view ")}

    def contents():
        """The columns that each view had then, by their places."""
        with duckdb.connect(empty.path, read_only=True) as connection:
            found = {view: connection.execute(f"FROM {view}").fetchall() for view in views}
        return {view: Counter(row[: len(views[view])] for row in found[view]) for view in views}

    before = contents()
    empty.run("upgrade")
    empty.run("verify")
    assert all(before[view] for view in ("release_estimates", "annual_discards", "dependents"))
    assert empty.path.read_bytes() == released(release) or contents() == before
    stratum = "--year 2006 --area 2C --sector charter --quantity dead_weight"
    [reported] = empty.rows(f"show --release first {stratum}")
    assert reported["value"] == pytest.approx(51_549 * 0.06 * 20.0 * 0.35)
    empty.run("estimate")


@each_release
def test_its_public_names_are_all_still_there(release, shared_empty):
    promised = json.loads((HERE / f"{release}.json").read_text(encoding="utf-8"))
    now = runpy.run_path(str(HERE / "freeze.py"))["public_names"](shared_empty.path)
    assert promised.keys() - now.keys() == set()
    assert [(key, name) for key in promised for name in promised[key] if name not in now[key]] == []
    views = [key for key in promised if key.startswith("view ")]
    assert [key for key in views if now[key][: len(promised[key])] != promised[key]] == []
