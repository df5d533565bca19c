"""Lawson and Sampson's (1996) mark-selective fishery, solved exactly.

A fish meets the gear as a Poisson process. A drop-off that survives changes nothing, so only the
other encounters count, and they come at one rate whatever the fish's past. Their number is then
Poisson, and a fish that has lived through n of them has been released n times. The chance of each
death is a sum over n of (lived through n) x (an n+1th comes) x (it ends that way).
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from discards.methods.arrays import Floats

_NEGLIGIBLE = 1e-17
_MOST_RELEASES = 20_000
_LIMIT_MARGIN = 1e-12
"""A harvest rate this close to the limit cannot be told from it in floating point."""


class TooManyReleases(ArithmeticError):
    """Fish outlive more releases than the chain holds."""


class Deaths(NamedTuple):
    """Shares of the starting stock that die of each cause."""

    retained: Floats
    released: Floats
    dropoff: Floats

    @property
    def total(self) -> Floats:
        return self.retained + self.released + self.dropoff


@dataclass(frozen=True)
class Stock:
    """Marked or unmarked fish. ``kept`` is the chance that one brought to the boat is retained."""

    kept: float
    release_mortality: float
    dropoff: float
    dropoff_mortality: float
    increment: float

    def deaths(self, encounters: ArrayLike) -> Deaths:
        """Deaths once the season has given each fish this many encounters (lambda t)."""
        exposure = np.asarray(encounters, dtype=float)
        if self._is_constant:
            fatal = sum(self._first_encounter)
            lived = -np.expm1(-fatal * exposure) / fatal if fatal else exposure
            return Deaths(*(chance * lived for chance in self._first_encounter))
        exactly = self._poisson(exposure)
        more = -np.expm1(-self._counting * exposure)[..., None] - (
            np.cumsum(exactly, axis=-1) - exactly[..., :1]
        )
        more = np.maximum(more, 0)
        return Deaths(*(more @ chance[: more.shape[-1]] for chance in self._chain[1]))

    def catch_rate(self, encounters: Floats) -> Floats:
        """The slope of the retained share against encounters."""
        if self._is_constant:
            alive = np.exp(-sum(self._first_encounter) * encounters)
        else:
            exactly = self._poisson(encounters)
            alive = exactly @ self._chain[0][: exactly.shape[-1]]
        return self._first_encounter[0] * alive

    @property
    def can_die(self) -> bool:
        return sum(self._first_encounter) > 0

    @property
    def retained_in_the_end(self) -> float:
        """The share retained if fishing never stopped: one term of equation 10."""
        retained = self._first_encounter[0]
        if retained == 0:
            return 0.0
        if self._is_constant:
            return retained / sum(self._first_encounter)
        if len(self._chain[0]) == _MOST_RELEASES:
            raise TooManyReleases
        return math.fsum(self._chain[1][0])

    @property
    def _first_encounter(self) -> tuple[float, float, float]:
        """The terms of equations 1 and 2, in the order of ``Deaths``."""
        boated = 1 - self.dropoff
        return (
            boated * self.kept,
            boated * (1 - self.kept) * self.release_mortality,
            self.dropoff * self.dropoff_mortality,
        )

    @property
    def _is_constant(self) -> bool:
        return self.increment == 0 or self._first_encounter[1] == 0

    @property
    def _counting(self) -> float:
        """The share of encounters that kill the fish or add a release to its history."""
        return 1 - self.dropoff + self.dropoff * self.dropoff_mortality

    @cached_property
    def _chain(self) -> tuple[Floats, tuple[Floats, Floats, Floats]]:
        """By releases so far: the chance of living through them, and of each death at the next."""
        growth = math.log1p(self.increment)
        to_certainty = min(-math.log(self.release_mortality) / growth + 2, _MOST_RELEASES)
        logs = math.log(self.release_mortality) + growth * np.arange(int(to_certainty))
        mortality = np.exp(np.minimum(logs, 0))
        retained, _, dropped = (chance / self._counting for chance in self._first_encounter)
        released = (1 - self.dropoff) * (1 - self.kept) / self._counting
        alive = np.cumprod(np.concatenate([[1.0], released * (1 - mortality[:-1])]))
        alive = alive[alive > _NEGLIGIBLE]
        return alive, (
            alive * retained,
            alive * released * mortality[: len(alive)],
            alive * dropped,
        )

    def _poisson(self, encounters: Floats) -> Floats:
        """The chances of 0, 1, 2... encounters that count, as far as they matter."""
        mean = self._counting * encounters[..., None]
        largest = float(mean.max(initial=0))
        reach = min(largest + 10 * math.sqrt(largest) + 30, len(self._chain[0]))
        if reach == _MOST_RELEASES:
            raise TooManyReleases
        counts = np.arange(int(reach))
        log_factorials = np.cumsum(np.log(np.maximum(counts, 1)))
        log_mean = np.log(np.maximum(mean, np.finfo(float).tiny))
        chances: Floats = np.exp(counts * log_mean - mean - log_factorials)
        return chances


@dataclass(frozen=True)
class Fishing:
    """The model's parameters but the harvest rate, under their assumptions' names.

    In the paper's symbols, in order: delta, alpha, beta, gamma M, gamma U, U/M and Delta.
    """

    release_mortality: float
    dropoff: float
    dropoff_mortality: float
    marked_recognition: float
    unmarked_recognition: float
    unmarked_ratio: float
    increment: float

    @cached_property
    def marked(self) -> Stock:
        return self._stock(self.marked_recognition)

    @cached_property
    def unmarked(self) -> Stock:
        return self._stock(1 - self.unmarked_recognition)

    @cached_property
    def limit(self) -> float:
        """The harvest rate that endless fishing approaches (equation 10)."""
        unmarked = self.unmarked_ratio * self.unmarked.retained_in_the_end
        return self.marked.retained_in_the_end + unmarked

    def harvest_rate(self, encounters: ArrayLike) -> Floats:
        """All fish retained, over the marked fish at the start (equation 9)."""
        unmarked = self.unmarked_ratio * self.unmarked.deaths(encounters).retained
        return self.marked.deaths(encounters).retained + unmarked

    def encounters(self, harvest_rate: ArrayLike) -> Floats:
        """The encounters per fish that give each harvest rate; NaN at or above the limit."""
        wanted = np.asarray(harvest_rate, dtype=float)
        possible = wanted < self.limit * (1 - _LIMIT_MARGIN)
        target = wanted[possible]
        found = np.zeros_like(target)
        short = target.copy()
        # The harvest rate is concave in encounters, so Newton's steps from zero never overshoot.
        while (open_ := short > 1e-13 * target).any():
            at = found[open_]
            slope = self.marked.catch_rate(at) + self.unmarked_ratio * self.unmarked.catch_rate(at)
            found[open_] = at + short[open_] / slope
            moved = found[open_] > at
            short[open_] = (target[open_] - self.harvest_rate(found[open_])) * moved
        encounters = np.full(wanted.shape, np.nan)
        encounters[possible] = found
        return encounters

    def encounters_at_cap(self, cap: float) -> float:
        """Encounters at which unmarked mortality reaches a cap below 1; infinite if never."""
        from scipy.optimize import brentq

        def excess(encounters: float) -> float:
            return float(self.unmarked.deaths(encounters).total) - cap

        high = 1.0
        while self.unmarked.can_die and math.isfinite(high):
            if excess(high) >= 0:
                return float(brentq(excess, 0, high, xtol=1e-300, rtol=1e-14, maxiter=2000))
            high *= 2
        return math.inf

    def _stock(self, kept: float) -> Stock:
        return Stock(
            kept, self.release_mortality, self.dropoff, self.dropoff_mortality, self.increment
        )


class Surface(NamedTuple):
    """A row for each release mortality, a column for each harvest rate. NaN is past the limit."""

    harvest_rate: Floats
    release_mortality: Floats
    encounters_per_fish: Floats
    marked_mortality: Floats
    unmarked_mortality: Floats
    difference_from_simple: Floats
    """Equation 15: unmarked mortality less that of equation 14."""
    harvest_rate_limit: Floats


def surface(fishing: Fishing, points: int) -> Surface:
    """Figures 1 to 4: harvest rate and release mortality each run from 0 to 1."""
    axis = np.arange(points) / (points - 1)
    harvest, release = np.meshgrid(axis, axis)
    encounters, marked, unmarked, limit = np.full((4, points, points), np.nan)
    for row, release_mortality in enumerate(axis):
        case = replace(fishing, release_mortality=float(release_mortality))
        limit[row] = case.limit
        encounters[row] = case.encounters(axis)
        possible = ~np.isnan(encounters[row])
        marked[row, possible] = case.marked.deaths(encounters[row, possible]).total
        unmarked[row, possible] = case.unmarked.deaths(encounters[row, possible]).total
    simple = 1 - (1 - harvest) ** release
    return Surface(harvest, release, encounters, marked, unmarked, unmarked - simple, limit)
