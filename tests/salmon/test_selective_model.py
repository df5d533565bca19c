"""The exact solution against the paper's equations, a matrix exponential and a simulation."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.sparse.linalg import expm_multiply

from discards.methods.selective import Fishing, TooManyReleases, surface

SIMPLE = Fishing(0.3, 0, 0, 1, 1, 1, 0)
MESSY = Fishing(0.2, 0.35, 0.08, 0.92, 0.97, 1.5, 0.25)


def thousandths(low, high):
    return st.integers(round(low * 1000), round(high * 1000)).map(lambda n: n / 1000)


fishings = st.builds(
    Fishing,
    release_mortality=thousandths(0, 1),
    dropoff=thousandths(0, 0.95),
    dropoff_mortality=thousandths(0, 1),
    marked_recognition=thousandths(0.05, 1),
    unmarked_recognition=thousandths(0, 1),
    unmarked_ratio=thousandths(0, 10),
    increment=st.just(0) | thousandths(0, 3),
)
shares_of_the_limit = thousandths(0, 0.999)


def unmarked_mortality(fishing, harvest_rate):
    return fishing.unmarked.deaths(fishing.encounters(harvest_rate)).total


@given(fishings, shares_of_the_limit)
def test_equation_12_holds_when_every_release_kills(fishing, share):
    alpha, beta, gamma = fishing.dropoff, fishing.dropoff_mortality, fishing.marked_recognition
    fishing = replace(fishing, release_mortality=1, unmarked_recognition=gamma)
    fatal = 1 - alpha + alpha * beta
    slope = (1 - alpha) * (gamma + (1 - gamma) * fishing.unmarked_ratio) / fatal
    assert fishing.limit == pytest.approx(slope)
    assert unmarked_mortality(fishing, share * slope) == pytest.approx(share, abs=1e-9)


@given(thousandths(0, 0.999), thousandths(0, 1), thousandths(0, 0.95), thousandths(0, 10))
def test_equation_14_holds_with_perfect_recognition_and_harmless_dropoff(rate, delta, alpha, ratio):
    fishing = replace(SIMPLE, release_mortality=delta, dropoff=alpha, unmarked_ratio=ratio)
    assert unmarked_mortality(fishing, rate) == pytest.approx(1 - (1 - rate) ** delta, abs=1e-9)


@given(fishings)
def test_the_limit_without_an_increment_is_equation_10(fishing):
    fishing = replace(fishing, increment=0)
    delta, boated = fishing.release_mortality, 1 - fishing.dropoff
    lost = fishing.dropoff * fishing.dropoff_mortality
    marked, unmarked = fishing.marked_recognition, fishing.unmarked_recognition
    limit = boated * marked / (boated * (marked + (1 - marked) * delta) + lost)
    if unmarked < 1:
        kept = boated * (1 - unmarked) / (boated * (unmarked * delta + 1 - unmarked) + lost)
        limit += kept * fishing.unmarked_ratio
    assert fishing.limit == pytest.approx(limit)


@given(fishings, shares_of_the_limit)
def test_the_solved_season_retains_the_harvest_rate_asked_for(fishing, share):
    wanted = share * fishing.limit
    assert fishing.harvest_rate(fishing.encounters(wanted)) == pytest.approx(wanted, rel=1e-10)


def by_matrix_exponential(stock, encounters, states=60):
    """Living fish, then deaths retained, released and dropped off, from the chain's generator."""
    rates = np.zeros((states + 3, states + 3))
    boated = 1 - stock.dropoff
    for releases in range(states):
        delta = min(stock.release_mortality * (1 + stock.increment) ** releases, 1)
        rates[releases, min(releases + 1, states - 1)] += boated * (1 - stock.kept) * (1 - delta)
        rates[releases, states:] = (
            boated * stock.kept,
            boated * (1 - stock.kept) * delta,
            stock.dropoff * stock.dropoff_mortality,
        )
        rates[releases, releases] -= rates[releases].sum()
    # scipy.linalg.expm loses digits on a triangular matrix whose diagonal is all but constant.
    end = expm_multiply(rates.T * encounters, np.eye(states + 3)[0])
    return end[:states].sum(), end[states:]


