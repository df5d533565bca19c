import math
import statistics

import numpy as np
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx

from discards.methods.hook_types import resampled_releases
from discards.methods.length_weight import cluster_deviations, pound_classes
from discards.methods.release_variance import implied_correlation, released_se, shared_with_harvest
from discards.methods.retention import RetentionProblem, leverages, released_per_kept
from discards.methods.weighted_totals import weighted_totals


@given(st.floats(1, 1e4), st.floats(1, 1e4), st.floats(-1, 1))
def test_three_standard_errors_give_back_their_correlation(catch, harvest, correlation):
    released = released_se(catch, harvest, correlation)
    assert implied_correlation(catch, harvest, released) == approx(correlation, abs=1e-6)


def test_perfectly_correlated_errors_subtract():
    assert released_se(50, 30, 1) == approx(20)


@given(st.floats(1, 1e4), st.floats(1, 1e4), st.floats(-0.99, 0.99))
def test_harvest_and_releases_add_up_to_the_error_of_the_catch(catch, harvest, correlation):
    released = released_se(catch, harvest, correlation)
    shared = shared_with_harvest(catch, harvest, released)
    assert (harvest + shared) ** 2 + released**2 - shared**2 == approx(catch**2, abs=1e-4)


def test_resampled_totals_have_the_bootstraps_known_variance():
    trips = np.array([[0, 0], [0, 0], [3, 1], [10, 0], [3, 1], [0, 7]], float)
    totals = resampled_releases(trips, 40_000, np.random.default_rng(1))
    assert totals.mean(axis=0) == approx(trips.sum(axis=0), rel=0.02)
    assert totals.var(axis=0) == approx(len(trips) * trips.var(axis=0), rel=0.03)


@given(st.lists(st.tuples(st.floats(0.1, 300), st.integers(1, 5)), min_size=2, max_size=20))
def test_counted_lengths_give_the_error_of_the_fish_listed_singly(sample):
    singly = [weight for weight, count in sample for _ in range(count)]
    expected = statistics.stdev(singly) / math.sqrt(len(singly))
    weights, counts = np.array(sample, float).T
    deviations = cluster_deviations(weights, counts, np.arange(len(sample)), counts)
    assert np.linalg.norm(deviations) == approx(expected, abs=1e-9)


@given(st.lists(st.lists(st.floats(0.1, 300), min_size=3, max_size=3), min_size=2, max_size=9))
def test_boats_of_one_size_give_the_error_of_their_means(boats):
    expected = statistics.stdev(map(statistics.fmean, boats)) / math.sqrt(len(boats))
    weights, each = np.ravel(boats), np.repeat(np.arange(len(boats)), 3)
    deviations = cluster_deviations(weights, np.ones(len(weights)), each, np.ones(len(boats)))
    assert np.linalg.norm(deviations) == approx(expected, abs=1e-9)


@given(st.lists(st.integers(1, 4), min_size=1, max_size=4), st.integers(0, 999))
def test_weighted_totals_have_the_variance_of_every_psu_of_every_stratum(sizes, seed):
    random = np.random.default_rng(seed)
    psus, groups = random.integers(0, sum(sizes), 12), random.integers(0, 4, 12)
    amounts = random.choice([0, 2.5, 7, 40], 12)
    found = weighted_totals(np.array(sizes), psus, groups, amounts)
    assert set(found) == set(groups[amounts > 0])
    for group, total in found.items():
        sums = np.bincount(psus, amounts * (groups == group), sum(sizes))
        strata = np.split(sums, np.cumsum(sizes)[:-1])
        variance = sum(len(z) * z.var(ddof=1) for z in strata if len(z) > 1)
        assert (total.value, sum(own for *_, own in total.strata)) == approx((sums.sum(), variance))
        assert [at for at, *_ in total.strata] == [at for at, z in enumerate(strata) if z.any()]
        assert all(moves @ moves == approx(own) for _, moves, own in total.strata)
        assert total.psus_with_any == np.count_nonzero(sums)
        assert total.has_lonely_psu == any(len(z) == 1 and z.any() for z in strata)


def test_a_whole_pound_starts_its_class():
    bounds, shares = pound_classes(np.array([3.99, 4.0, 4.99]), np.array([2.0, 1, 1]))
    assert (list(bounds), list(shares)) == ([3, 4], [0.5, 0.5])


@st.composite
def problems(draw):
    classes = draw(st.dictionaries(st.integers(0, 150), st.integers(1, 500), min_size=2))
    fish = np.array(list(classes.values()), float)
    weights = np.array(list(classes), float) + 0.5
    return RetentionProblem(weights, fish / fish.sum(), draw(st.floats(0.1, 0.9)), 0.95, 4)


def predicted_catch(problem, anchor, kappa):
    """Per fish harvested, straight from equation 5."""
    w50 = 4 + math.log(0.95 / anchor - 1) / kappa
    return sum(problem.shares * (1 + np.exp(-kappa * (problem.weights - w50))) / 0.95)


@given(problems(), st.floats(0.01, 0.99))
def test_an_anchor_in_range_fits_on_the_falling_branch(problem, position):
    limits = problem.anchor_range()
    assume(limits and limits[1] - limits[0] > 1e-4)
    anchor = limits[0] + position * (limits[1] - limits[0])
    kappa = problem.fit(anchor)
    assert predicted_catch(problem, anchor, kappa) == approx(1 / problem.kept_share)
    assert predicted_catch(problem, anchor, kappa * 0.9) > 1 / problem.kept_share


@given(problems())
def test_no_slope_fits_an_anchor_below_the_range(problem):
    limits = problem.anchor_range()
    assume(limits and limits[0] > 1e-6)
    anchor = limits[0] * 0.98
    assert problem.fit(anchor) is None
    catches = [predicted_catch(problem, anchor, k) for k in np.geomspace(1e-4, 20, 200)]
    assert min(catches) > 1 / problem.kept_share


@given(problems())
def test_the_steep_root_is_not_taken_once_the_anchor_passes_the_kept_share(problem):
    assert problem.fit(problem.kept_share + 0.01) is None


def test_leverages_are_the_slopes_of_a_curve_fitted_again():
    weights, shares = np.array([3.5, 6.5, 10.5, 25.5]), np.array([0.1, 0.4, 0.3, 0.2])

    def refit(shares, releases, anchor):
        kappa = RetentionProblem(weights, shares, 1 / (1 + releases), 0.95, 4).fit(anchor)
        fish = shares * released_per_kept(weights, kappa, 0.95, anchor, 4)
        return np.array([kappa, fish @ weights / fish.sum()])

    kappa, step = refit(shares, 1.2, 0.25)[0], 1e-7
    moved = shares + step * np.array([1, -3, 0, 2])
    change = refit(moved, 1.2 + 2 * step, 0.25 - step) - refit(shares, 1.2, 0.25)
    before = shares * released_per_kept(weights, kappa, 0.95, 0.25, 4)
    after = moved * released_per_kept(weights, kappa, 0.95, 0.25 - step, 4)
    found = [
        one.at(weights) @ (after - before) + one.on_releases * 2 * step
        for one in leverages(RetentionProblem(weights, shares, 1 / 2.2, 0.95, 4), 0.25, kappa)
    ]
    assert np.array(found) / step == approx(change / step, rel=1e-4)
