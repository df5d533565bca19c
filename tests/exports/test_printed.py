"""Printed results against computed ones: each verdict, and that each check can fail."""

import csv
from collections import Counter
from pathlib import Path

import duckdb
import pytest

from discards.resources import bundled

ROOT = Path(__file__).parents[2]
ASK = ("--query", "printed-against-computed")
QUERY = (bundled("queries") / "printed-against-computed.sql").read_text(encoding="utf-8")
HEADER = "citation,estimator,method,year,area,sector,quantity,statistic,value,tolerance,reason"
BOATS = "release-mortality,adopted,2020,north,boat"


@pytest.fixture(scope="module")
def compared(shared_demo):
    return shared_demo.rows("sql", *ASK)


@pytest.fixture
def copies(shared_demo):
    """The query's two views as tables in memory, where a test can change them."""
    with duckdb.connect(shared_demo.path, read_only=True) as connection:
        for view in ("printed_results", "estimate_details"):
            connection.execute(f"CREATE TEMP TABLE {view} AS FROM {view}")
        yield connection


def verdicts(connection):
    return Counter(row[0] for row in connection.execute(QUERY).fetchall())


def seeded():
    found = {}
    for file in bundled("seeds").glob("*/printed-results.csv"):
        with file.open(encoding="utf-8", newline="") as stream:
            found[file.parent.name] = list(csv.DictReader(stream))
    return found


def test_printed_against_computed_accounts_for_every_printed_result(compared):
    printed = {fishery: len(rows) for fishery, rows in seeded().items()}
    assert set(printed) == {file.parent.name for file in bundled("seeds").glob("*/fishery.toml")}
    assert Counter(row["fishery"] for row in compared) == printed
    assert [row for row in compared if row["verdict"] in ("unmatched", "unexplained")] == []


def test_printed_against_computed_gives_each_verdict_where_it_is_due(perch):
    # 1,000 released at a rate of 0.1 are 100 dead.
    printed = f"""
        {HEADER},predicted,predicted_tolerance,is_input
        echo,{BOATS},released,value,1000,0.5,,,,yes
        rounded,{BOATS},dead_count,value,100.5,0.5,,,,
        typo,{BOATS},dead_count,value,190,0.5,A misprint.,100.1,0.1,
        wrong,{BOATS},dead_count,value,101,0.5,,,,
        only a reason,{BOATS},dead_count,value,190,0.5,A misprint.,,,
        wrong reason,{BOATS},dead_count,value,190,0.5,A misprint.,109,0.5,
        misprint met,{BOATS},dead_count,value,100,0.5,A misprint.,109,0.5,
        wrong echo,{BOATS},released,value,1001,0.5,,,,yes
        no year,{BOATS.replace("2020", "1999")},dead_count,value,100,0.5,A misprint.,100,1,
        no error,{BOATS},dead_count,se,1,0.5,,,,
    """
    loaded = perch.run("load printed-results --fishery perch", perch.file("printed.csv", printed))
    assert "line 6, reason: a reason that predicts no value" in loaded.output
    assert [(row["citation"], row["verdict"]) for row in perch.sql(*ASK)] == [
        ("no year", "unmatched"),
        ("no error", "unmatched"),
        ("wrong", "unexplained"),
        ("only a reason", "unexplained"),
        ("wrong reason", "unexplained"),
        ("misprint met", "unexplained"),
        ("wrong echo", "unexplained"),
        ("typo", "explained"),
        ("rounded", "agrees"),
        ("echo", "input"),
    ]


def test_half_a_prediction_is_refused(perch):
    printed = f"""
        {HEADER},predicted,predicted_tolerance
        a,{BOATS},dead_count,value,190,0.5,A misprint.,100,
        b,{BOATS},dead_count,value,190,0.5,A misprint.,,1
        c,{BOATS},dead_count,value,190,0.5,,100,1
    """
    said = perch.refused("load printed-results --fishery perch", perch.file("p.csv", printed))
    for place in ("line 2, predicted_tolerance:", "line 3, predicted:", "line 4, reason:"):
        assert place in said


def test_any_explained_result_moved_past_its_tolerance_is_unexplained(compared, copies):
    explained = sum(row["verdict"] == "explained" for row in compared)
    assert explained > 100
    # Printed rows can share an estimate, so each gets a copy, under a scenario of its own.
    copies.execute(f"CREATE TEMP TABLE compared AS {QUERY}")
    copies.execute(
        """
        CREATE OR REPLACE TEMP TABLE printed_results AS
        SELECT * EXCLUDE (verdict, computed, estimate_id, unit) REPLACE (rowid::TEXT AS scenario),
               printed AS value, 1 AS load_id, '' AS sheet, rowid AS line,
               estimate_id AS original
        FROM compared WHERE verdict = 'explained';

        CREATE OR REPLACE TEMP TABLE estimate_details AS
        SELECT e.* REPLACE (p.scenario AS scenario), p.predicted, p.predicted_tolerance
        FROM printed_results AS p JOIN estimate_details AS e ON e.estimate_id = p.original
        """
    )
    assert verdicts(copies) == {"explained": explained}
    # A millionth of a fish is the least step past a tolerance of 0.
    step = "CASE predicted_tolerance WHEN 0 THEN 1e-6 ELSE 1.001 * predicted_tolerance END"
    for moved, verdict in [
        (f"predicted + {step}", "unexplained"),
        (f"predicted - {step}", "unexplained"),
        ("predicted + predicted_tolerance", "explained"),
        ("predicted - predicted_tolerance", "explained"),
    ]:
        figures = ", ".join(f"{name} = {moved}" for name in ("value", "se", "lower", "upper"))
        copies.execute(f"UPDATE estimate_details SET {figures}")
        found = verdicts(copies)
        # The edge of a prediction of draws can be within the rounding of the printed figure.
        assert found[verdict] + found["agrees"] * (verdict == "explained") == explained, moved