@given(fishings, thousandths(0, 12))
def test_deaths_by_cause_sum_to_all_the_fish_that_are_no_longer_alive(fishing, encounters):
    for stock in (fishing.marked, fishing.unmarked):
        alive, causes = by_matrix_exponential(stock, encounters)
        deaths = stock.deaths(encounters)
        assert list(deaths) == pytest.approx(list(causes), abs=1e-10)
        assert deaths.total == pytest.approx(1 - alive, abs=1e-10)


def simulate(random, fishing, kept, encounters, fish):
    """Follow each fish through its encounters, and count the deaths of each cause."""
    deaths = {"retained": 0, "released": 0, "dropoff": 0}
    for met in random.poisson(encounters, fish):
        releases = 0
        for drop, keep, die in random.random((met, 3)).tolist():
            if drop < fishing.dropoff:
                cause = "dropoff" if die < fishing.dropoff_mortality else None
            elif keep < kept:
                cause = "retained"
            else:
                fatal = fishing.release_mortality * (1 + fishing.increment) ** releases
                cause = "released" if die < fatal else None
                releases += 1
            if cause:
                deaths[cause] += 1
                break
    return deaths


@pytest.mark.parametrize(
    ("fishing", "harvest_rate"),
    [(MESSY, 0.75), (replace(MESSY, increment=0), 0.6), (replace(SIMPLE, increment=1), 0.95)],
)
def test_a_fish_by_fish_simulation_agrees_with_the_exact_solution(fishing, harvest_rate):
    random, fish = np.random.default_rng(1996), 40_000
    encounters = fishing.encounters(harvest_rate)
    marked = simulate(random, fishing, fishing.marked_recognition, encounters, fish)
    unmarked = simulate(random, fishing, 1 - fishing.unmarked_recognition, encounters, fish)
    for counted, stock in ((marked, fishing.marked), (unmarked, fishing.unmarked)):
        for cause, exact in stock.deaths(encounters)._asdict().items():
            assert abs(counted[cause] / fish - exact) <= 4 * math.sqrt(exact * (1 - exact) / fish)
    retained = marked["retained"] + fishing.unmarked_ratio * unmarked["retained"]
    assert retained / fish == pytest.approx(harvest_rate, abs=0.01)


@given(fishings, thousandths(0.001, 0.99))
def test_fishing_to_the_cap_kills_just_that_share_of_unmarked_fish(fishing, cap):
    assume(fishing.unmarked.can_die)
    assert fishing.unmarked.deaths(fishing.encounters_at_cap(cap)).total == pytest.approx(cap)


def test_no_cap_is_reached_where_nothing_kills_unmarked_fish():
    assert replace(SIMPLE, release_mortality=0).encounters_at_cap(0.1) == math.inf


@given(fishings)
def test_the_limit_itself_cannot_be_reached_but_just_under_it_can(fishing):
    under, at, over = fishing.encounters(fishing.limit * np.array([1 - 1e-9, 1, 1.1]))
    assert under > 0
    assert np.isnan([at, over]).all()


def test_an_increment_lowers_the_limit_when_marked_fish_are_sometimes_released():
    # Half are kept at each landing; the first release kills half, and the second all.
    fishing = Fishing(0.5, 0, 0, 0.5, 1, 1, increment=1)
    assert fishing.limit == pytest.approx(0.5 + 0.5 * 0.5 * 0.5)


def test_a_chain_too_long_to_hold_is_refused_and_not_cut_short():
    fishing = Fishing(1e-9, 0, 0, 1, 1 - 1e-9, 1, increment=1e-9)
    with pytest.raises(TooManyReleases):
        fishing.encounters(0.5)


def test_figure_1_is_equation_14_everywhere_below_the_limit():
    grid = surface(SIMPLE, 21)
    assert np.abs(grid.difference_from_simple[:, :-1]).max() < 1e-12
    assert np.isnan(grid.unmarked_mortality[:, -1]).all()


def test_figure_4_departs_most_at_high_harvest_and_middling_release_mortality():
    grid = surface(replace(SIMPLE, increment=0.25), 21)
    row, column = np.unravel_index(np.nanargmax(grid.difference_from_simple), (21, 21))
    assert grid.harvest_rate[row, column] == 0.95
    assert 0.1 < grid.release_mortality[row, column] < 0.6
    assert grid.difference_from_simple[[0, -1], :-1] == pytest.approx(0, abs=1e-12)
