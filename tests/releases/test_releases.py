"""What earlier releases wrote and promised still holds."""

import json
import lzma
import runpy
from pathlib import Path

import duckdb
import pytest

HERE = Path(__file__).parent
each_release = pytest.mark.parametrize("release", [path.stem for path in HERE.glob("*.json")])


@each_release
def test_its_database_upgrades_whole_and_verifies(release, empty):
    empty.path.write_bytes(lzma.decompress((HERE / f"{release}.duckdb.xz").read_bytes()))
    questions = [
        "SELECT estimate_id, quantity, value, se, version FROM estimate_history ORDER BY 1",
        "SELECT load_id, sha256, rows_stored FROM load_history ORDER BY 1",
        "SELECT assumption_id, value, source, withdrawal_reason FROM assumption_history ORDER BY 1",
        "SELECT release, estimate_id FROM release_estimates ORDER BY ALL",
    ]
    with duckdb.connect(empty.path, read_only=True) as connection:
        before = [connection.execute(question).fetchall() for question in questions]
    empty.run("upgrade")
    empty.run("verify")
    assert all(before)
    assert [[tuple(row.values()) for row in empty.sql(query)] for query in questions] == before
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