def test_a_prediction_is_tighter_than_the_printed_rounding_unless_it_is_of_draws(compared):
    for row in compared:
        if row["reason"]:
            assert row["derivation"], row
            widest = 0.008 if row["estimator"] == "tag-survival" else row["tolerance"]
            assert row["predicted_tolerance"] <= widest, row


def test_the_overall_rate_of_each_dolphinfish_model_is_checked(compared, reference):
    with (reference / "expected" / "dolphinfish.csv").open(encoding="utf-8") as stream:
        expected = {row["scenario"]: row for row in csv.DictReader(stream)}
    rates = [r for r in compared if r["estimator"] == "tag-survival" and r["category"] is None]
    assert len(rates) == 3 * len(expected) == 18
    for row in rates:
        column = "mortality_rate" if row["statistic"] == "value" else row["statistic"]
        assert row["predicted"] == pytest.approx(float(expected[row["scenario"]][column]), abs=3e-4)


def test_a_reason_worked_back_from_the_answer_is_called_a_conjecture(compared):
    for row in compared:
        reason = row["reason"] or ""
        assert row["is_conjecture"] == ("conjecture" in reason), row
        if any(figure in reason for figure in ("22,000", "13.6%", "15.29", "10,127", "9,440")):
            assert row["is_conjecture"], row


def test_an_estimate_that_only_repeats_an_input_is_no_agreement(compared, shared_demo):
    echoes = shared_demo.sql(
        """SELECT estimate_id FROM estimate_details
        WHERE formula IN (quantity, 'died') OR starts_with(formula, 'reported_')"""
    )
    ids = {row["estimate_id"] for row in echoes}
    rows = [row for row in compared if row["estimate_id"] in ids]
    assert len(rows) >= 48  # The releases of Meyer's Table 8.
    assert all(row["is_input"] and row["verdict"] != "agrees" for row in rows)


def test_a_printed_result_meets_the_whole_and_not_its_parts_or_another_species(compared, copies):
    copies.execute(
        """
        INSERT INTO estimate_details
        SELECT * REPLACE ('{"gear": "pot"}' AS dimensions, value / 2 AS value)
        FROM estimate_details WHERE dimensions IS NULL
        """
    )
    as_before = Counter(row["verdict"] for row in compared)
    assert verdicts(copies) == as_before
    copies.execute(
        """
        CREATE TEMP TABLE named AS SELECT DISTINCT fishery, species FROM estimate_details;
        INSERT INTO estimate_details SELECT * REPLACE ('Perch' AS species) FROM estimate_details
        """
    )
    assert verdicts(copies).keys() == {"unmatched"}
    copies.execute(
        "UPDATE printed_results p SET species = n.species FROM named n WHERE n.fishery = p.fishery"
    )
    assert verdicts(copies) == as_before


def test_the_manual_gives_the_demos_counts(compared):
    manual = (ROOT / "docs" / "printed-results.md").read_text(encoding="utf-8")
    for fishery in seeded():
        rows = [row for row in compared if row["fishery"] == fishery]
        counts = Counter(row["verdict"] for row in rows)
        conjectures = sum(row["is_conjecture"] for row in rows)
        cells = [len(rows), counts["agrees"], counts["explained"], conjectures, counts["input"]]
        assert f"| `{fishery}` | {' | '.join(map(str, cells))} |" in manual


def test_a_ledger_of_1_0_0_has_nothing_explained_until_it_gets_the_predictions(empty, released):
    empty.path.write_bytes(released("1.0.0"))
    empty.run("upgrade")
    before = empty.sql(*ASK)
    assert {row["verdict"] for row in before if row["reason"] and row["computed"]} == {
        "unexplained"
    }
    seine = "--fishery pacific-chinook --sector seine"
    empty.run(f"assume mortality_rate 0.5 {seine} --source made-up")
    empty.run("init --published")
    # The seeds gain a line for seines, and the user's own rate stands.
    stated = "FROM rate_assumptions WHERE sector = 'seine' AND dimensions IS NULL AND area IS NULL"
    rates = {row["name"]: row["value"] for row in empty.sql(stated)}
    assert (rates["dropoff_rate"], rates["mortality_rate"]) == (0, 0.5)
    rows = empty.sql(*ASK)
    assert len(rows) == sum(map(len, seeded().values()))
    assert all(row["predicted"] is not None for row in rows if row["reason"])
    assert "explained" in {row["verdict"] for row in rows}
    assert "Loaded" not in empty.run("init --published").output
