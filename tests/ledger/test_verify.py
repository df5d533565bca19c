"""Edits made behind the ledger's back."""

import json

import pytest


def faults(ledger):
    rows = json.loads(ledger.run("verify --format json", status=1).stdout)
    return "\n".join(f"{r['subject']}: {r['detail']}" for r in rows if r["result"] == "failed")


def test_the_demo_verifies(shared_demo):
    rows = shared_demo.rows("verify")
    versions = shared_demo.value("SELECT count(*) FROM versions")
    assert {row["result"] for row in rows} == {"ok"}
    assert {row["check"]: row["subject"] for row in rows}["recomputation"] == f"{versions} checked"


@pytest.mark.parametrize(
    ("statement", "said"),
    [
        ("UPDATE stored_survey_estimates SET released = 1 WHERE line = 4", "row from line 4"),
        ("UPDATE stored_survey_estimates SET released_se = 1 WHERE line = 7", "row from line 7"),
        ("UPDATE stored_survey_estimates SET line = 40 WHERE line = 4", "survey.csv (load 2)"),
        ("DELETE FROM stored_survey_estimates WHERE line = 5", "0 are stored; 1 were"),
        ("UPDATE assumptions SET value = 0.01", "assumption 1 (mortality_rate)"),
        ("UPDATE assumptions SET source = 'a better one'", "assumption 1 (mortality_rate)"),
        ("UPDATE estimates SET value = value + 1 WHERE estimate_id = 2", "estimate 2 ("),
        ("UPDATE estimates SET flags = 'fine' WHERE estimate_id = 2", "2020 version 1"),
        ("UPDATE operands SET value = 7", "version 1"),
        ("UPDATE file_chunks SET content = 'other'::BLOB", "do not match the file's SHA-256"),
        ("UPDATE events SET recorded_by = 'other' WHERE action = 'release'", "user, time or note"),
        ("DELETE FROM release_runs WHERE run_id = 1", "does not hold the versions"),
        ("DELETE FROM release_runs; DELETE FROM releases", "has been deleted"),
    ],
)
def test_an_edit_is_found_and_named(perch, statement, said):
    perch.run("release first")
    perch.edit(statement)
    assert said in faults(perch)
    assert "discards verify" in perch.refused("backup")


def test_an_edit_to_rows_that_were_since_replaced_is_found(perch):
    rows = "year,area,sector,harvest,released\n2020,north,boat,500,2000"
    perch.run("load survey-estimates --fishery perch --replace", perch.file("fix.csv", rows))
    perch.run("estimate")
    perch.run("verify")
    perch.edit("UPDATE stored_survey_estimates SET released = 900 WHERE released = 1000")
    found = faults(perch)
    assert "release-mortality 2020 version 1" in found
    assert "version 2" not in found
