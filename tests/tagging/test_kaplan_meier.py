"""The curve, against arithmetic and SciPy."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from discards.methods.kaplan_meier import kaplan_meier

FISH = st.lists(
    st.tuples(st.integers(0, 12), st.booleans(), st.integers(1, 4)), min_size=1, max_size=15
)


def test_a_fish_censored_at_a_death_was_at_risk_of_it():
    start, first, second = kaplan_meier([2, 2, 5, 5], [True, False, True, False], [1, 1, 1, 2])
    assert (start.at_risk, first.at_risk, second.at_risk) == (5, 5, 3)
    assert second.survival == pytest.approx(4 / 5 * 2 / 3)
    assert second.se == pytest.approx(8 / 15 * math.sqrt(1 / (5 * 4) + 1 / (3 * 2)))


def test_the_curve_ends_with_the_last_observation():
    points = kaplan_meier([2, 9], [True, False], [1, 1], also_at=[5, 24])
    assert [(p.hours, p.survival) for p in points] == [(0, 1), (2, 0.5), (5, 0.5), (9, 0.5)]


def test_a_curve_that_reaches_zero_stays_there_without_limits():
    last = kaplan_meier([2], [True], [3], also_at=[24])[-1]
    assert (last.hours, last.survival, last.at_risk) == (24, 0, 0)
    assert (last.se, last.lower, last.upper) == (None, None, None)


@given(FISH)
def test_tallies_give_scipys_curve_for_the_single_fish(fish):
    hours, died, count = map(np.array, zip(*fish, strict=True))
    data = stats.CensoredData.right_censored(np.repeat(hours, count), ~np.repeat(died, count))
    curve = stats.ecdf(data).sf
    for point in kaplan_meier(hours, died, count, also_at=[0.5, 6]):
        assert point.survival == pytest.approx(float(curve.evaluate(point.hours)))
        assert point.at_risk == count[hours >= point.hours].sum()


@pytest.mark.filterwarnings("ignore:The confidence interval is undefined")
@given(FISH)
def test_the_limits_are_scipys_log_log_limits(fish):
    hours, died, _ = map(np.array, zip(*fish, strict=True))
    curve = stats.ecdf(stats.CensoredData.right_censored(hours, ~died)).sf
    limits = curve.confidence_interval(method="log-log")
    for point in kaplan_meier(hours, died, np.ones(hours.size)):
        if 0 < point.survival < 1:
            expected = [float(side.evaluate(point.hours)) for side in (limits.low, limits.high)]
            assert [point.lower, point.upper] == pytest.approx(expected)
