"""What a report says of made-up fisheries. Perch die at a rate of 0.1."""

import pytest

import discards
from batches import assume_all

ASSUME = "assume mortality_rate {} --fishery perch --source {}"


def test_it_leads_with_the_latest_year_and_counts_each_fish_once(shared_perch, undrawn):
    page = undrawn(shared_perch)
    # (1,100 + 210) × 0.1 and (3,100 + 410) × 0.1.
    assert "Dead discards in 2021 North basin, all sectors 131 fish" in page.lead
    assert "South basin, all sectors 351 fish" in page.lead
    assert "comes to 482 fish" in page.lead
    assert "In 2020: 120 fish" in page.lead
    assert "95% interval" not in page.lead


@pytest.fixture(scope="module")
def extended(shared_perch, tmp_path_factory):
    """2020 gains a scenario, 2021 kayaks with no count of releases, and 2022 a standard error."""
    perch = shared_perch.copy_to(tmp_path_factory.mktemp("extended"))
    rows = """
        year,area,sector,harvest,released,released_se
        2021,north,kayak,40,,
        2022,north,boat,,2000,100
    """
    perch.run("load survey-estimates --fishery perch --add-codes", perch.file("more.csv", rows))
    perch.run(ASSUME.format(0.3, "guess --scenario high --years 2020"))
    perch.run("estimate")
    return perch


def test_a_year_with_a_skipped_stratum_is_given_no_sum(extended, undrawn):
    page = undrawn(extended, "--year 2021")
    assert "South basin, all sectors 351 fish" in page.lead
    assert "comes to" not in page.lead
    assert "north kayak" in page.text


def test_a_year_leads_and_nothing_later_is_shown(shared_perch, undrawn):
    page = undrawn(shared_perch, "--year 2020")
    assert "Dead discards in 2020 North basin, all sectors 120 fish" in page.lead
    assert "2021" not in page.everything


def test_an_interval_leads_with_what_it_leaves_out(extended, undrawn):
    page = undrawn(extended)
    # 200 ± 1.96 × 10.
    assert "200 fish are estimated to have died 95% interval: 180 to 220 fish" in page.lead
    assert "takes the mortality rate as exact" in page.lead


def test_a_change_is_shared_among_its_causes(perch, undrawn):
    rows = "year,area,sector,harvest,released\n2021,north,boat,600,1500"
    perch.run("load survey-estimates --fishery perch --replace", perch.file("fixed.csv", rows))
    perch.run(ASSUME.format(0.2, "revised"))
    perch.run("estimate")
    page = undrawn(perch, "--year 2021")
    why, *figures = page.row("North basin, boat, adopted")
    assert figures == ["110", "300", "+190 (+172.7%)"]
    # The rate's share is 0.1 × the mean of 1,100 and 1,500; the file's is 400 × 0.15.
    assert "+130: mortality_rate = 0.2" in why
    assert "+60: survey-estimates from fixed.csv" in why


@pytest.fixture(scope="module")
def doubled(shared_perch, undrawn, tmp_path_factory):
    """The ledger, and its pages before and after a doubled rate is applied."""
    perch = shared_perch.copy_to(tmp_path_factory.mktemp("doubled"))
    perch.run(ASSUME.format(0.2, "revised"))
    stale = undrawn(perch, "--year 2020")
    perch.run("estimate")
    return perch, stale, undrawn(perch)


def test_years_that_changed_for_one_reason_share_a_table(doubled):
    *_, page = doubled
    assert page.text.count("What differs: mortality_rate = 0.2") == 1
    assert page.row("2020, North basin, boat")[1:3] == ["100", "200"]
    assert page.row("2021, North basin, boat")[1:3] == ["110", "220"]


def test_stale_results_say_so_until_they_are_estimated_again(doubled):
    _, page, fresh = doubled
    assert "These results are out of date." in page.text
    assert "mortality_rate = 0.2 (the whole fishery, all years), was 0.1" in page.text
    assert "out of date" in page.messages
    assert page.row("Mortality rate")[1:] == ["0.1", "made-up"]
    assert "out of date" not in fresh.text


