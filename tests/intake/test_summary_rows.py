"""Averages, rounded totals and subtotals in made-up files, and records that resemble them."""

from pathlib import Path

import pytest

CASES = Path(__file__).parent / "rows"
TICKETS = (
    "year,vessel,trip,pot_lifts,retained\n2030,Auk,1,121,1513\n2030,Brant,1,93,982\n"
    "2030,Dunlin,1,62,604\n"
)
"""The sums are 276 and 3,099, and the means 92 and 1,033."""
DAYS = (
    "year,date,area,sector,released\n2021,2021-07-01,A,charter,{}\n2021,2021-07-02,A,charter,{}\n"
)


def landed(intake):
    return intake.rows("SELECT sum(retained) FROM fish_tickets")[0][0]


def warnings(intake):
    return intake.rows("SELECT code, line FROM warnings WHERE code LIKE '%total' ORDER BY ALL")


def test_a_total_and_an_average_are_set_aside(trial, either_splitter):
    trial.load("fish-tickets", CASES / "average-row.csv")
    assert landed(trial) == 1510 + 980 + 600
    assert trial.set_aside() == {"total or subtotal": 1, "average or other statistic": 1}


@pytest.mark.parametrize(
    "rows",
    [
        "2030,MEAN,,92,1033\n2030,Avg.,,92,1033\n2030,Average per trip,,92,1033\n3-yr avg,,,9,9",
        "2030,Min,,62,604\n2030,Max,,121,1513\n2030,Median,,93,982\n2030,Count,,3,3",
        "2030,Total landed,,276,3100",
        "2030,Fleet (total),,280,3100\n2030,Sum of trips,,276,3099",
    ],
)
def test_summaries_by_other_names_are_set_aside(trial, rows):
    trial.load("fish-tickets", TICKETS + rows)
    assert landed(trial) == 3099


def test_a_spreadsheets_averages_for_each_vessel_are_set_aside(trial):
    rows = "2030,Auk,1,70,1000\n2030,Auk,2,50,510\n2030,Auk Average,,60,755\n"
    rows += "2030,Brant,1,90,980\n2030,Brant Average,,90,980\n2030,Grand Average,,70,830"
    trial.load("fish-tickets", "year,vessel,trip,pot_lifts,retained\n" + rows)
    assert landed(trial) == 1000 + 510 + 980


def test_boats_named_like_statistics_are_records(trial):
    rows = "2030,Mean Machine,1,5,50\n2030,Lean and Mean,1,7,70\n2030,Max,1,121,1513"
    trial.load("fish-tickets", TICKETS + rows)
    assert (landed(trial), warnings(trial)) == (3099 + 50 + 70 + 1513, [])


@pytest.mark.parametrize(
    ("kind", "name", "lines"),
    [
        ("fish-tickets", "rounded-total.csv", "line 5, trip"),
        ("fish-tickets", "vessel-subtotals.csv", "lines 4, 6, 8, trip"),
        ("encounters", "undated-total.csv", "line 6, date"),
    ],
)
def test_unlabelled_totals_stop_the_load(trial, kind, name, lines):
    message = trial.refused(kind, CASES / name, "--add-codes")
    assert f"{lines}: the row's figures are the sums of other rows'" in message


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("2030,,,92,1033", "line 5, trip: the row's figures are the averages"),
        ("2030,,,276,3100", "line 5, trip: the row's figures are the sums"),
        ("2030,Fleet,,276,3099", "line 5, vessel: the row's figures are the sums"),
        ("2030,,,11,17\n2030,,,287,3116", "line 6, trip: the row's figures are the sums"),
        ("2030,Auk,,121,1513\n2030,Brant,,93,982\n2030,,,276,3099", "3 errors (unlabelled-total)"),
    ],
)
def test_other_unlabelled_summaries_stop_the_load(trial, rows, words):
    assert words in trial.refused("fish-tickets", TICKETS + rows)


