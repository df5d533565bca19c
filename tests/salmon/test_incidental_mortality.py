"""Deaths from encounters. All the encounters here are made up, but for the reference file's."""

import math
from itertools import product

import pytest

from batches import Batch, Stored, assume_all, together

HEADER = "area,sector,hook,size_class,mark,retained,released\n"
CHINOOK = "pacific-chinook"


@pytest.fixture(scope="module")
def outcomes(request, shared_chinook, tmp_path_factory):
    ledger = shared_chinook.copy_to(tmp_path_factory.mktemp("together"))
    return Batch(ledger, CHINOOK, "year").outcomes(request.module.__name__)


def load(ledger, rows, fishery=CHINOOK, options=""):
    file = ledger.file("encounters.csv", f"year,{HEADER}{rows}")
    ledger.run(f"load encounters --fishery {fishery} --add-codes {options}", file)


def caught(year, *rows):
    year.load("encounters", HEADER + "\n".join(rows))


def results(found, quantity, column="value"):
    return {
        " ".join(filter(None, [row["area"], row["sector"], row["category"]])): row[column]
        for row in found.all(quantity, estimator="incidental-mortality")
    }


@together
def test_dropoff_applies_to_all_fish_at_the_boat_and_release_mortality_to_those_released(year):
    caught(year, "SEAK,troll,barbed,legal,,1000,100.5", "SEAK,troll,barbed,sublegal,,0,400")
    yield
    legal = "SEAK troll barbed, legal"
    assert results(year, "release_deaths")[legal] == pytest.approx(100.5 * 0.211)
    assert results(year, "dropoff_deaths")[legal] == pytest.approx(1100.5 * 0.008)
    dead = 100.5 * 0.211 + 400 * 0.255 + 1500.5 * 0.008
    assert results(year, "dead_count")["SEAK troll"] == pytest.approx(dead)
    [annual] = year.view("annual_discards")
    assert (annual["released"], annual["dead_count"]) == pytest.approx((500.5, dead))


@together
def test_every_stratum_takes_the_report_s_own_rate_or_its_fallback(year):
    areas = ["SEAK", "oregon", "puget-sound", "fraser-river", "washington-coast", "columbia-river"]
    troll = {"barbed": (0.211, 0.255, 0.017), "barbless": (0.185, 0.22, 0.016)}
    own_troll = {("SEAK", "barbed"): 0.008, ("oregon", "barbless"): 0.025}
    sport = {"SEAK": 0.036, "puget-sound": 0.145, "oregon": 0.027}
    gillnet = dict(zip(areas, (0.02, None, 0.08, 0.08, 0.02, 0.03), strict=True))
    seine = {"": 0.72, "small": 0.858, "medium": 0.735, "large": 0.51}
    rates = {}
    for area, hook in product(areas, troll):
        for size, rate in zip(("legal", "sublegal"), troll[hook], strict=False):
            rates[area, "troll", hook, size] = (rate, own_troll.get((area, hook), troll[hook][2]))
        for size, rate in (("", 0.123), ("sublegal", 0.123), ("small", 0.322)):
            rates[area, "sport", hook, size] = (rate, sport.get(area, 0.069))
        rates[area, "gillnet", "", ""] = (0.9, gillnet[area])
        rates |= {(area, "seine", "", size): (rate, 0) for size, rate in seine.items()}
    caught(year, *(f"{','.join(stratum)},marked,0,1" for stratum in rates))
    yield
    release, dropoff = results(year, "release_deaths"), results(year, "dropoff_deaths")
    for (area, sector, *parts), expected in rates.items():
        label = f"{area} {sector} {', '.join([*filter(None, parts), 'marked'])}"
        assert (release[label], dropoff.get(label)) == expected