def test_later_work_leaves_a_releases_report_byte_for_byte(doubled, report, tmp_path):
    perch = doubled[0].copy_to(tmp_path)
    perch.run("release final")
    before = report(perch, "--release final")
    assert "version 1 to version 2" in before.text
    rows = "year,area,sector,harvest,released\n2021,north,boat,6,15\n2022,north,boat,7,16"
    perch.run("load survey-estimates --fishery perch --replace", perch.file("later.csv", rows))
    perch.run("load areas --fishery perch --replace", perch.file("a.csv", "area,name\nnorth,Top"))
    perch.run("withdraw assumption 2 --reason Mistaken")
    perch.run("assume preferred_method adopted --fishery perch --source later")
    perch.run(ASSUME.format(0.3, "later --scenario high"))
    perch.run("estimate")
    assert report(perch, "--release final").source == before.source


def test_scenarios_stand_beside_the_base_and_do_not_lead(extended, undrawn):
    page = undrawn(extended, "--year 2020")
    assert "North basin, all sectors 120 fish" in page.lead
    assert ["high", "360"] in [row[1:3] for row in page.rows]


def test_no_method_leads_until_one_is_preferred(perch, undrawn):
    perch.run("load ports --fishery perch", perch.file("ports.csv", "port,area\nDock,north"))
    rows = "year,port,sector,released_circle,released_other,trips\n2020,Dock,boat,50,50,9"
    perch.run("load interviews --fishery perch", perch.file("interviews.csv", rows))
    hooks = ("hook_mortality 0.3 --category circle", "hook_mortality 0.5 --category other")
    assume_all(perch, "perch", *hooks)
    perch.run("estimate --year 2020")
    page = undrawn(perch, "--year 2020")
    # 1,000 released, at 0.1 or at the mean of 0.3 and 0.5.
    assert "North basin, boat 100 to 400 fish" in page.lead
    assert "comes to" not in page.lead
    perch.run("assume preferred_method derived --fishery perch --source Council")
    page = undrawn(perch, "--year 2020")
    assert "North basin, boat 400 fish" in page.lead
    assert page.row("Preferred method")[1:] == ["derived", "Council"]


def test_users_text_stays_text(empty, report):
    species = "<i>Perch</i>"
    empty.run("fishery add lake --species", species)
    add = "--fishery lake --add-codes"
    empty.run(f"load areas {add}", empty.file("areas.csv", "area\n$x^$"))
    empty.run(f"load ports {add}", empty.file("ports.csv", "port,area\n<b>Homer</b>,$x^$"))
    rows = "year,area,sector,harvest,released\n2020,$x^$,_boat,5,10\n2021,$x^$,_boat,6,11"
    empty.run(f"load survey-estimates {add}", empty.file("{{7}}&amp;.csv", rows))
    rows = "year,port,sector,released_circle,released_other\n2021,<b>Homer</b>,_boat,5,0"
    empty.run(f"load interviews {add}", empty.file("interviews.csv", rows))
    for hook in ("circle", "other"):
        stated = f"--category {hook} --source =1+1 --reason '<u>So</u>'"
        empty.run(f"assume hook_mortality 0.1 --fishery lake {stated}")
    empty.run("assume mortality_rate 0.1 --fishery lake --years 2020 --source =1+1")
    empty.run("estimate")
    page = report(empty)
    assert page.row("<b>Homer</b>")[1:3] == ["$x^$", "10.0%"]
    assert page.row("Hook mortality")[2] == "=1+1 <u>So</u>"
    assert page.row("{{7}}&amp;.csv")
    assert species in page.text
    assert not {"i", "u"} & page.tags
    assert "<b>Homer" not in page.source
    assert any({"$x^$", "_boat"} <= set(chart) for chart in page.charts)


