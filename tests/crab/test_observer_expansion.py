"""observer-expansion on made-up data that can be worked by hand."""

import math
import random

import pytest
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


TALLY = f"year,{COUNTS}\n2020,10,30,10,50"
SIZES = """year,sex,fate,size_mm,count
    2020,male,discarded,79.5,3
    2020,male,discarded,80,1
    2020,male,discarded,20,1
    2020,female,discarded,90,50
    2020,male,retained,130,2"""


def singly_and_tallied(draw):
    rows = []
    for _ in range(draw.randint(2, 12)):
        small, legal, kept = draw.randint(1, 40), draw.randint(0, 9), draw.randint(1, 40)
        each = draw.uniform(0.5, 3)
        rows.append((1, small, legal, kept, (small + legal) * each, kept * (each + 1)))
    forms = {
        "single": [(at % 3, *row) for at, row in enumerate(rows)],
        "tally": [("", *map(sum, zip(*rows, strict=True)))],
    }
    header = f"trip,{COUNTS},discarded_lb,retained_lb"
    for form, own in forms.items():
        yield form, "\n".join([header, *(",".join(map(str, row)) for row in own)])


@pytest.fixture(scope="module")
def cases(new_seasons):
    seasons = new_seasons("handling_mortality 0.5")
    seasons.fishery.load("size-classes", CLASSES)
    add, (header, *rows) = seasons.add, TRIPS.splitlines()
    marks = [",observed", ",no", ",no", ",", ",yes", ",yes", ","]
    add("joined", TRIPS, TICKETS)
    add("uncertain rate", TRIPS, TICKETS, "handling_mortality 0.5 --se 0.1")
    add("reversed", "\n".join([header, *reversed(rows)]), TICKETS, "random_seed 2")
    add("marked", TRIPS, "\n".join(map(str.__add__, TICKETS.splitlines(), marks)))
    add(
        "respelled",
        TRIPS.replace("Bea", "00111"),
        TICKETS.replace("Ann", "ANN").replace("Bea", "111.0"),
    )
    add("misspelled", TRIPS, TICKETS.replace("Bea", "Bee"))
    add("no tickets", TRIPS, None)
    add("blank effort", TRIPS, TICKETS + "\n2020,Eve,1,,100,300")
    add("blank count", f"year,{COUNTS},legal_unsorted\n2020,10,30,10,50,0\n2020,7,3,,,0", FLEET)
    add("unsorted", f"year,{COUNTS},legal_unsorted\n2020,5,9,1,20,\n2020,5,20,,,40", FLEET)
    add("sizes", TALLY, FLEET, crab_sizes=SIZES)
    one_crab = "year,sex,fate,size_mm,count\n2020,male,discarded,70,1"
    add("own classes", TALLY, FLEET, crab_sizes=one_crab, size_classes="size_mm,weight_lb\n60,3")
    add("other classes", None, None, size_classes="size_mm,weight_lb\n60,9")
    add("unweighed", f"year,{COUNTS},discarded_lb\n2020,4,10,0,9,20\n2020,6,30,0,9,", FLEET)
    add("none", f"year,trip,{COUNTS},discarded_lb\n2020,1,4,0,0,9,0\n2020,2,6,0,0,9,0", FLEET)
    for sampled in (10, 2):
        pots = f"year,trip,{COUNTS}\n2020,1,{sampled},5,0,9\n2020,2,{sampled},9,0,9"
        add(sampled, pots, "year,trip,pot_lifts\n2020,1,10\n2020,2,10")
    draw = random.Random(3)
    tickets = "pot_lifts,retained,retained_lb,observed\n50,700,2000,yes\n90,800,2500,no"
    for number in range(4):
        for form, pots in singly_and_tallied(draw):
            add((form, number), pots, tickets)
    return seasons.estimate()


def test_ten_methods_with_vessels_joined_to_tickets(cases):
    crab = cases["joined"]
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


def test_errors_count_trips_and_include_the_mean_weight_and_the_rate(cases):
    crab = cases["uncertain rate"]
    # Residuals y - Rx by trip: crab a pot -2, 3, -1; crab a kept crab -2, 7, -5; lb a pot -3, 3, 0.
    # Each row holds only some of its trip's pots, so there is no 1 - f.
    scale = 3 / 2
    errors = crab.by_method("discards", "se")
    assert errors["lnr"] == approx(100 / 10 * math.sqrt(scale * 14))
    assert errors["ratio"] == approx(400 / 50 * math.sqrt(scale * 78))
    assert "no-fpc" in crab.flags("discards", "lnr")
    pounds = 100 / 10 * math.sqrt(scale * 18)
    dead = math.hypot(0.5 * pounds, 0.1 * 600, 0.1 * pounds)
    errors = crab.by_method("dead_weight", "se")
    assert [errors["lnr"], errors["lnr-lb"]] == approx([dead, dead])


def test_a_subtractions_dead_weight_has_its_limits_on_the_total_catch(cases):
    dead = cases["joined"].one("dead_weight", "sub")
    landed = 400 * 1.5 * 0.5
    catch = dead["value"] + landed
    assert dead["upper"] + landed == approx(catch * math.exp(4.302653 * dead["se"] / catch))


