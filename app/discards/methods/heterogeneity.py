"""Whether estimates of one quantity differ by more than their standard errors explain."""

import math
from collections.abc import Sequence


def cochran_p_value(estimates: Sequence[tuple[float, float]]) -> float:
    """Cochran's Q test of values, each with its standard error."""
    if len(estimates) < 2:
        return 1.0
    weighted = [(value, se**-2) for value, se in estimates]
    mean = math.fsum(x * w for x, w in weighted) / math.fsum(w for _, w in weighted)
    q = math.fsum(w * (x - mean) ** 2 for x, w in weighted)
    return _chi_squared_tail(q, len(estimates) - 1) if q else 1.0


def _chi_squared_tail(statistic: float, degrees: int) -> float:
    """A finite sum, for whole degrees. SciPy's takes longer to import than the studies to run."""
    half = statistic / 2
    return math.erfc(math.sqrt(half)) * (degrees % 2) + math.fsum(
        math.exp(k / 2 * math.log(half) - half - math.lgamma(k / 2 + 1))
        for k in range(degrees % 2, degrees, 2)
    )
