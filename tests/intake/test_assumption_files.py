"""Assumptions loaded from a file."""

import pytest

HEADER = "name,value,area,years,source\n"
RATES = HEADER + "mortality_rate,0.05,A,,Made up\nmortality_rate,0.06,A,2022,Made up\n"


def stored(intake):
    return intake.rows("SELECT value, first_year, load_id, line FROM assumptions ORDER BY line")


def test_entries_keep_their_load_and_line(trial):
    trial.load("assumptions", RATES)
    assert stored(trial) == [(0.05, None, 3, 2), (0.06, 2022, 3, 3)]


def test_loading_the_same_file_again_records_nothing(intake):
    intake.load("assumptions", RATES)
    before = intake.ledger.path.read_bytes()
    assert "Nothing is new." in intake.load("assumptions", RATES)
    assert intake.ledger.path.read_bytes() == before


def test_only_the_changed_row_of_a_corrected_file_is_recorded(trial):
    trial.load("assumptions", RATES)
    message = trial.load("assumptions", RATES.replace("0.06", "0.07"))
    assert "it overrides" in message
    assert trial.set_aside() == {"already in force": 1}
    assert (0.07, 2022, 4, 3) in stored(trial)


def test_values_can_have_decimal_commas(trial):
    trial.load("assumptions", RATES.replace(",", ";").replace(".", ","))
    assert [row[0] for row in stored(trial)] == [0.05, 0.06]


def test_every_bad_row_is_named(trial):
    rows = "mortality_rate,6,A,,x\nmortality_rat,0.1,A,,x\nmortality_rate,0.1,Z,,x\n"
    twice = "mortality_rate,0.1,B,,x\nmortality_rate,0.2,B,,x"
    message = trial.refused("assumptions", HEADER + rows + twice)
    assert "line 2, value" in message and "If you mean 6%, write 0.06" in message
    assert "line 3, name" in message and 'Did you mean "mortality_rate"?' in message
    assert 'line 4, area: "Z" is not an area' in message
    assert "line 6, name: Line 5 states mortality_rate for the same scope" in message


def test_a_year_column_is_not_ignored(trial):
    message = trial.refused("assumptions", "name,value,year,source\nmortality_rate,0.1,2022,x")
    assert "would apply more widely" in message


def test_a_row_that_overrides_an_earlier_one_for_fewer_years_is_warned_of(trial):
    rows = "mortality_rate,0.3,B,2020,x\nmortality_rate,0.1,B,,x"
    said = trial.load("assumptions", RATES + rows)
    assert "Line 5: mortality_rate = 0.1 (area B, all years).\nWarning: it overrides" in said
    assert "  Line 4: mortality_rate = 0.3 (area B, 2020)" in said
    assert "area A" not in said


def test_an_estimate_of_one_species_does_not_serve_for_others_unasked(fishery):
    mixed = fishery()
    fates = "study,condition,hours,outcome,count\nk,good,5,died,10\nk,good,96,alive,90"
    mixed.load("fates", fates, "--species black")
    mixed.run("estimate survival-curve")
    adopt = "assume mortality_rate --source x --from survival-curve --from-overall "
    adopt += "--from-quantity mortality_rate"
    assert "Say what it is for: --species black." in mixed.run(adopt, status=1).stderr
    assert "survival-curve black" in mixed.run(adopt, "--species", "all").stderr
    [(estimate, species, rate)] = mixed.rows("rate_assumptions", "from_estimate_id, species, value")
    assert (species, rate) == (None, pytest.approx(10 / 100))
    in_file = f"name,from_estimate,source\nmortality_rate,{estimate},x"
    assert "line 2, species: Estimate" in mixed.refused("assumptions", in_file)
