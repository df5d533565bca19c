"""The triggerfish and cod layouts, on made-up rows and on the files they were written for."""

import csv
from pathlib import Path

import pytest

from discards.intake.layout import built_in_layouts

MADE_UP_TRIGGERFISH = """
    "SERIESDATE","Recap_Date","Baro_cond","TagNo","Recap"
    "2031-01-12",NA,"1","X001",0
    "2031-01-12","3-Mar-31","1","X002",1
    "2031-01-12","18-Apr-31","1","X002",1
    "2031-03-03",NA,"2","X002",0
"""
MADE_UP_COD = """
    condition,censored,hours,cond1,cond2,cond3
    1,1,50.5,1,0,0
    1,0,6.25,1,0,0
"""


def load(study, kind, path, options=""):
    command = f"load {kind} --fishery {study.fishery} --add-codes {options}"
    return study.ledger.run(command, path).stderr


def test_the_triggerfish_header_is_recognised(bare):
    assert "gray-triggerfish-tags" in bare.load("tag-releases", MADE_UP_TRIGGERFISH)
    bare.assume("control_condition 1")
    bare.estimate()
    assert bare.counts() == {"1": (1, 2), "2": (0, 1)}


def test_the_meaning_of_censored_is_never_guessed(bare):
    assert "outcome" in bare.load("fates", MADE_UP_COD, status=1)
    bare.load("fates", MADE_UP_COD, "--layout sgsl-cod-fates")
    assert bare.ledger.sql("SELECT hours, outcome FROM fates ORDER BY hours") == [
        {"hours": 6.25, "outcome": "died"},
        {"hours": 50.5, "outcome": "alive"},
    ]


@pytest.mark.parametrize("name", ["gray-triggerfish-tags", "sgsl-cod-fates"])
def test_the_manual_shows_the_layout_as_it_is(name):
    page = Path(__file__).parents[2] / "docs" / "studies.md"
    assert built_in_layouts()[name].text in page.read_text(encoding="utf-8")


def test_triggerfish_survival_relative_to_the_best_condition(bare, reference):
    message = load(bare, "tag-releases", reference / "field-data/survival/GTF_Data_for_CJS.csv")
    assert all(tag in message for tag in ("GM13002", "GM15366", "GM22957"))
    bare.assume("control_condition 1")
    bare.estimate()
    assert bare.counts() == {"1": (277, 2875), "2": (36, 458), "3": (45, 365)}
    # The reference material's values for this file.
    results = bare.results()
    for condition, expected in {"2": [0.827, 0.584, 1.132], "3": [1.291, 0.950, 1.710]}.items():
        row = results["relative_survival", condition]
        assert [row["value"], row["lower"], row["upper"]] == pytest.approx(expected, abs=0.01)


def test_cod_survival_is_that_of_lifelines(bare, reference):
    load(bare, "fates", reference / "field-data/survival/sGSL_cod.csv", "--layout sgsl-cod-fates")
    bare.estimate("survival-curve")
    curves = {(r["condition"], r["hours"]): r for r in bare.ledger.sql("FROM survival_curves")}
    with (reference / "expected" / "cod-survival.csv").open() as file:
        expected = list(csv.DictReader(file))
    assert len(expected) == 16
    for row in expected:
        found = curves[row["condition"], float(row["hours"])]
        for name in ("survival", "lower", "upper"):
            assert found[name] == pytest.approx(float(row[name]), abs=1e-6)
