"""Ordinary least squares on one predictor."""

from collections.abc import Sequence
from statistics import correlation, linear_regression
from typing import NamedTuple


class Line(NamedTuple):
    intercept: float
    slope: float
    r_squared: float | None
    """None where the response never varies."""


def fit_line(x: Sequence[float], y: Sequence[float]) -> Line:
    slope, intercept = linear_regression(x, y)
    return Line(intercept, slope, correlation(x, y) ** 2 if len(set(y)) > 1 else None)
