"""Numbers that carry their errors, their possible range and their flags through arithmetic."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from discards.ledger.runs.flags import EXACT, NO_SE, flag_of, subject_of
from discards.ledger.runs.sources import Reach, Source, Term, Terms, joint_terms, terms_of

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

Range = tuple[float, float]
ANY: Range = (-math.inf, math.inf)
NOT_NEGATIVE: Range = (0.0, math.inf)
PROPORTION: Range = (0.0, 1.0)

# Enough to tell how two results of one posterior move together; each keeps its own exact spread.
_DRAWS_KEPT = 1000
_NO_FLAGS: frozenset[str] = frozenset()


@dataclass(eq=False, slots=True)
class Uncertain:
    """Treat one as immutable. A ``no-se`` flag on it leaves all that rests on it without error."""

    value: float
    terms: Terms = field(default_factory=dict)
    least: float = -math.inf
    most: float = math.inf
    flags: frozenset[str] = _NO_FLAGS
    origin: Any = None
    """The estimate or assumption that it is, which an operand then links to."""

    def flagged(self, *flags: str) -> "Uncertain":
        return replace(self, flags=self.flags.union(flags))

    def taken_as_exact(self, name: str) -> "Uncertain":
        """If it has no error, the same number flagged ``exact``, so that a product can have one."""
        if self.terms and not any(map(is_no_se, self.flags)):
            return self
        value, flags = self.value, about_value(self.flags) | {EXACT.of(name)}
        return Uncertain(value, {}, value, value, flags, self.origin)

    def __add__(self, other: "Number") -> "Uncertain":
        other = as_uncertain(other)
        terms = _weighted([(self.terms, 1.0), (other.terms, 1.0)])
        least, most = self.least + other.least, self.most + other.most
        return Uncertain(self.value + other.value, terms, least, most, self.flags | other.flags)

    def __neg__(self) -> "Uncertain":
        return self * -1.0

    def __sub__(self, other: "Number") -> "Uncertain":
        return self + -as_uncertain(other)

    def __rsub__(self, other: float) -> "Uncertain":
        return -self + other

    def __mul__(self, other: "Number") -> "Uncertain":
        other = as_uncertain(other)
        terms = _weighted([(self.terms, other.value), (other.terms, self.value)])
        if self.terms and other.terms:
            terms.update(joint_terms(self.terms, other.terms))
        least, most = _product_range(self, other.least, other.most)
        return Uncertain(self.value * other.value, terms, least, most, self.flags | other.flags)

    def __truediv__(self, other: "Number") -> "Uncertain":
        other = as_uncertain(other)
        value = self.value / other.value
        terms = _weighted([(self.terms, 1 / other.value), (other.terms, -value / other.value)])
        least, most = ANY
        if other.least >= 0:
            highest = 1 / other.least if other.least else math.inf
            least, most = _product_range(self, 1 / other.most, highest)
        return Uncertain(value, terms, least, most, self.flags | other.flags)

    def __rtruediv__(self, other: float) -> "Uncertain":
        return as_uncertain(other) / self

    __radd__ = __add__
    __rmul__ = __mul__


Number = Uncertain | float


def as_uncertain(number: Number) -> Uncertain:
    if isinstance(number, Uncertain):
        return number
    value = float(number)
    return Uncertain(value, {}, value, value)


def lacking(value: float, reason: str) -> Uncertain:
    """A number whose error is unknown and too large to leave out. ``reason`` is a no-se flag."""
    return as_uncertain(value).flagged(reason)


def stated(
    value: float,
    se: float,
    source: Source,
    limits: tuple[float | None, float | None] = (None, None),
    within: Range = NOT_NEGATIVE,
) -> Uncertain:
    """A number that comes with a standard error, and perhaps with limits of its own."""
    return Uncertain(value, {Term(source, reach=_reach(value, se, *limits)): se}, *within)


def sampled(
    value: float, *stages: tuple[Source, "ArrayLike"], within: Range = NOT_NEGATIVE
) -> Uncertain:
    """A number from a sample, with each stage's deviations. ``terms_of`` does many at once."""
    import numpy as np

    terms = [terms_of(source, np.atleast_2d(np.asarray(row, float)))[0] for source, row in stages]
    return Uncertain(value, dict.fromkeys(terms, 1.0), *within)


