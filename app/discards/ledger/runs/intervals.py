"""The standard error, 95% limits and flags of an uncertain number. docs/errors.md has the rules."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from discards.ledger.runs.flags import NO_SE, flag_of, subject_of
from discards.ledger.runs.sources import Part, Reach, parts_of
from discards.ledger.runs.uncertain import (
    NOT_NEGATIVE,
    Range,
    Uncertain,
    is_about_error,
    is_exact,
    is_no_se,
)
from discards.methods.limits import Z_95, student_limit

_VARIANCE = attrgetter("variance")
_Scale = tuple[Callable[[float], float], Callable[[float], float], float]
"""A transformation, its inverse, and its slope at the value."""


class Interval(NamedTuple):
    se: float | None
    lower: float | None
    upper: float | None
    flags: tuple[str, ...]
    lacks_error: bool = False
    """True if what rests on the number can have no interval either."""


def interval_of(number: Uncertain, possible: Range = NOT_NEGATIVE) -> Interval:
    """The limits are cut to what is ``possible``, unless the value itself lies outside that."""
    flags, lacks_error = _shown_flags(number.flags, bool(number.terms))
    if lacks_error or not number.terms:
        return Interval(None, None, None, flags, lacks_error)
    value, parts = number.value, parts_of(number.terms)
    se = math.sqrt(sum(map(_VARIANCE, parts)))
    if not se:
        # That no trip saw any does not show that the fleet had none.
        unseen = any(flag and flag.hides_spread for flag in map(flag_of, flags))
        return Interval(0.0, None, None, flags) if unseen else Interval(0.0, value, value, flags)
    least, most = min(number.least, value), max(number.most, value)
    floor, ceiling = least, most
    if possible[0] <= value <= possible[1]:
        floor, ceiling = max(least, possible[0]), min(most, possible[1])
    # A subtraction is skewed as its total catch is, so the scale starts from the formula's floor.
    lower, upper = _limits(value, se, parts, least, ceiling)
    return Interval(se, max(lower, floor), min(upper, ceiling), flags)


def variance_shares(number: Uncertain) -> list[tuple[str, float]]:
    """Each source's label and its share of the variance, largest first."""
    shares: dict[str, float] = {}
    for part in parts_of(number.terms):
        for (term, _), contribution in zip(part.terms, part.contributions, strict=True):
            label = "products of these errors" if term.source.is_joint else term.source.label
            shares[label] = shares.get(label, 0.0) + contribution
    variance = sum(shares.values())
    if variance <= 0 or any(map(is_no_se, number.flags)):
        return []
    return sorted(((k, v / variance) for k, v in shares.items()), key=lambda pair: -pair[1])


def probability_above(number: Uncertain, threshold: float) -> float | None:
    """The chance that the true value exceeds a threshold, on the scale that gave its limits."""
    interval = interval_of(number, (-math.inf, math.inf))
    if interval.lower is None or interval.upper is None:
        return None
    value, limit = number.value, interval.upper if threshold > number.value else interval.lower
    if limit == value or not number.least < threshold < number.most:
        return float(value > threshold)
    scale = _scale(value, number.least, number.most)[0]
    if math.isinf(scale(limit)):
        scale = float
    above = Z_95 * (scale(value) - scale(threshold)) / abs(scale(limit) - scale(value))
    return math.erfc(-above / math.sqrt(2)) / 2


@lru_cache(4096)
def _shown_flags(flags: frozenset[str], has_terms: bool) -> tuple[tuple[str, ...], bool]:
    lacks_error = any(map(is_no_se, flags))
    shown = set(flags)
    if lacks_error or not has_terms:
        shown = {flag for flag in flags if not is_about_error(flag)}
    if not lacks_error and not has_terms:
        shown.update(NO_SE.of(subject_of(flag)) for flag in flags if is_exact(flag))
    return tuple(sorted(map(str, shown))), lacks_error


def _limits(value: float, se: float, parts: Sequence[Part], least: float, most: float) -> Range:
    """Each sort of source gives its own distances to the limits, and these add in squares."""
    samples, skewed, sampling, normal = [], [], 0.0, 0.0
    for part in parts:
        source = part.terms[0][0].source
        if source.degrees is not None:
            samples.append(part)
            sampling += part.variance
        elif any(term.reach for term, _ in part.terms):
            skewed.append(part)
        elif not source.is_joint:
            normal += part.variance
    if not samples and not skewed:
        return value - Z_95 * se, value + Z_95 * se
    forward, back, slope = _scale(value, least, most)
    spread = Z_95**2 * normal
    if sampling:
        spread += student_limit(_degrees(samples)) ** 2 * sampling
    centre = forward(value)
    down = up = spread * slope**2
    for part in skewed:
        own = math.sqrt(part.variance)
        reach_down, reach_up = _reach(part)
        down += (centre - forward(value - reach_down * own)) ** 2
        up += (forward(value + reach_up * own) - centre) ** 2
    return back(centre - math.sqrt(down)), back(centre + math.sqrt(up))


def _scale(value: float, least: float, most: float) -> _Scale:
    """Logit between two bounds, log above one, and plain where the value has no room for either."""
    if not least < value < most or least == -math.inf:
        return float, float, 1.0
    if most == math.inf:
        return (lambda x: _log(x - least)), (lambda y: least + _exp(y)), 1 / (value - least)
    return (
        lambda x: _log(x - least) - _log(most - x),
        lambda y: least + (most - least) / (1 + _exp(-y)),
        1 / (value - least) + 1 / (most - value),
    )


def _log(x: float) -> float:
    return math.log(x) if x > 0 else -math.inf


def _exp(y: float) -> float:
    return math.exp(y if y < 600.0 else 600.0)


def _reach(part: Part) -> Reach:
    """The terms' skews, each as it bears on their sum."""
    down = up = weights = 0.0
    for (term, factor), share in zip(part.terms, part.contributions, strict=True):
        own_down, own_up = term.reach or (Z_95, Z_95)
        if factor * share < 0:
            own_down, own_up = own_up, own_down
        down, up = down + abs(share) * own_down, up + abs(share) * own_up
        weights += abs(share)
    return (down / weights, up / weights) if weights else (0.0, 0.0)


def _degrees(parts: Sequence[Part]) -> float:
    """Satterthwaite's, less the share of units that several samples have in common."""
    if len(parts) == 1 and len(parts[0].terms) == 1:
        return parts[0].terms[0][0].source.degrees or 1.0
    by_sample: dict[tuple[str, float], float] = {}
    for part in parts:
        for (term, _), share in zip(part.terms, part.contributions, strict=True):
            source = term.source
            key = (source.sample or source.name, source.degrees or 1.0)
            by_sample[key] = by_sample.get(key, 0.0) + share
    if len(by_sample) == 1:
        return next(iter(by_sample))[1]
    shares = [(abs(share), degrees) for (_, degrees), share in by_sample.items()]
    pooled = sum(s for s, _ in shares) ** 2 / sum(s * s / degrees for s, degrees in shares)
    return max(pooled * min(map(_distinct_share, parts)), min(degrees for _, degrees in shares))


def _distinct_share(part: Part) -> float:
    lists = {(term.source.sample, term.source.units or b"") for term, _ in part.terms}
    return _share_not_repeated(frozenset(lists))


@lru_cache(64)
def _share_not_repeated(lists: frozenset[tuple[str | None, bytes]]) -> float:
    units = memoryview(b"".join(units for _, units in lists)).cast("q")
    return len(set(units)) / len(units) if len(units) else 1.0
