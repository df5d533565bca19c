"""When a version is made, what is stale, and how an estimate explains itself."""

import hashlib
import math
import re
from dataclasses import replace

import pytest

from discards.estimators import catalog
from discards.ledger.runs import computation

ASSUME = "assume --fishery perch --source made-up"
LOAD = "load survey-estimates --fishery perch --replace"
HEADER = "year,area,sector,harvest,released\n"
NORTH_BOAT = {"year": 2020, "area": "north", "sector": "boat"}


def made(ledger):
    rows = ledger.rows("estimate release-mortality")
    return [(row["year"], row["version"]) for row in rows]


def test_the_same_inputs_make_no_version_and_older_inputs_make_a_new_one(perch):
    assert made(perch) == []
    perch.run(f"{ASSUME} mortality_rate 0.2 --years 2020")
    assert made(perch) == [(2020, 2)]
    perch.run(f"{ASSUME} mortality_rate 0.1 --years 2020")
    assert made(perch) == [(2020, 3)]
    history = perch.rows("history --year 2020 --area north --sector boat --quantity dead_count")
    assert [row["value"] for row in history] == pytest.approx([100, 200, 100])


def test_rewording_or_loading_the_same_rows_makes_nothing_stale(perch):
    perch.run("assume mortality_rate 0.1 --fishery perch --source 'in other words' --reason why")
    perch.run(LOAD, perch.file("again.csv", HEADER + "2020,south,boat,1500.0,3000"))
    assert perch.rows("status") == []
    assert made(perch) == []


def test_something_that_was_looked_for_and_absent_makes_a_version_when_it_comes(perch):
    perch.run(f"{ASSUME} harvest_mean_weight 2 --years 2021")
    perch.run(f"{ASSUME} weight_ratio 0.5 --years 2021")
    assert {row["year"] for row in perch.rows("status")} == {2021}
    assert made(perch) == [(2021, 2)]


def test_status_computes_nothing_and_names_a_new_season(perch, monkeypatch):
    perch.run(LOAD, perch.file("next.csv", HEADER + "2022,north,boat,1,2"))
    monkeypatch.setattr(computation, "compute", None)
    [row] = [row for row in perch.rows("status") if row["estimator"] == "release-mortality"]
    assert (row["year"], row["cause"]) == (2022, "new")
    assert "next.csv" in row["detail"]


def test_status_says_what_a_season_lacks(perch):
    perch.run("withdraw assumption 1 --reason mistaken")
    perch.run("estimate")
    assert "discards assume mortality_rate VALUE --fishery perch" in perch.run("status").stderr


def test_results_whose_inputs_are_gone_stop_being_current(perch):
    perch.run("withdraw load 2 --reason 'wrong lake'")
    assert "without survey.csv" in perch.rows("status")[0]["detail"]
    assert "can no longer be estimated" in perch.run("estimate").stderr
    assert perch.rows("show") == perch.rows("status") == perch.sql("FROM annual_discards") == []
    assert perch.estimate("dead_count", "estimate_history", **NORTH_BOAT)["value"] == 100


def test_a_new_revision_of_a_method_is_stale_and_is_named_as_such(perch, monkeypatch):
    estimator = catalog().estimators["release-mortality"]

    def halved(reader):
        reader.rows("survey-estimates")
        reader.emit(
            "dead_count", "50", {}, unit="fish", method="adopted", area="north", sector="boat"
        )

    revised = replace(estimator, revision=estimator.revision + 1, run=halved)
    monkeypatch.setitem(catalog().estimators, estimator.name, revised)
    assert {row["cause"] for row in perch.rows("status")} == {"revision"}
    assert made(perch) == [(2020, 2), (2021, 2)]
    assert [row["result"] for row in perch.rows("verify")].count("other-revision") == 2
    row = perch.rows("diff --year 2020 --area north --sector boat --quantity dead_count")[-1]
    assert row["cause"].startswith("method revision")
    assert row["share"] == pytest.approx(50 - 100)


def test_a_named_estimator_with_nothing_to_work_on_exits_1(perch):
    assert "discards load interviews" in perch.refused("estimate hook-rate")


def test_an_estimator_cannot_read_printed_results(perch, monkeypatch):
    estimator = catalog().estimators["release-mortality"]
    peeking = replace(
        estimator, revision=0, kinds=("printed-results",), run=lambda r: r.rows("printed-results")
    )
    monkeypatch.setitem(catalog().estimators, estimator.name, peeking)
    with pytest.raises(TypeError, match="may not read printed-results"):
        perch.run("estimate")


def test_explain_gives_the_formula_the_source_and_the_rows_of_one_stratum(shared_perch):
    estimate = shared_perch.estimate("dead_count", year=2020, area="south", sector="boat")
    text = shared_perch.run("explain", estimate["estimate_id"]).stdout
    assert "= 3,000 × 0.1" in text
    assert "source: made-up" in text
    assert re.search(r"survey.csv: 1 row .* line 4\n", text)
    assert hashlib.sha256((shared_perch.folder / "survey.csv").read_bytes()).hexdigest() in text


def test_every_formula_in_the_demo_gives_its_value_from_the_stored_operands(shared_demo):
    functions = {"exp": math.exp, "ln": math.log, "sqrt": math.sqrt, "sum": lambda *t: sum(t)}
    functions["mean"] = lambda *terms: sum(terms) / len(terms)
    rows = shared_demo.sql(
        """
        SELECT formula, estimates.value, list(name) AS names, list(operands.value) AS numbers
        FROM estimates JOIN operands USING (estimate_id) WHERE is_arithmetic
        GROUP BY estimate_id, formula, estimates.value
        """
    )
    assert rows
    for row in rows:
        operands = dict(zip(row["names"], row["numbers"], strict=True))
        assert eval(row["formula"], functions, operands) == pytest.approx(row["value"])


def test_the_demo_is_safe_to_repeat_and_undoes_nothing(demo):
    demo.run(
        "assume mortality_rate 0.08 --fishery alaska-halibut --area 2C --sector charter --source x"
    )
    demo.run("estimate --fishery alaska-halibut")
    events = demo.value("SELECT count(*) FROM events")
    assert "0 new versions" in demo.run("demo").stderr
    assert demo.value("SELECT count(*) FROM events") == events