@together
def test_a_stratum_with_no_rate_is_reported_and_leaves_no_total(year):
    caught(
        year, "SEAK,troll,barbed,legal,,10,10", "SEAK,troll,,legal,,10,10", "SEAK,sport,,,,10,10"
    )
    messages = yield
    assert "(SEAK troll legal): No mortality_rate applies" in messages
    assert (
        "discards assume mortality_rate VALUE --fishery pacific-chinook --sector troll" in messages
    )
    assert set(results(year, "dead_count")) == {"SEAK troll barbed, legal", "SEAK sport"}
    [annual] = [row for row in year.view("annual_discards") if row["sector"] == "troll"]
    assert (annual["released"], annual["dead_count"]) == (20, None)


@together
def test_a_blank_count_is_unknown_and_not_zero(year):
    caught(year, "SEAK,sport,,,,,100", "SEAK,sport,,,,5,100")
    assert "retained is blank" in (yield)
    assert results(year, "release_deaths") == pytest.approx({"SEAK sport": 200 * 0.123})
    assert results(year, "dead_count") == {}


@together
def test_sport_mortality_is_weighted_for_small_fish(year):
    caught(year, "SEAK,sport,,,,0,100", "oregon,sport,,legal,,0,100")
    year.assume("small_fish_share 0.1 --sector sport")
    assert "not applied to rows that have one" in (yield)
    deaths = results(year, "release_deaths")
    assert deaths["SEAK sport"] == pytest.approx(90 * 0.123 + 10 * 0.322)
    assert deaths["oregon sport legal"] == pytest.approx(100 * 0.123)


def test_small_fish_are_known_in_any_letter_case(coho):
    load(coho, "2024,A,Sport,,,,0,100\n2024,A,Sport,,Small,,0,10", "coho")
    rates = ("mortality_rate 0.1", "mortality_rate 0.3 --where size_class=small")
    assume_all(coho, "coho", *rates, "small_fish_share 0.2 --sector sport")
    assert "small_fish_share" not in coho.run("estimate").stderr
    assert results(Stored(coho), "release_deaths")["A Sport"] == pytest.approx(80 * 0.1 + 30 * 0.3)


@together
def test_naming_the_class_that_holds_the_small_fish_ends_the_warning(year):
    caught(year, "SEAK,sport,,legal,,0,100", "SEAK,sport,,sublegal,,0,100")
    year.assume("small_fish_share 0.1 --sector sport")
    year.assume("small_fish_share 0.2 --sector sport --where size_class=sublegal")
    assert "small_fish_share" not in (yield)
    deaths = results(year, "release_deaths")
    assert deaths["SEAK sport"] == pytest.approx(180 * 0.123 + 20 * 0.322)


@together
def test_a_share_of_small_fish_needs_a_rate_stated_for_them(year):
    caught(year, "SEAK,gillnet,,,,0,100")
    year.assume("small_fish_share 0.1 --sector gillnet")
    assert "--where size_class=small" in (yield)
    assert results(year, "release_deaths") == {}


@together
def test_seine_delayed_mortality_is_weighted_for_mature_fish(year):
    caught(year, "SEAK,seine,,large,,0,100")
    year.assume("mature_share 0.4 --sector seine")
    yield
    expected = 100 * (0.28 + 0.6 * 0.23 + 0.4 * 0.011)
    assert results(year, "release_deaths")["SEAK seine large"] == pytest.approx(expected)


def test_a_seines_rate_must_hold_the_delayed_mortality_that_is_weighted(chinook):
    load(chinook, "2024,SEAK,seine,,large,,0,100")
    low = "mortality_rate 0.1 --sector seine --where size_class=large"
    assume_all(chinook, CHINOOK, "mature_share 0.4 --sector seine", low)
    assert "must be a part of mortality_rate" in chinook.refused("estimate")


@together
def test_an_area_with_rows_of_its_own_is_not_counted_again_through_its_subareas(year):
    areas = year.ledger.file("areas.csv", "area,parent\nsitka,SEAK")
    year.ledger.run("load areas --fishery pacific-chinook", areas)
    caught(year, "SEAK,sport,,,,0,100", "sitka,sport,,,,0,40", "oregon,sport,,,,0,7")
    yield
    assert results(year, "dropoff_deaths")["sitka sport"] == pytest.approx(40 * 0.036)
    assert results(year, "released", "flags")["sitka sport"] == "counted-in:SEAK"
    assert results(year, "released")[""] == 107
    assert sum(row["released"] for row in year.view("annual_discards")) == 107


