"""observer-expansion on made-up data that can be worked by hand."""

import math

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from pytest import approx

COUNTS = "pot_lifts,sublegal,legal_discarded,legal_retained"
# 10 pots, with 40 crab (60 lb) discarded and 50 (150 lb) kept.
TRIPS = f"""year,vessel,trip,{COUNTS},discarded_lb,retained_lb
    2020,Ann,1,2,4,2,10,9,30
    2020,Ann,2,3,12,3,10,21,33
    2020,Bea,1,5,14,5,30,30,87"""
# 100 pots and 400 crab (1,200 lb); Ann and Bea have 40 pots and 200 crab (640 lb).
TICKETS = """year,vessel,trip,pot_lifts,retained,retained_lb
    2020,Ann,1,10,50,160
    2020,Ann,2,10,50,160
    2020,Bea,1,20,100,320
    2020,Cat,1,20,60,160
    2020,Cat,2,20,70,200
    2020,Dee,1,20,70,200"""
FLEET = "year,pot_lifts,retained,retained_lb\n2020,100,400,1200"
CLASSES = "size_mm,weight_lb\n60,1\n80,2\n100,4"


def estimated(crab, pots=TRIPS, tickets=TICKETS, mortality="0.5"):
    crab.load("pot-lifts", pots)
    crab.load("fish-tickets", tickets)
    if mortality:
        crab.assume(f"handling_mortality {mortality}")
    return crab.estimate("observer-expansion")


def test_ten_methods_with_vessels_joined_to_tickets(crab):
    estimated(crab)
    discards = {"lnr": 4 * 100, "lnr2": 4 / 5 * 400, "sub": 9 * 100 - 400}
    discards |= {"sub2": (9 / 5 - 1) * 400, "ratio": 40 / 50 * 400}
    pounds = {"lnr-lb": 6 * 100, "lnr2-lb": 6 / 16 * 1200, "sub-lb": 21 * 100 - 1200}
    pounds |= {"sub2-lb": (21 / 16 - 1) * 1200, "ratio-lb": 60 / 150 * 1200}
    pounds |= {method: 1.5 * count for method, count in discards.items()}
    assert crab.by_method("discards") == approx(discards)
    assert crab.by_method("dead_weight") == approx({m: lb / 2 for m, lb in pounds.items()})
    coverage = {row["category"]: row["value"] for row in crab.rows(quantity="observer_coverage")}
    assert coverage == approx({"pot_lifts": 10 / 100, "trips": 3 / 6})
    for row in crab.rows(quantity="dead_weight"):
        assert row["lower"] < row["value"] < row["upper"]
        assert "exact:handling_mortality" in row["flags"]
    assert not any(name in str(crab.rows("estimate_details")) for name in ("Ann", "Bea"))


def test_errors_count_trips_and_include_the_mean_weight_and_the_rate(crab):
    estimated(crab, mortality="0.5 --se 0.1")
    # Residuals y - Rx by trip: crab a pot -2, 3, -1; crab a kept crab -2, 7, -5; lb a pot -3, 3, 0.
    scale = (1 - 3 / 6) * 3 / 2
    errors = crab.by_method("discards", "se")
    assert errors["lnr"] == approx(100 / 10 * math.sqrt(scale * 14))
    assert errors["ratio"] == approx(400 / 50 * math.sqrt(scale * 78))
    dead = math.hypot(0.5 * 100 / 10 * math.sqrt(scale * 18), 0.1 * 600)
    errors = crab.by_method("dead_weight", "se")
    assert [errors["lnr"], errors["lnr-lb"]] == approx([dead, dead])


def test_the_bootstrap_follows_the_seed_and_not_the_order_of_rows(new_fishery):
    first, second = new_fishery(), new_fishery()
    header, *rows = TRIPS.splitlines()
    estimated(first)
    estimated(second, "\n".join([header, *reversed(rows)]))
    before = first.by_method("discards", "se")
    assert second.by_method("discards", "se") == before
    second.assume("random_seed 2")
    second.estimate("observer-expansion")
    after = second.by_method("discards", "se")
    assert (after["lnr"] == before["lnr"], after["sub"] == before["sub"]) == (True, False)


def test_the_observed_column_beats_the_join(crab):
    marks = [",observed", ",no", ",no", ",", ",yes", ",yes", ","]
    tickets = [line + mark for line, mark in zip(TICKETS.splitlines(), marks, strict=True)]
    estimated(crab, tickets="\n".join(tickets))
    assert crab.one("observed_vessel_cpue")["value"] == approx((100 + 60 + 70) / 60)


def test_the_join_ignores_letter_case_and_how_a_number_is_written(crab):
    tickets = TICKETS.replace("Ann", "ANN").replace("Bea", "111.0")
    estimated(crab, TRIPS.replace("Bea", "00111"), tickets)
    assert crab.one("observed_vessel_cpue_lb")["value"] == 640 / 40
    assert crab.one("discards", "lnr2")["flags"] == crab.one("discards", "lnr")["flags"]


def test_an_observed_vessel_without_tickets_is_flagged(crab):
    assert "spelled alike" in estimated(crab, tickets=TICKETS.replace("Bea", "Bee"))
    assert "observed-vessel-without-tickets" in crab.one("discards", "lnr2")["flags"]


def test_a_method_that_lacks_an_input_is_skipped_and_the_rest_run(crab):
    said = estimated(crab, tickets=FLEET, mortality=None)
    assert set(crab.by_method("discards")) == {"lnr", "sub", "ratio"}
    assert "observed vessel. Not estimated: lnr2, sub2, lnr2-lb, sub2-lb." in said
    assert "discards assume handling_mortality" in said
    assert not crab.rows(quantity="dead_count")
    assert "no-fpc" in crab.one("discards", "lnr")["flags"]


