"""Sampling errors against the formulas written out, and against every sample of a small fleet."""

import math
from itertools import combinations, product

import numpy as np
import pytest
from pytest import approx
from scipy.special import stdtrit

from discards.methods.limits import student_limit
from discards.methods.size_classes import class_totals
from discards.methods.trip_sampling import TripSample, condensed, haul_ratio


def design(sampled, hauls, fleet_trips=math.inf, itemised=True, **more):
    each = np.full(len(sampled), itemised)
    return TripSample(np.array(sampled, float), np.array(hauls, float), each, fleet_trips, **more)


def variance(ratio):
    return sum((part**2).sum(axis=0) for part in (ratio.between, ratio.within) if part is not None)


def made_up(seed):
    """Eight trips' sampled hauls in no order: the trip of each, three species, and the effort."""
    random = np.random.default_rng(seed)
    sampled = np.array([1, 2, 3, 4, 5, 2, 3, 4])
    trip = random.permutation(np.repeat(np.arange(8), sampled))
    hauls = sampled + random.integers(0, 6, 8)
    return sampled, hauls, trip, random.gamma(1, 9, (len(trip), 3)), random.gamma(5, 1, len(trip))


@pytest.mark.parametrize("by_trips", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_the_deviations_square_to_the_two_stage_variance(seed, by_trips):
    m, hauls, trip, y, x = made_up(seed)
    ratio = haul_ratio(design(m, hauls, 20), trip, y, None if by_trips else x)
    for column, catch in enumerate(y.T):
        big_y = np.bincount(trip, catch) * hauls / m
        big_x = np.ones(8) if by_trips else np.bincount(trip, x) * hauls / m
        r = big_y.sum() / big_x.sum()
        residuals = catch if by_trips else catch - r * x
        first = (1 - 8 / 20) * 8 / 7 * np.sum((big_y - r * big_x) ** 2)
        second = sum(
            hauls[i] ** 2 * (1 - m[i] / hauls[i]) * np.var(residuals[trip == i], ddof=1) / m[i]
            for i in range(1, 8)
        )
        assert ratio.value[column] == approx(r)
        assert variance(ratio)[column] == approx((first + 8 / 20 * second) / big_x.sum() ** 2)


def test_the_variance_is_unbiased_over_every_possible_sample():
    fleet = [[3.0, 9, 4], [20, 7, 0, 5], [11, 6], [1, 2, 30]]
    means, variances, chances = [], [], []
    for trips in combinations(fleet, 3):
        picks = list(product(*(combinations(hauls, 2) for hauls in trips)))
        for pick in picks:
            sample = design([2] * 3, list(map(len, trips)), 4)
            ratio = haul_ratio(sample, np.repeat(range(3), 2), np.reshape(pick, (6, 1)), None)
            means.append(ratio.value[0])
            variances.append(variance(ratio)[0])
            chances.append(1 / len(picks))
    errors = np.array(means) - sum(map(sum, fleet)) / 4
    assert np.average(errors, weights=chances) == approx(0)
    assert np.average(variances, weights=chances) == approx(np.average(errors**2, weights=chances))


def test_deviations_add_across_species_and_survive_condensing():
    m, hauls, trip, y, x = made_up(4)
    each = haul_ratio(design(m, hauls, 20), trip, y, x)
    together = haul_ratio(design(m, hauls, 20), trip, y.sum(axis=1, keepdims=True), x)
    assert each.between.sum(axis=1) == approx(together.between[:, 0])
    assert each.within.sum(axis=1) == approx(together.within[:, 0])
    short = condensed(each.within)
    assert len(short) == 3
    assert np.sum(short.sum(axis=1) ** 2) == approx(np.sum(together.within**2))


def test_vessels_are_left_out_one_at_a_time_with_no_correction():
    m, hauls, trip, y, x = made_up(5)
    vessel = np.array([0, 1, 2, 0, 1, 2, 0, 0])
    ratio = haul_ratio(design(m, hauls, 8, vessel=vessel), trip, y, x)
    weights = [(hauls / m * (vessel != one))[trip] for one in range(3)]
    without = np.array([weight @ y / (weight @ x) for weight in weights])
    assert variance(ratio) == approx(2 * np.var(without, axis=0))
    assert ratio.within is None


@pytest.mark.parametrize(
    ("sample", "corrected"),
    [
        pytest.param(design([5, 5], [5, 5], 4, itemised=False), True, id="whole trips"),
        pytest.param(design([5, 5], [9, 5], 4, itemised=False), False, id="subsampled, one row"),
        pytest.param(design([1, 2], [4, 2], 2), False, id="no trip shows its variance"),
        pytest.param(design([5, 5], [5, 5], 1), False, id="more observed than fished"),
        pytest.param(design([5, 5], [5, 5]), False, id="unknown fleet"),
    ],
)
def test_the_correction_is_dropped_where_the_second_term_is_unknown(sample, corrected):
    ratio = sample.ratio(np.array([[10.0], [30.0]]) / sample.weights[:, None], None)
    assert sample.is_corrected == corrected
    # The mean of 10 and 30 has a variance of 100.
    assert variance(ratio) == approx([50 if corrected else 100])


def test_one_trip_or_one_vessel_gives_no_error():
    assert design([2], [4], 9).ratio(np.ones((1, 1)), None).between is None
    alone = design([2, 2], [4, 4], 9, vessel=np.zeros(2, int))
    assert alone.ratio(np.ones((2, 1)), None).between is None


def test_single_hauls_that_hide_much_of_the_second_term_are_told():
    assert design([1, 1, 3], [9, 9, 9], 4).omits_within
    assert not design([1, 1, 3], [9, 9, 9], 40).omits_within


def test_pooling_adds_an_error_only_where_trips_are_sampled_unevenly():
    residuals = np.array([6.0, -6])
    assert design([2, 4], [10, 20], 4, raised=False).pooling_deviations(residuals, 0) is None
    # The trips have half the sample each, and a quarter and three quarters of the pots.
    uneven = design([2, 2], [10, 30], 2, raised=False)
    assert uneven.pooling_deviations(residuals, 0) == approx([3, 3])
    assert uneven.pooling_deviations(residuals, 72) == approx([0, 0])


@pytest.mark.parametrize("degrees", [1, 1.3, 2, 5.5, 7, 30, 1000, 100_000])
def test_students_limit_is_scipys(degrees):
    assert student_limit(degrees) == approx(stdtrit(degrees, 0.975), rel=1e-9)


def test_a_class_holds_its_lower_bound_and_the_last_is_open():
    sizes = np.array([33.9, 34, 43.9, 44, 200])
    totals, below = class_totals(sizes, np.array([1.0, 2, 4, 8, 16]), np.array([34.0, 44]))
    assert (totals.tolist(), below) == ([6, 24], 1)
