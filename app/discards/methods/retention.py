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
from numpy.typing import NDArray

Floats = NDArray[np.float64]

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
