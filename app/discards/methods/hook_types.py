"""Resampling the mortality rate that the mix of hook types gives: Meyer (2007), equations 2-4."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def resampled_releases(trips: Floats, draws: int, random: np.random.Generator) -> Floats:
    """Releases by hook type in each resample of the trips, which are the rows of ``trips``."""
    # Trips with the same counts are interchangeable, so only how often each comes up is drawn.
    distinct, repeats = np.unique(trips, axis=0, return_counts=True)
    drawn = random.multinomial(len(trips), repeats / len(trips), size=draws)
    return np.asarray(drawn @ distinct, dtype=float)


def drawn_mortality(rate: float, se: float, draws: int, random: np.random.Generator) -> Floats:
    """Draws from the Beta distribution with this mean and standard error, or the widest one."""
    if se == 0 or rate in (0, 1):
        return np.full(draws, rate)
    size = max(rate * (1 - rate) / se**2 - 1, 0.01)
    return random.beta(rate * size, (1 - rate) * size, draws)


def mixed_rate(releases: Floats, mortality: Floats) -> Floats:
    """Deaths over releases in each row. NaN where a resample released no fish."""
    with np.errstate(invalid="ignore"):
        return np.asarray((releases * mortality).sum(axis=1) / releases.sum(axis=1))


def bootstrap_spread(rates: Floats) -> tuple[float, float, float]:
    """Standard error and 95% percentile limits, over the resamples that have a rate."""
    rates = rates[~np.isnan(rates)]
    lower, upper = np.quantile(rates, [0.025, 0.975])
    # Rates that differ only by rounding have no error, rather than one of 1e-17.
    return round(float(rates.std(ddof=1)), 14), float(lower), float(upper)
