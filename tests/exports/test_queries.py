"""The answer of each query in queries/."""

import hashlib
import json
import os
import subprocess
from contextlib import nullcontext
from pathlib import Path

import pytest

from discards.api import sql
from discards.resources import bundled

FILES = sorted(bundled("queries").glob("*.sql"))


def ask(ledger, name, **where):
    options = [word for item in where.items() for word in ("--where", "{}={}".format(*item))]
    return ledger.sql("--query", name, *options)


def pick(row, names):
    return [row[name] for name in names.split()]


@pytest.fixture(scope="module")
def revised(tmp_path_factory, shared_perch):
    """Perch after a release: one rate doubled, one stratum dropped, and a scenario."""
    ledger = shared_perch.copy_to(tmp_path_factory.mktemp("revised"))
    ledger.run("release first")
    rate = "assume mortality_rate --fishery perch --area north --sector boat --source revised"
    ledger.run(f"{rate} 0.2 --years 2020")
    ledger.run(f"{rate} 0.5 --years 2021 --scenario warm")
    survey = "year,area,sector,harvest,released\n2021,south,shore,200,"
    ledger.run("load survey-estimates --fishery perch --replace", ledger.file("fix.csv", survey))
    ledger.run("estimate")
    return ledger


def test_discards_by_year_adds_the_strata_and_keeps_unknowns_unknown(shared_perch, shared_demo):
    [row] = ask(shared_perch, "discards-by-year", year=2020)
    released = 1000 + 200 + 3000 + 400
    assert pick(row, "released dead_count dead_weight strata") == [released, 460, None, 4]
    [row] = ask(shared_demo, "discards-by-year", fishery="norton-sound-crab", year=2019)
    assert pick(row, "dead_weight strata_without_preferred_method") == [None, 1]
    assert row["dead_weight_lowest"] < 116 / 28 * 5436 * 0.2 < row["dead_weight_highest"]


def test_assumptions_behind_estimate_gives_only_that_strata_s_rate(revised):
    for sector, expected in {"boat": [0.2, "revised"], "shore": [0.1, "made-up"]}.items():
        estimate = revised.estimate("dead_count", year=2020, area="north", sector=sector)
        [row] = ask(revised, "assumptions-behind-estimate", estimate_id=estimate["estimate_id"])
        assert pick(row, "value source") == expected


def test_files_behind_estimate_names_the_file_and_its_digest(shared_perch):
    where = {"year": 2020, "area": "north", "sector": "boat", "quantity": "dead_count"}
    [row] = ask(shared_perch, "files-behind-estimate", kind="survey-estimates", **where)
    digest = hashlib.sha256((shared_perch.folder / "survey.csv").read_bytes()).hexdigest()
    assert pick(row, "file_name sha256") == ["survey.csv", digest]


def test_revisions_lists_what_moved_or_went_and_nothing_else(revised, shared_perch):
    rows = ask(revised, "revisions", quantity="dead_count")
    assert [pick(row, "year area sector old_value new_value change") for row in rows] == [
        [2020, "north", "boat", 100, 200, 100],
        [2020, "north", None, 120, 220, 100],
        [2021, "south", "shore", 41, None, None],
        [2021, "south", None, 351, None, None],
    ]
    assert ask(shared_perch, "revisions") == []


def test_changes_since_release_sets_the_reported_figure_beside_today_s(revised):
    rows = ask(revised, "changes-since-release")
    assert [
        pick(row, "year area sector reported_dead_count dead_count_change") for row in rows
    ] == [
        [2020, "north", "boat", 100, 100],
        [2021, "south", "shore", 41, None],
    ]


def test_scenarios_against_base_lists_only_what_the_scenario_moves(revised):
    rows = ask(revised, "scenarios-against-base", quantity="dead_count")
    assert [pick(row, "year sector base_value scenario_value") for row in rows] == [
        [2021, "boat", pytest.approx(110), 550],
        [2021, None, pytest.approx(110 + 21), 550 + 21],
    ]


def test_skipped_work_names_the_stratum_and_the_remedy(shared_crab):
    [row] = ask(shared_crab, "skipped-work", year=2011, subject="west")
    assert "No pots were observed" in row["message"]
    assert "discards assume strata" in row["remedy"]


def test_hook_use_by_port_pools_the_targets(shared_demo):
    [row] = ask(shared_demo, "hook-use-by-port", port="Elfin Cove", sector="charter")
    circle, other = 211 + 9 + 496, 15 + 8 + 75  # Meyer (2007): bottomfish, salmon, both
    assert pick(row, "released_circle released_other trips") == [circle, other, None]
    assert row["circle_share"] == pytest.approx(circle / (circle + other))


