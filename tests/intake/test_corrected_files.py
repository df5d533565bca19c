"""Corrections that leave a mistake in force, figures in the wrong column, and rows found right."""

import pytest

SURVEY = "year,sector,released"
LANDINGS = "year,date,vessel,pot_lifts,retained"
NOTED = "--replace --note Checked"


def csv(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


def warned(trial):
    """The code and line of each warning of the latest load."""
    latest = "load_id = (SELECT max(load_id) FROM loads)"
    return trial.rows(f"SELECT code, line FROM load_warnings WHERE {latest} ORDER BY ALL")


def test_what_a_corrected_file_of_assumptions_leaves_out_is_named(trial):
    def load(rows, options=""):
        rates = [("mortality_rate", *row, "memo") for row in rows]
        return trial.load("assumptions", csv("name,value,area,years,source", rates), options)

    load([(0.1, "", ""), (0.3, "A", ""), (0.2, "B", 2020)])
    said = load([(0.1, "", ""), (0.3, "B", "")])
    assert "still apply:\n  2: mortality_rate = 0.3 (area A, all years)\nIf one" in said
    assert "discards withdraw assumption 2 --reason" in said
    assert "still apply" not in load([(0.4, "B", 2021)])
    said = load([(0.3, "A", "")], "--replace")
    assert "Nothing is new" in said and "  1: mortality_rate = 0.1 " in said


def test_a_late_file_is_doubted_for_the_landings_that_it_repeats(trial):
    def landings(year, numbers, lifts=40, crab=400):
        return [(year, f"{year}-07-01", f"v{n}", lifts, crab + n) for n in numbers]

    # In 2021 a landing can have a second line, so only one with much the same amounts is a repeat.
    first = landings(2020, range(5)) + landings(2021, range(5)) + landings(2021, [0], 0, 90)
    late = landings(2020, [4], 70, 700) + landings(2021, [3], 0, 90) + landings(2021, [4], 42)
    late += landings(2020, range(5, 9)) + landings(2021, range(5, 9))
    earlier = trial.path(csv(LANDINGS, first), "first.csv")
    said = trial.load("fish-tickets", csv(LANDINGS, late), f"--append '{earlier}'")
    for year, line in (2020, 2), (2021, 4):
        assert (
            f"{year}, 1 has the trip and every other label of an earlier row (line {line})" in said
        )
    assert "the earlier rows and these in one file" in said
    trial.load("fish-tickets", csv(LANDINGS, first + late), NOTED)
    assert warned(trial) == []
    assert trial.rows("SELECT DISTINCT load_id FROM fish_tickets") == [(5,)]


@pytest.mark.parametrize("kind", ["fleet-trips", "hauls"])
def test_many_trips_that_kept_nothing_are_doubted_and_a_few_are_not(trial, kind):
    # It takes three trips that make up a tenth. In 2023 each has its landing on another row.
    fleets = {2020: (3, 30), 2021: (3, 31), 2022: (2, 10), 2023: (3, 3)}
    rows = [
        (year, f"t{n}", 1, "A", 0 if n < empty else 100 + n)
        for year, (empty, trips) in fleets.items()
        for n in range(trips)
    ]
    rows += [(2023, f"t{n}", 2, "B", 100 + n) for n in range(3)]
    said = trial.load(kind, csv("year,trip,haul,area,kept_all_kg", rows))
    assert "3 of the sector's 30 trips in 2020" in said
    assert warned(trial) == [("nothing-kept", line) for line in (2, 3, 4)]


def test_a_renamed_sector_is_doubted_until_it_is_confirmed(trial):
    def load(rows, options="--replace"):
        return trial.load("survey-estimates", csv(SURVEY, rows), f"{options} --add-codes")

    years = range(2020, 2024)
    load([(y, *row) for y in years for row in (("charter", 1000), ("private", 2000 + y))], "")
    rows = [(2020, "for-hire", 1400), (2020, "private", 2100)]
    # A small new sector, one beside the old, and one that only a close match could tell of.
    honest = [(2021, "shore", 200), (2021, "private", 2100), (2023, "pier", 1400)]
    honest += [(2022, "charter", 1000), (2022, "for-hire", 1000), (2022, "private", 2100)]
    assert "for-hire is new to 2020, and has much the amounts of charter" in load(rows + honest)
    assert warned(trial) == [("code-renamed", None)]
    rows[0] = (2020, "for-hire", 1050)
    load(rows)
    assert warned(trial) == [("code-renamed", None)]
    assert "no longer flagged code-renamed: year 2020, sector for-hire" in load(rows, NOTED)
    assert warned(trial) == []


def test_subareas_that_follow_their_area_are_no_renaming(trial):
    trial.load("areas", "area,parent\nA1,A", "--add-codes")
    trial.load("survey-estimates", "year,area,released\n2020,A,1000\n2020,B,3000")
    trial.load("survey-estimates", "year,area,released\n2020,A1,990\n2020,B,3100", "--replace")
    assert warned(trial) == []


def test_a_cv_or_a_percentage_given_as_a_standard_error_is_doubted(trial):
    # The limit is 10,000 / 200 = 50 fish. A census has none, and a rare fish's is under 1.
    errors = [(10_000, 0.1), (10_000, 12), (10_000, 50), (10_000, 0), (2, 0.9)]
    rows = [(2020, wave, *row) for wave, row in enumerate(errors, 1)]
    trial.load("survey-estimates", csv("year,wave,released,released_se", rows))
    assert warned(trial) == [("se-too-small", 2), ("se-too-small", 3)]


def test_a_note_confirms_unusual_rows_only_if_it_comes_with_no_correction(trial):
    def load(first, options):
        rows = [(2020, "charter", first), (2021, "charter", 11_000), (2022, "charter", 0)]
        return trial.load("survey-estimates", csv(SURVEY, rows), options)

    assert "a --note that says why. That clears far-from-other-seasons." in load(10_000, "")
    assert "Confirmed" not in load(10_500, NOTED)
    assert "Nothing is new" in load(10_500, "--replace")
    assert "1 stored, 2 set aside" in load(10_500, NOTED)
    assert warned(trial) == []
    assert "Nothing is new" in load(10_500, NOTED)
