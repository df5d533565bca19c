"""Whether observers' records differ from the fleet's by more than sampling would make them."""

import math

import numpy as np

from discards.methods.arrays import Floats
from discards.methods.trip_sampling import Numbers, Truths

_BEYOND_CHANCE = 4
"""Standard errors. Amounts are skewed, and every year and place is tried."""
_MOSTLY, _HARDLY_EVER = 0.8, 0.001
_TILTS = np.geomspace(0.5, 500, 40)


def factor_beyond(observed: Floats, expected: Floats, least: float, spread: float) -> float | None:
    """Σ expected ÷ Σ observed over trips, if that is ``least``-fold off and chance cannot be why.

    A few trips may agree by luck, so their CV is taken as at least ``spread``.
    """
    ours, theirs, trips = float(observed.sum()), float(expected.sum()), len(observed)
    if not (ours > 0 and theirs > 0) or 1 / least < theirs / ours < least:
        return None
    residuals = observed / ours - expected / theirs
    variance = float(residuals @ residuals) * trips / max(trips - 1, 1)
    floor = spread**2 * float(expected @ expected) / theirs**2
    # Where trips vary widely, one or two often have next to nothing.
    floor *= 1 + 4 * spread / trips
    is_clear = math.log(theirs / ours) ** 2 > _BEYOND_CHANCE**2 * max(variance, floor)
    return theirs / ours if is_clear else None


def chance_of_missing(shares: Floats, is_missed: Truths, trips: int) -> float:
    """At most how often random trips would miss places that hold so much of the fishing.

    This is Chernoff's bound. It holds since missing one place makes missing another less likely.
    """
    missed = np.clip(1 - shares, 0, 1) ** trips
    moments = np.log1p(missed * np.expm1(np.outer(_TILTS, shares))).sum(axis=1)
    return math.exp(min(0, *(moments - _TILTS * shares[is_missed].sum())))


def chance_of_all_observed(trips: int, observed: int, fleet: int) -> float:
    """How often a random ``observed`` of the ``fleet`` would take in each of some ``trips``."""
    if not trips <= observed <= fleet:
        return 1.0
    return math.exp(log_choices(observed, trips) - log_choices(fleet, trips))


def log_choices(items: float, taken: float) -> float:
    return math.lgamma(items + 1) - math.lgamma(taken + 1) - math.lgamma(items - taken + 1)


def are_first_too_often(hauls: Numbers, with_catch: Numbers, trips: int) -> bool:
    """Whether chance cannot be why, on so many ``trips``, the hauls with a catch come first.

    They must also be most of the trips, since skippers do move away from bycatch. The bound is
    Chernoff's.
    """
    if trips < _MOSTLY * len(hauls):
        return False
    chances = np.exp([-log_choices(*one) for one in zip(hauls, with_catch, strict=True)])
    moments = np.log1p(chances * np.expm1(_TILTS[:, None])).sum(axis=1)
    return bool(min(moments - _TILTS * trips) < math.log(_HARDLY_EVER))


def has_too_many_zeros(counts: Floats) -> bool:
    """Whether trips with a count of 0 stand apart from the rest, and are a tenth of all or more.

    Where catches are merely patchy, trips with a few are about as common as trips with none.
    """
    some = counts[counts > 0]
    none = len(counts) - len(some)
    if not len(some) or 10 * none < len(counts) or np.median(some) < 4:
        return False
    return bool(none >= 4 + 4 * np.count_nonzero(some <= 2))
