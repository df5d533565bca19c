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
}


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
    ledger.run("estimate")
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
