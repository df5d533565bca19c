"""Totals are never counted twice, and records that look like them are kept."""

import pytest

TRIPS = "year,port,sector,released_circle,released_other\n"
POTS = "year,trip,vessel,pot,sublegal,female,notes\n2024,1,A,1,3,4,\n2024,1,A,2,5,6,\n"
OTHER_BOAT = "\n2024,2,B,1,7,1,"


@pytest.mark.parametrize("label", ["", "All", "Combined"])
def test_a_total_without_a_label_is_refused(trial, label):
    rows = f"2024,Homer,charter,10,2\n2024,Homer,private,5,1\n2024,Homer,{label},15,3"
    message = trial.refused("interviews", TRIPS + rows, "--add-codes")
    assert "line 4, sector: the row's figures are the sums of other rows'" in message


def test_a_row_that_only_looks_like_a_total_or_comment_is_stored(trial):
    trial.load(
        "pot-lifts",
        """
        vessel,year,sector,sublegal,measure
        #12,2024,charter,1,total
        Total Chaos,2024,charter,2,total
        Summer,2024,private,4,
        Gull,2024,,8,5 in total
        """,
    )
    assert trial.rows("SELECT sum(sublegal) FROM observer_pot_lifts") == [(15,)]


@pytest.mark.parametrize("row", ["2024,1,A,,8,10,", "2024,,,,15,11,", "2024,,All boats,,15,11,"])
def test_a_total_of_trips_or_vessels_without_a_label_is_refused(trial, row):
    assert "(unlabelled-total)" in trial.refused("pot-lifts", POTS + row + OTHER_BOAT)


@pytest.mark.parametrize("row", ["2024,,Total A,,8,10,", "2024,1,A,,8,10,total", ",,,,8,10,"])
def test_a_doubtful_row_that_adds_up_those_above_is_set_aside(trial, row):
    trial.load("pot-lifts", POTS + row + OTHER_BOAT)
    assert trial.rows("SELECT count(*), sum(sublegal) FROM observer_pot_lifts") == [(3, 15)]
    assert trial.set_aside() == {"total or subtotal": 1}


def test_a_spreadsheets_subtotals_are_set_aside_even_those_of_one_row(trial):
    totals = "2024,,A Total,,8,10,", OTHER_BOAT, "\n2024,,B Total,,7,1,\n2024,,Grand Total,,15,11,"
    trial.load("pot-lifts", POTS + "".join(totals))
    assert trial.rows("SELECT count(*), sum(sublegal) FROM observer_pot_lifts") == [(3, 15)]


@pytest.mark.parametrize("row", ["2024,,Total A,,8,9,", "2024,1,A,3,9,10,total", "2024,1,A,,8,9,"])
def test_a_doubtful_row_that_does_not_add_up_is_stored(trial, row):
    trial.load("pot-lifts", POTS + row + OTHER_BOAT)
    assert trial.rows("SELECT count(*) FROM observer_pot_lifts") == [(4,)]


def test_a_record_with_a_blank_code_is_not_lost_to_the_word_total(trial):
    rows = "Total Chaos,2024,Homer,,80,fork\nGull,2024,Homer,,90,total"
    trial.load("lengths", "boat,year,port,sector,length_cm,measure\n" + rows)
    assert trial.rows("SELECT sum(length_cm) FROM fish_lengths") == [(170,)]


def test_a_total_can_be_labelled_under_a_measure(trial):
    rows = "2024,Homer,80,2\n2024,Homer,90,4\n2024,Homer,Total,6"
    trial.load("lengths", "year,port,length_cm,count\n" + rows)
    assert trial.rows("SELECT sum(count) FROM fish_lengths") == [(6,)]
