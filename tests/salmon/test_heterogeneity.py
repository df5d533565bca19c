"""Cochran's Q, against SciPy's χ²."""

import numpy as np
import pytest
from scipy import stats

from discards.methods.heterogeneity import cochran_p_value


@pytest.mark.parametrize("studies", [2, 3, 4, 7, 400])
@pytest.mark.parametrize("spread", [0.1, 1, 3])
def test_the_p_value_is_that_of_chi_squared(studies, spread):
    random = np.random.default_rng(studies)
    errors = random.uniform(0.01, 0.05, studies)
    values = random.normal(0.2, spread * errors)
    q = (((values - np.average(values, weights=errors**-2)) / errors) ** 2).sum()
    found = cochran_p_value(list(zip(values, errors, strict=True)))
    assert found == pytest.approx(stats.chi2.sf(q, studies - 1), rel=1e-9)


def test_one_study_or_equal_ones_cannot_disagree():
    assert cochran_p_value([(0.2, 0.01)]) == cochran_p_value([(0.25, 0.5)] * 3) == 1
