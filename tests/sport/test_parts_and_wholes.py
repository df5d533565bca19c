"""Made-up surveys whose rows overlap, or cover a part of the year: each fish counts once."""

import math
import random
from itertools import product

from pytest import approx

from batches import together

HEADER = "year,area,sector,source,wave,status,harvest,released,released_se\n"
GEARS = "year,area,sector,wave,gear,released,released_se\n"
SHORT_LOGBOOKS = HEADER + "2020,Lake,,mail,,,,1000,\n2020,Lake,boat,logbook,,,,300,"


def rows(*lines):
    """Each is area, sector, wave, released and its standard error; "-" is a blank."""
    cells = [[cell.strip("-") for cell in line.split()] for line in lines]
    return HEADER + "\n".join(f"2020,{a},{s},mail,{w},,,{n},{se}" for a, s, w, n, se in cells)


def gaps(sport):
    return [(row["area"], row["sector"]) for row in sport.view("annual_gaps")]


@together
def test_a_parent_under_the_sum_of_its_subareas_stops_its_area_and_the_year(sport):
    sport.survey(rows("N boat - 20000 2000", "S boat - 30000 2000", "R boat - 400 100"))
    sport.survey(rows("Lake boat - 70 7"))
    sport.assume("mortality_rate 0.1")
    said = yield
    assert "has 400 released, and the rows within it have 50,000" in said
    assert "--replace" in said
    assert [row["area"] for row in sport.all("released")] == ["Lake"]
    assert (gaps(sport), sport.annual("released")) == ([("R", "boat")], None)
    assert "year-incomplete" in sport.flags("dead_count")


@together
def test_an_area_above_the_sum_of_all_its_subareas_counts_and_is_flagged(sport):
    sport.survey(rows("R boat - 3000 100", "N boat - 1000 100", "S boat - 1200 120"))
    sport.survey(rows("R shore - 500 10", "N shore - 100 10"))
    sport.survey(rows("R pier - 32 5", "N pier - 10 3", "S pier - 20 4"))
    sport.assume("mortality_rate 0.1")
    assert "has 3,000 released, and the rows within it have 2,200" in (yield)
    assert sport.annual("dead_count") == approx((3000 + 500 + 32) * 0.1)
    for sector in ("boat", "shore", "pier"):
        flags = sport.flags("dead_count", area="R", sector=sector)
        assert ("subareas-short" in flags) == (sector == "boat")


@together
def test_a_year_above_the_sum_of_all_its_waves_counts_and_is_flagged(sport):
    # Each wave has 100 fish. The pier's sixth is missing, and the shore's six add up.
    years = {"boat": (900, 6), "pier": (900, 5), "shore": (600, 6)}
    lines = [f"2020,Lake,{sector},,{whole}" for sector, (whole, _) in years.items()]
    lines += [f"2020,Lake,{s},{n + 1},100" for s, (_, waves) in years.items() for n in range(waves)]
    sport.survey("\n".join(["year,area,sector,wave,released", *lines]))
    sport.assume("mortality_rate 0.1")
    assert "has 900 released, and the rows within it have 600 released, though no" in (yield)
    assert sport.annual("released") == approx(900 + 900 + 600)
    for sector in years:
        assert ("waves-short" in sport.flags("dead_count", sector=sector)) == (sector == "boat")


@together
def test_all_sectors_count_where_one_sector_falls_short_and_it_keeps_its_own_figure(sport):
    sport.survey(rows("Lake - - 100000 5000", "Lake boat - 30000 2000"))
    sport.assume("mortality_rate 0.1")
    yield
    assert (sport.annual("released"), sport.annual("dead_count")) == approx((100_000, 10_000))
    assert sport.one("dead_count", sector="boat")["value"] == approx(3000)
    assert sport.one("dead_count", is_total=True)["se"] == approx(500)


@together
def test_a_whole_that_gives_only_its_harvest_shows_that_a_sector_is_missing(sport):
    sport.survey(HEADER + "2020,Lake,,mail,,,900,,\n2020,Lake,boat,mail,,,300,50,")
    sport.assume("mortality_rate 0.1")
    assert "300 of the harvest of 900" in (yield)
    assert (gaps(sport), sport.annual("released")) == ([("Lake", None)], None)


@together
def test_an_area_named_as_a_whole_counts_once_if_it_adds_up_the_others(sport):
    sport.survey(rows("Lake boat - 1000 30", "Pond boat - 500 40", "Statewide boat - 1500 50"))
    sport.survey(rows("Lake shore - 3 1", "Pond shore - 2 1", "Statewide shore - 5 1"))
    assert "taken as their total" in (yield)
    assert (sport.annual("released"), gaps(sport)) == (1505, [])
    assert "taken-as-total" in sport.flags("released", area="Lake", sector="boat")


