"""Files that are sound in themselves, and give a wrong figure: respelled, or cut down."""

from collections import namedtuple

import pytest

from batches import Stored, assume_all

RESPELLED = "new-code:mortality_rate=category D"
LOST, ALL_OBSERVED = "doubtful:rows-lost", "all-trips-observed"
CATEGORIES = {
    2020: ("live", "dead"),
    2021: ("live", "D"),
    2022: ("live", "D"),
    2023: ("live", "live"),
    2024: ("hurt", "dead"),
}
"""Of each year's two observed trips, which discarded 10 and 20 kg."""
Stages = namedtuple("Stages", "said loaded status settled")


@pytest.fixture(scope="module")
def stages(shared_empty, tmp_path_factory):
    ledger = shared_empty.copy_to(tmp_path_factory.mktemp("later"))

    def load(kind, header, rows, options=""):
        file = ledger.file(f"{kind}.csv", "\n".join([header, *rows]))
        ledger.run(f"load {kind} --fishery f --add-codes {options}", file)

    def trips(kind, header, counts, cells, options=""):
        rows = [f"{y},t{n},{cells(y, n)}" for y, count in counts.items() for n in range(count)]
        load(kind, f"year,trip,{header}", rows, options)

    def fleet(counts, options=""):
        trips("fleet-trips", "effort", counts, lambda *_: 5, options)

    def assume(*rates):
        assume_all(ledger, "f", *(f"mortality_rate {rate}" for rate in rates))

    ledger.run("fishery add f --species Made-up --weight-unit kg")
    two = dict.fromkeys(CATEGORIES, 2)
    trips("hauls", "haul", two, lambda *_: 1)
    trips("catches", "category,weight_kg", two, lambda y, n: f"{CATEGORIES[y][n]},{10 + 10 * n}")
    fleet(dict.fromkeys(CATEGORIES, 12) | {2020: 2})
    fleet({2021: 6, 2022: 13, 2023: 6, 2024: 6}, "--replace")
    fleet({2021: 8, 2024: 12}, "--replace")
    fleet({2023: 6}, "--replace --note 'Half of 2023 was of another fleet'")
    pots = "pot_lifts,sublegal,legal_discarded,legal_retained"
    trips("pot-lifts", pots, {2000: 2}, lambda _, n: f"5,{10 + 10 * n},0,50")
    trips("fish-tickets", "pot_lifts", {2000: 2}, lambda *_: 20)
    survey = ["2010,charter,100", "2010,shore,100", "2011,for-hire,100", "2011,shore,100"]
    load("survey-estimates", "year,sector,released", survey)
    assume("0.1", "1 --category dead", "0.3 --sector charter")
    said, loaded = ledger.run("estimate").stderr, Stored(ledger)
    loaded.view(loaded.estimates)
    assume(
        "1 --category D --years 2021", "0.1 --category dead --years 2022", "0.1 --sector for-hire"
    )
    status = ledger.rows("status --year 2022")
    ledger.run("estimate")
    return Stages(said, loaded, status, Stored(ledger))


def new_codes(results, quantity, **where):
    return {flag for flag in results.flags(quantity, **where) if flag.startswith("new-code")}


def test_a_respelled_category_is_flagged_for_as_long_as_it_is_used(stages):
    loaded = stages.loaded
    assert loaded.one("dead_weight", year=2021)["value"] == pytest.approx(8 / 2 * (10 + 20) * 0.1)
    assert new_codes(loaded, "dead_weight", year=2021) == {RESPELLED}
    assert new_codes(loaded, "dead_weight", year=2022) == {RESPELLED}
    assert new_codes(loaded, "discard_weight", year=2021) == set()
    assert "discards assume mortality_rate VALUE --fishery f --category D" in stages.said


@pytest.mark.parametrize("year", [2020, 2023], ids=["before", "none dead"])
def test_a_code_that_was_always_beside_the_other_is_not_flagged(stages, year):
    assert new_codes(stages.loaded, "dead_weight", year=year) == set()


def test_a_new_code_beside_the_old_is_flagged_since_a_year_may_have_both_spellings(stages):
    flags = new_codes(stages.loaded, "dead_weight", year=2024)
    assert flags == {"new-code:mortality_rate=category hurt"}


def test_a_surveys_respelled_sector_is_flagged_and_so_is_its_total(stages):
    found = {
        row["sector"]: "=sector for-hire" in (row["flags"] or "")
        for row in stages.loaded.all("dead_count", year=2011)
    }
    assert found == {"for-hire": True, "shore": False, None: True}


def test_an_entry_for_the_new_code_settles_it_even_with_the_general_value(stages):
    settled = stages.settled
    assert settled.one("dead_weight", year=2021)["value"] == pytest.approx(8 / 2 * (10 * 0.1 + 20))
    assert new_codes(settled, "dead_weight", year=2021) == set()
    assert new_codes(settled, "dead_count", year=2011, sector="for-hire") == set()


def test_so_does_giving_the_old_code_the_general_value_and_status_says_so(stages):
    assert any("= 0.1 (category dead, 2022)" in row["detail"] for row in stages.status)
    assert new_codes(stages.settled, "dead_weight", year=2022) == set()


@pytest.mark.parametrize(
    ("year", "trips", "flags"),
    [
        pytest.param(2020, 2, {ALL_OBSERVED}, id="cut from the first"),
        pytest.param(2021, 8, {LOST}, id="cut, then amended"),
        pytest.param(2022, 13, set(), id="another year of the cut file"),
        pytest.param(2023, 6, set(), id="cut and confirmed"),
        pytest.param(2024, 12, set(), id="cut, then restored"),
    ],
)
def test_a_fleets_figure_says_whether_its_trips_may_be_cut(stages, year, trips, flags):
    value = stages.loaded.one("discard_weight", year=year)["value"]
    assert value == pytest.approx((10 + 20) / 2 * trips)
    assert stages.loaded.flags("discard_weight", year=year) & {LOST, ALL_OBSERVED} == flags


def test_tickets_of_only_the_observed_trips_are_flagged(stages):
    lnr = {"year": 2000, "method": "lnr"}
    assert stages.loaded.one("discards", **lnr)["value"] == pytest.approx((10 + 20) / 10 * 40)
    assert ALL_OBSERVED in stages.loaded.flags("discards", **lnr)