def test_survival_curves_lead_where_there_is_nothing_else(empty, report):
    empty.run("fishery add cod --species Cod")
    rows = "study,condition,hours,outcome,count\ntank,good,5,died,1\ntank,good,30,alive,3"
    empty.run("load fates --fishery cod --add-codes", empty.file("fates.csv", rows))
    empty.run("estimate")
    page = report(empty)
    assert "Condition good 75.0% alive after 24 hours" in page.lead
    # Limits of no width, where nothing has died, are not an interval.
    assert page.row("good")[2] == "100.0%"
    assert {"Time since release (hours)", "condition good"} <= set(page.charts[0])


@pytest.fixture(scope="module")
def coho(shared_empty, tmp_path_factory):
    """Sport fishing in one area in 2020 and nine in 2021. Trollers, in 2030, have drop-offs."""
    ledger = shared_empty.copy_to(tmp_path_factory.mktemp("coho"))
    ledger.run("fishery add coho --species Coho")
    rows = [f"2021,{area},sport,0,100" for area in "abcdefghi"]
    rows += ["2020,a,sport,0,50", "2030,bay,troll,300,200"]
    file = ledger.file("catch.csv", "\n".join(["year,area,sector,retained,released", *rows]))
    ledger.run("load encounters --fishery coho --add-codes", file)
    dropoffs = ("dropoff_rate 0 --sector sport", "dropoff_rate 0.05 --sector troll")
    assume_all(ledger, "coho", "mortality_rate 0.2", *dropoffs)
    ledger.run("estimate")
    return ledger


def test_drop_offs_are_told_apart_from_release_deaths(coho, undrawn):
    page = undrawn(coho)
    assert "bay, troll 65 fish" in page.lead
    assert page.row("bay, troll")[1:5] == ["300", "200", "40", "25"]


def test_years_that_cover_different_areas_are_not_passed_off_as_alike(coho, report):
    page = report(coho, "--year 2021")
    assert "Whole fishery 180 fish" in page.lead
    assert "In 2020" not in page.lead
    assert page.row("2020") == ["2020", "a; sport", "50", "10"]
    assert "Some years cover more areas or sectors than others" in page.text
    assert "Whole fishery" in page.charts[0]


def test_a_database_with_nothing_estimated_says_so_and_lists_what_is_loaded(empty, undrawn):
    assert "holds no fishery yet" in undrawn(empty).text
    empty.run("fishery add perch --species Perch")
    assert "No data have been loaded." in undrawn(empty).text
    rows = "year,area,sector,released\n2020,north,boat,1000"
    empty.run("load survey-estimates --fishery perch --add-codes", empty.file("s.csv", rows))
    page = undrawn(empty)
    assert "Nothing has been estimated for this fishery." in page.lead
    assert page.row("Survey estimates")[1] == "2020"


@pytest.mark.parametrize(("name", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml")])
def test_figures_are_saved_beside_the_page(shared_perch, tmp_path, name, start):
    files = discards.report(tmp_path / "r.html", year=2020, figures=name, db=shared_perch.path)
    assert sorted(files["file"]) == sorted(map(str, tmp_path.iterdir()))
    assert (tmp_path / f"r-perch-kept-and-released.{name}").read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("options", "name", "message"),
    [
        ("--year 1999", "r.html", "nothing for 1999, so no report was written. It has 2020-2021."),
        ("--fishery pearch", "r.html", 'Did you mean "perch"?'),
        ("--release final", "r.html", 'There is no release "final"'),
        ("", "r.pdf", "name it r.html"),
        ("", "absent/r.html", "There is no folder"),
    ],
)
def test_a_request_that_cannot_be_met_writes_nothing(
    shared_perch, tmp_path, options, name, message
):
    assert message in shared_perch.refused(f"report {options} --output", tmp_path / name)
    assert not list(tmp_path.iterdir())
