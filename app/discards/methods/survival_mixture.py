"""The survival mixture of Benoît et al. (2012): S(t) = 1 − π + π exp(−(θt)^ω).

π, the share that capture kills, and the rate θ differ by group. The shape ω is shared.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from discards.methods.arrays import Floats
from discards.methods.limits import Z_95

Fates = Sequence[tuple[float, float, float]]
"""Each is (after, by, count): so many fish died between those times. ``by`` equals ``after`` for a
death whose time is known, and is infinite for a fish that was alive when last seen."""

_EDGE = 1e-9
_SHAPES = (0.05, 20.0)
_WIDEST_LOGIT_SE = 1.5
"""Beyond this the likelihood is too far from a normal curve for Wald's limits."""
_FLAT = 1e-4
_STEEPEST = 8.0


@dataclass(frozen=True)
class Group:
    mortality: float
    se: float
    lower: float
    upper: float
    is_profiled: bool
    """True if the limits are the profile likelihood's; ``se`` is then their span over 2 × 1.96."""
    rate: float
    direction: Floats
    """A unit vector. Its product with another group's is the correlation of their mortalities."""


@dataclass(frozen=True)
class Mixture:
    groups: list[Group]
    shape: float
    negative_log_likelihood: float


def survival(hours: ArrayLike, mortality: float, rate: float, shape: float) -> Floats:
    curve: Floats = 1 - mortality + mortality * np.exp(-((rate * np.asarray(hours)) ** shape))
    return curve


def fit_mixture(groups: Sequence[Fates]) -> Mixture:
    """By maximum likelihood, with limits on the logit of π. Each group must have a death."""
    likelihood = _Likelihood(groups)
    best, least = likelihood.minimum(likelihood.starts)
    size = len(groups)
    covariance = likelihood.covariance(best)[:size, :size]
    errors = np.sqrt(np.diag(covariance))
    scale = np.where(errors > 0, errors, 1)
    correlation = covariance / np.outer(scale, scale)
    np.fill_diagonal(correlation, 1)
    values, vectors = np.linalg.eigh(correlation)
    directions = vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T
    fitted = []
    for at, (share, se) in enumerate(zip(best[:size].tolist(), errors.tolist(), strict=True)):
        logit_se = se / (share * (1 - share))
        is_profiled = not 0 < logit_se <= _WIDEST_LOGIT_SE
        if is_profiled:
            lower, upper = (likelihood.limit(at, best, least, end) for end in (_EDGE, 1 - _EDGE))
            share, se = (share if se else 1.0), (upper - lower) / (2 * Z_95)
        else:
            odds = (share / (1 - share) * math.exp(z * logit_se) for z in (-Z_95, Z_95))
            lower, upper = (one / (1 + one) for one in odds)
        rate = math.exp(best[size + at])
        fitted.append(Group(share, se, lower, upper, is_profiled, rate, directions[at]))
    return Mixture(fitted, math.exp(best[-1]), least)


def own_shape_statistic(one: Fates, others: Sequence[Fates]) -> float:
    """The likelihood-ratio χ², on one degree of freedom, for giving a group a shape of its own."""
    together, alone, rest = (
        likelihood.minimum(likelihood.starts)[1]
        for likelihood in map(_Likelihood, ([one, *others], [one], others))
    )
    return 2 * (together - alone - rest)