@together
def test_an_area_named_as_a_whole_is_a_place_like_another_if_it_does_not_add_up(sport):
    sport.survey(rows("Lake boat - 1000 30", "Pond boat - 500 40", "Statewide boat - 700 50"))
    yield
    assert sport.annual("released") == 2200


@together
def test_a_harvest_above_its_catch_leaves_releases_unknown_and_its_whole_counts(sport):
    header = "year,area,sector,catch,catch_se,harvest,harvest_se\n"
    lines = ["2020,R,boat,519,90,354,70", "2020,N,boat,119,60,154,50", "2020,S,boat,400,70,200,50"]
    sport.survey(header + "\n".join([*lines, "2021,Lake,boat,119,60,154,50"]))
    assert "of 2021 give more harvest than catch for Lake boat" in (yield)
    assert [(row["year"], row["value"]) for row in sport.all("released")] == [(2020, 519 - 354)]
    assert gaps(sport) == [("Lake", "boat")]


@together
def test_rows_that_overlap_in_part_are_flagged(sport):
    sport.survey(rows("Lake - - 600 6", "Pond - - 400 4", "- boat - 300 3"))
    assert "overlaps others in part" in (yield)
    assert sport.annual("released") == 1000
    assert "rows-overlap" in sport.flags("released", area="Lake", sector=None)


@together
def test_another_sources_sectors_that_fall_short_of_a_whole_wait_for_a_choice(sport):
    sport.survey(SHORT_LOGBOOKS)
    assert "discards assume survey_source" in (yield)
    assert sport.annual("released") is None


@together
def test_the_source_that_has_the_whole_can_be_chosen(sport):
    sport.survey(SHORT_LOGBOOKS)
    sport.assume("survey_source mail")
    yield
    assert sport.annual("released") == 1000


@together
def test_the_source_that_falls_short_can_be_chosen_and_is_flagged(sport):
    sport.survey(SHORT_LOGBOOKS)
    sport.assume("survey_source logbook")
    yield
    assert sport.annual("released") == 300
    assert "short-of:mail" in sport.flags("released")


@together
def test_one_sources_total_does_not_undo_the_choice_of_another_for_a_sector(sport):
    sport.survey(rows("Lake - - 1000 9", "Lake boat - 400 9", "Lake shore - 600 9"))
    sport.survey(HEADER + "2020,Lake,boat,logbook,,,,300,")
    sport.assume("survey_source logbook --sector boat")
    yield
    assert sport.annual("released") == 900


@together
def test_a_place_with_interviews_and_no_survey_leaves_the_year_incomplete(sport):
    sport.survey(rows("R boat - 1000 10"))
    sport.load(
        "interviews", "year,port,sector,released_circle,released_other\n2020,Northport,shore,1,1"
    )
    assert "no survey estimate of the releases" in (yield)
    assert (gaps(sport), sport.annual("released")) == ([("R", "shore")], None)


@together
def test_waves_and_fishing_areas_add_up_with_their_variances(sport):
    lines = "2024,Lake,boat,3,rod,1000,300\n2024,Lake,boat,4,rod,2000,400\n"
    sport.survey(
        GEARS + lines + "2024,Lake,boat,4,net,500,200\n2024,Lake,boat,3,net,0,", "--dimension gear"
    )
    yield
    released = sport.one("released")
    assert (released["value"], released["se"]) == approx((3500, 538.5), abs=0.05)
    assert sport.flags("released") == {"part-year", "part-year:waves 3-4"}


@together
def test_a_whole_year_of_waves_is_no_part_and_a_wave_not_listed_is_named(sport):
    sport.survey(rows(*(f"Lake boat {w} 100 10" for w in range(1, 7)), "Pond boat 4 50 5"))
    yield
    assert sport.annual("released") == 650
    assert sport.flags("released", area="Lake") == {""}
    assert sport.flags("released", area="Pond") == {"no-rows:waves 1-3 and 5-6"}


@together
def test_a_figure_for_the_year_so_far_says_through_which_wave(sport):
    sport.survey(
        """year,status,released,released_se
        2019,"FINAL, ANNUAL",3000,300
        2020,"FINAL, WAVE 3",2000,200
        2021,"PRELIMINARY, WAVE 5",5000,500"""
    )
    sport.assume("mortality_rate 0.1")
    yield
    found = {year: sport.flags("dead_count", year=year) for year in (2019, 2020, 2021)}
    assert {year: flags - {"exact:mortality_rate"} for year, flags in found.items()} == {
        2019: set(),
        2020: {"part-year", "part-year:through wave 3"},
        2021: {"part-year", "part-year:through wave 5", "preliminary"},
    }


