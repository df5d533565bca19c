"""Goodman's (1960) exact variance of a product, extended to sums of products."""

import math
from collections.abc import Hashable, Mapping, Sequence

Product = Mapping[Hashable, tuple[float, float]]
"""Each factor's value and standard error. Products that use one key share that factor's error."""

Z_95 = 1.959963984540054


def standard_error(products: Sequence[Product]) -> float:
    """Of the sum of the products, whose factors are otherwise independent."""
    return math.sqrt(math.fsum(_covariance(one, other) for one in products for other in products))


def _covariance(one: Product, other: Product) -> float:
    # Built up a factor at a time: subtracting two large moments would lose a small variance.
    means, covariance = 1.0, 0.0
    for key in dict.fromkeys([*one, *other]):
        (x, x_se), (y, y_se) = one.get(key, (1.0, 0.0)), other.get(key, (1.0, 0.0))
        covariance = covariance * (x * y + x_se * y_se) + means * x_se * y_se
        means *= x * y
    return max(covariance, 0.0)


def normal_limits(value: float, se: float | None) -> tuple[float | None, float | None]:
    """95% limits of a quantity that cannot be negative."""
    if se is None:
        return None, None
    return max(value - Z_95 * se, 0.0), value + Z_95 * se
