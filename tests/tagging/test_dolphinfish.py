"""The seeds against Rudershausen et al. (2019)."""

import csv

import pytest
from scipy import stats

PRINTED = """
    SELECT p.*, count(e.estimate_id) AS matches,
           max(CASE p.statistic WHEN 'value' THEN e.value WHEN 'lower' THEN e.lower
                                WHEN 'upper' THEN e.upper END) AS computed
    FROM printed_results AS p
    LEFT JOIN estimate_history AS e
      ON (e.estimator, e.scenario, e.quantity) = (p.estimator, p.scenario, p.quantity)
     AND e.category IS NOT DISTINCT FROM p.category
    WHERE p.fishery = 'atlantic-dolphinfish'
    GROUP BY ALL
"""


def overall(study, quantity="mortality_rate"):
    rows = study.ledger.rows(f"show tag-survival --scenarios --quantity {quantity}")
    return {row["scenario"]: row for row in rows if row["category"] is None}


def test_the_six_models_meet_the_reference_values(published, reference):
    with (reference / "expected" / "dolphinfish.csv").open() as file:
        expected = {row["scenario"]: row for row in csv.DictReader(file)}
    rates = overall(published)
    assert rates.keys() == expected.keys()
    for name, row in expected.items():
        assert rates[name]["value"] == pytest.approx(float(row["mortality_rate"]), abs=0.002)
        for limit in ("lower", "upper"):
            assert rates[name][limit] == pytest.approx(float(row[limit]), abs=0.006)


def test_every_printed_figure_is_met_or_has_a_reason(published):
    rows = published.ledger.sql(PRINTED)
    assert len(rows) == 3 * (8 + 5 + 1)
    for row in rows:
        assert row["matches"] == 1
        difference = abs(row["computed"] - row["value"])
        assert (difference > row["tolerance"]) == (row["reason"] is not None), row
        if "Table" in row["citation"]:
            assert difference < (0.008 if row["statistic"] == "value" else 0.015), row


def test_the_default_draws_keep_the_monte_carlo_error_under_a_thousandth(published):
    errors = [row["value"] for row in overall(published, "monte_carlo_error").values()]
    assert len(errors) == 6
    assert 0 < min(errors) <= max(errors) < 0.001


def test_draws_below_zero_agree_with_the_printed_limits(published):
    # In Table 2, only models 2 and 5 have a lower limit below zero.
    shares = overall(published, "share_below_zero")
    assert [name for name, row in shares.items() if row["value"] > 0.025] == ["model-2", "model-5"]


def test_the_stored_quantiles_pass_through_the_median_and_limits(published):
    results = published.results("model-4")
    rate = results["mortality_rate", None]
    quantiles = [results["mortality_quantile", at]["value"] for at in ("2.5%", "50%", "97.5%")]
    assert quantiles == [rate["lower"], rate["value"], rate["upper"]]


def test_the_programs_disagree_on_poor_fish_only_where_both_count(published):
    notes = published.ledger.sql("FROM current_notes WHERE message LIKE 'Programs disagree%'")
    assert sorted(note["scenario"] for note in notes) == ["base", "model-4", "model-5", "model-6"]
    assert all("poor: DRP 1 of 305 (0.3%), NCSU 6 of 194 (3.1%)" in n["message"] for n in notes)


def test_each_parameter_rests_on_its_own_files(published):
    results = published.results()

    def files(quantity, category=None):
        estimate_id = results[quantity, category]["estimate_id"]
        query = f"SELECT file_name FROM estimate_sources WHERE estimate_id = {estimate_id}"
        return {row["file_name"] for row in published.ledger.sql(query)}

    assert files("mortality_rate", "good") == {"fates.csv"}
    assert files("relative_survival", "poor") == {"tag-releases.csv"}
    assert files("condition_share", "poor") == {"condition-counts.csv"}
    assert files("mortality_rate") == {"fates.csv", "tag-releases.csv", "condition-counts.csv"}


def test_fates_with_only_time_bounds_give_no_curve(published):
    assert published.ledger.sql("FROM survival_curves") == []
    notes = published.ledger.sql("FROM current_notes WHERE estimator = 'survival-curve'")
    assert {note["subject"] for note in notes} == {"satellite, good", "tank, good"}


def test_the_chance_of_passing_the_papers_threshold_is_that_of_the_posterior(published):
    results = published.results()
    # 41 of the 47 control fish survived.
    control = results["probability_above_threshold", "good"]["value"]
    assert control == pytest.approx(stats.beta(42, 7).cdf(0.8), abs=0.003)
    # The paper finds medians over 20% in four of its six models.
    chances = overall(published, "probability_above_threshold")
    assert [name for name, row in chances.items() if row["value"] < 0.5] == ["model-2", "model-5"]


def test_only_the_tags_give_a_mortality_rate(published):
    query = "SELECT DISTINCT estimator FROM current_estimates WHERE quantity LIKE '%mortality_rate'"
    query += " AND fishery = 'atlantic-dolphinfish'"
    assert published.ledger.value(query) == "tag-survival"