@together
def test_the_year_so_far_holds_its_own_waves_and_later_ones_add_to_it(sport):
    sport.survey(rows("Lake boat 2 150 9", "Lake boat 4 70 30"))
    sport.survey(HEADER + "2020,Lake,boat,mail,,wave 3,,400,40")
    yield
    released = sport.one("released")
    assert (released["value"], released["se"]) == approx((470, 50))
    assert "part-year:through wave 4" in sport.flags("released")


@together
def test_some_months_are_a_part_of_the_year_too(sport):
    sport.survey("year,month,released\n2020,6,10\n2020,7,20")
    yield
    assert sport.annual("released") == 30
    assert "part-year:months 6-7" in sport.flags("released")


@together
def test_rates_by_wave_and_by_gear_are_used_where_the_rows_add_up(sport):
    lines = "2024,Lake,boat,,,3500,9\n2024,Lake,boat,3,rod,1000,300\n"
    lines += "2024,Lake,boat,4,rod,2000,400\n2024,Lake,boat,4,net,500,200"
    sport.survey(GEARS + lines, "--dimension gear")
    sport.assume("mortality_rate 0.1", "mortality_rate 0.3 --where 'wave=4;gear=rod'")
    yield
    dead = sport.one("dead_count", dimensions=None)
    assert (dead["value"], dead["se"]) == approx((100 + 600 + 50, math.hypot(30, 120, 20)))
    assert sport.annual("dead_count") == approx(750)


@together
def test_a_rate_for_a_wave_is_flagged_where_the_waves_do_not_add_up(sport):
    sport.survey(rows("Lake boat - 1000 10", "Lake boat 3 400 10"))
    sport.assume("mortality_rate 0.1", "mortality_rate 0.3 --where wave=3")
    assert "mortality_rate for wave 3 is not used" in (yield)
    assert sport.annual("dead_count") == approx(100)
    assert sport.flags("dead_count") == {"exact:mortality_rate", "unused:mortality_rate=wave 3"}


def test_true_totals_and_divided_rows_never_change_the_year(sport):
    draw, lines, truth = random.Random(14), [], {}
    for year in range(2001, 2017):
        cells = product(("N", "S", "Lake"), ("boat", "shore"), "34", ("rod", "net"))
        fish = {cell: draw.randint(300, 400) for cell in cells}
        truth[year] = sum(fish.values())
        # One complete level of detail, and any totals or parts of it besides.
        levels = list(product((0, 1, 2), *[(0, 1)] * 3))
        complete, stated = draw.choice(levels), {}
        for level in [complete, *draw.sample(levels, 3)]:
            sums = {}
            for (area, *rest), count in fish.items():
                area = ["", "Lake" if area == "Lake" else "R", area][level[0]]
                key = (area, *(code * kept for code, kept in zip(rest, level[1:], strict=True)))
                sums[key] = sums.get(key, 0) + count
            stated |= {k: n for k, n in sums.items() if level == complete or draw.random() < 0.7}
        lines += [f"{year},{','.join(key)},{count},9" for key, count in stated.items()]
    sport.survey(GEARS + "\n".join(lines), "--dimension gear")
    sport.estimate()
    found = {row["year"]: row["released"] for row in sport.view("annual_totals")}
    assert found == truth


@together
def test_a_row_is_said_to_give_way_to_sectors_only_where_there_are_some(sport):
    sport.survey("year,area,wave,released\n2025,Lake,3,100\n2025,Lake,4,200")
    sport.survey("year,area,quarter,released\n2025,Lake,2,90\n2025,Lake,3,250", "--append")
    said = yield
    assert "overlaps others in part" in said
    assert "all sectors" not in said


def test_waves_that_may_be_of_the_calendar_year_are_flagged_where_the_season_starts_later(empty):
    empty.run("fishery add july --species Fish --season-start-month 7")
    files = {
        "survey-estimates": "year,wave,released\n2020,3,10\n2020,4,20\n2021,4,20",
        "survey-samples": "year,wave,stratum,psu,weight,released\n2022,1,a,1,5,2",
    }
    for kind, text in files.items():
        said = empty.run(f"load {kind} --fishery july", empty.file("waves.csv", text)).stderr
        assert "starts in month 7" in said
    empty.run("estimate")
    flags = {row["year"]: row["flags"] for row in empty.sql("FROM annual_discards")}
    assert {year for year in flags if "doubtful:calendar-year" in flags[year]} == {2020, 2022}
