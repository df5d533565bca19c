"""The error of a rate that is predicted for a season from the observed years."""

import math
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean
from typing import NamedTuple

from discards.estimators.crab.flags import NO_SE_UNOBSERVED
from discards.ledger.runs.reader import Reader
from discards.ledger.runs.uncertain import ANY, Uncertain, lacking, sampled
from discards.methods.limits import ROUNDING
from discards.methods.straight_line import fit_line


class Fitted(NamedTuple):
    intercept: Uncertain
    slope: Uncertain
    r_squared: float | None
    prediction: Uncertain


class Scatter:
    """Prediction intervals. Years are the units, so two rates err together as they varied.

    A prediction misses by the error of the mean or line, which all unobserved seasons share, and
    by the season's own departure from it.
    """

    def __init__(self, reader: Reader, target: int, years: Sequence[int]) -> None:
        self._reader, self._target, self._years = reader, target, years

    def mean(self, rates: Sequence[float], least: float) -> Uncertain:
        mean, count = fmean(rates), len(rates)
        residuals = [rate - mean for rate in rates]
        if not _vary(residuals, rates):
            return lacking(mean, NO_SE_UNOBSERVED)
        level = self._error("the mean of the observed years", residuals, count - 1) / count**0.5
        return _above(least, mean + level + self._season(residuals, count - 1))

    def line(self, x: Sequence[float], y: Sequence[float], at: float) -> Fitted:
        line, centre, degrees = fit_line(x, y), fmean(x), len(x) - 2
        residuals = [b - line.intercept - line.slope * a for a, b in zip(x, y, strict=True)]
        level = tilt = season = lacking(0.0, NO_SE_UNOBSERVED)
        if _vary(residuals, y):
            level = self._error("the level of the line", residuals, degrees) / math.sqrt(len(x))
            tilt = self._error("the slope of the line", residuals, degrees)
            tilt /= math.hypot(*(a - centre for a in x))
            season = self._season(residuals, degrees)
        intercept, slope = line.intercept + level - tilt * centre, line.slope + tilt
        return Fitted(intercept, slope, line.r_squared, _above(0, intercept + slope * at + season))

    def misses(self, value: float, log_ratios: Sequence[float]) -> Uncertain:
        """A prediction whose method missed the observed years by these factors, bias included."""
        error = self._error("its misses in the observed years", log_ratios, len(log_ratios))
        return _above(0, value + error * value)

    def _season(self, residuals: Sequence[float], degrees: int) -> Uncertain:
        return self._error(f"how {self._target} differs from other years", residuals, degrees)

    def _error(self, label: str, residuals: Sequence[float], degrees: int) -> Uncertain:
        reader = self._reader
        name = ("unobserved-season", reader.species, label)
        source = reader.source(label, *name, units=self._years, degrees=degrees, sample="years")
        return sampled(0.0, (source, [one / math.sqrt(degrees) for one in residuals]), within=ANY)


def _vary(residuals: Sequence[float], rates: Sequence[float]) -> bool:
    """One year, or a perfect fit, does not show that the next will be the same."""
    return math.hypot(*residuals) > ROUNDING * math.hypot(*rates)


def _above(least: float, number: Uncertain) -> Uncertain:
    return replace(number, least=least, most=math.inf) if number.value > least else number
