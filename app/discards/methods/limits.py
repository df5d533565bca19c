"""Standard errors to a 95% limit. Importing SciPy would take longer than most estimates do."""

import math
from functools import lru_cache

Z_95 = 1.959963984540054
ROUNDING = 1e-9
"""An error that is no larger a share of its value is only floating point's."""
_OUTSIDE = 0.05
_BELOW_EVERY_LIMIT = 1.9


@lru_cache(4096)
def student_limit(degrees: float) -> float:
    """The 97.5th percentile of t. Newton's steps rise to it, since the tails' area is convex."""
    scale = math.lgamma((degrees + 1) / 2) - math.lgamma(degrees / 2)
    scale -= math.log(math.pi * degrees) / 2
    t = step = _BELOW_EVERY_LIMIT
    while step > 1e-9 * t:
        density = math.exp(scale - (degrees + 1) / 2 * math.log1p(t * t / degrees))
        step = (_tails(t, degrees, density) - _OUTSIDE) / (2 * density)
        t += step
    return t


def _tails(t: float, degrees: float, density: float) -> float:
    """The area beyond ±t: an incomplete beta function, by whichever series converges faster."""
    share, rise = t * t / (degrees + t * t), (degrees + 1) / 2
    if share < 0.5:
        return 1 - 2 * t * density * _hypergeometric(rise, 1.5, share)
    return 2 * t * density / degrees * _hypergeometric(rise, degrees / 2 + 1, 1 - share)


def _hypergeometric(a: float, c: float, x: float) -> float:
    """₂F₁(a, 1; c; x)."""
    total = term = 1.0
    while term > 1e-17 * total:
        term *= a / c * x
        total, a, c = total + term, a + 1, c + 1
    return total
