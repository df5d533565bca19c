"""Which encounters count, and how their errors are shared. Each year is a made-up case."""

import math
import random
from pathlib import Path
from unittest import mock

import pytest

from batches import Stored, assume_all

CASES = Path(__file__).parent / "cases"
ROWS = """
    year,date,area,sector,depth,retained,released
    2001,,a5,sport,,0,5000
    2001,,a6,sport,,0,5000
    2001,,sound,sport,,0,40
    2001,,a,sport,,0,7
    2002,,a5,sport,,0,100
    2002,,a6,sport,,0,300
    2002,,sound,sport,,0,400
    2003,,a5,sport,,0,100
    2003,,sound,sport,,0,400
    2004,,a,sport,deep,0,100
    2004,,a,sport,shallow,0,300
    2004,,b,sport,,0,50
    2005,2005-02-01,a,sport,,0,100
    2005,2005-08-01,a,sport,,0,300
    2006,,a,sport,,10,
    2006,,b,sport,,10,20
    2007,,a,sport,,100,200
    2008,,a,sport,,100,200
    2009,,a,sport,,0,1000
    2010,2010-07-01,a5,sport,,5,100
    2010,2010-07-02,a,sport,,7,217
    2010,,Coastwide,sport,,12,317
    2010,,a,troll,,0,50
    2011,,a5,sport,,0,100
    2011,,a6,sport,,0,200
    2011,,sound,sport,,0,400
"""
ASSUMPTIONS = """
    name,value,se,years,area,category,where,source
    mortality_rate,0.1,,,,,,made-up
    dropoff_rate,0,,,,,,made-up
    mortality_rate,0.5,,2002-2003,a5,,,made-up
    mortality_rate,0.4,,2004,,,depth=deep,made-up
    mortality_rate,0.3,,2005,,,quarter=3,made-up
    dropoff_rate,0.05,,2007-2008,,,,made-up
    underreporting_factor,2.9,,2007,,retained,,made-up
    underreporting_factor,2,0.25,2008,,,,made-up
    mortality_rate,0.9,0.1,2009,,,,made-up
"""
SPLIT_YEARS = range(1950, 1970)


def split_and_totalled(year):
    """Days in two subareas, with some of their true totals; and the fish released in all."""
    chance = random.Random(year)
    days = {
        area: [(chance.randint(20, 90), chance.randint(200, 900)) for _ in range(3)]
        for area in ("a5", "a6")
    }
    rows = []
    for area, own in days.items():
        rows += [(f"{year}-07-0{day}", area, *counts) for day, counts in enumerate(own, 1)]
        rows += [("", area, *map(sum, zip(*own, strict=True)))] * chance.randint(0, 1)
    whole = [*map(sum, zip(*days["a5"], *days["a6"], strict=True))]
    rows += [("", "sound", *whole)] * chance.randint(0, 1)
    lines = [f"{year},{day},{area},sport,,{kept},{freed}" for day, area, kept, freed in rows]
    return lines, whole[1]


@pytest.fixture(scope="module")
def bay(tmp_path_factory, shared_empty):
    ledger = shared_empty.copy_to(tmp_path_factory.mktemp("encounters"))
    ledger.run("fishery add bay --species Coho")
    load = "load --fishery bay --add-codes"
    ledger.run(f"{load} areas", CASES / "nested-areas.csv")
    split = "\n".join(line for year in SPLIT_YEARS for line in split_and_totalled(year)[0])
    # Most of these totals are refused at load, but a ledger made by 1.0.0 can hold them.
    with mock.patch("discards.intake.checks.check_summary_rows"):
        names = ("small-parent-encounters", "undated-total")
        ledger.run(f"{load} encounters", *(CASES / f"{name}.csv" for name in names))
        ledger.run(f"{load} encounters --dimension depth", ledger.file("rows.csv", ROWS + split))
    ledger.run(f"{load} assumptions", ledger.file("assumptions.csv", ASSUMPTIONS))
    bay = Stored(ledger)
    bay.messages = ledger.run("estimate --all").stderr
    bay.years = {row["year"]: row for row in bay.view("annual_totals")}
    return bay


def figure(results, quantity, year, area="a"):
    return results.one(quantity, year=year, area=area, category=None)


def test_a_parents_row_of_another_size_class_is_added_to_its_subareas(bay):
    assert bay.years[2020]["released"] == 10_040


def test_an_undated_total_is_not_added_to_its_days(bay):
    assert bay.years[2021]["released"] == 491


def test_an_area_named_as_a_whole_is_not_added_to_those_that_it_sums(bay):
    assert bay.years[2010]["released"] == 317 + 50
    assert "taken-as-total" in bay.years[2010]["flags"]


def test_true_totals_never_change_the_year(bay):
    found = {year: bay.years[year]["released"] for year in SPLIT_YEARS}
    assert found == {year: split_and_totalled(year)[1] for year in SPLIT_YEARS}


def test_a_parent_smaller_than_its_subareas_leaves_the_year_without_a_total(bay):
    assert "A total cannot be under its parts" in bay.messages
    assert (bay.years[2001]["released"], bay.years[2001]["is_complete"]) == (None, False)
    assert "year-incomplete" in figure(bay, "released", 2001)["flags"]
    assert {row["area"] for row in bay.view("current_estimates") if row["year"] == 2001} == {"a"}


def test_a_parent_above_all_its_subareas_counts_and_is_flagged(bay):
    assert bay.years[2011]["released"] == 400
    flagged = {year for year, row in bay.years.items() if "subareas-short" in (row["flags"] or "")}
    assert flagged == {2011}


