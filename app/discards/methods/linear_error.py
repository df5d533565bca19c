"""Standard errors of sums whose terms share uncertain rates."""

import math
from collections.abc import Hashable, Iterable, Mapping
from statistics import NormalDist
from typing import TypeVar

Rate = TypeVar("Rate", bound=Hashable)


def summed_slopes(terms: Iterable[Mapping[Rate, float]]) -> dict[Rate, float]:
    """A sum's slope against each rate. One rate used in two terms errs the same way in both."""
    parts: dict[Rate, list[float]] = {}
    for slopes in terms:
        for rate, slope in slopes.items():
            parts.setdefault(rate, []).append(slope)
    return {rate: math.fsum(slopes) for rate, slopes in parts.items()}


def count_limits(count: float, se: float) -> tuple[float, float]:
    """Normal 95% limits, the lower one no less than zero."""
    margin = NormalDist().inv_cdf(0.975) * se
    return max(count - margin, 0), count + margin