def test_without_tickets_there_are_observed_rates_and_no_expansion(crab):
    crab.load("pot-lifts", TRIPS)
    assert "There are no fish tickets" in crab.estimate()
    assert crab.one("discard_cpue")["value"] == 4
    assert not crab.rows("annual_discards")


def test_blank_effort_on_a_ticket_is_unknown_not_zero(crab):
    said = estimated(crab, tickets=TICKETS + "\n2020,Eve,1,,100,300")
    assert "blank pot_lifts" in said
    assert crab.by_method("discards") == approx({"lnr2": 400, "sub2": 400, "ratio": 400})


def test_a_pot_with_a_blank_count_leaves_both_sides_of_the_rate(crab):
    pots = f"year,{COUNTS},legal_unsorted\n2020,10,30,10,50,0\n2020,7,3,,,0"
    assert "7 of 17 observed pots" in estimated(crab, pots, FLEET)
    lnr = crab.one("discards", "lnr")
    assert (lnr["value"], lnr["flags"]) == (400, "excludes:incomplete-pots, no-se:tally")


def test_unsorted_legal_crab_leave_only_the_subtractions(crab):
    said = estimated(crab, f"year,{COUNTS},legal_unsorted\n2020,5,9,1,20,\n2020,5,20,,,40")
    assert crab.by_method("discards") == approx({"sub": 90 / 10 * 100 - 400})
    assert "only the subtraction methods apply" in said


def test_sizes_weigh_the_males_where_no_pounds_were_recorded(crab):
    crab.load("size-classes", CLASSES)
    crab.load(
        "crab-sizes",
        """year,sex,fate,size_mm,count
        2020,male,discarded,79.5,3
        2020,male,discarded,80,1
        2020,male,discarded,20,1
        2020,female,discarded,90,50
        2020,male,retained,130,2""",
    )
    estimated(crab, f"year,{COUNTS}\n2020,10,30,10,50", FLEET)
    dead = crab.by_method("dead_weight")
    assert dead["lnr"] == dead["lnr-lb"] == approx(0.5 * 400 * 1.25)
    assert dead["ratio-lb"] == approx(0.5 * (40 * 1.25) / (50 * 4) * 1200)
    assert crab.one("size_proportion", category="discarded 60 mm")["value"] == 0.75
    assert "excludes:below-first-class" in crab.one("dead_weight", "lnr")["flags"]


def test_a_years_own_size_classes_beat_the_general_ones(crab):
    crab.load("size-classes", CLASSES)
    crab.load("size-classes", "year,size_mm,weight_lb\n2020,60,3\n2021,60,9")
    crab.load("crab-sizes", "year,fate,size_mm\n2020,discarded,70")
    estimated(crab, f"year,{COUNTS}\n2020,10,30,10,50", FLEET)
    assert crab.one("mean_weight")["value"] == 3


def test_unweighed_pots_take_the_mean_weight_of_the_rest(crab):
    estimated(crab, f"year,{COUNTS},discarded_lb\n2020,4,10,0,9,20\n2020,6,30,0,9,", FLEET)
    assert crab.one("discard_weight", "lnr-lb")["value"] == approx((20 + 30 * 2) / 10 * 100)


def test_seeing_no_discards_gives_zero_without_limits(crab):
    estimated(crab, f"year,trip,{COUNTS},discarded_lb\n2020,1,4,0,0,9,0\n2020,2,6,0,0,9,0")
    dead = crab.one("dead_weight", "lnr")
    assert (dead["value"], dead["upper"]) == (0, None)
    assert "none-observed" in dead["flags"]


@pytest.mark.parametrize(("sampled", "is_census"), [(10, True), (2, False)])
def test_observing_every_trip_is_a_census_only_if_every_pot_was_sampled(crab, sampled, is_census):
    pots = f"year,trip,{COUNTS}\n2020,1,{sampled},5,0,9\n2020,2,{sampled},9,0,9"
    estimated(crab, pots, "year,trip,pot_lifts\n2020,1,10\n2020,2,10")
    assert (crab.one("discards", "lnr")["se"] == 0) == is_census


POT = st.tuples(st.integers(1, 40), st.integers(0, 9), st.integers(1, 40), st.floats(0.5, 3))


@settings(max_examples=2, phases=[Phase.generate])
@given(st.lists(st.lists(POT, min_size=2, max_size=12), min_size=6, max_size=6))
def test_splitting_a_tally_into_single_pots_changes_no_point_estimate(new_fishery, seasons):
    single, tallies, tickets = [], [], []
    for year, pots in enumerate(seasons, 2001):
        rows = [(1, s, d, r, (s + d) * lb, r * (lb + 1)) for s, d, r, lb in pots]
        single += [(year, number % 3, *row) for number, row in enumerate(rows)]
        tallies.append((year, "", *map(sum, zip(*rows, strict=True))))
        tickets += [f"{year},50,700,2000,yes", f"{year},90,800,2500,no"]
    results = []
    for rows in (single, tallies):
        crab = new_fishery()
        lines = [f"year,trip,{COUNTS},discarded_lb,retained_lb"]
        lines += [",".join(map(str, row)) for row in rows]
        header = "year,pot_lifts,retained,retained_lb,observed"
        estimated(crab, "\n".join(lines), "\n".join([header, *tickets]))
        key = ("year", "method", "category", "quantity")
        results.append({tuple(row[name] for name in key): row["value"] for row in crab.rows()})
    assert sum(key[-1] == "dead_weight" for key in results[0]) == 10 * len(seasons)
    assert results[0] == approx(results[1], rel=1e-9, abs=1e-6)