@together
def test_the_error_of_one_rate_adds_in_full_across_the_strata_that_share_it(year):
    caught(year, "a,sport,,,marked,100,300", "a,sport,,,unmarked,0,600")
    year.assume("mortality_rate 0.1 --se 0.02 --sector sport")
    year.assume("dropoff_rate 0.05 --sector sport")
    yield
    assert results(year, "dead_count", "se")["a sport"] == pytest.approx(900 * 0.02)
    assert "exact:dropoff_rate" in results(year, "dead_count", "flags")["a sport"]
    assert results(year, "dropoff_deaths", "se")["a sport"] is None


@together
def test_the_errors_of_two_rates_are_independent(year):
    caught(year, "a,sport,,,marked,100,300", "a,sport,,,unmarked,0,600")
    year.assume("mortality_rate 0.1 --se 0.02 --sector sport")
    year.assume("dropoff_rate 0.05 --se 0.01 --sector sport")
    yield
    upper = 140 + 1.959964 * math.hypot(18, 10)
    assert results(year, "dead_count", "upper")["a sport"] == pytest.approx(upper)


@together
def test_an_adopted_rate_brings_its_sources_and_cautions_to_the_total(year):
    caught(year, "SEAK,sport,,,marked,0,100")
    derived = year.ledger.value(
        "SELECT estimate_id FROM derived_rates WHERE sector = 'sport' AND area = 'SEAK'"
    )
    year.assume(f"dropoff_rate --from-estimate {derived} --area SEAK --sector sport")
    yield
    dead = year.one("dead_count", area="SEAK", category=None)
    assert "substitute:escape_rate=average" in dead["flags"]
    files = year.ledger.sql(f"FROM estimate_sources WHERE estimate_id = {dead['estimate_id']}")
    expected = {("encounters", "batch.csv"), ("dropoff-studies", "dropoff-studies.csv")}
    assert expected <= {(row["kind"], row["file_name"]) for row in files}


def test_a_change_to_one_year_leaves_the_others_alone(chinook):
    load(chinook, "2023,SEAK,sport,,,,1,1\n2024,SEAK,sport,,,,1,1")
    chinook.run("estimate")
    load(chinook, "2024,SEAK,sport,,,,1,2", options="--replace")
    assert [(row["year"], row["version"]) for row in chinook.rows("estimate")] == [(2024, 2)]


def estimate_coho(coho, file):
    coho.run("load encounters --fishery coho --add-codes", file)
    assume_all(coho, "coho", "mortality_rate 0.123", "dropoff_rate 0.145")
    coho.run("estimate --year 2015")
    return Stored(coho)


def test_the_daily_creel_layout_gives_a_row_for_each_mark(coho):
    columns = ",".join(
        f'"Coho_104_{name}"'
        for name in ("AD_ret", "UK_ret", "UM_rel", "AD_rel", "UK_rel", "UM_ret")
    )
    text = f"""
        "","study_code","area","date",{columns},"source"
        "1","1","05",2015-07-01,1.5,2,4,8,16,32,"CREEL"
        "2","1","05",2015-07-02,100,0,200,0,0,0,"CREEL"
        """
    found = estimate_coho(coho, coho.file("creel.csv", text))
    labels = [f"05 sport {mark}" for mark in ("marked", "unmarked", "mark unknown")]
    assert [results(found, "retained")[label] for label in labels] == [101.5, 32, 2]
    assert [results(found, "released")[label] for label in labels] == [8, 204, 16]


def test_the_coho_exercise_needs_only_the_file_and_two_rates(coho, reference):
    found = estimate_coho(coho, reference / "field-data/salmon/daily_coho_intensive.csv")
    assert results(found, "release_deaths")["05 sport"] == pytest.approx(4328.657, rel=1e-6)
    assert results(found, "dropoff_deaths")["05 sport"] == pytest.approx(9262.658, rel=1e-6)