def drawn(
    value: float,
    draws: "ArrayLike",
    source: Source,
    within: Range = NOT_NEGATIVE,
    limits: Range | None = None,
) -> Uncertain:
    """A number with draws of a posterior or a bootstrap, whose spread and limits it keeps.

    The results of one simulation name one source, and give their draws in one order.
    ``limits`` are the draws' middle 95%, where the caller has already found them.
    """
    import numpy as np

    sample = np.asarray(draws, float)
    kept = sample[:_DRAWS_KEPT] - sample[:_DRAWS_KEPT].mean()
    se, size = float(sample.std(ddof=1)), float(np.linalg.norm(kept))
    # What varies in under a thousandth of the draws is given a draw of its own.
    [term] = terms_of(source, (kept / size if size else np.eye(1, len(kept))[0])[np.newaxis])
    term.reach = _reach(value, se, *(limits or np.quantile(sample, [0.025, 0.975]).tolist()))
    return Uncertain(value, {term: se}, *within)


def through(
    function: Callable[..., float], numbers: Sequence[Number], within: Range = ANY
) -> Uncertain:
    """Any smooth function of some numbers, with the delta method's error."""
    given = [as_uncertain(number) for number in numbers]
    values = [number.value for number in given]
    value, slopes = function(*values), []
    for at, number in enumerate(given):
        if number.terms:
            step = 1e-6 * (abs(number.value) or 1.0)
            low = max(number.value - step, min(number.least, number.value))
            high = min(number.value + step, max(number.most, number.value))
            below, above = (function(*values[:at], x, *values[at + 1 :]) for x in (low, high))
            slopes.append((number.terms, (above - below) / (high - low) if high > low else 0.0))
    flags = _NO_FLAGS.union(*(number.flags for number in given))
    return Uncertain(value, _weighted(slopes), *(within if slopes else (value, value)), flags)


def total(numbers: Iterable[Number]) -> Uncertain:
    """A sum of parts. It has no error if some part has nothing but numbers taken as exact."""
    parts = [as_uncertain(number) for number in numbers]
    flags = set().union(*{part.flags for part in parts})
    if any(part.terms for part in parts):
        for own in {part.flags for part in parts if not part.terms and part.value}:
            flags.update(NO_SE.of(subject_of(flag)) for flag in own if is_exact(flag))
    return Uncertain(
        math.fsum(part.value for part in parts),
        _weighted([(part.terms, 1.0) for part in parts]),
        sum(part.least for part in parts),
        sum(part.most for part in parts),
        frozenset(flags),
    )


def is_no_se(flag: str) -> bool:
    return NO_SE.is_family_of(flag)


def is_about_error(flag: str) -> bool:
    declared = flag_of(flag)
    return declared is not None and declared.passes == "with-error"


@lru_cache(4096)
def about_value(flags: frozenset[str]) -> frozenset[str]:
    """Those that still hold where a number is used without its error."""
    return frozenset(flag for flag in flags if not is_no_se(flag) and not is_about_error(flag))


def is_exact(flag: str) -> bool:
    return EXACT.is_family_of(flag) and is_about_error(flag)


def _reach(value: float, se: float, lower: float | None, upper: float | None) -> Reach | None:
    if lower is None or upper is None or not se:
        return None
    return max(value - lower, 0.0) / se, max(upper - value, 0.0) / se


def _weighted(errors: Iterable[tuple[Terms, float]]) -> dict[Term, float]:
    terms: dict[Term, float] = {}
    for error, weight in errors:
        for term, factor in error.items():
            terms[term] = terms.get(term, 0.0) + factor * weight
    return terms


def _product_range(one: Uncertain, least: float, most: float) -> Range:
    if one.least >= 0 and least >= 0 and one.most and most:
        return one.least * least, one.most * most
    ends = [a * b if a and b else 0.0 for a in (one.least, one.most) for b in (least, most)]
    return min(ends), max(ends)
