"""Totals are checked and never counted twice, and records that look like them are kept."""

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


def disagreeing(trial):
    return trial.rows("SELECT line, value FROM load_warnings WHERE code = 'total-disagrees'")


def test_a_total_that_is_not_the_sum_of_its_rows_is_warned_of_with_both_figures(trial):
    rows = """year,area,sector,released,released_se
        2022,A,charter,1000,100
        2022,A,private,2300,200
        2022,B,charter,7800,500
        2022,Total,,15100,600
        2023,A,charter,11300,100
        2023,A,private,2400,200
        2023,A,Total,3530,300
        2023,B,private,,"""
    said = trial.load("survey-estimates", rows)
    assert f"line 5, released: the total is 15,100, but its rows add up to {3300 + 7800:,}" in said
    assert f"line 8, released: the total is 3,530, but its rows add up to {11300 + 2400:,}" in said
    # It is said again where the file's other rows are stored already.
    trial.load("survey-estimates", rows.replace("2300", "2400"), "--replace")
    assert sorted(disagreeing(trial)) == [(5, "15100")] * 2 + [(8, "3530")] * 2


def test_totals_that_are_rounded_nested_or_of_other_species_draw_no_warning(trial):
    trial.load(
        "survey-estimates",
        """year;area;sector;species;released;released_se;harvest
        2020;A;charter;cod;1.210,5;30;7
        2020;A;private;cod;2.400;40;
        2020;A;Total;cod;3.610,5;50;95
        2021;A;charter;cod;5.300;9;10
        2021;B;charter;cod;6.330;9;30
        2022;A;charter;cod;410;9;1
        2022;A;private;cod;320;9;1
        2022;A;;cod;730;9;2
        2022;B;;cod;170;9;1
        2023;A;charter;cod;77;9;1
        2023;A;charter;ling;500;9;1
        2021 total;;;;12.000;13;20
        2022;Total;;;900;13;3
        2023;Total;;;577;13;2
        2023;Total;;ling;9.999;13;1
        Total last year;;;;88.888;1;1
        Grand total;;;;16.717,5;60;140""",
        "--species cod",
    )
    assert trial.set_aside()["total or subtotal"] == 7
    assert disagreeing(trial) == []
