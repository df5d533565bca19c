"""Whole seasons from ADF&G's own files."""

import csv
import re
from collections import defaultdict
from types import SimpleNamespace

import pytest
from pytest import approx

HALIBUT = "--fishery alaska-halibut"


def figures(ledger, year):
    """Area 3A's, by scenario and sector, and then by quantity."""
    rows = ledger.sql(
        f"""SELECT * FROM estimate_details WHERE is_current AND year = {year} AND area = '3A'
        AND category IS NULL AND method IS DISTINCT FROM 'adopted'"""
    )
    found = defaultdict(dict)
    for row in rows:
        found[row["scenario"], row["sector"]][row["quantity"]] = row
    return found


@pytest.fixture(scope="module")
def season(shared_demo, reference, tmp_path_factory):
    """What was said and what stood after each of the three steps of 2024."""
    ledger = shared_demo.copy_to(tmp_path_factory.mktemp("season"))
    files = reference / "field-data/halibut"
    ledger.run(f"load survey-estimates {HALIBUT}", *sorted(files.glob("IPHC_*.xlsx")))
    ledger.run(f"load interviews {HALIBUT}", files / "int24.csv")
    ledger.run(f"load lengths {HALIBUT}", files / "hal2024.csv")

    def step(*statements):
        for words in statements:
            ledger.run(f"assume {words} {HALIBUT} --years 2024 --source exercise")
        said = ledger.run(f"estimate {HALIBUT} --year 2024").stderr
        found = {sector: own for (_, sector), own in figures(ledger, 2024).items()}
        return SimpleNamespace(said=said, found=found)

    with (reference / "expected/halibut-2024.csv").open() as file:
        expected = list(csv.DictReader(file))
    return SimpleNamespace(
        ledger=ledger,
        expected=expected,
        loaded=step(),
        substituted=step("substitute_area EPWS --area H", "substitute_area LCI --area CCI"),
        fitted=step("retention_at_anchor 0.6 --area 3A"),
        correlated=step("catch_harvest_correlation 0.9"),
    )


def test_unsampled_subareas_are_named_with_the_remedy_and_the_area_gets_no_figure(season):
    for words in ("Yakutat", "Central Cook Inlet", "discards assume substitute_area"):
        assert words in season.loaded.said
    assert set(season.loaded.found["charter"]) == {"released"}


def test_an_anchor_that_cannot_fit_is_explained_with_those_that_can(season):
    assert "retention_at_anchor of 0.2 cannot fit" in season.substituted.said
    limits = re.findall(r"from (0\.\d+) to (0\.\d+)", season.substituted.said)
    assert [float(x) for pair in limits for x in pair] == approx([0.44, 0.69, 0.38, 0.67], abs=0.01)


def test_every_expected_value_of_2024_is_met(season):
    assert len(season.expected) == 4
    for row in season.expected:
        step = {"0.2": season.substituted, "0.6": season.fitted}[row["retention_at_anchor"]]
        found = step.found[row["sector"]]
        for quantity, value in list(row.items())[4:]:
            if not value:
                assert quantity not in found
            else:
                tolerance = {"abs": 1e-4} if quantity == "w50" else {"rel": 1e-5}
                assert found[quantity]["value"] == approx(float(value), **tolerance), quantity


def test_the_dead_weight_explains_itself_from_all_five_files(season):
    dead = season.fitted.found["charter"]["dead_weight"]
    explained = season.ledger.run(f"explain {dead['estimate_id']}").stdout
    for name in ("IPHC_2022", "IPHC_2023", "IPHC_2024", "int24.csv", "hal2024.csv"):
        assert name in explained
    assert {"substitute:H=EPWS", "substitute:CCI=LCI"} <= set(dead["flags"].split(", "))


def test_the_interval_waits_for_the_correlation(season):
    assert season.fitted.found["charter"]["dead_weight"]["se"] is None
    assert "catch_harvest_correlation" in season.fitted.said
    dead = season.correlated.found["charter"]["dead_weight"]
    assert dead["lower"] < dead["value"] < dead["upper"]
    assert "exact:retention_at_anchor" in dead["flags"]
    assert "exact:released_mean_weight" not in dead["flags"]


TABLE_7 = {  # kappa, w50 and mean weight released, by sector and retention at 4 lb
    "charter": {0.1: (0.34, 10.23, 9.15), 0.2: (0.19, 10.95, 10.63), 0.3: (0.11, 11.12, 11.78)},
    "private": {0.16: (0.70, 6.27, 5.33), 0.2: (0.45, 6.91, 6.30), 0.3: (0.23, 7.39, 7.85)},
}
SCENARIOS = ("low", "base", "high")


def test_the_2006_lengths_give_table_7s_six_fits_for_3a(demo, reference):
    demo.run(f"load lengths {HALIBUT}", reference / "field-data/halibut/hal2006.csv")
    shares = demo.sql("SELECT * FROM rate_assumptions WHERE name = 'release_share'")
    lines = ["name,value,area,sector,scenario,years,source"]
    lines += [
        f"harvest_share,{r['value']},{r['area']},{r['sector']},base,2006,test" for r in shares
    ]
    for sector, fits in TABLE_7.items():
        for name, anchor in zip(SCENARIOS, fits, strict=True):
            lines.append(f"retention_at_anchor,{anchor},3A,{sector},{name},2006,test")
    demo.run(f"load assumptions {HALIBUT}", demo.file("table-7.csv", "\n".join(lines)))
    demo.run(f"estimate retention-curve {HALIBUT} --year 2006")
    fitted = figures(demo, 2006)
    for sector, fits in TABLE_7.items():
        for name, (kappa, w50, mean) in zip(SCENARIOS, fits.values(), strict=True):
            found = fitted[name, sector]
            assert found["kappa"]["value"] == approx(kappa, abs=0.03)
            assert found["w50"]["value"] == approx(w50, abs=0.15)
            assert found["released_mean_weight"]["value"] == approx(mean, abs=0.15)


def test_an_mrip_download_and_one_rate_give_dead_discards(empty, reference):
    empty.run("fishery add scup --species Scup")
    empty.run(
        "load survey-estimates --fishery scup", reference / "field-data/mrip/scup-excerpt.csv"
    )
    empty.run("assume mortality_rate 0.15 --fishery scup --source test")
    assert "derived" not in empty.run("estimate").stderr
    [row] = empty.sql(
        "SELECT * FROM current_estimates WHERE year = 2024 AND quantity = 'dead_count'"
    )
    assert (row["value"], row["se"]) == approx((1_079_871.9, 129_584.6), abs=0.05)


def test_the_2024_workbook_counts_each_fish_once_in_a_new_fishery(empty, reference):
    [workbook] = (reference / "field-data/halibut").glob("IPHC_2024*.xlsx")
    for code, species in (("halibut", "Pacific halibut"), ("rockfish", "Rockfish")):
        empty.run(f"fishery add {code} --species '{species}'")
        empty.run(f"load survey-estimates --fishery {code} --add-codes", workbook)
    empty.run("estimate release-mortality")
    assert empty.value("SELECT released FROM annual_totals WHERE fishery = 'halibut'") == 228_687
    in_3a = "SELECT sum(released) FROM annual_discards WHERE fishery = 'rockfish' AND area = '3A'"
    assert empty.value(in_3a) == 80_062
