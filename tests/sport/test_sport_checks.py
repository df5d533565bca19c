"""What the sport kinds refuse, and what they load with a warning."""

import pytest

SURVEY = "year,harvest,catch,released\n"
TRIPS = "year,port,sector,released_circle,released_other,released\n"
LENGTHS = "year,port,sector,length_cm,length_mm\n"


@pytest.mark.parametrize(
    ("kind", "text", "words"),
    [
        ("interviews", TRIPS + "2020,Northport,boat,-1,0,", "released_circle"),
        ("survey-estimates", SURVEY + "2020,-5,10,", "harvest"),
        ("survey-estimates", SURVEY + "2020,11,10,", "above the catch"),
        ("survey-estimates", SURVEY + "2020,,10,11", "above the catch"),
        ("lengths", LENGTHS + "2020,Northport,boat,90,95", "is not 90"),
        ("literature-rates", "species,rate_low,rate_high,citation\nCod,0.2,0.1,Test", "Swap"),
    ],
)
def test_an_impossible_row_is_refused_with_its_line(shared_sport, kind, text, words):
    loads = shared_sport.value("SELECT count(*) FROM loads")
    path = shared_sport.file("bad.csv", text)
    refusal = shared_sport.refused(f"load {kind} --fishery test --add-codes", path)
    assert words in refusal
    assert "line 2" in refusal
    assert shared_sport.value("SELECT count(*) FROM loads") == loads


@pytest.mark.parametrize(
    ("kind", "text", "words"),
    [
        ("interviews", TRIPS + "2020,Northport,,1,0,", "no sector"),
        ("interviews", TRIPS + "2020,Northport,boat,1,1,5", "5 released is not"),
        ("interviews", TRIPS + "2020,Northport,boat,1,,", "only one hook type"),
        (
            "interviews",
            TRIPS + "2019,Northport,boat,4,0,\n" * 30 + "2020,Northport,boat,400,0,",
            "far above any other season",
        ),
        ("survey-estimates", SURVEY + "2020,100,300,50", "is not the catch"),
        ("survey-estimates", SURVEY + "2020,,,", "not as zero"),
        ("survey-estimates", SURVEY + "2018,90,,\n2019,110,,\n2020,1000,,", "90 to 110"),
        ("lengths", LENGTHS + "2020,Northport,boat,,", "not measured"),
        ("lengths", LENGTHS + "2020,Northport,boat,,95", "very short"),
        (
            "lengths",
            LENGTHS + "2019,Northport,boat,90,\n2020,Northport,boat,35,\n" * 30,
            "far from",
        ),
    ],
)
def test_a_doubtful_row_loads_with_a_warning(sport, kind, text, words):
    assert words in sport.load(kind, text).stderr
