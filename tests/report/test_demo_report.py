"""The published fisheries, against the publications' own figures."""

import re

import pytest

from batches import assume_all


def test_halibut_leads_with_each_areas_total_and_says_why_it_has_no_interval(demo_page):
    # Meyer (2007), Tables 3 and 8: 51,549 × 0.06 × 20.0 × 0.35 + 34,091 × 0.07 × 14.4 × 0.40.
    assert "Dead discards in 2006 Area 2C, all sectors 35,400 lb" in demo_page.lead
    assert "No interval: the number released has no standard error." in demo_page.lead


def test_crab_leads_with_the_range_of_methods_against_the_limit(demo_page):
    assert "17 methods, none of which is preferred" in demo_page.lead
    assert "This range is not a 95% interval." in demo_page.lead
    assert "Without average-sub, which is below zero" in demo_page.lead
    assert "−" not in demo_page.lead
    assert "against a limit of 400,000 lb. It is within the limit by every method" in demo_page.lead
    assert "Total catch leaves out any other removals" in demo_page.lead


def test_dolphinfish_leads_with_the_overall_rate_and_its_interval(demo_page):
    pattern = r"All releases (\S+)% of released fish die 95% interval: (\S+)% to (\S+)%"
    found = [float(text) for text in re.search(pattern, demo_page.lead).groups()]
    # Rudershausen et al. (2019), Table 1.
    assert found == pytest.approx([24.8, 5.3, 38.9], abs=0.6)


def test_chinook_gives_derived_rates_beside_the_assumed_ones(demo_page):
    assert "Sport 12.3% of released fish die" in demo_page.lead
    [row] = [row for row in demo_page.rows if row[:2] == ["Sport", "small"]]
    assert row[3] == "32.2%"


@pytest.mark.parametrize(
    "labels",
    [
        {"kept", "released", "Number of fish", "Year"},
        {"swhs", "Released (% of catch)"},
        {"harvest", "dead discards", "Weight (lb)"},
        {"average-sub", "Total catch (lb)", "catch limit, 400,000 lb"},
        {"lnr", "ratio", "Dead discards (lb)"},
        {"base", "model-6", "Released fish that die (%)"},
        {"Release mortality (%)", "Unmarked fish that die (%)"},
    ],
    ids=lambda labels: min(labels),
)
def test_the_papers_figures_are_drawn_with_units_on_their_axes(demo_page, labels):
    assert any(labels <= set(chart) for chart in demo_page.charts)


def test_every_link_has_its_one_target_on_the_page(demo_page):
    assert len(set(demo_page.ids)) == len(demo_page.ids)
    assert len(demo_page.cards) > 500
    assert {link.removeprefix("#") for link in demo_page.links} - set(demo_page.ids) == {"_"}


def test_a_card_gives_the_arithmetic_and_the_source(demo_page, shared_demo):
    at = {"year": 2006, "area": "2C", "sector": "charter"}
    card = demo_page.cards[shared_demo.estimate("dead_weight", **at)["estimate_id"]]
    assert "= 51,549 × 0.06 × 20 × 0.35" in card
    assert "Source: Meyer (2007), Table 8" in card


def test_no_flag_or_missing_value_is_left_raw(demo_page):
    assert not re.search(r"Flagged |no-se:|exact:|\bNone\b(?!,)|\bnan\b", demo_page.everything)


def test_a_halibut_season_has_its_interval_and_retention_curve(demo, reference, report):
    folder, fishery = reference / "field-data" / "halibut", "--fishery alaska-halibut"
    demo.run(f"load survey-estimates {fishery}", *folder.glob("IPHC_2024_guipri_all*.xlsx"))
    demo.run(f"load interviews {fishery}", folder / "int24.csv")
    demo.run(f"load lengths {fishery}", folder / "hal2024.csv")
    statements = (
        "substitute_area EPWS --area H",
        "substitute_area LCI --area CCI",
        "retention_at_anchor 0.6 --area 3A",
        "catch_harvest_correlation 0.9",
    )
    assume_all(demo, "alaska-halibut", *(f"{one} --years 2024" for one in statements))
    demo.run(f"estimate {fishery} --year 2024")
    demo.run(f"release season {fishery} --year 2024")
    page = report(demo, "--release season")
    assert re.search(r"Area 3A, all sectors \S+ lb of dead discards 95% interval", page.lead)
    assert "Area 2C, all sectors Not estimated" in page.lead
    assert "EPWS stands in for H" in page.lead
    assert any({"Net weight (lb)", "Kept (% of catch)"} <= set(chart) for chart in page.charts)
