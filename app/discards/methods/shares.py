"""The error of a share of the catch, with trips as the sampling unit."""

import math

import numpy as np
from numpy.typing import NDArray


def share_se(part: NDArray[np.float64], catch: NDArray[np.float64]) -> float | None:
    """The ratio estimator's standard error. It needs two trips that caught something."""
    if np.count_nonzero(catch) < 2:
        return None
    trips, total = len(catch), math.fsum(catch)
    residuals = part - catch * math.fsum(part) / total
    return math.sqrt(trips / (trips - 1) * math.fsum(residuals**2)) / total