class _Likelihood:
    """Its parameters are each π, then each ln θ, then ln ω."""

    def __init__(self, groups: Sequence[Fates]) -> None:
        self.size = len(groups)
        rows = np.array([(at, *fate) for at, fates in enumerate(groups) for fate in fates], float)
        rows = rows[(rows[:, 1] > 0) | np.isfinite(rows[:, 2])]
        group, after, by, self.count = rows.T
        self.group = group.astype(int)
        times = np.concatenate([after, by])
        times = times[(times > 0) & np.isfinite(times)]
        # The density at 0 is nothing or endless, so such a death came by the first time recorded.
        by = np.where(by == 0, times.min(), by)
        self.is_alive, self.is_timed, self.has_start = np.isinf(by), after == by, after > 0
        self.log_after = np.log(np.where(self.has_start, after, 1))
        self.log_by = np.log(np.where(self.is_alive, 1, by))
        self.log_times = np.stack([self.log_after, self.log_by])
        self.has_one_time = self.is_alive | self.is_timed
        rates = (-math.log(times.max()) - 25, -math.log(times.min()) + _STEEPEST)
        self.bounds = [(_EDGE, 1 - _EDGE)] * self.size + [rates] * self.size
        self.bounds.append((math.log(_SHAPES[0]), math.log(_SHAPES[1])))
        dead = self.count * ~self.is_alive
        seen = np.clip(self._by_group(dead) / self._by_group(self.count), 0.001, 0.999)
        typical = self._by_group(dead * self.log_by) / self._by_group(dead)
        self.starts = [
            np.concatenate([seen, -typical, [0.0]]),
            np.concatenate([(seen + 4) / 5, -typical - 2, [-0.5]]),
        ]

    def __call__(self, parameters: Floats) -> tuple[float, Floats]:
        """The negative log likelihood, and its gradient."""
        share, log_rate = parameters[:-1].reshape(2, -1).take(self.group, axis=1)
        shape = math.exp(parameters[-1])
        u_after, u_by = log_hazards = shape * (log_rate + self.log_times)
        (after, by), (after_slope, by_slope) = _hazard(log_hazards)
        after, after_slope = after * self.has_start, after_slope * self.has_start
        left = np.exp(-after)
        alive = 1 - share + share * left
        between = _clip(by - after, 1e-200, 500)
        odds = 1 / np.expm1(between)
        timed = parameters[-1] + u_after - self.log_after
        dying = np.where(self.is_timed, timed, np.log(-np.expm1(-between))) - after
        logs = np.where(self.is_alive, np.log(alive), np.log(share) + dying)
        by_share = np.where(self.is_alive, (left - 1) / alive, 1 / share)
        if_died = np.where(self.is_timed, 1 - after_slope, -after_slope * (1 + odds))
        by_after = np.where(self.is_alive, -share * left * after_slope / alive, if_died)
        by_by = np.where(self.has_one_time, 0.0, by_slope * odds)
        gradient: list[ArrayLike] = [
            self._by_group(self.count * by_share),
            self._by_group(self.count * (by_after + by_by)) * shape,
            [self.count @ (self.is_timed + by_after * u_after + by_by * u_by)],
        ]
        return -float(self.count @ logs), -np.concatenate(gradient)

    def minimum(
        self, starts: Sequence[Floats], held: tuple[int, float] | None = None
    ) -> tuple[Floats, float]:
        """The best fit from any of the starts, with one π ``held`` at a value if need be."""
        from scipy.optimize import minimize

        bounds, fish = [*self.bounds], float(self.count.sum())
        if held:
            bounds[held[0]] = (held[1], held[1])

        def per_fish(parameters: Floats) -> tuple[float, Floats]:
            value, gradient = self(parameters)
            return value / fish, gradient / fish

        options = {"ftol": 1e-14, "gtol": 1e-9, "maxiter": 2000, "maxls": 60}
        fits = [
            minimize(
                per_fish,
                np.clip(start, *np.transpose(bounds)),
                jac=True,
                method="L-BFGS-B",
                bounds=bounds,
                options=options,
            )
            for start in starts
        ]
        best = min(fits, key=lambda fit: float(fit.fun))
        return best.x, float(best.fun) * fish

    def covariance(self, best: Floats) -> Floats:
        """The inverse of the observed information. A parameter at its bound counts as known."""
        low, high = np.transpose(self.bounds)
        room = np.minimum(best - low, high - best)
        free = np.flatnonzero(room > 1e-7)
        steps = np.minimum(1e-5, room / 100)
        moves = np.diag(steps)
        information = np.array(
            [(self(best + moves[at])[1] - self(best - moves[at])[1]) / steps[at] / 2 for at in free]
        )[:, free]
        values, vectors = np.linalg.eigh((information + information.T) / 2)
        covariance = np.zeros_like(moves)
        # Where all deaths fall before the first check θ is unknown, though π is not.
        covariance[np.ix_(free, free)] = vectors / np.maximum(values, _FLAT) @ vectors.T
        return covariance

    def limit(self, at: int, best: Floats, least: float, end: float) -> float:
        """The profile likelihood's 95% limit of one π, on the side of ``end``."""
        from scipy.optimize import brentq

        # Each is a fit of its own, and the search asks about its end again.
        @cache
        def excess(share: float) -> float:
            return self.minimum([best, self.starts[0]], (at, share))[1] - least - Z_95**2 / 2

        if excess(end) <= 0:
            return float(round(end))
        return float(brentq(excess, best[at], end, xtol=1e-4))

    def _by_group(self, weights: Floats) -> Floats:
        return np.bincount(self.group, weights, self.size).astype(float, copy=False)


def _hazard(log_hazard: Floats) -> tuple[Floats, Floats]:
    """The exponential and its slope, straight where no fish is left, to keep the search finite."""
    slope = np.exp(_clip(log_hazard, -400, _STEEPEST))
    return slope * (1 + np.maximum(log_hazard - _STEEPEST, 0)), slope


def _clip(values: Floats, least: float, most: float) -> Floats:
    """On a study's few rows, ``np.clip`` spends most of its time on its arguments."""
    return np.minimum(np.maximum(values, least), most)
