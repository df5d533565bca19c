"""The logistic chance of keeping a fish of a given weight: Meyer (2007), equation 5.

Forced through an anchor, the curve has one free parameter, kappa. With odds = s_max / s_4 - 1,
predicted catch over harvest is (1 + odds * decay(kappa)) / s_max, where decay(kappa) is the
harvest's mean of exp(-kappa * (weight - anchor weight)). Decay is convex and starts at 1, so
the range of anchors that fit follows from its minimum, and the root on its falling side is unique.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from discards.methods.arrays import Floats

# At this steepness the curve is a step between neighbouring one-pound classes.
_STEEPEST = 50.0


@dataclass(frozen=True)
class RetentionProblem:
    weights: Floats
    shares: Floats
    """Of the harvest at each weight; they sum to 1."""
    kept_share: float
    """Harvest over catch."""
    retention_max: float
    anchor_weight: float

    def anchor_range(self) -> tuple[float, float] | None:
        """The lowest retention at the anchor that fits, and the bound it must stay under."""
        if self._excess <= 0 or self._log_decay(self._turning_point) >= 0:
            return None
        least = math.exp(self._log_decay(self._turning_point))
        return self.retention_max * least / (least + self._excess), self.kept_share

    def fit(self, retention_at_anchor: float) -> float | None:
        """The kappa at which predicted releases equal the survey's, on the falling branch."""
        from scipy.optimize import brentq

        if self.anchor_range() is None or not 0 < retention_at_anchor < self.kept_share:
            return None
        target = math.log(self._excess / (self.retention_max / retention_at_anchor - 1))
        if not self._log_decay(self._turning_point) <= target < self._log_decay(0):
            return None
        root = brentq(lambda k: self._log_decay(k) - target, 0, self._turning_point, xtol=1e-14)
        return float(root) or None

    @property
    def _excess(self) -> float:
        return self.retention_max / self.kept_share - 1

    @cached_property
    def _turning_point(self) -> float:
        from scipy.optimize import brentq

        def slope(kappa: float) -> float:
            return -math.fsum(self._terms(kappa)[0] * (self.weights - self.anchor_weight))

        if slope(0) >= 0:
            return 0.0
        return _STEEPEST if slope(_STEEPEST) <= 0 else float(brentq(slope, 0, _STEEPEST))

    def _log_decay(self, kappa: float) -> float:
        terms, scale = self._terms(kappa)
        return scale + math.log(math.fsum(terms) / math.fsum(self.shares))

    def _terms(self, kappa: float) -> tuple[Floats, float]:
        """Each class's part of the decay, divided by exp(scale) so that none overflows."""
        exponents = -kappa * (self.weights - self.anchor_weight)
        scale = float(exponents.max())
        return self.shares * np.exp(exponents - scale), scale


def released_per_kept(
    weights: Floats, kappa: float, retention_max: float, at_anchor: float, anchor_weight: float
) -> Floats:
    odds = retention_max / at_anchor - 1
    return (1 + odds * np.exp(-kappa * (weights - anchor_weight))) / retention_max - 1


@dataclass(frozen=True)
class Leverage:
    """How a result of the fit moves with its inputs, once kappa has been fitted again.

    To first order it moves as the harvest's mean of ``at(weight) * released_per_kept``, with kappa
    held, plus ``on_releases`` times the survey's releases over its harvest.
    """

    constant: float
    slope: float
    on_releases: float

    def at(self, weights: Floats) -> Floats:
        return self.constant + self.slope * weights


def leverages(
    problem: RetentionProblem, at_anchor: float, kappa: float
) -> tuple[Leverage, Leverage]:
    """Of kappa and of the released mean weight, by differentiating the equation that was solved."""
    weights, most = problem.weights, problem.retention_max
    each = released_per_kept(weights, kappa, most, at_anchor, problem.anchor_weight)
    released = math.fsum(problem.shares * each)
    mean = math.fsum(problem.shares * each * weights) / released
    by_kappa = -problem.shares * (weights - problem.anchor_weight) * (each + 1 - 1 / most)
    slope = math.fsum(by_kappa)
    shift = math.fsum(by_kappa * (weights - mean)) / slope
    return (
        Leverage(-1 / slope, 0.0, 1 / slope),
        Leverage(-(mean + shift) / released, 1 / released, shift / released),
    )
