"""The model's draws, against SciPy's distributions and tests."""

import zlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from discards.methods.relative_risk import (
    Binomial,
    Summary,
    disagreement_p_value,
    draw_posterior,
    fisher_p_value,
)


def streams(seed=0):
    return lambda *name: np.random.default_rng([seed, zlib.crc32(repr(name).encode())])


@st.composite
def binomials(draw):
    trials = draw(st.integers(1, 3000))
    return Binomial(draw(st.integers(0, trials)), trials)


def test_each_parameter_follows_its_beta():
    returns = {"a": Binomial(30, 400), "b": Binomial(4, 90), "c": Binomial(0, 20)}
    posterior = draw_posterior(returns, "a", Binomial(9, 10), {"a": 50, "b": 7}, 20_000, streams())
    # A Dirichlet(51, 8, 1) has the margins Beta(51, 9), Beta(8, 52) and Beta(1, 59).
    for draws, shape in [
        (posterior.return_rates["a"], (31, 371)),
        (posterior.return_rates["c"], (1, 21)),
        (posterior.control_survival, (10, 2)),
        (posterior.shares["a"], (51, 9)),
        (posterior.shares["b"], (8, 52)),
        (posterior.shares["c"], (1, 59)),
    ]:
        assert stats.kstest(draws, stats.beta(*shape).cdf).pvalue > 0.001


def test_the_overall_mean_is_that_of_independent_betas():
    returns = {"good": Binomial(40, 500), "poor": Binomial(5, 200)}
    counts = {"good": 60, "poor": 38}
    posterior = draw_posterior(returns, "good", Binomial(17, 18), counts, 200_000, streams())
    # E[1 / Beta(a, b)] = (a + b - 1) / (a - 1)
    ratio = (6 / 202) * (501 / 40)
    assert posterior.overall.mean() == pytest.approx(1 - 0.9 * (0.61 + 0.39 * ratio), abs=0.001)


@given(st.lists(st.tuples(binomials(), st.integers(0, 500)), min_size=1, max_size=6))
def test_the_overall_rate_lies_among_the_conditions_rates(data):
    returns = {str(at): tags for at, (tags, _) in enumerate(data)}
    counts = {str(at): count for at, (_, count) in enumerate(data)}
    posterior = draw_posterior(returns, "0", Binomial(5, 6), counts, 200, streams())
    rates = np.array(list(posterior.mortality.values()))
    assert np.allclose(sum(posterior.shares.values()), 1)
    assert (rates.min(axis=0) - 1e-9 <= posterior.overall).all()
    assert (posterior.overall <= rates.max(axis=0) + 1e-9).all()
    assert (rates <= 1).all()


def test_the_order_of_conditions_changes_no_draw():
    returns = {"a": Binomial(30, 400), "b": Binomial(4, 90), "c": Binomial(9, 200)}
    one, other = (
        draw_posterior(dict(items), "a", None, {"a": 5, "c": 2}, 500, streams()).overall
        for items in (returns.items(), reversed(returns.items()))
    )
    assert (one == other).all()


@given(st.lists(st.floats(-5, 5), min_size=2, max_size=40), st.floats(0, 1))
def test_quantiles_are_numpys(values, probability):
    expected = np.quantile(values, probability)
    assert Summary(np.array(values)).quantile(probability) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("arranged", [np.asarray, np.sort, np.round, lambda x: np.sort(x)[::-1]])
def test_quantiles_of_many_draws_are_numpys_whatever_their_order_or_ties(arranged):
    draws = arranged(np.random.default_rng(1).normal(size=20_000))
    probabilities = [0, 0.005, 0.025, 0.5, 0.975, 1]
    found = list(map(Summary(draws).quantile, probabilities))
    assert found == pytest.approx(np.quantile(draws, probabilities), abs=1e-12)


def test_a_draw_of_zero_is_not_below_zero():
    assert Summary(np.array([0.3, -0.1, 0.0, 0.2])).share_below_zero == 0.25


def test_the_monte_carlo_error_is_that_of_a_normal_median():
    draws = np.random.default_rng(1).normal(size=400_000)
    expected = np.sqrt(np.pi / 2 / draws.size)
    assert Summary(draws).monte_carlo_error == pytest.approx(expected, rel=0.1)


@given(binomials(), binomials())
def test_fishers_test_is_scipys(one, other):
    table = [[successes, trials - successes] for successes, trials in (one, other)]
    expected = stats.fisher_exact(table).pvalue
    assert fisher_p_value(one, other) == pytest.approx(expected, rel=1e-6, abs=1e-200)


def test_three_programs_are_each_tested_against_the_rest():
    programs = [Binomial(10, 100), Binomial(11, 100), Binomial(25, 100)]
    expected = 3 * stats.fisher_exact([[25, 75], [21, 179]]).pvalue
    assert disagreement_p_value(programs) == pytest.approx(expected)


def test_one_program_cannot_disagree():
    assert disagreement_p_value([Binomial(3, 50)]) == 1