@pytest.mark.parametrize("step", [100, 1000])
def test_a_round_total_stops_the_load_too(trial, step):
    text = DAYS.format(step, 2 * step) + f"2021,,A,charter,{3 * step}"
    assert "(unlabelled-total)" in trial.refused("encounters", text)


@pytest.mark.parametrize("order", [1, -1])
def test_a_tally_and_its_records_are_not_both_stored(intake, order):
    first, second = [CASES / "tally.csv", CASES / "tally-in-detail.csv"][::order]
    intake.load("fish-tickets", first)
    assert "are the sums of" in intake.refused("fish-tickets", second, "--append")
    intake.load("fish-tickets", second, "--replace")
    assert landed(intake) == 3000


def test_records_that_may_be_part_of_a_stored_tally_are_doubted(trial):
    trial.load("fish-tickets", "year,pot_lifts,retained\n2030,400,4400")
    assert "may include those of rows in this file" in trial.load(
        "fish-tickets", TICKETS, "--append"
    )
    assert warnings(trial) == [("possible-total", None)]


def test_a_tally_of_the_unobserved_vessels_is_no_total_of_the_observed(trial):
    rows = "2030,Auk,1,121,1513,yes\n2030,Brant,1,93,982,yes\n2030,,,214,2495,no"
    trial.load("fish-tickets", "year,vessel,trip,pot_lifts,retained,observed\n" + rows)
    assert landed(trial) == 2 * 2495


@pytest.mark.parametrize(
    ("kind", "text", "expected"),
    [
        ("fish-tickets", TICKETS + "2030,Eider,1,276,3099", []),
        ("fish-tickets", TICKETS + "2030,,,14,130", []),
        ("fish-tickets", TICKETS + "2030,,,276,3400", [("possible-total", 5)]),
        ("fish-tickets", TICKETS + "2030,Others,,276,3099", [("possible-total", 5)]),
        ("encounters", DAYS.format(2, 3) + "2021,,A,charter,5", [("possible-total", 4)]),
        ("encounters", DAYS.format(217, 384) + "2021,2021-07-03,A,charter,601", []),
        (
            "survey-estimates",
            "year,sector,released\n2021,charter,317\n2021,All,1000",
            [("possible-total", 3)],
        ),
        ("survey-estimates", "year,sector,catch\n2021,charter,317\n2021,private,9\n2021,,326", []),
    ],
)
def test_a_row_that_may_be_a_record_is_stored_and_any_doubt_is_told(trial, kind, text, expected):
    trial.load(kind, text, "--add-codes")
    assert (trial.set_aside(), warnings(trial)) == ({}, expected)


def by_year(header, *files):
    """One file, with each of these in a year of its own. Rows are parted by spaces."""
    rows = [f"{year},{row}" for year, text in enumerate(files, 2001) for row in text.split()]
    return "\n".join([f"year,{header}", *rows])


def doubted(fishery):
    return [row for row in fishery.rows("load_warnings", "code, line") if row[0] != "blank-code"]


def test_a_total_under_an_ordinary_label_of_any_column_is_doubted(fishery):
    coho = fishery("Coho")
    text = by_year(
        "area,gear,wave,released",
        "N,rod,,1013 N,hand,,512 N,Gears,,1525 S,rod,,313 S,hand,,112 S,Gears,,425",
        "N,,3,1013 N,,4,512 S,,3,313 S,,4,113 Region,,,1951",
        "N,,,1000 S,,,500 Statewide,,,1500",
        # Stated wholes, crossing totals, and round figures that agree by chance.
        "N,,3,1013 N,,4,512 N,,,1525 S,,,77 ,,,1602",
        "N,,,1525 ,rod,,1013 ,hand,,512",
        "N,,,100 S,,,200 W,,,300",
    )
    coho.load("survey-estimates", text, "--dimension gear")
    assert doubted(coho) == [("possible-total", line) for line in (4, 7, 12, 15)]


