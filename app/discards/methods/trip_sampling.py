"""Ratios from a sample of trips, and of the hauls or pots within each, with their errors.

An error is given as deviations: signed numbers, one for each trip, vessel or haul, whose squares
sum to the variance. They are linear, so the deviations of a sum are the sums of the deviations.
Arrays of catches have a row for each trip or haul, and a column for each thing caught.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from discards.methods.arrays import Floats

Numbers = NDArray[np.intp]
Truths = NDArray[np.bool_]

SLIGHT_SHARE = 0.2
"""With no more of the trips observed, the second term is under this part of the variance."""
BEYOND_CHANCE = 2
"""Standard deviations."""


@dataclass(frozen=True)
class Ratio:
    """R = ΣYᵢ ÷ ΣXᵢ for each column. The deviations are R's: multiply them by the fleet's total."""

    y: Floats
    x: float
    between: Floats | None
    """A row for each trip, or each vessel. None where there is only one."""
    within: Floats | None = None
    """A row for each of ``within_rows``. None where the variance has no second term."""
    within_rows: Numbers | None = None

    @property
    def value(self) -> Floats:
        return self.y / self.x


@dataclass(frozen=True)
class TripSample:
    """One stratum's design. Each array has an entry for each observed trip."""

    sampled: Floats
    """mᵢ, the hauls sampled."""
    hauls: Floats
    """Mᵢ, the hauls made."""
    itemised: Truths
    """Whether each sampled haul has a row of its own."""
    fleet_trips: float = math.inf
    """N."""
    vessel: Numbers | None = None
    """Each trip's vessel, numbered from 0 without gaps. It makes vessels the sampling unit."""
    raised: bool = True
    """False pools the sampled hauls as they are."""

    @cached_property
    def weights(self) -> Floats:
        return self.hauls / self.sampled if self.raised else np.ones(len(self.sampled))

    @property
    def units(self) -> int:
        """The trips, or the vessels. The first term has one degree of freedom fewer."""
        return len(self.sampled) if self.vessel is None else int(self.vessel.max()) + 1

    @property
    def unit_name(self) -> str:
        return "trips" if self.vessel is None else "vessels"

    @property
    def observes_every_trip(self) -> bool:
        return self.vessel is None and self.units == self.fleet_trips

    @property
    def is_census(self) -> bool:
        return len(self.sampled) == self.fleet_trips and not self._subsampled.any()

    @property
    def within_degrees(self) -> float:
        return float(np.sum(self.sampled[self._subsampled] - 1))

    @cached_property
    def is_corrected(self) -> bool:
        """Whether the variance has 1 - f and its second term. Without them it errs high."""
        if self.vessel is not None or not self.units <= self.fleet_trips < math.inf:
            return False
        if not self.itemised[self._subsampled].all():
            return False
        return not (self._unmeasured == 1 and self._share > SLIGHT_SHARE)

    @property
    def omits_within(self) -> bool:
        """Whether trips with a single sampled haul hide a good part of the second term."""
        return self.is_corrected and self._unmeasured * self._share > SLIGHT_SHARE

    def ratio(self, y: Floats, x: Floats | None) -> Ratio:
        """From each trip's sampled sums, with the first term only. No ``x`` raises by trips."""
        raised_y = y * self.weights[:, None]
        raised_x = np.ones(len(y)) if x is None else x * self.weights
        ratio = Ratio(raised_y.sum(axis=0), math.fsum(raised_x.tolist()), None)
        n = self.units
        if n < 2 or not ratio.x:
            return ratio
        residuals = raised_y - np.outer(raised_x, ratio.value)
        if self.vessel is None:
            unobserved = 1 - self._share if self.is_corrected else 1.0
            return replace(ratio, between=residuals * math.sqrt(unobserved * n / (n - 1)) / ratio.x)
        own = sums_by(self.vessel, raised_x)
        if np.count_nonzero(own) < 2:
            return ratio
        # How far R falls when each vessel is left out.
        falls = sums_by(self.vessel, residuals) / (ratio.x - own)[:, None]
        return replace(ratio, between=(falls - falls.mean(axis=0)) * math.sqrt((n - 1) / n))

    def pooling_deviations(self, residuals: Floats, second_term: float) -> Floats | None:
        """How far each trip's sampled Σ(y - Rx) takes a pooled ΣYᵢ from a raised one.

        Pooling misweighs trips that are sampled unevenly, and observing more of them does not mend
        that. So the part of this error that 1 - f takes out of the first term is put back, less
        the residuals' scatter within trips, which the second term has.
        """
        if self._misweight is None or not self.is_corrected:
            return None
        scatter = float(residuals @ residuals)
        between = max(self._share - second_term / scatter, 0.0) if scatter else 0.0
        return np.asarray(residuals * self._misweight * math.sqrt(between))

    def is_biased(self, residuals: Floats) -> bool:
        """Whether the trips that pooling weighs too little differ from the rest beyond chance."""
        if self._misweight is None:
            return False
        shifts = residuals * self._misweight
        return bool(shifts.sum() ** 2 > BEYOND_CHANCE**2 * (shifts @ shifts))

    @cached_property
    def within_scales(self) -> Floats:
        """What turns a haul's catch, less its trip's mean, into a deviation of ΣYᵢ."""
        m = self.sampled
        scales = np.zeros(len(m))
        if self.is_corrected:
            at = self._subsampled & (m > 1)
            unsampled = 1 - m[at] / self.hauls[at]
            scales[at] = self.weights[at] * np.sqrt(self._share * unsampled * m[at] / (m[at] - 1))
        return scales

    @cached_property
    def _misweight(self) -> Floats | None:
        """None unless trips that were sampled unevenly are pooled."""
        misweight = 1 - self.hauls / self.sampled * self.sampled.sum() / self.hauls.sum()
        return None if self.raised or np.allclose(misweight, 0) else misweight

    @property
    def _share(self) -> float:
        return len(self.sampled) / self.fleet_trips

    @cached_property
    def _subsampled(self) -> Truths:
        return self.sampled < self.hauls

    @cached_property
    def _unmeasured(self) -> float:
        """The share of subsampled trips whose one sampled haul shows no variance."""
        sampled = self.sampled[self._subsampled]
        return float(np.mean(sampled == 1)) if len(sampled) else 0.0