def test_subareas_that_add_up_take_their_own_rates(bay):
    assert bay.years[2002]["dead_count"] == pytest.approx(100 * 0.5 + 300 * 0.1)


def test_a_subareas_rate_that_cannot_be_used_is_flagged(bay):
    assert bay.years[2003]["dead_count"] == pytest.approx(400 * 0.1)
    assert "unused:mortality_rate=area a5" in bay.years[2003]["flags"]


def test_a_further_dimension_scopes_a_rate_and_rows_without_it_are_flagged(bay):
    by_depth, without = (figure(bay, "dead_count", 2004, area) for area in "ab")
    assert (by_depth["value"], without["value"]) == pytest.approx((100 * 0.4 + 300 * 0.1, 5))
    assert "unused" not in by_depth["flags"]
    assert "unused:mortality_rate=depth deep" in without["flags"]
    assert "The mortality_rate for depth deep is not used" in bay.messages


def test_a_rate_for_a_quarter_applies_by_the_date(bay):
    assert bay.years[2005]["dead_count"] == pytest.approx(100 * 0.1 + 300 * 0.3)


def test_a_place_with_no_figure_is_a_gap(bay):
    assert [row["area"] for row in bay.view("annual_gaps") if row["year"] == 2006] == ["a"]
    assert (bay.years[2006]["released"], bay.years[2006]["dead_count"]) == (None, None)


def test_the_catch_can_be_raised_for_under_reporting(bay):
    assert figure(bay, "reported_retained", 2007)["value"] == 100
    assert figure(bay, "retained", 2007)["value"] == pytest.approx(290)
    assert bay.years[2007]["released"] == 200
    assert bay.years[2007]["dead_count"] == pytest.approx(200 * 0.1 + 490 * 0.05)
    assert "underreporting" in bay.years[2007]["flags"].split(", ")
    both = figure(bay, "dead_count", 2008)
    assert (both["value"], both["se"]) == pytest.approx((2 * 35, 0.25 * 35))


def test_no_more_die_than_were_released(bay):
    dead = figure(bay, "dead_count", 2009)
    assert (dead["lower"], dead["upper"]) == pytest.approx((900 - 195.9964, 1000))


def test_a_seines_releases_need_nothing_else_for_a_dead_count(chinook):
    rows = chinook.file("seine.csv", "year,area,sector,released\n2024,SEAK,seine,1000")
    chinook.run("load encounters --fishery pacific-chinook", rows)
    assert "Skipped" not in chinook.run("estimate incidental-mortality").stderr
    assert chinook.value("SELECT dead_count FROM annual_discards") == pytest.approx(720)


def test_a_posterior_adopted_for_four_areas_is_one_error_with_its_own_skew(demo):
    demo.run("fishery add coho --species Coho")
    rows = [f"2024,{area},sport,0,100000" for area in "abcd"]
    file = demo.file("rows.csv", "\n".join(["year,area,sector,retained,released", *rows]))
    demo.run("load encounters --fishery coho --add-codes", file)
    rate = demo.estimate("mortality_rate", estimator="tag-survival", category=None)
    adopt = f"mortality_rate --from-estimate {rate['estimate_id']}"
    assume_all(demo, "coho", *(f"{adopt} --area {area}" for area in "abcd"), "dropoff_rate 0")
    demo.run("estimate incidental-mortality --fishery coho")
    one, total = (
        demo.estimate("dead_count", fishery="coho", area=area, category=None)
        for area in ("a", None)
    )
    assert total["se"] == pytest.approx(400_000 * rate["se"])
    for limit in ("lower", "upper"):
        assert one[limit] == pytest.approx(100_000 * rate[limit])
        assert total[limit] == pytest.approx(400_000 * rate[limit])
    assert one["value"] - one["lower"] > 1.3 * (one["upper"] - one["value"])


def test_a_mixed_fishery_has_each_species_from_one_load(empty):
    empty.run("fishery add both --mixed")
    selective = ["dropoff", "dropoff_mortality", "increment"]
    files = {
        "encounters": """
            year,species,area,sector,retained,released
            2024,coho,a,sport,0,100
            2024,chinook,a,sport,0,100
            """,
        # Together, though neither alone, these deaths would pass all the fish.
        "holding-studies": """
            study,species,sector,days,held,died
            A,coho,seine,1,10,6
            A,chinook,seine,1,10,7
            """,
        "assumptions": "\n".join(
            [
                "name,value,species,source",
                "mortality_rate,0.1,,made-up\nmortality_rate,0.3,coho,made-up",
                "dropoff_rate,0,,made-up\nharvest_rate,0.5,,made-up",
                "release_mortality,0.2,coho,made-up\nrelease_mortality,0.4,chinook,made-up",
                *(f"{name},0,,made-up" for name in selective),
                "marked_recognition,1,,made-up\nunmarked_recognition,1,,made-up",
                "unmarked_ratio,1,,made-up",
            ]
        ),
    }
    for kind, text in files.items():
        empty.run("load --fishery both --add-codes", kind, empty.file(f"{kind}.csv", text))
    empty.run("estimate")
    found = Stored(empty)

    def by_species(quantity):
        return {row["species"]: row["value"] for row in found.all(quantity)}

    assert by_species("dead_count") == pytest.approx({"coho": 30, "chinook": 10})
    assert by_species("holding_mortality") == pytest.approx({"coho": 0.6, "chinook": 0.7})
    expected = {"coho": 1 - math.pow(0.5, 0.2), "chinook": 1 - math.pow(0.5, 0.4)}
    assert by_species("unmarked_mortality") == pytest.approx(expected)
    grid = empty.rows("selective-grid --fishery both --species coho --points 3")
    assert len(grid) == 9