def test_small_totals_are_doubted_where_one_label_always_has_them(fishery):
    coho = fishery("Coho")
    years = [f"5,s,legal,{n} 5,s,small,7 5,s,sizes,{n + 7}" for n in (2, 4, 5, 9)]
    coho.load("encounters", by_year("area,sector,size_class,released", *years))
    assert doubted(coho) == [("possible-total", line) for line in (4, 7, 10, 13)]


@pytest.mark.parametrize(("order", "line"), [(1, 2), (-1, None)])
def test_a_total_and_its_parts_are_doubted_when_they_come_in_two_files(fishery, order, line):
    coho = fishery("Coho")
    for rows in ["N,1013 S,512", "State,1525"][::order]:
        coho.load("survey-estimates", by_year("area,released", rows))
    assert doubted(coho) == [("possible-total", line)]


def test_a_repeated_tally_is_doubted_and_small_records_that_are_alike_are_not(fishery):
    coho = fishery("Coho")
    days = "date,area,sector,released\n2024-07-01,5,s,{}\n" + "2024-07-02,5,s,3\n" * 2
    coho.load("encounters", days.format(57))
    coho.load("encounters", days.format(1).replace("07-01", "07-02"), "--replace")
    fates = "study,condition,outcome,hours,count\n" + "t,good,died,5,2\nt,good,alive,9,90\n" * 2
    coho.load("fates", fates)
    assert doubted(coho) == [("repeated-line", line) for line in (3, 3, 4, 5)]


def test_one_of_many_small_records_can_equal_a_sum(trial):
    rows = [
        f"2030,{trip},{pot},{count}"
        for trip in range(1, 40)
        for pot, count in (("1", 20 + trip), ("2", 30), ("", 51 if trip == 1 else 4))
    ]
    trial.load("pot-lifts", "\n".join(["year,trip,pot,sublegal", *rows]))
    assert trial.rows("SELECT count(*) FROM observer_pot_lifts") == [(3 * 39,)]


def test_trips_of_no_sector_can_resemble_others_or_their_mean(trial):
    limits = [f"2030,2030-07-0{day},Homer,{s},6" for day in range(1, 8) for s in ("charter", "")]
    skewed = [f"2030,2030-08-01,Homer,charter,{kept}" for kept in [0] * 40 + [45]]
    rows = ["year,date,port,sector,kept", *limits, *skewed, "2030,2030-08-01,Homer,,1"]
    trial.load("interviews", "\n".join(rows))
    assert (trial.rows("SELECT sum(kept) FROM hook_interviews"), warnings(trial)) == (
        [(14 * 6 + 45 + 1,)],
        [],
    )


def test_a_trips_total_under_the_enclosing_area_stops_the_load(intake):
    intake.load("areas", "area,parent\nR,\nA,R\nB,R\nC,")
    rows = "2030,A,Auk,1,1513\n2030,B,Auk,1,982\n2030,C,Auk,1,604\n2030,R,Auk,1,2495"
    message = intake.refused("fish-tickets", "year,area,vessel,trip,retained\n" + rows)
    assert "line 5, area: the row's figures are the sums" in message


def test_tallies_that_span_years_and_so_share_no_label_load(trial):
    trial.load("condition-counts", "program,condition,count\np,good,30\np,poor,4", "--add-codes")
    assert trial.rows("SELECT sum(count) FROM condition_counts") == [(34,)]


def test_a_word_that_the_layout_speaks_of_is_no_summary(trial):
    layout = trial.path(
        'kind = "fish-tickets"\n[[set_aside]]\ncolumn = "basis"\nnone_of = ["Average"]\n'
        'reason = "weighed another way"',
        "basis.toml",
    )
    text = "basis,year,area,retained\nAverage,2030,,17\nScale,2030,A,5"
    trial.load("fish-tickets", text, f"--layout {layout.as_posix()}")
    assert (landed(trial), trial.set_aside()) == (17, {"weighed another way": 1})
