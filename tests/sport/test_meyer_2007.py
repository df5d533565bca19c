"""The paper's tables from the seeds, and what correcting an input does to them."""

from pytest import approx

HALIBUT = "--fishery alaska-halibut"
CHARTER_2006 = """
    SELECT * FROM estimate_history WHERE fishery = 'alaska-halibut' AND year = 2006
    AND area = '2C' AND sector = 'charter' AND quantity = 'dead_weight' ORDER BY version"""


def rates_2007(ledger):
    rows = ledger.sql(
        "SELECT * FROM current_estimates WHERE estimator = 'hook-rate' AND area IN ('2C', '3A')"
    )
    return {(row["area"], row["sector"]): row for row in rows}


def later_versions(ledger):
    rows = ledger.sql(
        "SELECT estimator, year, version FROM versions WHERE version > 1 ORDER BY ALL"
    )
    return [tuple(row.values()) for row in rows]


def test_the_demo_prints_48_dead_weights_and_four_rates_and_is_safe_to_repeat(demo):
    rows = [row for row in demo.rows("demo") if row["fishery"] == "alaska-halibut"]
    assert sorted(row["quantity"] for row in rows) == ["dead_weight"] * 48 + ["mortality_rate"] * 4
    assert later_versions(demo) == []


def test_the_2007_rates_follow_from_tables_4_to_6(shared_demo):
    assert {key: row["value"] for key, row in rates_2007(shared_demo).items()} == approx(
        {
            ("2C", "charter"): 0.053217,
            ("2C", "private"): 0.056387,
            ("3A", "charter"): 0.039009,
            ("3A", "private"): 0.044558,
        },
        abs=5e-7,
    )


def test_each_printed_result_is_met_or_has_a_reason(shared_demo):
    rows = shared_demo.sql(
        """SELECT p.*, CASE p.statistic WHEN 'se' THEN e.se ELSE e.value END AS ours
        FROM printed_results AS p LEFT JOIN current_estimates AS e
        ON (e.fishery, e.estimator, e.year, e.area, e.quantity)
            = (p.fishery, p.estimator, p.year, p.area, p.quantity)
        AND e.sector IS NOT DISTINCT FROM p.sector AND e.category IS NOT DISTINCT FROM p.category
        WHERE p.fishery = 'alaska-halibut'"""
    )
    assert len({row["line"] for row in rows}) == len(rows)
    for row in rows:
        assert (abs(row["ours"] - row["value"]) > row["tolerance"]) == bool(row["reason"]), row
    weights = [row for row in rows if row["quantity"] == "dead_weight"]
    assert len(weights) == 48
    assert max(abs(row["ours"] - row["value"]) for row in weights) < 1000


def test_the_seeds_leave_nothing_to_skip(shared_demo):
    assert shared_demo.sql("FROM current_notes WHERE fishery = 'alaska-halibut'") == []


def test_a_new_rate_makes_a_version_of_its_year_alone_and_going_back_makes_another(demo):
    for rate in (0.08, 0.06):
        scope = "--area 2C --sector charter --years 2006"
        demo.run(f"assume mortality_rate {rate} {HALIBUT} {scope} --source test")
        demo.run(f"estimate {HALIBUT}")
    assert later_versions(demo) == [("release-mortality", 2006, 2), ("release-mortality", 2006, 3)]
    history = demo.sql(CHARTER_2006)
    assert [row["value"] for row in history] == approx([21_650.58, 28_867.44, 21_650.58])
    for row, rate in zip(history, (0.06, 0.08, 0.06), strict=True):
        assumed = demo.sql(
            f"SELECT name, value FROM estimate_assumptions WHERE estimate_id = {row['estimate_id']}"
        )
        assert sorted(tuple(one.values()) for one in assumed) == [
            ("harvest_mean_weight", 20),
            ("mortality_rate", rate),
            ("weight_ratio", 0.35),
        ]


def test_corrected_releases_touch_their_year_alone(demo):
    text = "year,area,sector,source,harvest,released\n2006,2C,charter,SWHS,90471,103098"
    demo.run(f"load survey-estimates {HALIBUT} --replace", demo.file("corrected.csv", text))
    assert {row["year"] for row in demo.rows(f"status {HALIBUT}")} == {2006}
    demo.run(f"estimate {HALIBUT}")
    assert {year for _, year, _ in later_versions(demo)} == {2006}
    assert demo.sql(CHARTER_2006)[-1]["value"] == approx(2 * 21_650.58)


def test_the_whole_2007_season_replaces_six_ports_tallies(demo, reference):
    season = reference / "field-data/halibut/int07.csv"
    old = rates_2007(demo)["3A", "charter"]
    refusal = demo.refused(f"load interviews {HALIBUT}", season)
    assert all(p in refusal for p in ("CCI", "Homer", "Kodiak", "Seward", "Valdez", "Whittier"))
    assert "Yakutat" not in refusal

    demo.run(f"load interviews {HALIBUT} --replace", season)
    demo.run(f"estimate {HALIBUT}")
    assert demo.value("SELECT count(*) FROM hook_interviews WHERE NOT is_tally") == 2664
    rates = rates_2007(demo)
    assert rates["3A", "charter"]["version"] == 2
    assert rates["3A", "charter"]["value"] == approx(0.039086, abs=5e-7)
    assert rates["3A", "private"]["value"] == approx(0.044864, abs=5e-7)
    explained = demo.run(f"explain {old['estimate_id']}").stdout
    assert "interviews.csv" in explained
    assert "int07.csv" not in explained


def test_table_2_can_be_queried(shared_demo):
    rows = shared_demo.sql("SELECT * FROM literature_rates WHERE citation = 'Aguilar 2003'")
    rates = {r["hook"]: (r["mortality_rate"], r["rate_low"], r["rate_high"]) for r in rows}
    assert rates == {"circle": (0, None, None), "J": (None, 0.085, 0.091)}
