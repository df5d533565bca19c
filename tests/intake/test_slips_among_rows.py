"""Slips that no single row shows: copies, partial corrections, and amounts unlike the rest."""

import random

import pytest

TRIPS = "year,trip,effort"
TICKETS = "year,trip,pot_lifts,retained,retained_lb"


def csv(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


def warned(trial):
    """The code of each warning, and its line."""
    return trial.rows("SELECT code, line FROM load_warnings ORDER BY ALL")


def trips(year, numbers, more=0):
    return [(year, f"t{n}", 10 + n % 7 + more) for n in numbers]


@pytest.mark.parametrize(
    ("kind", "header", "stored", "appended", "codes"),
    [
        ("fleet-trips", TRIPS, trips(2020, range(6)), trips(2020, range(3), 50), 1),
        ("fleet-trips", TRIPS, trips(2020, range(6)), trips(2020, range(6, 9), 1), 0),
        ("fleet-trips", "year,trips,effort", [(2020, 40, 807)], [(2020, 41, 827)], 1),
        ("fleet-trips", "year,trips,effort", [(2020, 40, 807)], [(2020, 12, 230)], 0),
        ("catches", "year,trip,weight_kg", trips(2020, range(4)), trips(2020, range(4), 1), 1),
    ],
    ids=["amended trips", "later trips", "an amended tally", "a further tally", "amended catches"],
)
def test_corrections_that_are_appended_are_doubted(trial, kind, header, stored, appended, codes):
    trial.load(kind, csv(header, stored))
    trial.load(kind, csv(header, appended), "--append")
    assert warned(trial) == [("appended-again", None)] * codes


def test_a_season_pasted_twice_is_doubted_and_rows_that_merely_repeat_are_not(trial):
    twice, repeating = trips(2020, range(15)) * 2, trips(2021, [*range(16), *range(14)])
    said = trial.load("catches", csv("year,trip,weight_kg", twice + repeating))
    assert "every row for year 2020 is in the file twice" in said
    assert warned(trial) == [("repeated-line", None)]


def test_a_replacement_by_a_part_is_named_and_one_by_its_tally_is_not(trial):
    # A year's 14 trips have 2 × (10 + ... + 16) = 182 of effort.
    trial.load("fleet-trips", csv(TRIPS, trips(2020, range(14)) + trips(2021, range(14))))
    rows = [(*row, 1) for row in trips(2020, range(7))] + [(2021, "", 182, 14)]
    said = trial.load("fleet-trips", csv(f"{TRIPS},trips", rows), "--replace")
    assert "the 14 stored rows for year 2020 are replaced by 7, with about 50%" in said
    assert warned(trial) == [("rows-lost", None)]


@pytest.mark.parametrize(
    ("kind", "header"), [("fleet-trips", TRIPS), ("fish-tickets", "year,trip,pot_lifts")]
)
def test_one_trip_in_another_unit_is_doubted_and_a_skewed_fleet_is_not(trial, kind, header):
    draw = random.Random(1)
    skewed = [(2021, f"t{n}", round(draw.lognormvariate(4, 1)) + 1) for n in range(200)]
    trial.load(kind, csv(header, [(2020, "late", 18 * 60), *trips(2020, range(20)), *skewed]))
    assert warned(trial) == [("far-from-other-trips", 2)]


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ((100, 1000, 1361), "1.36 lb a crab, and other seasons' 3 to 3.2"),
        ((30, 1000, 3000), "33.33 crab a pot lift, and other seasons' 8 to 10"),
        ((100, 500, 1800), None),
    ],
    ids=["kilograms", "pots for lifts", "a poor season"],
)
def test_a_seasons_tickets_are_held_against_other_seasons(trial, row, said):
    rows = [(2020, "a", 100, 1000, 3000), (2021, "a", 100, 800, 2560), (2022, "a", *row)]
    message = trial.load("fish-tickets", csv(TICKETS, rows))
    assert warned(trial) == [("far-from-other-seasons", 4)] * bool(said)
    assert not said or said in message


def test_an_unread_column_of_fates_is_doubted(trial):
    said = trial.load(
        "catches", "year,trip,weight_kg,disposition\n2020,a,5,Kept\n2020,b,7,discarded"
    )
    assert "head it fate" in said
    assert warned(trial) == [("unread-column", 1)]


def test_a_surveys_count_is_held_against_the_same_places_other_whole_years(trial):
    header = "year,sector,wave,released"
    stored = [(2019, "charter", "", 3000), (2020, "charter", "", 4000), (2020, "private", "", 10)]
    trial.load("survey-estimates", csv(header, stored))
    # The limit is 3 × 4,000 + 500. Private boats have one other year, and a wave is no year.
    rows = [(2021, "private", "", 9000), (2022, "charter", 3, 50), (2021, "charter", "", 12_501)]
    said = trial.load("survey-estimates", csv(header, rows))
    assert "12501 is far from other seasons' 3000 to 4000" in said
    assert warned(trial) == [("far-from-other-seasons", 4)]
    # 3,000 / 3 - 500 is 500, and the stored 12,501 is not blamed again.
    said = trial.load("survey-estimates", csv(header, [(2023, "charter", "", 499)]))
    assert "499 is far from other seasons' 3000 to 12501" in said
    assert "12501 is far" not in said