def test_errors_follow_neither_a_seed_nor_the_order_of_rows(cases):
    errors = cases["joined"].by_method("discards", "se")
    assert cases["reversed"].by_method("discards", "se") == approx(errors, rel=1e-12)
    # Catch a pot is 9, and its residuals are -2, -2 and 4.
    assert errors["sub"] == approx(100 / 10 * math.sqrt(3 / 2 * 24))


def test_the_observed_column_beats_the_join(cases):
    assert cases["marked"].one("observed_vessel_cpue")["value"] == approx((100 + 60 + 70) / 60)


def test_the_join_ignores_letter_case_and_how_a_number_is_written(cases):
    crab = cases["respelled"]
    assert crab.one("observed_vessel_cpue_lb")["value"] == 640 / 40
    assert crab.flags("discards", "lnr2") == crab.flags("discards", "lnr")
    assert crab.flags("discards", "lnr") == cases["joined"].flags("discards", "lnr")


def test_an_observed_vessel_without_tickets_is_flagged(cases):
    assert "spelled alike" in cases["misspelled"].notes()
    assert "observed-vessel-without-tickets" in cases["misspelled"].flags("discards", "lnr2")


def test_a_method_that_lacks_an_input_is_skipped_and_the_rest_run(shared_fishery):
    crab = shared_fishery()
    crab.load("pot-lifts", TRIPS)
    crab.load("fish-tickets", FLEET)
    said = crab.estimate("observer-expansion")
    assert set(crab.by_method("discards")) == {"lnr", "sub", "ratio"}
    assert "observed vessel. Not estimated: lnr2, sub2, lnr2-lb, sub2-lb." in said
    assert "discards assume handling_mortality" in said
    assert not crab.rows(quantity="dead_count")
    assert "no-fpc" in crab.flags("discards", "lnr")


def test_without_tickets_there_are_observed_rates_and_no_expansion(cases):
    crab = cases["no tickets"]
    assert "There are no fish tickets" in crab.notes()
    assert crab.one("discard_cpue")["value"] == 4
    assert not crab.rows("annual_discards")
    assert crab.rows("annual_gaps")


def test_blank_effort_on_a_ticket_is_unknown_not_zero(cases):
    crab = cases["blank effort"]
    assert "blank pot_lifts" in crab.notes()
    assert crab.by_method("discards") == approx({"lnr2": 400, "sub2": 400, "ratio": 400})


def test_a_pot_with_a_blank_count_leaves_both_sides_of_the_rate(cases):
    notes = cases["blank count"].notes()
    assert "7 of 17 observed pots have a blank count of discards (sublegal or" in notes
    assert notes.count("observed pots have") == 1
    lnr = cases["blank count"].one("discards", "lnr")
    assert (lnr["value"], lnr["flags"]) == (400, "excludes:incomplete-pots, no-se:tally")


def test_unsorted_legal_crab_leave_only_the_subtractions(cases):
    assert cases["unsorted"].by_method("discards") == approx({"sub": 90 / 10 * 100 - 400})
    assert "only the subtraction methods apply" in cases["unsorted"].notes()


def test_sizes_weigh_the_males_where_no_pounds_were_recorded(cases):
    crab = cases["sizes"]
    dead = crab.by_method("dead_weight")
    assert dead["lnr"] == dead["lnr-lb"] == approx(0.5 * 400 * 1.25)
    assert dead["ratio-lb"] == approx(0.5 * (40 * 1.25) / (50 * 4) * 1200)
    assert crab.one("size_proportion", category="discarded 60 mm")["value"] == 0.75
    assert "excludes:below-first-class" in crab.flags("dead_weight", "lnr")


def test_a_years_own_size_classes_beat_the_general_ones(cases):
    assert cases["own classes"].one("mean_weight")["value"] == 3


def test_unweighed_pots_take_the_mean_weight_of_the_rest(cases):
    pounds = cases["unweighed"].one("discard_weight", "lnr-lb")
    assert pounds["value"] == approx((20 + 30 * 2) / 10 * 100)


def test_seeing_no_discards_gives_zero_without_limits(cases):
    dead = cases["none"].one("dead_weight", "lnr")
    assert (dead["value"], dead["upper"]) == (0, None)
    assert "none-observed" in dead["flags"]


@pytest.mark.parametrize(("sampled", "is_census"), [(10, True), (2, False)])
def test_observing_every_trip_is_a_census_only_if_every_pot_was_sampled(cases, sampled, is_census):
    assert (cases[sampled].one("discards", "lnr")["se"] == 0) == is_census


def test_splitting_a_tally_into_single_pots_changes_no_point_estimate(cases):
    for number in range(4):
        single, tally = (
            {(r["method"], r["category"], r["quantity"]): r["value"] for r in cases[key].rows()}
            for key in (("single", number), ("tally", number))
        )
        assert sum(key[-1] == "dead_weight" for key in single) == 10
        assert single == approx(tally, rel=1e-9, abs=1e-6)