def haul_ratio(sample: TripSample, trip: Numbers, y: Floats, x: Floats | None) -> Ratio:
    """From the sampled rows, with both terms. ``trip`` is each row's place in the sample."""
    ratio = sample.ratio(sums_by(trip, y), None if x is None else sums_by(trip, x))
    rows = np.flatnonzero(sample.within_scales[trip])
    if ratio.between is None or not len(rows):
        return ratio
    residuals = y if x is None else y - np.outer(x, ratio.value)
    within = haul_deviations(sample, trip, residuals)[rows] / ratio.x
    return replace(ratio, within=within, within_rows=rows)


def haul_deviations(sample: TripSample, trip: Numbers, y: Floats) -> Floats:
    """The second term's deviations of ΣYᵢ, for each sampled row."""
    means = sums_by(trip, y) / sample.sampled[:, None]
    # In place, since a season can have millions of rows.
    deviations = means.take(trip, axis=0)
    np.subtract(y, deviations, out=deviations)
    deviations *= sample.within_scales.take(trip)[:, None]
    return deviations


def sums_by(group: Numbers, values: Floats) -> Floats:
    """The sum of the rows of each group. Groups are numbered from 0, and none is empty."""
    if np.any(group[1:] < group[:-1]):
        order = np.argsort(group, kind="stable")
        group, values = group[order], values[order]
    return np.add.reduceat(values, np.flatnonzero(np.diff(group, prepend=-1)), axis=0)


def condensed(deviations: Floats) -> Floats:
    """No more rows than columns, giving every sum of columns the variance that it had.

    The rows stop standing for hauls, so this suits hauls that no other ratio uses.
    """
    return np.asarray(np.linalg.qr(deviations, mode="r"))
