"""Whether a figure is the sum or the mean of others, allowing for rounding, or is so by chance."""

import math
from collections.abc import Iterable, Sequence

BEYOND_CHANCE = 0.025
"""Figures that would agree this seldom by chance are taken for a total and its parts."""

ROUNDED_SHARE = 0.01
"""Surveys estimate each part by itself, and reports give a total to a few digits."""

OF_A_WHOLE = r"wide\b|\b(both|whole|entire|pooled|fleet)\b"
"""A label like this, in any letter case, suggests a total, though a record can bear it too."""

_SMALL_AND_ALIKE = 0.7
"""Two trips' small counts are often the same: both may have kept the bag limit."""


def rounding(total: float, parts: int) -> float:
    """How far a total may lie from the sum of its parts, if each was rounded."""
    return max(ROUNDED_SHARE * total, min((parts + 1) / 2, max(1, total / 10)))


def chance(pairs: Iterable[tuple[float, float]], parts: int, *, in_steps: bool = False) -> float:
    """Roughly how often a record's figures would be this near the sums of ``parts`` rows.

    Each pair is a figure and the sum it is held against. It is 1 if any two differ by more than
    rounding. A count of about n is taken to hit a given value once in n times; ``in_steps`` allows
    that round numbers, such as 100 + 200 and 300, do so more often.
    """
    odds = []
    for figure, total in pairs:
        gap, size = abs(figure - total), max(figure, total)
        if gap > rounding(size, parts):
            return 1.0
        if size > 0:
            odds.append(min(1.0, (2 * gap + (_step(figure, total) if in_steps else 1)) / size))
    if parts != 1 or not odds:
        return math.prod(odds)
    # Records resemble each other, so one row that is like one other shows less.
    alike = math.sqrt(math.prod(odds)) if len(odds) > 1 else max(odds[0], 2 * BEYOND_CHANCE)
    return alike if alike < 0.1 else max(alike, _SMALL_AND_ALIKE)


def chance_of_mean(columns: Iterable[tuple[float, float, float, float]]) -> float:
    """The same for means. Each column gives the figure, and its rows' mean, least and most."""
    odds = 1.0
    for figure, mean, least, most in columns:
        if abs(figure - mean) >= 1:
            return 1.0
        # Records gather about their mean, and most small counts lie near 0 whatever their range.
        if spread := min(most - least, figure):
            odds *= min(1.0, 2 * _step(figure, least, most) / spread)
    return odds


def are_beyond_chance(chances: Sequence[float], tried: int) -> bool:
    """Whether most of ``tried`` rows agree, and more closely than so many would by chance."""
    agreeing = [one for one in chances if one < 1]
    count = len(agreeing)
    ways = math.lgamma(tried + 1) - math.lgamma(count + 1) - math.lgamma(tried - count + 1)
    odds = math.fsum(math.log(max(one, 1e-300)) for one in agreeing)
    return count > tried / 2 and ways + odds <= math.log(BEYOND_CHANCE)


def _step(*figures: float) -> int:
    """The largest power of ten that divides them all."""
    step = 1
    while any(figures) and all(figure % (10 * step) == 0 for figure in figures):
        step *= 10
    return step
