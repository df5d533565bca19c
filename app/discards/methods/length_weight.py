"""Mean weights of measured fish, and their combination over areas."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def predicted_weights(lengths_cm: Floats, a: float, b: float) -> Floats:
    return np.asarray(a * lengths_cm**b)


def mean_se(weights: Floats, counts: Floats) -> float | None:
    """Standard error of the mean of a random sample. One fish gives none."""
    fish = math.fsum(counts)
    if fish < 2:
        return None
    mean = math.fsum(weights * counts) / fish
    return math.sqrt(math.fsum(counts * (weights - mean) ** 2) / (fish - 1) / fish)


def weighting_variance(
    means: Sequence[float], harvests: Sequence[float], harvest_ses: Sequence[float]
) -> float:
    """What error in the areas' harvests adds to their weighted mean, by the delta method."""
    total = math.fsum(harvests)
    overall = math.fsum(m * h for m, h in zip(means, harvests, strict=True)) / total
    return math.fsum(
        ((mean - overall) * se / total) ** 2 for mean, se in zip(means, harvest_ses, strict=True)
    )


def pound_classes(weights: Floats, fish: Floats) -> tuple[Floats, Floats]:
    """The lower bound of each class [k, k + 1) that holds fish, and its share of them."""
    bounds, index = np.unique(np.floor(weights), return_inverse=True)
    return bounds, np.bincount(index, fish) / math.fsum(fish)