def test_observer_coverage_tells_unobserved_from_unknown(shared_demo, shared_crab):
    rows = {row["year"]: row for row in ask(shared_demo, "observer-coverage")}
    assert pick(rows[2019], "coverage observed_vessels") == [pytest.approx(28 / 5436), None]
    assert pick(rows[2022], "coverage observed_vessels fleet_pot_lifts") == [0, 0, 5154]
    [row] = ask(shared_crab, "observer-coverage", year=2001)
    assert pick(row, "observed_vessels fleet_vessels observed_pot_lifts") == [3, 6, 30]


def test_spread_between_methods_gives_the_ends_of_the_five_expansions(shared_demo):
    [row] = ask(shared_demo, "spread-between-methods", year=2019, quantity="dead_count")
    # Appendix C, Table 1 and equations 1 to 5.
    discarded, caught, their_cpue, retained = 124 / 28, 266 / 28, 4458 / 949, 4458 + 20455
    discards = {
        "lnr": discarded * 5436,
        "lnr2": discarded / their_cpue * retained,
        "sub": caught * 5436 - retained,
        "sub2": (caught / their_cpue - 1) * retained,
        "ratio": 124 / 142 * retained,
    }
    order = sorted(discards, key=discards.get)
    assert pick(row, "methods lowest_method highest_method") == [5, order[0], order[-1]]
    assert row["spread"] == pytest.approx(0.2 * (discards[order[-1]] - discards[order[0]]))


def test_precision_puts_the_largest_cv_first_and_unknown_ones_last(shared_demo):
    rows = ask(shared_demo, "precision", year=1996, quantity="dead_count", area="2C")
    assert [row["sector"] for row in rows] == ["private", "charter"]
    assert rows[1]["cv"] == pytest.approx(2917 / 41203)
    assert ask(shared_demo, "precision")[-1]["cv"] is None


def test_the_list_gives_each_file_with_its_question_and_needs_no_database(empty):
    empty.path.unlink()
    rows = empty.rows("sql --list")
    assert [row["name"] for row in rows] == [file.stem for file in FILES]
    assert all(row["question"].endswith("?") for row in rows)


def test_every_query_runs_on_an_empty_ledger_and_has_a_test_of_its_answer(
    shared_empty, monkeypatch
):
    tests = "".join(p.read_text(encoding="utf-8") for p in Path(__file__).parent.glob("test_*.py"))
    # Opened once, with the guards that the command sets.
    with sql._reading(shared_empty.path) as database:
        monkeypatch.setattr(sql, "_reading", lambda _: nullcontext(database))
        for file in FILES:
            assert shared_empty.rows(f"sql --query {file.stem}") == []
            assert f"def test_{file.stem.replace('-', '_')}" in tests


def test_a_mistaken_name_or_column_gets_the_nearest(shared_perch):
    assert 'mean "revisions"' in shared_perch.refused("sql --query revision")
    assert 'mean "year"' in shared_perch.refused("sql --query revisions --where yeer=2020")
    assert ask(shared_perch, "precision", area="x' OR 'a' = 'a") == []


@pytest.mark.parametrize(
    "options", ["", "'SELECT 1' --list", "'SELECT 1' --where a=1", "--query revisions --where year"]
)
def test_mixed_or_missing_arguments_are_wrong_usage(shared_empty, options):
    shared_empty.run(f"sql {options}", status=2)


def test_every_query_gives_the_same_rows_in_an_old_client(shared_demo, revised):
    python = os.environ.get("DISCARDS_OLD_PYTHON")
    if not python:
        pytest.skip("DISCARDS_OLD_PYTHON, a Python that has DuckDB 1.1.3, is unset")
    script = """if True:
        import duckdb, json, pathlib, sys
        connection = duckdb.connect(sys.argv[1], read_only=True, config={"threads": 1})
        for file in sys.argv[2:]:
            query = pathlib.Path(file).read_text().rstrip().removesuffix(";")
            rows = connection.execute(f"SELECT COLUMNS(c -> c[-3:] != '_at') FROM ({query})")
            kept = [column[0] for column in rows.description]
            print(json.dumps([dict(zip(kept, row)) for row in rows.fetchall()]))
    """
    for ledger in (shared_demo, revised):
        lines = subprocess.check_output([python, "-c", script, ledger.path, *FILES]).splitlines()
        for file, line in zip(FILES, lines, strict=True):
            for old, new in zip(json.loads(line), ask(ledger, file.stem), strict=True):
                assert old == pytest.approx({name: new[name] for name in old}), file.name
