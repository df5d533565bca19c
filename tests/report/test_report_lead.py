"""The first screen, on made-up fisheries."""

import re

import pytest

SURVEYS = {
    "whole": "year,area,released,released_se\n2030,n,1000,100\n2031,n,1500,100",
    "waves": (
        "Estimate Status,Year,Common Name,Cumulative Through,PSE Released Alive (B2),"
        "Released Alive (B2)\n"
        "FINAL,2030,waves,WAVE 3,10,2000\nFINAL,2031,waves,WAVE 5,10,5000"
    ),
    "switch": "year,area,sector,released\n2029,n,boat,900\n2030,n,boat,1000",
    "split": "year,area,released\n2030,n,600\n2030,s,400\n2031,,1200",
}
MONTHS = {2029: range(1, 12), 2030: range(1, 13), 2031: range(1, 7)}


def fleet_file(ledger, months):
    """A trip in each month."""
    trips = [f"{year}-{month:02}-15,{year}-{month}" for year in months for month in months[year]]
    return ledger.file("fleet.csv", "\n".join(["date,trip", *trips]))


def add_fleet(ledger):
    """Each trip discards 10 kg, of which 5 kg die."""
    ledger.run("fishery add fleet --mixed --weight-unit kg")
    seen = [f"{year},{year}-{month}" for year in MONTHS for month in (1, 2)]
    catches = ["year,trip,species,fate,weight_kg", *(f"{trip},skate,discarded,10" for trip in seen)]
    load = "load --fishery fleet --add-codes"
    ledger.run(f"{load} fleet-trips", fleet_file(ledger, MONTHS))
    ledger.run(f"{load} hauls", ledger.file("hauls.csv", "\n".join(["year,trip", *seen])))
    ledger.run(f"{load} catches", ledger.file("catches.csv", "\n".join(catches)))
    ledger.run("assume mortality_rate 0.5 --fishery fleet --source made-up")


@pytest.fixture(scope="module")
def ledger(shared_empty, tmp_path_factory):
    ledger = shared_empty.copy_to(tmp_path_factory.mktemp("leads"))
    for code, rows in SURVEYS.items():
        ledger.run(f"fishery add {code} --species {code}")
        file = ledger.file(f"{code}.csv", rows)
        ledger.run(f"load survey-estimates --fishery {code} --add-codes", file)
        source = "Line\x1b[2J\x00 one\u202e"
        ledger.run(f"assume mortality_rate 0.1 --fishery {code} --source", source)
    rows = "year,area,sector,retained,released\n2031,n,boat,0,1200"
    ledger.run("load encounters --fishery switch", ledger.file("encounters.csv", rows))
    ledger.run("assume dropoff_rate 0 --fishery switch --source made-up")
    add_fleet(ledger)
    ledger.run("estimate")
    ledger.run("release early --fishery fleet --note made-up")
    whole_years = fleet_file(ledger, MONTHS | {2031: range(1, 13)})
    ledger.run("load fleet-trips --fishery fleet --replace", whole_years)
    return ledger


@pytest.fixture(scope="module")
def whole(ledger, report):
    return report(ledger, "--fishery whole")


def test_it_gives_the_figure_its_interval_the_change_and_the_main_caution(whole):
    # 150 ± 1.96 × 10.
    assert "150 fish are estimated to have died 95% interval: 130 to 170 fish" in whole.lead
    assert "Up 50%. In 2030: 100 fish" in whole.lead
    assert "Main caution. The interval takes the mortality rate as exact" in whole.lead


def test_parts_of_years_say_which_and_are_not_compared(ledger, undrawn):
    page = undrawn(ledger, "--fishery waves")
    assert re.search(r"Main caution\. [^.]*through wave 5", page.lead)
    assert "Not the same part of the year. In 2030: 200 fish" in page.lead
    assert "150%" not in page.lead
    assert "through wave 3" in page.text
    assert "A hollow point is for part of a year." in page.text


@pytest.mark.parametrize("options", ["--species skate", "--release early"])
def test_half_a_year_of_the_fleet_s_trips_is_not_compared(ledger, undrawn, options):
    """The rest of 2031 was loaded after the figures were made, so it is no part of them."""
    page = undrawn(ledger, f"--fishery fleet {options}")
    assert "Main caution. The fleet's records cover 6 months, against 12 the year" in page.lead
    assert "fleet's records cover fewer months" in page.lead
    assert "Down" not in page.lead


def test_a_month_more_or_less_is_still_a_like_year(ledger, undrawn):
    # 12 trips against 11.
    assert "Up 9%" in undrawn(ledger, "--fishery fleet --year 2030").lead


def test_an_undivided_year_is_not_said_to_be_of_other_places(ledger, undrawn):
    told = "The year before had 100 fish, but the two estimates are not divided into the same areas"
    assert told in undrawn(ledger, "--fishery split").lead


def test_a_change_of_method_is_told_and_drawn(ledger, report, whole):
    page = report(ledger, "--fishery switch")
    assert "Up 20%, by another method. In 2030: 100 fish" in page.lead
    assert "method changes" in page.charts[0]
    assert "method changes" not in whole.charts[0]
    assert "discards assume" in page.text.partition("What would give an interval")[2]


def test_control_characters_are_spelled_out(whole):
    assert r"Line\x1b[2J\x00 one\u202e" in whole.text
    assert not re.search("[\x00-\x09\x0b-\x1f\u202e]", whole.source)


def test_its_digest_verifies_the_ledger(ledger, whole):
    [digest] = re.findall(r"discards verify --expect (\w{64})", whole.text)
    ledger.run(f"verify --expect {digest}")
    ledger.run(f"verify --expect {digest[::-1]}", status=1)


def test_a_preferred_method_that_is_below_zero_does_not_lead(demo, undrawn):
    crab = "--fishery norton-sound-crab"
    demo.run(f"assume preferred_method average-sub {crab} --years 2022 --source made-up")
    page = undrawn(demo, crab)
    assert "No usable figure The method gives a figure below zero" in page.lead
    assert "−" not in page.lead
