"""Reports of mixed fisheries. made_up_bay.py has the data."""

import math
import re

import pytest

from discards.outputs.report import explanations, sections
from discards.outputs.report.figures.coverage import Covered, by_stratum
from discards.outputs.report.figures.style import pictures
from discards.outputs.report.topics import species


@pytest.fixture(scope="module")
def bay(shared_bay, report):
    return report(shared_bay, "--fishery bay")


def test_it_opens_with_the_species_ranked_and_never_adds_them(bay):
    assert re.search(
        r"Dead discards in 2031, by species .* black 400 .* yelloweye 10\.2 ", bay.lead
    )
    assert bay.rows[0][:3] == ["Species", "Dead weight (kg)", "Against 2030"]
    assert re.fullmatch(r"400 \d+ to \d+", bay.row("black")[1])
    assert "410" not in bay.everything
    assert " lb" not in bay.everything


def test_a_change_is_told_from_chance(bay):
    assert bay.row("black")[2] == "Up 100%"
    assert bay.row("yelloweye")[2] == "Up 2% within the margin of error"


def test_each_species_has_a_section_and_charts_of_its_own(bay):
    assert "The total for 2031 comes to 400 kg" in bay.text
    assert "north, boat 10.2 kg" in bay.text
    assert bay.text.count("Dead discards by year") == 2


def test_a_sum_s_error_is_the_ledger_s_with_the_rate_shared(shared_bay, bay):
    [total] = shared_bay.rows(
        "total --quantity dead_weight --fishery bay --species black --year 2031"
    )
    # Goodman (1960), for 2,000 (SE 50) released at 0.1 (SE 0.02).
    variance = 2000**2 * 0.02**2 + 0.1**2 * 50**2 + 50**2 * 0.02**2
    assert total["se"] == pytest.approx(2 * math.sqrt(variance))
    assert f"95% interval: {total['lower']:.0f} to {total['upper']:.0f} kg" in bay.text
    share = f"{2000**2 * 0.02**2 / variance:.0%}"
    assert bay.row("400 kg")[1:] == ["The assumed mortality_rate", share]


def test_one_species_can_be_reported_alone(shared_bay, undrawn):
    page = undrawn(shared_bay, "--species yelloweye")
    assert "north, boat 10.2 kg of dead discards" in page.lead
    assert not [card for card in page.cards.values() if "black" in card]
    assert "trawl" not in page.text


def test_an_incomplete_year_has_no_total_and_says_so_first(trawl_page):
    assert "Main caution. The year is incomplete." in trawl_page.lead
    assert (
        "The year is incomplete. Some fishing has no estimate: it lies in west." in trawl_page.lead
    )
    # 0.5 × (60 kg in the east, and 150 in the shallow west).
    assert re.fullmatch(r"105 \S+ to \S+ part only", trawl_page.row("skate")[1])
    assert trawl_page.row("skate")[2] == "no like figure"
    assert "The whole fishery in 2031 No total" in trawl_page.text
    assert "west, part only 75 kg" in trawl_page.text


def test_a_species_with_no_rate_gives_its_discards_and_no_deaths(trawl_page):
    assert trawl_page.row("dogfish")[1] == "not estimated"
    assert trawl_page.row("dogfish")[3].startswith("90 ")


def test_alone_such_a_species_leads_with_its_discards(shared_bay, undrawn):
    page = undrawn(shared_bay, "--species dogfish --year 2030")
    assert "How many died is not estimated." in page.lead
    assert "Raised by trips 120 kg discarded 95% interval" in page.lead


def test_many_strata_are_drawn_side_by_side_with_the_unobserved_apart():
    strata = [Covered(f"s{at}", at % 4, 50) for at in range(100)]
    svg = pictures(lambda: by_stratum(strata), ["svg"])["svg"].decode()
    assert "not observed: 25 strata" in svg
    assert ">5,000<" in svg


def test_coverage_is_drawn_by_stratum(trawl_page):
    assert "Observers saw no trip in 1 of 4 strata, with 25.0% of the trips." in trawl_page.text
    assert any(
        {"west, depth deep", "0 of 20", "2 of 20"} <= set(chart) for chart in trawl_page.charts
    )


def test_a_public_report_withholds_what_two_vessels_gave(shared_bay, undrawn):
    page = undrawn(shared_bay, "--fishery trawl --year 2030 --public")
    assert page.row("skate")[1] == "withheld"
    assert not re.search(r"\b(180|360|300|120|Boat\d)\b", page.everything)
    files = shared_bay.sql("SELECT file_name FROM load_history WHERE kind IN ('hauls', 'catches')")
    assert [row["file_name"] in page.everything for row in files] == [False, False]


def test_a_page_with_more_than_it_has_room_for_says_so(shared_bay, undrawn, monkeypatch):
    monkeypatch.setattr(species, "_MOST_LEADING", 1)
    monkeypatch.setattr(sections, "_MOST_SPECIES", 1)
    monkeypatch.setattr(sections, "_MOST_WITH_CHARTS", 0)
    for room in ("_MOST_BEHIND_LEADS", "_MOST_BEHIND_OTHERS"):
        monkeypatch.setattr(explanations, room, 0)
    page = undrawn(shared_bay, "--fishery bay --year 2030")
    assert "These are the first 1 of 2." in page.lead
    assert "--species" in page.lead
    assert "yelloweye" not in page.lead
    assert page.row("yelloweye")[1].startswith("10 ")
    page = undrawn(shared_bay, "--fishery trawl --species skate")
    assert any(re.search(r"\(estimate \d+\)", card) for card in page.cards.values())
    assert {link.removeprefix("#") for link in page.links} - set(page.ids) == {"_"}
