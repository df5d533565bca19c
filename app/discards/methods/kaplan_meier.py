"""The Kaplan-Meier estimator, with Greenwood's variance and log-log limits."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from discards.methods.limits import Z_95


@dataclass(frozen=True)
class Point:
    """The curve just after the deaths at ``hours``; ``at_risk`` counts the fish just before."""

    hours: float
    at_risk: int
    deaths_so_far: int
    survival: float
    se: float | None
    lower: float | None
    upper: float | None


def kaplan_meier(
    hours: ArrayLike, died: ArrayLike, count: ArrayLike, also_at: ArrayLike = ()
) -> list[Point]:
    """The curve at 0, at each death, at the end of observation, and at ``also_at``.

    A fish censored at the time of a death was at risk of it. After the last observation the
    curve is unknown, and is left out, unless it has reached zero.
    """
    observed, weights = np.asarray(hours, dtype=float), np.asarray(count, dtype=float)
    asked = np.append(np.asarray(also_at, dtype=float), 0)
    times = np.union1d(observed, asked)
    position = np.searchsorted(times, observed)
    leaving = np.bincount(position, weights, times.size)
    deaths = np.bincount(position, weights * np.asarray(died, dtype=bool), times.size)
    at_risk = leaving[::-1].cumsum()[::-1]
    survival = np.cumprod(1 - deaths / np.maximum(at_risk, 1))
    # The floor acts only where no fish is left, and there the sum is not used.
    greenwood = np.cumsum(deaths / np.maximum(at_risk * (at_risk - deaths), 1))
    deaths_so_far = deaths.cumsum()
    wanted = (deaths > 0) | np.isin(times, asked) | (leaving == at_risk) & (leaving > 0)
    return [
        Point(
            float(times[at]),
            int(at_risk[at]),
            int(deaths_so_far[at]),
            float(survival[at]),
            *_spread(float(survival[at]), float(greenwood[at])),
        )
        for at in np.flatnonzero(wanted & ((at_risk > 0) | (survival == 0)))
    ]


def _spread(survival: float, greenwood: float) -> tuple[float | None, float | None, float | None]:
    if survival == 0:
        return None, None, None
    if survival == 1:
        return 0.0, 1.0, 1.0
    factor = math.exp(Z_95 * math.sqrt(greenwood) / -math.log(survival))
    return survival * math.sqrt(greenwood), survival**factor, survival ** (1 / factor)
